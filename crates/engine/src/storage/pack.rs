//! The canonical bytes of a forest: equal exactly when the graphs are isomorphic.
//!
//! ```text
//! place    = count item*
//! item     = edge | 0 names pin* count edge*         a molecule, with its own private names
//! edge     = 1+type name* place?  |  1+types+template name*
//! ```
//! The front page reads an example byte by byte.
//!
//! Siblings are ordered by a hash of their content. The bytes describe the whole forest, so no
//! hash ever makes two graphs equal: siblings that tie are compared, and rehashed if they differ.

use super::bytes::{mix, put};
use super::molecule::Molecules;
use super::slot::Slot;
use crate::forest::{Body, Env, Forest, Id, Link, NONE, ROOT};

/// The token that starts a molecule.
pub(crate) const MOLECULE: u32 = 0;

/// A child in its place's order. The top edges of one molecule stay together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Child {
    item: u64,
    /// The molecule that starts at this place, or `NONE`.
    molecule: u32,
    hash: u64,
    slot: u32,
}

#[derive(Default)]
pub(crate) struct Packer {
    slots: Vec<Slot>,
    children: Vec<Child>,
    pub(crate) molecules: Molecules,
    /// Slots still to write, each with the number of top edges of a molecule that it starts, or 0.
    stack: Vec<(u32, u32)>,
    /// Siblings with one hash, and which of their starts to compare.
    ties: Vec<(u32, u32, usize)>,
    /// The edges in the order written, which is the order in which unpacking creates them.
    pub(crate) written: Vec<u32>,
    /// The same for the private names.
    pub(crate) names: Vec<usize>,
    /// Whether the usual hashes collided, so that the order is not the usual one.
    pub(crate) salted: bool,
    /// The sum of the hashes of the items at the root.
    pub(crate) total: u64,
    /// How many fixed names there can be.
    pub(super) fixable: usize,
    /// The number of each private name that is one, or `NONE`.
    pub(super) fixed: Vec<u32>,
}

/// What a constant or a fixed name, as it is written, adds to the hash of its edge.
pub(crate) fn written_hash(link: Link) -> u64 {
    u64::from(link.0) | u64::from(link.0 & 1) << 40
}

impl Packer {
    /// Replaces `out` by the canonical bytes of `forest`.
    pub(crate) fn pack(&mut self, env: Env<'_>, forest: &Forest, out: &mut Vec<u8>) {
        for salt in 0.. {
            self.list(env, forest, salt);
            self.molecules.find(&mut self.slots, forest.hints.len());
            self.hash(forest, salt);
            self.write(env, forest, out);
            let same = |&(a, b, which): &(u32, u32, usize)| {
                let [a, b] = [a, b].map(|slot| self.slots[slot as usize].start[which] as usize);
                out[b..].starts_with(&out[a..b])
            };
            if self.ties.iter().all(same) {
                self.salted = salt > 0;
                return;
            }
        }
    }

    /// The names of the molecule that has over a third of the forest's leaves, and more than all other
    /// molecules. Leaves are counted so that boxes around it change nothing.
    pub(crate) fn dominant_names(&self) -> &[usize] {
        let leaves = self.slots.iter().filter(|slot| slot.first == slot.end);
        let mut molecules = Vec::from_iter(leaves.map(|slot| slot.molecule));
        molecules.sort_unstable();
        let tied = &molecules[..molecules.partition_point(|&it| it != NONE)];
        let is_dominant = |it: &&[u32]| 2 * it.len() > tied.len() && 3 * it.len() > molecules.len();
        let dominant = tied.chunk_by(|a, b| a == b).find(is_dominant);
        dominant.map_or(&[], |it| self.molecules.names(it[0]))
    }

    fn fixed_number(&self, name: usize) -> Option<usize> {
        self.fixed.get(name).filter(|&&number| number != NONE).map(|&number| number as usize)
    }

    /// Whether the order of `names` was the only canonical one: colours told all names apart, and
    /// no two equal siblings have names of their own.
    pub(crate) fn is_rigid(&self) -> bool {
        let names = |slot: u32, which: usize| self.slots[slot as usize].names[which];
        !self.molecules.has_ties
            && self.ties.iter().all(|&(a, b, which)| names(a, which) == names(b, which))
    }

    /// The edge of each slot in `written`.
    pub(crate) fn edge(&self, slot: u32) -> Id {
        self.slots[slot as usize].edge
    }

    /// Lists the edges, hashing each alone and noting where private names occur.
    fn list(&mut self, env: Env<'_>, forest: &Forest, salt: u64) {
        self.slots.clear();
        self.molecules.clear();
        self.slots.push(Slot { edge: ROOT, molecule: NONE, ..Slot::default() });
        let mut parent = 0;
        while parent < self.slots.len() {
            let first = self.slots.len() as u32;
            let mut id = forest[self.slots[parent].edge].first;
            while id != NONE {
                let edge = &forest[id];
                let mut hash = match edge.template {
                    NONE => u64::from(edge.ty) + (salt << 32),
                    number => env.templates.get(number).hash ^ (salt * u64::from(number)),
                };
                for (position, link) in forest.links[edge.args()].iter().enumerate() {
                    let value = match link.as_private().map(|it| (it, self.fixed_number(it))) {
                        None => u64::from(link.0),
                        Some((_, Some(number))) => written_hash(Link::private(number)),
                        Some((name, None)) => {
                            self.molecules.occurs(self.slots.len(), position, name);
                            u64::from(forest.pin(name)) << 1 | 1
                        }
                    };
                    hash = mix(hash, value);
                }
                let parent = parent as u32;
                self.slots.push(Slot { edge: id, parent, hash, molecule: NONE, ..Slot::default() });
                id = edge.next;
            }
            let end = self.slots.len() as u32;
            (self.slots[parent].first, self.slots[parent].end) = (first, end);
            parent += 1;
        }
    }

    /// Hashes from the leaves up. An edge of a molecule waits until its names are numbered.
    fn hash(&mut self, forest: &Forest, salt: u64) {
        for at in (0..self.slots.len()).rev() {
            let Slot { first, end, molecule, .. } = self.slots[at];
            let mut below = salt;
            for child in first as usize..end as usize {
                let Slot { hash, molecule: inner, .. } = self.slots[child];
                if inner == NONE {
                    below = below.wrapping_add(hash);
                } else if inner != molecule && self.molecules.hash(inner).is_none() {
                    below =
                        below.wrapping_add(self.molecules.number(inner, &mut self.slots, forest));
                }
            }
            self.slots[at].hash = mix(self.slots[at].hash, below);
        }
    }

    fn write(&mut self, env: Env<'_>, forest: &Forest, out: &mut Vec<u8>) {
        out.clear();
        self.ties.clear();
        self.total = 0;
        self.written.clear();
        self.names.clear();
        let types = env.layout.shapes.len() as u32;
        self.push_children(0, out);
        while let Some((at, top_count)) = self.stack.pop() {
            let slot = &mut self.slots[at as usize];
            (slot.start[0], slot.names[0]) = (out.len() as u32, self.names.len() as u32);
            if top_count > 0 {
                let names = self.molecules.names(slot.molecule);
                let pinned = names.iter().any(|&name| forest.pin(name) != 0);
                put(out, MOLECULE);
                put(out, (names.len() as u32) << 1 | u32::from(pinned));
                names.iter().filter(|_| pinned).for_each(|&name| put(out, forest.pin(name)));
                put(out, top_count);
                self.names.extend_from_slice(names);
            }
            (slot.start[1], slot.names[1]) = (out.len() as u32, self.names.len() as u32);
            self.written.push(at);
            let edge = &forest[slot.edge];
            put(out, 1 + if edge.is_interned() { types + edge.template } else { edge.ty });
            for &link in &forest.links[edge.args()] {
                let ranked = |name| self.fixable + self.molecules.rank(name);
                let number = |name| self.fixed_number(name).unwrap_or_else(|| ranked(name));
                put(out, link.as_private().map_or(link, |name| Link::private(number(name))).0);
            }
            if !edge.is_interned() && env.shape(edge).body != Body::None {
                self.push_children(at, out);
            }
        }
    }

    /// Writes the number of items at a place, and stacks them in order.
    fn push_children(&mut self, at: u32, out: &mut Vec<u8>) {
        let Slot { first, end, molecule: outer, .. } = self.slots[at as usize];
        if first == end {
            return out.push(0);
        }
        self.children.clear();
        self.children.extend((first..end).map(|slot| {
            let Slot { hash, molecule, .. } = self.slots[slot as usize];
            if molecule == NONE || molecule == outer {
                Child { item: hash, molecule: NONE, hash, slot }
            } else {
                Child { item: self.molecules.hash(molecule).unwrap_or(0), molecule, hash, slot }
            }
        }));
        // The top edges of one molecule differ only in their hashes, which are faster to compare.
        let Child { molecule, .. } = self.children[0];
        if molecule != NONE && self.children.iter().all(|it| it.molecule == molecule) {
            self.children.sort_unstable_by_key(|it| it.hash);
            self.children.chunk_by_mut(|a, b| a.hash == b.hash).for_each(<[_]>::sort_unstable);
        } else {
            self.children.sort_unstable();
        }

        let mut items = 0;
        let mut later: Option<&Child> = None;
        for item in
            self.children.chunk_by(|a, b| a.molecule != NONE && a.molecule == b.molecule).rev()
        {
            let head = &item[0];
            if let Some(later) = later.filter(|later| later.item == head.item) {
                self.ties.push((head.slot, later.slot, 0));
            }
            for pair in item.windows(2).rev() {
                self.stack.push((pair[1].slot, 0));
                if pair[0].hash == pair[1].hash {
                    self.ties.push((pair[0].slot, pair[1].slot, 1));
                }
            }
            self.stack.push((head.slot, if head.molecule == NONE { 0 } else { item.len() as u32 }));
            if at == 0 {
                self.total = self.total.wrapping_add(head.item);
            }
            later = Some(head);
            items += 1;
        }
        put(out, items);
    }
}

#[cfg(test)]
mod tests {
    use ambigraph_graph::{EdgeType, TypeGraph};
    use hashbrown::HashTable;

    use super::*;
    use crate::forest::{Layout, Program, Template, Templates};

    #[test]
    fn different_siblings_with_one_hash_still_have_one_order() {
        let (layout, templates) = (Layout::flat(TypeGraph::default()), Templates::default());
        for bytes in [[0], [1]] {
            templates.intern(&mut HashTable::new(), &bytes, || Template {
                bytes: bytes.into(),
                forest: Forest::default(),
                positions: Box::default(),
                arity: 0,
                hash: 7,
                outline: 7,
                bodies: Vec::new(),
                measure: Default::default(),
            });
        }
        let program = Program::default();
        let env = Env::new(&layout, &templates, &program);
        let pack = |numbers: [u32; 2]| {
            let (mut forest, mut packer, mut bytes) =
                (Forest::default(), Packer::default(), vec![]);
            for number in numbers {
                let id = forest.add(ROOT, EdgeType(0), []);
                forest[id].template = number;
            }
            packer.pack(env, &forest, &mut bytes);
            (bytes, packer.salted)
        };
        assert_eq!(pack([0, 1]), pack([1, 0]));
        assert!(pack([0, 1]).1 && !pack([1, 1]).1);
    }
}
