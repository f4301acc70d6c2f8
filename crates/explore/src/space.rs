//! An explored state space.

use std::ops::Range;
use std::sync::{OnceLock, atomic::AtomicBool};

use hashbrown::HashSet;

use crate::parents::Parents;
use crate::store::{Place, Store};
use crate::worker::Tally;
use crate::{Expander, Options, Stop, System, Watch, memory};

pub(crate) const UNNUMBERED: u32 = u32::MAX;

/// A limit cuts the steps of the last expanded state. Its edges end once this many distinct targets
/// are missing. How often a target repeats depends on what the thread has met before.
const MAX_LOST: usize = 32;

/// The least memory that is granted for writing what was found when the memory limit was reached.
const LEAST_GRACE: u64 = 16 << 20;

/// A pair of states with a step between them, and the rule of the first such step. Where steps are
/// [labelled](Expander::is_labelled), each is an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// The number of the state before the step.
    pub source: u32,
    /// The rule, as [`Expander::successors`] numbers it.
    pub rule: u32,
    /// The number of the state after the step.
    pub target: u32,
}

/// The states that an exploration found, numbered from 0 in breadth-first order.
///
/// Edges would outweigh the states, so they are counted, and kept only on request. Otherwise
/// [`StateSpace::edges`] computes them again.
pub struct StateSpace {
    pub(crate) store: Store,
    places: Vec<Place>,
    parents: Parents,
    /// The inverse of `places`, which only edges need.
    numbers: OnceLock<Vec<u32>>,
    /// The source, the rule and the target of each edge, if they are kept.
    pub(crate) kept: Vec<(u32, u32, Place)>,
    pub(crate) expanded: u32,
    pub(crate) transitions: u64,
    pub(crate) terminal: Vec<u32>,
    pub(crate) stop: Stop,
    max_memory: u64,
}

/// The counts at some point of a search.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    expanded: u32,
    transitions: u64,
}

impl StateSpace {
    /// The number of states.
    pub fn states(&self) -> u32 {
        self.places.len() as u32
    }

    /// The number of [`StateSpace::edges`].
    pub fn transitions(&self) -> u64 {
        self.transitions
    }

    /// The expanded states that have no successor, in order.
    pub fn terminal(&self) -> &[u32] {
        &self.terminal
    }

    /// The states that may have steps which are not among the edges: none in a complete space.
    pub fn open(&self) -> Range<u32> {
        // These two end the search in the middle of a state's successors.
        let cut = matches!(self.stop, Stop::MaxStates | Stop::Found);
        self.expanded.saturating_sub(cut.into())..self.states()
    }

    /// Whether a state does have a step that is not among the edges. Unlike [`StateSpace::open`],
    /// this looks at its steps.
    pub fn lacks_steps(&self, expander: &mut impl Expander, state: u32) -> bool {
        let mut lacks = false;
        let look = |_, target: &[u8]| {
            lacks |= state >= self.expanded || self.number(target).is_none();
            !lacks
        };
        self.open().contains(&state)
            && (expander.successors_while(self.state(state), look).is_err() || lacks)
    }

    /// Runs further `work` on the space, such as reducing or writing it, under the memory limit of
    /// its search. If the search used that up, an eighth more lets it save what was found.
    pub fn watched<T>(&self, interrupt: Option<&AtomicBool>, work: impl FnOnce(&Watch) -> T) -> T {
        let limit = match self.stop {
            Stop::MaxMemory => {
                self.max_memory.max(memory::resident()) + LEAST_GRACE.max(self.max_memory / 8)
            }
            _ => self.max_memory,
        };
        Watch::with_limit(limit, &Options { interrupt, ..Options::default() }, |watch| work(watch))
    }

    /// Why the exploration ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// Whether these are all the reachable states and transitions.
    pub fn is_complete(&self) -> bool {
        self.stop == Stop::Complete
    }

    /// The goal that ended the search. No goal is nearer to the first state.
    pub fn found(&self) -> Option<u32> {
        (self.stop == Stop::Found).then(|| self.states() - 1)
    }

    /// The most steps that it takes to reach a state.
    pub fn depth(&self) -> u64 {
        self.path(self.states() - 1).len() as u64 - 1
    }

    /// The bytes of a state.
    #[inline]
    pub fn state(&self, number: u32) -> &[u8] {
        self.store.get(self.places[number as usize])
    }

    /// The number of a state, if it was found.
    pub fn number(&self, state: &[u8]) -> Option<u32> {
        Some(self.numbers()[self.store.find(state)?.index()]).filter(|&number| number != UNNUMBERED)
    }

    fn numbers(&self) -> &[u32] {
        self.numbers.get_or_init(|| {
            let mut numbers = vec![UNNUMBERED; self.store.places()];
            self.places.iter().zip(0..).for_each(|(place, number)| numbers[place.index()] = number);
            numbers
        })
    }

    /// The state from which this one was first reached. Later states never have earlier parents.
    pub fn parent(&self, number: u32) -> Option<u32> {
        (number > 0).then(|| self.parents.get(number))
    }

    /// The states of a shortest run from state 0 to this one, both included.
    pub fn path(&self, number: u32) -> Vec<u32> {
        let mut path: Vec<_> =
            std::iter::successors(Some(number), |&state| self.parent(state)).collect();
        path.reverse();
        path
    }

    /// The edges from expanded states to found ones, by source and then in the order of the steps.
    /// `system` must be the very one that was explored.
    pub fn edges<'a, S: System>(&'a self, system: &'a S) -> impl Iterator<Item = Edge> + 'a {
        let kept = if self.is_complete() { &self.kept[..] } else { &[] };
        let edge = |&(source, rule, place): &(u32, u32, Place)| Edge {
            source,
            rule,
            target: self.numbers()[place.index()],
        };
        let sources = if kept.is_empty() { 0..self.expanded } else { 0..0 };
        kept.iter().map(edge).chain(self.edges_from(system, sources))
    }

    fn edges_from<'a, S: System>(
        &'a self,
        system: &'a S,
        sources: Range<u32>,
    ) -> impl Iterator<Item = Edge> + 'a {
        let mut expander = system.expander();
        let is_labelled = expander.is_labelled();
        let (mut steps, mut bytes, mut targets) = (Vec::new(), Vec::new(), HashSet::new());
        sources.flat_map(move |source| {
            let (mut edges, mut lost) = (Vec::with_capacity(2 * targets.len()), HashSet::new());
            targets.clear();
            // Steps are looked up a few at a time, so that their cache misses overlap.
            let mut look_up = |steps: &mut Vec<(u32, Range<usize>)>, bytes: &mut Vec<u8>| {
                for (rule, target) in steps.drain(..).map(|(rule, at)| (rule, &bytes[at])) {
                    match self.number(target) {
                        _ if lost.len() == MAX_LOST => {}
                        Some(target) if is_labelled || targets.insert(target) => {
                            edges.push(Edge { source, rule, target })
                        }
                        Some(_) => {}
                        None => _ = lost.insert(target.to_vec()),
                    }
                }
                bytes.clear();
                lost.len() < MAX_LOST
            };
            let outcome = expander.successors_while(self.state(source), |rule, target| {
                self.store.warm(target);
                steps.push((rule, bytes.len()..bytes.len() + target.len()));
                bytes.extend_from_slice(target);
                steps.len() < 16 || look_up(&mut steps, &mut bytes)
            });
            look_up(&mut steps, &mut bytes);
            debug_assert!(outcome.is_ok(), "this state was expanded before");
            edges
        })
    }

    pub(crate) fn new(initial: &[u8], max_memory: u64) -> StateSpace {
        let mut store = Store::default();
        let place = store.insert(initial).ok().flatten().expect("an empty store takes any state");
        let mut parents = Parents::default();
        parents.push(0);
        StateSpace {
            store,
            places: vec![place],
            parents,
            numbers: OnceLock::new(),
            kept: Vec::new(),
            expanded: 0,
            transitions: 0,
            terminal: Vec::new(),
            stop: Stop::Complete,
            max_memory,
        }
    }

    /// Keeps the store, and numbers just these states, none of them expanded.
    pub(crate) fn restart(&mut self, places: impl Iterator<Item = Place>) {
        self.places.clear();
        self.kept.clear();
        self.terminal.clear();
        (self.parents, self.expanded) = Default::default();
        places.for_each(|place| self.push(place, 0));
    }

    /// Gives a stored state the next number.
    #[inline]
    pub(crate) fn push(&mut self, place: Place, parent: u32) {
        self.places.push(place);
        self.parents.push(parent);
    }

    /// Keeps the edges of `tally`, if it has any. `place` says where its candidate of each rank is stored.
    pub(crate) fn keep(&mut self, tally: &Tally, place: impl Fn(usize) -> Option<Place>) {
        let Some(edges) = tally.edges.as_ref().filter(|_| !tally.overflow) else { return };
        let edge = |it: &Edge| Some((it.source, it.rule, place(it.target as usize)?));
        self.kept.extend(edges.iter().filter_map(edge));
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { expanded: self.expanded, transitions: self.transitions }
    }

    /// Returns to the counts at `mark`, and keeps the first `states` states.
    pub(crate) fn roll_back(&mut self, mark: Mark, states: u32) {
        self.places.truncate(states as usize);
        self.parents.truncate(states);
        self.terminal.truncate(self.terminal.partition_point(|&state| state < mark.expanded));
        (self.expanded, self.transitions) = (mark.expanded, mark.transitions);
    }

    /// Keeps the first `states` states, as if the search had ended with the parent of `last`, which
    /// was expanded after `batch`. That hides where the batch happened to end.
    pub(crate) fn cut(&mut self, system: &impl System, batch: Mark, states: u32, last: u32) {
        let expanded = self.parents.get(last) + 1;
        self.roll_back(Mark { expanded, ..batch }, states);
        self.transitions += self.edges_from(system, batch.expanded..expanded).count() as u64;
    }
}
