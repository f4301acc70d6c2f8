//! Minimising a closed system, in which every step is silent and only barbs are observed.

mod cycles;
mod lists;
mod strong;
mod weak;

use std::collections::BTreeSet;
use std::hash::Hash;

use hashbrown::HashMap;

use crate::{Edge, Stop, Watch};
use lists::{Interner, Lists, sorted_set};

/// When two states count as one, if only their barbs are observed. None of these tells an endless
/// silent run from a dead end, except `Strong`, which counts steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bisimilarity {
    /// The same barbs, and a step is answered by one step.
    Strong,
    /// A barb or a step is answered after any steps that stay within the class (van Glabbeek and Weijland).
    Branching,
    /// A barb or a step is answered by any number of steps (Milner and Sangiorgi's weak barbed bisimilarity).
    Weak,
}

/// A system with one state for each class, numbered in the order of their first members.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Quotient<B> {
    /// The class of each state.
    pub class_of: Vec<u32>,
    /// The first member of each class.
    pub representatives: Vec<u32>,
    /// The pairs of classes with a step between them, by source. A step within a class is an edge
    /// under [`Bisimilarity::Strong`] alone.
    pub edges: Vec<Edge>,
    /// The classes that no edge leaves, in order.
    pub terminal: Vec<u32>,
    /// For each class the number of a set in `sets`, whose items are positions in `barbs`.
    shown: Vec<u32>,
    sets: Lists,
    barbs: Vec<B>,
}

impl<B: Ord + Clone> Quotient<B> {
    /// The barbs that some member of a class shows.
    pub fn barbs(&self, class: u32) -> BTreeSet<B> {
        let set = &self.sets[self.shown[class as usize]];
        set.iter().map(|&barb| self.barbs[barb as usize].clone()).collect()
    }
}

/// Merges the bisimilar states of a complete system, given by the barbs of each state and by its
/// edges in the order of their sources. It gives up when `watch` halts.
pub fn reduce<B: Eq + Hash + Clone>(
    observed: impl Iterator<Item = impl IntoIterator<Item = B>>,
    edges: impl Iterator<Item = Edge>,
    relation: Bisimilarity,
    watch: &Watch,
) -> Result<Quotient<B>, Stop> {
    let (mut barbs, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |barb| {
        *numbers.entry(barb).or_insert_with_key(|barb: &B| {
            barbs.push(barb.clone());
            barbs.len() as u32 - 1
        })
    };
    let (mut sets, mut shown) = (Interner::default(), Vec::new());
    for set in observed {
        watch.check()?;
        shown.push(sets.number(&sorted_set(set.into_iter().map(&mut number))));
    }
    let steps = Steps::new(shown.len() as u32, edges, watch)?;
    let mut class_of = match relation {
        Bisimilarity::Strong => strong::blocks(&steps.targets, &shown, watch)?,
        _ => {
            let barbs_of = |state: u32| &sets.lists[shown[state as usize]];
            weak::blocks(&steps.targets, barbs_of, relation, watch)?
        }
    };

    let representatives = renumber(&mut class_of);
    let classes = 0..representatives.len() as u32;
    let members = Lists::grouped(classes.end, || class_of.iter().copied().zip(0..), watch)?;
    let edges = steps.between(&members, &class_of, relation, watch)?;
    let is_terminal = |class: &u32| edges.binary_search_by_key(class, |edge| edge.source).is_err();
    let terminal = classes.clone().filter(is_terminal).collect();
    let union = |class| {
        let all = members[class].iter().flat_map(|&state| &sets.lists[shown[state as usize]]);
        let set = sorted_set(all.copied());
        watch.check().map(|()| sets.number(&set))
    };
    let shown = classes.map(union).collect::<Result<_, _>>()?;
    Ok(Quotient { class_of, representatives, edges, terminal, shown, sets: sets.lists, barbs })
}

/// Numbers the blocks in the order of their first members, and returns those members.
fn renumber(block_of: &mut [u32]) -> Vec<u32> {
    let (mut numbers, mut firsts) = (vec![None; block_of.len()], Vec::new());
    for (block, state) in block_of.iter_mut().zip(0..) {
        *block = *numbers[*block as usize].get_or_insert_with(|| {
            firsts.push(state);
            firsts.len() as u32 - 1
        });
    }
    firsts
}

/// The targets of each state, and the rules of all the steps in the same order.
struct Steps {
    targets: Lists,
    rules: Vec<u32>,
}

impl Steps {
    fn new(states: u32, edges: impl Iterator<Item = Edge>, watch: &Watch) -> Result<Steps, Stop> {
        let (mut targets, mut rules, mut edges) = (Lists::default(), Vec::new(), edges.peekable());
        for state in 0..states {
            watch.check()?;
            let own = std::iter::from_fn(|| edges.next_if(|edge| edge.source == state));
            targets.push(own.inspect(|edge| rules.push(edge.rule)).map(|edge| edge.target));
        }
        assert!(edges.next().is_none(), "the edges come by source");
        // Spare capacity counts towards `ulimit -v`.
        targets.shrink_to_fit();
        rules.shrink_to_fit();
        Ok(Steps { targets, rules })
    }

    /// The first step between each pair of classes.
    fn between(
        self,
        members: &Lists,
        class_of: &[u32],
        relation: Bisimilarity,
        watch: &Watch,
    ) -> Result<Vec<Edge>, Stop> {
        let (mut edges, mut last_source) = (Vec::new(), vec![None; members.len() as usize]);
        for source in 0..members.len() {
            watch.check()?;
            for &state in &members[source] {
                let rules = &self.rules[self.targets.span(state)];
                for (&next, &rule) in self.targets[state].iter().zip(rules) {
                    let target = class_of[next as usize];
                    let counts = relation == Bisimilarity::Strong || source != target;
                    if counts && last_source[target as usize].replace(source) != Some(source) {
                        edges.push(Edge { source, rule, target });
                    }
                }
            }
        }
        Ok(edges)
    }
}
