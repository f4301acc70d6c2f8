//! The items at the root of packed states, interned: edges without private names, and molecules.
//!
//! An item shares no private name, so its bytes and its hash are the same in every state.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::bloom::Bloom;
use super::rewriter::Rewriter;
use crate::forest::{Body, Env, Forest, Id, ROOT, Role, TOP, replicates};
use crate::storage::{MOLECULE, mix, take};

/// A run in one of the memo's lists.
pub(super) type Run = Range<u32>;

pub(super) fn range(run: &Run) -> Range<usize> {
    run.start as usize..run.end as usize
}

pub(super) struct Item {
    bytes: Run,
    /// What the packer orders it by.
    pub(super) hash: u64,
    /// Whether there is a replication anywhere in it.
    pub(super) replicates: bool,
    /// What it does alone and can do with others, once it has been part of a source.
    pub(super) behaviour: Option<Behaviour>,
    /// Once a replication has stood beside it: the fingerprints of its top edges, and of the
    /// parts that its own replications could absorb.
    prints: Option<[Run; 2]>,
}

/// The first halves of redexes that an item can match, and the second: each as a hash of the rule
/// and of the names that the halves share. Two items react only if their halves meet.
pub(super) type Halves = [Bloom; 2];

pub(super) struct Behaviour {
    /// Its steps alone.
    pub(super) steps: Run,
    pub(super) halves: Halves,
}

/// What follows a token in packed bytes.
#[derive(Clone, Copy)]
struct Token {
    names: u32,
    has_place: bool,
    replicates: bool,
}

#[derive(Default)]
pub(super) struct Items {
    pub(super) list: Vec<Item>,
    bytes: Vec<u8>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    tokens: Vec<Token>,
    prints: Vec<u64>,
}

impl Items {
    pub(super) fn clear(&mut self) {
        self.list.clear();
        self.bytes.clear();
        self.table.clear();
        self.prints.clear();
    }

    /// Roughly the memory that it uses.
    pub(super) fn size(&self) -> usize {
        self.list.len() * (size_of::<Item>() + 8) + self.bytes.len() + self.prints.len() * 8
    }

    pub(super) fn bytes(&self, item: u32) -> &[u8] {
        &self.bytes[range(&self.list[item as usize].bytes)]
    }

    pub(super) fn find(&self, bytes: &[u8]) -> Option<u32> {
        self.table.find(self.hasher.hash_one(bytes), |&item| self.bytes(item) == bytes).copied()
    }

    /// The number of the item packed as `bytes`, which the packer hashed to `hash`.
    pub(super) fn intern(&mut self, env: Env<'_>, bytes: &[u8], hash: u64) -> u32 {
        self.find(bytes).unwrap_or_else(|| {
            let (number, start) = (self.list.len() as u32, self.bytes.len() as u32);
            let replicates = self.skim(env, bytes, &mut 0);
            self.bytes.extend_from_slice(bytes);
            let run = start..self.bytes.len() as u32;
            self.list.push(Item { bytes: run, hash, replicates, behaviour: None, prints: None });
            let rehash = |&item: &u32| {
                self.hasher.hash_one(&self.bytes[range(&self.list[item as usize].bytes)])
            };
            self.table.insert_unique(self.hasher.hash_one(bytes), number, rehash);
            number
        })
    }

    /// Moves `at` past one item. Returns whether there is a replication in it.
    #[inline]
    pub(super) fn skim(&mut self, env: Env<'_>, bytes: &[u8], at: &mut usize) -> bool {
        let (mut pending, mut replicates) = (1, false);
        while pending > 0 {
            pending -= 1;
            let token = match take(bytes, at) {
                MOLECULE => {
                    let header = take(bytes, at);
                    let names = (header & 1) * (header >> 1);
                    Token { names, has_place: true, replicates: false }
                }
                token => match self.tokens.get(token as usize - 1) {
                    Some(&known) => known,
                    None => self.learn(env, token as usize - 1),
                },
            };
            (0..token.names).for_each(|_| _ = take(bytes, at));
            pending += if token.has_place { take(bytes, at) } else { 0 };
            replicates |= token.replicates;
        }
        replicates
    }

    #[cold]
    fn learn(&mut self, env: Env<'_>, token: usize) -> Token {
        let shapes = &env.layout.shapes;
        self.tokens.extend((self.tokens.len()..=token).map(|token| match shapes.get(token) {
            Some(shape) => Token {
                names: shape.links as u32,
                has_place: shape.body != Body::None,
                replicates: shape.role == Role::Replicate,
            },
            None => {
                let template = env.templates.get((token - shapes.len()) as u32);
                let replicates = env.shape(&template.forest[TOP]).role == Role::Replicate;
                Token { names: template.arity as u32, has_place: false, replicates }
            }
        }));
        self.tokens[token]
    }

    /// Whether a replication of one item might absorb a part of the other, or overlap one of its.
    #[inline]
    pub(super) fn may_absorb(&mut self, rewriter: &mut Rewriter<'_>, a: u32, b: u32) -> bool {
        let mut prints = |item: u32| {
            let known = self.list[item as usize].prints.clone();
            known.unwrap_or_else(|| self.note_prints(rewriter, item))
        };
        let ([a_has, a_wants], [b_has, b_wants]) = (prints(a), prints(b));
        let meet = |wants: &Run, others: Run| {
            self.prints[range(wants)].iter().any(|it| self.prints[range(&others)].contains(it))
        };
        meet(&a_wants, b_has.start..b_wants.end) || meet(&b_wants, a_has)
    }

    #[cold]
    fn note_prints(&mut self, rewriter: &mut Rewriter<'_>, item: u32) -> [Run; 2] {
        rewriter.load(&[&[1], self.bytes(item)].concat());
        let (env, forest) = (rewriter.env, &rewriter.source);
        let start = self.prints.len() as u32;
        self.prints.extend(forest.children(ROOT).map(|id| fingerprint(env, forest, id)));
        let middle = self.prints.len() as u32;
        let mut places = vec![(forest, ROOT)];
        while let Some((forest, place)) = places.pop() {
            for id in forest.children(place).filter(|&id| replicates(env, forest, id)) {
                let (forest, body) = env.body(forest, id);
                self.prints.extend(forest.children(body).map(|id| fingerprint(env, forest, id)));
                places.push((forest, body));
            }
        }
        let prints = [start..middle, middle..self.prints.len() as u32];
        self.list[item as usize].prints.insert(prints).clone()
    }
}

/// A hash that a part of a replicated body shares with its copies.
fn fingerprint(env: Env<'_>, forest: &Forest, id: Id) -> u64 {
    if forest[id].is_interned() {
        return env.templates.get(forest[id].template).outline;
    }
    let constants = forest.args(id).iter().filter_map(|link| link.as_constant());
    constants.map(u64::from).fold(forest[id].ty.into(), mix)
}

/// If `item` is a box whose body steps as it would at the root: the length of what comes before
/// the body, and the hash of the box alone. That is not so in a scope, nor where every name has
/// an owner edge at the root.
pub(super) fn box_header(env: Env<'_>, item: &[u8]) -> Option<(usize, u64)> {
    let mut at = 0;
    let ty = take(item, &mut at).checked_sub(1)?;
    let shape = env.layout.shapes.get(ty as usize)?;
    if shape.body != Body::Runs || shape.scope || env.layout.keep_isolated {
        return None;
    }
    let hash = (0..shape.links).fold(ty.into(), |hash, _| mix(hash, take(item, &mut at).into()));
    Some((at, hash))
}
