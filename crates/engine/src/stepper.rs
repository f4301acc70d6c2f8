//! Steps on packed states.

use std::ops::ControlFlow::{Break, Continue};

use super::bytes::take;
use super::convert::Rooted;
use super::forest::{Context, Forest};
use super::items::lid;
use super::memo::{MAX_ITEMS, Memo};
use super::normalise::Workspace;
use super::pack::Packer;
use super::region::TooLarge;
use super::search::{Binding, Plans, Searcher};
use super::{Engine, Query, Templates};

/// The memo serves states up to this size.
const MEMO_BYTES: usize = 4096;

/// From this many private names on, a state is searched for automorphisms.
const MANY_NAMES: usize = 32;

/// One thread's scratch space for exploring. Once it is warm, a step does not allocate.
pub struct Stepper<'a> {
    rewriter: Rewriter<'a>,
    memo: Memo,
    /// Targets that wait to be sorted: their hash, rule and place in `targets`.
    sorted: Vec<(u64, u32, usize, usize)>,
    targets: Vec<u8>,
}

/// Unpacks a state, and rewrites and packs it for each match.
pub(super) struct Rewriter<'a> {
    pub(super) engine: &'a Engine,
    pub(super) cx: Context<'a>,
    pub(super) searcher: Searcher,
    pub(super) source: Forest,
    work: Workspace,
    target: Forest,
    packed: Vec<u8>,
}

impl Rewriter<'_> {
    pub(super) fn load(&mut self, state: &[u8]) {
        self.work.unpacker.unpack(self.cx, state, &mut self.source);
    }

    /// Loads a state to search it whole. A large molecule may have many automorphisms, and finding
    /// them costs no more than one step.
    fn load_whole(&mut self, state: &[u8]) {
        self.load(state);
        if self.source.hints.len() >= MANY_NAMES {
            self.work.mark_symmetries(self.cx, &mut self.source);
        }
    }

    fn repack(&mut self) -> &[u8] {
        self.work.normalise(self.cx, &mut self.source);
        self.work.packer.pack(self.cx, &self.source, &mut self.packed);
        &self.packed
    }

    /// The usual hash of the loaded state, if the packer can order it by that.
    pub(super) fn source_hash(&mut self) -> Option<u64> {
        self.work.packer.pack(self.cx, &self.source, &mut self.packed);
        (!self.work.packer.salted).then(|| self.work.packer.total())
    }

    /// Rewrites the loaded state at each match of `plans` for which `rule` gives a rule, until
    /// `emit` gives `false`.
    pub(super) fn steps(
        &mut self,
        plans: &Plans,
        rule: impl Fn(usize, &Forest, &Binding) -> Option<usize>,
        mut emit: impl FnMut(u32, &[u8], &Packer) -> bool,
    ) -> Result<(), TooLarge> {
        let Rewriter { engine, cx, searcher, work, source, target, packed } = self;
        let flow = searcher.search(*cx, source, plans, |plan, source, binding| {
            let admitted = |&rule: &usize| engine.checks[rule].admit(*cx, source, binding, false);
            if let Some(rule) = rule(plan, source.0, binding).filter(admitted) {
                if let Err(error) = engine.rewrite(*cx, (rule, source.0, binding), target, work) {
                    return Break(Err(error));
                }
                work.packer.pack(*cx, target, packed);
                if !emit(rule as u32, packed, &work.packer) {
                    return Break(Ok(()));
                }
            }
            Continue(())
        });
        flow.break_value().unwrap_or(Ok(()))
    }
}

impl<'a> Stepper<'a> {
    /// A stepper whose states refer to `templates`.
    pub fn new(engine: &'a Engine, templates: &'a Templates) -> Stepper<'a> {
        let cx = Context { layout: &engine.layout, templates, fold: true };
        let (searcher, work, source, target, packed) = Default::default();
        let rewriter = Rewriter { engine, cx, searcher, work, source, target, packed };
        Stepper { rewriter, memo: Memo::default(), sorted: Vec::new(), targets: Vec::new() }
    }

    /// The state of `graph`. States are equal exactly when their normal forms are isomorphic.
    pub fn pack(&mut self, graph: &Rooted) -> &[u8] {
        self.rewriter.source = Forest::from_graph(self.rewriter.cx.layout, graph);
        self.rewriter.repack()
    }

    /// The graph of `state`.
    pub fn unpack(&mut self, state: &[u8]) -> Rooted {
        let rewriter = &mut self.rewriter;
        rewriter.load(state);
        rewriter.source.open_all(rewriter.cx.templates, 0);
        rewriter.source.to_graph(rewriter.cx.layout)
    }

    /// Calls `emit` with the rule and the target of each step, in an order that no thread affects.
    /// A target may come more than once. A large state is left as soon as `emit` gives `false`.
    pub fn successors(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        let Stepper { rewriter, memo, sorted, targets } = self;
        let engine = rewriter.engine;
        let items = take(state, &mut 0);
        let boxed = items == 1 && lid(rewriter.cx, &state[1..]).is_some();
        let suits = (boxed || (2..=MAX_ITEMS).contains(&items)) && state.len() <= MEMO_BYTES;
        let Some(tops) = engine.tops.as_ref().filter(|_| suits) else {
            rewriter.load_whole(state);
            return rewriter.steps(
                &engine.plans,
                |rule, _, _| Some(rule),
                |rule, target, _| emit(rule, target),
            );
        };
        if !boxed
            && memo
                .successors(rewriter, tops, state, |rule, target| _ = emit(rule, target))
                .is_some()
        {
            return Ok(());
        }
        // Whether the memo answers depends on what this thread met before, so keep to its order.
        sorted.clear();
        targets.clear();
        let mut keep = |rule, target: &[u8], hash| {
            sorted.push((hash, rule, targets.len(), targets.len() + target.len()));
            targets.extend_from_slice(target);
        };
        let within = boxed && memo.successors_within(rewriter, tops, state, &mut keep).is_some();
        rewriter.load_whole(state);
        rewriter.steps(
            if within { &tops.single.plans } else { &engine.plans },
            |plan, _, _| Some(if within { tops.single.rules[plan] } else { plan }),
            |rule, target, packer| {
                keep(rule, target, packer.total());
                true
            },
        )?;
        sorted.sort_unstable();
        sorted.iter().for_each(|&(_, rule, start, end)| _ = emit(rule, &targets[start..end]));
        Ok(())
    }

    /// Whether `state` holds the pattern of `query`.
    pub fn holds(&mut self, state: &[u8], query: &Query) -> bool {
        let rewriter = &mut self.rewriter;
        rewriter.load(state);
        query.holds(rewriter.cx, &mut rewriter.searcher, &mut rewriter.source)
    }

    /// The constants that `query` observes in `state`.
    pub fn observe(&mut self, state: &[u8], query: &Query) -> Vec<u32> {
        let rewriter = &mut self.rewriter;
        rewriter.load(state);
        query.observe(rewriter.cx, &mut rewriter.searcher, &mut rewriter.source)
    }

    /// Appends `state` in a form that uses only the first `common` templates.
    pub fn export(&mut self, state: &[u8], common: usize, wire: &mut Vec<u8>) {
        let rewriter = &mut self.rewriter;
        let opened = rewriter.cx.templates.count() > common && {
            rewriter.load(state);
            rewriter.source.open_all(rewriter.cx.templates, common as u32)
        };
        if opened {
            rewriter.work.packer.pack(rewriter.cx, &rewriter.source, &mut rewriter.packed);
        }
        wire.push(opened.into());
        wire.extend_from_slice(if opened { &rewriter.packed } else { state });
    }

    /// Appends the state that [`Stepper::export`] wrote.
    pub fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        let rewriter = &mut self.rewriter;
        if wire[0] == 0 {
            state.extend_from_slice(&wire[1..]);
        } else {
            rewriter.load(&wire[1..]);
            state.extend_from_slice(rewriter.repack());
        }
    }
}
