//! Small operations on flat terms. None of them recurses.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_syntax::{Arg, Builder, Head, Name, Term};
use itertools::Itertools;

pub(crate) type Names = BTreeSet<Name>;

/// The empty context `-`.
pub(crate) fn hole() -> Term {
    Term::node(Head::Hole, Term::nil())
}

/// A process variable.
pub(crate) fn variable(name: &Name) -> Term {
    Term::node(Head::Var(name.clone(), Vec::new()), Term::nil())
}

/// A name as a message.
pub(crate) fn message(name: &Name) -> Term {
    Term::node(Head::Exec(name.clone()), Term::nil())
}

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

/// The first of `stem`, `stem1`, `stem2`, … that is not taken. It is taken afterwards.
pub(crate) fn fresh(stem: &str, taken: &mut Names) -> Name {
    let mut name = Name::from(stem);
    let mut number = 0;
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{stem}{number}").into();
    }
    name
}

pub(crate) fn heads(term: &Term) -> impl Iterator<Item = &Head> {
    term.nodes().iter().map(|node| &node.head)
}

/// The names that a node uses, without those that it binds.
pub(crate) fn uses(head: &Head) -> impl Iterator<Item = &Name> {
    let (args, executed) = match head {
        Head::Op(_, args) => (args.as_slice(), None),
        Head::Exec(name) => (&[][..], Some(name)),
        _ => (&[][..], None),
    };
    let named = args.iter().filter_map(|arg| if let Arg::Name(n) = arg { Some(n) } else { None });
    named.chain(executed)
}

/// The names that a node binds as an input does.
pub(crate) fn binds(head: &Head) -> impl Iterator<Item = &Name> {
    let args = if let Head::Op(_, args) = head { args.as_slice() } else { &[] };
    args.iter().filter_map(|arg| if let Arg::Bind(name) = arg { Some(name) } else { None })
}

/// Every name of a node, for renaming. A process variable's own name is not among them.
pub(crate) fn names_mut(head: &mut Head) -> Vec<&mut Name> {
    match head {
        Head::Op(_, args) => (args.iter_mut())
            .filter_map(|arg| match arg {
                Arg::Name(name) | Arg::Bind(name) => Some(name),
                Arg::Message => None,
            })
            .collect(),
        Head::Exec(name) => vec![name],
        Head::New(names) => names.iter_mut().collect(),
        _ => Vec::new(),
    }
}

/// Every spelling in the terms: free names, bound names and variables.
pub(crate) fn spellings<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Names {
    let mut all = Names::new();
    for head in terms.into_iter().flat_map(heads) {
        all.extend(uses(head).chain(binds(head)).cloned());
        match head {
            Head::New(names) => all.extend(names.iter().cloned()),
            Head::Var(name, pending) => all.extend(pending.iter().chain([name]).cloned()),
            _ => {}
        }
    }
    all
}

/// The names that are free in either term.
pub(crate) fn free_names(pair: [&Term; 2]) -> Names {
    pair.into_iter().flat_map(Term::free_names).collect()
}

/// The process variables, in the order of their first occurrences.
pub(crate) fn variables(term: &Term) -> Vec<Name> {
    let names = heads(term).filter_map(|h| if let Head::Var(x, _) = h { Some(x) } else { None });
    names.unique().cloned().collect()
}

/// The free names and the process variables.
pub(crate) fn mentions(term: &Term) -> Names {
    term.free_names().into_iter().chain(variables(term)).collect()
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
    heads(term).all(|head| {
        !matches!(head, Head::Var(..) | Head::Hole) && !uses(head).any(is_name_variable)
    })
}

/// The nodes above the hole, outermost first, if the term has exactly one hole.
pub(crate) fn above_hole(context: &Term) -> Option<Vec<&Head>> {
    let hole = heads(context).positions(|head| *head == Head::Hole).exactly_one().ok()?;
    let before = context.nodes()[..hole].iter().enumerate();
    Some(before.filter(|(at, node)| at + node.below >= hole).map(|(_, node)| &node.head).collect())
}

/// A term of the same shape, with each node edited.
pub(crate) fn edit_heads(term: &Term, mut edit: impl FnMut(&mut Head)) -> Term {
    let mut builder = Builder::default();
    let mut ends = Vec::new();
    for (at, node) in term.nodes().iter().enumerate() {
        let mut head = node.head.clone();
        edit(&mut head);
        builder.open(head);
        ends.push(at + node.below);
        while ends.pop_if(|end| *end == at).is_some() {
            builder.close();
        }
    }
    builder.finish()
}
