//! Double-pushout rewriting and borrowed contexts.

mod minimal;
mod production;

pub use minimal::{PartialMatch, Roots};
pub use production::{Condition, Effect, Production};
