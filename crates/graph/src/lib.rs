//! Typed hypergraphs with interfaces, their limits and colimits, and canonical forms.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! Gluing two edges end to end is a pushout, and taking one away again is its complement:
//!
//! ```
//! use ambigraph_graph::{Graph, Morphism, TypeGraph, pushout, pushout_complement};
//!
//! let mut types = TypeGraph::default();
//! let station = types.add_sort("station");
//! let link = types.add_edge_type("link", &[station], &[station]);
//!
//! let mut edge = Graph::default();
//! let [from, to] = [(); 2].map(|()| edge.add_node(station));
//! edge.add_edge(link, [from, to]);
//!
//! let (end, start) = (Morphism::discrete([to]), Morphism::discrete([from]));
//! let path = pushout(&edge, &end, &edge, &start);
//! assert_eq!((path.graph.node_count(), path.graph.edge_count()), (3, 2));
//! assert_eq!(pushout_complement(&end, &path.left, &path.graph).unwrap().graph, edge);
//! ```

mod canonical;
mod classes;
mod cospan;
mod graph;
mod interface;
mod matching;
mod morphism;
mod pullback;
mod pushout;
mod types;
mod view;

pub use canonical::Labeller;
pub use cospan::{Cospan, Incompatible};
pub use graph::{Edge, Graph, Node};
pub use interface::Interfaced;
pub use matching::{Borrowing, Host};
pub use morphism::{BrokenLaw, Morphism, PartialMorphism};
pub use pullback::{Pullback, pullback};
pub use pushout::{
    Complement, Gluing, InitialPushout, Pushout, initial_pushout, pushout, pushout_complement,
};
pub use types::{EdgeType, Sort, TypeGraph};
pub use view::Vertex;
