//! Minimising a closed system, in which every step is silent and only barbs are observed.

mod strong;
mod weak;

use std::collections::BTreeSet;
use std::hash::Hash;

use hashbrown::{HashMap, HashSet};
use petgraph::graph::DiGraph;

use crate::Edge;

/// The steps of a system, each with its rule.
type Steps = DiGraph<(), u32, u32>;

/// When two states count as one. None of these tells an endless silent run from a dead end,
/// except `Strong`, which counts steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// For each class, the barbs that some member shows.
    pub barbs: Vec<BTreeSet<B>>,
    /// The pairs of classes with a step between them, by source. A step within a class is an edge
    /// under [`Bisimilarity::Strong`] alone.
    pub edges: Vec<Edge>,
    /// The classes that no edge leaves, in order.
    pub terminal: Vec<u32>,
}

/// Merges the bisimilar states of a complete system, given by the barbs of each state and its
/// edges. There must be fewer than 2³² edges.
pub fn reduce<B: Ord + Hash + Clone>(
    barbs: impl Iterator<Item = BTreeSet<B>>,
    edges: impl Iterator<Item = Edge>,
    relation: Bisimilarity,
) -> Quotient<B> {
    let (mut names, mut sets) = (Numbering::default(), Numbering::default());
    let shown: Vec<u32> = barbs
        .map(|set| sets.number(set.into_iter().map(|barb| names.number(barb)).collect()))
        .collect();
    let mut steps = Steps::with_capacity(shown.len(), 0);
    shown.iter().for_each(|_| _ = steps.add_node(()));
    steps.extend_with_edges(edges.map(|edge| (edge.source, edge.target, edge.rule)));
    let shown_by = |state: usize| -> &BTreeSet<u32> { &sets.items[shown[state] as usize] };
    let blocks = match relation {
        Bisimilarity::Strong => strong::blocks(&steps, shown.clone()),
        _ => weak::blocks(&steps, shown_by, relation),
    };

    let mut classes = Numbering::default();
    let class_of: Vec<u32> = blocks.into_iter().map(|block| classes.number(block)).collect();
    let (mut representatives, mut barbs) = (Vec::new(), vec![BTreeSet::new(); classes.items.len()]);
    for (state, &class) in class_of.iter().enumerate() {
        representatives.extend((class as usize == representatives.len()).then_some(state as u32));
        barbs[class as usize]
            .extend(shown_by(state).iter().map(|&barb| names.items[barb as usize].clone()));
    }
    let mut pairs = HashSet::new();
    let mut edges: Vec<_> = (steps.raw_edges().iter())
        .map(|step| Edge {
            source: class_of[step.source().index()],
            rule: step.weight,
            target: class_of[step.target().index()],
        })
        .filter(|edge| relation == Bisimilarity::Strong || edge.source != edge.target)
        .filter(|edge| pairs.insert((edge.source, edge.target)))
        .collect();
    edges.sort_by_key(|edge| edge.source);
    let is_terminal = |class: &u32| edges.binary_search_by_key(class, |edge| edge.source).is_err();
    let terminal = (0..representatives.len() as u32).filter(is_terminal).collect();
    Quotient { class_of, representatives, barbs, edges, terminal }
}

/// Numbers values in the order in which they are first met.
struct Numbering<T> {
    items: Vec<T>,
    numbers: HashMap<T, u32>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Numbering { items: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T: Eq + Hash + Clone> Numbering<T> {
    fn number(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

fn sorted_set(items: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut set: Vec<_> = items.collect();
    set.sort_unstable();
    set.dedup();
    set
}
