//! Steps on stored states, as a search takes them.

mod bloom;

mod doubt;
mod edits;
mod fragments;
mod items;
mod memo;
mod outcome;
mod part;
mod rewriter;
mod sightings;
mod stepper;
mod tables;
mod tree;
mod wrappers;

pub use stepper::Stepper;
pub use tables::Tables;
