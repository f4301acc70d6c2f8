//! All that a state can come to hold, as facts that only grow (after Nielson, Nielson, Hansen and Jensen's
//! control-flow analysis of ambients).
//!
//! A *fact* says that an edge may be in a place. Each edge of the state is one edge here, wherever it goes
//! and however deep it waits. One below a `!`, or in a definition, stands for *many*. A bound name has the
//! names that it may be given as its *values*.

use crate::forest::{Body, Layout, NONE, Role};

pub(super) type Place = u32;
pub(super) type Name = u32;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) ty: u32,
    links: u32,
    pub(super) body: Place,
    pub(super) is_many: bool,
    /// Its latest fact, and the next edge with its body.
    pub(super) facts: u32,
    pub(super) co_owner: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Fact {
    pub(super) edge: u32,
    pub(super) place: Place,
    pub(super) next_of_edge: u32,
    pub(super) next_in_place: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Contents {
    pub(super) facts: u32,
    pub(super) owner: u32,
    pub(super) runs: bool,
    outlets: u32,
}

/// Where all that comes into a place goes on to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outlet {
    Place(Place),
    /// The place is a message, which this name may be given.
    Name(Name),
}

#[derive(Clone, Default)]
pub(super) struct Meaning {
    /// The number by which a pattern asks for it, and whether it may be free.
    pub(super) spelling: Option<u32>,
    pub(super) is_free: bool,
    /// If it stands for a path: a place that has each part of that, and is the continuation of each.
    pub(super) path: Option<Place>,
    values: Vec<Name>,
    /// The names that may be given whatever this is.
    heirs: Vec<Name>,
}

#[derive(Clone)]
pub(super) struct Outlook<'a> {
    pub(super) layout: &'a Layout,
    pub(super) edges: Vec<Edge>,
    pub(super) places: Vec<Contents>,
    pub(super) facts: Vec<Fact>,
    pub(super) names: Vec<Meaning>,
    links: Vec<Name>,
    outlets: Vec<(Outlet, u32)>,
    /// The facts that may complete a match that was not there.
    pub(super) news: Vec<u32>,
    /// Whether the root runs yet. Before that, nothing is news.
    has_begun: bool,
    pending: Vec<(u32, Outlet)>,
}

pub(super) const TOP: Place = 0;

/// The name that stands for all that an unknown context may know.
pub(super) const KNOWN: Name = 0;

impl<'a> Outlook<'a> {
    pub(super) fn new(layout: &'a Layout) -> Outlook<'a> {
        let (edges, places, facts, names, links, outlets, news, pending) = Default::default();
        let mut outlook = Outlook {
            layout,
            edges,
            places,
            facts,
            names,
            links,
            outlets,
            news,
            has_begun: false,
            pending,
        };
        outlook.add_place();
        outlook.add_name(None, true);
        outlook
    }

    pub(super) fn begin(&mut self) {
        self.has_begun = true;
        self.run(TOP);
    }

    pub(super) fn add_place(&mut self) -> Place {
        self.places.push(Contents { facts: NONE, owner: NONE, runs: false, outlets: NONE });
        self.places.len() as u32 - 1
    }

    pub(super) fn add_name(&mut self, spelling: Option<u32>, is_free: bool) -> Name {
        self.names.push(Meaning { spelling, is_free, ..Meaning::default() });
        self.names.len() as u32 - 1
    }

    /// Adds an edge that is nowhere yet. Unless it is given a body, it gets a new one if its type has any.
    pub(super) fn add_edge(
        &mut self,
        ty: u32,
        names: &[Name],
        body: Option<Place>,
        is_many: bool,
    ) -> u32 {
        let (id, links) = (self.edges.len() as u32, self.links.len() as u32);
        let (mut body, mut co_owner) = (body.unwrap_or(NONE), NONE);
        if self.layout.shapes[ty as usize].body != Body::None {
            body = if body == NONE { self.add_place() } else { body };
            co_owner = std::mem::replace(&mut self.places[body as usize].owner, id);
        }
        self.links.extend_from_slice(names);
        self.edges.push(Edge { ty, links, body, is_many, facts: NONE, co_owner });
        id
    }

    pub(super) fn link(&self, edge: u32, position: usize) -> Name {
        self.links[self.edges[edge as usize].links as usize + position]
    }

    /// The places where an edge may be.
    pub(super) fn homes(&self, edge: u32) -> impl Iterator<Item = Place> {
        self.chain(self.edges[edge as usize].facts, |fact| fact.next_of_edge)
            .map(|at| self.facts[at as usize].place)
    }

    /// The edges whose body a place is. Only an unknown context has several.
    pub(super) fn owners(&self, place: Place) -> impl Iterator<Item = u32> {
        let some = |edge: u32| (edge != NONE).then_some(edge);
        std::iter::successors(some(self.places[place as usize].owner), move |&it| {
            some(self.edges[it as usize].co_owner)
        })
    }

    fn chain(&self, first: u32, next: fn(&Fact) -> u32) -> impl Iterator<Item = u32> {
        let some = |fact: u32| (fact != NONE).then_some(fact);
        std::iter::successors(some(first), move |&it| some(next(&self.facts[it as usize])))
    }

    fn contents(&self, place: Place) -> impl Iterator<Item = u32> {
        self.chain(self.places[place as usize].facts, |fact| fact.next_in_place)
    }

    /// Notes that `edge` may be at `place`.
    pub(super) fn put(&mut self, edge: u32, place: Place) {
        self.pending.push((edge, Outlet::Place(place)));
        self.drain();
    }

    /// Notes that all that may ever be at `from` may go on to `outlet`.
    pub(super) fn connect(&mut self, from: Place, outlet: Outlet) {
        if self.outlets_of(from).all(|it| it != outlet) {
            let earlier = std::mem::replace(
                &mut self.places[from as usize].outlets,
                self.outlets.len() as u32,
            );
            self.outlets.push((outlet, earlier));
            let mut pending = std::mem::take(&mut self.pending);
            pending.extend(self.contents(from).map(|at| (self.facts[at as usize].edge, outlet)));
            self.pending = pending;
            self.drain();
        }
    }

    fn outlets_of(&self, place: Place) -> impl Iterator<Item = Outlet> {
        let first = self.outlets.get(self.places[place as usize].outlets as usize);
        std::iter::successors(first, |it| self.outlets.get(it.1 as usize)).map(|it| it.0)
    }

    fn drain(&mut self) {
        let mut pending = std::mem::take(&mut self.pending);
        while let Some((edge, outlet)) = pending.pop() {
            let Edge { ty, body, facts: next_of_edge, .. } = self.edges[edge as usize];
            let shape = self.layout.shapes[ty as usize];
            match outlet {
                Outlet::Name(name) if shape.role == Role::Splice => {
                    self.give(self.link(edge, 0), name)
                }
                Outlet::Place(place) if self.homes(edge).all(|it| it != place) => {
                    let fact = self.facts.len() as u32;
                    let next_in_place =
                        std::mem::replace(&mut self.places[place as usize].facts, fact);
                    self.facts.push(Fact { edge, place, next_of_edge, next_in_place });
                    self.edges[edge as usize].facts = fact;
                    self.news.extend(self.has_begun.then_some(fact));
                    pending.extend(self.outlets_of(place).map(|outlet| (edge, outlet)));
                    if self.places[place as usize].runs && shape.body == Body::Runs {
                        self.run(body);
                    }
                }
                _ => {}
            }
        }
        self.pending = pending;
    }

    /// Notes that rules may apply at `place`, and so in its boxes.
    fn run(&mut self, place: Place) {
        let (mut news, mut next, mut waiting) =
            (std::mem::take(&mut self.news), Some(place), Vec::new());
        while let Some(place) = next {
            if !std::mem::replace(&mut self.places[place as usize].runs, true) {
                for fact in self.contents(place) {
                    let Edge { ty, body, .. } = self.edges[self.facts[fact as usize].edge as usize];
                    waiting.extend(
                        (self.layout.shapes[ty as usize].body == Body::Runs).then_some(body),
                    );
                    news.push(fact);
                }
            }
            next = waiting.pop();
        }
        self.news = news;
    }

    /// What a name may turn out to be.
    pub(super) fn values(&self, name: Name) -> impl Iterator<Item = Name> {
        self.names[name as usize].values.iter().copied().chain([name])
    }

    #[inline]
    pub(super) fn may_equal(&self, one: Name, other: Name) -> bool {
        one == other
            || self
                .values(one)
                .any(|it| it == other || self.names[other as usize].values.contains(&it))
    }

    /// Notes that a path may take the place of `x.P`, which is this fact.
    pub(super) fn splice(&mut self, Fact { edge, place, .. }: Fact) {
        let paths = self.values(self.link(edge, 0)).filter_map(|it| self.names[it as usize].path);
        for path in Vec::from_iter(paths) {
            self.connect(path, Outlet::Place(place));
            self.connect(self.edges[edge as usize].body, Outlet::Place(path));
        }
    }

    /// Notes that `heir` may be given whatever `name` is.
    pub(super) fn give(&mut self, name: Name, heir: Name) {
        if name == heir || self.names[name as usize].heirs.contains(&heir) {
            return;
        }
        self.names[name as usize].heirs.push(heir);
        let (mut waiting, mut grown) =
            (Vec::from_iter(self.values(name).map(|value| (value, heir))), Vec::new());
        while let Some((value, heir)) = waiting.pop() {
            if self.values(heir).all(|it| it != value) {
                self.names[heir as usize].values.push(value);
                waiting.extend(self.names[heir as usize].heirs.iter().map(|&next| (value, next)));
                grown.push(heir);
            }
        }
        let has_grown = |fact: &Fact| {
            let Edge { ty, links, .. } = self.edges[fact.edge as usize];
            self.links[links as usize..][..self.layout.shapes[ty as usize].links]
                .iter()
                .any(|it| grown.contains(it))
        };
        if self.has_begun && !grown.is_empty() {
            self.news.extend(
                (0..).zip(&self.facts).filter(|(_, fact)| has_grown(fact)).map(|(at, _)| at),
            );
        }
    }
}
