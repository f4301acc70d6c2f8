//! Signals. One that ends the program first removes the file that is half written, and Ctrl-C
//! can be made to stop a search instead.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, Once};
use std::time::{Duration, Instant};

use super::{Outcome, file, output};

/// Signals closer together than this are one request: `timeout` sends its signal twice.
const ONE_PRESS: Duration = Duration::from_millis(300);

/// Whether a search has begun, and whether Ctrl-C has nothing left to stop but the program.
static SEARCHES: AtomicBool = AtomicBool::new(false);
static STOPPING: AtomicBool = AtomicBool::new(false);
static CANCEL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, no signal that can be caught leaves a half-written file behind.
pub(super) fn catch() {
    static LISTENING: Once = Once::new();
    // If the system refuses, signals still end the program.
    LISTENING.call_once(|| _ = listen());
}

/// Runs `search` with a flag that Ctrl-C sets. A second Ctrl-C, or one that comes afterwards, ends
/// the program with exit code 3.
pub(super) fn interruptible<T>(search: impl FnOnce(Arc<AtomicBool>) -> T) -> T {
    SEARCHES.store(true, Relaxed);
    catch();
    let result = search(CANCEL.clone());
    STOPPING.store(true, Relaxed);
    result
}

fn ctrl_c() {
    static PRESSED: Mutex<Option<Instant>> = Mutex::new(None);
    let last = PRESSED.lock().ok().and_then(|mut last| last.replace(Instant::now()));
    let is_echo = last.is_some_and(|last| last.elapsed() < ONE_PRESS);
    if !SEARCHES.load(Relaxed) || !is_echo && STOPPING.swap(true, Relaxed) {
        file::abandon();
        output::progress("");
        output::error("interrupted before the results were written");
        std::process::exit(Outcome::Unknown as i32);
    }
    CANCEL.store(true, Relaxed);
}

#[cfg(not(unix))]
fn listen() -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(ctrl_c)
}

#[cfg(unix)]
fn listen() -> std::io::Result<()> {
    use signal_hook::{consts::*, iterator::Signals, low_level::emulate_default_handler};

    let mut fatal = vec![SIGHUP, SIGINT, SIGQUIT, SIGTRAP, SIGABRT, SIGUSR1, SIGUSR2, SIGALRM];
    fatal.extend([SIGTERM, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGSYS]);
    #[cfg(target_os = "linux")]
    fatal.extend([SIGIO, libc::SIGSTKFLT, libc::SIGPWR]);
    #[cfg(target_os = "linux")]
    fatal.extend(libc::SIGRTMIN()..=libc::SIGRTMAX());
    // What `nohup` or the shell has turned off stays off, but a search always hears Ctrl-C.
    let ignored = ignored().unwrap_or(1 << (SIGHUP - 1));
    fatal.retain(|&it| ignored >> (it - 1) & 1 == 0 || it == SIGINT && SEARCHES.load(Relaxed));

    let mut signals = Signals::new::<_, i32>([])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || {
        for signal in &mut signals {
            match signal {
                SIGINT if SEARCHES.load(Relaxed) => ctrl_c(),
                // The write that passed `ulimit -f` fails, and is reported like any other.
                SIGXFSZ => {}
                _ => {
                    file::abandon();
                    _ = emulate_default_handler(signal);
                    std::process::exit(128 + signal);
                }
            }
        }
    })?;
    fatal.into_iter().try_for_each(|signal| handle.add_signal(signal))
}

/// A bit for each signal that the program was started to ignore, on a system that says.
#[cfg(unix)]
fn ignored() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}
