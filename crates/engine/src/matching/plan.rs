//! Search plans: the order in which to find the edges of a pattern.
//!
//! A plan is a list of *probes*, each of which finds one edge. For `n[get c.P] | put c` it is:
//! a `get` anywhere; the box above that; and beside the box, a `put` with the same name.

use ambigraph_graph::Edge;

use super::pattern::{Pattern, PatternEdge, Var};
use crate::forest::{Body, Layout, Role};

/// Where a probe looks for its edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    /// Among all running edges.
    Anywhere,
    /// Directly above a known place.
    Above(Var),
    /// Among the children of a known place.
    Within(Var),
}

/// What a name must be when a variable first meets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    Any,
    /// In the interface.
    Constant,
    /// That constant, or a private name pinned to it.
    Spelled(u32),
}

#[derive(Clone, Debug)]
pub(super) enum LinkTest {
    Same(Var),
    Bind { var: Var, demand: Demand, unlike: Vec<Var> },
}

#[derive(Clone, Debug)]
pub(crate) struct Probe {
    /// The pattern edge that it finds, and that edge's origin.
    pub(crate) edge: usize,
    pub(crate) origin: Option<Edge>,
    pub(crate) ty: u32,
    /// The other types that will do, and an edge found earlier whose type it must share.
    pub(crate) alternatives: Vec<u32>,
    pub(super) typed_as: Option<usize>,
    /// Whether it may take an edge that the match has already.
    pub(super) may_share: bool,
    pub(super) route: Route,
    pub(crate) at: Var,
    pub(crate) body: Option<Var>,
    pub(super) links: Vec<(usize, LinkTest)>,
    /// Whether the pattern looks below this edge, so that its template must be opened.
    pub(super) open: bool,
    /// The type and a known name to look the edge up by: its own, or those of a summand.
    pub(super) filed_as: u32,
    pub(super) clue: Option<(usize, Var)>,
    /// Each of its own names that is known before it.
    pub(crate) clues: Vec<(usize, Var)>,
}

impl Probe {
    /// The types of the edges that it may find.
    pub(crate) fn types(&self) -> impl Iterator<Item = u32> {
        std::iter::once(self.ty).chain(self.alternatives.iter().copied())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) rule: usize,
    pub(crate) probes: Vec<Probe>,
    /// The variable that must be the root of the forest.
    pub(crate) root: Option<Var>,
    pub(crate) vars: usize,
    pub(crate) edges: usize,
}

/// What to plan a search for.
pub(crate) struct Goal<'a> {
    /// The number of the production, for plans that find steps.
    pub(crate) rule: usize,
    pub(crate) pattern: &'a Pattern,
    /// The pattern edges to find.
    pub(crate) edges: Vec<usize>,
    pub(crate) root: Option<Var>,
    /// The edge to find first, if it is not for the planner to choose.
    pub(crate) lead: Option<usize>,
    /// The names that are bound already, and the edges that are found.
    pub(crate) known: Vec<Var>,
    pub(crate) found: Vec<usize>,
    /// The places whose children will be looked at after the search.
    pub(crate) inspected: &'a [Var],
    pub(crate) demand: &'a dyn Fn(Var) -> Demand,
}

impl<'a> Goal<'a> {
    /// All of `pattern`, at the root.
    pub(crate) fn whole(rule: usize, pattern: &'a Pattern) -> Goal<'a> {
        let (edges, root) = ((0..pattern.edges.len()).collect(), Some(pattern.root));
        let demand = &|_| Demand::Any;
        let (known, found) = Default::default();
        Goal { rule, pattern, edges, root, lead: None, known, found, inspected: &[], demand }
    }

    /// Starts from the deepest running edge, as those are the rarest, climbs to the top, and then
    /// takes the edges with the most known names first.
    pub(crate) fn plan(mut self, layout: &Layout) -> Plan {
        let (pattern, binders) = (self.pattern, self.pattern.binders(layout));
        let mut places: Vec<Var> = self.root.into_iter().collect();
        let mut probes = Vec::new();
        let route = |places: &[Var], edge: &PatternEdge| match edge.body {
            Some(body) if places.contains(&body) => Some(Route::Above(body)),
            _ if places.contains(&edge.at) => Some(Route::Within(edge.at)),
            _ => {
                let runs = pattern.above(edge.at).all(|e| layout.shape(e.ty).body == Body::Runs);
                (places.is_empty() && runs).then_some(Route::Anywhere)
            }
        };
        loop {
            let with_route = |&at: &usize| Some((at, route(&places, &pattern.edges[at])?));
            let ready = self.edges.iter().filter_map(with_route);
            let Some((at, route)) = ready.min_by_key(|&(at, route)| {
                let edge = &pattern.edges[at];
                let known = edge.links.iter().filter(|var| self.known.contains(var)).count();
                let (shape, depth) = (layout.shape(edge.ty), pattern.above(edge.at).count());
                let merit =
                    (known, depth, !shape.is_owner(), shape.body != Body::Runs, edge.links.len());
                (self.lead != Some(at), !matches!(route, Route::Above(_)), std::cmp::Reverse(merit))
            }) else {
                let (vars, edges) = (pattern.vars, pattern.edges.len());
                return Plan { rule: self.rule, probes, root: self.root, vars, edges };
            };
            self.edges.retain(|&other| other != at);
            let edge = &pattern.edges[at];
            places.extend(edge.body.into_iter().chain([edge.at]));
            probes.push(self.probe(layout, at, route, &binders));
        }
    }

    fn probe(&mut self, layout: &Layout, at: usize, route: Route, binders: &[Var]) -> Probe {
        let edge = &self.pattern.edges[at];
        let shape = layout.shape(edge.ty);
        let looked_into = |body| {
            self.inspected.contains(&body) || self.pattern.edges.iter().any(|e| e.at == body)
        };
        let open = shape.body == Body::Waits && edge.body.is_some_and(looked_into);
        let clue = |it: &PatternEdge| {
            it.links.iter().copied().enumerate().find(|(_, var)| self.known.contains(var))
        };
        let summands = self
            .pattern
            .edges
            .iter()
            .filter(|it| shape.role == Role::Sum && Some(it.at) == edge.body);
        let filed = summands.min_by_key(|it| clue(it).is_none()).unwrap_or(edge);
        let (filed_as, clue) = (filed.ty.0, clue(filed));
        let clues = edge.links.iter().copied().enumerate();
        let clues = clues.filter(|(_, var)| self.known.contains(var)).collect();
        let (mut links, is_injective) = (Vec::new(), layout.is_flat() && !self.pattern.may_share);
        for (position, &var) in edge.links.iter().enumerate() {
            if self.known.contains(&var) {
                links.push((position, LinkTest::Same(var)));
            } else if open || !shape.binds(position) {
                let apart = |other: &Var| is_injective || binders.contains(other);
                let unlike = self.known.iter().copied().filter(apart).collect();
                links.push((position, LinkTest::Bind { var, demand: (self.demand)(var), unlike }));
                self.known.push(var);
            }
        }
        let (origin, ty, body) = (edge.origin, edge.ty.0, edge.body);
        let is_variable = layout.types().choices(edge.ty).is_some();
        let is_namesake = |&other: &usize| is_variable && self.pattern.edges[other].ty == edge.ty;
        let typed_as = self.found.iter().copied().find(is_namesake);
        self.found.push(at);
        // A condition may ask again for the sort of a node.
        let may_share = self.pattern.may_share || layout.is_flat() && shape.is_owner();
        let alternatives = layout.alternatives(edge.ty);
        Probe {
            edge: at,
            origin,
            ty,
            alternatives,
            typed_as,
            may_share,
            route,
            at: edge.at,
            body,
            links,
            open,
            filed_as,
            clue,
            clues,
        }
    }
}
