//! The conditions of a flat graph's rules, which may nest.
//!
//! `unless (link(a, b) unless mark(b))` is a plan for `link(a, b)`, which goes on from the match, and
//! below it one for `mark(b)`. It forbids the match if some `link` is found that has no such `mark`.

use ambigraph_graph::{Graph, Node};
use ambigraph_rewrite::Condition;

use super::lookup::Lookup;
use super::names::NameChecks;
use super::pattern::Pattern;
use super::plan::{Goal, Plan, Probe};
use super::search::Binding;
use crate::forest::{Forest, Layout};

/// A graph that forbids a match.
#[derive(Clone, Debug)]
pub(crate) struct Unless {
    /// The whole graph, and the first of its edges that the match has not found.
    pub(crate) pattern: Pattern,
    pub(crate) first: usize,
    plan: Plan,
    names: NameChecks,
    pub(crate) inner: Vec<Unless>,
}

impl Unless {
    /// Compiles the graphs among some `conditions` on a match of `matched`.
    pub(super) fn all(
        layout: &Layout,
        matched: &Graph,
        conditions: &[Condition],
        may_share: bool,
    ) -> Vec<Unless> {
        let compile = |condition: &Condition| {
            let Condition::Extends(larger, inner) = condition else { return None };
            let mut pattern =
                Pattern { may_share, ..Pattern::new(layout, larger, larger.node_count()) };
            for node in larger.nodes() {
                let is_known =
                    node.index() < matched.node_count() && matched.sort(node) == larger.sort(node);
                if !is_known && !pattern.finds(layout, larger, node) {
                    pattern.own(layout, larger, node);
                }
            }
            let first = matched.edge_count();
            let (found, edges) = ((0..first).collect(), (first..pattern.edges.len()).collect());
            let known = matched.nodes().map(Node::index).collect();
            let plan = Goal { edges, known, found, ..Goal::whole(0, &pattern) }.plan(layout);
            let (names, inner) =
                (NameChecks::new(inner), Unless::all(layout, larger, inner, may_share));
            Some(Unless { pattern, first, plan, names, inner })
        };
        conditions.iter().filter_map(compile).collect()
    }

    /// Whether it forbids a match. It overwrites where `binding` has owner edges and the root.
    pub(super) fn forbids(&self, graph: (&Forest, &impl Lookup), binding: &mut Binding) -> bool {
        binding.make_room(&self.plan);
        self.extends(graph, &self.plan.probes, binding)
    }

    fn extends(
        &self,
        graph: (&Forest, &impl Lookup),
        probes: &[Probe],
        binding: &mut Binding,
    ) -> bool {
        let Some((probe, rest)) = probes.split_first() else {
            return self.names.admit(binding)
                && !self.inner.iter().any(|it| it.forbids(graph, binding));
        };
        let (forest, index) = graph;
        probe.types().any(|ty| {
            index.candidates(forest, ty, probe, binding).any(|id| {
                if !binding.bind(forest, probe, id) {
                    return false;
                }
                binding.taken.push(id);
                let found = self.extends(graph, rest, binding);
                binding.taken.pop();
                found
            })
        })
    }
}
