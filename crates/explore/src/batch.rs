//! Expanding a bounded run of states and storing what is new, on all threads and without locks.
//!
//! First the threads expand chunks of states, and only read the store. Then each takes some shards
//! and inserts their candidates, chunk by chunk. Equal candidates meet in one shard, where the
//! earliest wins, so the new states are numbered exactly as a single thread would number them.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::chunk::Chunk;
use crate::crew::share;
use crate::store::{Full, Place, SHARDS, Shard};
use crate::watch::Watch;
use crate::worker::{Candidate, Worker};
use crate::{Expander, StateSpace, Stop};

/// A chunk's candidates should stay in its thread's cache.
const CHUNK_BYTES: usize = 48 << 10;
/// A thread that finishes early waits for at most one chunk.
const CHUNK_TIME: Duration = Duration::from_micros(500);
const CHUNKS_PER_THREAD: usize = 32;
/// A batch begins no further chunk once its candidates take this much for each thread.
const BYTES_PER_THREAD: usize = 4 * CHUNKS_PER_THREAD * CHUNK_BYTES;
/// Less work than this is done sooner than another thread wakes.
const WORTH_SHARING: Duration = Duration::from_micros(100);

/// How many states a thread tests at a time.
const RUN: usize = 128;

/// A candidate's place in the store, and its parent if it is new there.
type Stored = (Place, Option<u32>);

/// The buffers that batches reuse, and what the last batch cost for each state.
pub(crate) struct Batches<'a, E> {
    workers: Vec<Worker<E>>,
    chunks: Vec<Chunk>,
    /// For each group of shards its new states, each with its position in the batch. Where edges
    /// are kept, it has the old ones too.
    newcomers: Vec<Vec<(u32, Stored)>>,
    in_order: Vec<Option<Stored>>,
    time_per_state: Duration,
    bytes_per_state: usize,
    newcomers_per_state: u32,
    max_states: usize,
    watch: &'a Watch,
}

impl<'a, E: Expander + Send> Batches<'a, E> {
    pub(crate) fn new(
        expanders: impl Iterator<Item = E>,
        (max_states, keep_edges): (usize, bool),
        watch: &'a Watch,
    ) -> Self {
        let workers: Vec<_> = expanders.map(Worker::new).collect();
        let chunk = |_| {
            let mut chunk = Chunk::default();
            chunk.tally.edges = keep_edges.then(Vec::new);
            chunk
        };
        Batches {
            chunks: (0..workers.len() * CHUNKS_PER_THREAD).map(chunk).collect(),
            newcomers: vec![Vec::new(); (workers.len() * 8).next_power_of_two().min(SHARDS)],
            in_order: Vec::new(),
            time_per_state: Duration::ZERO,
            bytes_per_state: 0,
            newcomers_per_state: 0,
            workers,
            max_states,
            watch,
        }
    }

    /// Expands the next states of `space`, up to `end` at most, and adds their new successors.
    /// After an error the counts of `space` are still those of its expanded states.
    pub(crate) fn advance(&mut self, space: &mut StateSpace, end: u32) -> Result<(), Stop> {
        let (first, known, clock) = (space.expanded, space.states(), Instant::now());
        // What is expanded after the limit on states is passed would be thrown away.
        let needed =
            (self.max_states as u32).saturating_sub(known).checked_div(self.newcomers_per_state);
        let end = needed.map_or(end, |needed| end.min(first + needed + 1));
        let waiting = (end - first) as usize;
        let by_time =
            CHUNK_TIME.as_nanos() as usize / (self.time_per_state.as_nanos() as usize).max(1);
        let chunk_states = by_time.min(CHUNK_BYTES / self.bytes_per_state.max(1)).max(1);
        let threads = if waiting <= chunk_states
            && self.time_per_state * (end - first) < WORTH_SHARING
            || waiting == 1
        {
            1
        } else {
            self.workers.len()
        };
        let (chunks, bytes) = if threads == 1 && waiting <= chunk_states {
            (1, self.add_directly(space, first..end)?)
        } else {
            let chunk_states = chunk_states.min(waiting.div_ceil(4 * threads));
            let end = first + waiting.min(chunk_states * self.chunks.len()) as u32;
            let chunks = self.expand(space, first..end, chunk_states);
            self.insert(space, chunks)?;
            let mut before = 0;
            for chunk in &self.chunks[..chunks] {
                space.keep(&chunk.tally, |rank| Some(self.in_order[before + rank]?.0));
                before += chunk.len();
            }
            let bytes = self.chunks[..chunks].iter().map(Chunk::bytes).sum();
            self.chunks.iter_mut().for_each(Chunk::trim);
            (chunks, bytes)
        };
        for Chunk { tally, .. } in &self.chunks[..chunks] {
            space.expanded = tally.end;
            space.transitions += tally.transitions;
            space.terminal.extend(&tally.terminal);
            if tally.overflow {
                return Err(Stop::Overflow);
            }
        }
        let expanded = space.expanded - first;
        self.newcomers_per_state = (space.states() - known) / expanded;
        self.time_per_state = clock.elapsed() * threads as u32 / expanded;
        self.bytes_per_state = bytes / expanded as usize;
        Ok(())
    }

    /// The whole job for a few states, on this thread. Returns the size of their successors.
    fn add_directly(&mut self, space: &mut StateSpace, sources: Range<u32>) -> Result<usize, Stop> {
        let worker = &mut self.workers[0];
        worker.expand(
            sources,
            |number| space.state(number),
            self.max_states,
            self.watch,
            &mut self.chunks[0].tally,
        );
        self.watch.check()?;
        let mut bytes = 0;
        self.in_order.clear();
        for candidate in &worker.candidates {
            let state = worker.seen.get(candidate.rank as usize);
            bytes += state.len() + size_of_val(candidate);
            let shard = &mut space.store.shards[candidate.hash.shard()];
            let stored = store(shard, candidate, state).map_err(|Full| Stop::MaxMemory)?;
            stored.1.into_iter().for_each(|parent| space.push(stored.0, parent));
            self.in_order.push(Some(stored));
        }
        space.keep(&self.chunks[0].tally, |rank| Some(self.in_order[rank]?.0));
        Ok(bytes)
    }

    /// Fills chunks with the successors of `sources`, and returns how many of them count.
    fn expand(&mut self, space: &StateSpace, sources: Range<u32>, chunk_states: usize) -> usize {
        let runs = || runs(sources.clone(), chunk_states);
        let (held, most) = (AtomicUsize::new(0), self.workers.len() * BYTES_PER_THREAD);
        let mut begun = 0;
        let tasks = runs().zip(&mut self.chunks).take_while(|_| held.load(Relaxed) < most);
        share(&mut self.workers, tasks.inspect(|_| begun += 1), |worker, (run, chunk)| {
            worker.expand(
                run.clone(),
                |number| space.state(number),
                self.max_states,
                self.watch,
                &mut chunk.tally,
            );
            chunk.fill_from(worker);
            // The chunks after one that is cut short do not count, so no more are begun.
            held.fetch_add(if chunk.tally.end < run.end { most } else { chunk.bytes() }, Relaxed);
        });
        let mut done = runs().zip(&self.chunks[..begun]);
        done.position(|(run, chunk)| chunk.tally.end < run.end).map_or(begun, |index| index + 1)
    }

    /// Stores the candidates of the first `chunks` chunks, and numbers the new ones.
    fn insert(&mut self, space: &mut StateSpace, chunks: usize) -> Result<(), Stop> {
        let (chunks, watch) = (&self.chunks[..chunks], self.watch);
        let width = SHARDS / self.newcomers.len();
        let groups = space.store.shards.chunks_mut(width).zip(&mut self.newcomers).enumerate();
        share(&mut self.workers, groups, |_, (group, (shards, newcomers))| {
            if watch.halted().is_none() && fill(shards, group * width, chunks, newcomers).is_err() {
                watch.halt(Stop::MaxMemory);
            }
        });
        watch.check()?;

        self.in_order.clear();
        self.in_order.resize(chunks.iter().map(Chunk::len).sum(), None);
        for &(position, newcomer) in self.newcomers.iter().flatten() {
            self.in_order[position as usize] = Some(newcomer);
        }
        let new =
            self.in_order.iter().flatten().filter_map(|&(place, parent)| Some((place, parent?)));
        new.for_each(|(place, parent)| space.push(place, parent));
        Ok(())
    }

    /// The distinct successors of the last batch, if that was a single state.
    pub(crate) fn last_successors(&mut self) -> Vec<Vec<u8>> {
        let mut successors = Vec::new();
        self.workers[0].for_each(|_, state, _| successors.push(state.to_vec()));
        successors
    }

    pub(crate) fn expanders(&mut self) -> impl Iterator<Item = &mut E> {
        self.workers.iter_mut().map(|worker| &mut worker.expander)
    }

    /// What `work` makes of each task, in their order.
    pub(crate) fn map<T: Sync, R: Send>(
        &mut self,
        tasks: &[T],
        work: impl Fn(&mut E, &T) -> R + Sync,
    ) -> Vec<R> {
        let threads = tasks.len().div_ceil(RUN).clamp(1, self.workers.len());
        let mut results = Vec::from_iter(tasks.iter().map(|_| None));
        let runs = tasks.chunks(RUN).zip(results.chunks_mut(RUN));
        share(&mut self.workers[..threads], runs, |worker, (tasks, results)| {
            tasks
                .iter()
                .zip(results)
                .for_each(|(task, it)| *it = Some(work(&mut worker.expander, task)));
        });
        results.into_iter().flatten().collect()
    }

    /// The first of some states that passes `test`.
    pub(crate) fn first(
        &mut self,
        space: &StateSpace,
        states: Range<u32>,
        test: impl Fn(&mut E, &[u8]) -> bool + Sync,
    ) -> Option<u32> {
        let first = AtomicU32::new(u32::MAX);
        let threads = states.len().div_ceil(RUN).clamp(1, self.workers.len());
        share(&mut self.workers[..threads], runs(states, RUN), |worker, run| {
            let mut earlier = run.take_while(|&state| state < first.load(Relaxed));
            if let Some(goal) =
                earlier.find(|&state| test(&mut worker.expander, space.state(state)))
            {
                first.fetch_min(goal, Relaxed);
            }
        });
        Some(first.into_inner()).filter(|&goal| goal != u32::MAX)
    }
}

/// Inserts into `shards`, which start at the shard `first`, the candidates that belong there.
fn fill(
    shards: &mut [Shard],
    first: usize,
    chunks: &[Chunk],
    newcomers: &mut Vec<(u32, Stored)>,
) -> Result<(), Full> {
    // A list of its own keeps this thread off the cache line of its neighbours' lists.
    let mut found = std::mem::take(newcomers);
    found.clear();
    let (group, mut before) = (first..first + shards.len(), 0);
    for chunk in chunks {
        chunk.hashes(group.clone()).for_each(|hash| shards[hash.shard() - first].warm(hash));
        for (candidate, state) in chunk.within(group.clone()) {
            let stored = store(&mut shards[candidate.hash.shard() - first], &candidate, state)?;
            if stored.1.is_some() || chunk.tally.edges.is_some() {
                found.push((before as u32 + candidate.rank, stored));
            }
        }
        before += chunk.len();
    }
    *newcomers = found;
    Ok(())
}

#[inline(always)]
fn store(shard: &mut Shard, candidate: &Candidate, state: &[u8]) -> Result<Stored, Full> {
    let (place, is_new) = shard.place(candidate.hash, state)?;
    Ok((place, is_new.then_some(candidate.parent)))
}

fn runs(states: Range<u32>, length: usize) -> impl Iterator<Item = Range<u32>> + Send {
    states.clone().step_by(length).map(move |start| start..states.end.min(start + length as u32))
}
