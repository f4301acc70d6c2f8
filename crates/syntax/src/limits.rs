//! How large an input may be.

use crate::{Diagnostic, Span};

/// The most bytes in one text.
pub const MAX_BYTES: usize = 1 << 27;

/// The most nodes in one term, with its abbreviations expanded.
pub const MAX_NODES: usize = 4_000_000;

/// The most words and symbols in one text.
pub(crate) const MAX_TOKENS: usize = 4 * MAX_NODES;

/// The most replications that lie one inside the other.
pub const MAX_REPLICATION_DEPTH: usize = 64;

/// The most names in one pending substitution.
pub(crate) const MAX_PENDING: usize = 1024;

/// The most pairs of a process variable and a name that an input above it binds.
pub(crate) const MAX_WAITING: usize = 1_000_000;

/// The most pairs of a recursive definition and a name that is free in one.
pub(crate) const MAX_FREE: usize = 1 << 31;

/// The most operators in one calculus.
pub const MAX_OPERATORS: usize = 256;

/// The most `unless` that lie one inside the other.
pub const MAX_CONDITION_DEPTH: usize = 32;

/// The refusal of something that passes `limit`.
pub(crate) fn exceeded(span: Span, limit: usize, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("too large: the limit is {limit} {what}"))
}
