//! Running the stages: on single graphs, and on packed states.

mod bloom;
mod engine;
mod item_plans;
mod items;
mod machine;
mod memo;
mod offers;
mod rewriter;
mod stepper;
mod symmetry;

pub use engine::{Engine, Partials};
pub use machine::{Borrowed, Machine, Step};
pub use offers::{Offer, Offers, Supply};
pub use stepper::Stepper;
