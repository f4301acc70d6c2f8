//! Laws of replication that structural congruence lacks. Both sides of each offer any number of
//! copies of the same components, so they have the same transitions.

use ambigraph_syntax::{Head, Replication, Term, Tree};
use itertools::Itertools;

use crate::kernel::theory::Theory;

/// Parallel replications, with each component replicated once and on its own.
pub(super) fn distribute(theory: &Theory, root: Tree) -> Option<Term> {
    let applies = theory.signature().replication == Replication::Any
        && root.private.is_empty()
        && root.body.iter().all(|part| part.head == Head::Bang);
    let mut replications = Vec::new();
    root.body.into_iter().for_each(|part| split(part, &mut replications));
    applies.then(|| replications.iter().map(Tree::term).unique_by(|t| theory.key(t)).collect())
}

/// A component is a set of parts that the replication's own private names join.
fn split(replication: Tree, out: &mut Vec<Tree>) {
    let Tree { private, mut body, .. } = replication;
    body.reverse();
    while let Some(first) = body.pop() {
        let mut component = Tree { body: vec![first], ..Tree::leaf(Head::Bang) };
        loop {
            component.private =
                private.iter().filter(|n| component.count(n) > 0).cloned().collect();
            let joined =
                body.extract_if(.., |part| part.mentions(&component.private)).collect_vec();
            if joined.is_empty() {
                break;
            }
            component.body.extend(joined);
        }
        match &component.body[..] {
            [only] if only.head == Head::Bang && component.private.is_empty() => {
                split(component.body.remove(0), out);
            }
            _ => out.push(component),
        }
    }
}
