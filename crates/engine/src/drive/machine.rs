//! Steps on graphs that keep the user's order and spellings.

use std::ops::ControlFlow::{self, Break, Continue};

use ambigraph_graph::EdgeType;
use hashbrown::{HashMap, HashSet};

use super::engine::{Derivation, Engine, Partials};
use super::offers::{Offer, Offers, Scratch, Supply, constants};
use crate::editing::{Editor, TooLarge};
use crate::forest::{Env, Forest, Layout, Link, PINNED, Program, ROOT, Role, Rooted};
use crate::matching::{Binding, Index, Match, Open, Query, Searcher};
use crate::normal::{Workspace, overlaps, truncate};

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

/// What a step gives, before it is made a graph.
pub struct Outlined<'a> {
    /// A hash that is blind to private names and to order, as [`Stepper::outline`](crate::Stepper::outline).
    pub outline: u64,
    /// Whether nothing in it might be absorbed, so that any order of its parts has this normal form.
    pub is_settled: bool,
    target: (&'a Forest, &'a Layout),
}

impl Outlined<'_> {
    /// `H`, in normal form.
    pub fn graph(&self) -> Rooted {
        self.target.0.to_graph(self.target.1)
    }
}

/// One step with borrowed context.
///
/// What is borrowed for node `i` of `L` has the number `fresh + i`: a name variable and a process
/// variable as a constant, a bound name as a hint.
#[derive(Debug)]
pub struct Borrowed {
    /// Which of the minimal transitions it is an instance of.
    pub minimal: usize,
    /// The context `F`. It has a hole if the layout is nested.
    pub label: Rooted,
    /// `H`, in normal form.
    pub target: Rooted,
    /// `D → G`.
    pub matched: Match,
    /// For each node of `L`, the constant that it matches, if it matches one.
    pub names: Vec<Option<u32>>,
    /// What the rule still asks of the names. A step that has such conditions may come twice.
    pub open: Vec<Open>,
}

/// One thread's scratch space for rewriting single graphs.
pub struct Machine<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) env: Env<'a>,
    pub(crate) searcher: Searcher,
    pub(crate) editor: Editor,
    pub(crate) work: Workspace,
}

impl<'a> Machine<'a> {
    /// A machine that runs the rules of `engine`, on graphs with no call and no name variable.
    pub fn new(engine: &'a Engine) -> Machine<'a> {
        Machine::of(engine, &engine.no_program)
    }

    /// One for the graphs of `program`.
    pub fn of(engine: &'a Engine, program: &'a Program) -> Machine<'a> {
        let env = Env { intern: false, ..Env::new(&engine.layout, &engine.no_templates, program) };
        let (searcher, editor, work) = Default::default();
        Machine { engine, env, searcher, editor, work }
    }

    /// The forest of `graph`, in normal form unless it is [overgrown](Forest::is_overgrown).
    pub fn load(&mut self, graph: &Rooted) -> Forest {
        let mut forest = Forest::from_graph(self.env.layout, graph);
        match self.work.normalise(self.env, &mut forest) {
            Ok(()) => forest,
            Err(TooLarge) => {
                Forest { is_overgrown: true, ..Forest::from_graph(self.env.layout, graph) }
            }
        }
    }

    /// Drops all that waits under more prefixes than the program's reach, and so every call.
    pub fn truncate(&mut self, forest: &mut Forest) -> Result<(), TooLarge> {
        truncate(self.env, forest);
        self.work.normalise(self.env, forest)
    }

    /// Readies a forest for the search.
    fn prepare(&mut self, forest: &mut Forest) -> Result<(), TooLarge> {
        if forest.is_overgrown {
            return Err(TooLarge);
        }
        self.work.find_symmetries(self.env, forest);
        Ok(())
    }

    /// The graph of `forest`. In a nested layout its interface has only the names that it uses.
    pub fn unload(&self, forest: &Forest) -> Rooted {
        forest.to_graph(self.env.layout)
    }

    /// Bytes that are equal exactly for isomorphic graphs with the same constants.
    pub fn key(&mut self, forest: &Forest) -> Vec<u8> {
        key(self.env, forest, &mut self.work)
    }

    /// Whether replicated bodies overlap, so that a congruent graph may have another key.
    pub fn overlaps(&mut self, forest: &mut Forest) -> bool {
        overlaps(self.env, forest, &mut self.work)
    }

    /// The constants that `query` observes.
    pub fn observe(&mut self, forest: &mut Forest, query: &Query) -> Vec<u32> {
        query.observe(self.env, &mut self.searcher, forest)
    }

    /// Every direct derivation, once for each result.
    pub fn steps(&mut self, forest: &mut Forest) -> Result<Vec<Step>, TooLarge> {
        self.prepare(forest)?;
        let (mut listed, mut steps) = (0, Vec::new());
        let count = |_, source: &Forest, _: &mut Binding| list(&mut listed, source);
        let Machine { engine, env, searcher, .. } = self;
        engine.matches(*env, searcher, forest, &engine.plans, count).map_or(Ok(()), Err)?;
        self.derive(forest, None, |step| {
            steps.push(step);
            None::<()>
        })?;
        Ok(steps)
    }

    /// The direct derivation at every match, even if another has its result.
    pub fn all_steps(&mut self, forest: &mut Forest) -> Result<Vec<Step>, TooLarge> {
        let (engine, mut steps, mut listed) = (self.engine, Vec::new(), 0);
        let excess = self.derivations(
            forest,
            |_, _, _| true,
            |step, _| {
                list(&mut listed, step.source)?;
                steps.push(Step::new(engine, step));
                Continue(())
            },
        )?;
        excess.map_or(Ok(steps), Err)
    }

    /// What `accept` gives for the first direct derivation that it takes, by any rule or by the one
    /// given. No other is kept.
    pub fn find_step<T>(
        &mut self,
        forest: &mut Forest,
        rule: Option<usize>,
        accept: impl FnMut(Step) -> Option<T>,
    ) -> Result<Option<T>, TooLarge> {
        self.prepare(forest)?;
        self.derive(forest, rule, accept)
    }

    /// Calls `visit` with the result of each match in `graph`, until that gives
    /// `false`. Results may repeat.
    pub fn each_result(
        &mut self,
        graph: &Rooted,
        visit: &mut dyn FnMut(Outlined<'_>) -> bool,
    ) -> Result<(), TooLarge> {
        let forest = &mut self.load(graph);
        self.prepare(forest)?;
        let env = self.env;
        let outline = |Derivation { target, .. }: Derivation<'_>, work: &mut Workspace| {
            let (outline, is_settled) = (work.outline_whole(env, target), !work.has_suspects);
            let goes_on = visit(Outlined { outline, is_settled, target: (target, env.layout) });
            if goes_on { Continue(()) } else { Break(()) }
        };
        self.derivations(forest, |_, _, _| true, outline).map(drop)
    }

    fn derive<T>(
        &mut self,
        forest: &mut Forest,
        rule: Option<usize>,
        mut accept: impl FnMut(Step) -> Option<T>,
    ) -> Result<Option<T>, TooLarge> {
        let (engine, env, mut seen) = (self.engine, self.env, HashSet::new());
        let offer = |derivation: Derivation<'_>, work: &mut Workspace| {
            let is_new = rule.is_none_or(|rule| rule == derivation.rule)
                && seen.insert(key(env, derivation.target, work));
            let accepted = is_new.then(|| accept(Step::new(engine, derivation)));
            accepted.flatten().map_or(Continue(()), Break)
        };
        self.derivations(forest, |_, _, _| true, offer)
    }

    fn derivations<B>(
        &mut self,
        forest: &mut Forest,
        wanted: impl FnMut(usize, &Forest, &Binding) -> bool,
        visit: impl FnMut(Derivation<'_>, &mut Workspace) -> ControlFlow<B>,
    ) -> Result<Option<B>, TooLarge> {
        let Machine { engine, env, searcher, editor, work } = self;
        engine.derivations(*env, (searcher, editor, work), forest, wanted, visit)
    }

    /// One direct derivation, if there is any. `pick` chooses among the given number of matches.
    pub fn step(
        &mut self,
        forest: &mut Forest,
        pick: Box<dyn FnOnce(usize) -> usize + '_>,
    ) -> Result<Option<Step>, TooLarge> {
        self.prepare(forest)?;
        let (engine, mut count) = (self.engine, 0);
        engine.matches::<()>(self.env, &mut self.searcher, forest, &engine.plans, |_, _, _| {
            count += 1;
            Continue(())
        });
        if count == 0 {
            return Ok(None);
        }
        let mut skipped = 0..pick(count) % count;
        self.derivations(
            forest,
            |_, _, _| skipped.next().is_none(),
            |it, _| Break(Step::new(engine, it)),
        )
    }

    /// Calls `emit` with each step with borrowed context (Definition 4.3), once up to the names of
    /// its variables. `fresh` is a number above every constant and hint in use.
    pub fn borrowed(
        &mut self,
        forest: &mut Forest,
        partials: &Partials,
        fresh: u32,
        emit: &mut dyn FnMut(Borrowed),
    ) -> Result<(), TooLarge> {
        self.prepare(forest)?;
        let Machine { engine, env, searcher, editor, work } = self;
        let (plans, mut listed) = (&partials.plans, 0);
        let excess = searcher.search(*env, forest, plans, |_, (it, _), _| list(&mut listed, it));
        excess.map_or(Ok(()), Err)?;
        let (env, mut seen, mut larger) = (*env, HashSet::new(), Forest::default());
        let error = searcher.search(env, forest, plans, |minimal, (source, _), binding| {
            let (loan, rule) = (&partials.loans[minimal], plans.plans[minimal].rule);
            let left = &engine.scripts[rule].left;
            let mut total = binding.clone();
            larger.copy_from(source);
            loan.add_to(env, left, &mut larger, &mut total, fresh);
            if !engine.checks[rule].admit(env, (&larger, &Index::default()), &total, true) {
                return Continue(());
            }
            if let Err(error) = engine.rewrite(env, (rule, &larger, &mut total), editor, work) {
                return Break(error);
            }
            let (mut label, mut around) = (Forest::default(), binding.clone());
            if !env.layout.is_flat() {
                label.add(ROOT, env.layout.type_of(Role::Hole), []);
            }
            loan.add_to(env, left, &mut label, &mut around, fresh);
            let open = engine.checks[rule]
                .names
                .open(&total, |it| it >= fresh || env.program.is_unknown(it));
            if !open.is_empty()
                || seen.insert(joint_key(env, [&label, &editor.target], fresh, work))
            {
                let [label, target] = [&label, &editor.target].map(|it| it.to_graph(env.layout));
                let matched = Match::new(env.layout, &plans.plans[minimal], source, binding);
                let names = constants(env.layout, left, &total).collect();
                emit(Borrowed { minimal, label, target, matched, names, open });
            }
            Continue(())
        });
        error.map_or(Ok(()), Err)
    }

    /// Calls `emit` with each of the `offers` that `forest` makes and its target, until that gives
    /// `false`. A step may come more than once.
    pub fn offers(
        &mut self,
        forest: &mut Forest,
        offers: (&Offers, Supply<'_>),
        emit: &mut dyn FnMut(&Offer, Rooted) -> bool,
    ) -> Result<(), TooLarge> {
        self.prepare(forest)?;
        let Machine { engine, env, searcher, editor, work } = self;
        let scratch = (searcher, editor, work, &mut Scratch::default());
        engine.offers(*env, scratch, forest, offers, |offer, target| {
            emit(offer, target.to_graph(env.layout))
        })
    }
}

impl Step {
    pub(crate) fn new(
        engine: &Engine,
        Derivation { rule, source, binding, target }: Derivation<'_>,
    ) -> Step {
        let matched = Match::new(&engine.layout, &engine.plans.plans[rule], source, binding);
        Step { rule, matched, target: target.to_graph(&engine.layout) }
    }
}

/// Counts one more result, so that too long a list is refused before any rewriting.
fn list(listed: &mut usize, source: &Forest) -> ControlFlow<TooLarge> {
    *listed += source.edges.len();
    if *listed > MAX_LISTED { Break(TooLarge) } else { Continue(()) }
}

fn key(env: Env<'_>, forest: &Forest, work: &mut Workspace) -> Vec<u8> {
    let mut key = Vec::new();
    work.packer.pack(env, forest, &mut key);
    key
}

/// A key for a label with its target, in which the constants from `fresh` up are anonymous.
fn joint_key(
    env: Env<'_>,
    [label, target]: [&Forest; 2],
    fresh: u32,
    work: &mut Workspace,
) -> Vec<u8> {
    // One forest holds both, with a further name on each of the label's edges to tag them.
    let mut both = target.clone();
    let (tag, shift) = (Link::UNSET, both.hints.len());
    both.hints.extend(&label.hints);
    let mut copies = vec![ROOT; label.edges.len()];
    for id in label.subtrees(label.children(ROOT)) {
        let moved = |&link: &Link| link.as_private().map_or(link, |n| Link::private(n + shift));
        let links = label.args(id).iter().map(moved).chain([tag]);
        copies[id as usize] =
            both.add(copies[label[id].parent as usize], EdgeType(label[id].ty), links);
    }
    let mut variables: HashMap<Link, Link> = HashMap::new();
    for at in 0..both.links.len() {
        let link = both.links[at];
        if link != tag && link.as_constant().is_some_and(|number| number >= fresh) {
            both.links[at] = *variables.entry(link).or_insert_with(|| both.fresh_name(PINNED));
        }
    }
    key(env, &both, work)
}
