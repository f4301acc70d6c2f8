//! Steps on graphs that keep the user's order and spellings.

use std::ops::ControlFlow::{self, Break, Continue};

use ambigraph_graph::EdgeType;
use hashbrown::{HashMap, HashSet};

use super::bodies::overlaps;
use super::borrow::{Borrowed, Partials};
use super::convert::Rooted;
use super::forest::{Context, Forest, Link, PINNED, ROOT};
use super::index::Index;
use super::normalise::Workspace;
use super::region::TooLarge;
use super::report::Match;
use super::search::{Binding, Searcher};
use super::{Engine, Query, Role};

/// The most edges in all the results of one graph together, as each repeats the whole graph.
const MAX_LISTED: usize = 30_000_000;

/// A direct derivation (Bonchi, Gadducci and Monreale, Definition 4.2).
#[derive(Debug)]
pub struct Step {
    /// The number of its production.
    pub rule: usize,
    /// `L → G`.
    pub matched: Match,
    /// `H`, in normal form.
    pub target: Rooted,
}

/// One thread's scratch space for rewriting single graphs.
pub struct Machine<'a> {
    engine: &'a Engine,
    cx: Context<'a>,
    searcher: Searcher,
    work: Workspace,
}

impl<'a> Machine<'a> {
    /// A machine that runs the rules of `engine`.
    pub fn new(engine: &'a Engine) -> Machine<'a> {
        let cx = Context { layout: &engine.layout, templates: &engine.no_templates, fold: false };
        Machine { engine, cx, searcher: Searcher::default(), work: Workspace::default() }
    }

    /// The forest of `graph`, in normal form.
    pub fn load(&mut self, graph: &Rooted) -> Forest {
        let mut forest = Forest::from_graph(self.cx.layout, graph);
        self.work.normalise(self.cx, &mut forest);
        forest
    }

    /// The graph of `forest`. In a nested layout its interface has only the names that it uses.
    pub fn unload(&self, forest: &Forest) -> Rooted {
        forest.to_graph(self.cx.layout)
    }

    /// Bytes that are equal exactly for isomorphic graphs with the same constants.
    pub fn key(&mut self, forest: &Forest) -> Vec<u8> {
        key(self.cx, forest, &mut self.work)
    }

    /// Whether replicated bodies overlap, so that a congruent graph may have another key.
    pub fn overlaps(&mut self, forest: &mut Forest) -> bool {
        overlaps(self.cx, forest, &mut self.work)
    }

    /// The constants that `query` observes.
    pub fn observe(&mut self, forest: &mut Forest, query: &Query) -> Vec<u32> {
        query.observe(self.cx, &mut self.searcher, forest)
    }

    /// Every direct derivation, once for each result.
    pub fn steps(&mut self, forest: &mut Forest) -> Result<Vec<Step>, TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        let (mut listed, mut steps) = (0, Vec::new());
        let count = |_, source: &Forest, _: &mut Binding| list(&mut listed, source);
        self.engine.matches(self.cx, &mut self.searcher, forest, count).map_or(Ok(()), Err)?;
        self.derive(forest, |step| {
            steps.push(step);
            None::<()>
        })?;
        Ok(steps)
    }

    /// What `accept` gives for the first direct derivation that it takes. No other is kept.
    pub fn find_step<T>(
        &mut self,
        forest: &mut Forest,
        accept: impl FnMut(Step) -> Option<T>,
    ) -> Result<Option<T>, TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        self.derive(forest, accept)
    }

    fn derive<T>(
        &mut self,
        forest: &mut Forest,
        mut accept: impl FnMut(Step) -> Option<T>,
    ) -> Result<Option<T>, TooLarge> {
        let Machine { engine, cx, searcher, work } = self;
        let (mut seen, mut target) = (HashSet::new(), Forest::default());
        let found = engine.matches(*cx, searcher, forest, |rule, source, binding| {
            if let Err(error) = engine.rewrite(*cx, (rule, source, binding), &mut target, work) {
                return Break(Err(error));
            }
            let new = seen.insert(key(*cx, &target, work));
            let accepted = new.then(|| accept(Step::new(engine, rule, source, binding, &target)));
            accepted.flatten().map_or(Continue(()), |found| Break(Ok(found)))
        });
        found.transpose()
    }

    /// One direct derivation, if there is any. `pick` chooses among the given number of matches.
    pub fn step(
        &mut self,
        forest: &mut Forest,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<Step>, TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        let Machine { engine, cx, searcher, work } = self;
        let mut count = 0;
        engine.matches::<()>(*cx, searcher, forest, |_, _, _| {
            count += 1;
            Continue(())
        });
        if count == 0 {
            return Ok(None);
        }
        let (mut skipped, mut target) = (0..pick(count) % count, Forest::default());
        let found = engine.matches(*cx, searcher, forest, |rule, source, binding| {
            if skipped.next().is_some() {
                return Continue(());
            }
            let done = engine.rewrite(*cx, (rule, source, binding), &mut target, work);
            Break(done.map(|()| Step::new(engine, rule, source, binding, &target)))
        });
        found.transpose()
    }

    /// Calls `emit` with each step with borrowed context (Definition 4.3), once up to the names of
    /// its variables. `fresh` is a number above every constant and hint in use.
    pub fn borrowed(
        &mut self,
        forest: &mut Forest,
        partials: &Partials,
        fresh: u32,
        mut emit: impl FnMut(Borrowed),
    ) -> Result<(), TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        let Machine { engine, cx, searcher, work } = self;
        let (plans, mut listed) = (&partials.plans, 0);
        let flow = searcher.search(*cx, forest, plans, |_, source, _| list(&mut listed, source.0));
        flow.break_value().map_or(Ok(()), Err)?;
        let (cx, mut seen, mut larger, mut target) =
            (*cx, HashSet::new(), Forest::default(), Forest::default());
        let flow = searcher.search(cx, forest, plans, |minimal, (source, _), binding| {
            let loan = &partials.loans[minimal];
            let left = &engine.scripts[loan.rule].left;
            let mut total = binding.clone();
            larger.copy_from(source);
            loan.add_to(cx, left, &mut larger, &mut total, fresh);
            if !engine.checks[loan.rule].admit(cx, (&larger, &Index::default()), &total, true) {
                return Continue(());
            }
            if let Err(error) =
                engine.rewrite(cx, (loan.rule, &larger, &mut total), &mut target, work)
            {
                return Break(error);
            }
            let (mut label, mut around) = (Forest::default(), binding.clone());
            if !cx.layout.is_flat() {
                label.add(ROOT, cx.layout.type_of(Role::Hole), []);
            }
            loan.add_to(cx, left, &mut label, &mut around, fresh);
            if seen.insert(joint_key(cx, [&label, &target], fresh, work)) {
                let (label, target) = (label.to_graph(cx.layout), target.to_graph(cx.layout));
                let matched = Match::new(cx.layout, &plans.plans[minimal], source, binding);
                emit(Borrowed { minimal, label, target, matched });
            }
            Continue(())
        });
        flow.break_value().map_or(Ok(()), Err)
    }
}

impl Step {
    fn new(engine: &Engine, rule: usize, source: &Forest, at: &Binding, target: &Forest) -> Step {
        let matched = Match::new(&engine.layout, &engine.plans.plans[rule], source, at);
        Step { rule, matched, target: target.to_graph(&engine.layout) }
    }
}

/// Counts one more result, so that too long a list is refused before any rewriting.
fn list(listed: &mut usize, source: &Forest) -> ControlFlow<TooLarge> {
    *listed += source.edges.len();
    if *listed > MAX_LISTED { Break(TooLarge) } else { Continue(()) }
}

fn key(cx: Context<'_>, forest: &Forest, work: &mut Workspace) -> Vec<u8> {
    let mut key = Vec::new();
    work.packer.pack(cx, forest, &mut key);
    key
}

/// A key for a label with its target, in which the constants from `fresh` up are anonymous.
fn joint_key(
    cx: Context<'_>,
    [label, target]: [&Forest; 2],
    fresh: u32,
    work: &mut Workspace,
) -> Vec<u8> {
    // One forest holds both, with a further name on each of the label's edges to mark them.
    let mut both = target.clone();
    let (mark, shift) = (Link::UNSET, both.hints.len());
    both.hints.extend(&label.hints);
    let mut copies = vec![ROOT; label.edges.len()];
    for id in label.below(ROOT) {
        let moved =
            |link: &Link| link.as_private().map_or(*link, |name| Link::private(name + shift));
        let links = label.args(id).iter().map(moved).chain([mark]);
        copies[id as usize] =
            both.add(copies[label[id].parent as usize], EdgeType(label[id].ty), links);
    }
    let mut variables: HashMap<Link, Link> = HashMap::new();
    for at in 0..both.links.len() {
        let link = both.links[at];
        if link != mark && link.as_constant().is_some_and(|number| number >= fresh) {
            both.links[at] = *variables.entry(link).or_insert_with(|| both.fresh_name(PINNED));
        }
    }
    key(cx, &both, work)
}
