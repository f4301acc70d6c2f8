//! What takes no step: unfolding the calls that run, deciding tests, and flattening sums.
//!
//! With `let A(x) = [x=a]get x.A(x) + [x!=a]put x`, the process `A(a) + put b` becomes
//! `get a.A(a) + put b`. A test on a name that an input binds, or on a name variable, stays.
//!
//! The pass goes from the root down, so a call below a test that fails is never unfolded.

use crate::editing::{MAX_EDGES, TooLarge, Value, single_name, substitute};
use crate::forest::{Definition, Env, Forest, Id, Link, NONE, ROOT, Regions, Role, parts};

/// The most replications that may run one inside the other, as the search recurses on them.
const MAX_NESTING: u32 = 64;

/// A place that has yet to be visited.
#[derive(Clone, Copy)]
struct Place {
    id: Id,
    /// The prefixes above it, and the replications between it and the nearest of those.
    depth: u32,
    nesting: u32,
}

#[derive(Default)]
pub(crate) struct Unfolder {
    regions: Regions,
    places: Vec<Place>,
    /// The edges that will hang from the current place, unless they dissolve.
    waiting: Vec<Id>,
    sums: Vec<Id>,
    /// For each private name, whether an input binds it.
    received: Vec<bool>,
    actuals: Vec<(u32, Link)>,
    names: Vec<Link>,
}

impl Unfolder {
    pub(crate) fn run(&mut self, env: Env<'_>, forest: &mut Forest) -> Result<(), TooLarge> {
        self.places.clear();
        self.waiting.clear();
        self.sums.clear();
        self.received.clear();
        self.places.push(Place { id: ROOT, depth: 0, nesting: 0 });
        while let Some(place) = self.places.pop() {
            self.visit(env, forest, place)?;
        }
        self.unwrap_sums(env, forest);
        Ok(())
    }

    fn visit(&mut self, env: Env<'_>, forest: &mut Forest, place: Place) -> Result<(), TooLarge> {
        let in_sum = place.id != ROOT && env.shape(&forest[place.id]).role == Role::Sum;
        self.waiting.extend(forest.children(place.id));
        forest[place.id].first = NONE;
        while let Some(id) = self.waiting.pop() {
            // If the edge dissolves: the place whose children take its place, if any do.
            let contents = match env.shape(&forest[id]).role {
                Role::Call if place.depth <= env.reach => Some(Some(self.unfold(env, forest, id)?)),
                Role::Sum if in_sum => Some(Some(id)),
                Role::Test(equal) => {
                    self.are_equal(env, forest, id).map(|it| (it == equal).then_some(id))
                }
                _ => None,
            };
            let Some(contents) = contents else {
                forest.attach(id, place.id);
                self.enter(env, forest, id, place)?;
                continue;
            };
            if let Some(contents) = contents {
                forest.open(env.templates, contents);
                self.waiting.extend(forest.children(contents));
            }
            forest[id].ty = NONE;
        }
        Ok(())
    }

    /// Schedules the place below `id`, unless it is a template with nothing to unfold.
    fn enter(
        &mut self,
        env: Env<'_>,
        forest: &mut Forest,
        id: Id,
        above: Place,
    ) -> Result<(), TooLarge> {
        let shape = env.shape(&forest[id]);
        let mut nesting = above.nesting + u32::from(shape.role == Role::Replicate);
        if forest[id].is_interned() {
            let measure = env.templates.get(forest[id].template).measure;
            nesting = above.nesting + measure.nesting;
            if measure.nearest_call.is_some_and(|depth| above.depth + depth <= env.reach) {
                forest.open(env.templates, id);
                return self.enter(env, forest, id, above);
            }
        } else if !shape.is_owner() {
            self.received.resize(forest.hints.len(), false);
            forest.bound(env, id).for_each(|name| self.received[name] = true);
            self.sums.extend((shape.role == Role::Sum).then_some(id));
            let below = match shape.guards() {
                true => Place { id, depth: above.depth + 1, nesting: 0 },
                false => Place { id, nesting, ..above },
            };
            self.places.extend((forest[id].first != NONE).then_some(below));
        }
        if nesting > MAX_NESTING { Err(TooLarge) } else { Ok(()) }
    }

    /// Whether the two names of a test are one, if no substitution can change that.
    fn are_equal(&self, env: Env<'_>, forest: &Forest, test: Id) -> Option<bool> {
        let names = [0, 1].map(|position| forest.link(test, position));
        let is_open = |name: &Link| match name.as_private() {
            Some(name) => self.received.get(name) == Some(&true),
            None => name.as_constant().is_some_and(|it| env.program.is_unknown(it)),
        };
        // Not even `[x=x]` holds once `x` is a path.
        let has_paths = || env.layout.shapes.iter().any(|it| matches!(it.role, Role::Stuck(_)));
        let is_same = names[0] == names[1];
        (!names.iter().any(is_open) || is_same && !has_paths()).then_some(is_same)
    }

    /// Gives a place outside the tree, with the body of `call` below it.
    fn unfold(&mut self, env: Env<'_>, forest: &mut Forest, call: Id) -> Result<Id, TooLarge> {
        forest.open(env.templates, call);
        let constant = |forest: &Forest, id| forest.link(id, 0).as_constant().unwrap_or(NONE);
        let definition: &Definition = env.program.definition(env.layout, constant(forest, call));

        // An argument that is more than a name gets a name, and is then substituted for that.
        let (mut pending, mut values) = (forest[call].first, Vec::new());
        self.actuals.clear();
        while pending != NONE {
            let actual = single_name(env, forest, pending).unwrap_or_else(|| {
                let (name, is_path) = (forest.fresh_name(0), env.shape(&forest[pending]).path);
                values.push((name, Value { region: pending, is_path }));
                name
            });
            self.actuals.push((constant(forest, pending), actual));
            pending = forest[pending].next;
        }
        let holder = forest.holder();
        definition.instantiate(forest, &self.actuals, holder, &mut self.names);
        for (name, value) in values {
            substitute(&mut self.regions, env, forest, (name, holder), value)?;
        }
        if !env.intern {
            forest.unfolded.push((call, holder..forest.edges.len() as Id));
        }
        if forest.edges.len() > MAX_EDGES { Err(TooLarge) } else { Ok(holder) }
    }

    /// A sum of nothing is nothing, and a sum of one test or one call is that.
    fn unwrap_sums(&mut self, env: Env<'_>, forest: &mut Forest) {
        let is_no_prefix = |forest: &Forest, id: Id| match env.shape(&forest[id]).role {
            Role::Stuck(ty) => matches!(env.layout.shape(ty).role, Role::Test(_)),
            role => matches!(role, Role::Test(_) | Role::Call),
        };
        for &sum in &self.sums {
            let mut summands = parts(env, forest, sum);
            let needless = summands
                .next()
                .is_none_or(|only| is_no_prefix(forest, only) && summands.next().is_none());
            drop(summands);
            if needless {
                forest.move_children(sum, forest[sum].parent);
                forest[sum].ty = NONE;
                self.waiting.push(forest[sum].parent);
            }
        }
        self.waiting.sort_unstable();
        self.waiting.dedup();
        for place in self.waiting.drain(..) {
            forest.rehang(place, |forest, id| (forest[id].ty != NONE).then_some(place));
        }
    }
}

/// Drops all that more prefixes guard than `env` reaches. The forest has no templates.
pub(crate) fn truncate(env: Env<'_>, forest: &mut Forest) {
    let mut places = vec![(ROOT, 0)];
    while let Some((place, depth)) = places.pop() {
        if depth > env.reach {
            forest[place].first = NONE;
        }
        let below = |id: Id| (id, depth + u32::from(env.shape(&forest[id]).guards()));
        places.extend(forest.children(place).map(below));
    }
}
