//! A stored state as a tree of parts, and writing its successors from those parts.
//!
//! All bytes lie in one buffer: first the state, and then each box and successor as it is written.
//! A place is written as the packer would write it, with its items in the order of their hashes.

use std::ops::Range;

use super::buffer::{Buffer, Writer};
use super::items::{Item, Items, Kind};
use super::outcome::MAX_DEPTH;
use super::rewriter::Rewriter;
use crate::storage::{SMALL, mix, take};

/// The most edges of a state that the memo serves, and of all that it writes for one state.
const MAX_SIZE: u32 = 2048;
const MAX_WRITTEN: u32 = 1 << 22;

/// The node that stands for none: it has no bytes, no edges and no hash.
pub(super) const NO_NODE: u32 = 0;

/// The place that stands for none, and is empty.
pub(super) const NO_PLACE: u32 = 0;

/// An item in the buffer. A small one may be only its token, with no bytes there.
#[derive(Clone, Copy, Default)]
pub(super) struct Part {
    pub(super) hash: u64,
    pub(super) start: u32,
    pub(super) end: u32,
    /// Its edges.
    pub(super) size: u32,
    /// Itself if it is a leaf, or else its head.
    pub(super) item: u32,
    token: u32,
}

/// A part of the state.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) part: Part,
    /// The place of its items, or `NO_PLACE` if it is a leaf.
    pub(super) body: u32,
    /// Whether it equals the item before it.
    pub(super) is_twin: bool,
}

/// Its nodes are consecutive, and so are their bytes.
#[derive(Clone, Default)]
pub(super) struct Place {
    pub(super) nodes: Range<u32>,
    /// Those together, with the sums of their hashes and sizes.
    all: Part,
}

/// A place without the nodes that a step takes: two in order, or one and `NO_NODE`, or none.
#[derive(Clone, Copy, Default)]
pub(super) struct Remainder {
    pub(super) place: u32,
    pub(super) taken: [u32; 2],
}

#[derive(Default)]
pub(super) struct Tree {
    /// Not all are in use.
    pub(super) nodes: Vec<Node>,
    free: u32,
    pub(super) places: Vec<Place>,
    buffer: Buffer,
    written: u32,
}

impl Tree {
    #[inline]
    pub(super) fn bytes(&self, run: Range<u32>) -> &[u8] {
        self.buffer.get(run)
    }

    /// The parts of a remainder.
    #[inline]
    pub(super) fn parts(
        &self,
        Remainder { place, taken }: Remainder,
    ) -> impl Iterator<Item = &Part> {
        let nodes = self.places[place as usize].nodes.clone();
        nodes
            .filter(move |&it| it != taken[0] && it != taken[1])
            .map(|it| &self.nodes[it as usize].part)
    }

    /// The leaves and heads of the state.
    pub(super) fn items(&self) -> impl Iterator<Item = u32> {
        let nodes = self.places.iter().flat_map(|place| place.nodes.clone());
        nodes.map(|node| self.nodes[node as usize].part.item)
    }

    /// Reads a state, and gives its root. There is none if it is too large, or in an unusual order.
    pub(super) fn read(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        state: &[u8],
    ) -> Option<u32> {
        // The root does not say how many nodes it has, but each takes a byte at least.
        let most = state.len() as u32;
        if self.nodes.len() <= 2 * state.len() {
            self.nodes.resize(2 * state.len() + 1, Node::default());
        }
        self.places.clear();
        self.places.push(Place::default());
        (self.free, self.written) = (NO_NODE + 1, 0);
        self.buffer.clear();
        self.buffer.append(state.len(), |out| out.extend(state));
        self.read_place(with, items, state, (0, most), 0)
    }

    /// Reads `count` parts from `start` on, or as many as there are.
    fn read_place(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        state: &[u8],
        (start, count): (usize, u32),
        depth: usize,
    ) -> Option<u32> {
        let (first, mut node, mut at) = (self.free, self.free, start);
        self.free += count;
        let (mut sum, mut total, mut last) = (0u64, 0, 0);
        while node < first + count && at < state.len() {
            let (start, item) = (at as u32, items.read(with, state, &mut at)?);
            let (mut hash, mut size, mut body) = (items[item].hash, items[item].size, NO_PLACE);
            if items[item].kind == Kind::Head {
                let count = Some(take(state, &mut at)).filter(|_| depth < MAX_DEPTH)?;
                body = self.read_place(with, items, state, (at, count), depth + 1)?;
                let inside = &self.places[body as usize].all;
                (hash, size, at) =
                    (mix(hash, inside.hash), size + inside.size, inside.end as usize);
            }
            let part = Part { hash, start, end: at as u32, size, item, token: items[item].token };
            let is_twin = hash <= last && node > first;
            if is_twin && !self.are_equal(&self.nodes[node as usize - 1].part, &part) {
                return None;
            }
            self.nodes[node as usize] = Node { part, body, is_twin };
            (node, sum, total, last) = (node + 1, sum.wrapping_add(hash), total + size, hash);
        }
        let all =
            Part { hash: sum, start: start as u32, end: at as u32, size: total, ..Part::default() };
        self.places.push(Place { nodes: first..node, all });
        (total <= MAX_SIZE).then_some(self.places.len() as u32 - 1)
    }

    #[inline]
    fn are_equal(&self, a: &Part, b: &Part) -> bool {
        a.token == b.token
            && (a.size <= SMALL || self.bytes(a.start..a.end) == self.bytes(b.start..b.end))
    }

    #[inline(always)]
    pub(super) fn leaf(&mut self, items: &Items, item: u32) -> Part {
        let Item { hash, size, token, .. } = items[item];
        let mut run = 0..0;
        if size > SMALL {
            let bytes = items.bytes(item);
            run = self.buffer.append(bytes.len(), |out| out.extend(bytes));
        }
        Part { hash, start: run.start, end: run.end, size, item, token }
    }

    /// Writes the box that has `head`, and holds `old` and `new`.
    #[inline(always)]
    pub(super) fn enclose(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        head: u32,
        (old, new): (Remainder, &mut [Part]),
    ) -> Option<Part> {
        let token = items[head].token;
        let Part { hash, start, end, size, .. } = self.merge(items, Some(token), old, new)?;
        if size < SMALL {
            let item = items.number(with, self.bytes(start..end))?;
            return Some(self.leaf(items, item));
        }
        Some(Part {
            hash: mix(items[head].hash, hash),
            start,
            end,
            size: size + 1,
            item: head,
            token,
        })
    }

    /// Writes the items of a place, after the token of its `head` and their count if it has one. Gives all as
    /// one part, with the sums of the items. It fails if only the normal form can say what they
    /// become together.
    #[inline(always)]
    pub(super) fn merge(
        &mut self,
        items: &Items,
        head: Option<u32>,
        old: Remainder,
        new: &mut [Part],
    ) -> Option<Part> {
        if new.len() > 1 && !self.sort(new) || items.replicate && self.may_absorb(items, old, new) {
            return None;
        }
        let Place { nodes, all } = &self.places[old.place as usize];
        let [a, b] = old.taken.map(|node| &self.nodes[node as usize].part);
        let nodes = &self.nodes[nodes.start as usize..nodes.end as usize];
        let (mut hash, mut size) =
            (all.hash.wrapping_sub(a.hash).wrapping_sub(b.hash), all.size - a.size - b.size);
        let mut most = 5 * (2 + new.len()) + (all.end - all.start) as usize;
        for part in &*new {
            (hash, size) = (hash.wrapping_add(part.hash), size + part.size);
            most += (part.end - part.start) as usize;
        }
        let [a, b] = if b.end == 0 { [b, a] } else { [a, b] };
        let mut is_tied = false;
        let Range { start, end } = self.buffer.append(
            most,
            #[inline(always)]
            |out| {
                if let Some(head) = head {
                    out.put(head);
                    out.put(
                        (nodes.len() + new.len()) as u32
                            - u32::from(a.end != 0)
                            - u32::from(b.end != 0),
                    );
                }
                let mut from = all.start;
                for part in &*new {
                    let before = nodes.iter().filter(|node| node.part.hash < part.hash).count();
                    let next = nodes.get(before).map(|node| &node.part);
                    let is_sure = |next: &Part| next.token == part.token && part.size <= SMALL;
                    is_tied |= next.is_some_and(|next| next.hash == part.hash && !is_sure(next));
                    let to = next.map_or(all.end, |next| next.start);
                    keep(out, from..to, [a, b]);
                    match part.size <= SMALL {
                        true => out.put(part.token),
                        false => out.repeat(part.start, part.end),
                    }
                    from = to;
                }
                keep(out, from..all.end, [a, b]);
            },
        );
        self.written += size;
        let collides =
            is_tied && new.iter().any(|part| self.parts(old).any(|it| self.collide(it, part)));
        (self.written <= MAX_WRITTEN && !collides).then_some(Part {
            hash,
            start,
            end,
            size,
            ..Part::default()
        })
    }

    /// Whether two different parts have one hash, so that the packer would order them otherwise.
    #[inline]
    fn collide(&self, a: &Part, b: &Part) -> bool {
        a.hash == b.hash && !self.are_equal(a, b)
    }

    /// Returns whether that order is the packer's.
    #[inline(always)]
    fn sort(&self, parts: &mut [Part]) -> bool {
        parts.is_sorted_by(|a, b| a.hash < b.hash) || self.sort_anew(parts)
    }

    fn sort_anew(&self, parts: &mut [Part]) -> bool {
        parts.sort_unstable_by_key(|part| part.hash);
        !parts.windows(2).any(|pair| self.collide(&pair[0], &pair[1]))
    }

    /// Writes the state with `part` in the place of `node`, at which it ends.
    pub(super) fn replace_last(&mut self, node: u32, part: Part) -> Range<u32> {
        let before = self.nodes[node as usize].part.start;
        self.buffer.append((before + part.end - part.start) as usize, |out| {
            out.repeat(0, before);
            out.repeat(part.start, part.end);
        })
    }

    /// Whether a new item and another might absorb parts of each other.
    fn may_absorb(&self, items: &Items, old: Remainder, new: &[Part]) -> bool {
        new.iter().enumerate().any(|(at, a)| {
            let clashes = |b: &Part| items.may_clash(a.item, b.item);
            new[..at].iter().any(clashes) || self.parts(old).any(clashes)
        })
    }
}

/// Repeats a run of old bytes, but for those of two parts. `NO_NODE` comes first, and ends at 0.
#[inline(always)]
fn keep(out: &mut Writer<'_>, Range { start, end }: Range<u32>, [a, b]: [&Part; 2]) {
    if a.end != 0 {
        out.repeat(start, end.min(a.start));
    }
    out.repeat(start.max(a.end), end.min(b.start));
    out.repeat(start.max(b.end), end);
}
