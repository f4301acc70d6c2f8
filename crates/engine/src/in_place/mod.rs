//! Rewriting one graph by the first match found, until no rule applies.
//!
//! A flat graph is edited where it lies. Its index follows the edits, and each edit says where a new
//! match could be, so a step costs what it touches. A nested one is searched and copied for each step.

mod agenda;
mod graph;
mod incidence;
mod run;
mod search;
mod triggers;

pub use run::{End, Finished, MAX_IN_PLACE};
