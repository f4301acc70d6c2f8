//! Partition refinement: blocks of states are split until their members have one signature.
//!
//! The *signature* of a state is the set of its labels, each with the block of its target. For
//! branching bisimilarity a silent step within a block is *inert*, and adds the signature of its
//! target instead (Blom and Orzan). So `tau.a` and `a` both have `(a, the block of 0)`.
//!
//! Only the states whose signature may have changed are looked at again, and the largest part of a
//! block keeps its number. So, as in Hopcroft's algorithm, a state moves at most log n times.

use std::ops::Range;

use super::lists::{Interner, Lists, sorted_set};
use super::{Lts, SILENT};
use crate::{Stop, Watch};

/// A state that may have to leave its block, with a number for its signature.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Suspect {
    block: u32,
    signature: u32,
    state: u32,
}

struct Partition {
    block_of: Vec<u32>,
    /// The states, block by block, and the position of each among them.
    order: Vec<u32>,
    position: Vec<u32>,
    blocks: Vec<Range<u32>>,
    moved: Vec<u32>,
}

/// The coarsest bisimulation that relates only states with the same number in `shown`. If it is
/// `branching`, each silent step must lead to an earlier state.
pub(super) fn blocks(
    lts: &Lts,
    shown: impl Iterator<Item = u32>,
    branching: bool,
    watch: &Watch,
) -> Result<Vec<u32>, Stop> {
    let states = 0..lts.states();
    let predecessors = lts.predecessors(|_| true, watch)?;
    let silent = branching.then(|| lts.predecessors(|it| it == SILENT, watch)).transpose()?;
    let mut partition = Partition {
        block_of: vec![0; states.len()],
        order: states.clone().collect(),
        position: states.clone().collect(),
        blocks: vec![states.clone()],
        moved: Vec::new(),
    };
    let by_barbs = |(signature, state)| Suspect { block: 0, signature, state };
    partition.refine(&mut Vec::from_iter(shown.zip(states.clone()).map(by_barbs)));
    let mut touched: Vec<u32> = states.collect();
    while !touched.is_empty() {
        let (mut signatures, block_of) = (Interner::default(), &partition.block_of);
        let mut suspects: Vec<Suspect> = Vec::with_capacity(touched.len());
        for &state in &touched {
            watch.check()?;
            let (block, mut signature) = (block_of[state as usize], Vec::new());
            for (label, next) in lts.steps(state) {
                if !branching || (label, block_of[next as usize]) != (SILENT, block) {
                    signature.push((label, block_of[next as usize]));
                } else if let Ok(earlier) = touched.binary_search(&next) {
                    // An untouched target adds nothing: it is about to be in another block.
                    signature.extend(&signatures.lists[suspects[earlier].signature]);
                }
            }
            signature.sort_unstable();
            signature.dedup();
            suspects.push(Suspect { block, signature: signatures.number(&signature), state });
        }
        partition.refine(&mut suspects);
        let Partition { moved, block_of, .. } = &partition;
        touched = sorted_set(moved.iter().flat_map(|&at| &predecessors[at]).copied());
        if let Some(silent) = &silent {
            touched = with_inert_predecessors([&touched[..], moved].concat(), silent, block_of);
        }
    }
    Ok(partition.block_of)
}

/// In order, `states` and those that reach them by inert steps.
fn with_inert_predecessors(mut states: Vec<u32>, silent: &Lists, block_of: &[u32]) -> Vec<u32> {
    let mut found = hashbrown::HashSet::<u32>::from_iter(states.iter().copied());
    while let Some(state) = states.pop() {
        let is_inert = |&&before: &&u32| block_of[before as usize] == block_of[state as usize];
        states.extend(silent[state].iter().filter(is_inert).filter(|&&it| found.insert(it)));
    }
    sorted_set(found)
}

impl Partition {
    fn refine(&mut self, suspects: &mut [Suspect]) {
        self.moved.clear();
        suspects.sort_unstable();
        suspects.chunk_by(|a, b| a.block == b.block).for_each(|suspects| self.split(suspects));
    }

    /// Splits one block. Its untouched members agree with each other, and differ from every suspect,
    /// which has a successor in a new block.
    fn split(&mut self, suspects: &[Suspect]) {
        let block = suspects[0].block as usize;
        let Range { start, end } = self.blocks[block];
        for (suspect, to) in suspects.iter().zip(start..) {
            let (from, other) = (self.position[suspect.state as usize], self.order[to as usize]);
            self.order.swap(from as usize, to as usize);
            (self.position[other as usize], self.position[suspect.state as usize]) = (from, to);
        }
        let alike = suspects.chunk_by(|a, b| a.signature == b.signature);
        let parts = alike.scan(start, |at, part| {
            *at += part.len() as u32;
            Some(*at - part.len() as u32..*at)
        });
        let parts = parts.chain(std::iter::once(start + suspects.len() as u32..end));
        self.blocks[block] = parts.clone().max_by_key(Range::len).unwrap_or_default();
        for part in parts {
            if !part.is_empty() && part != self.blocks[block] {
                let members = &self.order[part.start as usize..part.end as usize];
                let number = self.blocks.len() as u32;
                members.iter().for_each(|&state| self.block_of[state as usize] = number);
                self.moved.extend(members);
                self.blocks.push(part);
            }
        }
    }
}
