//! Running the rules on an outlook, with some steps of the state held back.
//!
//! A match is made of facts, and its step adds facts and removes none. So each match in each state that is
//! reached without the held steps is found here. If none of those conflicts with them, they are safe.

use std::ops::ControlFlow::{self, Break, Continue};

use hashbrown::HashMap;

use super::footprint::{Footprint, Hop, Independence, Use};
use super::outlook::{Fact, KNOWN, Name, Outlet, Outlook, Place, TOP};
use super::survey::Survey;
use crate::drive::Engine;
use crate::forest::{NONE, Role};
use crate::matching::{Demand, Pattern, Var};

/// A rule, and the outlook's edge for each running edge of its left side.
pub(super) type Held = (usize, Vec<u32>);

/// A conflict, or the end of the budget.
struct Doubt;

pub(super) struct Future<'a> {
    engine: &'a Engine,
    rules: &'a Independence,
    outlook: Outlook<'a>,
    has_replication: bool,
    held: &'a [Held],
    /// In an unknown context, all the edges of each held step, once it has been met.
    met: Option<Vec<Vec<u32>>>,
    /// What the held steps do to each edge of the state.
    claims: Vec<Option<Use>>,
    /// The places that some step copies, discards or needs to be empty.
    regions: Vec<Place>,
    /// The edges that rules make, by rule, slot and names; and the names, by rule and node.
    made: HashMap<(usize, usize, Vec<Name>), u32>,
    created: HashMap<(usize, Var), Name>,
    /// The match so far: a place or a name for each node, and the edges.
    nodes: Vec<u32>,
    edges: Vec<u32>,
    right: Vec<u32>,
    budget: &'a mut usize,
}

impl<'a> Future<'a> {
    /// Whether no step that can come before any of `held` conflicts with one, and no match of a watched pattern
    /// that can come before is spoiled by one. It may try so many edges.
    pub(super) fn spares(
        (engine, rules): (&'a Engine, &'a Independence),
        survey: &Survey<'a>,
        held: &'a [Held],
        budget: &'a mut usize,
    ) -> bool {
        let (outlook, has_replication) = (survey.outlook.clone(), survey.has_replication);
        let mut claims = vec![None; outlook.edges.len()];
        for (rule, edges) in held {
            for (&(_, usage), &edge) in rules.footprints[*rule].uses.iter().zip(edges) {
                // Each step takes its own copy of a replicated prefix.
                claims[edge as usize] = claims[edge as usize]
                    .max((!outlook.edges[edge as usize].is_many).then_some(usage));
            }
        }
        let (regions, made, created, nodes, edges, right) = Default::default();
        let mut future = Future {
            engine,
            rules,
            outlook,
            has_replication,
            held,
            met: survey.is_open().then(|| vec![Vec::new(); held.len()]),
            claims,
            regions,
            made,
            created,
            nodes,
            edges,
            right,
            budget,
        };
        future.settle().is_continue() && !future.is_in_a_region()
    }

    fn settle(&mut self) -> ControlFlow<Doubt> {
        let (rules, mut done) = (self.rules, 0);
        // The nearest future comes first, as most conflicts are there.
        while let Some(&fact) = self.outlook.news.get(done) {
            done += 1;
            let fact @ Fact { edge, place, .. } = self.outlook.facts[fact as usize];
            match self.engine.layout.shapes[self.outlook.edges[edge as usize].ty as usize].role {
                Role::Splice => self.outlook.splice(fact),
                // A variable that runs knows the names that it was given.
                Role::Pending if self.outlook.places[place as usize].runs => {
                    self.outlook.give(self.outlook.link(edge, 0), KNOWN)
                }
                _ => {}
            }
            for &(rule, slot) in &rules.seeds[self.outlook.edges[edge as usize].ty as usize] {
                let Footprint { left, routes, .. } = &rules.footprints[rule];
                self.nodes.resize(self.nodes.len().max(left.vars), NONE);
                self.edges.resize(self.edges.len().max(left.edges.len()), NONE);
                self.attempt(rule, &routes[slot], 0, edge, place)?;
            }
        }
        Continue(())
    }

    /// Matches one hop of a route with `edge` at `place`, and goes on.
    fn attempt(
        &mut self,
        rule: usize,
        route: &[Hop],
        at: usize,
        edge: u32,
        place: Place,
    ) -> ControlFlow<Doubt> {
        let (footprint, Hop { slot, known, .. }) = (&self.rules.footprints[rule], &route[at]);
        let (wanted, own, outlook) =
            (&footprint.left.edges[*slot], self.outlook.edges[edge as usize], &self.outlook);
        let Some(left) = self.budget.checked_sub(1) else { return Break(Doubt) };
        *self.budget = left;
        let is_single = || !own.is_many && (!self.rules.multiplies || self.claim(edge).is_some());
        if wanted.at == footprint.left.root
            && !(outlook.places[place as usize].runs && (place == TOP || !footprint.is_at_root))
            || route[..at].iter().any(|hop| self.edges[hop.slot] == edge) && is_single()
        {
            return Continue(());
        }
        for (position, (&var, &is_known)) in wanted.links.iter().zip(known).enumerate() {
            let name = outlook.link(edge, position);
            let mut meanings = outlook.values(name).map(|it| &outlook.names[it as usize]);
            let fits = match footprint.demands[var] {
                _ if is_known => outlook.may_equal(self.nodes[var], name),
                Demand::Any => true,
                Demand::Constant => meanings.any(|it| it.is_free),
                Demand::Spelled(number) => meanings.any(|it| it.spelling == Some(number)),
            };
            if !fits {
                return Continue(());
            } else if !is_known {
                self.nodes[var] = name;
            }
        }
        (self.edges[*slot], self.nodes[wanted.at]) = (edge, place);
        wanted.body.into_iter().for_each(|body| self.nodes[body] = own.body);
        self.advance(rule, route, at + 1)
    }

    fn advance(&mut self, rule: usize, route: &[Hop], at: usize) -> ControlFlow<Doubt> {
        let Some(hop) = route.get(at) else { return self.step(rule) };
        let wanted = &self.rules.footprints[rule].left.edges[hop.slot];
        if let Some(body) = wanted.body.filter(|_| hop.is_above) {
            let mut owner = self.outlook.places[self.nodes[body] as usize].owner;
            while let Some(&edge) = self.outlook.edges.get(owner as usize) {
                let mut next = if edge.ty == wanted.ty.0 { edge.facts } else { NONE };
                while let Some(&fact) = self.outlook.facts.get(next as usize) {
                    self.attempt(rule, route, at, owner, fact.place)?;
                    next = fact.next_of_edge;
                }
                owner = edge.co_owner;
            }
            return Continue(());
        }
        let mut next = self.outlook.places[self.nodes[wanted.at] as usize].facts;
        while let Some(&fact) = self.outlook.facts.get(next as usize) {
            if self.outlook.edges[fact.edge as usize].ty == wanted.ty.0 {
                self.attempt(rule, route, at, fact.edge, fact.place)?;
            }
            next = fact.next_in_place;
        }
        Continue(())
    }

    fn claim(&self, edge: u32) -> Option<Use> {
        self.claims.get(edge as usize).copied().flatten()
    }

    /// Tests a whole match for a conflict, and takes its step.
    fn step(&mut self, rule: usize) -> ControlFlow<Doubt> {
        let (footprints, script) = (&self.rules.footprints, self.engine.scripts.get(rule));
        let (own, running) =
            (&footprints[rule], || footprints[rule].uses.iter().map(|it| self.edges[it.0]));
        let is_this = |(other, edges): &Held| *other == rule && running().eq(edges.iter().copied());
        if let Some(at) = self.held.iter().position(is_this) {
            // A context may enable other summands of the same sums.
            let (all, Some(met)) = (&self.edges[..own.left.edges.len()], &mut self.met) else {
                return Continue(());
            };
            if met[at].is_empty() {
                met[at].extend(all);
            }
            return if met[at] == all { Continue(()) } else { Break(Doubt) };
        }
        // A pattern of one part is found wherever that runs.
        let Pattern { edges: wanted, root, .. } = &own.left;
        let is_mobile = |slot: usize| {
            script.is_none()
                && !own.is_at_root
                && (0..wanted.len()).all(|it| (wanted[it].at == *root) == (it == slot))
        };
        let clashes = |&(slot, usage): &(usize, Use)| match self.claim(self.edges[slot]) {
            None => false,
            Some(Use::Move) if is_mobile(slot) => false,
            Some(claim) => claim.max(usage) > Use::Read,
        };
        if self.rules.sees_spare_copies(rule, self.has_replication)
            || own.uses.iter().any(clashes)
            || self.held.iter().any(|it| footprints[it.0].may_forbid(own))
        {
            return Break(Doubt);
        }
        self.regions.extend(own.regions.iter().map(|&var| self.nodes[var]));
        if script.is_some() {
            self.rewrite(rule);
        }
        Continue(())
    }

    /// Adds the facts that the right side of a rule gives.
    fn rewrite(&mut self, rule: usize) {
        let Future { engine, outlook, nodes: left, edges, right, made, created, .. } = self;
        let (script, layout) = (&engine.scripts[rule], &engine.layout);
        right.clear();
        right.resize(script.right.vars, NONE);
        right[script.right.root] = left[script.left.root];
        for (name, sources) in &script.names {
            right[*name] = match sources.first() {
                Some(&source) => left[source],
                None => {
                    *created.entry((rule, *name)).or_insert_with(|| outlook.add_name(None, false))
                }
            };
            sources.iter().skip(1).for_each(|&bound| outlook.give(right[*name], left[bound]));
        }
        // An edge is placed once the one above it is.
        let mut waiting = Vec::from_iter((0..script.right.edges.len()).rev());
        while let Some(at) =
            waiting.iter().rposition(|&slot| right[script.right.edges[slot].at] != NONE)
        {
            let slot = waiting.remove(at);
            let (wanted, role) =
                (&script.right.edges[slot], layout.shape(script.right.edges[slot].ty).role);
            let place = right[wanted.at];
            let is_summand =
                || outlook.owners(place).any(|it| outlook.edges[it as usize].ty == wanted.ty.0);
            let mut body = place;
            if role == Role::Sum && script.reused[slot].is_none() && is_summand()
                || matches!(role, Role::Replicate | Role::Test(_))
            {
                // It is looked through.
            } else if layout.is_flat() || !layout.shape(wanted.ty).is_owner() {
                let edge = script.reused[slot].map(|old| edges[old]).unwrap_or_else(|| {
                    let key =
                        (rule, slot, Vec::from_iter(wanted.links.iter().map(|&var| right[var])));
                    *made
                        .entry(key)
                        .or_insert_with_key(|key| outlook.add_edge(wanted.ty.0, &key.2, None, true))
                });
                outlook.put(edge, place);
                body = outlook.edges[edge as usize].body;
            }
            wanted.body.into_iter().for_each(|var| right[var] = body);
        }
        for &(from, to) in script.moves.iter().chain(&script.copies) {
            outlook.connect(left[from], Outlet::Place(right[to]));
        }
        for &(name, region, _) in &script.substitutions {
            outlook.connect(left[region], Outlet::Name(left[name]));
        }
    }

    /// Whether a held step may lie in a region that another copies, discards or needs to be empty.
    fn is_in_a_region(&self) -> bool {
        let (outlook, mut seen) = (&self.outlook, vec![false; self.outlook.places.len()]);
        let edges =
            self.held.iter().flat_map(|(_, edges)| edges).filter(|_| !self.regions.is_empty());
        let around = |&edge: &u32| {
            outlook
                .homes(edge)
                .chain(Some(outlook.edges[edge as usize].body).filter(|&it| it != NONE))
        };
        let mut waiting = Vec::from_iter(edges.flat_map(around));
        while let Some(place) = waiting.pop() {
            if !std::mem::replace(&mut seen[place as usize], true) {
                waiting.extend(outlook.owners(place).flat_map(|owner| outlook.homes(owner)));
            }
        }
        self.regions.iter().any(|&place| seen[place as usize])
    }
}
