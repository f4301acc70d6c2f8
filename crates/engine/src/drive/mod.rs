//! Running the stages on single graphs.

mod engine;
mod item_plans;
mod machine;
mod offers;
mod symmetry;

pub(crate) use engine::Derivation;
pub use engine::{Engine, Partials};
pub use machine::{Borrowed, Machine, Outlined, Step};
pub use offers::{Offer, Offers, Supply};
pub(crate) use offers::{Scratch, free_names};
