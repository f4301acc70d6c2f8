//! Gordon and Cardelli, *Equational Properties of Mobile Ambients*: hardening, the LTS,
//! convergence and harnesses, for the full calculus.

mod convergence;
mod hardening;
mod harness;
mod lts;

pub use convergence::{Convergence, converges, exhibits};
pub use hardening::hardenings;
pub use harness::{Harness, interactions};
pub use lts::{Act, transitions};

pub(crate) use harness::{of_concretion, of_transition};
