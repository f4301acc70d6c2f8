//! Graphs with interfaces (Bonchi, Gadducci and Monreale, Definition 3.2).

use crate::{Graph, Labeller, Morphism, Node};

/// A graph `J → G` with a discrete input interface, whose nodes have names, and no outputs.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interfaced {
    /// `G`.
    pub graph: Graph,
    /// Each node of `J` and its image. The names are distinct; the images need not be.
    pub interface: Vec<(String, Node)>,
}

impl Interfaced {
    /// `J`, and the morphism `J → G`.
    pub fn input(&self) -> (Graph, Morphism) {
        self.graph.subgraph(self.interface.iter().map(|&(_, node)| node).collect(), Vec::new())
    }

    /// The representative of the graph's isomorphism class.
    ///
    /// Two graphs have the same one exactly when an isomorphism takes each named node of the first
    /// to the node with that name in the second. The order of the interface does not matter.
    pub fn canonical(&self) -> Interfaced {
        let mut interface = self.interface.clone();
        interface.sort_unstable();
        let mut colours = vec![u64::MAX; self.graph.node_count()];
        for (rank, (_, node)) in (0..).zip(&interface) {
            colours[node.index()] = rank;
        }

        let mut graph = Graph::default();
        let mut renumbered = vec![Node(0); colours.len()];
        for &node in Labeller::default().label(&self.graph, &colours) {
            renumbered[node.index()] = graph.add_node(self.graph.sort(node));
        }
        let tentacles = |edge| self.graph.tentacles(edge).iter().map(|n| renumbered[n.index()]);
        let mut edges: Vec<_> = self.graph.edges().collect();
        edges.sort_unstable_by(|&a, &b| {
            let types = self.graph.edge_type(a).cmp(&self.graph.edge_type(b));
            types.then_with(|| tentacles(a).cmp(tentacles(b)))
        });
        for edge in edges {
            graph.add_edge(self.graph.edge_type(edge), tentacles(edge));
        }
        interface.iter_mut().for_each(|(_, node)| *node = renumbered[node.index()]);
        Interfaced { graph, interface }
    }
}
