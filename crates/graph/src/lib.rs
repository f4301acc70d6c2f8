//! Typed hypergraphs with interfaces, their limits and colimits, and canonical forms.

mod canonical;
mod classes;
mod graph;
mod interface;
mod morphism;
mod types;
mod view;

pub use canonical::Labeller;
pub use graph::{Edge, Graph, Node};
pub use interface::Interfaced;
pub use morphism::Morphism;
pub use types::{EdgeType, Sort, TypeGraph};
pub use view::Vertex;
