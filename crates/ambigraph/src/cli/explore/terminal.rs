//! The user at the terminal: a progress line, and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use ambigraph_explore::{Options, Progress};

use crate::cli::{Outcome, file, output};

/// Signals closer together than this are one request: `timeout` sends its signal twice.
const ONE_PRESS: Duration = Duration::from_millis(300);
const CLEAR_LINE: &str = "\r\x1b[K";

static STOPPING: AtomicBool = AtomicBool::new(false);

/// Whether the exploration lasted long enough for a progress line.
static WAS_LONG: AtomicBool = AtomicBool::new(false);

/// The first Ctrl-C stops the exploration. A second, or one that comes after it, ends the program at once.
pub(super) fn catch_interrupts() {
    let mut pressed: Option<Instant> = None;
    // If the handler is refused, Ctrl-C still ends the program.
    _ = ctrlc::set_handler(move || {
        let is_echo =
            pressed.replace(Instant::now()).is_some_and(|last| last.elapsed() < ONE_PRESS);
        if !is_echo && STOPPING.swap(true, Relaxed) {
            file::abandon();
            replace_progress("");
            output::error("interrupted before the results were written");
            std::process::exit(Outcome::Unknown as i32);
        }
    });
}

/// Explores with a progress line, until Ctrl-C.
pub(super) fn supervise<T>(options: Options, explore: impl FnOnce(&Options) -> T) -> T {
    let show = |progress: Progress| {
        WAS_LONG.store(true, Relaxed);
        replace_progress(&describe(progress));
    };
    let can_redraw =
        io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let result = explore(&Options {
        interrupt: Some(&STOPPING),
        progress: can_redraw.then_some(&show),
        ..options
    });
    STOPPING.store(true, Relaxed);
    replace_progress("");
    result
}

/// Does some work after the exploration, with `task` where the progress line was.
pub(super) fn announce<T>(task: &str, work: impl FnOnce() -> T) -> T {
    replace_progress(task);
    let result = work();
    replace_progress("");
    result
}

fn replace_progress(text: &str) {
    if WAS_LONG.load(Relaxed) {
        _ = io::stderr().write_all(format!("{CLEAR_LINE}{text}").as_bytes());
    }
}

fn describe(progress: Progress) -> String {
    let Progress { states, depth, memory, elapsed, .. } = progress;
    format!(
        "{states} states, depth {depth}, {:.0} states/s, {} MiB",
        states as f64 / elapsed.as_secs_f64(),
        memory >> 20
    )
}
