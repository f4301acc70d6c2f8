//! The operators of a calculus. Parallel composition, `0` and restriction come free.

use crate::{Head, Name};

/// The most names that a list argument holds.
pub const MAX_LIST: usize = 32;

/// What becomes of the process under an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `n[P]`: the body runs.
    Box,
    /// `in n.P`: the continuation waits.
    Prefix,
    /// `<M>`: there is none.
    Atom,
}

/// What an operator takes in one position. A list or a message comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Param {
    /// A name.
    Name,
    /// A name that the operator binds in its continuation.
    Bind,
    /// Any number of names.
    Names,
    /// Any number of distinct bound names.
    Binds,
    /// A name or a path of capabilities. Only atoms take one.
    Message,
}

/// One declared operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operator {
    /// Its name in the rule file, which is also the type of its edges.
    pub name: Name,
    /// Whether it is a box, a prefix or an atom.
    pub kind: Kind,
    /// What it takes.
    pub params: Vec<Param>,
    /// Whether a restriction inside it stays inside it, as in a seal.
    pub scope: bool,
    /// Whether a message may carry it.
    pub capability: bool,
    /// How it is written, with one `_` for each parameter, and without its `[P]` or `.P`.
    pub notation: String,
}

/// Which processes `!` applies to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Replication {
    /// The calculus has no replication.
    #[default]
    None,
    /// Prefixed processes only.
    Guarded,
    /// Any process.
    Any,
}

/// The syntax of one calculus.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    /// The operators, in the order of their declarations.
    pub operators: Vec<Operator>,
    /// Where `!` is allowed.
    pub replication: Replication,
    /// Whether prefixes can be summed with `+`.
    pub choice: bool,
}

impl Signature {
    /// The operator declared as `name`.
    pub fn operator(&self, name: &str) -> Option<&Operator> {
        self.operators.iter().find(|operator| *operator.name == *name)
    }

    /// Whether a node is a box, a prefix or an atom, if it is a declared operator.
    pub fn kind(&self, head: &Head) -> Option<Kind> {
        if let Head::Op(name, _) = head { Some(self.operator(name)?.kind) } else { None }
    }

    /// Whether the calculus has messages, so that one may come to stand where a name belongs.
    pub fn has_messages(&self) -> bool {
        self.operators.iter().any(|op| op.capability || op.params.contains(&Param::Message))
    }
}
