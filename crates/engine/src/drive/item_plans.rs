//! Plans for the pieces of left sides, by which the memo tells which items may step together.
//!
//! The left side `n[get c.P | Q] | put c` has two edges at its root. So it has two *halves*, which
//! share `c`. It also has an *inner* place, the body of `n`, which asks for `get c.P`.

use crate::editing::Script;
use crate::forest::{Body, Layout};
use crate::matching::{Checks, Goal, Pattern, PatternEdge, Plans, Var};

/// Each plan looks at the root of a forest.
pub(crate) struct ItemPlans {
    /// The first and second half of each place with two edges, and the names that they share.
    pub(crate) halves: Plans,
    pub(crate) shared: Vec<Vec<Var>>,
    /// What each transparent box of a left side asks of its body.
    pub(crate) inner: Plans,
    /// Whether no such box asks for more than two edges, or looks at the remainder of its body.
    pub(crate) prunes: bool,
    /// The most boxes of a left side that are one inside the other.
    pub(crate) depth: usize,
}

impl ItemPlans {
    /// `None` if a step can depend on more than two items of a place. In a flat graph every step
    /// can, through the dangling condition.
    pub(super) fn new(layout: &Layout, scripts: &[Script], checks: &[Checks]) -> Option<ItemPlans> {
        let (mut halves, mut shared, mut inner, mut prunes) = (vec![], vec![], vec![], true);
        for (rule, left) in scripts.iter().map(|script| &script.left).enumerate() {
            let inspected = &checks[rule].inspected;
            let mut places = vec![left.root];
            while let Some(place) = places.pop() {
                let plan = |edges| {
                    Goal { edges, inspected, root: Some(place), ..Goal::whole(rule, left) }
                        .plan(layout)
                };
                let tops = (0..left.edges.len()).filter(|&at| left.edges[at].at == place);
                let parts = Vec::from_iter(tops.map(|top| subtree(left, top)));
                if place != left.root {
                    prunes &= parts.len() <= 2 && !inspected.contains(&place);
                    inner.extend((!parts.is_empty()).then(|| plan(parts.concat())));
                } else if layout.is_flat() || !matches!(parts.len(), 1 | 2) {
                    return None;
                }
                if let [first, second] = &parts[..] {
                    let uses = |half: &[usize], var: &Var| {
                        half.iter().any(|&at| left.edges[at].links.contains(var))
                    };
                    let is_shared = |var: &Var| uses(first, var) && uses(second, var);
                    shared.push((0..left.vars).filter(is_shared).collect());
                    halves.extend([first.clone(), second.clone()].map(plan));
                }
                let boxes =
                    left.edges.iter().filter(|it| layout.is_transparent(layout.shape(it.ty)));
                places.extend(boxes.filter(|it| it.at == place).filter_map(|it| it.body));
            }
        }
        let [halves, inner] = [halves, inner].map(Plans::from_iter);
        let depths = scripts.iter().map(|it| &it.left).flat_map(|left| {
            let runs = |edge: &&PatternEdge| layout.shape(edge.ty).body == Body::Runs;
            left.edges.iter().filter(runs).map(|edge| left.above(edge.at).count() + 1)
        });
        Some(ItemPlans { halves, shared, inner, prunes, depth: depths.max().unwrap_or(0) })
    }
}

/// The edge `top` of a pattern, and those below it.
fn subtree(pattern: &Pattern, top: usize) -> Vec<usize> {
    let edges = &pattern.edges;
    let is_below = |at: usize| pattern.above(edges[at].at).any(|it| it.body == edges[top].body);
    (0..edges.len()).filter(|&at| at == top || is_below(at)).collect()
}
