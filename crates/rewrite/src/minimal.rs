//! Partial matches and their pruning (Bonchi, Gadducci and Monreale, Sections 7.3 and 7.4).

use ambigraph_graph::{Edge, EdgeType, Node, Sort};

/// What is known of every graph `J → G` that will be rewritten. A plain grammar knows nothing.
#[derive(Clone, Debug, Default)]
pub struct Roots {
    /// The sorts of which `J` has exactly one node, and that node the target of no edge.
    pub sorts: Vec<Sort>,
    /// The type of an edge that `G` always has, on its roots, so that borrowing it is pointless.
    pub anchor: Option<EdgeType>,
}

/// A subgraph `D` of a production's left side, with the boundary of its initial pushout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialMatch {
    /// The nodes of `L` that are in `D`, in order.
    pub nodes: Vec<Node>,
    /// The edges of `L` that are in `D`, in order.
    pub edges: Vec<Edge>,
    /// `J_D`: the nodes of `D` that an edge outside `D` touches, in order.
    pub boundary: Vec<Node>,
}
