//! Process calculi and graph grammars on the rewriting engine.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! Data flows one way: term, graph, step, graph, term. A [`Calculus`] is built from a rule file
//! alone: its operators give the type graph, its reductions the spans, and the spans the minimal
//! transitions from which labels are read back. A [`Grammar`] gives its spans directly, and a
//! [`Model`] is either.

mod calculus;
mod conditions;
pub mod conflicts;
mod congruence;
mod decode;
pub mod derive;
mod encode;
mod explain;
pub mod grammar;
mod labels;
mod lists;
mod lts;
mod minimal;
mod model;
mod probe;
mod rule;
mod space;
mod span;
mod symbols;
mod vocabulary;

pub use ambigraph_engine::{End, Finished, Image, Item, Match, Places};
pub use ambigraph_explore::Overflow;
pub use calculus::{Barb, Calculus, Encoded};
pub use congruence::Key;
pub use explain::Explanation;
pub use grammar::Grammar;
pub use labels::Transition;
pub use lts::{Action, Attacker, Heard, Offering, Partner};
pub use minimal::{BORROWED_LIST, Minimal};
pub use model::{Labelled, Model, Origin, Pattern, State, StateKey, Step};
pub use probe::{Asked, Probe, Subject};
pub use rule::Rule;
pub use space::{Named, Namer, Reduction, Replayed, Space, SpaceExpander, Taken, Texts};
