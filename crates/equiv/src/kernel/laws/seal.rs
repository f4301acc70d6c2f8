//! Garbage and isolated steps in Seal. Each law holds under every substitution of names, and
//! `Mode::admits_loss` says which names it may drop.

use ambigraph_semantics::seal::{Dialect, Label, Name, transitions};
use ambigraph_syntax::{Head, Term, Tree};
use itertools::Itertools;

use crate::kernel::failure::Limit;
use crate::kernel::hoe;
use crate::kernel::theory::Theory;

/// Seals with private names. A channel that is shared with a child is addressed by the child's name.
pub(super) fn is_firewall(dialect: Dialect, root: &Tree) -> bool {
    let is_wall =
        |part: &Tree| matches!(part.unary(), Some(("seal", n)) if root.private.contains(n));
    dialect == Dialect::Shared && root.body.iter().all(is_wall)
}

/// The target of the only transition, if it is silent.
pub(super) fn step(theory: &Theory, tree: &Tree, term: &Term) -> Result<Option<Term>, Limit> {
    let distinct = targets(theory, tree, term)?.into_iter().flatten().unique_by(|t| theory.key(t));
    // An instance of `X{a/u}` may or may not mention `a`.
    let is_pending = |head: &Head| matches!(head, Head::Var(_, names) if !names.is_empty());
    Ok(distinct.exactly_one().ok().filter(|target| !target.heads().any(is_pending)))
}

/// The targets of a process whose transitions are all silent, if no substitution adds one. Making
/// names equal loses no derivation, so it is enough to count those with all free names equal.
pub(super) fn targets(
    theory: &Theory,
    tree: &Tree,
    term: &Term,
) -> Result<Option<Vec<Term>>, Limit> {
    let is_open = |node: &&Tree| matches!(node.head, Head::Var(..) | Head::Hole);
    let is_known =
        !tree.active(theory.signature()).iter().any(is_open) && !theory.is_beyond_seal(term);
    let Some(dialect) = theory.seal.filter(|_| is_known) else { return Ok(None) };
    let process = hoe::read(theory, term)?;
    let own = transitions(dialect, &process);
    if !own.iter().all(|step| matches!(step.label, Label::Tau)) {
        return Ok(None);
    }
    let free = process.free_names();
    let merged = process.substitute(&vec![Name::free("a"); free.len()], &free);
    let is_stable = transitions(dialect, &merged).len() == own.len();
    Ok(is_stable.then(|| own.iter().map(|step| step.target.to_term()).collect()))
}
