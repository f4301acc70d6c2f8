//! Garbage and isolated steps in Seal. Each law holds under every substitution of names, and
//! [`Mode::admits_loss`](crate::mode::Mode::admits_loss) says which names it may drop.

use ambigraph_semantics::seal::{Dialect, Label, Name, Process, transitions};
use ambigraph_syntax::{Head, Term};
use itertools::Itertools;

use super::Law;
use crate::terms::heads;
use crate::{Limit, Theory, hoe};

pub(super) fn apply(
    law: Law,
    theory: &Theory,
    dialect: Dialect,
    term: &Term,
) -> Result<Option<Term>, Limit> {
    let tree = theory.tree(term)?;
    let targets = || {
        let is_open = |head: &Head| matches!(head, Head::Var(..) | Head::Hole);
        if tree.active(theory.signature()).iter().any(|node| is_open(&node.head)) {
            return Ok(None);
        }
        Ok::<_, Limit>(silent_targets(dialect, &hoe::read(term)?))
    };
    Ok(match law {
        // A channel that is shared with a child is addressed by the child's name.
        Law::SealFirewall if dialect == Dialect::Shared => {
            let mut names = tree.body.iter().map(|part| part.unary());
            names
                .all(|n| matches!(n, Some(("seal", n)) if tree.private.contains(n)))
                .then(Term::nil)
        }
        Law::Inert => targets()?.filter(Vec::is_empty).map(|_| Term::nil()),
        Law::IsolatedStep => {
            let distinct = targets()?.into_iter().flatten().unique_by(|target| theory.key(target));
            // An instance of `X{a/u}` may or may not mention `a`.
            let is_pending = |head: &Head| matches!(head, Head::Var(_, names) if !names.is_empty());
            distinct.exactly_one().ok().filter(|target| !heads(target).any(is_pending))
        }
        _ => None,
    })
}

/// The targets of a process whose transitions are all silent, if no substitution adds one. Making
/// names equal loses no derivation, so it is enough to count those with all free names equal.
fn silent_targets(dialect: Dialect, process: &Process) -> Option<Vec<Term>> {
    let own = transitions(dialect, process);
    if !own.iter().all(|step| matches!(step.label, Label::Tau)) {
        return None;
    }
    let free = process.free_names();
    let merged = process.substitute(&vec![Name::free("a"); free.len()], &free);
    let is_stable = transitions(dialect, &merged).len() == own.len();
    is_stable.then(|| own.iter().map(|step| step.target.to_term()).collect())
}
