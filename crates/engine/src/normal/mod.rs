//! The normal form of a forest: calls unfolded, tests decided, owner edges settled, spare copies absorbed and, in packed states,
//! waiting edges interned.

mod absorb;
mod bodies;
mod normalise;
mod owners;
mod spares;
mod unfold;
mod workspace;

pub(crate) use bodies::overlaps;
pub(crate) use unfold::truncate;
pub(crate) use workspace::Workspace;
