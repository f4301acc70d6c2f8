//! Where to look for new matches when an edge comes or goes.
//!
//! Take `a(x), b(x) => … unless link(x, y), c(y)`. A match that was no step and now is one has a new
//! `a` or `b`, or has lost a `link` or a `c`. So a new `a` leads a search, a lost `link` gives one its `x`,
//! and a lost `c` is followed back along each `link` first.
//!
//! In general a match is freed by losing an edge under an odd number of `unless`, by gaining one under an
//! even number, or by losing one that would have dangled.

use std::cell::OnceCell;
use std::collections::VecDeque;

use crate::drive::Engine;
use crate::forest::Role;
use crate::matching::{Goal, Pattern, Plan, Unless, Var};

/// A way to start the search of a rule, from an edge of the graph.
pub(super) struct Entry {
    pub(super) rule: usize,
    /// The edge of the left side that this is, or else the names of the left side that it has, by position.
    pub(super) lead: Option<usize>,
    pub(super) given: Vec<(usize, Var)>,
    plan: OnceCell<Plan>,
}

pub(super) enum Trigger {
    /// An entry, from the edge itself.
    Direct(usize),
    /// An entry, from the edge that each match of a plan has at this position. The edge leads that plan.
    Beyond(usize, Plan, usize),
    /// A whole search of a rule, as nothing ties the edge to its left side.
    Anywhere(usize),
}

pub(super) struct Triggers {
    pub(super) entries: Vec<Entry>,
    /// For each rule its first entry. Each edge of its left side leads one, in order, and one has no edge.
    pub(super) leads: Vec<usize>,
    /// By the type of the edge that comes, and of that which goes.
    pub(super) by_type: [Vec<Vec<Trigger>>; 2],
    /// For each node that the dangling condition guards: an entry, and the most tentacles that its image may have.
    pub(super) guarded: Vec<(usize, usize)>,
}

pub(super) const COMES: usize = 0;
pub(super) const GOES: usize = 1;

impl Entry {
    pub(super) fn plan(&self, engine: &Engine) -> &Plan {
        self.plan.get_or_init(|| {
            let known = self.given.iter().map(|&(_, var)| var).collect();
            let whole = Goal::whole(self.rule, &engine.scripts[self.rule].left);
            Goal { lead: self.lead, known, ..whole }.plan(&engine.layout)
        })
    }
}

impl Triggers {
    pub(super) fn new(engine: &Engine) -> Triggers {
        let by_type =
            [COMES, GOES].map(|_| engine.layout.shapes.iter().map(|_| Vec::new()).collect());
        let mut all =
            Triggers { entries: Vec::new(), leads: Vec::new(), by_type, guarded: Vec::new() };
        for (rule, (script, checks)) in engine.scripts.iter().zip(&engine.checks).enumerate() {
            all.leads.push(all.entries.len());
            for at in 0..script.left.edges.len() {
                let entry = all.entry(rule, Some(at), Vec::new());
                all.on(engine, COMES, (&script.left, at), || Trigger::Direct(entry));
            }
            all.entry(rule, None, Vec::new());
            checks.unless.iter().for_each(|unless| all.condition(engine, rule, unless, GOES));
            let tentacles = script.left.edges.iter().map(|edge| edge.links.len()).sum();
            for &var in checks.gluing.deleted.iter().filter(|_| !script.options.delete_dangling) {
                let entry = all.entry(rule, None, vec![(0, var)]);
                all.guarded.push((entry, tentacles));
            }
        }
        all
    }

    fn entry(&mut self, rule: usize, lead: Option<usize>, given: Vec<(usize, Var)>) -> usize {
        self.entries.push(Entry { rule, lead, given, plan: OnceCell::new() });
        self.entries.len() - 1
    }

    /// Files a trigger under each type that an edge of a pattern matches.
    fn on(
        &mut self,
        engine: &Engine,
        change: usize,
        (pattern, at): (&Pattern, usize),
        trigger: impl Fn() -> Trigger,
    ) {
        let ty = pattern.edges[at].ty;
        for ty in engine.layout.alternatives(ty).into_iter().chain([ty.0]) {
            self.by_type[change][ty as usize].push(trigger());
        }
    }

    fn condition(&mut self, engine: &Engine, rule: usize, unless: &Unless, change: usize) {
        let (left, pattern) =
            (&engine.scripts[rule].left, &Pattern { may_share: true, ..unless.pattern.clone() });
        for at in unless.first..pattern.edges.len() {
            let Some(path) = path_to_left(engine, pattern, at, left.root) else {
                self.on(engine, change, (pattern, at), || Trigger::Anywhere(rule));
                continue;
            };
            let (last, links) = (path[0], &pattern.edges[path[0]].links);
            let names = links.iter().copied().enumerate();
            let given = names
                .filter(|&(position, var)| var < left.root && !links[..position].contains(&var));
            let entry = self.entry(rule, None, given.collect());
            let plan = Goal { edges: path, lead: Some(at), ..Goal::whole(rule, pattern) }
                .plan(&engine.layout);
            self.on(engine, change, (pattern, at), || match last == at {
                true => Trigger::Direct(entry),
                false => Trigger::Beyond(entry, plan.clone(), last),
            });
        }
        unless.inner.iter().for_each(|inner| self.condition(engine, rule, inner, 1 - change));
    }
}

/// A shortest chain of edges back to `from`, whose first has one of the `nodes` of the left side.
fn path_to_left(engine: &Engine, pattern: &Pattern, from: usize, nodes: Var) -> Option<Vec<usize>> {
    let mut before = vec![None; pattern.edges.len()];
    let mut waiting = VecDeque::from([from]);
    while let Some(at) = waiting.pop_front() {
        let links = &pattern.edges[at].links;
        if links.iter().any(|&var| var < nodes) {
            return Some(std::iter::successors(Some(at), |&at| before[at]).collect());
        }
        for (next, edge) in pattern.edges.iter().enumerate() {
            let is_new = next != from
                && before[next].is_none()
                && engine.layout.shape(edge.ty).role == Role::Plain;
            if is_new && edge.links.iter().any(|var| links.contains(var)) {
                before[next] = Some(at);
                waiting.push_back(next);
            }
        }
    }
    None
}
