//! Double-pushout rewriting and borrowed contexts.

pub mod compiled;
mod minimal;
mod production;
pub mod textbook;

pub use minimal::{
    PartialMatch, Pruned, Roots, general_transitions, minimal_transitions, pruned_matches,
};
pub use production::{Condition, Effect, Production};
