//! Direct derivations, on the compiled path.

use ambigraph_engine::{Finished, Machine, NUMBERED, PINNED, Rooted};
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
        let mut forest = machine.load(&self.root(graph));
        let steps = machine.steps(&mut forest).map_err(|_| Overflow)?;
        Ok(steps.into_iter().map(|step| self.step(graph, step)).collect())
    }

    /// One direct derivation, if there is any. `pick` chooses below the number that it is given.
    pub fn reduct(
        &self,
        graph: &NamedGraph,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<Step<NamedGraph>>, Overflow> {
        let mut machine = Machine::new(&self.engine);
        let mut forest = machine.load(&self.root(graph));
        let step = machine.step(&mut forest, Box::new(pick)).map_err(|_| Overflow)?;
        Ok(step.map(|step| self.step(graph, step)))
    }

    /// Rewrites in place until no rule applies, or `may_step` refuses a step after so many.
    pub fn finish(
        &self,
        graph: &NamedGraph,
        may_step: &dyn Fn(u64) -> bool,
    ) -> Finished<NamedGraph> {
        let mut machine = Machine::new(&self.engine);
        let forest = machine.load(&self.root(graph));
        machine.finish(forest, may_step).map(|last| self.spell(graph, &last))
    }

    /// As [`number`]. A node that keeps its identity has its hint pinned.
    pub(super) fn root(&self, named: &NamedGraph) -> Rooted {
        let mut rooted = number(&named.graph);
        for (hint, name) in
            rooted.hints.iter_mut().zip(&named.names).filter(|_| self.options.node_identity)
        {
            *hint = numbered(name).unwrap_or(*hint | PINNED);
        }
        rooted
    }

    fn step(&self, source: &NamedGraph, step: ambigraph_engine::Step) -> Step<NamedGraph> {
        let (rule, target) = (self.rules[step.rule].name.clone(), self.spell(source, &step.target));
        Step { rule, matched: step.matched, target }
    }

    /// Nodes keep their spellings, and a new one is spelled as in its rule, or by its number.
    fn spell(&self, source: &NamedGraph, target: &Rooted) -> NamedGraph {
        let numbers = Vec::from_iter(target.hints.iter().map(|&hint| numbered_name(hint)));
        NamedGraph::new(name(&source.graph, target), |node| {
            let hint = target.hints[node.index()];
            match (self.engine.creator(hint), &numbers[node.index()]) {
                (Some((rule, created)), _) => Spelling::Like(self.rules[rule].right.name(created)),
                (_, Some(name)) => Spelling::Own(name),
                _ => own_name(source, hint).expect("a node is old or new"),
            }
        })
    }
}

/// The hint of a node that is called `_1`, `_2` and so on, as those are that rules create where nodes
/// keep their identity.
pub(super) fn numbered(name: &str) -> Option<u32> {
    let number = name.strip_prefix('_').filter(|digits| !digits.starts_with('0'))?;
    number.parse().ok().filter(|&number: &u32| number < !NUMBERED).map(|number| NUMBERED + number)
}

/// The inverse of [`numbered`].
pub(super) fn numbered_name(hint: u32) -> Option<String> {
    hint.checked_sub(NUMBERED).map(|number| format!("_{number}"))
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
    Some(Spelling::Own(graph.names.get((hint & !PINNED).checked_sub(1)? as usize)?))
}
