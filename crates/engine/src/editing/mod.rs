//! Changing a forest at a match: by a span, by its effects, and by what a step borrows.

mod flat;
mod limits;
mod loan;
mod script;
mod substitute;

pub(crate) use flat::Flat;
pub(crate) use limits::MAX_EDGES;
pub use limits::TooLarge;
pub(crate) use loan::Loan;
pub(crate) use script::{Editor, Script};
pub(crate) use substitute::{Value, rename, single_name, substitute};
