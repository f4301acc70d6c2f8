//! Silencing all of a term but one redex, so that the engine tells what that redex does.

use std::collections::BTreeSet;

use ambigraph_syntax::{Builder, Head, Kind, Signature, Term};

/// The name of a prefix that never fires. No user can write it.
const ICE: &str = " ";

/// Whether what lies below a node runs if the node does.
pub(super) fn is_transparent(signature: &Signature, head: &Head) -> bool {
    match head {
        Head::Op(name, _) => signature.operator(name).is_some_and(|op| op.kind == Kind::Box),
        _ => matches!(head, Head::New(_)),
    }
}

/// Puts each running part and each summand that holds none of the nodes in `redex` under a prefix.
pub(super) fn freeze(signature: &Signature, term: &Term, redex: &BTreeSet<usize>) -> Term {
    let mut frozen = Builder::default();
    // For each open node: where it ends, and whether its parts could react.
    let mut open: Vec<(usize, bool)> = Vec::new();
    for (index, node) in term.nodes().iter().enumerate() {
        while open.pop_if(|(end, _)| *end < index).is_some() {
            frozen.close();
        }
        let end = index + node.below;
        let mut live = open.last().is_none_or(|&(_, live)| live);
        let inert = matches!(node.head, Head::Message | Head::New(_));
        if live && !inert && redex.range(index..=end).next().is_none() {
            frozen.open(Head::Exec(ICE.into()));
            open.push((end, false));
            live = false;
        }
        frozen.open(node.head.clone());
        open.push((end, live && (node.head == Head::Sum || is_transparent(signature, &node.head))));
    }
    frozen.finish()
}

/// Takes those prefixes away again.
pub(super) fn thaw(term: &Term) -> Term {
    rebuild(term, |index| match &term.nodes()[index].head {
        Head::Exec(name) if **name == *ICE => Fate::Opened,
        _ => Fate::Kept,
    })
}

pub(super) enum Fate {
    Kept,
    /// The node goes, and what lies below it stays.
    Opened,
    /// The node goes, with what lies below it.
    Dropped,
}

pub(super) fn rebuild(term: &Term, fate: impl Fn(usize) -> Fate) -> Term {
    let (mut rebuilt, mut ends, mut index) = (Builder::default(), Vec::new(), 0);
    while let Some(node) = term.nodes().get(index) {
        while ends.pop_if(|end| *end < index).is_some() {
            rebuilt.close();
        }
        match fate(index) {
            Fate::Kept => {
                rebuilt.open(node.head.clone());
                ends.push(index + node.below);
            }
            Fate::Opened => {}
            Fate::Dropped => index += node.below,
        }
        index += 1;
    }
    rebuilt.finish()
}
