//! Bounding long work, watching it, and cancelling it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use ambigraph_explore::{DEFAULT_MAX_STATES, Options, Progress};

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
    pub(crate) by_rule: bool,
    pub(crate) partial_order: bool,
    pub(crate) max_states: Option<u64>,
    pub(crate) max_depth: Option<u64>,
    max_memory: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) progress: Option<Arc<Listener>>,
}

type Listener = dyn Fn(Progress) + Send + Sync + std::panic::RefUnwindSafe;

impl Limits {
    /// Uses this many threads; 0 is the default, one for each core. The result is the same.
    pub fn threads(self, threads: usize) -> Limits {
        Limits { threads, ..self }
    }

    /// Makes a state space keep one transition for each source, rule and target, and not only the
    /// first between two states.
    pub fn by_rule(self, by_rule: bool) -> Limits {
        Limits { by_rule, ..self }
    }

    /// Makes [`Process::explore`](crate::Process::explore) and [`Process::find`](crate::Process::find) skip
    /// orders of independent steps. The terminal states stay, and so does whether the pattern is found.
    pub fn partial_order(self, partial_order: bool) -> Limits {
        Limits { partial_order, ..self }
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
        let report = |now| self.progress.iter().for_each(|listener| listener(now));
        let &Limits { threads, max_depth, max_memory, .. } = self;
        let max_states = self.max_states.unwrap_or(DEFAULT_MAX_STATES);
        let (interrupt, progress) = (self.cancel.as_deref(), Some(&report as _));
        let plain = Options::default();
        work(Options { threads, max_states, max_depth, max_memory, interrupt, progress, ..plain })
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Limits { threads, max_states, max_depth, max_memory, timeout, .. } = self;
        write!(f, "Limits{:?}", (threads, max_states, max_depth, max_memory, timeout))
    }
}
