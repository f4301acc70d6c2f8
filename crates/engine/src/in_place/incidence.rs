//! An index of a flat forest that follows its edits.
//!
//! `link(a, b)` is on three lists: that of all links, that of the links from `a`, and that of the links
//! to `b`. A new edge goes to the front of each. A removed one is unhooked by the next walk that meets it,
//! and keeps its own pointer, so that a walk which rests on it can go on.

use std::cell::Cell;

use crate::forest::{Forest, Id, Layout, Link, NONE};
use crate::matching::{Binding, Lookup, Probe};

struct List {
    ty: u32,
    /// Where its edges have its name, or `NONE` if it has all of its type.
    position: u32,
    first: Cell<Id>,
    length: u32,
    /// The next list of the same name.
    sibling: u32,
}

/// A place in a list.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    list: u32,
    /// The edge that was given last.
    last: Id,
}

pub(super) struct Incidence {
    /// The first are those of the types.
    lists: Vec<List>,
    /// The first list of each name.
    of_name: Vec<u32>,
    /// What follows each edge in the list of its type, and each tentacle in the list of its name.
    next_of_type: Vec<Cell<Id>>,
    next_of_name: Vec<Cell<Id>>,
}

impl Incidence {
    pub(super) fn new(layout: &Layout, forest: &Forest) -> Incidence {
        let list = |ty| List { ty, position: NONE, first: NONE.into(), length: 0, sibling: NONE };
        let lists = (0..layout.shapes.len() as u32).map(list).collect();
        let (of_name, next_of_type, next_of_name) = Default::default();
        let mut index = Incidence { lists, of_name, next_of_type, next_of_name };
        // So each list starts in the order in which the graph was written.
        (1..forest.edges.len() as Id).rev().for_each(|id| index.enter(forest, id));
        index
    }

    pub(super) fn enter(&mut self, forest: &Forest, id: Id) {
        self.next_of_type.resize(forest.edges.len(), NONE.into());
        self.next_of_name.resize(forest.links.len(), NONE.into());
        let ty = forest[id].ty;
        self.push(forest, ty, id);
        for (position, &name) in forest.args(id).iter().enumerate() {
            let list =
                self.find(ty, position, name).unwrap_or_else(|| self.open(ty, position, name));
            self.push(forest, list, id);
        }
    }

    /// Notes that an edge is about to be removed.
    pub(super) fn leave(&mut self, forest: &Forest, id: Id) {
        let ty = forest[id].ty;
        self.lists[ty as usize].length -= 1;
        for (position, &name) in forest.args(id).iter().enumerate() {
            let list = self.find(ty, position, name).expect("the edge was entered");
            self.lists[list as usize].length -= 1;
        }
    }

    /// How many edges have this type.
    pub(super) fn count(&self, ty: u32) -> usize {
        self.lists[ty as usize].length as usize
    }

    /// How many tentacles reach `name`.
    pub(super) fn degree(&self, name: Link) -> usize {
        self.lists_of(name).map(|list| self.count(list)).sum()
    }

    /// The start of the shortest list that has every edge of type `ty` with these names at these positions.
    pub(super) fn shortest(&self, ty: u32, names: impl Iterator<Item = (usize, Link)>) -> Cursor {
        let lists = names.map(|(position, name)| self.find(ty, position, name).unwrap_or(NONE));
        let length = |&list: &u32| if list == NONE { 0 } else { self.count(list) };
        Cursor { list: lists.min_by_key(length).unwrap_or(ty), last: NONE }
    }

    /// The same for the names that `probe` knows.
    pub(super) fn start(&self, ty: u32, probe: &Probe, binding: &Binding) -> Cursor {
        self.shortest(
            ty,
            probe.clues.iter().map(|&(position, var)| (position, Link(binding.nodes[var]))),
        )
    }

    pub(super) fn next(&self, forest: &Forest, cursor: &mut Cursor) -> Option<Id> {
        let list = self.lists.get(cursor.list as usize)?;
        let pointer =
            if cursor.last == NONE { &list.first } else { self.after(forest, list, cursor.last) };
        let mut id = pointer.get();
        while id != NONE && forest[id].ty == NONE {
            id = self.after(forest, list, id).get();
        }
        pointer.set(id);
        (id != NONE).then(|| {
            cursor.last = id;
            id
        })
    }

    pub(super) fn walk<'a>(
        &'a self,
        forest: &'a Forest,
        mut cursor: Cursor,
    ) -> impl Iterator<Item = Id> + use<'a> {
        std::iter::from_fn(move || self.next(forest, &mut cursor))
    }

    fn after(&self, forest: &Forest, list: &List, id: Id) -> &Cell<Id> {
        match list.position {
            NONE => &self.next_of_type[id as usize],
            position => &self.next_of_name[(forest[id].links + position) as usize],
        }
    }

    fn lists_of(&self, name: Link) -> impl Iterator<Item = u32> {
        let some = |list: u32| (list != NONE).then_some(list);
        let first = self.of_name.get(name.0 as usize).copied().and_then(some);
        std::iter::successors(first, move |&list| some(self.lists[list as usize].sibling))
    }

    fn find(&self, ty: u32, position: usize, name: Link) -> Option<u32> {
        let is_it = |it: &List| (it.ty, it.position) == (ty, position as u32);
        self.lists_of(name).find(|&list| is_it(&self.lists[list as usize]))
    }

    fn open(&mut self, ty: u32, position: usize, name: Link) -> u32 {
        let (name, list) = (name.0 as usize, self.lists.len() as u32);
        self.of_name.resize(self.of_name.len().max(name + 1), NONE);
        let sibling = std::mem::replace(&mut self.of_name[name], list);
        self.lists.push(List {
            ty,
            position: position as u32,
            first: NONE.into(),
            length: 0,
            sibling,
        });
        list
    }

    fn push(&mut self, forest: &Forest, list: u32, id: Id) {
        self.lists[list as usize].length += 1;
        let list = &self.lists[list as usize];
        self.after(forest, list, id).set(list.first.replace(id));
    }
}

impl Lookup for Incidence {
    fn candidates<'a>(
        &'a self,
        forest: &'a Forest,
        ty: u32,
        probe: &Probe,
        binding: &Binding,
    ) -> impl Iterator<Item = Id> + use<'a> {
        self.walk(forest, self.start(ty, probe, binding))
    }

    fn users<'a>(
        &'a self,
        _: &'a Layout,
        forest: &'a Forest,
        name: Link,
    ) -> impl Iterator<Item = Id> {
        self.lists_of(name).flat_map(|list| self.walk(forest, Cursor { list, last: NONE }))
    }
}
