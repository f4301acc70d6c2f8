//! Steps on stored states.

use super::ample::Ample;
use super::memo::Memo;
use super::places::Places;
use super::rewriter::Rewriter;
use super::tables::Tables;
use super::wrappers::Wrappers;
use crate::drive::{Engine, Offer, Offers, Supply, free_names};
use crate::editing::TooLarge;
use crate::forest::{Env, Forest, Id, Program, ROOT, Rooted};
use crate::independence::Independence;
use crate::matching::Query;

/// No state that the memo could serve has as many bytes.
const MEMO_BYTES: usize = 1 << 16;

/// How a state goes to another machine: as it is stored, in full, or with templates opened too.
const STORED: u8 = 0;
const FULL: u8 = 1;
const OPENED: u8 = 2;

/// One thread's scratch space for exploring. Its buffers are reused from step to step.
pub struct Stepper<'a> {
    rewriter: Rewriter<'a>,
    memo: Memo,
    wrappers: Wrappers,
    wrapped: Vec<u8>,
}

impl<'a> Stepper<'a> {
    /// A stepper for the states of `program`, which refer to `tables`.
    pub fn new(engine: &'a Engine, tables: &'a Tables, program: &'a Program) -> Stepper<'a> {
        let (memo, wrappers, wrapped) = Default::default();
        Stepper { rewriter: Rewriter::new(engine, tables, program), memo, wrappers, wrapped }
    }

    /// The state of `graph`. States are equal exactly when their normal forms are isomorphic.
    pub fn pack(&mut self, graph: &Rooted) -> &[u8] {
        self.rewriter.source = Forest::from_graph(self.rewriter.env.layout, graph);
        self.rewriter.store()
    }

    /// The graph of `state`.
    pub fn unpack(&mut self, state: &[u8]) -> Rooted {
        let rewriter = &mut self.rewriter;
        rewriter.load(state);
        rewriter.source.open_all(rewriter.env.templates, ROOT, |_, _| true);
        rewriter.source.to_graph(rewriter.env.layout)
    }

    /// Calls `emit` with the rule and the target of each step, in an order that no thread affects.
    /// A step may come more than once.
    /// A large state is left as soon as `emit` gives `false`.
    // Not generic, so that the hot loop is compiled once and here, where all of it can be inlined.
    pub fn successors(
        &mut self,
        state: &[u8],
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        let Stepper { rewriter, memo, wrappers, wrapped } = self;
        let (outer, inner, is_leaf) = wrappers.split(rewriter, state);
        let mut steps = |emit: &mut dyn FnMut(u32, &[u8]) -> bool| {
            if may_recur(inner, is_leaf) && memo.successors(rewriter, inner, emit).is_some() {
                return Ok(());
            }
            rewriter.load_whole(inner);
            rewriter.steps(|_, _| true, emit)
        };
        if outer.is_empty() {
            return steps(emit);
        }
        outer.clone_into(wrapped);
        steps(&mut |rule, target| {
            wrapped.truncate(outer.len());
            wrapped.extend_from_slice(target);
            emit(rule, wrapped)
        })
    }

    /// Some steps of `state` that lose no terminal state, if not all are needed. If they `must_shrink` the
    /// state, they lose no match of a pattern that `rules` watch either.
    pub fn ample(
        &mut self,
        rules: &Independence,
        state: &[u8],
        must_shrink: bool,
    ) -> Option<Ample> {
        self.rewriter.ample(rules, state, must_shrink)
    }

    /// Calls `emit` with each of the `offers` that `state` makes and its target, until that gives
    /// `false`. No thread affects the order, and a step may come more than once.
    pub fn offers(
        &mut self,
        state: &[u8],
        offers: (&Offers, Supply<'_>),
        emit: &mut dyn FnMut(&Offer, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        let (.., is_leaf) = self.wrappers.split(&mut self.rewriter, state);
        if may_recur(state, is_leaf)
            && self.memo.offers(&mut self.rewriter, state, offers, emit).is_some()
        {
            return Ok(());
        }
        self.rewriter.load_whole(state);
        self.rewriter.offers(offers, emit)
    }

    /// Calls `visit` with the end of each item at the root of `state`, if it is stored in words. The
    /// bytes of one can be opened or searched as a state. It shares no private name but fixed ones.
    #[inline]
    pub fn item_ends(&self, state: &[u8], mut visit: impl FnMut(usize)) {
        let mut at = 0;
        while let Some(words) = self.rewriter.codec.words.as_ref().filter(|_| at < state.len()) {
            at = words.end_of_part(state, at);
            visit(at);
        }
    }

    /// Scratch space for [`Stepper::open`].
    pub fn places(&self) -> Places<'a> {
        Places { env: self.rewriter.env, forest: Default::default(), regions: Default::default() }
    }

    /// Replaces `places` by those of `state`.
    pub fn open(&mut self, state: &[u8], places: &mut Places<'_>) {
        self.rewriter.codec.decode(places.env, state, &mut places.forest);
    }

    /// The state that has just these `items`. Its private names stay private.
    pub fn pack_items(&mut self, places: &mut Places<'_>, items: &[u32]) -> &[u8] {
        places.regions.extract(&places.forest, items, &mut self.rewriter.source, |_| None);
        self.rewriter.store()
    }

    /// A hash of `state` that is blind to private names.
    pub fn outline(&mut self, state: &[u8]) -> u64 {
        self.rewriter.load(state);
        self.rewriter.work.outline_whole(self.rewriter.env, &self.rewriter.source)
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

    /// Appends `state` in a form that uses only the first so many templates and words.
    pub fn export(&mut self, state: &[u8], [templates, words]: [usize; 2], wire: &mut Vec<u8>) {
        let rewriter = &mut self.rewriter;
        if rewriter.codec.words.as_ref().is_some_and(|it| it.uses_only(state, words)) {
            wire.push(STORED);
            return wire.extend_from_slice(state);
        }
        let opened = rewriter.env.templates.count() > templates && {
            rewriter.load_parts(state);
            let local = |forest: &Forest, id: Id| forest[id].template >= templates as u32;
            rewriter.source.open_all(rewriter.env.templates, ROOT, local)
        };
        wire.push(if opened { OPENED } else { FULL });
        let Rewriter { env, source, codec, .. } = rewriter;
        wire.extend_from_slice(if opened { codec.pack(*env, source) } else { codec.expand(state) });
    }

    /// Appends the state that [`Stepper::export`] wrote.
    pub fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        let (rewriter, bytes) = (&mut self.rewriter, &wire[1..]);
        state.extend_from_slice(match wire[0] {
            STORED => bytes,
            FULL => rewriter.codec.abbreviate(rewriter.env, bytes),
            _ => {
                rewriter.codec.unpack(rewriter.env, bytes, &mut rewriter.source);
                rewriter.store()
            }
        });
    }
}

/// Whether the memo may have met parts of `state`. One large leaf is new in every state.
fn may_recur(state: &[u8], is_leaf: bool) -> bool {
    !is_leaf && state.len() < MEMO_BYTES
}
