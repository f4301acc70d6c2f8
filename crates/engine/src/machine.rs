//! Steps on graphs that keep the user's order and spellings.

use std::ops::ControlFlow::{Break, Continue};

use ambigraph_graph::EdgeType;
use hashbrown::{HashMap, HashSet};

use super::bodies::overlaps;
use super::borrow::{Borrowed, Partials};
use super::convert::Rooted;
use super::forest::{Context, Forest, Id, Link, PINNED, ROOT};
use super::index::Index;
use super::normalise::Workspace;
use super::region::TooLarge;
use super::search::{Binding, Plans, Searcher};
use super::{Engine, Query, Role};

/// The most edges in all the results of one graph together, as each repeats the whole graph.
const MAX_LISTED: usize = 30_000_000;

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
        let mut key = Vec::new();
        self.work.packer.pack(self.cx, forest, &mut key);
        key
    }

    /// Whether replicated bodies overlap, so that a congruent graph may have another key.
    pub fn overlaps(&mut self, forest: &mut Forest) -> bool {
        overlaps(self.cx, forest, &mut self.work)
    }

    /// The constants that `query` observes.
    pub fn observe(&mut self, forest: &mut Forest, query: &Query) -> Vec<u32> {
        query.observe(self.cx, &mut self.searcher, forest)
    }

    /// Every direct derivation (Definition 4.2) as its rule and result, once for each result.
    pub fn steps(&mut self, forest: &mut Forest) -> Result<Vec<(usize, Rooted)>, TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        let (cx, engine, mut steps) = (self.cx, self.engine, Vec::new());
        self.check_listing(forest, &engine.plans, |rule, source, binding| {
            engine.checks[rule].admit(cx, source, binding, false)
        })?;
        self.derive(forest, |rule, target| {
            steps.push((rule, target));
            None::<()>
        })?;
        Ok(steps)
    }

    /// What `accept` gives for the first direct derivation that it takes. No other is kept.
    pub fn find_step<T>(
        &mut self,
        forest: &mut Forest,
        accept: impl FnMut(usize, Rooted) -> Option<T>,
    ) -> Result<Option<T>, TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        self.derive(forest, accept)
    }

    fn derive<T>(
        &mut self,
        forest: &mut Forest,
        mut accept: impl FnMut(usize, Rooted) -> Option<T>,
    ) -> Result<Option<T>, TooLarge> {
        let Machine { engine, cx, searcher, work } = self;
        let (mut seen, mut target) = (HashSet::new(), Forest::default());
        let flow = searcher.search(*cx, forest, &engine.plans, |rule, source, binding| {
            if !engine.checks[rule].admit(*cx, source, binding, false) {
                return Continue(());
            }
            if let Err(error) = engine.rewrite(*cx, (rule, source.0, binding), &mut target, work) {
                return Break(Err(error));
            }
            let mut key = Vec::new();
            work.packer.pack(*cx, &target, &mut key);
            let accepted = seen.insert(key).then(|| accept(rule, target.to_graph(cx.layout)));
            accepted.flatten().map_or(Continue(()), |found| Break(Ok(found)))
        });
        flow.break_value().transpose()
    }

    /// Refuses, before any rewriting, to list results that would pass [`MAX_LISTED`].
    fn check_listing(
        &mut self,
        forest: &mut Forest,
        plans: &Plans,
        counts: impl Fn(usize, (&Forest, &Index), &Binding) -> bool,
    ) -> Result<(), TooLarge> {
        let mut edges = 0;
        let flow = self.searcher.search(self.cx, forest, plans, |plan, source, binding| {
            edges += if counts(plan, source, binding) { source.0.edges.len() } else { 0 };
            if edges > MAX_LISTED { Break(TooLarge) } else { Continue(()) }
        });
        flow.break_value().map_or(Ok(()), Err)
    }

    /// One direct derivation, if there is any. `pick` chooses among the given number of matches.
    pub fn step(
        &mut self,
        forest: &mut Forest,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<(usize, Rooted)>, TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        let Machine { engine, cx, searcher, work } = self;
        let mut count = 0;
        let _ = searcher.search::<()>(*cx, forest, &engine.plans, |rule, source, binding| {
            count += usize::from(engine.checks[rule].admit(*cx, source, binding, false));
            Continue(())
        });
        if count == 0 {
            return Ok(None);
        }
        let (mut skip, mut target) = (pick(count) % count + 1, Forest::default());
        let flow = searcher.search(*cx, forest, &engine.plans, |rule, source, binding| {
            skip -= usize::from(engine.checks[rule].admit(*cx, source, binding, false));
            match skip {
                0 => Break(
                    engine
                        .rewrite(*cx, (rule, source.0, binding), &mut target, work)
                        .map(|()| rule),
                ),
                _ => Continue(()),
            }
        });
        Ok(flow.break_value().transpose()?.map(|rule| (rule, target.to_graph(cx.layout))))
    }

    /// Calls `emit` with each step with borrowed context (Definition 4.3), once up to the names of
    /// its variables. `fresh` is a number above every constant and hint in use.
    pub fn borrowed(
        &mut self,
        forest: &mut Forest,
        partials: &Partials,
        fresh: u32,
        mut emit: impl FnMut(Borrowed<'_>),
    ) -> Result<(), TooLarge> {
        self.work.mark_symmetries(self.cx, forest);
        self.check_listing(forest, &partials.plans, |_, _, _| true)?;
        let Machine { engine, cx, searcher, work } = self;
        let (cx, mut seen, mut larger, mut target) =
            (*cx, HashSet::new(), Forest::default(), Forest::default());
        let flow = searcher.search(cx, forest, &partials.plans, |minimal, (source, _), binding| {
            let loan = &partials.loans[minimal];
            let left = &engine.scripts[loan.rule].left;
            let mut total = binding.clone();
            larger.copy_from(source);
            loan.add_to(cx, left, &mut larger, &mut total, fresh);
            if !engine.checks[loan.rule].admit(cx, (&larger, &Index::default()), &total, true) {
                return Continue(());
            }
            let constant =
                |(&node, &name): (&u32, &bool)| Link(node).as_constant().filter(|_| name);
            let mut constants: Vec<_> =
                total.nodes.iter().zip(&loan.is_name).map(constant).collect();
            left.binders(cx.layout).into_iter().for_each(|var| constants[var] = None);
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
                emit(Borrowed { minimal, label, target, constants: &constants });
            }
            Continue(())
        });
        flow.break_value().map_or(Ok(()), Err)
    }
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
    let mut edges: Vec<Id> = label.children(ROOT).collect();
    label.descend(&mut edges);
    let mut copies = vec![ROOT; label.edges.len()];
    for id in edges {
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
    let mut key = Vec::new();
    work.packer.pack(cx, &both, &mut key);
    key
}
