//! Finding the matches of a left side in a forest.

mod checks;
mod gluing;
mod index;
mod lookup;
mod names;
mod pattern;
mod plan;
mod query;
mod report;
mod search;
mod unless;

pub(crate) use checks::Checks;
pub(crate) use index::Index;
pub(crate) use lookup::Lookup;
pub use names::Open;
pub(crate) use pattern::{Pattern, PatternEdge, Var};
pub(crate) use plan::{Demand, Goal, Plan, Probe};
pub use query::Query;
pub use report::{Image, Match};
pub(crate) use search::{Binding, Plans, Searcher};
pub(crate) use unless::Unless;
