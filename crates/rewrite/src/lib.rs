//! Double-pushout rewriting and borrowed contexts.
//!
//! This crate is internal to `ambigraph`, and may change in any release.

mod minimal;
mod production;
pub mod textbook;

pub use minimal::{
    PartialMatch, Pruned, Roots, general_transitions, least_pruned_matches, minimal_transitions,
    pruned_matches,
};
pub use production::{Condition, Effect, Options, Production};
