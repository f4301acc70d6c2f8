//! A stored state as a tree of parts, and writing its successors from those parts.
//!
//! All bytes lie in one buffer: first the state, and then each box and successor as it is written.
//! A place is written as the packer would write it, with its items in the order of their hashes.

use std::ops::Range;

use super::items::{Items, Kind, Prints};
use super::outcome::MAX_DEPTH;
use super::part::{Buffer, Part};
use super::rewriter::Rewriter;
use crate::storage::{SMALL, mix, take};

/// The most edges of a state that the memo serves, and of all that it writes for one state.
const MAX_SIZE: u32 = 2048;
const MAX_WRITTEN: u32 = 1 << 22;

/// The node that stands for none: it has no bytes, no edges and no hash.
pub(super) const NO_NODE: u32 = 0;

/// The place that stands for none, and is empty. The others follow, each before those inside it.
pub(super) const NO_PLACE: u32 = 0;
pub(super) const ROOT: u32 = 1;

/// A part of the state.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) part: Part,
    /// The place of its items, or `NO_PLACE` if it is a leaf.
    pub(super) body: u32,
    /// Whether it equals the item before it.
    pub(super) is_twin: bool,
}

#[derive(Clone, Default)]
pub(super) struct Place {
    pub(super) nodes: Range<u32>,
    /// The sums of their hashes, sizes and lengths.
    hash: u64,
    size: u32,
    length: u32,
    prints: Prints,
    /// The box that it is the body of, as the one node taken from the place around it.
    pub(super) outside: Remainder,
    /// Whether it lies in a twin.
    pub(super) repeats: bool,
}

/// A place without the nodes that a step takes: two, or one and `NO_NODE`, or none.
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
    pub(super) fn bytes(&self, run: Range<usize>) -> &[u8] {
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

    /// The innermost place that all the state is in, but for the boxes around that place.
    pub(super) fn core(&self) -> u32 {
        let inner = &self.places[ROOT as usize..self.places.len() - 1];
        ROOT + inner.iter().take_while(|place| place.nodes.len() == 1).count() as u32
    }

    /// Reads a state. It fails if that is too large, or in an unusual order.
    pub(super) fn read(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        state: &[u8],
    ) -> Option<()> {
        // The root does not say how many nodes it has, but each takes a byte at least.
        if self.nodes.len() <= 2 * state.len() {
            self.nodes.resize(2 * state.len() + 1, Node::default());
        }
        self.places.clear();
        self.places.push(Place::default());
        (self.free, self.written) = (NO_NODE + 1, 0);
        self.buffer.clear();
        self.buffer.extend(state);
        self.read_place(&mut (with, items), state, 0, state.len() as u32, 0)
    }

    /// Reads a new place: `count` parts from `start` on, or as many as there are.
    fn read_place(
        &mut self,
        known: &mut (&mut Rewriter<'_>, &mut Items),
        state: &[u8],
        start: usize,
        count: u32,
        depth: usize,
    ) -> Option<()> {
        let (place, first, mut at) = (self.places.len(), self.free, start);
        self.places.push(Place::default());
        self.free += count;
        let (mut node, mut hash, mut size, mut last) = (first, 0u64, 0, 0);
        let mut prints = Prints::default();
        while node < first + count && at < state.len() {
            let (start, item) = (at, known.1.read(known.0, state, &mut at)?);
            let (mut part, mut body) = (known.1[item].part.at(start), NO_PLACE);
            prints = prints.union(known.1[item].filters);
            if known.1[item].kind == Kind::Head {
                body = self.places.len() as u32;
                let count = Some(take(state, &mut at)).filter(|_| depth < MAX_DEPTH)?;
                self.read_place(known, state, at, count, depth + 1)?;
                let inside = &mut self.places[body as usize];
                inside.outside = Remainder { place: place as u32, taken: [node, NO_NODE] };
                at += inside.length as usize;
                part =
                    self.buffer.part(mix(part.hash, inside.hash), start..at, inside.size + 1, item);
            }
            self.nodes[node as usize] = Node { part, body, is_twin: false };
            if part.hash <= last && node > first {
                self.note_twin(node as usize)?;
            }
            (node, hash, size, last) =
                (node + 1, hash.wrapping_add(part.hash), size + part.size, part.hash);
        }
        let length = (at - start) as u32;
        self.places[place] =
            Place { nodes: first..node, hash, size, length, prints, ..Place::default() };
        (size <= MAX_SIZE).then_some(())
    }

    /// The node that was just read is not after the one before it, so they must be equal.
    fn note_twin(&mut self, node: usize) -> Option<()> {
        let Node { part, body, .. } = &self.nodes[node];
        if *body != NO_PLACE {
            self.places[*body as usize..].iter_mut().for_each(|place| place.repeats = true);
        }
        self.nodes[node].is_twin = self.buffer.are_equal(part, &self.nodes[node - 1].part);
        self.nodes[node].is_twin.then_some(())
    }

    #[inline(always)]
    pub(super) fn leaf(&mut self, items: &Items, item: u32) -> Part {
        let part = items[item].part;
        if part.is_short() { part } else { part.at(self.buffer.extend(items.bytes(item))) }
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
        let (hash, size, run) = self.merge(items, Some(&items[head].part), old, new)?;
        if size < SMALL {
            let item = items.number(with, self.bytes(run))?;
            return Some(items[item].part);
        }
        Some(self.buffer.part(mix(items[head].part.hash, hash), run, size + 1, head))
    }

    /// Writes the items of a place, after its `head` and their count if it has one. Gives the sums
    /// of their hashes and sizes, and the bytes. It fails if only the normal form can say what they
    /// become together, or if different items have one hash.
    #[inline(always)]
    pub(super) fn merge(
        &mut self,
        items: &Items,
        head: Option<&Part>,
        old: Remainder,
        new: &mut [Part],
    ) -> Option<(u64, u32, Range<usize>)> {
        if new.len() > 1 && !self.sort(new) || items.replicate && self.may_absorb(items, old, new) {
            return None;
        }
        let Place { ref nodes, mut hash, mut size, length, .. } = self.places[old.place as usize];
        let (mut count, mut most) = (nodes.end - nodes.start, length as usize + 10);
        // The nodes that are taken have no bytes for a while, which spares the loop a test.
        let lengths = old.taken.map(|node| {
            let part = &mut self.nodes[node as usize].part;
            (hash, size) = (hash.wrapping_sub(part.hash), size - part.size);
            count -= u32::from(node != NO_NODE);
            std::mem::take(&mut part.length)
        });
        for part in &*new {
            (hash, size, count) = (hash.wrapping_add(part.hash), size + part.size, count + 1);
            most += part.length as usize;
        }
        let mut nodes = &self.nodes[nodes.start as usize..nodes.end as usize];
        let run = self.buffer.append(
            most,
            #[inline(always)]
            |out| {
                if let Some(head) = head {
                    out.write(head);
                    out.put(count);
                }
                for part in &*new {
                    while let [Node { part: next, .. }, later @ ..] = nodes
                        && next.hash <= part.hash
                    {
                        if next.hash == part.hash && next.length > 0 && !out.are_equal(next, part) {
                            return None;
                        }
                        out.write(next);
                        nodes = later;
                    }
                    out.write(part);
                }
                for node in nodes {
                    out.write(&node.part);
                }
                Some(())
            },
        )?;
        self.nodes[old.taken[0] as usize].part.length = lengths[0];
        self.nodes[old.taken[1] as usize].part.length = lengths[1];
        self.written += size;
        (self.written <= MAX_WRITTEN).then_some((hash, size, run))
    }

    /// Returns whether that order is the packer's.
    #[inline(always)]
    fn sort(&self, parts: &mut [Part]) -> bool {
        let is_before =
            |a: &Part, b: &Part| a.hash < b.hash || a.hash == b.hash && self.buffer.are_equal(a, b);
        parts.is_sorted_by(is_before) || {
            parts.sort_unstable_by_key(|part| part.hash);
            parts.is_sorted_by(is_before)
        }
    }

    /// Writes the state with `part` in the place of `node`, at which it ends.
    pub(super) fn replace_last(&mut self, node: u32, part: &Part) -> Option<Range<usize>> {
        let before = self.buffer.part(0, 0..self.nodes[node as usize].part.run().start, 0, 0);
        self.buffer.append((before.length + part.length) as usize, |out| {
            out.write(&before);
            out.write(part);
            Some(())
        })
    }

    /// Whether a new item and another might absorb parts of each other.
    fn may_absorb(&self, items: &Items, old: Remainder, new: &[Part]) -> bool {
        let mut others = self.places[old.place as usize].prints;
        for (at, a) in new.iter().enumerate() {
            let (own, clashes) =
                (items[a.item].filters, |b: &Part| items.may_clash(a.item, b.item));
            if own.may_clash(others)
                && (new[..at].iter().any(clashes) || self.parts(old).any(clashes))
            {
                return true;
            }
            others = others.union(own);
        }
        false
    }
}
