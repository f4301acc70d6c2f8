//! One worker's share of the states, and what it does with it in a round.

use std::collections::VecDeque;
use std::sync::Arc;

use ambigraph_explore::parts::{Full, Place, Store, Tally, Worker};
use ambigraph_explore::{Expander, MAX_STATES, Options, Stop, Watch};
use serde::{Deserialize, Serialize};

use crate::parcel::{Parcel, owner};
use crate::totals::{Counts, Report};

/// A round ends after this many states or bytes, so that little is in flight at any time.
const ROUND_STATES: u32 = 8192;
const ROUND_BYTES: usize = 4 << 20;
/// The states that are stored together, and the fewest that are expanded together.
const RUN: usize = 64;
/// States that are expanded together send a common successor once. Runs grow until their
/// successors take this much, which still fits the cache.
const RUN_BYTES: usize = 128 << 10;

/// The options that the workers apply themselves.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) max_states: u64,
    max_depth: Option<u64>,
    find: bool,
}

impl From<&Options<'_>> for Limits {
    fn from(options: &Options) -> Limits {
        Limits {
            max_states: options.max_states.max(1),
            max_depth: options.max_depth,
            find: options.find,
        }
    }
}

/// Timely's timestamp: the level being expanded, above the round within that level.
pub(crate) type Time = u64;
const LEVEL: Time = 1 << 32;

/// A state of the whole run: its owner, and its number there.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Address {
    pub(crate) worker: u32,
    pub(crate) number: u32,
}

pub(crate) struct Share<E> {
    index: usize,
    limits: Limits,
    watch: Arc<Watch>,
    worker: Worker<E>,
    store: Store,
    places: Vec<Place>,
    /// Kept only in a search for a goal.
    parents: Vec<Address>,
    expanded: u32,
    /// The level that this worker is at, and the number of its first state beyond it.
    level: (u64, u32),
    depth: u64,
    /// The number of states that each worker last said that it keeps.
    kept: Vec<u64>,
    counts: Counts,
    /// The counts before this level and before the latest rounds, to which a limit may go back.
    before_level: Counts,
    before_rounds: VecDeque<(Time, Counts)>,
    /// Why this worker ended the search, if it did.
    stop: Option<Stop>,
    goal: Option<u32>,
    halted: bool,
}

impl<E: Expander> Share<E> {
    pub(crate) fn new(
        mut expander: E,
        initial: &[u8],
        (index, workers): (usize, usize),
        limits: Limits,
        watch: Arc<Watch>,
    ) -> Self {
        let mut wire = Vec::new();
        expander.export(initial, &mut wire);
        let mut share = Share {
            index,
            limits,
            watch,
            worker: Worker::new(expander),
            store: Store::default(),
            places: Vec::new(),
            parents: Vec::new(),
            expanded: 0,
            level: (0, 0),
            depth: 0,
            kept: vec![0; workers],
            counts: Counts::default(),
            before_level: Counts::default(),
            before_rounds: VecDeque::new(),
            stop: None,
            goal: None,
            halted: false,
        };
        if owner(&wire, workers) == index {
            share.keep(initial, Address { worker: 0, number: 0 }, 0);
            share.level.1 = 1;
        }
        share
    }

    /// Takes in all that was sent in the round before, and expands some states. Returns the parcels
    /// to send, and when this worker wants its next round.
    pub(crate) fn round(
        &mut self,
        time: Time,
        mut inbox: Vec<Parcel>,
    ) -> (Vec<Parcel>, Option<Time>) {
        let level = time / LEVEL;
        if level != self.level.0 {
            self.level = (level, self.places.len() as u32);
            self.before_level = self.counts;
        }
        // The order of arrival must not decide the numbers, or the trace would differ between runs.
        inbox.sort_by_key(|parcel| parcel.from);
        for parcel in &inbox {
            self.kept[parcel.from] = parcel.kept;
            self.halted |= parcel.halt;
        }
        let total = self.kept.iter().sum();
        self.watch.record(total, level);
        if total > self.limits.max_states {
            self.pass_state_limit(time);
        } else {
            inbox.iter().for_each(|parcel| self.unpack(parcel, level));
        }
        if self.halted {
            return (Vec::new(), None);
        }

        let mut outbox: Vec<_> =
            (0..self.kept.len()).map(|to| Parcel::new(self.index, to)).collect();
        self.before_rounds.retain(|&(earlier, _)| earlier + 2 > time);
        self.before_rounds.push_back((time, self.counts));
        self.expand(&mut outbox);
        let kept = self.places.len() as u64;
        if self.stop.is_none()
            && kept == self.kept[self.index]
            && outbox.iter().all(|parcel| parcel.bytes() == 0)
        {
            outbox.clear();
        }
        outbox
            .iter_mut()
            .for_each(|parcel| (parcel.kept, parcel.halt) = (kept, self.stop.is_some()));
        let next = if self.expanded < self.level.1 { time + 1 } else { (level + 1) * LEVEL };
        (outbox, (u64::from(self.expanded) < kept).then_some(next))
    }

    /// The states that passed the limit were sent two rounds ago, so the steps since then do not count.
    fn pass_state_limit(&mut self, time: Time) {
        if let Some(&(_, counts)) =
            self.before_rounds.iter().find(|&&(earlier, _)| earlier + 2 >= time)
        {
            self.counts = counts;
        }
        self.stop.get_or_insert(Stop::MaxStates);
        self.halted = true;
    }

    fn unpack(&mut self, parcel: &Parcel, level: u64) {
        let mut run: [Vec<u8>; RUN] = std::array::from_fn(|_| Vec::new());
        let (mut wires, mut parents) = (parcel.states().peekable(), parcel.parents.iter());
        while wires.peek().is_some() {
            let import = |(state, wire): (&mut Vec<u8>, &[u8])| {
                state.clear();
                self.worker.expander.import(wire, state);
            };
            let count = run.iter_mut().zip(&mut wires).map(import).count();
            run[..count].iter().for_each(|state| self.store.warm(state));
            for state in &run[..count] {
                let parent = Address {
                    worker: parcel.from as u32,
                    number: parents.next().copied().unwrap_or(0),
                };
                if self.limits.max_depth != Some(level) {
                    self.keep(state, parent, level + 1);
                } else if self.store.find(state).is_none() {
                    self.stop.get_or_insert(Stop::MaxDepth);
                }
            }
        }
    }

    fn keep(&mut self, state: &[u8], parent: Address, depth: u64) {
        let has_room = (self.places.len() as u64) < MAX_STATES;
        let place = match if has_room { self.store.insert(state) } else { Err(Full) } {
            Ok(Some(place)) => place,
            Ok(None) => return,
            Err(Full) => {
                self.stop.get_or_insert(Stop::MaxMemory);
                return;
            }
        };
        if self.limits.find {
            self.parents.push(parent);
            if self.goal.is_none() && self.worker.expander.is_goal(state) {
                (self.goal, self.stop) = (Some(self.places.len() as u32), Some(Stop::Found));
            }
        }
        self.places.push(place);
        self.depth = depth;
    }

    /// Expands the next states of this level, and addresses their successors to their owners.
    fn expand(&mut self, outbox: &mut [Parcel]) {
        let end = self.level.1.min(self.expanded + ROUND_STATES);
        let enough = usize::try_from(self.limits.max_states).unwrap_or(usize::MAX);
        let (mut tally, mut wire, mut bytes) = (Tally::default(), Vec::new(), 0);
        let mut length = RUN as u32;
        while self.stop.is_none() && self.expanded < end && bytes < ROUND_BYTES {
            let (run, before) = (self.expanded..end.min(self.expanded + length), bytes);
            let state = |number: u32| self.store.get(self.places[number as usize]);
            self.worker.expand(run, state, enough, &self.watch, &mut tally);
            if let Some(stop) = self.watch.halted() {
                self.stop = Some(stop);
                return;
            }
            self.worker.for_each(|expander, state, parent| {
                wire.clear();
                expander.export(state, &mut wire);
                bytes += wire.len();
                let parcel = &mut outbox[owner(&wire, outbox.len())];
                parcel.push(&wire);
                parcel.parents.extend(self.limits.find.then_some(parent));
            });
            if bytes - before < RUN_BYTES {
                length *= 4;
            }
            self.expanded = tally.end;
            self.counts.transitions += tally.transitions;
            self.counts.terminal += tally.terminal.len() as u64;
            self.stop = tally.overflow.then_some(Stop::Overflow);
        }
    }

    pub(crate) fn report(&self, bytes_sent: u64) -> Report {
        Report {
            states: self.places.len() as u64,
            counts: self.counts,
            before_level: self.before_level,
            depth: self.depth,
            bytes_sent,
            stop: self.stop,
            goal: self.goal.map(|number| Address { worker: self.index as u32, number }),
        }
    }

    /// The exported form of a state and the address of its parent, if the state is this worker's.
    pub(crate) fn recall(&mut self, address: Address) -> Option<(Vec<u8>, Address)> {
        (address.worker as usize == self.index).then(|| {
            let (number, mut wire) = (address.number as usize, Vec::new());
            self.worker.expander.export(self.store.get(self.places[number]), &mut wire);
            (wire, self.parents[number])
        })
    }
}
