//! Mobile Ambients: syntax, structural congruence and reduction.
//!
//! The functions here recurse on the term, and list what they find in full. [`Process::from_term`]
//! therefore refuses a process past the [`limits`].

mod concretion;
mod congruence;
mod convert;
pub(crate) mod fragment;
mod label;
mod lattice;
pub mod limits;
mod process;
mod reduction;
mod substitution;

pub use concretion::Concretion;
pub use congruence::{Congruence, Key};
pub use convert::signature;
pub use label::{Label, Transition, Variables};
pub use process::{Capability, Message, Name, Process, Step};
pub use reduction::{Axiom, Reduct, barbs, reducts};
pub use substitution::Substitution;

pub(crate) use process::replacing;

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
