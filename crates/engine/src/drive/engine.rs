//! Productions, compiled for one layout.

use std::ops::ControlFlow;

use ambigraph_graph::Node;
use ambigraph_rewrite::{PartialMatch, Production};

use super::item_plans::ItemPlans;
use crate::editing::{Editor, Loan, Script, TooLarge};
use crate::forest::{CREATED, Env, Forest, Layout, PINNED, Program, Rooted, Templates};
use crate::matching::{Binding, Checks, Goal, Plans, Query, Searcher};
use crate::normal::Workspace;

/// A search plan and an edit script for each production.
///
/// In a nested layout the first place of each side of a production is its root.
pub struct Engine {
    pub(crate) layout: Layout,
    pub(crate) plans: Plans,
    pub(crate) scripts: Vec<Script>,
    pub(crate) checks: Vec<Checks>,
    pub(crate) priorities: Vec<i32>,
    /// Present if every step takes at most two of a state's items.
    pub(crate) item_plans: Option<ItemPlans>,
    /// Whether a rule can take a region out of a scope.
    has_scopes: bool,
    /// Stays empty: it is for forests that are never interned.
    pub(crate) no_templates: Templates,
    pub(crate) no_program: Program,
}

/// Minimal transitions, compiled.
#[derive(Clone, Debug)]
pub struct Partials {
    pub(crate) plans: Plans,
    pub(crate) loans: Vec<Loan>,
}

/// A direct derivation, as it lies in the scratch space.
pub(crate) struct Derivation<'a> {
    pub(crate) rule: usize,
    pub(crate) source: &'a Forest,
    pub(crate) binding: &'a Binding,
    pub(crate) target: &'a Forest,
}

impl Engine {
    /// Compiles `productions`. Steps name them by their position.
    pub fn new<'a>(
        layout: Layout,
        productions: impl IntoIterator<Item = &'a Production>,
    ) -> Engine {
        let (mut plans, mut scripts, mut checks) = (Vec::new(), Vec::new(), Vec::new());
        let (mut priorities, mut hints) = (Vec::new(), CREATED);
        for (rule, production) in productions.into_iter().enumerate() {
            let script = Script::new(&layout, production, hints);
            hints += production.right.node_count() as u32;
            let check = Checks::new(&layout, production, &script.left);
            let root = layout.is_flat().then_some(script.left.root);
            let inspected = &check.inspected;
            plans.push(Goal { root, inspected, ..Goal::whole(rule, &script.left) }.plan(&layout));
            scripts.push(script);
            checks.push(check);
            priorities.push(production.priority);
        }
        let mut plans = Plans::from_iter(plans);
        plans.rank(|rule| priorities[rule]);
        let item_plans = ItemPlans::new(&layout, &scripts, &checks);
        let has_scopes =
            scripts.iter().flat_map(|it| &it.left.edges).any(|it| layout.shape(it.ty).scope);
        let (no_templates, no_program) = Default::default();
        Engine {
            layout,
            plans,
            scripts,
            checks,
            priorities,
            item_plans,
            has_scopes,
            no_templates,
            no_program,
        }
    }

    /// The production, and the node of its `R`, that created the name with this hint.
    pub fn creator(&self, hint: u32) -> Option<(usize, Node)> {
        let before = self.scripts.partition_point(|script| script.first_hint <= hint);
        let rule = before.checked_sub(1).filter(|_| hint & PINNED == 0)?;
        Some((rule, Node(hint - self.scripts[rule].first_hint)))
    }

    /// A query for `pattern` at any running place. Its constants match themselves and the private
    /// names pinned to them; its other names match any.
    pub fn anywhere(&self, pattern: &Rooted) -> Query {
        Query::new(&self.layout, pattern, None)
    }

    /// A query for `pattern` at the root, for the constants that the node `observed` can match.
    pub fn at_root(&self, pattern: &Rooted, observed: Node) -> Query {
        Query::new(&self.layout, pattern, Some(observed))
    }

    /// Compiles minimal transitions, each given with its production and that one's number.
    pub fn partials<'a>(
        &self,
        parts: impl IntoIterator<Item = (usize, &'a Production, &'a PartialMatch)>,
    ) -> Partials {
        let compile = |(rule, production, part): (usize, &Production, &PartialMatch)| {
            let inspected = &self.checks[rule].inspected;
            let whole = Goal { inspected, ..Goal::whole(rule, &self.scripts[rule].left) };
            Loan::new(&self.layout, whole, production, part)
        };
        let (plans, loans): (Vec<_>, _) = parts.into_iter().map(compile).unzip();
        Partials { plans: plans.into_iter().collect(), loans }
    }

    /// Calls `found` with the rule of each match of `plans` that may be rewritten.
    pub(crate) fn matches<B>(
        &self,
        env: Env<'_>,
        searcher: &mut Searcher,
        forest: &mut Forest,
        plans: &Plans,
        mut found: impl FnMut(usize, &Forest, &mut Binding) -> ControlFlow<B>,
    ) -> Option<B> {
        let mut highest = i32::MIN;
        let end = searcher.search(env, forest, plans, |plan, source, binding| {
            let rule = plans.plans[plan].rule;
            if self.priorities[rule] < highest {
                return ControlFlow::Break(None);
            }
            if !self.checks[rule].admit(env, source, binding, false) {
                return ControlFlow::Continue(());
            }
            highest = self.priorities[rule];
            found(rule, source.0, binding).map_break(Some)
        });
        end.flatten()
    }

    /// Rewrites `forest` at each match that is `wanted`, until `visit` breaks with a value.
    #[inline]
    pub(crate) fn derivations<B>(
        &self,
        env: Env<'_>,
        (searcher, editor, work): (&mut Searcher, &mut Editor, &mut Workspace),
        forest: &mut Forest,
        mut wanted: impl FnMut(usize, &Forest, &Binding) -> bool,
        mut visit: impl FnMut(Derivation<'_>, &mut Workspace) -> ControlFlow<B>,
    ) -> Result<Option<B>, TooLarge> {
        let end = self.matches(env, searcher, forest, &self.plans, |rule, source, binding| {
            if !wanted(rule, source, binding) {
                return ControlFlow::Continue(());
            }
            if let Err(error) = self.rewrite(env, (rule, source, binding), editor, work) {
                return ControlFlow::Break(Err(error));
            }
            visit(Derivation { rule, source, binding, target: &editor.target }, work).map_break(Ok)
        });
        end.transpose()
    }

    /// Rewrites `source` at a match into the target of `editor`, in normal form.
    pub(crate) fn rewrite(
        &self,
        env: Env<'_>,
        (rule, source, binding): (usize, &Forest, &mut Binding),
        editor: &mut Editor,
        work: &mut Workspace,
    ) -> Result<(), TooLarge> {
        editor.target.copy_from(source);
        if env.layout.is_flat() {
            self.scripts[rule].edit(env.layout, &mut editor.target, &mut editor.flat, binding);
            editor.target.sweep();
            return Ok(());
        }
        if self.scripts[rule].needs_owners || self.has_scopes && binding.has_unfolded() {
            // A copy has fresh names only where a scope keeps them in. And those of a replicated
            // body belong to its scope, whichever part of the rule takes its place along.
            work.owners.settle(env, &mut editor.target);
        }
        self.scripts[rule].run(env, editor, binding)?;
        work.normalise(env, &mut editor.target)
    }
}
