//! Graph productions (Bonchi, Gadducci and Monreale, Definition 4.1).

use ambigraph_graph::{Edge, Graph, Morphism, Node};

/// A span `L ← I → R` whose left leg is injective. The right leg may merge nodes.
#[derive(Clone, Debug, Default)]
pub struct Production {
    /// The production's name.
    pub name: String,
    /// `L`.
    pub left: Graph,
    /// `I`.
    pub interface: Graph,
    /// `R`.
    pub right: Graph,
    /// `I → L`.
    pub l: Morphism,
    /// `I → R`.
    pub r: Morphism,
    /// What forbids a match.
    pub unless: Vec<Condition>,
    /// What happens to whole regions, beyond the span.
    pub effects: Vec<Effect>,
    /// Where it departs from Definition 4.2.
    pub options: Options,
    /// It applies only if none with a higher one does.
    pub priority: i32,
}

impl Production {
    /// Puts into `I` each edge of `L` that `R` has too.
    pub fn keep_read_edges(&mut self) {
        let Production { left, interface, right, l, r, .. } = self;
        let in_i = l.preimages();
        for old in left.edges().filter(|&edge| in_i.edge(edge).is_none()) {
            let ends = left.tentacles(old).iter().map(|&node| in_i.node(node));
            let Some(ends) = ends.collect::<Option<Vec<_>>>() else { continue };
            let (ty, images) =
                (left.edge_type(old), Morphism::discrete(ends.clone()).then(r).nodes);
            let is_it = |new: &_| {
                !r.edges.contains(new)
                    && right.edge_type(*new) == ty
                    && right.tentacles(*new) == images
            };
            if let Some(new) = right.edges().find(is_it) {
                interface.add_edge(ty, ends);
                l.edges.push(old);
                r.edges.push(new);
            }
        }
    }

    /// Whether it only reads this edge of `L`: it keeps it, or deletes it and makes it again unchanged.
    pub fn reads(&self, edge: Edge) -> bool {
        let mut kept = self.clone();
        kept.keep_read_edges();
        kept.l.edges.contains(&edge)
    }
}

/// The departures from injective double-pushout rewriting that a plain graph may ask for.
/// [`relaxed_steps`](crate::textbook::relaxed_steps) defines them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Two items of `L`, or of a condition, may have one image.
    pub non_injective: bool,
    /// There is no dangling condition: an edge goes with any of its nodes.
    pub delete_dangling: bool,
    /// There is no identification condition: what is both deleted and kept goes.
    pub delete_shared: bool,
    /// Edges with one type and the same nodes are one.
    pub edge_sets: bool,
    /// Graphs are equal only if their nodes have the same names.
    pub node_identity: bool,
}

/// A reason to refuse a match. A region is what hangs below a node.
#[derive(Clone, Debug)]
pub enum Condition {
    /// The match extends to this graph in a way that none of these conditions forbids in turn
    /// (Habel and Pennemann's nested conditions). The graph begins with the one that is matched.
    Extends(Graph, Vec<Condition>),
    /// A region uses a name that belongs to an enclosing one.
    Knows {
        /// The node of `L` above the region.
        region: Node,
        /// The node of `L` that owns the names.
        scope: Node,
    },
    /// Two names of `L` match one name.
    Same(Node, Node),
    /// A name of `L` matches one that is not in the interface.
    Private(Node),
}

/// An operation on a region: what hangs below a node of `L`, with the names bound there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Removes the region.
    Discard {
        /// The node of `L` above it.
        region: Node,
    },
    /// Hangs one more copy of the region, with fresh bound names, from a node of `R`.
    Copy {
        /// The node of `L` above it.
        region: Node,
        /// The node of `R` that gets the copy.
        into: Node,
    },
    /// Hangs the region from a node of `R` that has another activation node, which no span can do.
    Move {
        /// The node of `L` above it.
        region: Node,
        /// The node of `R` that gets it.
        into: Node,
    },
    /// Puts a copy of the region, a message or a process, wherever a bound name is used.
    Substitute {
        /// The node of `L` above it.
        region: Node,
        /// The bound name, in `L`.
        name: Node,
    },
}
