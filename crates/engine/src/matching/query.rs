//! Looking for a pattern without rewriting it.

use std::ops::ControlFlow;

use ambigraph_graph::Node;

use super::pattern::{Pattern, Var};
use super::plan::{Demand, Goal};
use super::search::{Plans, Searcher};
use crate::forest::{Env, Forest, Layout, Link, Rooted};

/// A pattern to look for in a nested layout, whatever else stands beside or inside it.
#[derive(Clone, Debug)]
pub struct Query {
    plans: Plans,
    observed: Option<Node>,
}

impl Query {
    pub(crate) fn new(layout: &Layout, rooted: &Rooted, observed: Option<Node>) -> Query {
        let pattern = Pattern::new(layout, &rooted.graph, rooted.graph.node_count());
        let demand = &|var: Var| match rooted.constants.iter().find(|(_, n)| n.index() == var) {
            Some(&(number, _)) => Demand::Spelled(number),
            None if observed.is_some_and(|node| node.index() == var) => Demand::Constant,
            None => Demand::Any,
        };
        let root = observed.map(|_| pattern.root);
        let plan = Goal { root, demand, ..Goal::whole(0, &pattern) }.plan(layout);
        Query { plans: [plan].into_iter().collect(), observed }
    }

    pub(crate) fn holds(&self, env: Env<'_>, searcher: &mut Searcher, forest: &mut Forest) -> bool {
        searcher.search(env, forest, &self.plans, |_, _, _| ControlFlow::Break(())).is_some()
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
            let link = self.observed.map(|node| Link(binding.nodes[node.index()]));
            seen.extend(link.and_then(|link| link.as_constant()));
            ControlFlow::Continue(())
        });
        seen.sort_unstable();
        seen.dedup();
        seen
    }
}
