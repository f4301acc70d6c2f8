//! A thread that watches memory and the interrupt, and reports progress, so that no worker has to.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::{Options, Progress, Stop, memory};

const LOOK_EVERY: Duration = Duration::from_millis(5);
const REPORT_EVERY: Duration = Duration::from_millis(200);
/// As much stack as a main thread usually has.
const MAIN_STACK: usize = 8 << 20;

/// What the workers and the watching thread tell each other.
#[derive(Default)]
pub struct Watch {
    halt: OnceLock<Stop>,
    /// The most bytes that the process may hold.
    pub(crate) limit: u64,
    states: AtomicU64,
    depth: AtomicU64,
}

impl Watch {
    /// Runs `work` while a thread holds it to the memory limit and the interrupt of `options`.
    pub fn over<T>(options: &Options, work: impl FnOnce(&Arc<Watch>) -> T) -> T {
        let limit = memory::limit(options.max_memory);
        Watch::with_limit(limit, options, work)
    }

    pub(crate) fn with_limit<T>(
        limit: u64,
        options: &Options,
        work: impl FnOnce(&Arc<Watch>) -> T,
    ) -> T {
        let watch = &Arc::new(Watch { limit, ..Watch::default() });
        let ulimits = memory::Ulimits::current();
        let look = move || {
            let memory = memory::resident();
            if options.interrupt.is_some_and(|flag| flag.load(Relaxed)) {
                watch.halt(Stop::Interrupted);
            } else if memory > limit || ulimits.are_near() {
                watch.halt(Stop::MaxMemory);
            }
            memory
        };
        look();
        std::thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                let start = Instant::now();
                let mut next_report = REPORT_EVERY;
                while done.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout) {
                    let (memory, elapsed) = (look(), start.elapsed());
                    if let Some(report) = options.progress.filter(|_| elapsed >= next_report) {
                        let (states, depth) =
                            (watch.states.load(Relaxed), watch.depth.load(Relaxed));
                        report(Progress { states, depth, memory, elapsed });
                        next_report = elapsed + REPORT_EVERY;
                    }
                }
            });
            work(watch)
        })
    }

    /// Asks every worker to stop. The first reason given stands.
    pub fn halt(&self, reason: Stop) {
        self.halt.get_or_init(|| reason);
    }

    /// Why the workers should stop, if they should.
    #[inline]
    pub fn halted(&self) -> Option<Stop> {
        self.halt.get().copied()
    }

    /// The same, as an error.
    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        self.halted().map_or(Ok(()), Err)
    }

    /// A writer that fails from the halt on. So a list that the halt cut short is never closed as
    /// if it were whole.
    pub fn guard(&self, out: impl Write) -> impl Write {
        Guarded(self, out)
    }

    /// The result of `work` that cannot look at the watch. At a halt its thread is left behind.
    pub fn race<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Stop> {
        let (working, done) = mpsc::channel::<()>();
        let thread = std::thread::Builder::new().stack_size(MAIN_STACK).spawn(move || {
            let _working = working;
            work()
        });
        let thread = thread.map_err(|_| *self.halt.get_or_init(|| Stop::MaxMemory))?;
        while done.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout) {
            self.check()?;
        }
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    }

    /// Notes how far the work has come, for the next report.
    pub fn record(&self, states: u64, depth: u64) {
        self.states.store(states, Relaxed);
        self.depth.store(depth, Relaxed);
    }
}

struct Guarded<'a, W>(&'a Watch, W);

impl<W: Write> Write for Guarded<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check().map_err(|stop| io::Error::other(stop.name()))?;
        self.1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
