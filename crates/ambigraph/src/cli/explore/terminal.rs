//! The user at the terminal: a progress line, and Ctrl-C.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ambigraph::{Limits, Progress};

use crate::cli::{output, signals};

/// Whether the exploration lasted long enough for a progress line.
static WAS_LONG: AtomicBool = AtomicBool::new(false);

/// Explores with a progress line. A Ctrl-C that comes afterwards ends the program at once.
pub(in crate::cli) fn supervise<T>(limits: Limits, explore: impl FnOnce(&Limits) -> T) -> T {
    let show = |progress: Progress| {
        WAS_LONG.store(true, Relaxed);
        output::progress(&describe(progress));
    };
    let can_redraw =
        io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let limits = if can_redraw { limits.progress(show) } else { limits };
    let result = signals::interruptible(|flag| explore(&limits.cancel(flag)));
    output::progress("");
    result
}

/// Does some work after the exploration, with `task` where the progress line was.
pub(super) fn announce<T>(task: &str, work: impl FnOnce() -> T) -> T {
    if WAS_LONG.load(Relaxed) {
        output::progress(task);
    }
    let result = work();
    output::progress("");
    result
}

fn describe(progress: Progress) -> String {
    let Progress { states, depth, memory, elapsed, .. } = progress;
    format!(
        "{states} states, depth {depth}, {:.0} states/s, {} MiB",
        states as f64 / elapsed.as_secs_f64(),
        memory >> 20
    )
}
