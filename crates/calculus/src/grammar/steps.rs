//! Direct derivations, on the compiled path.

use ambigraph_engine::{Machine, Rooted};
use ambigraph_explore::Overflow;
use ambigraph_graph::{Interfaced, Node};

use super::label::variables;
use super::named::Spelling;
use super::{Grammar, NamedGraph};
use crate::Step;

impl Grammar {
    /// Every direct derivation (Bonchi, Gadducci and Monreale, Definition 4.2), once for each
    /// result up to isomorphism.
    pub fn reducts(&self, graph: &NamedGraph) -> Result<Vec<Step<NamedGraph>>, Overflow> {
        let mut machine = Machine::new(&self.engine);
        let mut forest = machine.load(&number(&graph.graph));
        let steps = machine.steps(&mut forest).map_err(|_| Overflow)?;
        Ok(steps.into_iter().map(|step| self.spell(graph, step)).collect())
    }

    /// One direct derivation, if there is any. `pick` chooses below the number that it is given.
    pub fn reduct(
        &self,
        graph: &NamedGraph,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<Step<NamedGraph>>, Overflow> {
        let mut machine = Machine::new(&self.engine);
        let mut forest = machine.load(&number(&graph.graph));
        let step = machine.step(&mut forest, Box::new(pick)).map_err(|_| Overflow)?;
        Ok(step.map(|step| self.spell(graph, step)))
    }

    /// Nodes keep their spellings, and a new one is spelled as in the rule.
    fn spell(&self, source: &NamedGraph, step: ambigraph_engine::Step) -> Step<NamedGraph> {
        let (rule, target) = (&self.rules[step.rule], step.target);
        let spelling = |node: Node| {
            let hint = target.hints[node.index()];
            match self.engine.creator(hint) {
                Some((_, created)) => Spelling::Like(rule.right.name(created)),
                None => own_name(source, hint).expect("a node is old or new"),
            }
        };
        let target = NamedGraph::new(name(&source.graph, &target), spelling);
        Step { rule: rule.name.clone(), matched: step.matched, target }
    }
}

/// The graph as the engine takes it. A name is its position in the interface, and the hints count
/// the nodes from one.
pub(super) fn number(graph: &Interfaced) -> Rooted {
    Rooted {
        graph: graph.graph.clone(),
        constants: (0..).zip(graph.interface.iter().map(|&(_, node)| node)).collect(),
        hints: graph.graph.nodes().map(|node| node.0 + 1).collect(),
    }
}

/// The inverse of [`number`], for a graph with the interface of `like`. Further numbers stand for
/// the name variables that labels bring.
pub(super) fn name(like: &Interfaced, rooted: &Rooted) -> Interfaced {
    let named = |&(number, node): &(u32, Node)| {
        let variable = || variables().nth(number as usize - like.interface.len());
        let own = like.interface.get(number as usize).map(|(name, _)| name.clone());
        (own.or_else(variable).unwrap_or_default(), node)
    };
    Interfaced {
        interface: rooted.constants.iter().map(named).collect(),
        graph: rooted.graph.clone(),
    }
}

/// The spelling of the node to which [`number`] gave this hint.
pub(super) fn own_name(graph: &NamedGraph, hint: u32) -> Option<Spelling<'_>> {
    Some(Spelling::Own(graph.names.get(hint.checked_sub(1)? as usize)?))
}
