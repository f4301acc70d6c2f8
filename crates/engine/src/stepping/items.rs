//! What one thread knows of the items and the heads of boxes that it has met.
//!
//! An item shares no private name but fixed ones, so all this is the same in every state.

use std::hash::BuildHasher;
use std::ops::{Index, Range};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::bloom::Bloom;
use super::part::Part;
use super::rewriter::Rewriter;
use crate::forest::{Env, Forest, Id, Link, NONE, ROOT, TOP, replicates};
use crate::storage::{Evidence, LONG, SMALL, mix, put, take, written_hash};

/// A run in one of the memo's lists.
pub(super) type Run = Range<u32>;

pub(super) fn range(run: &Run) -> Range<usize> {
    run.start as usize..run.end as usize
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// One word, or an item in full. The memo does not look inside it.
    Leaf,
    /// The head of a box, whose items follow it in a state.
    Head,
    /// Such a box with its items.
    Tree,
}

/// The fingerprints of some top edges, and of the parts that their replications can absorb.
#[derive(Clone, Copy, Default)]
pub(super) struct Prints {
    has: Bloom,
    wants: Bloom,
}

impl Prints {
    #[inline]
    pub(super) fn union(self, other: Prints) -> Prints {
        Prints { has: self.has.union(other.has), wants: self.wants.union(other.wants) }
    }

    #[inline]
    pub(super) fn may_clash(self, other: Prints) -> bool {
        self.wants.may_meet(other.has.union(other.wants)) | other.wants.may_meet(self.has)
    }
}

pub(super) struct Item {
    pub(super) kind: Kind,
    /// The bytes that it was met as, and those that it is stored as. They differ for a small box.
    key: Run,
    bytes: Run,
    /// For a head, its hash and bytes are those of the box alone.
    pub(super) part: Part,
    /// Its fingerprints of both kinds, exactly and as filters.
    prints: [Run; 2],
    pub(super) filters: Prints,
    pub(super) evidence: Evidence,
}

#[derive(Default)]
pub(super) struct Items {
    list: Vec<Item>,
    /// The item of each token, or `NONE`.
    of_token: Vec<u32>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    bytes: Vec<u8>,
    prints: Vec<u64>,
    /// Whether any has a replication at its top.
    pub(super) replicate: bool,
}

impl Index<u32> for Items {
    type Output = Item;

    fn index(&self, item: u32) -> &Item {
        &self.list[item as usize]
    }
}

impl Items {
    /// Roughly the memory that it uses.
    pub(super) fn memory(&self) -> usize {
        self.list.len() * (size_of::<Item>() + 8) + self.bytes.len() + self.prints.len() * 8
    }

    pub(super) fn bytes(&self, item: u32) -> &[u8] {
        &self.bytes[range(&self[item].bytes)]
    }

    /// Moves `at` past a leaf or a head in `state`, and gives its number.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        with: &mut Rewriter<'_>,
        state: &[u8],
        at: &mut usize,
    ) -> Option<u32> {
        let start = *at;
        let token = take(state, at);
        if let Some(&item) = self.of_token.get(token as usize).filter(|&&item| item != NONE) {
            return Some(item);
        }
        let (item, length) = self.read_other(with, token, &state[start..], *at - start)?;
        *at = start + length;
        Some(item)
    }

    /// The same for an item in full or a new word, whose token ends at `at`. Gives its length too.
    #[inline(never)]
    fn read_other(
        &mut self,
        with: &mut Rewriter<'_>,
        token: u32,
        bytes: &[u8],
        mut at: usize,
    ) -> Option<(u32, usize)> {
        if token == LONG {
            let length = take(bytes, &mut at);
            at += length as usize;
        }
        let item = self.number(with, &bytes[..at])?;
        if token != LONG {
            self.of_token.resize(self.of_token.len().max(token as usize + 1), NONE);
            self.of_token[token as usize] = item;
        }
        Some((item, at))
    }

    /// Replaces `met` by the leaves and heads of `state`.
    pub(super) fn list(
        &mut self,
        with: &mut Rewriter<'_>,
        state: &[u8],
        met: &mut Vec<u32>,
    ) -> Option<()> {
        met.clear();
        let mut at = 0;
        while at < state.len() {
            let item = self.read(with, state, &mut at)?;
            met.push(item);
            if self[item].kind == Kind::Head {
                take(state, &mut at);
            }
        }
        Some(())
    }

    /// The number of what is written as `key`. There is none if the usual hashes collide in it.
    pub(super) fn number(&mut self, with: &mut Rewriter<'_>, key: &[u8]) -> Option<u32> {
        let is_it = |&item: &u32| self.bytes[range(&self[item].key)] == *key;
        match self.table.find(self.hasher.hash_one(key), is_it) {
            Some(&item) => Some(item),
            None => self.add(with, key),
        }
    }

    #[cold]
    fn add(&mut self, with: &mut Rewriter<'_>, key: &[u8]) -> Option<u32> {
        let (mut at, dictionary) = (0, with.codec.words.as_ref()?.dictionary);
        let word = take(key, &mut at).checked_sub(1).map(|word| dictionary.get(word));
        let kind = match word {
            Some(word) if word.is_head && at == key.len() => Kind::Head,
            Some(word) if word.is_head => Kind::Tree,
            _ => Kind::Leaf,
        };
        let mut whole = key.to_vec();
        (kind == Kind::Head).then(|| put(&mut whole, 0));
        with.load_parts(&whole);
        let Rewriter { env, source, codec, .. } = with;
        let size = source.edges.len() as u32 - 1;
        let (key, mut bytes) = (append(&mut self.bytes, key), None);
        if kind == Kind::Tree && size <= SMALL {
            bytes = Some(append(&mut self.bytes, codec.encode(*env, source)));
        } else {
            codec.pack(*env, source);
        }
        let hash = match kind {
            _ if codec.packer.salted => return None,
            Kind::Head => head_hash(source),
            _ => codec.packer.total,
        };
        let prints = fingerprints(*env, source);
        self.replicate |= !prints[1].is_empty();
        let filters = Prints { has: Bloom::of(&prints[0]), wants: Bloom::of(&prints[1]) };
        let prints = prints.map(|it| append(&mut self.prints, &it));
        let evidence = codec.witnesses.evidence(*env, source);
        let (item, bytes) = (self.list.len() as u32, bytes.unwrap_or(key.clone()));
        let part = Part::new(hash, &self.bytes[range(&bytes)], size, item);
        self.list.push(Item { kind, key, bytes, part, prints, filters, evidence });
        let Items { list, bytes, hasher, table, .. } = self;
        let hash = |&item: &u32| hasher.hash_one(&bytes[range(&list[item as usize].key)]);
        table.insert_unique(hash(&item), item, hash);
        Some(item)
    }

    /// Whether a replication of either might absorb a part of the other, or overlap one of its.
    #[inline]
    pub(super) fn may_clash(&self, a: u32, b: u32) -> bool {
        self[a].filters.may_clash(self[b].filters)
            && (self.may_absorb(a, b) || self.may_absorb(b, a))
    }

    fn may_absorb(&self, a: u32, b: u32) -> bool {
        let ([_, wanted], [has, wants]) = (&self[a].prints, &self[b].prints);
        let others = &self.prints[has.start as usize..wants.end as usize];
        self.prints[range(wanted)].iter().any(|it| others.contains(it))
    }
}

pub(super) fn append<T: Copy>(list: &mut Vec<T>, more: &[T]) -> Run {
    list.extend_from_slice(more);
    (list.len() - more.len()) as u32..list.len() as u32
}

/// The packer's hash of the first edge alone. Its names are constants or fixed.
fn head_hash(forest: &Forest) -> u64 {
    forest.args(TOP).iter().map(|&link: &Link| written_hash(link)).fold(forest[TOP].ty.into(), mix)
}

fn fingerprints(env: Env<'_>, forest: &Forest) -> [Vec<u64>; 2] {
    let own = forest.children(ROOT).map(|id| fingerprint(env, forest, id)).collect();
    let (mut wanted, mut places) = (Vec::new(), vec![(forest, ROOT)]);
    while let Some((forest, place)) = places.pop() {
        for id in forest.children(place).filter(|&id| replicates(env, forest, id)) {
            let (forest, body) = env.body(forest, id);
            wanted.extend(forest.children(body).map(|id| fingerprint(env, forest, id)));
            places.push((forest, body));
        }
    }
    [own, wanted]
}

/// A hash that a part of a replicated body shares with its copies.
fn fingerprint(env: Env<'_>, forest: &Forest, id: Id) -> u64 {
    if forest[id].is_interned() {
        return env.templates.get(forest[id].template).outline;
    }
    let constants = forest.args(id).iter().filter_map(|link| link.as_constant());
    constants.map(u64::from).fold(forest[id].ty.into(), mix)
}
