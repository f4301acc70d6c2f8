//! Steps on stored states, as a search takes them.

mod ample;
mod bloom;
mod doubt;
mod edits;
mod fragments;
mod items;
mod memo;
mod outcome;
mod part;
mod places;
mod rewriter;
mod sightings;
mod stepper;
mod tables;
mod tree;
mod wrappers;

pub use ample::Ample;
pub use places::{Item, Places};
pub use stepper::Stepper;
pub use tables::Tables;
