//! glibc reserves a heap of 64 MiB for each thread. Under `ulimit -v` those of idle threads would
//! use up the addresses, and the program would abort far below its memory limit.

use std::{env, os::unix::process::CommandExt, process::Command};

const HEAPS: &str = "MALLOC_ARENA_MAX";
const HEAP_BYTES: u64 = 64 << 20;

/// Under `ulimit -v`, keeps the extra heaps to an eighth of it. glibc reads their number as a
/// program starts, so this starts the program again.
pub(super) fn fit_address_limit() {
    if let Some(limit) = address_limit()
        && env::var_os(HEAPS).is_none()
        && let Ok(program) = env::current_exe()
    {
        let heaps = 1 + limit / 8 / HEAP_BYTES;
        // It returns only if it fails, and then this start must do.
        _ = Command::new(program).args(env::args_os().skip(1)).env(HEAPS, heaps.to_string()).exec();
    }
}

fn address_limit() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let line = limits.lines().find_map(|line| line.strip_prefix("Max address space"))?;
    line.split_whitespace().next()?.parse().ok()
}
