//! Labelled transition systems, state spaces and pictures from reduction rules.
//!
//! A [`Model`] is a handful of reduction rules. Its processes are encoded as graphs, and their
//! labels come from rewriting those graphs with borrowed contexts.
//!
//! ```
//! use ambigraph::{Limits, Model, View};
//!
//! let process = Model::built_in("ambients")?.parse("(new n)(n[in m] | m[out m])")?;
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
//! let calculus = ambigraph::Model::from_rules(
//!     "box amb
//!      prefix push(name)
//!      rule push: m[push n.P | n[Q] | R] -> m[P | R] | n[Q]",
//! )?;
//! let reducts = calculus.parse("a[push b | b[]]")?.reducts()?;
//! assert!(reducts[0].target.is_congruent(&calculus.parse("b[] | a[]")?)?);
//! # Ok::<(), ambigraph::Error>(())
//! ```
//!
//! # Where to start
//!
//! | To | Use |
//! |---|---|
//! | read rules, of a calculus or a graph grammar | [`Model`], and [`Reader`] for warnings, definitions and other tools' files |
//! | take steps | [`Process::reducts`], [`Process::labels`], [`Process::run`], [`Process::run_to_end`] |
//! | explore, search, reduce or write a state space | [`Process::explore`], [`Process::find`], [`StateSpace`] |
//! | do the same with the whole LTS | [`Process::lts`], [`Process::find_in_lts`] |
//! | check formulas of space, time and actions | [`Reader::formulas`], [`Process::check`] |
//! | see what a process can show | [`Process::barbs`] |
//! | prove or refute an equivalence | [`Process::equivalence`], [`Verification`] |
//! | derive the LTS and SOS rules, or compare them with a paper's | [`Model::derive`], [`Process::compare`] |
//! | list the ways in which steps interfere | [`Model::conflicts`] |
//! | draw | `picture` on a [`Process`], a [`Transition`], a [`Run`] or a [`Model`] |
//! | bound, watch or cancel long work | [`Limits`] |
//!
//! The `ambigraph` command is a client of this library, and results serialise to its JSON. The
//! library never prints, exits or handles a signal. The folder `examples` has whole programs.
//!
//! This crate is the stable interface. The `ambigraph-*` crates beneath it may change in any
//! release. Its default features are `cli`, which builds the command, and `cluster`, which adds
//! exploration across machines.

mod barbs;
mod check;
mod conflicts;
mod derive;
mod encoding;
mod ending;
mod equivalence;
mod error;
mod format;
mod formulas;
mod groove;
mod labels;
mod limits;
mod model;
mod paper;
mod pictures;
mod process;
mod reader;
mod source;
mod space;
mod stack;

pub use ambigraph_equiv::{
    Certificate, Counterexample, Limit, Move, Rejection, Relation, Side, Verdict,
};
pub use ambigraph_explore::{Bisimilarity, Progress, Stop};
pub use ambigraph_syntax::Notation;
pub use barbs::{Barb, Barbs};
pub use check::{Check, Finding};
pub use conflicts::{Conflict, ConflictKind, Conflicts};
pub use derive::{Derivation, DerivedRule, Detail, Part};
pub use encoding::CodePage;
pub use ending::Ending;
pub use equivalence::{Equivalence, Verification};
pub use error::{Error, ErrorKind};
pub use format::Format;
pub use formulas::Formulas;
pub use labels::{Labels, Transition};
pub use limits::Limits;
pub use model::{BuiltIn, Calculus, Model};
pub use paper::{Comparison, Line, Paper, Row};
pub use pictures::{Drawing, Layout, Picture, View};
pub use process::{Process, Reduct, Run};
pub use reader::{Pattern, Reader};
pub use source::Source;
pub use space::StateSpace;
#[cfg(feature = "cluster")]
pub use space::cluster::Cluster;
pub use space::lts::Attacker;
pub use space::summary::{Counts, Summary, Trace};
