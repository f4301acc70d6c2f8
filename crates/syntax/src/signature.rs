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
    /// `[a=b]P`: the body is there if the two names compare so, and else nothing is.
    Test(Comparison),
}

/// What a test asks of its two names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// That they are one name.
    Equal,
    /// That they are not.
    Different,
}

/// What an operator takes in one position. A list comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Param {
    /// A name.
    Name,
    /// A name that the operator binds in its continuation.
    Bind,
    /// Any number of names.
    Names,
    /// Any number of distinct bound names.
    Binds,
    /// A name or a path of capabilities.
    Message,
    /// A process, which waits.
    Process,
    /// A process variable that the operator binds in its continuation.
    BindProcess,
}

impl Param {
    /// Whether its argument is a whole term, and so a region of the graph.
    pub fn is_region(self) -> bool {
        matches!(self, Param::Message | Param::Process)
    }

    /// Whether it takes any number of names.
    pub fn is_list(self) -> bool {
        matches!(self, Param::Names | Param::Binds)
    }

    /// Whether it binds what it takes.
    pub fn binds(self) -> bool {
        matches!(self, Param::Bind | Param::Binds | Param::BindProcess)
    }
}

/// One declared operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operator {
    /// Its name in the rule file, which is also the type of its edges.
    pub name: Name,
    /// Whether it is a box, a prefix, an atom or a test.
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

    /// The kind of a node, if it is a declared operator.
    pub fn kind(&self, head: &Head) -> Option<Kind> {
        if let Head::Op(name, _) = head { Some(self.operator(name)?.kind) } else { None }
    }

    /// Whether the calculus has messages, so that one may come to stand where a name belongs.
    pub fn has_messages(&self) -> bool {
        self.operators.iter().any(|op| op.capability || op.params.contains(&Param::Message))
    }

    /// Whether an operator takes or binds a process. No name is then capitalised.
    pub fn has_processes(&self) -> bool {
        let mut params = self.operators.iter().flat_map(|op| &op.params);
        params.any(|param| matches!(param, Param::Process | Param::BindProcess))
    }

    /// Whether the calculus has a test.
    pub fn has_tests(&self) -> bool {
        self.operators.iter().any(|op| matches!(op.kind, Kind::Test(_)))
    }

    /// Whether a node is a prefix: a declared one, or `x.P`.
    pub fn is_prefix(&self, head: &Head) -> bool {
        matches!(head, Head::Exec(_)) || self.kind(head) == Some(Kind::Prefix)
    }

    /// Whether a node is a test.
    pub fn is_test(&self, head: &Head) -> bool {
        matches!(self.kind(head), Some(Kind::Test(_)))
    }

    /// Whether all that is below a node waits for a step: it is a prefix or an atom.
    pub fn guards(&self, head: &Head) -> bool {
        self.is_prefix(head) || self.kind(head) == Some(Kind::Atom)
    }
}
