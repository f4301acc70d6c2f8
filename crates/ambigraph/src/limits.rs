//! Bounding long work, watching it, and cancelling it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use ambigraph_explore::{self as inner, Options, Overflow};

/// Where long work stops, and who hears of it. The default is that of the command.
///
/// ```
/// use std::sync::{Arc, atomic::AtomicBool, atomic::Ordering};
/// use ambigraph::{Limits, Model, Stop};
///
/// let cancel = Arc::new(AtomicBool::new(false));
/// let limits = Limits::default().cancel(cancel.clone());
/// let limits = limits.progress(move |now| cancel.store(now.states > 10, Ordering::Relaxed));
/// let endless = Model::built_in("ambients")?.parse("!a[in a]")?;
/// assert_eq!(endless.explore(&limits)?.stop(), Stop::Interrupted);
/// # Ok::<(), ambigraph::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Limits {
    threads: usize,
    pub(crate) max_states: Option<u64>,
    max_depth: Option<u64>,
    max_memory: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) progress: Option<Arc<Listener>>,
}

type Listener = dyn Fn(Progress) + Send + Sync + std::panic::RefUnwindSafe;

/// How far long work has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The states found, or the steps of the search for an equivalence.
    pub states: u64,
    /// The distance from the start of the states being expanded.
    pub depth: u64,
    /// The bytes that the whole program holds, if that is being watched.
    pub memory: u64,
    /// The time since the start.
    pub elapsed: Duration,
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

    /// Searches this long for an equivalence, which has no other limit. The default is ten seconds.
    pub fn timeout(self, time: Duration) -> Limits {
        Limits { timeout: Some(time), ..self }
    }

    /// Stops soon after any thread sets this flag.
    pub fn cancel(self, flag: Arc<AtomicBool>) -> Limits {
        Limits { cancel: Some(flag), ..self }
    }

    /// Calls `listener` about five times a second, perhaps from another thread.
    pub fn progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Limits {
        // `Limits` is unwind safe, and a listener is only ever called.
        let listener = std::panic::AssertUnwindSafe(listener);
        Limits { progress: Some(Arc::new(move |now| (*listener)(now))), ..self }
    }

    /// Runs `work` with these limits in the explorer's form.
    pub(crate) fn with_options<T>(&self, work: impl FnOnce(Options<'_>) -> T) -> T {
        let report = |inner::Progress { states, depth, memory, elapsed, .. }| {
            self.progress.iter().for_each(|it| it(Progress { states, depth, memory, elapsed }));
        };
        let &Limits { threads, max_depth, max_memory, .. } = self;
        let max_states = self.max_states.unwrap_or(inner::DEFAULT_MAX_STATES);
        let (interrupt, progress) = (self.cancel.as_deref(), Some(&report as _));
        work(Options {
            threads,
            max_states,
            max_depth,
            max_memory,
            interrupt,
            progress,
            find: false,
        })
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Limits { threads, max_states, max_depth, max_memory, timeout, .. } = self;
        write!(f, "Limits{:?}", (threads, max_states, max_depth, max_memory, timeout))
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
    /// A state holds the pattern.
    Found,
    /// The flag of [`Limits::cancel`] was set.
    Interrupted,
}

impl Stop {
    /// The reason as JSON spells it.
    pub fn name(self) -> &'static str {
        ["complete", "max-states", "max-depth", "max-memory", "overflow", "found", "interrupted"]
            [self as usize]
    }

    pub(crate) fn of(stop: inner::Stop) -> Stop {
        match stop {
            inner::Stop::Complete => Stop::Complete,
            inner::Stop::MaxStates => Stop::MaxStates,
            inner::Stop::MaxDepth => Stop::MaxDepth,
            inner::Stop::MaxMemory => Stop::MaxMemory,
            inner::Stop::Found => Stop::Found,
            inner::Stop::Interrupted => Stop::Interrupted,
            _ => Stop::Overflow,
        }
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
