//! Runs a property on numbered seeds.

/// Checks `property` on `count` seeds, and prints the one that fails.
///
/// `SEED=17` runs that seed alone, and `SEEDS=100` runs a hundred times as many.
pub fn for_seeds(count: u64, mut property: impl FnMut(u64)) {
    struct Report(u64);
    impl Drop for Report {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("replay with SEED={}", self.0);
            }
        }
    }
    let setting = |name| std::env::var(name).ok().map(|n| n.parse::<u64>().expect("a number"));
    let all = 0..count * setting("SEEDS").unwrap_or(1);
    for seed in setting("SEED").map_or(all, |seed| seed..seed + 1) {
        let _report = Report(seed);
        property(seed);
    }
}
