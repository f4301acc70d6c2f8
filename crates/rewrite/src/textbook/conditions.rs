//! Negative application conditions, and what they ask of a context.

use ambigraph_graph::{Borrowing, Graph, Host, Morphism, pushout, pushout_complement};

use super::BorrowedStep;
use crate::{Condition, Production};

pub(super) fn unless_graphs(production: &Production) -> impl Iterator<Item = &Graph> {
    production.unless.iter().filter_map(|condition| match condition {
        Condition::Extends(graph, _) => Some(graph),
        _ => None,
    })
}

/// Whether a match extends injectively to one of the production's `unless` graphs.
pub fn is_forbidden(production: &Production, host: &Host<'_>, l_g: &Morphism) -> bool {
    unless_graphs(production).any(|graph| host.extensions(graph, l_g).next().is_some())
}

/// The least contexts that would complete an `unless` graph, if glued on through `K`. `g_plus`
/// is the index of the step's `G⁺`.
///
/// The first nodes of each are those of `K`. The step survives in a larger context exactly when
/// that holds none of them. One that is `K` alone means that `G⁺` already forbids the step.
pub fn forbidden_contexts<'a>(
    step: &'a BorrowedStep<'_>,
    g_plus: &'a Host<'_>,
) -> impl Iterator<Item = Graph> + 'a {
    let k_g_plus = Morphism::discrete(step.k_f.then(&step.f_g_plus).nodes);
    let mut open = vec![false; step.g_plus.node_count()];
    k_g_plus.nodes.iter().for_each(|node| open[node.index()] = true);

    let matches = unless_graphs(step.production).flat_map(move |unless| {
        let borrowing = Borrowing { open: open.clone(), instances: true };
        g_plus.partial_matches(unless, &step.l_g_plus, borrowing).map(move |found| (unless, found))
    });
    // This is the left half of Definition 4.3 again, with the `unless` graph for `L`.
    matches.map(move |(unless, found)| {
        let (_, inclusion) = found.support(unless);
        let whole = pushout(&step.g_plus, &found.on_support(), unless, &inclusion);
        let rest = pushout_complement(&k_g_plus, &whole.left, &whole.graph);
        rest.expect("the boundary is in `K`").graph
    })
}
