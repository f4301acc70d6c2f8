//! Comparing regions: roughly by outline, and exactly by key.
//!
//! An edge's *outline* is a hash of it and all below it, blind to private names and to interning.

use hashbrown::{HashSet, HashTable};

use super::owners::Owners;
use super::unfold::Unfolder;
use crate::forest::{Env, Forest, Id, Link, NONE, ROOT, Regions, parts};
use crate::storage::{Packer, Unpacker, mix};

/// Names that a body shares with its surroundings are packed as constants from here up.
const SHARED: u32 = 1 << 30;

/// The canonical bytes of a component, with the shared names held fixed.
pub(super) type Key = Vec<u8>;

/// The scratch space that this stage works in.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(super) regions: Regions,
    pub(crate) unfolder: Unfolder,
    pub(crate) owners: Owners,
    pub(crate) packer: Packer,
    pub(crate) unpacker: Unpacker,
    pub(crate) piece: Forest,
    pub(crate) bytes: Vec<u8>,
    /// The outline of each edge.
    pub(super) outlines: Vec<u64>,
    pub(super) siblings: Vec<(u64, Id)>,
    pub(super) order: Vec<Id>,
    pub(super) positions: Vec<u32>,
    /// Whether a waiting edge at or below this one could not be interned.
    pub(super) loose: Vec<bool>,
    pub(super) seen: HashTable<u32>,
    /// Whether the last forest had anything like a spare copy.
    pub(crate) has_suspects: bool,
}

impl Workspace {
    pub(super) fn key(
        &mut self,
        env: Env<'_>,
        forest: &Forest,
        tops: &[Id],
        shared: &HashSet<usize>,
    ) -> Key {
        let fixed = |name| shared.contains(&name).then(|| Link::constant(SHARED + name as u32));
        self.regions.extract(forest, tops, &mut self.piece, fixed);
        self.packer.pack(env, &self.piece, &mut self.bytes);
        self.bytes.clone()
    }

    /// The outline of `id`, given those of its children.
    #[inline]
    pub(super) fn outline(&self, env: Env<'_>, forest: &Forest, id: Id) -> u64 {
        if forest[id].is_interned() {
            return env.templates.get(forest[id].template).outline;
        }
        let below = parts(env, forest, id).map(|child| self.outlines[child as usize]);
        mix(blind(forest, id), below.fold(0, u64::wrapping_add))
    }

    /// The outline of the root.
    pub(crate) fn outline_whole(&mut self, env: Env<'_>, forest: &Forest) -> u64 {
        self.order.clear();
        self.order.extend(forest.children(ROOT));
        forest.descend(&mut self.order);
        // Each entry is first the sum below its edge.
        self.outlines.clear();
        self.outlines.resize(forest.edges.len(), 0);
        for &id in self.order.iter().rev().filter(|&&id| !env.shape(&forest[id]).is_owner()) {
            let own = match forest[id].template {
                NONE => mix(blind(forest, id), self.outlines[id as usize]),
                number => env.templates.get(number).outline,
            };
            let above = &mut self.outlines[forest[id].parent as usize];
            *above = above.wrapping_add(own);
        }
        self.outlines[ROOT as usize]
    }

    /// Computes the outlines of `tops` and of all below them.
    pub(super) fn outline_all(&mut self, env: Env<'_>, forest: &Forest, tops: &[Id]) {
        self.outlines.resize(self.outlines.len().max(forest.edges.len()), 0);
        for id in forest.subtrees(tops.iter().copied()).into_iter().rev() {
            self.outlines[id as usize] = self.outline(env, forest, id);
        }
    }
}

/// A hash of an edge alone, without its private names.
#[inline]
fn blind(forest: &Forest, id: Id) -> u64 {
    let names =
        forest.args(id).iter().map(|link| link.as_constant().map_or(0, |c| u64::from(c) + 1));
    names.fold(forest[id].ty.into(), mix)
}
