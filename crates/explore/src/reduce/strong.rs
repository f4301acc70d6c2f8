//! Strong bisimilarity, by splitting blocks of states until their successors agree.
//!
//! Only the predecessors of states that changed block are looked at again, and the largest part of
//! a block keeps its number. So, as in Hopcroft's algorithm, a state moves at most log n times.

use std::ops::Range;

use super::lists::{Interner, Lists, sorted_set};
use crate::{Stop, Watch};

/// A state that may have to leave its block, with a number for the blocks of its successors.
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

/// The coarsest bisimulation that relates only states with the same number in `shown`.
pub(super) fn blocks(successors: &Lists, shown: &[u32], watch: &Watch) -> Result<Vec<u32>, Stop> {
    let states = 0..successors.len();
    let sources = |state| successors[state].iter().map(move |&next| (next, state));
    let predecessors = Lists::grouped(states.end, || states.clone().flat_map(sources), watch)?;
    let mut partition = Partition {
        block_of: vec![0; states.len()],
        order: states.clone().collect(),
        position: states.clone().collect(),
        blocks: vec![states.clone()],
        moved: Vec::new(),
    };
    let by_barbs = |(&signature, state)| Suspect { block: 0, signature, state };
    partition.refine(shown.iter().zip(0..).map(by_barbs).collect());
    let mut touched: Vec<u32> = states.collect();
    while !touched.is_empty() {
        let (mut signatures, block_of) = (Interner::default(), &partition.block_of);
        let suspect = |state: u32| {
            watch.check()?;
            let next = sorted_set(successors[state].iter().map(|&next| block_of[next as usize]));
            let signature = signatures.number(&next);
            Ok(Suspect { block: block_of[state as usize], signature, state })
        };
        let suspects = touched.into_iter().map(suspect).collect::<Result<_, Stop>>()?;
        partition.refine(suspects);
        touched = sorted_set(partition.moved.iter().flat_map(|&at| &predecessors[at]).copied());
    }
    Ok(partition.block_of)
}

impl Partition {
    fn refine(&mut self, mut suspects: Vec<Suspect>) {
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
