//! Labelled transition systems, state spaces and pictures from reduction rules.
//!
//! A [`Calculus`] is a handful of reduction rules. Its processes are encoded as graphs, and their
//! labels come from rewriting those graphs with borrowed contexts.
//!
//! ```
//! use ambigraph::{Calculus, Limits, View};
//!
//! let process = Calculus::built_in("ambients")?.parse("(new n)(n[in m] | m[out m])")?;
//!
//! let transitions = process.labels()?;
//! assert_eq!(transitions.len(), 5);
//! for step in &transitions {
//!     println!("{}: {} gives {}", step.rule, step.label, step.target);
//! }
//!
//! let space = process.explore(&Limits::default())?;
//! assert_eq!((space.states(), space.transitions(), space.is_complete()), (2, 1, true));
//!
//! let svg = process.draw(View::Graph)?;
//! assert!(svg.contains("<svg"));
//! # Ok::<(), ambigraph::Error>(())
//! ```
//!
//! A calculus of your own works in the same way:
//!
//! ```
//! let calculus = ambigraph::Calculus::from_rules(
//!     "box amb
//!      prefix push(name)
//!      rule push: m[push n.P | n[Q] | R] -> m[P | R] | n[Q]",
//! )?;
//! let reducts = calculus.parse("a[push b | b[]]")?.reducts()?;
//! assert!(reducts[0].target.is_congruent(&calculus.parse("b[] | a[]")?)?);
//! # Ok::<(), ambigraph::Error>(())
//! ```
//!
//! This crate is the stable interface. The `ambigraph-*` crates beneath it may change in any
//! release. Equivalences, derived rules, graph grammars and runs across machines are reached
//! through the `ambigraph` command, whose JSON is stable too.

mod api;

pub use api::{
    calculus::Calculus,
    error::{Error, ErrorKind},
    process::{Process, Reduct, Transition, View},
    space::{Limits, StateSpace, Stop},
};
