//! The normal form of a forest: owners settled, spare copies absorbed and, for packed states,
//! waiting edges folded into templates.

use ambigraph_graph::EdgeType;
use hashbrown::HashTable;

use super::absorb::Absorber;
use super::bodies::{outlines, parts};
use super::bytes::mix;
use super::forest::{Context, Edge, Forest, Id, Link, NONE, ROOT};
use super::owners::Owners;
use super::pack::{Packer, pin};
use super::region::Regions;
use super::template::{TOP, Template};
use super::unpack::Unpacker;
use super::{Body, Role};

/// The most arguments of a template. Without a bound, a long chain of prefixes over distinct
/// private names would take quadratic space.
const MAX_ARGUMENTS: usize = 32;

/// The scratch space that the operations on forests share.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) regions: Regions,
    pub(super) owners: Owners,
    pub(super) packer: Packer,
    pub(super) unpacker: Unpacker,
    pub(super) piece: Forest,
    pub(super) bytes: Vec<u8>,
    /// Each edge's hash with all below it, blind to private names and to folding.
    pub(super) outlines: Vec<u64>,
    pub(super) siblings: Vec<(u64, Id)>,
    /// What a script gives the nodes and edges of its right side.
    pub(super) nodes: Vec<u32>,
    pub(super) edges: Vec<Id>,
    order: Vec<Id>,
    positions: Vec<u32>,
    /// Whether a waiting edge at or below this one could not be folded.
    loose: Vec<bool>,
    seen: HashTable<u32>,
}

impl Workspace {
    /// Puts `forest` in normal form.
    pub(super) fn normalise(&mut self, cx: Context<'_>, forest: &mut Forest) {
        let (mut owners, mut replicates, mut waits) = (false, false, false);
        for edge in forest.edges.iter().filter(|edge| edge.ty != NONE) {
            let shape = cx.shape(edge);
            owners |= shape.is_owner();
            replicates |= shape.role == Role::Replicate;
            waits |= shape.body == Body::Waits && !edge.is_folded();
        }
        if owners {
            self.owners.settle(cx, forest);
        }
        if replicates || cx.fold && waits {
            self.climb(cx, forest);
        }
    }

    /// Absorbs and folds from the leaves up.
    fn climb(&mut self, cx: Context<'_>, forest: &mut Forest) {
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.push(ROOT);
        forest.descend(&mut order);
        self.outlines.resize(forest.edges.len(), 0);
        self.loose.resize(forest.edges.len(), false);
        let mut absorber = Absorber::default();
        for &id in order.iter().rev() {
            let edge = forest[id];
            // An owner edge may have gone with a copy that was absorbed further down.
            if edge.ty == NONE && id != ROOT {
                continue;
            }
            absorber.sweep(forest, id);
            if forest.children(id).any(|child| cx.shape(&forest[child]).role == Role::Replicate) {
                absorber.absorb(cx, forest, id, self);
            }
            if id == ROOT {
                break;
            }
            self.outlines[id as usize] = self.outline(cx, forest, id);
            let mut loose = parts(cx, forest, id).any(|child| self.loose[child as usize]);
            let shape = cx.shape(&edge);
            // An empty replication is left open, for its place to drop.
            let empty = shape.role == Role::Replicate && forest[id].first == NONE;
            if cx.fold && shape.body == Body::Waits && !edge.is_folded() && !loose && !empty {
                loose = !absorber.recounting(forest, id, |forest| self.fold(cx, forest, id));
            }
            self.loose[id as usize] = loose;
        }
        self.order = order;
    }

    /// The outline of `id`, given those of its children.
    #[inline]
    fn outline(&self, cx: Context<'_>, forest: &Forest, id: Id) -> u64 {
        if forest[id].is_folded() {
            return cx.templates.get(forest[id].template).outline;
        }
        let below = parts(cx, forest, id).map(|child| self.outlines[child as usize]);
        let blind =
            forest.args(id).iter().map(|link| link.as_constant().map_or(0, |c| u64::from(c) + 1));
        mix(blind.fold(forest[id].ty.into(), mix), below.fold(0, u64::wrapping_add))
    }

    /// Computes the outlines of `tops` and of all below them.
    pub(super) fn outline_all(&mut self, cx: Context<'_>, forest: &Forest, tops: &[Id]) {
        let mut edges = tops.to_vec();
        forest.descend(&mut edges);
        self.outlines.resize(self.outlines.len().max(forest.edges.len()), 0);
        for id in edges.into_iter().rev() {
            self.outlines[id as usize] = self.outline(cx, forest, id);
        }
    }

    /// Replaces what hangs below `id` by a template, unless its arguments have no canonical order:
    /// if a symmetry swapped two of them, one region would have two spellings.
    fn fold(&mut self, cx: Context<'_>, forest: &mut Forest, id: Id) -> bool {
        let piece = &mut self.piece;
        let origins = self.regions.extract(forest, &[id], piece, |_| None);
        self.positions.clear();
        self.positions.resize(origins.len(), 0);
        for name in (TOP..piece.edges.len() as Id).flat_map(|id| piece.bound(cx, id)) {
            self.positions[name] = NONE;
        }
        let arity = self.positions.iter().filter(|&&position| position != NONE).count();
        if arity > MAX_ARGUMENTS {
            return false;
        }
        self.packer.pack(cx, piece, &mut self.bytes);
        if arity > 1 && !self.packer.is_rigid() {
            return false;
        }

        let (edge, links) = (forest[id], forest.links.len());
        forest.links.extend_from_within(edge.args());
        let (shape, args) = (cx.shape(&edge), forest.links.len());
        for position in (0..shape.links).filter(|&position| shape.binds(position)) {
            forest.links[links + position] = Link::UNSET;
        }
        for &name in &self.packer.names {
            if self.positions[name] != NONE {
                self.positions[name] = (forest.links.len() - args) as u32;
                forest.links.push(Link::private(origins[name]));
            }
        }
        let template = cx.templates.intern(&mut self.seen, &self.bytes, || {
            let mut unpacked = Forest::default();
            self.unpacker.unpack(cx, &self.bytes, &mut unpacked);
            let replicates = cx.layout.shape(EdgeType(edge.ty)).role == Role::Replicate;
            Template {
                bytes: self.bytes.as_slice().into(),
                hash: content_hash(cx, &unpacked),
                forest: unpacked,
                positions: self.packer.names.iter().map(|&name| self.positions[name]).collect(),
                arity,
                outline: self.outlines[id as usize],
                bodies: if replicates {
                    outlines(cx, forest, id, &self.outlines)
                } else {
                    Vec::new()
                },
            }
        });
        let (links, args, end) = (links as u32, args as u32, forest.links.len() as u32);
        forest[id] = Edge { template, first: NONE, links, args, end, ..edge };
        true
    }
}

/// Hashes a freshly unpacked forest, without the numbers of its templates.
fn content_hash(cx: Context<'_>, forest: &Forest) -> u64 {
    let pins = (0..forest.hints.len()).map(|name| u64::from(pin(forest, name)));
    forest.edges[TOP as usize..].iter().fold(pins.fold(0, mix), |hash, edge| {
        let head =
            if edge.is_folded() { cx.templates.get(edge.template).hash } else { edge.ty.into() };
        let links = forest.links[edge.args()].iter().map(|link| u64::from(link.0));
        links.fold(mix(mix(hash, head), edge.parent.into()), mix)
    })
}
