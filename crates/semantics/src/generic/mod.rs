//! Congruence and reduction for any rule file, directly on terms.
//!
//! This is the witness for calculi that no paper describes. It reads a rule as one would on paper:
//! bring the process into the shape of the left side, then write out the right side. It is meant
//! for small terms, and refuses those that nest deeper than [`MAX_DEPTH`].

mod build;
mod congruence;
mod lists;
mod matching;
mod reduction;
mod substitution;
mod tree;
mod unfolding;

pub use matching::{Bindings, variable_of};
pub use reduction::{MAX_DEPTH, Reduction, TooDeep, Witness};
pub use tree::Tree;
