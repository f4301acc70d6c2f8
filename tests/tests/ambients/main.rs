//! The theorems of the four ambient papers, the recorded cases and the examples.
//!
//! `terms` and `papers` check the semantics on terms. The others hold the graph engine to them.

mod cases;
mod congruence;
mod examples;
mod labels;
mod papers;
mod reduction;
mod shrinking;
mod support;
mod terms;
