//! Templates: a waiting edge with all that hangs below it, stored once.
//!
//! No rule reaches below a waiting edge, so a packed state holds only the template's number, with
//! the private names that it shares with the outside as arguments.
//!
//! So `get a.put k` and `get a.put l`, with `k` and `l` private, are one template with different
//! arguments. This is hash-consing: an edge is *interned* when a template takes the place of its
//! body, and *opened* when it gets the body back.

use ambigraph_graph::EdgeType;

use super::arena::{Edge, Forest, Id, Link, NONE, ROOT, Symmetry};
use super::interner::Interner;
use super::layout::{Layout, Role};

/// The template's own edge in its forest.
pub(crate) const TOP: Id = 1;

pub(crate) struct Template {
    pub(crate) bytes: Box<[u8]>,
    /// The same, unpacked.
    pub(crate) forest: Forest,
    /// For each private name of the forest, its position among the arguments, or `NONE` if bound.
    pub(crate) positions: Box<[u32]>,
    pub(crate) arity: usize,
    /// A hash of the content, so that no order depends on when a template was first met.
    pub(crate) hash: u64,
    /// The hash that ignores private names.
    pub(crate) outline: u64,
    /// If the edge replicates: the outlines of the parts of each body that it can unfold.
    pub(crate) bodies: Vec<Vec<u64>>,
    pub(crate) measure: Measure,
}

/// What is known of a template's edge with all below it, without opening it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measure {
    /// Its edges, with those of the templates in it.
    pub(crate) size: usize,
    /// The fewest prefixes above a call, if it has one.
    pub(crate) nearest_call: Option<u32>,
    /// The most replications that run one inside the other.
    pub(crate) nesting: u32,
}

impl Measure {
    /// That of a freshly unpacked forest, in which an edge comes after its parent.
    pub(crate) fn of(layout: &Layout, templates: &Templates, forest: &Forest) -> Measure {
        let mut measures = vec![Measure::default(); forest.edges.len()];
        for (id, edge) in forest.edges.iter().enumerate().skip(TOP as usize).rev() {
            let (shape, below) = (layout.shape(EdgeType(edge.ty)), measures[id]);
            let own = match edge.template {
                NONE => Measure {
                    size: below.size.saturating_add(1),
                    nearest_call: match shape.role {
                        Role::Call => Some(0),
                        _ => below.nearest_call.map(|depth| depth + u32::from(shape.guards())),
                    },
                    nesting: match shape.guards() {
                        true => 0,
                        false => below.nesting + u32::from(shape.role == Role::Replicate),
                    },
                },
                number => templates.get(number).measure,
            };
            let above = &mut measures[edge.parent as usize];
            above.size = above.size.saturating_add(own.size);
            above.nearest_call = above.nearest_call.into_iter().chain(own.nearest_call).min();
            above.nesting = above.nesting.max(own.nesting);
        }
        measures[ROOT as usize]
    }
}

/// The templates of one exploration.
pub(crate) type Templates = Interner<Template>;

impl AsRef<[u8]> for Template {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Forest {
    /// Hangs from `place` a copy of the body of the interned edge `id`, with fresh bound names.
    /// Returns where the copy of the template's links starts; the first are the edge's own.
    pub(crate) fn instantiate(&mut self, templates: &Templates, id: Id, place: Id) -> u32 {
        let template = templates.get(self[id].template);
        let source = &template.forest;
        let (args, names, links) = (self[id].args as usize, self.hints.len(), self.links.len());
        self.hints.extend_from_slice(&source.hints);
        self.links.extend_from_slice(&source.links);
        if !source.hints.is_empty() {
            for at in links..self.links.len() {
                if let Some(name) = self.links[at].as_private() {
                    self.links[at] = match template.positions[name] {
                        NONE => Link::private(names + name),
                        position => self.links[args + position as usize],
                    };
                }
            }
        }

        let (links, shift) = (links as u32, self.edges.len() as Id - TOP - 1);
        let moved = |id: Id| if id == NONE { NONE } else { id + shift };
        let siblings = self[place].first;
        self.edges.extend(source.edges[TOP as usize + 1..].iter().map(|edge| {
            let on_top = edge.parent == TOP;
            Edge {
                parent: if on_top { place } else { moved(edge.parent) },
                first: moved(edge.first),
                next: if on_top && edge.next == NONE { siblings } else { moved(edge.next) },
                links: edge.links + links,
                args: edge.args + links,
                end: edge.end + links,
                symmetry: Symmetry::UNKNOWN,
                ..*edge
            }
        }));
        if source[TOP].first != NONE {
            self[place].first = moved(source[TOP].first);
        }
        links
    }

    /// Replaces an edge's template, if it has one, by what the template holds.
    pub(crate) fn open(&mut self, templates: &Templates, id: Id) {
        if self[id].is_interned() {
            let links = self.instantiate(templates, id, id);
            let edge = &mut self[id];
            let end = links + edge.args - edge.links;
            *edge = Edge { template: NONE, links, args: links, end, ..*edge };
        }
    }

    /// Opens each interned edge from `id` on that is `wanted`, inside others too. Returns whether
    /// there was one.
    pub(crate) fn open_all(
        &mut self,
        templates: &Templates,
        mut id: Id,
        wanted: impl Fn(&Forest, Id) -> bool,
    ) -> bool {
        let mut opened = false;
        while (id as usize) < self.edges.len() {
            if self[id].is_interned() && wanted(self, id) {
                self.open(templates, id);
                opened = true;
            }
            id += 1;
        }
        opened
    }
}
