//! Model checking, on the fly and with evidence.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! ```
//! use ambigraph_calculus::Model;
//! use ambigraph_explore::Options;
//! use ambigraph_logic::{Question, check};
//! use ambigraph_syntax::{Reader, formula};
//!
//! let model = Model::from_rules("box amb \n prefix open(name) \n rule open: open n.P | n[Q] -> P | Q")?;
//! let (state, _) = model.read(&mut Reader::default(), "open a | a[b[]]")?;
//! let formulas = formula::parse(&Default::default(), "AG not b[]")?;
//! let question = Question::new(&state, formulas, &[])?;
//! let answer = &check(&question, &Options::default()).answers[0];
//! assert_eq!((answer.holds, answer.run.steps.len()), (Ok(false), 1));
//! # Ok::<(), ambigraph_syntax::Diagnostic>(())
//! ```
//!
//! A *position* is a subformula at a state. The checker goes between two halves:
//!
//! | Folder | Its job |
//! |---|---|
//! | `space` | Decides what one state can tell, and leaves a residual: the temporal subformulas that its parts must satisfy |
//! | `time` | Expands the states that positions need, solves the fixed points on what is known so far, and finds a run as evidence |
//!
//! Each position is known to be true, known to be false, or open. Only what follows whatever the
//! open ones turn out to be is ever concluded. So a limit can cost an answer, but never changes one.

mod check;
mod doubt;
mod offering;
mod question;
mod slips;
mod space;
mod time;

pub use check::{Answer, Checked, STACK, check};
pub use doubt::Doubt;
pub use question::Question;
pub use time::evidence::Run;
