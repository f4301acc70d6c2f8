//! The numbers that the engine knows names by.

use ambigraph_engine::{PINNED, Rooted};
use ambigraph_graph::Node;
use ambigraph_syntax::Name;
use hashbrown::HashMap;

use crate::encode::Encoding;

/// The spellings of one process. Numbers start from 1: a hint of 0 is no hint.
#[derive(Clone, Default)]
pub(crate) struct Symbols {
    names: Vec<Name>,
    numbers: HashMap<Name, u32>,
}

impl Symbols {
    pub(crate) fn number(&mut self, name: &Name) -> u32 {
        *self.numbers.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            self.names.len() as u32
        })
    }

    /// The spelling of a constant or a hint.
    pub(crate) fn name(&self, number: u32) -> Option<&Name> {
        self.names.get(((number & !PINNED) as usize).checked_sub(1)?)
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// The first number not in use.
    pub(crate) fn fresh(&self) -> u32 {
        self.names.len() as u32 + 1
    }

    /// Numbers the names of `encoding`, the free ones first and in order, so that congruent terms
    /// get the same constants.
    pub(crate) fn root(&mut self, encoding: Encoding) -> Rooted {
        let number = |(name, node): &(Name, Node)| (self.number(name), *node);
        let constants = encoding.free.iter().map(number).collect();
        let mut hints = vec![0; encoding.graph.node_count()];
        for (name, node) in encoding.restricted.iter().chain(&encoding.bound) {
            hints[node.index()] = self.number(name);
        }
        Rooted { graph: encoding.graph, constants, hints }
    }
}
