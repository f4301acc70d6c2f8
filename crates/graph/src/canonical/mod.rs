//! Canonical labelling, by individualisation and refinement in the manner of nauty.
//!
//! Nodes and edges are the vertices of an incidence graph. Refinement splits an ordered
//! partition of them as far as counting neighbours can. What stays tied falls into connected
//! components, which are labelled apart and sorted. Only within one component is there a search.

mod components;
mod incidence;
mod leaves;
mod partition;
mod search;
mod twins;

use crate::{Graph, Node};
use search::Search;

/// Puts the nodes of graphs in a canonical order. It keeps its memory from one graph to the next.
///
/// ```
/// use ambigraph_graph::{EdgeType, Graph, Labeller, Sort};
///
/// let mut path = Graph::default();
/// let [left, middle, right] = [(); 3].map(|()| path.add_node(Sort(0)));
/// path.add_edge(EdgeType(0), [middle, left]);
/// path.add_edge(EdgeType(0), [middle, right]);
///
/// let mut labeller = Labeller::default();
/// labeller.label(&path, &[0, 0, 0]);
/// assert_eq!(labeller.orbits(), [0, 1, 0]);
/// ```
#[derive(Debug, Default)]
pub struct Labeller {
    search: Search,
    /// Each vertex with what tells it from others at the start.
    keyed: Vec<((u32, u64), u32)>,
    order: Vec<Node>,
    orbits: Vec<u32>,
}

impl Labeller {
    /// The nodes in a canonical order, which ascends by sort and then by colour.
    ///
    /// Two coloured graphs are isomorphic exactly when, renumbered in this order, they have the
    /// same sorts, the same colours and the same multiset of edges.
    ///
    /// # Panics
    /// If there is not one colour for each node.
    pub fn label(&mut self, graph: &Graph, colours: &[u64]) -> &[Node] {
        let nodes = graph.node_count();
        assert_eq!(colours.len(), nodes, "one colour for each node");

        self.keyed.clear();
        self.keyed.extend(graph.nodes().map(|n| ((graph.sort(n).0, colours[n.index()]), n.0)));
        self.keyed.extend(graph.edges().map(|edge| {
            ((graph.edge_type(edge).0, graph.tentacles(edge).len() as u64), nodes as u32 + edge.0)
        }));
        self.keyed[..nodes].sort_unstable_by_key(|&(key, _)| key);
        self.keyed[nodes..].sort_unstable_by_key(|&(key, _)| key);

        let search = &mut self.search;
        search.graph.load(graph);
        search.partition.load(self.keyed.iter().map(|&(key, v)| (v, (v < nodes as u32, key))));
        search.partition.make_equitable(&search.graph);
        search.run();

        self.order.clear();
        self.order.extend(search.labelling()[..nodes].iter().map(|&vertex| Node(vertex)));
        self.orbits.clear();
        self.orbits.extend((0..nodes as u32).map(|node| search.orbits.least(node)));
        &self.order
    }

    /// For each node of the graph last labelled, the least node to which the automorphisms that
    /// were found take it. Nodes with one representative are always in one orbit.
    pub fn orbits(&self) -> &[u32] {
        &self.orbits
    }
}
