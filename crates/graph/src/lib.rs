//! Typed hypergraphs with interfaces, their limits and colimits, and canonical forms.

mod graph;
mod interface;
mod morphism;
mod types;

pub use graph::{Edge, Graph, Node};
pub use interface::Interfaced;
pub use morphism::Morphism;
pub use types::{EdgeType, Sort, TypeGraph};
