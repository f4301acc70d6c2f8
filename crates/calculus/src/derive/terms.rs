//! The few operations on terms that stating a rule takes. None of them recurses.

use std::collections::BTreeMap;

use ambigraph_syntax::{Edit, Head, Name, Term};

/// `(new name)body`.
pub(super) fn restrict(name: &str, body: Term) -> Term {
    Term::node(Head::New(vec![name.into()]), body)
}

/// The position of the node above each node.
pub(super) fn parents(term: &Term) -> Vec<Option<usize>> {
    let mut parents = vec![None; term.nodes().len()];
    for (index, node) in term.nodes().iter().enumerate() {
        parents[index + 1..=index + node.below].fill(Some(index));
    }
    parents
}

/// The positions of the nodes right below `parent`, or of those at the top.
pub(super) fn children(term: &Term, parent: Option<usize>) -> impl Iterator<Item = usize> + Clone {
    let nodes = term.nodes();
    let (start, end) = parent.map_or((0, nodes.len()), |at| (at + 1, at + 1 + nodes[at].below));
    std::iter::successors(Some(start), |&at| Some(at + nodes.get(at)?.below + 1))
        .take_while(move |&at| at < end)
}

/// The parallel composition of the components at `positions`.
pub(super) fn components(term: &Term, positions: impl IntoIterator<Item = usize>) -> Term {
    positions.into_iter().map(|at| term.process().descendant(at).process().to_term()).collect()
}

/// The free names of `term`, in the order of their first use.
pub(super) fn names_in_order(term: &Term) -> Vec<Name> {
    let mut free = term.free_names();
    term.heads().flat_map(Head::uses).filter_map(|name| free.take(name)).collect()
}

/// `term` with its names and variables renamed. A variable may become a name variable.
pub(super) fn rename(term: &Term, renaming: &BTreeMap<Name, Name>) -> Term {
    let new = |name: &Name| renaming.get(name).unwrap_or(name).clone();
    term.edit(|_, head| {
        Edit::Keep(match head {
            Head::Var(name, _) if new(name).starts_with('?') => Head::Exec(new(name)),
            Head::Var(name, pending) => Head::Var(new(name), pending.clone()),
            other => other.rename(new, Name::clone),
        })
    })
}
