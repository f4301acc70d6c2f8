//! A hypergraph as an ordinary graph, for the algorithms of petgraph.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::{EdgeType, Graph, Interfaced, Sort};

/// What a vertex of the petgraph view stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Vertex {
    /// A node of this sort.
    Node(Sort),
    /// An edge of this type. It has an arc to each of its tentacles.
    Edge(EdgeType),
    /// An edge's tentacle with this index. It has an arc to its node.
    Tentacle(usize),
    /// A node of the interface. It has an arc to its image.
    Name(String),
}

impl Graph {
    /// A simple directed graph with the same isomorphisms. Its first vertices are the nodes.
    pub fn to_petgraph(&self) -> DiGraph<Vertex, ()> {
        let mut view = DiGraph::default();
        for node in self.nodes() {
            view.add_node(Vertex::Node(self.sort(node)));
        }
        for edge in self.edges() {
            let vertex = view.add_node(Vertex::Edge(self.edge_type(edge)));
            for (index, node) in self.tentacles(edge).iter().enumerate() {
                let tentacle = view.add_node(Vertex::Tentacle(index));
                view.add_edge(vertex, tentacle, ());
                view.add_edge(tentacle, NodeIndex::new(node.index()), ());
            }
        }
        view
    }
}

impl Interfaced {
    /// The view of [`Graph::to_petgraph`], with a vertex for each name.
    pub fn to_petgraph(&self) -> DiGraph<Vertex, ()> {
        let mut view = self.graph.to_petgraph();
        for (name, node) in &self.interface {
            let vertex = view.add_node(Vertex::Name(name.clone()));
            view.add_edge(vertex, NodeIndex::new(node.index()), ());
        }
        view
    }
}
