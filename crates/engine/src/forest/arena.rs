//! A graph as a tree of edges that share names.

use std::ops::Range;

use ambigraph_graph::EdgeType;

/// An edge of a forest, and also the place below that edge.
pub(crate) type Id = u32;

/// The place that everything hangs from. It is no real edge.
pub(crate) const ROOT: Id = 0;
pub(crate) const NONE: u32 = u32::MAX;

/// Set in a private name's hint, it makes the hint part of the state.
pub const PINNED: u32 = 1 << 31;

/// The hints of the names that rules create start here.
pub(crate) const CREATED: u32 = 1 << 30;

/// Where nodes keep their identity, one that a rule creates has this hint, plus the least number from
/// 1 that is free.
pub const NUMBERED: u32 = PINNED | CREATED;

/// The name at the end of a tentacle: a constant, or a private name of one forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Link(pub(crate) u32);

impl Link {
    /// A bound name of an interned edge, which has none until it is opened.
    pub(crate) const UNSET: Link = Link(NONE - 1);

    pub(crate) fn constant(number: u32) -> Link {
        Link(number << 1)
    }

    pub(crate) fn private(index: usize) -> Link {
        Link((index as u32) << 1 | 1)
    }

    pub(crate) fn as_constant(self) -> Option<u32> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    pub(crate) fn as_private(self) -> Option<usize> {
        (self.0 & 1 == 1).then_some((self.0 >> 1) as usize)
    }
}

/// How an edge repeats an earlier sibling, so that a search can skip it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Symmetry {
    /// The sibling before it, if they are equal.
    pub(crate) twin: Id,
    /// The first edge of the item that it is a top edge of. A copy has that of its replication.
    pub(crate) item: Id,
    /// If that item is a molecule: the one before it, if they are equal up to their private names.
    pub(crate) twin_molecule: Id,
    /// Whether an automorphism of its molecule moves it.
    pub(crate) moved: bool,
    /// Whether one moves it to an earlier sibling.
    pub(crate) echo: bool,
}

impl Symmetry {
    pub(crate) const UNKNOWN: Symmetry =
        Symmetry { twin: NONE, item: NONE, twin_molecule: NONE, moved: false, echo: false };
}

/// One edge. The type is `pub` only because indexing a forest gives one.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// Its type, or `NONE` for the root, a holder or a deleted edge.
    pub(crate) ty: u32,
    /// The template that holds its body, if it is interned.
    pub(crate) template: u32,
    pub(crate) parent: Id,
    /// Its first child, and its next sibling.
    pub(crate) first: Id,
    pub(crate) next: Id,
    /// Where its own names start in `Forest::links`.
    pub(crate) links: u32,
    /// Where the names that identify it start: its own, or the template's arguments after them.
    pub(crate) args: u32,
    pub(crate) end: u32,
    pub(crate) symmetry: Symmetry,
}

impl Edge {
    pub(crate) const BLANK: Edge = Edge {
        ty: NONE,
        template: NONE,
        parent: NONE,
        first: NONE,
        next: NONE,
        links: 0,
        args: 0,
        end: 0,
        symmetry: Symmetry::UNKNOWN,
    };

    pub(crate) fn is_interned(&self) -> bool {
        self.template != NONE
    }

    pub(crate) fn args(&self) -> Range<usize> {
        self.args as usize..self.end as usize
    }
}

/// A graph with an interface, in the form that the compiled path works on.
///
/// It is an arena: a removed edge stays in it, but cannot be reached from the root.
#[derive(Clone, Debug)]
pub struct Forest {
    pub(crate) edges: Vec<Edge>,
    pub(crate) links: Vec<Link>,
    /// For each private name, a number that the caller uses to spell it.
    pub(crate) hints: Vec<u32>,
    /// Each call or variable that a process replaced, with the edges of that. They keep its place in
    /// the order.
    pub(crate) unfolded: Vec<(Id, Range<Id>)>,
    /// Whether it is as it was loaded, because its normal form would be too large.
    pub(crate) is_overgrown: bool,
}

/// The size of a forest at one moment.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(crate) edges: usize,
    links: usize,
    pub(crate) names: usize,
}

impl Default for Forest {
    fn default() -> Forest {
        Forest {
            edges: vec![Edge::BLANK],
            links: Vec::new(),
            hints: Vec::new(),
            unfolded: Vec::new(),
            is_overgrown: false,
        }
    }
}

impl std::ops::Index<Id> for Forest {
    type Output = Edge;
    fn index(&self, id: Id) -> &Edge {
        &self.edges[id as usize]
    }
}

impl std::ops::IndexMut<Id> for Forest {
    fn index_mut(&mut self, id: Id) -> &mut Edge {
        &mut self.edges[id as usize]
    }
}

impl Forest {
    /// Whether its running calls would unfold past the size limit. It then has no steps to list.
    pub fn is_overgrown(&self) -> bool {
        self.is_overgrown
    }

    pub(crate) fn clear(&mut self) {
        self.truncate(Mark { edges: 1, links: 0, names: 0 });
        self[ROOT].first = NONE;
    }

    pub(crate) fn copy_from(&mut self, other: &Forest) {
        self.edges.clone_from(&other.edges);
        self.links.clone_from(&other.links);
        self.hints.clone_from(&other.hints);
        self.unfolded.clone_from(&other.unfolded);
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { edges: self.edges.len(), links: self.links.len(), names: self.hints.len() }
    }

    /// Forgets what was added since `mark`. The caller restores the edges that pointed to it.
    pub(crate) fn truncate(&mut self, mark: Mark) {
        self.edges.truncate(mark.edges);
        self.links.truncate(mark.links);
        self.hints.truncate(mark.names);
    }

    pub(crate) fn fresh_name(&mut self, hint: u32) -> Link {
        self.hints.push(hint);
        Link::private(self.hints.len() - 1)
    }

    /// Adds an edge that hangs nowhere yet.
    pub(crate) fn create(&mut self, ty: EdgeType, links: impl IntoIterator<Item = Link>) -> Id {
        let start = self.links.len() as u32;
        self.links.extend(links);
        let end = self.links.len() as u32;
        self.edges.push(Edge { ty: ty.0, links: start, args: start, end, ..Edge::BLANK });
        self.edges.len() as Id - 1
    }

    pub(crate) fn add(
        &mut self,
        at: Id,
        ty: EdgeType,
        links: impl IntoIterator<Item = Link>,
    ) -> Id {
        let id = self.create(ty, links);
        self.attach(id, at);
        id
    }

    /// Adds a place outside the tree, to hold a region for a while.
    pub(crate) fn holder(&mut self) -> Id {
        self.create(EdgeType(NONE), [])
    }

    pub(crate) fn link(&self, id: Id, position: usize) -> Link {
        self.links[self[id].links as usize + position]
    }

    /// The names that an edge uses, those inside its template included.
    pub(crate) fn args(&self, id: Id) -> &[Link] {
        &self.links[self[id].args()]
    }

    pub(crate) fn children(&self, place: Id) -> impl Iterator<Item = Id> + Clone {
        let some = |id| (id != NONE).then_some(id);
        std::iter::successors(some(self[place].first), move |&id| some(self[id].next))
    }

    /// Adds to `edges` everything below those that it holds, each edge after its parent.
    pub(crate) fn descend(&self, edges: &mut Vec<Id>) {
        let mut done = 0;
        while let Some(&id) = edges.get(done) {
            edges.extend(self.children(id));
            done += 1;
        }
    }

    /// `tops` and every edge below them, breadth first.
    pub(crate) fn subtrees(&self, tops: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut edges = Vec::from_iter(tops);
        self.descend(&mut edges);
        edges
    }

    pub(crate) fn attach(&mut self, id: Id, place: Id) {
        self[id].next = std::mem::replace(&mut self[place].first, id);
        self[id].parent = place;
    }

    pub(crate) fn detach(&mut self, id: Id) {
        let Edge { parent, next, .. } = self[id];
        let mut before = self[parent].first;
        if before == id {
            self[parent].first = next;
            return;
        }
        while self[before].next != id {
            before = self[before].next;
        }
        self[before].next = next;
    }

    /// Unhooks every child of `place`, and hangs it from the place that `to` gives, if any.
    pub(crate) fn rehang(&mut self, place: Id, mut to: impl FnMut(&Forest, Id) -> Option<Id>) {
        let mut id = std::mem::replace(&mut self[place].first, NONE);
        while id != NONE {
            let next = self[id].next;
            match to(self, id) {
                Some(target) => self.attach(id, target),
                None => self[id].ty = NONE,
            }
            id = next;
        }
    }

    pub(crate) fn move_children(&mut self, from: Id, to: Id) {
        self.rehang(from, |_, _| Some(to));
    }

    /// A private name's hint if that is part of the state, or 0.
    pub(crate) fn pin(&self, name: usize) -> u32 {
        if self.hints[name] & PINNED == 0 { 0 } else { self.hints[name] }
    }
}
