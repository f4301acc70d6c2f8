//! Collecting the distinct successors of a run of consecutive states.

use std::ops::Range;

use crate::store::{Hash, Shard};
use crate::watch::Watch;
use crate::{Edge, Expander, Stop};

/// A run ends early once its successors take this much. Nothing tells beforehand how wide a state is.
pub(crate) const MAX_RUN_BYTES: usize = 1 << 20;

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
pub struct Tally {
    /// The first state that was not expanded.
    pub end: u32,
    /// The distinct pairs of a source and a target, or the labelled steps.
    pub transitions: u64,
    /// Those, if they are wanted, with the rank of a candidate as each target.
    pub(crate) edges: Option<Vec<Edge>>,
    /// The states without a successor.
    pub terminal: Vec<u32>,
    /// Whether the state `end` has a step that overflows.
    pub overflow: bool,
}

/// One thread's scratch space.
#[repr(align(128))] // Neighbours are written by different threads.
pub struct Worker<E> {
    /// Computes the steps.
    pub expander: E,
    /// Neighbouring states share many successors, which this small set catches within the cache.
    pub(crate) seen: Shard,
    pub(crate) candidates: Vec<Candidate>,
    /// For each candidate the last state that led to it, so that a pair counts once.
    last_sources: Vec<u32>,
}

impl<E: Expander> Worker<E> {
    /// A worker that has collected nothing.
    pub fn new(expander: E) -> Self {
        Worker {
            expander,
            seen: Shard::default(),
            candidates: Vec::new(),
            last_sources: Vec::new(),
        }
    }

    /// Collects the distinct successors of `sources`, or of the first few if they are wide. More
    /// than `enough` cannot all be kept, so the rest are skipped. The tally is then void, as it is
    /// once `watch` has halted.
    pub fn expand<'s>(
        &mut self,
        sources: Range<u32>,
        state: impl Fn(u32) -> &'s [u8],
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
        tally.edges.iter_mut().for_each(Vec::clear);
        let (mut bytes, is_labelled) = (0, expander.is_labelled());
        for source in sources {
            let (before, mut targets) = (candidates.len(), 0);
            let mut count = |rule, rank: usize| {
                targets += 1;
                if let Some(edges) = &mut tally.edges {
                    edges.push(Edge { source, rule, target: rank as u32 });
                }
            };
            let outcome = expander.successors_while(state(source), |rule, target| {
                let hash = Hash::of(target);
                let Ok((rank, _)) = seen.add(hash, target) else {
                    watch.halt(Stop::MaxMemory);
                    return false;
                };
                if rank < candidates.len() {
                    if std::mem::replace(&mut last_sources[rank], source) != source || is_labelled {
                        count(rule, rank);
                    }
                    return true;
                }
                if rank > enough || watch.halted().is_some() {
                    return false;
                }
                candidates.push(Candidate { hash, parent: source, rank: rank as u32 });
                last_sources.push(source);
                count(rule, rank);
                bytes += target.len() + size_of::<Candidate>();
                true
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
            if seen.len() > enough || bytes > MAX_RUN_BYTES || watch.halted().is_some() {
                return;
            }
        }
    }

    /// Calls `visit` with each successor last collected and its parent, in the order in which they were met.
    pub fn for_each(&mut self, mut visit: impl FnMut(&mut E, &[u8], u32)) {
        for (rank, candidate) in self.candidates.iter().enumerate() {
            visit(&mut self.expander, self.seen.get(rank), candidate.parent);
        }
    }
}
