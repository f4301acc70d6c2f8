//! The few operations on terms that stating a rule takes. None of them recurses.

use std::collections::BTreeMap;

use ambigraph_syntax::{Arg, Builder, Head, Name, Term};

/// The process variable `name`.
pub(super) fn variable(name: &str) -> Term {
    Term::node(Head::Var(name.into(), Vec::new()), Term::nil())
}

/// The context `-`.
pub(super) fn hole() -> Term {
    Term::node(Head::Hole, Term::nil())
}

/// `(new name)body`.
pub(super) fn restrict(name: &str, body: Term) -> Term {
    Term::node(Head::New(vec![name.into()]), body)
}

/// What to do with one node of a term.
pub(super) enum Edit {
    /// Give it this head, and go on below it.
    Keep(Head),
    /// Put this in place of it and of all below it.
    Replace(Term),
}

/// `term` with each node, given by its position, edited.
pub(super) fn edit(term: &Term, mut edit: impl FnMut(usize, &Head) -> Edit) -> Term {
    let mut edited = Builder::default();
    let mut ends = Vec::new();
    let mut index = 0;
    while let Some(node) = term.nodes().get(index) {
        match edit(index, &node.head) {
            Edit::Keep(head) => {
                edited.open(head);
                ends.push(index + node.below + 1);
            }
            Edit::Replace(replacement) => {
                edited.extend(replacement.process());
                index += node.below;
            }
        }
        index += 1;
        while ends.pop_if(|end| *end == index).is_some() {
            edited.close();
        }
    }
    edited.finish()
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
    let all: Vec<_> = term.process().descendants().collect();
    positions.into_iter().map(|position| all[position].process().to_term()).collect()
}

/// The free names of `term`, in the order of their first use.
pub(super) fn names_in_order(term: &Term) -> Vec<Name> {
    let mut free = term.free_names();
    let used = term.nodes().iter().flat_map(|node| match &node.head {
        Head::Op(_, args) => {
            let names = args.iter().filter_map(|arg| match arg {
                Arg::Name(name) => Some(name),
                _ => None,
            });
            names.collect()
        }
        Head::Exec(name) => vec![name],
        _ => Vec::new(),
    });
    used.filter_map(|name| free.take(name)).collect()
}

/// `term` with its names and variables renamed. A variable may become a name variable.
pub(super) fn rename(term: &Term, renaming: &BTreeMap<Name, Name>) -> Term {
    let new = |name: &Name| renaming.get(name).unwrap_or(name).clone();
    edit(term, |_, head| {
        Edit::Keep(match head {
            Head::Op(operator, args) => {
                let args = args.iter().map(|arg| match arg {
                    Arg::Name(name) => Arg::Name(new(name)),
                    other => other.clone(),
                });
                Head::Op(operator.clone(), args.collect())
            }
            Head::Var(name, _) if new(name).starts_with('?') => Head::Exec(new(name)),
            Head::Var(name, pending) => Head::Var(new(name), pending.clone()),
            Head::Exec(name) => Head::Exec(new(name)),
            other => other.clone(),
        })
    })
}
