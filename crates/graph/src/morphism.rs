//! Graph morphisms (Bonchi, Gadducci and Monreale, Definition 3.1).

use crate::{Edge, Node};

/// A pair of functions, on nodes and on edges, that preserves types and tentacles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Morphism {
    /// The image of each node of the domain.
    pub nodes: Vec<Node>,
    /// The image of each edge of the domain.
    pub edges: Vec<Edge>,
}
