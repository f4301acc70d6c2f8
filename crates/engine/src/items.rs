//! The items at the top of packed states, interned: edges without private names, and molecules.
//!
//! An item is closed, so its bytes and its hash are the same in every state that holds it.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::bytes::{mix, take};
use super::forest::{Context, Forest, Id, ROOT};
use super::pack::MOLECULE;
use super::stepper::Rewriter;
use super::template::TOP;
use super::{Body, Role};

/// A run in one of the memo's lists.
pub(super) type Run = Range<u32>;

pub(super) fn span(run: &Run) -> Range<usize> {
    run.start as usize..run.end as usize
}

pub(super) struct Item {
    bytes: Run,
    /// What the packer orders it by.
    pub(super) hash: u64,
    /// Whether there is a replication anywhere in it.
    pub(super) replicates: bool,
    /// What it does alone and offers to others, once it has been part of a source.
    pub(super) behaviour: Option<Behaviour>,
    /// Once a replication has stood beside it: the heads of its top edges, and of the parts that
    /// its own replications could absorb.
    heads: Option<[Run; 2]>,
}

#[derive(Clone)]
pub(super) struct Behaviour {
    /// Its steps alone.
    pub(super) steps: Run,
    /// For each of a redex's two top edges, a bit for each rule and shared names with which the
    /// item can play that part.
    pub(super) offers: [u64; 2],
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
    heads: Vec<u64>,
}

impl Items {
    pub(super) fn clear(&mut self) {
        self.list.clear();
        self.bytes.clear();
        self.table.clear();
        self.heads.clear();
    }

    /// Roughly the memory that it uses.
    pub(super) fn size(&self) -> usize {
        self.list.len() * (size_of::<Item>() + 8) + self.bytes.len() + self.heads.len() * 8
    }

    pub(super) fn bytes(&self, item: u32) -> &[u8] {
        &self.bytes[span(&self.list[item as usize].bytes)]
    }

    pub(super) fn find(&self, bytes: &[u8]) -> Option<u32> {
        self.table.find(self.hasher.hash_one(bytes), |&item| self.bytes(item) == bytes).copied()
    }

    /// The number of the item packed as `bytes`, which the packer hashed to `hash`.
    pub(super) fn intern(&mut self, cx: Context<'_>, bytes: &[u8], hash: u64) -> u32 {
        self.find(bytes).unwrap_or_else(|| {
            let (number, start) = (self.list.len() as u32, self.bytes.len() as u32);
            let replicates = self.skim(cx, bytes, &mut 0);
            self.bytes.extend_from_slice(bytes);
            let run = start..self.bytes.len() as u32;
            self.list.push(Item { bytes: run, hash, replicates, behaviour: None, heads: None });
            let rehash = |&item: &u32| {
                self.hasher.hash_one(&self.bytes[span(&self.list[item as usize].bytes)])
            };
            self.table.insert_unique(self.hasher.hash_one(bytes), number, rehash);
            number
        })
    }

    /// Moves `at` past one item. Returns whether there is a replication in it.
    #[inline]
    pub(super) fn skim(&mut self, cx: Context<'_>, bytes: &[u8], at: &mut usize) -> bool {
        let (mut pending, mut replicates) = (1, false);
        while pending > 0 {
            pending -= 1;
            let token = match take(bytes, at) {
                MOLECULE => {
                    let header = take(bytes, at);
                    Token {
                        names: (header & 1) * (header >> 1),
                        has_place: true,
                        replicates: false,
                    }
                }
                token => self.token(cx, token as usize - 1),
            };
            (0..token.names).for_each(|_| _ = take(bytes, at));
            pending += if token.has_place { take(bytes, at) } else { 0 };
            replicates |= token.replicates;
        }
        replicates
    }

    #[inline]
    fn token(&mut self, cx: Context<'_>, token: usize) -> Token {
        if token >= self.tokens.len() {
            return self.learn(cx, token);
        }
        self.tokens[token]
    }

    #[cold]
    fn learn(&mut self, cx: Context<'_>, token: usize) -> Token {
        let shapes = &cx.layout.shapes;
        self.tokens.extend((self.tokens.len()..=token).map(|token| match shapes.get(token) {
            Some(shape) => Token {
                names: shape.links as u32,
                has_place: shape.body != Body::None,
                replicates: shape.role == Role::Replicate,
            },
            None => {
                let template = cx.templates.get((token - shapes.len()) as u32);
                let replicates = cx.shape(&template.forest[TOP]).role == Role::Replicate;
                Token { names: template.arity as u32, has_place: false, replicates }
            }
        }));
        self.tokens[token]
    }

    /// Whether a replication of one item might absorb a part of the other, or overlap one of its.
    #[inline]
    pub(super) fn may_absorb(&mut self, rewriter: &mut Rewriter<'_>, a: u32, b: u32) -> bool {
        let mut heads = |item: u32| match &self.list[item as usize].heads {
            Some([tops, wants]) => (span(tops), span(wants)),
            None => self.note_heads(rewriter, item),
        };
        let ((a_tops, a_wants), (b_tops, b_wants)) = (heads(a), heads(b));
        let meet = |wants: Range<usize>, others: Range<usize>| {
            self.heads[wants].iter().any(|head| self.heads[others.clone()].contains(head))
        };
        meet(a_wants, b_tops.start..b_wants.end) || meet(b_wants, a_tops)
    }

    #[cold]
    fn note_heads(
        &mut self,
        rewriter: &mut Rewriter<'_>,
        item: u32,
    ) -> (Range<usize>, Range<usize>) {
        rewriter.load(&[&[1], self.bytes(item)].concat());
        let (cx, forest) = (rewriter.cx, &rewriter.source);
        let start = self.heads.len() as u32;
        self.heads.extend(forest.children(ROOT).map(|id| head(cx, forest, id)));
        let middle = self.heads.len() as u32;
        let mut places = vec![(forest, ROOT)];
        while let Some((forest, place)) = places.pop() {
            for id in
                forest.children(place).filter(|&id| cx.shape(&forest[id]).role == Role::Replicate)
            {
                let template =
                    forest[id].is_folded().then(|| cx.templates.get(forest[id].template));
                let (forest, body) =
                    template.map_or((forest, id), |template| (&template.forest, TOP));
                self.heads.extend(forest.children(body).map(|part| head(cx, forest, part)));
                places.push((forest, body));
            }
        }
        let (tops, wants) = (start..middle, middle..self.heads.len() as u32);
        let spans = (span(&tops), span(&wants));
        self.list[item as usize].heads = Some([tops, wants]);
        spans
    }
}

/// A hash that a part of a replicated body shares with its copies.
fn head(cx: Context<'_>, forest: &Forest, id: Id) -> u64 {
    if forest[id].is_folded() {
        return cx.templates.get(forest[id].template).outline;
    }
    let constants = forest.args(id).iter().filter_map(|link| link.as_constant());
    constants.map(u64::from).fold(forest[id].ty.into(), mix)
}

/// If `item` is a box whose body steps as it would at the root: the length of what comes before
/// the body, and the hash of the box alone. That is not so in a scope, nor where every name has
/// an owner edge at the root.
pub(super) fn lid(cx: Context<'_>, item: &[u8]) -> Option<(usize, u64)> {
    let mut at = 0;
    let ty = take(item, &mut at).checked_sub(1)?;
    let shape = cx.layout.shapes.get(ty as usize)?;
    if shape.body != Body::Runs || shape.scope || cx.layout.keep_isolated {
        return None;
    }
    let hash = (0..shape.links).fold(ty.into(), |hash, _| mix(hash, take(item, &mut at).into()));
    Some((at, hash))
}
