//! A flat graph whose index and agenda follow each edit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ambigraph_graph::EdgeType;
use hashbrown::HashSet;

use super::agenda::Agenda;
use super::incidence::Incidence;
use super::triggers::{COMES, GOES, Triggers};
use crate::drive::Engine;
use crate::editing::Flat;
use crate::forest::{Forest, Id, Layout, Link, NONE, NUMBERED, ROOT};
use crate::matching::Lookup;

pub(super) struct Indexed<'a> {
    layout: &'a Layout,
    pub(super) forest: Forest,
    pub(super) index: Incidence,
    pub(super) agenda: Agenda<'a>,
    numbers: Numbers,
    /// How many edges were removed. They keep their room.
    pub(super) removed: usize,
}

/// The hints of the nodes that are [`NUMBERED`].
struct Numbers {
    /// All up to this are taken, but those `freed`.
    last: u32,
    freed: BinaryHeap<Reverse<u32>>,
    /// Those above it that the graph began with.
    later: HashSet<u32>,
}

impl<'a> Indexed<'a> {
    /// `forest` has no removed edge.
    pub(super) fn new(engine: &'a Engine, triggers: &'a Triggers, forest: Forest) -> Indexed<'a> {
        let later = forest.hints.iter().copied().filter(|&hint| hint > NUMBERED).collect();
        let numbers = Numbers { last: NUMBERED, freed: BinaryHeap::new(), later };
        let (index, agenda) =
            (Incidence::new(&engine.layout, &forest), Agenda::new(engine, triggers));
        Indexed { layout: &engine.layout, forest, index, agenda, numbers, removed: 0 }
    }
}

impl Numbers {
    fn take(&mut self) -> u32 {
        self.freed.pop().map(|Reverse(hint)| hint).unwrap_or_else(|| {
            self.last += 1;
            while self.later.remove(&self.last) {
                self.last += 1;
            }
            self.last
        })
    }

    fn free(&mut self, hint: u32) {
        if hint > NUMBERED && !self.later.remove(&hint) {
            self.freed.push(Reverse(hint));
        }
    }
}

impl Flat for Indexed<'_> {
    fn forest(&self) -> &Forest {
        &self.forest
    }

    fn create(&mut self, hint: Option<u32>) -> Link {
        self.forest.fresh_name(hint.unwrap_or_else(|| self.numbers.take()))
    }

    fn add(&mut self, ty: u32, links: &[Link]) {
        let id = self.forest.add(ROOT, EdgeType(ty), links.iter().copied());
        self.index.enter(&self.forest, id);
        self.agenda.wake(COMES, &self.forest, &self.index, id);
    }

    fn remove(&mut self, id: Id) {
        let Indexed { layout, forest, index, agenda, numbers, removed } = self;
        agenda.wake(GOES, forest, index, id);
        index.leave(forest, id);
        if layout.shape(EdgeType(forest[id].ty)).is_owner() {
            forest
                .link(id, 0)
                .as_private()
                .into_iter()
                .for_each(|it| numbers.free(forest.hints[it]));
        }
        forest[id].ty = NONE;
        *removed += 1;
    }

    fn relink(&mut self, id: Id, links: &[Link]) {
        let ty = self.forest[id].ty;
        self.remove(id);
        self.add(ty, links);
    }

    fn contains(&self, ty: u32, links: &[Link]) -> bool {
        let list = self.index.shortest(ty, links.iter().copied().enumerate());
        self.index.walk(&self.forest, list).any(|id| self.forest.args(id) == links)
    }

    fn edges_at(&self, name: Link) -> Vec<Id> {
        self.index.users(self.layout, &self.forest, name).collect()
    }

    /// The node with fewer edges goes, so that no edge is relinked often.
    fn order(&mut self, from: Link, to: Link) -> (Link, Link) {
        match from.as_private().zip(to.as_private()) {
            Some((one, other)) if self.index.degree(from) > self.index.degree(to) => {
                self.forest.hints.swap(one, other);
                (to, from)
            }
            _ => (from, to),
        }
    }
}
