//! What encoding a term gives.

use ambigraph_graph::{Graph, Node};
use ambigraph_syntax::Name;

/// The activation node and process node of the whole graph.
pub(crate) const ROOTS: (Node, Node) = (Node(0), Node(1));

/// A term as a graph.
#[derive(Default)]
pub(crate) struct Encoding {
    pub(crate) graph: Graph,
    /// The free names, and the names of variables, in order.
    pub(crate) free: Vec<(Name, Node)>,
    pub(crate) restricted: Vec<(Name, Node)>,
    /// The names that operators bind.
    pub(crate) bound: Vec<(Name, Node)>,
    /// For each edge, the index of the term's node that it encodes.
    pub(crate) origins: Vec<Option<usize>>,
    /// The free names of definitions that some call has something else for.
    pub(crate) replaced: Vec<Name>,
    /// In a rule, where each variable stands.
    pub(crate) sites: Vec<Site>,
}

/// Where a variable stands in one side of a rule.
pub(crate) struct Site {
    pub(crate) name: Name,
    /// Its index among the term's nodes.
    pub(crate) index: usize,
    pub(crate) place: Place,
    /// The names bound above it.
    pub(crate) under: Vec<(Name, Node)>,
    pub(crate) substitution: Vec<(Name, Replacement)>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Replacement {
    Name(Node),
    Variable(Name),
    Path,
}

/// What a place holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Holds {
    Processes,
    Summands,
    Message,
}

/// The pair of nodes that a process hangs from.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) activation: Node,
    pub(crate) process: Node,
    pub(crate) holds: Holds,
    /// Whether it lies in a process that is an argument.
    pub(crate) is_quoted: bool,
    /// Where restrictions made here get their edge, if they need one.
    pub(super) scope: Option<(Node, Node)>,
}

/// How to read variables and outermost restrictions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    /// A variable is an opaque edge.
    Process,
    /// A variable is the place where it stands. If `scoped`, the redex may lie inside a scope.
    Rule { scoped: bool },
}

/// The node that is spelled `name`, among some of an encoding's.
pub(crate) fn find(names: &[(Name, Node)], name: &Name) -> Option<Node> {
    names.iter().find(|(other, _)| other == name).map(|&(_, node)| node)
}
