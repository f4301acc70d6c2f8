//! Graphs whose anonymous nodes have spellings.

use ambigraph_graph::{Interfaced, Node};
use hashbrown::{HashMap, HashSet};

/// A graph with an interface, and a spelling for each node.
///
/// Unless nodes keep their identity, only the interface's names matter to what the graph is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct NamedGraph {
    /// `J → G`.
    pub graph: Interfaced,
    /// A different name for each node. A node in the interface has one of its names there.
    pub names: Vec<String>,
}

/// What a node outside the interface would like to be called.
#[derive(Clone, Copy)]
pub(crate) enum Spelling<'a> {
    /// The name that it had before.
    Own(&'a str),
    /// This, with a number after it if it is taken.
    Like(&'a str),
}

impl NamedGraph {
    pub(crate) fn new<'a>(
        graph: Interfaced,
        spelling: impl Fn(Node) -> Spelling<'a>,
    ) -> NamedGraph {
        let mut names = vec![None; graph.graph.node_count()];
        let mut taken = HashSet::new();
        for (name, node) in &graph.interface {
            names[node.index()].get_or_insert_with(|| name.clone());
            taken.insert(name.clone());
        }
        for (node, name) in graph.graph.nodes().zip(&mut names).filter(|(_, name)| name.is_none()) {
            if let Spelling::Own(own) = spelling(node) {
                *name = taken.insert(own.to_owned()).then(|| own.to_owned());
            }
        }
        let mut numbers = HashMap::new();
        let mut invent = |node| {
            let (Spelling::Own(stem) | Spelling::Like(stem)) = spelling(node);
            let (number, mut name) = (numbers.entry(stem).or_insert(0), stem.to_owned());
            while !taken.insert(name.clone()) {
                *number += 1;
                name = format!("{stem}{number}");
            }
            name
        };
        let names = graph.graph.nodes().zip(names);
        let names = names.map(|(node, name)| name.unwrap_or_else(|| invent(node))).collect();
        NamedGraph { graph, names }
    }

    /// The spelling of a node.
    pub fn name(&self, node: Node) -> &str {
        &self.names[node.index()]
    }

    /// Each further name of a node that has several in the interface, after the node's spelling.
    pub(super) fn merges(&self) -> impl Iterator<Item = [&str; 2]> {
        let pairs = self.graph.interface.iter().map(|(name, node)| [self.name(*node), name]);
        pairs.filter(|[first, other]| first != other)
    }
}

impl From<Interfaced> for NamedGraph {
    /// Calls the anonymous nodes `n`, `n1`, `n2` and so on.
    fn from(graph: Interfaced) -> NamedGraph {
        NamedGraph::new(graph, |_| Spelling::Like("n"))
    }
}
