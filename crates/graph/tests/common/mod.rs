//! Random graphs.

use ambigraph_graph::{EdgeType, Graph, Node, Sort};
use ambigraph_random::{Rng, show};

/// A graph of two sorts, in which an edge's type is its arity. Loops and parallel edges occur.
pub(crate) fn random_graph(rng: &mut Rng, nodes: u32, edges: u32) -> Graph {
    let mut graph = Graph::default();
    for _ in 0..nodes {
        graph.add_node(Sort(u32::from(rng.u8(..5) == 0)));
    }
    for _ in 0..edges {
        let arity = if nodes == 0 { 0 } else { [0, 1, 2, 2, 2, 3][rng.usize(..6)] };
        graph.add_edge(EdgeType(arity), (0..arity).map(|_| Node(rng.u32(..nodes))));
    }
    show(|| format!("{graph:?}"));
    graph
}
