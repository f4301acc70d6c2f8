//! The normal form of a forest: owner edges settled, spare copies absorbed and, in packed states,
//! waiting edges interned.

mod absorb;
mod bodies;
mod normalise;
mod owners;
mod spares;
mod workspace;

pub(crate) use bodies::overlaps;
pub(crate) use workspace::Workspace;
