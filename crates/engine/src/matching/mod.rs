//! Finding the matches of a left side in a forest.

mod checks;
mod index;
mod names;
mod pattern;
mod plan;
mod query;
mod report;
mod search;

pub(crate) use checks::Checks;
pub(crate) use index::Index;
pub use names::Open;
pub(crate) use pattern::{Pattern, PatternEdge, Var};
pub(crate) use plan::{Demand, Goal, Plan};
pub use query::Query;
pub use report::{Image, Match};
pub(crate) use search::{Binding, Plans, Searcher};
