//! Branching and weak bisimilarity, in one pass from the ends of the runs backwards.
//!
//! Every step is silent, so the states of a cycle are equivalent. Between the cycles the system is
//! acyclic, and the class of a state follows from its barbs and the classes of its successors.

use hashbrown::HashSet;

use super::lists::{Interner, Lists, sorted_set};
use super::{Bisimilarity, cycles};
use crate::{Stop, Watch};

/// The classes so far. Its barbs and its next classes tell each from all others.
#[derive(Default)]
struct Classes {
    /// For each class the number of its barbs in `barbs`, and then its next classes.
    keys: Interner,
    barbs: Interner,
    /// The length of each one's longest path through other classes.
    heights: Vec<u32>,
}

/// A block for each state, the same for exactly the equivalent ones.
pub(super) fn blocks<'a>(
    successors: &Lists,
    barbs_of: impl Fn(u32) -> &'a [u32],
    relation: Bisimilarity,
    watch: &Watch,
) -> Result<Vec<u32>, Stop> {
    let mut classes = Classes::default();
    let mut class_of = vec![None; successors.len() as usize];
    // Components come after those that they lead to, so only the steps within one have no class yet.
    cycles::for_each(successors, |cycle| {
        let mut barbs = sorted_set(cycle.iter().flat_map(|&state| barbs_of(state)).copied());
        let targets = cycle.iter().flat_map(|&state| &successors[state]);
        let mut next = sorted_set(targets.filter_map(|&state| class_of[state as usize]));
        if relation == Bisimilarity::Weak {
            classes.drop_reachable(&mut next);
            let later = next.iter().flat_map(|&class| classes.barbs(class));
            barbs = sorted_set(later.chain(&barbs).copied());
        }
        // A step is inert if its target can do all else that its source can.
        let inert = next.split_last().filter(|&(&last, others)| {
            is_subset(&barbs, classes.barbs(last)) && is_subset(others, classes.next(last))
        });
        let class = inert.map_or_else(|| classes.number(&barbs, &next), |(&last, _)| last);
        cycle.iter().for_each(|&state| class_of[state as usize] = Some(class));
        watch.check()
    })?;
    Ok(class_of.into_iter().flatten().collect())
}

impl Classes {
    /// The barbs that a class shows; under weak bisimilarity, now or later.
    fn barbs(&self, class: u32) -> &[u32] {
        &self.barbs.lists[self.keys.lists[class][0]]
    }

    /// The classes that it steps to; under weak bisimilarity, those that no other of them reaches.
    /// They all have lower numbers than the class itself.
    fn next(&self, class: u32) -> &[u32] {
        &self.keys.lists[class][1..]
    }

    fn number(&mut self, barbs: &[u32], next: &[u32]) -> u32 {
        let class = self.keys.number(&[&[self.barbs.number(barbs)], next].concat());
        if class as usize == self.heights.len() {
            let height = next.iter().map(|&class| self.heights[class as usize] + 1).max();
            self.heights.push(height.unwrap_or(0));
        }
        class
    }

    /// Removes from `set` each class that another of it reaches.
    fn drop_reachable(&self, set: &mut Vec<u32>) {
        let height = |class: u32| self.heights[class as usize];
        let lowest = set.iter().copied().map(height).min().unwrap_or(0);
        let (mut reached, mut waiting, mut left) = (HashSet::new(), set.clone(), set.len());
        while let Some(class) = waiting.pop().filter(|_| left > 1) {
            for &next in self.next(class).iter().filter(|&&next| height(next) >= lowest) {
                if reached.insert(next) {
                    left -= usize::from(set.binary_search(&next).is_ok());
                    waiting.push(next);
                }
            }
        }
        set.retain(|class| !reached.contains(class));
    }
}

fn is_subset(small: &[u32], large: &[u32]) -> bool {
    small.iter().all(|item| large.binary_search(item).is_ok())
}
