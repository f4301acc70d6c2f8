//! Looking for a pattern without rewriting it.

use std::ops::ControlFlow;

use ambigraph_graph::Node;
use ambigraph_rewrite::Condition;

use super::names::NameChecks;
use super::pattern::{Pattern, Var};
use super::plan::{Demand, Goal};
use super::search::{Plans, Searcher};
use crate::forest::{Env, Forest, Layout, Link, Rooted};

/// A pattern to look for in a nested layout, whatever else stands beside or inside it.
#[derive(Clone, Debug)]
pub struct Query {
    plans: Plans,
    /// The pattern, and what each of its names must be.
    pub(crate) pattern: Pattern,
    pub(crate) demands: Vec<Demand>,
    /// If there is one, the pattern must be at the root.
    pub(crate) observed: Option<Node>,
    names: NameChecks,
    /// Under how many prefixes it expects calls to be unfolded.
    pub(crate) reach: u32,
}

impl Query {
    pub(crate) fn new(layout: &Layout, rooted: &Rooted, observed: Option<Node>) -> Query {
        let mut pattern = Pattern::new(layout, &rooted.graph, rooted.graph.node_count());
        for node in rooted.graph.nodes().filter(|_| layout.is_flat()) {
            if !pattern.uses(node) {
                pattern.own(layout, &rooted.graph, node);
            }
        }
        let demand = &|var: Var| match rooted.constants.iter().find(|(_, n)| n.index() == var) {
            Some(&(number, _)) => Demand::Spelled(number),
            None if observed.is_some_and(|node| node.index() == var) => Demand::Constant,
            None => Demand::Any,
        };
        let root = observed.map(|_| pattern.root);
        let plan = Goal { root, demand, ..Goal::whole(0, &pattern) }.plan(layout);
        Query {
            plans: [plan].into_iter().collect(),
            demands: (0..pattern.vars).map(demand).collect(),
            pattern,
            observed,
            names: NameChecks::default(),
            reach: 0,
        }
    }

    /// The same, without the matches that these conditions on names refuse.
    pub fn unless(self, conditions: &[Condition]) -> Query {
        Query { names: NameChecks::new(conditions), ..self }
    }

    /// The same, for a pattern whose calls were unfolded under up to `reach` prefixes.
    pub fn reaching(self, reach: u32) -> Query {
        Query { reach, ..self }
    }

    pub(crate) fn holds(&self, env: Env<'_>, searcher: &mut Searcher, forest: &mut Forest) -> bool {
        searcher
            .search(env, forest, &self.plans, |_, _, binding| match self.names.admit(binding) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            })
            .is_some()
    }

    /// The constants that the observed node matches, in order.
    pub(crate) fn observe(
        &self,
        env: Env<'_>,
        searcher: &mut Searcher,
        forest: &mut Forest,
    ) -> Vec<u32> {
        let mut seen = Vec::new();
        searcher.search::<()>(env, forest, &self.plans, |_, _, binding| {
            let observed = self.observed.filter(|_| self.names.admit(binding));
            let link = observed.map(|node| Link(binding.nodes[node.index()]));
            seen.extend(link.and_then(|link| link.as_constant()));
            ControlFlow::Continue(())
        });
        seen.sort_unstable();
        seen.dedup();
        seen
    }
}
