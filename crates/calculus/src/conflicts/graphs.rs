//! The critical pairs of a grammar, in the names of its rules.

use std::sync::Arc;

use ambigraph_graph::{Interfaced, Node};
use ambigraph_rewrite::textbook::{CriticalPair, critical_pairs, direct_derivation};
use ambigraph_syntax::{Diagnostic, Span};

use super::{Conflict, Conflicts};
use crate::grammar::{GraphRule, NamedGraph, Spelling};
use crate::{Grammar, State};

impl Grammar {
    pub(super) fn conflicts(self: &Arc<Self>) -> Result<Conflicts, Diagnostic> {
        if let Some(feature) = self.feature(false) {
            let message = format!(
                "the conflicts of this grammar cannot be listed, as {feature}: critical pairs are defined for plain double-pushout rules"
            );
            return Err(Diagnostic::new(Span::default(), message));
        }
        let (rules, mut all) = (self.rules(), Conflicts::default());
        for (first, one) in rules.iter().enumerate() {
            // Rules of different priorities never both apply.
            for (second, other) in rules
                .iter()
                .enumerate()
                .skip(first)
                .filter(|it| it.1.production.priority == one.production.priority)
            {
                all.add([&one.name, &other.name], |budget| {
                    let pairs = critical_pairs([&one.production, &other.production], budget);
                    pairs.map(|pairs| {
                        pairs.into_iter().map(|pair| self.named([first, second], pair)).collect()
                    })
                });
            }
        }
        let merges = rules.iter().find(|rule| !rule.production.r.is_injective());
        let can_be_blocked = |rule: &GraphRule| {
            !rule.unless.is_empty() || rule.production.l.nodes.len() < rule.left.names.len()
        };
        if let Some(GraphRule { name, .. }) = merges.filter(|_| rules.iter().any(can_be_blocked)) {
            all.unanalysed.push(format!(
                "The rule `{name}` merges nodes. Where only that completes an `unless`, or brings a node that another step deletes an edge from outside the pair, the conflict is not listed."
            ));
        }
        if rules.iter().any(|rule| rule.production.priority != rules[0].production.priority) {
            all.unanalysed.push("The rules have priorities. A step also rules out all those below any rule that it enables, which is not listed.".into());
        }
        Ok(all)
    }

    fn named(
        self: &Arc<Self>,
        rules: [usize; 2],
        CriticalPair { source, matches, kind }: CriticalPair,
    ) -> Conflict {
        let own = rules.map(|rule| &self.rules()[rule]);
        let spelling = |node: Node| {
            let in_rule = |at: usize| {
                Some(
                    own[at].left.names[matches[at].nodes.iter().position(|&it| it == node)?]
                        .as_str(),
                )
            };
            in_rule(0).map(Spelling::Own).unwrap_or(Spelling::Like(in_rule(1).unwrap_or("x")))
        };
        let mut named =
            NamedGraph::new(Interfaced { graph: source.graph, interface: Vec::new() }, spelling);
        named.graph.interface =
            source.interface.iter().map(|&(_, node)| (named.name(node).to_owned(), node)).collect();
        let targets = [0, 1].map(|at| {
            let step = direct_derivation(&own[at].production, &named.graph, matches[at].clone())
                .expect("it is a step");
            let (in_c, in_r) = (step.c_h.preimages(), step.r_h.preimages());
            let target = NamedGraph::new(step.target.clone(), |node| match in_c.node(node) {
                Some(old) => Spelling::Own(named.name(step.c_g.node(old))),
                None => Spelling::Like(in_r.node(node).map_or("x", |new| own[at].right.name(new))),
            });
            State::Graph(self.clone(), target)
        });
        let in_second = matches[1].preimages();
        let shared = own[0]
            .production
            .left
            .edges()
            .filter_map(|edge| Some((edge, in_second.edge(matches[0].edge(edge))?)));
        let (names, source) =
            (own.map(|rule| rule.name.clone()), State::Graph(self.clone(), named));
        Conflict { rules, names, kind, shared: vec![shared.collect()], source, targets }
    }
}
