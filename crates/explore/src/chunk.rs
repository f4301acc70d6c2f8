//! One thread's piece of a batch: the successors of a run of consecutive states.

use std::ops::Range;

use crate::store::{Hash, SHARDS, Shard};
use crate::watch::Watch;
use crate::{Expander, StateSpace, Stop};

/// A successor that may or may not be new to the store.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidate {
    pub(crate) hash: Hash,
    /// The first state of the chunk that leads here.
    pub(crate) parent: u32,
    /// Its position among the chunk's candidates, in the order in which they were met.
    pub(crate) rank: u32,
}

/// What the expansion of a run of states adds to the counts.
#[derive(Default)]
pub(crate) struct Tally {
    /// The first state that was not expanded.
    pub(crate) end: u32,
    pub(crate) transitions: u64,
    pub(crate) terminal: Vec<u32>,
    /// Whether the state `end` has a step that overflows.
    pub(crate) overflow: bool,
}

/// One thread's scratch space.
#[repr(align(128))] // Neighbours are written by different threads.
pub(crate) struct Worker<E> {
    pub(crate) expander: E,
    /// Neighbouring states share many successors, which this small set catches within the cache.
    seen: Shard,
    candidates: Vec<Candidate>,
    /// For each candidate the last state that led to it, so that a pair counts once.
    last_sources: Vec<u32>,
}

impl<E: Expander> Worker<E> {
    pub(crate) fn new(expander: E) -> Self {
        Worker {
            expander,
            seen: Shard::default(),
            candidates: Vec::new(),
            last_sources: Vec::new(),
        }
    }

    /// Collects the distinct successors of `sources`. More than `enough` of them cannot all be
    /// kept, so the rest are skipped, and the tally is then void.
    pub(crate) fn expand(
        &mut self,
        space: &StateSpace,
        sources: Range<u32>,
        enough: usize,
        watch: &Watch,
        tally: &mut Tally,
    ) {
        let Worker { expander, seen, candidates, last_sources } = self;
        seen.clear();
        candidates.clear();
        last_sources.clear();
        tally.terminal.clear();
        (tally.end, tally.transitions, tally.overflow) = (sources.start, 0, false);
        for source in sources {
            let (before, mut targets) = (candidates.len(), 0);
            let outcome = expander.successors(space.state(source), |_, target| {
                let hash = Hash::of(target);
                if let Some(index) = seen.find(hash, target) {
                    targets +=
                        u64::from(std::mem::replace(&mut last_sources[index], source) != source);
                } else if seen.len() <= enough && watch.halted().is_none() {
                    let Ok(rank) = seen.push(hash, target) else {
                        return watch.halt(Stop::MaxMemory);
                    };
                    candidates.push(Candidate { hash, parent: source, rank: rank as u32 });
                    last_sources.push(source);
                    targets += 1;
                }
            });
            if outcome.is_err() {
                candidates.truncate(before);
                tally.overflow = true;
                return;
            }
            tally.end = source + 1;
            tally.transitions += targets;
            if targets == 0 {
                tally.terminal.push(source);
            }
            if seen.len() > enough || watch.halted().is_some() {
                return;
            }
        }
    }

    /// The successors last collected, in the order in which they were met.
    pub(crate) fn candidates(&self) -> impl Iterator<Item = (Candidate, &[u8])> {
        self.candidates.iter().map(|&candidate| (candidate, self.seen.get(candidate.rank as usize)))
    }

    /// Copies the successors last collected into `chunk`, shard by shard.
    pub(crate) fn sort_into(&self, chunk: &mut Chunk) {
        let mut next = [0; SHARDS];
        self.candidates.iter().for_each(|candidate| next[candidate.hash.shard()] += 1);
        chunk.shard_starts.clear();
        chunk.shard_starts.push(0);
        for (shard, slot) in next.iter_mut().enumerate() {
            let start = chunk.shard_starts[shard];
            chunk.shard_starts.push(start + std::mem::replace(slot, start));
        }
        chunk.candidates.resize(self.candidates.len(), Candidate::default());
        for &candidate in &self.candidates {
            let slot = &mut next[candidate.hash.shard()];
            chunk.candidates[*slot] = candidate;
            *slot += 1;
        }
        chunk.bytes.clear();
        chunk.byte_starts.clear();
        chunk.byte_starts.push(0);
        for candidate in &chunk.candidates {
            chunk.bytes.extend_from_slice(self.seen.get(candidate.rank as usize));
            chunk.byte_starts.push(chunk.bytes.len());
        }
    }
}

/// Candidates sorted by shard, so that the thread that fills a shard reads them in one sweep.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Chunk {
    pub(crate) tally: Tally,
    candidates: Vec<Candidate>,
    shard_starts: Vec<usize>,
    bytes: Vec<u8>,
    byte_starts: Vec<usize>,
}

impl Chunk {
    pub(crate) fn len(&self) -> usize {
        self.candidates.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes.len() + self.len() * (size_of::<Candidate>() + size_of::<usize>())
    }

    /// The candidates that belong to some shards.
    pub(crate) fn within(&self, shards: Range<usize>) -> impl Iterator<Item = (Candidate, &[u8])> {
        (self.shard_starts[shards.start]..self.shard_starts[shards.end]).map(|index| {
            (
                self.candidates[index],
                &self.bytes[self.byte_starts[index]..self.byte_starts[index + 1]],
            )
        })
    }
}
