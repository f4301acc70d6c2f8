//! What an exploration is asked, and why it ends.

use std::{fmt, sync::atomic::AtomicBool};

use crate::{Overflow, memory::Ulimits};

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
    /// Whether to keep the edges of a complete space, at 12 bytes each, and not compute them again.
    pub keep_edges: bool,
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
            keep_edges: false,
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

/// How far long work has come.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The states found, or the steps of the search for an equivalence.
    pub states: u64,
    /// The distance from the start of the states being expanded.
    pub depth: u64,
    /// The bytes that the whole program holds, if that is being watched.
    pub memory: u64,
    /// The time since the start.
    pub elapsed: std::time::Duration,
}

/// Why an exploration ended. A limit that cut nothing off is no reason: that space is complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// Every reachable state was found.
    Complete,
    /// There are more states than `max_states`.
    MaxStates,
    /// There are states beyond `max_depth`.
    MaxDepth,
    /// The program reached `max_memory`.
    MaxMemory,
    /// A step would make a state larger than the engine allows.
    Overflow,
    /// A state holds the pattern.
    Found,
    /// The caller cancelled it.
    Interrupted,
}

impl Stop {
    /// The reason as JSON spells it.
    pub fn name(self) -> &'static str {
        ["complete", "max-states", "max-depth", "max-memory", "overflow", "found", "interrupted"]
            [self as usize]
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Stop::MaxStates => "the limit on states was reached; `--max-states` allows more",
            Stop::MaxDepth => "there are states beyond the depth limit; `--max-depth` allows more",
            Stop::MaxMemory => "the memory limit was reached; `--max-memory` allows more",
            Stop::Found => "the search ended at the pattern",
            Stop::Overflow => return Overflow.fmt(f),
            Stop::Complete | Stop::Interrupted => self.name(),
        })
    }
}
