//! The temporal half: Kozen's modal μ-calculus, on as much of the space as has been explored.
//!
//! Take `AG (p implies AF q)`. Its *instances* are the equations `X = (not p or Y) and [-]X` and
//! `Y = q or (not terminal and [-]Y)`, taken apart into single operators. `X` is *demanded* at the
//! start, and so at its successors; `Y` only where `p` holds. Only demanded states are expanded.

pub(crate) mod demand;
pub(crate) mod evidence;
mod instances;
mod relation;
pub(crate) mod solve;
