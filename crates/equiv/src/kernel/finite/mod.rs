//! Deciding a relation on the LTS, where labels forget their variables.
//!
//! Without name passing the labels of a state are its own, so partition refinement decides. With
//! it they are not: `a(x).a(y)` and `a(x).a(y).(new c)c<x>` are bisimilar, but only the second still
//! knows `x`, and so can be given it again. There the game is played on pairs of states, with the
//! names of both and one that is new to both.

pub(crate) mod bisimulation;
pub(crate) mod joint;
pub(crate) mod moves;
pub(crate) mod partition;
pub(crate) mod traces;
