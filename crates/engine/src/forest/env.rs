//! What edges mean, which a forest alone does not say.

use ambigraph_graph::EdgeType;

use super::arena::{Edge, Forest, Id, NONE, ROOT};
use super::layout::{Layout, Role, Shape};
use super::program::Program;
use super::template::{TOP, Templates};

/// What every operation on a forest reads.
#[derive(Clone, Copy)]
pub(crate) struct Env<'a> {
    pub(crate) layout: &'a Layout,
    pub(crate) templates: &'a Templates,
    pub(crate) program: &'a Program,
    /// A call is unfolded if at most so many prefixes guard it.
    pub(crate) reach: u32,
    /// Whether normal forms intern waiting edges into templates.
    pub(crate) intern: bool,
    /// The first so many private names may have uses outside the forest.
    pub(crate) shared: usize,
}

impl<'a> Env<'a> {
    pub(crate) fn new(layout: &'a Layout, templates: &'a Templates, program: &'a Program) -> Self {
        Env { layout, templates, program, reach: program.reach, intern: true, shared: 0 }
    }

    pub(crate) fn shape(&self, edge: &Edge) -> &'a Shape {
        self.layout.shape(EdgeType(edge.ty))
    }

    /// The forest and the place that hold the body of `id`, which may be in its template.
    pub(crate) fn body(&self, forest: &'a Forest, id: Id) -> (&'a Forest, Id) {
        match forest[id].template {
            NONE => (forest, id),
            number => (&self.templates.get(number).forest, TOP),
        }
    }
}

impl Forest {
    /// The nearest place at or above `place` that private names do not leave.
    pub(crate) fn scope_of(&self, env: Env<'_>, mut place: Id) -> Id {
        while place != ROOT && !env.shape(&self[place]).scope {
            place = self[place].parent;
        }
        place
    }

    /// The private names that an edge binds. Those of an interned edge are inside its template.
    pub(crate) fn bound<'a>(&'a self, env: Env<'a>, id: Id) -> impl Iterator<Item = usize> {
        let shape = env.shape(&self[id]);
        let links = if shape.binds == 0 || self[id].is_interned() { &[] } else { self.args(id) };
        let bound = links.iter().enumerate().filter(|&(position, _)| shape.binds(position));
        bound.filter_map(|(_, link)| link.as_private())
    }
}

pub(crate) fn is_owner(env: Env<'_>, forest: &Forest, id: Id) -> bool {
    forest[id].ty != NONE && env.shape(&forest[id]).is_owner()
}

pub(crate) fn replicates(env: Env<'_>, forest: &Forest, id: Id) -> bool {
    env.shape(&forest[id]).role == Role::Replicate
}

/// The children of `place`, without owner edges.
pub(crate) fn parts<'a>(env: Env<'a>, forest: &'a Forest, place: Id) -> impl Iterator<Item = Id> {
    forest.children(place).filter(move |&id| !env.shape(&forest[id]).is_owner())
}
