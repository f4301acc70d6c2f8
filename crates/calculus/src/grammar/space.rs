//! The state space of a graph.

use std::sync::Arc;

use ambigraph_engine::Rooted;
use ambigraph_graph::{Graph, Host, Morphism, Node, TypeGraph};
use ambigraph_syntax::{Diagnostic, GraphText, Span};
use hashbrown::{HashMap, HashSet};

use super::check::{Sketch, Sorts, check_plain, mentions};
use super::named::Spelling;
use super::rule::check_size;
use super::steps::{name, numbered_name, own_name};
use super::{Grammar, NamedGraph};
use crate::lts::Labelling;
use crate::space::{Goal, Rules, Space};

/// A state as a graph with the interface and the spellings of `start`.
pub(crate) fn spell(start: &NamedGraph, graph: &Rooted) -> NamedGraph {
    let later = |hint: &u32| format!("n{}", (*hint as usize).saturating_sub(start.names.len()));
    let invented: Vec<_> = graph
        .hints
        .iter()
        .map(|hint| numbered_name(*hint).unwrap_or_else(|| later(hint)))
        .collect();
    NamedGraph::new(name(&start.graph, graph), |node| match graph.hints[node.index()] {
        0 => Spelling::Like("n"),
        hint => own_name(start, hint).unwrap_or(Spelling::Like(&invented[node.index()])),
    })
}

/// A subgraph to look for. A compiled query would miss a merged node under its other names.
pub(crate) struct Pattern {
    types: TypeGraph,
    graph: Graph,
    /// Each position in the interface that it names, and the node. These nodes are its first.
    constants: Vec<(u32, Node)>,
}

impl Grammar {
    /// The state space of a graph. Its goals are the states that hold `find`, in which a name
    /// from the graph's interface stands for that node, and any other name for any other node.
    pub fn space(
        self: &Arc<Self>,
        start: &NamedGraph,
        find: Option<&GraphText>,
    ) -> Result<Space, Diagnostic> {
        self.space_with(start, find, None)
    }

    pub(super) fn space_with(
        self: &Arc<Self>,
        start: &NamedGraph,
        find: Option<&GraphText>,
        labelling: Option<Labelling>,
    ) -> Result<Space, Diagnostic> {
        let pattern = find.map(|text| self.pattern(start, text)).transpose()?;
        let goal = pattern.map(|pattern| {
            // A node with several names in the interface has the first in a state.
            let interface = &start.graph.interface;
            let first = |number: u32| {
                (0..number).find(|&it| interface[it as usize].1 == interface[number as usize].1)
            };
            let constants = pattern
                .constants
                .iter()
                .map(|&(it, node)| (first(it).unwrap_or(it), node))
                .collect();
            let query = self.engine.anywhere(&Rooted {
                graph: pattern.graph.clone(),
                constants,
                hints: Vec::new(),
            });
            Goal::Passes(Box::new(move |state| pattern.holds(state)), query)
        });
        let rules = Rules::Grammar(self.clone(), start.clone());
        Space::new(rules, &[self.root(start)], goal, labelling)
    }

    /// Numbers the nodes that a step has created on from the others, so that each keeps one name
    /// along a trace.
    pub(crate) fn number_created(&self, start: &NamedGraph, graph: &mut Rooted) {
        if self.options.node_identity {
            return;
        }
        let is_new = |hint: &u32| self.engine.creator(*hint).is_some();
        let earlier = graph.hints.iter().copied().filter(|hint| !is_new(hint));
        let last = earlier.fold(start.names.len() as u32, u32::max);
        let created = graph.hints.iter_mut().filter(|hint| is_new(hint));
        created.zip(last + 1..).for_each(|(hint, number)| *hint = number);
    }

    pub(crate) fn pattern(
        &self,
        start: &NamedGraph,
        text: &GraphText,
    ) -> Result<Pattern, Diagnostic> {
        check_size(text, 0, Span::default(), "the pattern")?;
        check_plain(text)?;
        let interface = (0..).zip(&start.graph.interface);
        let interface: HashMap<_, _> =
            interface.map(|(at, (name, node))| (name.as_str(), (at, *node))).collect();
        let mut listed = text.interface.iter().map(|(word, _)| word);
        if let Some(word) = listed.find(|word| !interface.contains_key(word.name.as_str())) {
            let message = format!("`{}` is not in the interface of the graph", word.name);
            return Err(Diagnostic::new(word.span, message));
        }
        let mut seen = HashSet::new();
        let names = mentions(text).map(|word| &word.name);
        let fixed: Vec<_> = names
            .filter(|name| interface.contains_key(name.as_str()) && seen.insert(*name))
            .collect();

        let sort = |name: &str| start.graph.graph.sort(interface[name].1);
        let known: Sorts = fixed.iter().map(|&name| (name.clone(), sort(name))).collect();
        let sorts = self.declarations.infer(known, &[text])?;
        let mut sketch = Sketch::default();
        fixed.iter().for_each(|name| _ = sketch.node(&sorts, name));
        sketch.add(&self.declarations, &sorts, text);
        let pattern = sketch.finish(fixed).graph;
        let constants =
            pattern.interface.iter().map(|(name, node)| (interface[name.as_str()].0, *node));
        Ok(Pattern {
            types: self.types().clone(),
            constants: constants.collect(),
            graph: pattern.graph,
        })
    }
}

impl Pattern {
    pub(crate) fn holds(&self, state: &Rooted) -> bool {
        let mut start = Morphism::default();
        for &(number, node) in &self.constants {
            // A labelled step may delete a node of the interface.
            let Ok(at) = state.constants.binary_search_by_key(&number, |it| it.0) else {
                return false;
            };
            let image = state.constants[at].1;
            if node.index() == start.nodes.len() {
                start.nodes.push(image);
            } else if start.node(node) != image {
                return false;
            }
        }
        Host::new(&state.graph)
            .with_subsorts(&self.types)
            .extensions(&self.graph, &start)
            .next()
            .is_some()
    }
}
