//! The theorems as property tests, and the command end to end.

mod generator;
mod rewriting;

pub use ambigraph_random::for_seeds;
pub use generator::Generator;

use ambigraph_calculus::{Named, Space};

/// Each distinct successor of `from`: the rule, the state, and the state packed.
pub fn named_successors(space: &Space, from: &Named) -> Vec<(u32, Named, Vec<u8>)> {
    let mut all = Vec::new();
    let keep = |rule, state, packed: &[u8]| {
        all.push((rule, state, packed.to_vec()));
        None::<()>
    };
    space.find_successor(from, keep).unwrap();
    all
}
