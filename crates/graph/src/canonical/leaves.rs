//! The different labellings that a search has reached.

use std::{hash::BuildHasher, ops::Range};

use hashbrown::{DefaultHashBuilder, HashTable};

/// Past this many words, all leaves but the best are forgotten. That loses only pruning.
const CAPACITY: usize = 1 << 24;

/// A partition with no ties left, at the end of a branch.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    /// The traces on the way to it, then the relabelled graph. The least key is canonical.
    pub(super) key: &'a [u32],
    /// The vertices in order.
    pub(super) order: &'a [u32],
    /// The vertices that were individualised.
    pub(super) path: &'a [u32],
}

/// The runs of a leaf's key, order and path.
type Stored = [Range<usize>; 3];

#[derive(Debug, Default)]
pub(super) struct Leaves {
    words: Vec<u32>,
    table: HashTable<Stored>,
    hasher: DefaultHashBuilder,
    best: Option<Stored>,
}

impl Leaves {
    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.table.clear();
        self.best = None;
    }

    /// The leaf with the least key.
    pub(super) fn best(&self) -> Option<Leaf<'_>> {
        self.best.as_ref().map(|stored| read(&self.words, stored))
    }

    /// Returns an earlier leaf with the same key, or else remembers this one.
    pub(super) fn meet(&mut self, leaf: Leaf<'_>) -> Option<Leaf<'_>> {
        let hash = self.hasher.hash_one(leaf.key);
        let same = |stored: &Stored| read(&self.words, stored).key == leaf.key;
        if let Some(stored) = self.table.find(hash, same).cloned() {
            return Some(read(&self.words, &stored));
        }
        if let Some(best) = self.best().filter(|_| self.words.len() > CAPACITY) {
            let [key, order, path] = [best.key, best.order, best.path].map(<[u32]>::to_vec);
            self.clear();
            self.remember(
                self.hasher.hash_one(&key),
                Leaf { key: &key, order: &order, path: &path },
            );
        }
        self.remember(hash, leaf);
        None
    }

    fn remember(&mut self, hash: u64, leaf: Leaf<'_>) {
        let stored = [leaf.key, leaf.order, leaf.path].map(|part| {
            self.words.extend_from_slice(part);
            self.words.len() - part.len()..self.words.len()
        });
        if self.best().is_none_or(|best| leaf.key < best.key) {
            self.best = Some(stored.clone());
        }
        let rehash = |stored: &Stored| self.hasher.hash_one(read(&self.words, stored).key);
        self.table.insert_unique(hash, stored, rehash);
    }
}

fn read<'a>(words: &'a [u32], stored: &Stored) -> Leaf<'a> {
    let [key, order, path] = stored.clone().map(|run| &words[run]);
    Leaf { key, order, path }
}
