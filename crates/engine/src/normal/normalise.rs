//! The pass that puts a forest in normal form, from the leaves up.

use hashbrown::HashSet;

use super::absorb::Absorber;
use super::bodies::{outlines, private_names};
use super::workspace::Workspace;
use crate::editing::{MAX_EDGES, TooLarge};
use crate::forest::{
    Body, Edge, Env, Forest, Id, Link, Measure, NONE, ROOT, Role, TOP, Template, parts, replicates,
};
use crate::storage::mix;

/// The most arguments of a template. Without a bound, a long chain of prefixes over distinct
/// private names would take quadratic space.
const MAX_ARGUMENTS: usize = 32;

impl Workspace {
    /// Puts `forest` in normal form.
    pub(crate) fn normalise(&mut self, env: Env<'_>, forest: &mut Forest) -> Result<(), TooLarge> {
        self.has_suspects = false;
        if env.layout.is_flat() {
            return Ok(());
        }
        let unfolds = env.layout.unfolds || env.program.has_definitions();
        if unfolds {
            self.unfolder.run(env, forest)?;
        }
        let (mut owners, mut replicates, mut waits) = (false, false, false);
        for edge in forest.edges.iter().filter(|edge| edge.ty != NONE) {
            let shape = env.shape(edge);
            owners |= shape.is_owner();
            replicates |= shape.role == Role::Replicate;
            waits |= shape.body == Body::Waits && !edge.is_interned();
        }
        if owners {
            self.owners.settle(env, forest);
        }
        if replicates || env.intern && waits {
            self.climb(env, forest);
        }
        // Templates inside templates can stand for far more edges than they take to store.
        let size = |id: Id| match forest[id].template {
            NONE => 1,
            number => env.templates.get(number).measure.size,
        };
        let largest = || self.order.iter().map(|&id| size(id)).max().unwrap_or(0);
        if unfolds && env.intern && waits && largest() > MAX_EDGES { Err(TooLarge) } else { Ok(()) }
    }

    /// Absorbs and interns from the leaves up.
    fn climb(&mut self, env: Env<'_>, forest: &mut Forest) {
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
            let mut loose = false;
            if forest.children(id).any(|child| replicates(env, forest, child)) {
                absorber.absorb(env, forest, id, self);
                loose = env.intern && id != ROOT && self.may_become_spare(env, forest, id);
            }
            if id == ROOT {
                break;
            }
            self.outlines[id as usize] = self.outline(env, forest, id);
            loose |= parts(env, forest, id).any(|child| self.loose[child as usize]);
            let shape = env.shape(&edge);
            // An empty replication is left open, for its place to drop.
            let empty = shape.role == Role::Replicate && forest[id].first == NONE;
            if env.intern && shape.body == Body::Waits && !edge.is_interned() && !loose && !empty {
                loose = !absorber.recounting(forest, id, |forest| self.intern(env, forest, id));
            }
            self.loose[id as usize] = loose;
        }
        self.order = order;
    }

    /// Whether a part at `place` may be a copy that only the other uses of its names keep from being
    /// spare. Those can go at any step, so it must not be shut in a template, where nothing looks.
    fn may_become_spare(&self, env: Env<'_>, forest: &Forest, place: Id) -> bool {
        let replications = forest.children(place).filter(|&id| replicates(env, forest, id));
        let bodies = replications.flat_map(|id| outlines(env, forest, id, &self.outlines));
        let wanted: HashSet<u64> = bodies.flatten().collect();
        parts(env, forest, place).any(|id| {
            wanted.contains(&self.outlines[id as usize]) && !private_names(forest, &[id]).is_empty()
        })
    }

    /// Replaces what hangs below `id` by a template, unless its arguments have no canonical order:
    /// if a symmetry swapped two of them, one region would have two spellings.
    fn intern(&mut self, env: Env<'_>, forest: &mut Forest, id: Id) -> bool {
        let piece = &mut self.piece;
        let origins = self.regions.extract(forest, &[id], piece, |_| None);
        self.positions.clear();
        self.positions.resize(origins.len(), 0);
        for name in (TOP..piece.edges.len() as Id).flat_map(|id| piece.bound(env, id)) {
            self.positions[name] = NONE;
        }
        let arity = self.positions.iter().filter(|&&position| position != NONE).count();
        if arity > MAX_ARGUMENTS {
            return false;
        }
        self.packer.pack(env, piece, &mut self.bytes);
        if arity > 1 && !self.packer.is_rigid() {
            return false;
        }

        let (edge, links) = (forest[id], forest.links.len());
        forest.links.extend_from_within(edge.args());
        let (shape, args) = (env.shape(&edge), forest.links.len());
        for position in (0..shape.links).filter(|&position| shape.binds(position)) {
            forest.links[links + position] = Link::UNSET;
        }
        for &name in &self.packer.names {
            if self.positions[name] != NONE {
                self.positions[name] = (forest.links.len() - args) as u32;
                forest.links.push(Link::private(origins[name]));
            }
        }
        let template = env.templates.intern(&mut self.seen, &self.bytes, || {
            let mut unpacked = Forest::default();
            self.unpacker.unpack(env, &self.bytes, &mut unpacked);
            let replicates = shape.role == Role::Replicate;
            let bodies = replicates.then(|| outlines(env, forest, id, &self.outlines));
            Template {
                bytes: self.bytes.as_slice().into(),
                hash: content_hash(env, &unpacked),
                measure: Measure::of(env.layout, env.templates, &unpacked),
                forest: unpacked,
                positions: self.packer.names.iter().map(|&name| self.positions[name]).collect(),
                arity,
                outline: self.outlines[id as usize],
                bodies: bodies.unwrap_or_default(),
            }
        });
        let (links, args, end) = (links as u32, args as u32, forest.links.len() as u32);
        forest[id] = Edge { template, first: NONE, links, args, end, ..edge };
        true
    }
}

/// Hashes a freshly unpacked forest, without the numbers of its templates.
fn content_hash(env: Env<'_>, forest: &Forest) -> u64 {
    let pins = (0..forest.hints.len()).map(|name| u64::from(forest.pin(name)));
    forest.edges[TOP as usize..].iter().fold(pins.fold(0, mix), |hash, edge| {
        let head =
            if edge.is_interned() { env.templates.get(edge.template).hash } else { edge.ty.into() };
        let links = forest.links[edge.args()].iter().map(|link| u64::from(link.0));
        links.fold(mix(mix(hash, head), edge.parent.into()), mix)
    })
}
