//! The loop of steps.

use std::ops::ControlFlow::{self, Break, Continue};

use super::graph::Indexed;
use super::search::alive;
use super::triggers::Triggers;
use crate::drive::Machine;
use crate::editing::TooLarge;
use crate::forest::{Forest, Rooted};
use crate::matching::Binding;

/// The most nodes and edges that a flat graph may grow to.
pub const MAX_IN_PLACE: usize = 20_000_000;

/// A forest is built anew once this much more than half of it is garbage.
const GARBAGE: usize = 1 << 12;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// No rule applies.
    Terminal,
    /// Every step that is left leaves a flat graph as it is.
    Idle,
    /// There is a further step, which the caller did not allow.
    Halted,
    /// The graph would grow too large.
    TooLarge,
}

/// The end of a run.
#[derive(Debug)]
pub struct Finished<State = Rooted> {
    /// Its last state.
    pub last: State,
    /// How many steps led there.
    pub steps: u64,
    /// Why it ended.
    pub end: End,
}

impl<A> Finished<A> {
    /// The same, with the last state in another form.
    pub fn map<B>(self, convert: impl FnOnce(A) -> B) -> Finished<B> {
        Finished { last: convert(self.last), steps: self.steps, end: self.end }
    }
}

/// For each rule, the matches whose steps changed nothing.
type Idle = Vec<Vec<Binding>>;

impl Machine<'_> {
    /// Rewrites a forest from [`Machine::load`] until no rule applies. Before each step, `may_step` is
    /// told how many there were.
    pub fn finish(&mut self, forest: Forest, may_step: &dyn Fn(u64) -> bool) -> Finished {
        match self.env.layout.is_flat() {
            true => self.finish_flat(forest, may_step),
            false => self.finish_nested(forest, may_step),
        }
    }

    fn finish_nested(&mut self, mut forest: Forest, may_step: &dyn Fn(u64) -> bool) -> Finished {
        let (mut steps, mut loaded) = (0, forest.edges.len());
        let end = loop {
            if forest.is_overgrown() {
                break End::TooLarge;
            }
            let Machine { engine, env, searcher, editor, work } = self;
            let scratch = (&mut *searcher, &mut *editor, &mut *work);
            match engine.derivations(*env, scratch, &mut forest, |_, _, _| true, |_, _| Break(())) {
                Ok(None) => break End::Terminal,
                _ if !may_step(steps) => break End::Halted,
                Err(TooLarge) => break End::TooLarge,
                Ok(Some(())) => std::mem::swap(&mut forest, &mut editor.target),
            }
            steps += 1;
            if forest.edges.len() > 2 * loaded {
                forest = self.load(&self.unload(&forest));
                loaded = forest.edges.len();
            }
        };
        Finished { last: self.unload(&forest), steps, end }
    }

    fn finish_flat(&mut self, forest: Forest, may_step: &dyn Fn(u64) -> bool) -> Finished {
        let (engine, triggers) = (self.engine, &Triggers::new(self.engine));
        let (mut graph, mut steps) = (Indexed::new(engine, triggers, forest), 0);
        let (mut idle, mut binding) = (vec![Vec::new(); engine.scripts.len()], Binding::default());
        let end = loop {
            let alive = graph.forest.edges.len() - graph.removed;
            if graph.removed > alive + GARBAGE {
                graph.forest.sweep();
                graph = Indexed::new(engine, triggers, self.load(&self.unload(&graph.forest)));
                idle.iter_mut().for_each(Vec::clear);
            }
            let limit = match alive > MAX_IN_PLACE {
                true => Some(End::TooLarge),
                false => (!may_step(steps)).then_some(End::Halted),
            };
            match self.step_flat(&mut graph, (&mut idle, &mut binding), limit, &|| may_step(steps))
            {
                Continue(()) => steps += 1,
                Break(end) => break end,
            }
        };
        graph.forest.sweep();
        Finished { last: self.unload(&graph.forest), steps, end }
    }

    /// Takes a step that changes the graph, unless a `limit` is reached.
    fn step_flat(
        &mut self,
        graph: &mut Indexed<'_>,
        (idle, binding): (&mut Idle, &mut Binding),
        limit: Option<End>,
        may_step: &dyn Fn() -> bool,
    ) -> ControlFlow<End> {
        let (engine, env) = (self.engine, self.env);
        let priority = |rule: usize| Some(engine.priorities[rule]);
        // Whether a match is a step, and if so whether it changed anything.
        let mut attempt = |graph: &mut Indexed<'_>, rule: usize, binding: &Binding| {
            if alive(&graph.forest, binding) < binding.taken.len()
                || !engine.checks[rule].admit(env, (&graph.forest, &graph.index), binding, false)
            {
                return Continue(None);
            }
            limit.map_or(Continue(()), Break)?;
            let before = (graph.forest.edges.len(), graph.removed);
            engine.scripts[rule].edit(env.layout, graph, &mut self.editor.flat, binding);
            Continue(Some(before != (graph.forest.edges.len(), graph.removed)))
        };
        loop {
            let due = graph.agenda.due();
            let resting = (0..idle.len())
                .filter(|&rule| !idle[rule].is_empty())
                .map(priority)
                .max()
                .flatten();
            if resting > due.and_then(priority) {
                // An idle step still rules out those of a lower priority, and may be idle no longer.
                let mut is_stuck = false;
                for rule in (0..idle.len()).filter(|&rule| priority(rule) == resting) {
                    for at in (0..idle[rule].len()).rev() {
                        match attempt(graph, rule, &idle[rule][at])? {
                            Some(true) => return Continue(()),
                            Some(false) => is_stuck = true,
                            None => _ = idle[rule].swap_remove(at),
                        }
                    }
                }
                if is_stuck {
                    return Break(End::Idle);
                }
                continue;
            }
            let Some(rule) = due else { return Break(End::Terminal) };
            while let Some(found) = graph.agenda.next(rule, &graph.forest, &graph.index) {
                binding.copy_from(found);
                match attempt(graph, rule, binding)? {
                    Some(true) => {
                        graph.agenda.repeat(rule);
                        return Continue(());
                    }
                    Some(false) => idle[rule].push(binding.clone()),
                    // A search can be long, and the caller may have changed its mind.
                    None if limit.is_none() && !may_step() => return Break(End::Halted),
                    None => {}
                }
            }
        }
    }
}
