//! Redexes by their top edges, for finding the steps that take whole items.

use super::plan::{Demand, Goal, Pattern, Plan, Var};
use super::search::Plans;
use super::{Layout, checks::Checks, script::Script};

/// Plans for redexes whose top edges hang at the root.
pub(super) struct Tops {
    /// Those with one top edge, and those with two.
    pub(super) single: Redexes,
    pub(super) double: Redexes,
    /// The first and second half of each with two, and the names that the halves share.
    pub(super) halves: Plans,
    pub(super) shared: Vec<Vec<Var>>,
}

/// Plans, and the rule of each.
pub(super) struct Redexes {
    pub(super) plans: Plans,
    pub(super) rules: Vec<usize>,
}

impl From<Vec<(usize, Plan)>> for Redexes {
    fn from(redexes: Vec<(usize, Plan)>) -> Redexes {
        let rules = redexes.iter().map(|&(rule, _)| rule).collect();
        Redexes { rules, plans: redexes.into_iter().map(|(_, plan)| plan).collect() }
    }
}

impl Tops {
    /// `None` if a step can depend on more than two items. In a flat graph every step can, through
    /// the dangling condition.
    pub(super) fn new(layout: &Layout, scripts: &[Script], checks: &[Checks]) -> Option<Tops> {
        let (mut single, mut double, mut halves, mut shared) = (vec![], vec![], vec![], vec![]);
        for (rule, left) in scripts.iter().map(|script| &script.left).enumerate() {
            let top = |at: usize| top_edge(left, at);
            let all = 0..left.edges.len();
            let tops: Vec<usize> = all.clone().filter(|&at| top(at) == at).collect();
            if layout.is_flat() || !matches!(tops.len(), 1 | 2) {
                return None;
            }
            let inspected = &checks[rule].inspected();
            let plan = |edges| {
                let (root, known) = (Some(left.root), Vec::new());
                Goal { pattern: left, edges, root, known, inspected, demand: &|_| Demand::Any }
                    .plan(layout)
            };
            let [first, second] = tops[..] else {
                single.push((rule, plan(all.collect())));
                continue;
            };
            let parts = [first, second]
                .map(|half| all.clone().filter(|&at| top(at) == half).collect::<Vec<_>>());
            let uses = |half: usize, var: &Var| {
                parts[half].iter().any(|&at| left.edges[at].links.contains(var))
            };
            shared.push((0..left.vars).filter(|var| uses(0, var) && uses(1, var)).collect());
            halves.extend(parts.map(plan));
            double.push((rule, plan(all.collect())));
        }
        Some(Tops {
            single: single.into(),
            double: double.into(),
            halves: halves.into_iter().collect(),
            shared,
        })
    }
}

/// The edge at the root of `pattern` that the edge `at` is, or hangs below.
fn top_edge(pattern: &Pattern, mut at: usize) -> usize {
    while let Some(above) =
        pattern.edges.iter().position(|edge| edge.body == Some(pattern.edges[at].at))
    {
        at = above;
    }
    at
}
