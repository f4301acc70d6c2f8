//! Behavioural equivalences, with evidence that can be checked.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! [`decide()`] gives one of three verdicts. "Equivalent" comes with a [`Certificate`] that a small
//! checker has accepted. "Different" comes with a [`Counterexample`] that was confirmed by
//! exploring both processes in its context. "Unknown" names the [`Limit`] that was reached.
//!
//! ```
//! use ambigraph_equiv::{Budget, Relation, Theory, Verdict, decide};
//!
//! let theory = Theory::new(ambigraph_rules::BUILT_IN[0].1)?;
//! let firewall = theory.calculus().parse("(new n)n[in k]")?;
//! let nothing = theory.calculus().parse("0")?;
//! let verdict = |relation| {
//!     decide(&theory, relation, [&firewall, &nothing], &Budget::steps(10_000)).map(|o| o.verdict)
//! };
//! assert!(matches!(verdict(Relation::Barbed)?, Verdict::Equivalent(_)));
//! assert!(matches!(verdict(Relation::Strong)?, Verdict::Different(c) if c.context == "- | k[]"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A verdict rests on `certificate/check.rs`, `mode.rs`, `challenge.rs`, `hoe.rs` and `laws/` for
//! proofs, on `refute/closed.rs` for contexts, and on `plain/` for the games on ground labels. The
//! rest is search.

mod budget;
mod certificate;
mod challenge;
mod decide;
mod game;
mod hoe;
mod laws;
mod mode;
mod notes;
mod plain;
mod prove;
mod reach;
mod refute;
mod search;
mod shape;
mod sharing;
mod terms;
mod theory;
mod tree;
mod verdict;

pub use budget::{Budget, Limit, MAX_NODES};
pub use certificate::{Certificate, Rejection};
pub use decide::{decide, decide_graphs};
pub use theory::Theory;
pub use verdict::{Counterexample, Move, Outcome, Refusal, Relation, Side, Verdict};
