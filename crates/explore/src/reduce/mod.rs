//! Minimising a system. In a closed one every step is silent, and only barbs are observed. In an
//! [`Lts`], labels are.

mod cycles;
mod lists;
mod lts;
mod refine;
mod weak;

use std::collections::BTreeSet;
use std::hash::Hash;

use hashbrown::HashMap;

use crate::{Edge, Stop, Watch};
use lists::{Interner, Lists, sorted_set};
pub use lts::{Lts, SILENT};

/// When two states count as one, if their barbs or their labels are observed. None of these tells
/// an endless silent run from a dead end, except `Strong`, which counts steps.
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
    /// The steps between classes, by source, once for each label. A silent step within a class is an
    /// edge under [`Bisimilarity::Strong`] alone.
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
        let set = self.shown.get(class as usize).map_or(&[][..], |&set| &self.sets[set]);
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
    let lts = Lts::new(shown.len() as u32, edges, Vec::new(), watch)?;
    let class_of = match relation {
        Bisimilarity::Strong => refine::blocks(&lts, shown.iter().copied(), false, watch)?,
        _ => {
            let barbs_of = |state: u32| &sets.lists[shown[state as usize]];
            weak::blocks(&lts.targets, barbs_of, relation, watch)?
        }
    };
    let (quotient, members) = Quotient::new(lts, class_of, relation, watch)?;
    let union = |class| {
        let all = members[class].iter().flat_map(|&state| &sets.lists[shown[state as usize]]);
        let set = sorted_set(all.copied());
        watch.check().map(|()| sets.number(&set))
    };
    let shown = (0..members.len()).map(union).collect::<Result<_, _>>()?;
    Ok(Quotient { shown, sets: sets.lists, barbs, ..quotient })
}

impl<B> Quotient<B> {
    /// Merges the bisimilar states of a labelled system, which has no barbs.
    pub fn of(lts: Lts, relation: Bisimilarity, watch: &Watch) -> Result<Self, Stop> {
        let class_of = lts.classes(relation, watch)?;
        Ok(Quotient::new(lts, class_of, relation, watch)?.0)
    }

    /// One with no barbs, and the members of each class.
    fn new(
        lts: Lts,
        mut class_of: Vec<u32>,
        relation: Bisimilarity,
        watch: &Watch,
    ) -> Result<(Self, Lists), Stop> {
        let representatives = renumber(&mut class_of);
        let members = lts::members(&class_of, watch)?;
        let edges = lts.between(&members, &class_of, relation, watch)?;
        let is_terminal = |class: &u32| edges.binary_search_by_key(class, |it| it.source).is_err();
        let terminal = (0..members.len()).filter(is_terminal).collect();
        let (shown, sets, barbs) = Default::default();
        Ok((Quotient { class_of, representatives, edges, terminal, shown, sets, barbs }, members))
    }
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
