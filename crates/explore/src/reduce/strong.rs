//! Strong bisimilarity, by splitting blocks of states until their successors agree.
//!
//! Only the predecessors of states that changed block are looked at again, and the largest part of
//! a block keeps its number. So, as in Hopcroft's algorithm, a state moves at most log n times.

use petgraph::Direction::Incoming;

use super::{Steps, sorted_set};

/// A state that may have to leave its block, with the blocks of its successors.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Suspect {
    block: u32,
    signature: Vec<u32>,
    state: u32,
}

struct Partition {
    block_of: Vec<u32>,
    /// The members of each block, among states that have left it since.
    members: Vec<Vec<u32>>,
    sizes: Vec<usize>,
    moved: Vec<u32>,
}

/// The coarsest bisimulation that refines the partition `block_of`.
pub(super) fn blocks(steps: &Steps, block_of: Vec<u32>) -> Vec<u32> {
    let mut members =
        vec![Vec::new(); block_of.iter().max().map_or(0, |&block| block as usize + 1)];
    block_of.iter().zip(0..).for_each(|(&block, state)| members[block as usize].push(state));
    let mut touched: Vec<u32> = (0..block_of.len() as u32).collect();
    let mut partition = Partition {
        sizes: members.iter().map(Vec::len).collect(),
        block_of,
        members,
        moved: Vec::new(),
    };
    while !touched.is_empty() {
        let suspect = |&state: &u32| Suspect {
            block: partition.block_of[state as usize],
            signature: sorted_set(
                steps.neighbors(state.into()).map(|next| partition.block_of[next.index()]),
            ),
            state,
        };
        let mut suspects: Vec<_> = touched.iter().map(suspect).collect();
        suspects.sort_unstable();
        suspects
            .chunk_by(|a, b| a.block == b.block)
            .for_each(|suspects| partition.split(suspects, &touched));
        let predecessors = partition
            .moved
            .drain(..)
            .flat_map(|state| steps.neighbors_directed(state.into(), Incoming));
        touched = sorted_set(predecessors.map(|state| state.index() as u32));
    }
    partition.block_of
}

impl Partition {
    /// Splits one block. Its untouched members agree with each other, and differ from every suspect,
    /// which has a successor in a new block.
    fn split(&mut self, suspects: &[Suspect], touched: &[u32]) {
        let block = suspects[0].block;
        let untouched = self.sizes[block as usize] - suspects.len();
        let mut parts: Vec<Vec<u32>> = (suspects.chunk_by(|a, b| a.signature == b.signature))
            .map(|part| part.iter().map(|suspect| suspect.state).collect())
            .collect();
        parts.sort_by_key(Vec::len);
        if let Some(largest) = parts.pop_if(|largest| largest.len() > untouched) {
            let mut rest = std::mem::replace(&mut self.members[block as usize], largest);
            rest.retain(|state| {
                self.block_of[*state as usize] == block && touched.binary_search(state).is_err()
            });
            parts.extend((!rest.is_empty()).then_some(rest));
        }
        for part in parts {
            part.iter()
                .for_each(|&state| self.block_of[state as usize] = self.members.len() as u32);
            self.sizes[block as usize] -= part.len();
            self.sizes.push(part.len());
            self.moved.extend(&part);
            self.members.push(part);
        }
    }
}
