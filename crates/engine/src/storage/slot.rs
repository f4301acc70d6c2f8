//! The packer's record of one edge.

use crate::forest::Id;

/// An edge, in breadth-first order, so that siblings are adjacent.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub(crate) edge: Id,
    pub(crate) parent: u32,
    pub(crate) first: u32,
    pub(crate) end: u32,
    /// The hash of the edge alone; then with what hangs below it.
    pub(crate) hash: u64,
    /// The molecule that it is part of, or `NONE`.
    pub(super) molecule: u32,
    /// Where its bytes start, before and after a molecule's header.
    pub(crate) start: [u32; 2],
    /// How many private names were written before it, likewise.
    pub(crate) names: [u32; 2],
}
