//! Typed hypergraphs (Bonchi, Gadducci and Monreale, Definition 3.1).

use crate::{EdgeType, Sort};

/// A node of one graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub u32);

/// An edge of one graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge(pub u32);

impl Node {
    /// The node's position among its graph's nodes.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Edge {
    /// The edge's position among its graph's edges.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A hypergraph whose nodes have sorts and whose edges have types and ordered tentacles.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Graph {
    sorts: Vec<Sort>,
    /// Each edge's type, and the end of its run in `tentacles`.
    edges: Vec<(EdgeType, u32)>,
    tentacles: Vec<Node>,
}

impl Graph {
    /// An empty graph, with room for so many edges that each bring two nodes and have five tentacles.
    pub fn with_capacity(edges: usize) -> Graph {
        let (sorts, tentacles) = (Vec::with_capacity(2 * edges), Vec::with_capacity(5 * edges));
        Graph { sorts, edges: Vec::with_capacity(edges), tentacles }
    }

    /// Empties the graph and keeps its memory.
    pub fn clear(&mut self) {
        self.sorts.clear();
        self.edges.clear();
        self.tentacles.clear();
    }

    /// Adds a node.
    pub fn add_node(&mut self, sort: Sort) -> Node {
        self.sorts.push(sort);
        Node(self.sorts.len() as u32 - 1)
    }

    /// Adds an edge, given its sources and then its targets.
    pub fn add_edge(&mut self, ty: EdgeType, tentacles: impl IntoIterator<Item = Node>) -> Edge {
        self.tentacles.extend(tentacles);
        self.edges.push((ty, self.tentacles.len() as u32));
        Edge(self.edges.len() as u32 - 1)
    }

    /// Every node, in the order of creation.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> + DoubleEndedIterator + use<> {
        (0..self.sorts.len() as u32).map(Node)
    }

    /// Every edge, in the order of creation.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + DoubleEndedIterator + use<> {
        (0..self.edges.len() as u32).map(Edge)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.sorts.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// The sort of a node.
    pub fn sort(&self, node: Node) -> Sort {
        self.sorts[node.index()]
    }

    /// The type of an edge.
    pub fn edge_type(&self, edge: Edge) -> EdgeType {
        self.edges[edge.index()].0
    }

    /// An edge's sources, then its targets.
    pub fn tentacles(&self, edge: Edge) -> &[Node] {
        let start = edge.index().checked_sub(1).map_or(0, |before| self.edges[before].1);
        &self.tentacles[start as usize..self.edges[edge.index()].1 as usize]
    }
}
