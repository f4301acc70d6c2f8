//! State spaces: exploration, search and minimisation.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! [`explore`] searches a [`System`] breadth first, on any number of threads, and gives a
//! [`StateSpace`]. States are numbered as a single thread would meet them, so every count, trace
//! and edge is the same on every run. A [`Search`] is the same search, taken a part at a time, and
//! a [`Steered`] one expands only the states that its caller chooses.

mod arena;
mod batch;
mod chunk;
mod crew;
mod memory;
mod options;
mod parents;
mod reduce;
mod search;
mod space;
mod steered;
mod store;
mod system;
mod watch;
mod worker;

pub use options::{DEFAULT_MAX_STATES, MAX_STATES, Options, Progress, Stop};
pub use reduce::{Bisimilarity, Lts, Quotient, SILENT, reduce};
pub use search::{Search, explore};
pub use space::{Edge, StateSpace};
pub use steered::Steered;
pub use system::{Expander, Overflow, System};
pub use watch::Watch;

/// The pieces of the search, for those who spread it over several machines.
pub mod parts {
    pub use crate::store::{Full, Place, Store};
    pub use crate::worker::{Tally, Worker};
}
