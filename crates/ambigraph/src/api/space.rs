//! The states that a process reaches.

use std::fmt;

use ambigraph_calculus::Space;
use ambigraph_explore::{Options, explore};

use crate::{Calculus, Error, Process};

/// Where [`Process::explore`] stops. The default is that of `ambigraph explore`.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    threads: usize,
    max_states: Option<u64>,
    max_depth: Option<u64>,
    max_memory: Option<u64>,
}

impl Limits {
    /// Uses this many threads, in place of one for each core. The result is the same.
    pub fn threads(self, threads: usize) -> Limits {
        Limits { threads, ..self }
    }

    /// Keeps at most this many states.
    pub fn max_states(self, states: u64) -> Limits {
        Limits { max_states: Some(states), ..self }
    }

    /// Goes at most this many steps from the start.
    pub fn max_depth(self, steps: u64) -> Limits {
        Limits { max_depth: Some(steps), ..self }
    }

    /// Stops when the whole program holds this many bytes.
    pub fn max_memory(self, bytes: u64) -> Limits {
        Limits { max_memory: Some(bytes), ..self }
    }
}

/// A reduction state space, up to structural congruence.
///
/// States are numbered breadth first, from 0 for the start, in the same way on every run.
///
/// ```
/// use ambigraph::{Calculus, Limits};
///
/// let ambients = Calculus::built_in("ambients")?;
/// let process = ambients.parse("open a | a[b[]] | a[c[]]")?;
/// let space = process.explore(&Limits::default())?;
/// let ends: Vec<_> = space.terminal().filter_map(|number| space.state(number)).collect();
/// assert_eq!(ends.len(), 2);
///
/// let endless = ambients.parse("!a[in a]")?;
/// assert!(!endless.explore(&Limits::default().max_states(100))?.is_complete());
/// # Ok::<(), ambigraph::Error>(())
/// ```
pub struct StateSpace<'a> {
    calculus: &'a Calculus,
    system: Space<'a>,
    found: ambigraph_explore::StateSpace,
}

impl Process {
    /// The states that it reaches. At a limit it gives those found so far, marked incomplete.
    pub fn explore(&self, limits: &Limits) -> Result<StateSpace<'_>, Error> {
        let system = self.calculus.engine.space(&self.term, None).map_err(Error::input)?;
        let &Limits { threads, max_states, max_depth, max_memory } = limits;
        let max_states = max_states.unwrap_or(Options::default().max_states);
        let options = Options { threads, max_states, max_depth, max_memory, ..Options::default() };
        let found = explore(&system, &options);
        Ok(StateSpace { calculus: &self.calculus, system, found })
    }
}

impl StateSpace<'_> {
    /// The number of states.
    pub fn states(&self) -> u64 {
        self.found.states().into()
    }

    /// The number of pairs of states with a step between them.
    pub fn transitions(&self) -> u64 {
        self.found.transitions()
    }

    /// Whether every reachable state is here.
    pub fn is_complete(&self) -> bool {
        self.found.is_complete()
    }

    /// The numbers of the states with no successor.
    pub fn terminal(&self) -> impl Iterator<Item = u64> {
        self.found.terminal().iter().map(|&state| state.into())
    }

    /// Each transition: the number of its source, its rule, and the number of its target.
    pub fn edges(&self) -> impl Iterator<Item = (u64, &str, u64)> {
        let edges = self.found.edges(&self.system);
        edges.map(|edge| (edge.source.into(), self.system.rule_name(edge.rule), edge.target.into()))
    }

    /// The state with this number. Its private names are invented.
    pub fn state(&self, number: u64) -> Option<Process> {
        let number = u32::try_from(number).ok().filter(|&number| number < self.found.states())?;
        let state = self.system.unpack(self.found.state(number));
        Some(self.calculus.process(self.system.read(&state)))
    }
}

impl fmt::Debug for StateSpace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StateSpace")
            .field("states", &self.states())
            .field("transitions", &self.transitions())
            .field("complete", &self.is_complete())
            .finish()
    }
}
