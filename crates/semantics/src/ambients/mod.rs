//! Mobile Ambients: syntax, structural congruence and reduction.
//!
//! The functions here recurse on the term, and list what they find in full. [`Process::from_term`]
//! therefore refuses a process past the [`limits`].

mod congruence;
mod convert;
mod lattice;
pub mod limits;
mod process;
mod reduction;
mod substitution;

pub use congruence::{Congruence, Key};
pub use process::{Capability, Message, Name, Process, Step};
pub use reduction::{Axiom, Reduct, barbs, reducts};
pub use substitution::Substitution;

/// Why a semantics does not apply to a term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The term is past one of the [`limits`].
    #[error("the papers' semantics take a process with at most {limit} {what}")]
    TooLarge {
        /// What is counted.
        what: &'static str,
        /// The most that is taken.
        limit: usize,
    },
    /// The term has a construct that the semantics lacks.
    #[error("{fragment}, but this process has {found}")]
    Outside {
        /// What the semantics covers.
        fragment: &'static str,
        /// What lies outside.
        found: String,
    },
}
