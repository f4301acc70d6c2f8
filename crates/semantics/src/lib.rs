//! The papers' semantics, written directly on terms.
//!
//! Nothing here knows of graphs, so agreement with the graph engine is evidence for both.

pub mod ambients;
pub mod seal;
