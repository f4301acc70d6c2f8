//! The theorems as property tests, and the command end to end.

mod generator;
mod rewriting;
mod seeds;

pub use generator::Generator;
pub use seeds::for_seeds;
