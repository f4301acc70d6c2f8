//! Plans for the steps that take one item of a state, or two.
//!
//! The left side `get c.P | put c` has two top edges. So it has two *halves*, which share `c`.

use crate::editing::Script;
use crate::forest::Layout;
use crate::matching::{Checks, Goal, Plans, Var};

/// Plans for redexes whose top edges hang at the root.
pub(super) struct ItemPlans {
    /// Those with one top edge, and those with two.
    pub(super) single: Plans,
    pub(super) double: Plans,
    /// The first and second half of each with two, and the names that the halves share.
    pub(super) halves: Plans,
    pub(super) shared: Vec<Vec<Var>>,
}

impl ItemPlans {
    /// `None` if a step can depend on more than two items. In a flat graph every step can, through
    /// the dangling condition.
    pub(super) fn new(layout: &Layout, scripts: &[Script], checks: &[Checks]) -> Option<ItemPlans> {
        let (mut single, mut double, mut halves, mut shared) = (vec![], vec![], vec![], vec![]);
        for (rule, left) in scripts.iter().map(|script| &script.left).enumerate() {
            let all = 0..left.edges.len();
            let tops: Vec<_> = all.clone().filter(|&at| left.edges[at].at == left.root).collect();
            if layout.is_flat() || !matches!(tops.len(), 1 | 2) {
                return None;
            }
            let inspected = &checks[rule].inspected;
            let plan = |edges| Goal { edges, inspected, ..Goal::whole(rule, left) }.plan(layout);
            let [first, second] = tops[..] else {
                single.push(plan(all.collect()));
                continue;
            };
            let is_below = |top: usize, at: usize| {
                left.above(left.edges[at].at).any(|edge| edge.body == left.edges[top].body)
            };
            let half = |top| all.clone().filter(|&at| at == top || is_below(top, at)).collect();
            let parts: [Vec<usize>; 2] = [first, second].map(half);
            let uses = |half: usize, var: &Var| {
                parts[half].iter().any(|&at| left.edges[at].links.contains(var))
            };
            shared.push((0..left.vars).filter(|var| uses(0, var) && uses(1, var)).collect());
            halves.extend(parts.map(plan));
            double.push(plan(all.collect()));
        }
        let [single, double, halves] = [single, double, halves].map(Plans::from_iter);
        Some(ItemPlans { single, double, halves, shared })
    }
}
