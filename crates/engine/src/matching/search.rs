//! Running search plans on a forest.
//!
//! A replicated body is unfolded when the search looks into it and taken back afterwards, so a
//! match holds exactly the copies that it needs. Of equal siblings, only the first is tried.
//!
//! So `put c | put c` is matched in `!put a` with two copies, and `put c` in `put a | put a` once.
//!
//! The search recurses for each probe of the plan, and for each replication that it has unfolded.

use std::ops::ControlFlow::{self, Continue};

use super::index::{Index, Mention};
use super::plan::{Demand, LinkTest, Plan, Probe, Route};
use crate::forest::{
    Body, Edge, Env, Forest, Id, Link, NONE, PINNED, ROOT, Regions, Role, Symmetry,
};

/// What a match gives each variable and each edge of a pattern.
#[derive(Clone, Debug, Default)]
pub(crate) struct Binding {
    /// A place's `Id`, or a name's `Link`.
    pub(crate) nodes: Vec<u32>,
    pub(crate) edges: Vec<Id>,
    /// The edges matched so far, in the plan's order.
    pub(crate) taken: Vec<Id>,
    /// The replications whose copies they are taken from.
    pub(crate) unfolded: Vec<Id>,
}

impl Binding {
    pub(crate) fn make_room(&mut self, plan: &Plan) {
        if self.nodes.len() < plan.vars || self.edges.len() < plan.edges {
            self.nodes.resize(self.nodes.len().max(plan.vars), NONE);
            self.edges.resize(self.edges.len().max(plan.edges), NONE);
        }
    }

    /// Becomes a match in a flat forest, without allocating.
    pub(crate) fn copy_from(&mut self, other: &Binding) {
        self.nodes.clone_from(&other.nodes);
        self.edges.clone_from(&other.edges);
        self.taken.clone_from(&other.taken);
    }

    /// Whether it took an edge from a copy of a replicated body.
    pub(crate) fn has_unfolded(&self) -> bool {
        !self.unfolded.is_empty()
    }

    /// The name by which `probe` can look its edge up, if it knows one.
    #[inline]
    pub(super) fn clue(&self, probe: &Probe) -> Mention {
        probe.clue.map(|(position, var)| (position, Link(self.nodes[var])))
    }

    /// Binds what `probe` learns from the edge `id`, if its names fit.
    #[inline]
    pub(crate) fn bind(&mut self, forest: &Forest, probe: &Probe, id: Id) -> bool {
        let edge = &forest[id];
        for (position, test) in &probe.links {
            let link = forest.links[edge.links as usize + position];
            match test {
                LinkTest::Same(var) if self.nodes[*var] != link.0 => return false,
                LinkTest::Same(_) => {}
                LinkTest::Bind { var, demand, unlike } => {
                    if !meets(forest, link, *demand)
                        || unlike.iter().any(|&v| self.nodes[v] == link.0)
                    {
                        return false;
                    }
                    self.nodes[*var] = link.0;
                }
            }
        }
        if self.taken.contains(&id) && !probe.may_share
            || probe.typed_as.is_some_and(|other| forest[self.edges[other]].ty != edge.ty)
        {
            return false;
        }
        self.nodes[probe.at] = edge.parent;
        if let Some(body) = probe.body {
            self.nodes[body] = id;
        }
        self.edges[probe.edge] = id;
        true
    }

    /// Whether an earlier sibling would give the same matches, up to isomorphism.
    #[inline]
    fn repeats(&self, forest: &Forest, symmetry: &Symmetry) -> bool {
        let untouched = |touches: &dyn Fn(&Symmetry) -> bool| {
            !self.taken.iter().any(|&id| touches(&forest[id].symmetry))
        };
        // Equal replications may each have a private name that all their copies share.
        let used = |id: &Id| self.taken.contains(id) || self.unfolded.contains(id);
        symmetry.twin != NONE && !used(&symmetry.twin)
            || symmetry.twin_molecule != NONE && untouched(&|s| s.item == symmetry.twin_molecule)
            || symmetry.echo && untouched(&|s| s.moved)
    }
}

fn meets(forest: &Forest, link: Link, demand: Demand) -> bool {
    match (demand, link.as_private()) {
        (Demand::Any, _) | (Demand::Constant, None) => true,
        (Demand::Constant, Some(_)) => false,
        (Demand::Spelled(number), None) => link == Link::constant(number),
        (Demand::Spelled(number), Some(name)) => forest.hints[name] == number | PINNED,
    }
}

/// Plans, filed under the type of edge that each starts from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plans {
    pub(crate) plans: Vec<Plan>,
    starting: Vec<Vec<usize>>,
    rooted: Vec<usize>,
}

impl FromIterator<Plan> for Plans {
    fn from_iter<I: IntoIterator<Item = Plan>>(plans: I) -> Plans {
        let mut all = Plans { plans: plans.into_iter().collect(), ..Plans::default() };
        for (at, plan) in all.plans.iter().enumerate() {
            match plan.probes.first() {
                Some(probe) if probe.route == Route::Anywhere => {
                    let ty = probe.ty as usize;
                    all.starting.resize(all.starting.len().max(ty + 1), Vec::new());
                    all.starting[ty].push(at);
                }
                _ => all.rooted.push(at),
            }
        }
        all
    }
}

impl Plans {
    /// Makes the search take the plans of a flat layout from the highest `priority` of a rule down.
    pub(crate) fn rank(&mut self, priority: impl Fn(usize) -> i32) {
        self.rooted.sort_by_key(|&plan| std::cmp::Reverse(priority(self.plans[plan].rule)));
    }
}

#[derive(Default)]
pub(crate) struct Searcher {
    binding: Binding,
    regions: Regions,
    index: Index,
    stack: Vec<Id>,
}

impl Searcher {
    /// Calls `found` with each match of each plan, and the forest and its index as that match
    /// unfolded them. Returns what `found` breaks with.
    pub(crate) fn search<B>(
        &mut self,
        env: Env<'_>,
        forest: &mut Forest,
        plans: &Plans,
        found: impl FnMut(usize, (&Forest, &Index), &mut Binding) -> ControlFlow<B>,
    ) -> Option<B> {
        self.stack.clear();
        self.binding.taken.clear();
        self.index.reset(env, forest);
        let mut search = Search { env, forest, plans, scratch: self, found };
        let rooted = plans.rooted.iter().try_for_each(|&plan| {
            search.scratch.binding.make_room(&plans.plans[plan]);
            if let Some(root) = plans.plans[plan].root {
                search.scratch.binding.nodes[root] = ROOT;
            }
            search.advance(plan, 0)
        });
        let scans = rooted.is_continue() && !plans.starting.is_empty();
        if scans { search.scan(ROOT, NONE) } else { rooted }.break_value()
    }
}

struct Search<'a, F> {
    env: Env<'a>,
    forest: &'a mut Forest,
    plans: &'a Plans,
    scratch: &'a mut Searcher,
    found: F,
}

impl<B, F: FnMut(usize, (&Forest, &Index), &mut Binding) -> ControlFlow<B>> Search<'_, F> {
    /// Starts plans at every running edge below the children of `place` that come before `until`.
    fn scan(&mut self, place: Id, until: Id) -> ControlFlow<B> {
        let floor = self.scratch.stack.len();
        let mut id = self.forest[place].first;
        loop {
            if id == NONE || id == until {
                if self.scratch.stack.len() == floor {
                    return Continue(());
                }
                id = self.scratch.stack.pop().unwrap_or(NONE);
                continue;
            }
            let Edge { ty, first, next, parent, symmetry, .. } = self.forest[id];
            if self.scratch.binding.repeats(self.forest, &symmetry) {
                id = next;
                continue;
            }
            for &plan in self.plans.starting.get(ty as usize).into_iter().flatten() {
                self.scratch.binding.make_room(&self.plans.plans[plan]);
                self.attempt(plan, 0, id)?;
            }
            let shape = self.env.shape(&self.forest[id]);
            if shape.role == Role::Replicate {
                self.unfolded(id, |search, until| search.scan(parent, until))?;
            }
            id = next;
            if shape.body == Body::Runs && first != NONE {
                self.scratch.stack.push(next);
                id = first;
            }
        }
    }

    /// Runs `then` with one more copy of the body of `id` beside it, ahead of the given sibling.
    fn unfolded(
        &mut self,
        id: Id,
        then: impl FnOnce(&mut Self, Id) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Edge { parent, symmetry: Symmetry { item, moved, .. }, .. } = self.forest[id];
        let (mark, until) = (self.forest.mark(), self.forest[parent].first);
        self.scratch.regions.copy(self.env, self.forest, id, parent);
        // To match in the copy is to touch the replication.
        let inherited = Symmetry { item, moved, ..Symmetry::UNKNOWN };
        let copies = self.forest.edges[mark.edges..].iter_mut();
        copies.filter(|copy| copy.parent == parent).for_each(|copy| copy.symmetry = inherited);
        let filed = self.scratch.index.add(self.env, self.forest, parent, mark.edges as Id);
        self.scratch.binding.unfolded.push(id);
        let flow = then(self, until);
        self.scratch.binding.unfolded.pop();
        self.scratch.index.undo(filed);
        self.forest[parent].first = until;
        self.forest.truncate(mark);
        flow
    }

    /// Finds the edges of a plan from probe `at` on.
    fn advance(&mut self, plan: usize, at: usize) -> ControlFlow<B> {
        let nodes = &self.scratch.binding.nodes;
        let Some(probe) = self.plans.plans[plan].probes.get(at) else {
            let Searcher { index, binding, .. } = self.scratch;
            return (self.found)(plan, (self.forest, index), binding);
        };
        match probe.route {
            Route::Above(place) if self.forest[nodes[place]].ty == probe.ty => {
                self.attempt(plan, at, nodes[place])
            }
            Route::Above(_) | Route::Anywhere => Continue(()),
            Route::Within(place) => {
                let place = nodes[place];
                let name = self.scratch.binding.clue(probe);
                let Some(list) = self.scratch.index.find(place, probe.filed_as, name) else {
                    return self.among(plan, at, place, NONE);
                };
                self.filed(plan, at, list)?;
                probe.alternatives.iter().try_for_each(|&ty| {
                    self.filed(plan, at, self.scratch.index.find(place, ty, name).unwrap_or(0))
                })
            }
        }
    }

    /// Tries the edges in a list of the index.
    fn filed(&mut self, plan: usize, at: usize, list: usize) -> ControlFlow<B> {
        let mut filed = 0..self.scratch.index.list(list).len();
        filed.try_for_each(|i| self.consider(plan, at, self.scratch.index.list(list)[i]))
    }

    /// Tries the children of `place` that come before `until`.
    fn among(&mut self, plan: usize, at: usize, place: Id, until: Id) -> ControlFlow<B> {
        let mut id = self.forest[place].first;
        while id != until {
            self.consider(plan, at, id)?;
            id = self.forest[id].next;
        }
        Continue(())
    }

    #[inline]
    fn consider(&mut self, plan: usize, at: usize, id: Id) -> ControlFlow<B> {
        let (edge, probe) = (&self.forest[id], &self.plans.plans[plan].probes[at]);
        let fits = edge.ty == probe.ty || probe.alternatives.contains(&edge.ty);
        let hopeless = !fits && self.env.shape(edge).role != Role::Replicate;
        if hopeless || self.scratch.binding.repeats(self.forest, &edge.symmetry) {
            return Continue(());
        }
        if fits {
            return self.attempt(plan, at, id);
        }
        let place = edge.parent;
        if !self.may_hold(id, probe.ty) {
            return Continue(());
        }
        self.unfolded(id, |search, until| search.among(plan, at, place, until))
    }

    /// Whether unfolding a replication could bring an edge of type `ty`.
    fn may_hold(&self, id: Id, ty: u32) -> bool {
        let (forest, id) = self.env.body(self.forest, id);
        let mut parts = forest.children(id).map(|part| &forest[part]);
        parts.any(|part| part.ty == ty || self.env.shape(part).role == Role::Replicate)
    }

    /// Matches probe `at` with the edge `id`, and goes on.
    #[inline]
    fn attempt(&mut self, plan: usize, at: usize, id: Id) -> ControlFlow<B> {
        let probe = &self.plans.plans[plan].probes[at];
        let interned = (probe.open && self.forest[id].is_interned())
            .then(|| (self.forest[id], self.forest.mark()));
        if interned.is_some() {
            self.forest.open(self.env.templates, id);
        }
        let mut flow = Continue(());
        if self.scratch.binding.bind(self.forest, probe, id) {
            self.scratch.binding.taken.push(id);
            flow = self.advance(plan, at + 1);
            self.scratch.binding.taken.pop();
        }
        if let Some((edge, mark)) = interned {
            self.forest[id] = edge;
            self.forest.truncate(mark);
        }
        flow
    }
}
