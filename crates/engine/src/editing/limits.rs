//! How far one step may grow a graph.

/// The most edges that copying or unfolding may grow a graph to.
pub(crate) const MAX_EDGES: usize = 5_000_000;

/// The most edges that one substitution may add.
pub(super) const MAX_SPLICED: usize = 250_000;

/// A step would make too many edges, or a list of steps would be too long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a graph grew past the size limit")]
pub struct TooLarge;
