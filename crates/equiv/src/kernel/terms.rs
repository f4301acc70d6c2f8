//! What proofs ask of terms: their spellings, their variables, and what lies above a hole.

use std::collections::BTreeMap;

use ambigraph_syntax::{Arg, Edit, Head, Name, Names, Term};
use itertools::Itertools;

/// `op name.body`, or `name[body]` when `op` is a box.
pub(crate) fn unary(op: &str, name: &Name, body: Term) -> Term {
    Term::node(Head::Op(op.into(), vec![Arg::Name(name.clone())]), body)
}

/// `term` with processes in place of its process variables.
pub(crate) fn fill(term: &Term, processes: &BTreeMap<Name, Term>) -> Term {
    term.instantiate(processes, &BTreeMap::new())
}

/// `term` with messages in place of its free names.
pub(crate) fn substitute(term: &Term, messages: &BTreeMap<Name, Term>) -> Term {
    term.instantiate(&BTreeMap::new(), messages)
}

/// Every spelling in a node: free names, bound names and variables.
pub(crate) fn words(head: &Head) -> impl Iterator<Item = &Name> {
    head.uses().chain(head.binders()).chain(head.variable()).chain(pending(head))
}

/// The names `x` of a variable's substitution `{M/x}`.
pub(crate) fn pending(head: &Head) -> &[Name] {
    if let Head::Var(_, names) = head { names } else { &[] }
}

/// A node with other [`words`].
pub(crate) fn respell(head: &Head, new: impl Fn(&Name) -> Name) -> Edit {
    Edit::Keep(match head {
        Head::Var(name, pending) => Head::Var(new(name), pending.iter().map(new).collect()),
        head => head.rename(&new, &new),
    })
}

/// The [`words`] of some terms.
pub(crate) fn spellings<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Names {
    terms.into_iter().flat_map(Term::heads).flat_map(words).cloned().collect()
}

/// The names that are free in either term.
pub(crate) fn free_names(pair: [&Term; 2]) -> Names {
    pair.into_iter().flat_map(Term::free_names).collect()
}

/// The process variables, in the order of their first occurrences.
pub(crate) fn variables(term: &Term) -> Vec<Name> {
    term.heads().filter_map(Head::variable).unique().cloned().collect()
}

/// The free names and the process variables.
pub(crate) fn mentions(term: &Term) -> Names {
    term.free_names().into_iter().chain(variables(term)).collect()
}

/// What either term [`mentions`]. The variables of a label must differ from these.
pub(crate) fn mentioned(pair: [&Term; 2]) -> Names {
    pair.into_iter().flat_map(mentions).collect()
}

/// What the pair mentions, apart from name variables, which may stand for a private name.
pub(crate) fn constants(pair: [&Term; 2]) -> Names {
    pair.into_iter().flat_map(mentions).filter(|name| !is_name_variable(name)).collect()
}

pub(crate) fn is_name_variable(name: &Name) -> bool {
    name.starts_with('?')
}

/// The names that a context's inputs bind around a hole.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Received(pub Names);

impl Received {
    /// Whether `name` may turn out to be any message.
    pub(crate) fn is_unknown(&self, name: &Name) -> bool {
        is_name_variable(name) || self.0.contains(name)
    }
}

/// Whether the term is one process, with no hole and no variable of either kind.
pub(crate) fn is_ground(term: &Term) -> bool {
    term.heads().all(|head| {
        !matches!(head, Head::Var(..) | Head::Hole) && !head.uses().any(is_name_variable)
    })
}

/// The nodes above the hole, outermost first, if the term has exactly one hole.
pub(crate) fn above_hole(context: &Term) -> Option<Vec<&Head>> {
    Some(context.occurrences(|head| *head == Head::Hole).exactly_one().ok()?.1)
}

/// Each use of a process variable outside messages, with the nodes above it.
pub(crate) fn above_variables(term: &Term) -> impl Iterator<Item = (&Name, Vec<&Head>)> {
    let all = term.occurrences(|head| head.variable().is_some());
    let processes = all.filter(|(_, above)| !above.contains(&&Head::Message));
    processes.filter_map(|(part, above)| Some((part.head().variable()?, above)))
}
