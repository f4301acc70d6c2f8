//! Steps on packed states.

use super::engine::Engine;
use super::items::box_header;
use super::memo::{MAX_ITEMS, Memo};
use super::offers::{Offer, Offers, Supply, free_names};
use super::rewriter::Rewriter;
use crate::editing::TooLarge;
use crate::forest::{Env, Forest, Id, Program, ROOT, Rooted, Templates};
use crate::matching::Query;
use crate::storage::{Packer, take};

/// The memo serves states up to this size.
const MEMO_BYTES: usize = 4096;

/// One thread's scratch space for exploring. Its buffers are reused from step to step.
pub struct Stepper<'a> {
    rewriter: Rewriter<'a>,
    memo: Memo,
    /// Targets that wait to be sorted: their hash, rule and place in `targets`.
    sorted: Vec<(u64, u32, usize, usize)>,
    targets: Vec<u8>,
}

impl<'a> Stepper<'a> {
    /// A stepper whose states refer to `templates`, and have no call and no name variable.
    pub fn new(engine: &'a Engine, templates: &'a Templates) -> Stepper<'a> {
        Stepper::of(engine, templates, &engine.no_program)
    }

    /// One for the states of `program`.
    pub fn of(engine: &'a Engine, templates: &'a Templates, program: &'a Program) -> Stepper<'a> {
        let rewriter = Rewriter::new(engine, templates, program);
        Stepper { rewriter, memo: Memo::default(), sorted: Vec::new(), targets: Vec::new() }
    }

    /// The state of `graph`. States are equal exactly when their normal forms are isomorphic.
    pub fn pack(&mut self, graph: &Rooted) -> &[u8] {
        self.rewriter.source = Forest::from_graph(self.rewriter.env.layout, graph);
        self.rewriter.repack()
    }

    /// The graph of `state`.
    pub fn unpack(&mut self, state: &[u8]) -> Rooted {
        let rewriter = &mut self.rewriter;
        rewriter.load(state);
        rewriter.source.open_all(rewriter.env.templates, ROOT, |_, _| true);
        rewriter.source.to_graph(rewriter.env.layout)
    }

    /// Calls `emit` with the rule and the target of each step, in an order that no thread affects.
    /// A target may come more than once. A large state is left as soon as `emit` gives `false`.
    // Not generic, so that the hot loop is compiled once and here, where all of it can be inlined.
    pub fn successors(
        &mut self,
        state: &[u8],
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        let Stepper { rewriter, memo, sorted, targets } = self;
        let engine = rewriter.engine;
        let items = take(state, &mut 0);
        let boxed = items == 1 && box_header(rewriter.env, &state[1..]).is_some();
        let suits = (boxed || (2..=MAX_ITEMS).contains(&items)) && state.len() <= MEMO_BYTES;
        let Some(plans) = engine.item_plans.as_ref().filter(|_| suits) else {
            rewriter.load_whole(state);
            return rewriter.steps(&engine.plans, |_, _| true, |rule, bytes, _| emit(rule, bytes));
        };
        let emit_all = |rule, target: &[u8]| _ = emit(rule, target);
        if !boxed && memo.successors(rewriter, state, emit_all).is_some() {
            return Ok(());
        }
        // Whether the memo answers depends on what this thread met before, so keep to its order.
        sorted.clear();
        targets.clear();
        let mut keep = |rule, target: &[u8], hash| {
            sorted.push((hash, rule, targets.len(), targets.len() + target.len()));
            targets.extend_from_slice(target);
        };
        let within = boxed && memo.successors_within(rewriter, state, &mut keep).is_some();
        rewriter.load_whole(state);
        let keep_all = |rule, target: &[u8], packer: &Packer| {
            keep(rule, target, packer.total());
            true
        };
        let remaining = if within { &plans.single } else { &engine.plans };
        rewriter.steps(remaining, |_, _| true, keep_all)?;
        sorted.sort_unstable();
        sorted.iter().for_each(|&(_, rule, start, end)| _ = emit(rule, &targets[start..end]));
        Ok(())
    }

    /// Calls `emit` with each of the `offers` that `state` makes and its target, until that gives
    /// `false`. No thread affects the order, and a step may come more than once.
    pub fn offers(
        &mut self,
        state: &[u8],
        offers: (&Offers, Supply<'_>),
        emit: &mut dyn FnMut(&Offer, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        self.rewriter.load_whole(state);
        self.rewriter.offers(offers, emit)
    }

    /// The constants that `state` uses as names, in order.
    pub fn free_names(&mut self, state: &[u8]) -> Vec<u32> {
        self.rewriter.load(state);
        free_names(self.rewriter.env, &self.rewriter.source)
    }

    /// Whether `state` holds the pattern of `query`.
    pub fn holds(&mut self, state: &[u8], query: &Query) -> bool {
        let rewriter = &mut self.rewriter;
        rewriter.load(state);
        let deeper = Env { reach: query.reach, ..rewriter.env };
        if deeper.reach > rewriter.env.reach
            && rewriter.work.unfolder.run(deeper, &mut rewriter.source).is_err()
        {
            // What is too large to unfold is searched as it is stored.
            rewriter.load(state);
        }
        query.holds(rewriter.env, &mut rewriter.searcher, &mut rewriter.source)
    }

    /// The constants that `query` observes in `state`.
    pub fn observe(&mut self, state: &[u8], query: &Query) -> Vec<u32> {
        let rewriter = &mut self.rewriter;
        rewriter.load(state);
        query.observe(rewriter.env, &mut rewriter.searcher, &mut rewriter.source)
    }

    /// Appends `state` in a form that uses only the first `common` templates.
    pub fn export(&mut self, state: &[u8], common: usize, wire: &mut Vec<u8>) {
        let rewriter = &mut self.rewriter;
        let opened = rewriter.env.templates.count() > common && {
            rewriter.load(state);
            let local = |forest: &Forest, id: Id| forest[id].template >= common as u32;
            rewriter.source.open_all(rewriter.env.templates, ROOT, local)
        };
        if opened {
            rewriter.work.packer.pack(rewriter.env, &rewriter.source, &mut rewriter.packed);
        }
        wire.push(opened.into());
        wire.extend_from_slice(if opened { &rewriter.packed } else { state });
    }

    /// Appends the state that [`Stepper::export`] wrote.
    pub fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        if wire[0] == 0 {
            state.extend_from_slice(&wire[1..]);
        } else {
            self.rewriter.load(&wire[1..]);
            state.extend_from_slice(self.rewriter.repack());
        }
    }
}
