//! Random tests that shrink a failure to a small case.
//!
//! ```should_panic
//! use ambigraph_random::{Rng, for_seeds};
//!
//! for_seeds(100, |seed| {
//!     let mut rng = Rng::with_seed(seed);
//!     let list: Vec<_> = (0..rng.usize(..20)).map(|_| rng.u32(..1000)).collect();
//!     assert!(list.is_sorted(), "{list:?}"); // Fails at last with [1, 0].
//! });
//! ```
//!
//! What is shrunk is the sequence of numbers that the case drew, as in Hypothesis. So a generator
//! is plain code with no shrinker of its own, and each smaller case is one that it could have made.

mod choices;
mod rng;
mod shrink;
mod trial;

use std::panic::{self, AssertUnwindSafe};

pub use rng::Rng;
pub use trial::show;

/// Checks `property` on `count` seeds. If it panics, it panics again on the smallest case found.
///
/// `SEED=17` runs that seed alone, and with `CHOICES=…` its small case. `SEEDS=100` runs a hundred
/// times as many seeds.
pub fn for_seeds(count: u64, mut property: impl FnMut(u64)) {
    let setting = |name| std::env::var(name).ok().map(|n| n.parse::<u64>().expect("a number"));
    if let (Some(seed), Ok(choices)) = (setting("SEED"), std::env::var("CHOICES")) {
        let choices = choices::parse(&choices).expect("CHOICES as a failure printed them");
        return trial::replay(choices, &mut || property(seed));
    }
    let all = 0..count * setting("SEEDS").unwrap_or(1);
    for seed in setting("SEED").map_or(all, |seed| seed..seed + 1) {
        let mut case = || property(seed);
        let Err(first) = panic::catch_unwind(AssertUnwindSafe(&mut case)) else { continue };
        eprintln!("replay with SEED={seed}");
        if let Some(small) = shrink::smallest(&mut case) {
            eprintln!("\nshrunk; replay with SEED={seed} CHOICES={}", choices::print(&small));
            trial::replay(small, &mut case);
        }
        panic::resume_unwind(first);
    }
}
