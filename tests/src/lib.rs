//! The theorems as property tests, and the command end to end.

mod generator;
mod rewriting;

pub use ambigraph_random::for_seeds;
pub use generator::Generator;
