//! The Seal calculus of Castagna and Zappa Nardelli, written directly on terms.
//!
//! [`Process::key`] decides structural congruence (Definition 2), [`reducts`] is the reduction
//! relation (Fig. 2) and [`transitions`] the labelled transition system (Fig. 4). The two
//! relations share no rule, so Theorem 1 is a test of both.
//!
//! These functions recurse on the depth of a process, which [`Process::from_term`] bounds.

mod congruence;
mod convert;
mod label;
pub mod limits;
mod listing;
mod lts;
mod process;
mod reduction;

pub use congruence::Key;
pub use convert::unused;
pub use label::{Activity, Label, Offer, Transition};
pub use listing::{compare, lines};
pub use lts::transitions;
pub use process::{Action, Location, Name, Part, Process, Verb};
pub use reduction::{Dialect, Reduct, reducts};
