//! The states that a process reaches.

use std::fmt;

use ambigraph_calculus::{Named, Space};
use ambigraph_explore::{Options, explore};

use crate::{Calculus, Error, Process, Reduct};

/// Where [`Process::explore`] stops. The default is that of `ambigraph explore`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    threads: usize,
    max_states: Option<u64>,
    max_depth: Option<u64>,
    max_memory: Option<u64>,
}

impl Limits {
    /// Uses this many threads; 0 is the default, one for each core. The result is the same.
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

/// Why an exploration ended. A limit that cut nothing off is no reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// Every reachable state was found.
    Complete,
    /// There are more states than [`Limits::max_states`].
    MaxStates,
    /// There are states beyond [`Limits::max_depth`].
    MaxDepth,
    /// The program reached [`Limits::max_memory`].
    MaxMemory,
    /// A step would make a state larger than the engine allows.
    Overflow,
}

/// A reduction state space, up to structural congruence.
///
/// States are numbered breadth first, from 0 for the start, in the same way on every run.
///
/// ```
/// use ambigraph::{Calculus, Limits, Stop};
///
/// let ambients = Calculus::built_in("ambients")?;
/// let process = ambients.parse("open a | a[b[]] | a[c[]]")?;
/// let space = process.explore(&Limits::default())?;
/// let ends: Vec<_> = space.terminal().filter_map(|number| space.state(number)).collect();
/// assert_eq!(ends.len(), 2);
///
/// let endless = ambients.parse("!a[in a]")?;
/// assert_eq!(endless.explore(&Limits::default().max_states(100))?.stop(), Stop::MaxStates);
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

    /// Why the exploration ended.
    pub fn stop(&self) -> Stop {
        match self.found.stop() {
            ambigraph_explore::Stop::Complete => Stop::Complete,
            ambigraph_explore::Stop::MaxStates => Stop::MaxStates,
            ambigraph_explore::Stop::MaxDepth => Stop::MaxDepth,
            ambigraph_explore::Stop::MaxMemory => Stop::MaxMemory,
            // The library neither searches nor interrupts.
            _ => Stop::Overflow,
        }
    }

    /// The numbers of the states known to have no successor.
    pub fn terminal(&self) -> impl Iterator<Item = u64> {
        self.found.terminal().iter().map(|&state| state.into())
    }

    /// Each transition: the number of its source, its rule, and the number of its target.
    pub fn edges(&self) -> impl Iterator<Item = (u64, &str, u64)> {
        let edges = self.found.edges(&self.system);
        edges.map(|edge| (edge.source.into(), self.system.rule_name(edge.rule), edge.target.into()))
    }

    /// The state with this number. Its private names are invented, and its parts in any order.
    pub fn state(&self, number: u64) -> Option<Process> {
        Some(self.process(&self.system.unpack(self.found.state(self.check(number)?))))
    }

    /// A shortest run from the start to the state with this number, in the start's own names.
    pub fn trace(&self, number: u64) -> Option<Vec<Reduct>> {
        let mut current = self.system.start();
        let step = |&next: &u32| {
            let rule;
            (rule, current) = self.system.follow(&current, self.found.state(next))?;
            Some(Reduct {
                rule: self.system.rule_name(rule).into(),
                target: self.process(&current),
            })
        };
        self.found.path(self.check(number)?)[1..].iter().map(step).collect()
    }

    fn check(&self, number: u64) -> Option<u32> {
        u32::try_from(number).ok().filter(|&number| number < self.found.states())
    }

    fn process(&self, state: &Named) -> Process {
        self.calculus.process(self.system.read(state))
    }
}

impl fmt::Debug for StateSpace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StateSpace")
            .field("states", &self.states())
            .field("transitions", &self.transitions())
            .field("stop", &self.stop())
            .finish_non_exhaustive()
    }
}
