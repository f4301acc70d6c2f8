//! A thread that watches memory and the interrupt, and reports progress, so that no worker has to.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::{Options, Progress, Stop, memory};

const LOOK_EVERY: Duration = Duration::from_millis(5);
const REPORT_EVERY: Duration = Duration::from_millis(200);

/// What the workers and the watching thread tell each other.
#[derive(Default)]
pub struct Watch {
    halt: OnceLock<Stop>,
    states: AtomicU64,
    depth: AtomicU64,
}

impl Watch {
    /// Runs `work` while a thread holds it to the memory limit and the interrupt of `options`.
    pub fn over<T>(options: &Options, work: impl FnOnce(&Arc<Watch>) -> T) -> T {
        let watch = &Arc::new(Watch::default());
        let limit = options.max_memory.unwrap_or_else(memory::default_limit);
        let look = move || {
            let memory = memory::resident();
            if options.interrupt.is_some_and(|flag| flag.load(Relaxed)) {
                watch.halt(Stop::Interrupted);
            } else if memory > limit {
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

    /// Notes how far the work has come, for the next report.
    pub fn record(&self, states: u64, depth: u64) {
        self.states.store(states, Relaxed);
        self.depth.store(depth, Relaxed);
    }
}
