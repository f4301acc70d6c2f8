//! Branching and weak bisimilarity, in one pass from the ends of the runs backwards.
//!
//! Every step is silent, so the states of a cycle are equivalent. Between the cycles the system is
//! acyclic, and the class of a state follows from its barbs and the classes of its successors.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use super::{Bisimilarity, Numbering, Steps, sorted_set};

/// What tells a class from all others.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Class {
    /// The barbs that it shows; under weak bisimilarity, now or later.
    barbs: Vec<u32>,
    /// The classes that it steps to; under weak bisimilarity, those that no other of them reaches.
    /// They all have lower numbers than the class itself.
    next: Vec<u32>,
    /// The length of its longest path through other classes.
    height: u32,
}

/// A block for each state, the same for exactly the equivalent ones.
pub(super) fn blocks<'a>(
    steps: &Steps,
    barbs_of: impl Fn(usize) -> &'a BTreeSet<u32>,
    relation: Bisimilarity,
) -> Vec<u32> {
    let mut classes = Numbering::<Class>::default();
    let mut class_of = vec![None; steps.node_count()];
    // Components come after those that they lead to, so only the steps within one have no class yet.
    for cycle in petgraph::algo::kosaraju_scc(steps) {
        let known = &classes.items;
        let mut barbs = sorted_set(cycle.iter().flat_map(|state| barbs_of(state.index())).copied());
        let successors = cycle.iter().flat_map(|&state| steps.neighbors(state));
        let mut next = sorted_set(successors.filter_map(|state| class_of[state.index()]));
        if relation == Bisimilarity::Weak {
            drop_reachable(&mut next, known);
            barbs = sorted_set(
                next.iter().flat_map(|&class| &known[class as usize].barbs).chain(&barbs).copied(),
            );
        }
        // A step is inert if its target can do all else that its source can.
        let inert = next.split_last().filter(|&(&last, others)| {
            let target = &known[last as usize];
            is_subset(&barbs, &target.barbs) && is_subset(others, &target.next)
        });
        let class = inert.map(|(&last, _)| last).unwrap_or_else(|| {
            let height = next
                .iter()
                .map(|&class| classes.items[class as usize].height + 1)
                .max()
                .unwrap_or(0);
            classes.number(Class { barbs, next, height })
        });
        cycle.iter().for_each(|state| class_of[state.index()] = Some(class));
    }
    class_of.into_iter().flatten().collect()
}

/// Removes from `set` each class that another of it reaches.
fn drop_reachable(set: &mut Vec<u32>, classes: &[Class]) {
    let height = |class: u32| classes[class as usize].height;
    let lowest = set.iter().copied().map(height).min().unwrap_or(0);
    let (mut reached, mut waiting, mut left) = (HashSet::new(), set.clone(), set.len());
    while let Some(class) = waiting.pop().filter(|_| left > 1) {
        for &next in classes[class as usize].next.iter().filter(|&&next| height(next) >= lowest) {
            if reached.insert(next) {
                left -= usize::from(set.binary_search(&next).is_ok());
                waiting.push(next);
            }
        }
    }
    set.retain(|class| !reached.contains(class));
}

fn is_subset(small: &[u32], large: &[u32]) -> bool {
    small.iter().all(|item| large.binary_search(item).is_ok())
}
