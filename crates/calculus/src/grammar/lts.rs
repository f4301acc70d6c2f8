//! The labelled transitions of a graph as steps of a [`Space`]. The interface grows by what each
//! step borrows.

use std::sync::Arc;

use ambigraph_engine::Rooted;
use ambigraph_explore::Overflow;
use ambigraph_graph::{Cospan, Interfaced, Node};
use ambigraph_syntax::{Diagnostic, GraphText};
use hashbrown::HashMap;

use super::label::variables;
use super::steps::number;
use super::{Grammar, GraphLabel, Listing, NamedGraph, spell};
use crate::Space;
use crate::lts::{Context, Draft, Labelling};
use crate::space::Rules;

impl Grammar {
    /// As [`Grammar::space`], for its labelled transitions.
    pub fn lts(
        self: &Arc<Self>,
        start: &NamedGraph,
        find: Option<&GraphText>,
    ) -> Result<Space, Diagnostic> {
        self.require_borrowing()?;
        self.space_with(start, find, Some(Labelling::new(self.rules.len(), find.is_some())))
    }

    /// One LTS with two starts, if they have the same interface.
    pub(crate) fn joint_lts(self: &Arc<Self>, [one, two]: [&NamedGraph; 2]) -> Option<Space> {
        self.require_borrowing().ok()?;
        let own = |(name, _): &(String, Node)| {
            two.graph.interface.iter().find(|it| it.0 == *name).cloned()
        };
        let interface = one.graph.interface.iter().map(own).collect::<Option<_>>()?;
        let second = Rooted {
            hints: Vec::new(),
            ..number(&Interfaced { graph: two.graph.graph.clone(), interface })
        };
        let (rules, labelling) =
            (Rules::Grammar(self.clone(), one.clone()), Labelling::new(self.rules.len(), false));
        Space::new(rules, &[number(&one.graph), second], None, Some(labelling)).ok()
    }

    /// The transitions of `state` that borrow or hide something.
    pub(crate) fn visible_steps(
        &self,
        start: &NamedGraph,
        state: &Rooted,
        listing: Listing,
    ) -> Result<Vec<(Draft, Rooted)>, Overflow> {
        let interface = start.graph.interface.iter().map(|(name, _)| name);
        let [positions, hints]: [HashMap<_, _>; 2] =
            [interface.zip(0..).collect(), start.names.iter().zip(1..).collect()];
        let constant = |(name, node): &(String, Node)| {
            let variable =
                || Some((positions.len() + variables().position(|it| it == *name)?) as u32);
            Some((positions.get(name).copied().or_else(variable)?, *node))
        };
        let all = self.transitions(&spell(start, state), listing)?.into_iter();
        let steps = all.filter(|it| !it.label.is_identity()).map(|it| {
            let NamedGraph { graph: Interfaced { graph, interface }, names } = it.target;
            let mut constants = Vec::from_iter(interface.iter().filter_map(constant));
            constants.sort_unstable();
            let hints = names.iter().map(|name| hints.get(name).copied().unwrap_or(0)).collect();
            let key = self.print_label(&it.label);
            let context = Context::Graph(it.label.context);
            let draft = Draft { rule: it.witness.0, text: key.clone(), key, context };
            (draft, Rooted { graph, constants, hints })
        });
        Ok(steps.collect())
    }

    /// The context that `labels` compose to, and `start` inside it.
    pub(crate) fn compose<'a>(
        &self,
        start: &NamedGraph,
        mut labels: impl Iterator<Item = &'a Cospan>,
    ) -> Option<(String, NamedGraph)> {
        let Interfaced { graph, interface } = start.graph.clone();
        let sorts = interface.iter().map(|(name, node)| (name.clone(), graph.sort(*node)));
        let context = labels.try_fold(Cospan::identity(sorts), |all, next| all.then(next).ok())?;
        let whole = Cospan { inputs: Vec::new(), graph, outputs: interface }.then(&context).ok()?;
        let mut interface = whole.outputs;
        interface.retain(|(name, _)| context.inputs.iter().any(|(own, _)| own == name));

        let named = [&context.inputs[..], &context.outputs].concat();
        let names = NamedGraph::from(Interfaced { graph: context.graph.clone(), interface: named });
        let label = GraphLabel { context, names: names.names, unless: Vec::new() };
        Some((self.print_label(&label), Interfaced { graph: whole.graph, interface }.into()))
    }
}
