//! Random graphs.

use ambigraph_graph::{EdgeType, Graph, Interfaced, Node, Sort};
use fastrand::Rng;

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
    graph
}

/// The same graph with its nodes, edges and names in another order.
pub(crate) fn shuffled(rng: &mut Rng, original: &Interfaced) -> Interfaced {
    let mut nodes: Vec<_> = original.graph.nodes().collect();
    let mut edges: Vec<_> = original.graph.edges().collect();
    let mut copy = Interfaced { graph: Graph::default(), interface: original.interface.clone() };
    rng.shuffle(&mut nodes);
    rng.shuffle(&mut edges);
    rng.shuffle(&mut copy.interface);
    let mut image = nodes.clone();
    for node in nodes {
        image[node.index()] = copy.graph.add_node(original.graph.sort(node));
    }
    for edge in edges {
        let tentacles = original.graph.tentacles(edge).iter().map(|node| image[node.index()]);
        copy.graph.add_edge(original.graph.edge_type(edge), tentacles);
    }
    copy.interface.iter_mut().for_each(|(_, node)| *node = image[node.index()]);
    copy
}

pub(crate) fn closed(graph: Graph) -> Interfaced {
    Interfaced { graph, interface: Vec::new() }
}
