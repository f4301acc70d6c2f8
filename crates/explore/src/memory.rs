//! How much memory the process holds, and how much more it may take.

use std::fs;
use std::path::{Path, PathBuf};

/// What is taken to be free on a system that does not say.
const ASSUMED_FREE: u64 = 8 << 30;

/// The bytes of this process that are in memory, or 0 on a system that does not say.
pub(crate) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// What a thread reserves: its stack, and its scratch space.
const THREAD_BYTES: u64 = 8 << 20;

/// The limit to keep to: the one `given`, or else one that keeps the system from killing the process.
pub(crate) fn limit(given: Option<u64>) -> u64 {
    Host::this().limit(given, resident())
}

/// `ulimit -v` and `ulimit -d`. They count what is reserved, and an allocation past them aborts.
#[derive(Clone, Copy)]
pub(crate) struct Ulimits {
    addresses: Option<u64>,
    data: Option<u64>,
}

impl Ulimits {
    pub(crate) fn current() -> Ulimits {
        Host::this().ulimits()
    }

    fn least(self) -> Option<u64> {
        self.addresses.into_iter().chain(self.data).min()
    }

    /// How many threads fit in a quarter of them.
    pub(crate) fn max_threads(self) -> usize {
        self.least().map_or(usize::MAX, |bytes| (bytes / 4 / THREAD_BYTES).max(1) as usize)
    }

    /// Whether less than an eighth of one is left.
    pub(crate) fn are_near(self) -> bool {
        [(self.addresses, "VmSize:"), (self.data, "VmData:")].into_iter().any(|(limit, key)| {
            let used = || number_after(&Host::this().read("/proc/self/status"), key).unwrap_or(0);
            limit.is_some_and(|limit| used() << 10 > limit / 8 * 7)
        })
    }
}

/// The files in which a version of control groups keeps its figures.
struct Version {
    limits: &'static [&'static str],
    usage: &'static str,
    /// The line of `memory.stat` that counts cached files.
    cache: &'static str,
}

const VERSION_1: Version = Version {
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    cache: "total_inactive_file",
};

/// Above `memory.high` a process is not killed, but slowed to a crawl.
const VERSION_2: Version = Version {
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    cache: "inactive_file",
};

/// A Linux system, by the folder that holds its `proc` and `sys`.
struct Host<'a>(&'a Path);

impl Host<'_> {
    fn this() -> Self {
        Host(Path::new("/"))
    }

    fn limit(&self, given: Option<u64>, held: u64) -> u64 {
        // A growing list reserves twice what it uses.
        let allowed = self.ulimits().least().map_or(u64::MAX, |all| all / 2);
        given.unwrap_or_else(|| held + self.free().min(allowed) / 5 * 4).min(allowed)
    }

    fn ulimits(&self) -> Ulimits {
        let limits = self.read("/proc/self/limits");
        let limit = |key| number_after(&limits, key);
        Ulimits { addresses: limit("Max address space"), data: limit("Max data size") }
    }

    /// The least that the machine and the process's control groups have left.
    fn free(&self) -> u64 {
        let machine = number_after(&self.read("/proc/meminfo"), "MemAvailable:");
        let groups = self.read("/proc/self/cgroup");
        let left = groups.lines().filter_map(|line| self.free_in_group(line));
        left.fold(machine.map_or(ASSUMED_FREE, |kib| kib << 10), u64::min)
    }

    /// What is left in the group that a line of `/proc/self/cgroup` names, and in those above it.
    fn free_in_group(&self, line: &str) -> Option<u64> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let version = match controllers {
            "" => VERSION_2,
            _ if has_memory(controllers) => VERSION_1,
            _ => return None,
        };
        let left = |folder: PathBuf| {
            let field = |file, key| number_after(&self.read(folder.join(file)), key);
            let limit = version.limits.iter().filter_map(|&file| field(file, "")).min()?;
            let [usage, cache] = [field(version.usage, ""), field("memory.stat", version.cache)];
            // The kernel drops cached files before it kills anything.
            Some(limit.saturating_sub(usage.unwrap_or(0).saturating_sub(cache.unwrap_or(0))))
        };
        let in_mount = |(top, folder): (PathBuf, PathBuf)| {
            let below = Path::new(group).strip_prefix(top).unwrap_or(Path::new(""));
            below.ancestors().filter_map(|group| left(folder.join(group))).min()
        };
        self.mounts(controllers).into_iter().filter_map(in_mount).min()
    }

    /// Where the groups of some controllers may be: the top group, and its folder.
    fn mounts(&self, controllers: &str) -> Vec<(PathBuf, PathBuf)> {
        let mount = |line: &str| {
            let (place, kind) = line.split_once(" - ")?;
            let fits = match controllers {
                "" => kind.starts_with("cgroup2 "),
                _ => kind.starts_with("cgroup ") && has_memory(kind),
            };
            let mut paths = place.split(' ').skip(3).map(|path| path.replace("\\040", " ").into());
            fits.then(|| paths.next().zip(paths.next()))?
        };
        let listed: Vec<_> = self.read("/proc/self/mountinfo").lines().filter_map(mount).collect();
        let usual = |name| ("/".into(), Path::new("/sys/fs/cgroup").join(name));
        if listed.is_empty() { [controllers, "memory"].map(usual).into() } else { listed }
    }

    /// A file's text, or nothing.
    fn read(&self, path: impl AsRef<Path>) -> String {
        let path = path.as_ref();
        fs::read_to_string(self.0.join(path.strip_prefix("/").unwrap_or(path))).unwrap_or_default()
    }
}

/// Controllers that are mounted together come as a list, such as `cpu,memory`.
fn has_memory(list: &str) -> bool {
    list.split([',', ' ']).any(|name| name == "memory")
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The limit on a machine with 8000 KiB free that has these files.
    fn limit(given: Option<u64>, files: &[(&str, &str)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        let machine = [("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n")];
        for (path, text) in files.iter().chain(&machine) {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Host(root.path()).limit(given, 0)
    }

    fn free(files: &[(&str, &str)]) -> u64 {
        limit(None, files) / 4 * 5
    }

    #[test]
    fn ulimit_lowers_even_a_given_limit() {
        let with = |given, data, addresses| {
            let text = format!(
                "Max data size  {data} unlimited bytes\nMax address space  {addresses} unlimited bytes"
            );
            limit(given, &[("proc/self/limits", &text)])
        };
        assert_eq!(with(None, "unlimited", "unlimited"), 6400 << 10);
        assert_eq!(with(Some(1 << 40), "unlimited", "unlimited"), 1 << 40);
        assert_eq!([with(None, "unlimited", "5000"), with(None, "5000", "9000")], [2000; 2]);
        assert_eq!([100, 9000].map(|given| with(Some(given), "5000", "unlimited")), [100, 2500]);
    }

    #[test]
    fn the_tightest_group_of_version_2_counts() {
        let with_high = |high| {
            free(&[
                ("proc/self/cgroup", "0::/user/job\n"),
                ("sys/fs/cgroup/user/job/memory.max", "max\n"),
                ("sys/fs/cgroup/user/job/memory.high", high),
                ("sys/fs/cgroup/user/job/memory.current", "100\n"),
                ("sys/fs/cgroup/user/memory.max", "1000\n"),
                ("sys/fs/cgroup/user/memory.current", "400\n"),
                ("sys/fs/cgroup/user/memory.stat", "anon 250\ninactive_file 150\n"),
            ])
        };
        assert_eq!(["max\n", "2000\n", "600\n"].map(with_high), [750, 750, 500]);
    }

    #[test]
    fn a_group_of_version_1_is_found_wherever_it_is_mounted() {
        let elsewhere = "30 25 0:26 / /cg/cpu rw - cgroup none rw,cpuacct\n\
                         31 25 0:27 /box /cg/all\\040three rw shared:9 - cgroup none rw,cpu,memory,pids";
        for (groups, mounts, folder) in [
            ("5:cpu:/\n4:memory:/hidden\n", "", "sys/fs/cgroup/memory"),
            ("4:cpu,memory:/job\n", "", "sys/fs/cgroup/cpu,memory/job"),
            ("4:memory,pids:/job\n", "", "sys/fs/cgroup/memory/job"),
            ("4:cpu,memory,pids:/box/job\n0::/\n", elsewhere, "cg/all three/job"),
        ] {
            let left = free(&[
                ("proc/self/cgroup", groups),
                ("proc/self/mountinfo", mounts),
                (&format!("{folder}/memory.limit_in_bytes"), "900\n"),
                (&format!("{folder}/memory.usage_in_bytes"), "300\n"),
            ]);
            assert_eq!(left, 600, "{groups}");
        }
    }
}
