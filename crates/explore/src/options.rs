//! What an exploration is asked, and why it ends.

use std::sync::atomic::AtomicBool;

use crate::memory::Ulimits;

/// The number of states at which an exploration stops unless it is told otherwise.
pub const DEFAULT_MAX_STATES: u64 = 50_000_000;

/// The most states that one process holds, whatever it is told.
pub const MAX_STATES: u64 = 4_000_000_000;

/// How to explore. Write `Options { threads: 1, ..Options::default() }`.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The number of threads; 0 is one for each core. The result does not depend on it.
    pub threads: usize,
    /// The most states to keep. The first state is always kept.
    pub max_states: u64,
    /// The most steps that a kept state may be from the first.
    pub max_depth: Option<u64>,
    /// The most bytes that the whole process may hold. `None` is what it holds at the start, and
    /// four fifths of what the machine and its control group have left. `ulimit` may lower either.
    pub max_memory: Option<u64>,
    /// Whether to stop at the first state of which [`is_goal`](crate::Expander::is_goal) holds.
    pub find: bool,
    /// Stops the exploration when it is set.
    pub interrupt: Option<&'a AtomicBool>,
    /// Called about five times a second, from another thread.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            threads: 0,
            max_states: DEFAULT_MAX_STATES,
            max_depth: None,
            max_memory: None,
            find: false,
            interrupt: None,
            progress: None,
        }
    }
}

impl Options<'_> {
    /// The number of threads that is asked for.
    pub fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    /// As many of them as `ulimit` leaves room for.
    pub fn affordable_threads(&self) -> usize {
        match self.thread_count() {
            1 => 1,
            threads => threads.min(Ulimits::current().max_threads()),
        }
    }
}

/// How far a running exploration has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The states found.
    pub states: u64,
    /// The distance from the first state of those being expanded.
    pub depth: u64,
    /// The bytes that the process holds.
    pub memory: u64,
    /// The time since the start.
    pub elapsed: std::time::Duration,
}

/// Why an exploration ended. A limit that cut nothing off is no reason: that space is complete.
///
/// Where several reasons hold at once, the least is given.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[non_exhaustive]
pub enum Stop {
    /// Every reachable state was expanded.
    Complete,
    /// A goal was reached.
    Found,
    /// There are more states than [`Options::max_states`].
    MaxStates,
    /// There are states beyond [`Options::max_depth`].
    MaxDepth,
    /// The process reached [`Options::max_memory`].
    MaxMemory,
    /// [`Options::interrupt`] was set.
    Interrupted,
    /// A step would make a state larger than the engine allows.
    Overflow,
}

impl Stop {
    /// The reason as machine-readable output spells it.
    pub fn name(self) -> &'static str {
        match self {
            Stop::Complete => "complete",
            Stop::Found => "found",
            Stop::MaxStates => "max-states",
            Stop::MaxDepth => "max-depth",
            Stop::MaxMemory => "max-memory",
            Stop::Interrupted => "interrupted",
            Stop::Overflow => "overflow",
        }
    }
}
