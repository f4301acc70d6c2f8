//! Behavioural equivalences, with evidence that can be checked.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! [`decide()`] gives one of three verdicts. "Equivalent" comes with a [`Certificate`] that the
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
//! A proof rests on `kernel/` alone. `search/` finds proofs and contexts, and a context rests on
//! `search/refute/closed.rs`, which explores both processes in it.

mod decide;
mod explain;
mod kernel;
mod search;
mod verdict;

pub use decide::{decide, decide_graphs};
pub use kernel::certificate::Certificate;
pub use kernel::failure::{Limit, MAX_NODES, Refusal, Rejection};
pub use kernel::relation::{Relation, Side};
pub use kernel::theory::Theory;
pub use search::budget::Budget;
pub use search::formula::distinguish;
pub use verdict::{Counterexample, Move, Outcome, Verdict};
