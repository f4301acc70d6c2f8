//! Productions, compiled for one layout.

use std::ops::ControlFlow;

use ambigraph_graph::Node;

use super::Layout;
use super::checks::Checks;
use super::convert::Rooted;
use super::forest::{CREATED, Context, Forest, Link, PINNED};
use super::normalise::Workspace;
use super::plan::{Demand, Goal, Pattern};
use super::region::TooLarge;
use super::script::Script;
use super::search::{Binding, Plans, Searcher};
use super::template::Templates;
use super::tops::Tops;
use ambigraph_rewrite::Production;

/// A search plan and an edit script for each production.
///
/// In a nested layout the first place of each side of a production is its root.
pub struct Engine {
    pub(super) layout: Layout,
    pub(super) plans: Plans,
    pub(super) scripts: Vec<Script>,
    pub(super) checks: Vec<Checks>,
    /// Present if every step takes at most two of a state's items.
    pub(super) tops: Option<Tops>,
    /// Stays empty: it is for forests that are never folded.
    pub(super) no_templates: Templates,
}

/// A pattern to look for in a nested layout, whatever else stands beside or inside it.
#[derive(Clone, Debug)]
pub struct Query {
    pub(super) plans: Plans,
    pub(super) observed: Option<Node>,
}

impl Engine {
    /// Compiles `productions`. Steps name them by their position.
    pub fn new<'a>(
        layout: Layout,
        productions: impl IntoIterator<Item = &'a Production>,
    ) -> Engine {
        let (mut plans, mut scripts, mut checks) = (Vec::new(), Vec::new(), Vec::new());
        let mut hints = CREATED;
        for production in productions {
            let script = Script::new(&layout, production, hints);
            hints += production.right.node_count() as u32;
            let check = Checks::new(&layout, production, &script.left);
            plans.push(
                whole(&script.left, layout.is_flat(), &check.inspected(), &|_| Demand::Any)
                    .plan(&layout),
            );
            scripts.push(script);
            checks.push(check);
        }
        let plans = plans.into_iter().collect();
        let tops = Tops::new(&layout, &scripts, &checks);
        Engine { layout, plans, scripts, checks, tops, no_templates: Templates::default() }
    }

    /// The layout that it was compiled for.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The production, and the node of its `R`, that created the name with this hint.
    pub fn creator(&self, hint: u32) -> Option<(usize, Node)> {
        let before = self.scripts.partition_point(|script| script.hints <= hint);
        let rule = before.checked_sub(1).filter(|_| hint & PINNED == 0)?;
        Some((rule, Node(hint - self.scripts[rule].hints)))
    }

    /// A query for `pattern` at any running place. Its constants match themselves and the private
    /// names pinned to them; its other names match any.
    pub fn anywhere(&self, pattern: &Rooted) -> Query {
        self.query(pattern, None)
    }

    /// A query for `pattern` at the root, for the constants that the node `observed` can match.
    pub fn on_top(&self, pattern: &Rooted, observed: Node) -> Query {
        self.query(pattern, Some(observed))
    }

    fn query(&self, rooted: &Rooted, observed: Option<Node>) -> Query {
        let (layout, graph) = (&self.layout, &rooted.graph);
        let pattern = Pattern::new(layout, graph, graph.node_count());
        let demand =
            |var: usize| match rooted.constants.iter().find(|(_, node)| node.index() == var) {
                Some(&(number, _)) => Demand::Spelled(number),
                None if observed.is_some_and(|node| node.index() == var) => Demand::Constant,
                None => Demand::Any,
            };
        let plan = whole(&pattern, observed.is_some(), &[], &demand).plan(layout);
        Query { plans: [plan].into_iter().collect(), observed }
    }

    /// Calls `found` with the rule of each match that may be rewritten.
    pub(super) fn matches<B>(
        &self,
        cx: Context<'_>,
        searcher: &mut Searcher,
        forest: &mut Forest,
        mut found: impl FnMut(usize, &Forest, &mut Binding) -> ControlFlow<B>,
    ) -> Option<B> {
        let flow = searcher.search(cx, forest, &self.plans, |rule, source, binding| {
            match self.checks[rule].admit(cx, source, binding, false) {
                true => found(rule, source.0, binding),
                false => ControlFlow::Continue(()),
            }
        });
        flow.break_value()
    }

    /// Rewrites `source` at a match into `target`, in normal form.
    pub(super) fn rewrite(
        &self,
        cx: Context<'_>,
        (rule, source, binding): (usize, &Forest, &mut Binding),
        target: &mut Forest,
        work: &mut Workspace,
    ) -> Result<(), TooLarge> {
        target.copy_from(source);
        self.scripts[rule].run(cx, target, binding, work)?;
        work.normalise(cx, target);
        Ok(())
    }
}

fn whole<'a>(
    pattern: &'a Pattern,
    rooted: bool,
    inspected: &'a [usize],
    demand: &'a dyn Fn(usize) -> Demand,
) -> Goal<'a> {
    let (edges, root) = ((0..pattern.edges.len()).collect(), rooted.then_some(pattern.root));
    Goal { pattern, edges, root, known: Vec::new(), inspected, demand }
}

impl Query {
    pub(super) fn holds(
        &self,
        cx: Context<'_>,
        searcher: &mut Searcher,
        forest: &mut Forest,
    ) -> bool {
        searcher.search(cx, forest, &self.plans, |_, _, _| ControlFlow::Break(())).is_break()
    }

    /// The constants that the observed node matches, in order.
    pub(super) fn observe(
        &self,
        cx: Context<'_>,
        searcher: &mut Searcher,
        forest: &mut Forest,
    ) -> Vec<u32> {
        let mut seen = Vec::new();
        let _ = searcher.search::<()>(cx, forest, &self.plans, |_, _, binding| {
            let link = self.observed.map(|node| Link(binding.nodes[node.index()]));
            seen.extend(link.and_then(|link| link.as_constant()));
            ControlFlow::Continue(())
        });
        seen.sort_unstable();
        seen.dedup();
        seen
    }
}
