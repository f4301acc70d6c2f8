//! One thread's piece of a batch, as it is handed to the threads that store it.

use std::ops::Range;

use crate::Expander;
use crate::arena::Arena;
use crate::store::{Hash, SHARDS};
use crate::worker::{Candidate, MAX_RUN_BYTES, Tally, Worker};

/// Candidates sorted by shard, so that the thread that fills a shard reads them in one sweep.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Chunk {
    pub(crate) tally: Tally,
    candidates: Vec<Candidate>,
    shard_starts: Vec<usize>,
    /// Their bytes, by rank.
    states: Arena,
}

impl Chunk {
    /// Takes the successors that a worker has collected, with a counting sort.
    pub(crate) fn fill_from(&mut self, worker: &mut Worker<impl Expander>) {
        let mut next = [0; SHARDS];
        worker.candidates.iter().for_each(|candidate| next[candidate.hash.shard()] += 1);
        self.shard_starts.clear();
        self.shard_starts.push(0);
        for (shard, slot) in next.iter_mut().enumerate() {
            let start = self.shard_starts[shard];
            self.shard_starts.push(start + std::mem::replace(slot, start));
        }
        self.candidates.resize(worker.candidates.len(), Candidate::default());
        for &candidate in &worker.candidates {
            let slot = &mut next[candidate.hash.shard()];
            self.candidates[*slot] = candidate;
            *slot += 1;
        }
        worker.seen.hand_over(&mut self.states);
    }

    /// Frees what a wide state made it allocate, or in time every chunk would be that large.
    pub(crate) fn trim(&mut self) {
        if self.bytes() > MAX_RUN_BYTES {
            *self = Chunk { tally: std::mem::take(&mut self.tally), ..Chunk::default() };
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.candidates.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.states.bytes() + self.len() * size_of::<Candidate>()
    }

    /// The hashes of the candidates that belong to some shards.
    pub(crate) fn hashes(&self, shards: Range<usize>) -> impl Iterator<Item = Hash> {
        self.candidates[self.shard_starts[shards.start]..self.shard_starts[shards.end]]
            .iter()
            .map(|c| c.hash)
    }

    /// The candidates that belong to some shards.
    pub(crate) fn within(&self, shards: Range<usize>) -> impl Iterator<Item = (Candidate, &[u8])> {
        let own = &self.candidates[self.shard_starts[shards.start]..self.shard_starts[shards.end]];
        own.iter().map(|&candidate| (candidate, self.states.get(candidate.rank as usize)))
    }
}
