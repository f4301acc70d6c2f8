//! How much memory the process holds, and how much more it may take.

use std::path::Path;

/// What is taken to be free on a system that does not say.
const ASSUMED_FREE: u64 = 8 << 30;

/// The bytes of this process that are in memory, or 0 on a system that does not say.
pub(crate) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// A limit that keeps the system from killing the process, with room left to write the results.
pub(crate) fn default_limit() -> u64 {
    resident() + free(&|path| std::fs::read_to_string(path).ok()) / 5 * 4
}

type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

/// The least that the machine, the process's control groups and `ulimit -v` have left.
fn free(read: Reader) -> u64 {
    let field = |file: &str, key| number_after(&read(Path::new(file))?, key);
    let machine = field("/proc/meminfo", "MemAvailable:").map_or(ASSUMED_FREE, |kib| kib << 10);
    // The allocator reserves far more addresses than it uses.
    let addresses = field("/proc/self/limits", "Max address space").map(|bytes| bytes / 2);
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    groups
        .lines()
        .filter_map(|line| free_in_group(line, read))
        .chain(addresses)
        .fold(machine, u64::min)
}

/// What is left in the group that a line of `/proc/self/cgroup` names, and in those above it.
fn free_in_group(line: &str, read: Reader) -> Option<u64> {
    let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
    let (root, limit, usage, cache) = match controllers {
        "" => ("/sys/fs/cgroup", "memory.max", "memory.current", "inactive_file"),
        "memory" => (
            "/sys/fs/cgroup/memory",
            "memory.limit_in_bytes",
            "memory.usage_in_bytes",
            "total_inactive_file",
        ),
        _ => return None,
    };
    let left = |group: &Path| {
        let field = |file, key| number_after(&read(&Path::new(root).join(group).join(file))?, key);
        // The kernel drops cached files before it kills anything.
        let used = field(usage, "")?.saturating_sub(field("memory.stat", cache).unwrap_or(0));
        Some(field(limit, "")?.saturating_sub(used))
    };
    Path::new(group).ancestors().filter_map(left).min()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free_with(files: &[(&str, &str)]) -> u64 {
        let machine = [("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n")];
        free(&|path| {
            files
                .iter()
                .chain(&machine)
                .find(|file| Path::new(file.0) == path)
                .map(|file| file.1.into())
        })
    }

    #[test]
    fn the_tightest_limit_counts() {
        assert_eq!(
            free_with(&[("/proc/self/limits", "Max address space  unlimited unlimited bytes")]),
            8000 << 10
        );
        assert_eq!(
            free_with(&[("/proc/self/limits", "Max address space  5000 unlimited bytes")]),
            2500
        );
        let version_2 = [
            ("/proc/self/cgroup", "0::/user/job\n"),
            ("/sys/fs/cgroup/user/job/memory.max", "max\n"),
            ("/sys/fs/cgroup/user/job/memory.current", "100\n"),
            ("/sys/fs/cgroup/user/memory.max", "1000\n"),
            ("/sys/fs/cgroup/user/memory.current", "400\n"),
            ("/sys/fs/cgroup/user/memory.stat", "anon 250\ninactive_file 150\n"),
        ];
        assert_eq!(free_with(&version_2), 750);
        let version_1_in_a_container = [
            ("/proc/self/cgroup", "5:cpu:/\n4:memory:/hidden\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "900\n"),
            ("/sys/fs/cgroup/memory/memory.usage_in_bytes", "300\n"),
        ];
        assert_eq!(free_with(&version_1_in_a_container), 600);
    }
}
