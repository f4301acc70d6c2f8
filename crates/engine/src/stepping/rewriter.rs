//! The steps of one stored state or of a fragment, found on its forest.

use std::ops::ControlFlow::{Break, Continue};

use super::edits::Edits;
use super::tables::Tables;
use crate::drive::{Engine, Offer, Offers, Scratch, Supply};
use crate::editing::{Editor, TooLarge};
use crate::forest::{Env, Forest, Program};
use crate::matching::{Binding, Searcher};
use crate::normal::Workspace;
use crate::storage::Codec;

/// From this many private names on, a state is searched for automorphisms.
const MANY_NAMES: usize = 32;

/// Decodes a state, and rewrites and encodes it for each match.
pub(super) struct Rewriter<'a> {
    pub(super) engine: &'a Engine,
    pub(super) env: Env<'a>,
    pub(super) searcher: Searcher,
    pub(super) source: Forest,
    pub(super) work: Workspace,
    pub(super) codec: Codec<'a>,
    pub(super) editor: Editor,
    scratch: Scratch,
    edits: Edits,
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(engine: &'a Engine, tables: &'a Tables, program: &'a Program) -> Self {
        let env = Env::new(&engine.layout, &tables.templates, program);
        // Only the memo gains by words.
        let dictionary = engine.item_plans.as_ref().map(|_| &tables.dictionary);
        let codec = Codec::new(&tables.witnesses, dictionary);
        let (searcher, work, source, editor, scratch, edits) = Default::default();
        Rewriter { engine, env, searcher, work, source, codec, editor, scratch, edits }
    }

    /// How many names can be fixed. They are the first private names of `source`.
    pub(super) fn fixed(&self) -> usize {
        self.codec.witnesses.pins.len()
    }

    pub(super) fn load(&mut self, state: &[u8]) {
        self.env.shared = 0;
        self.codec.decode(self.env, state, &mut self.source);
    }

    /// Loads some of a state's parts, which share the fixed names with the others.
    pub(super) fn load_parts(&mut self, parts: &[u8]) {
        self.load(parts);
        self.env.shared = self.fixed();
    }

    /// Loads a state to search it whole. A large molecule may have many automorphisms, and finding
    /// them costs no more than one step.
    pub(super) fn load_whole(&mut self, state: &[u8]) {
        self.load(state);
        if self.source.hints.len() >= self.fixed() + MANY_NAMES {
            self.work.find_symmetries(self.env, &mut self.source);
        }
    }

    /// The state of `source`, which was unfolded before and so cannot grow.
    pub(super) fn store(&mut self) -> &[u8] {
        self.env.shared = 0;
        _ = self.work.normalise(self.env, &mut self.source);
        self.codec.encode(self.env, &self.source)
    }

    /// Rewrites what is loaded at each match that is `wanted`, until `emit` gives `false`.
    pub(super) fn steps(
        &mut self,
        wanted: impl Fn(&Forest, &Binding) -> bool,
        mut emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        let Rewriter { engine, env, searcher, work, source, editor, codec, edits, .. } = self;
        edits.clear();
        let end = engine.derivations(
            *env,
            (searcher, editor, work),
            source,
            |_, forest, binding| wanted(forest, binding),
            |step, _| {
                // An undirected edge is matched both ways round, and labelling costs far more than editing.
                let repeats = env.layout.is_flat() && !edits.is_new(&step);
                let goes_on = repeats || emit(step.rule as u32, codec.encode(*env, step.target));
                if goes_on { Continue(()) } else { Break(()) }
            },
        );
        end.map(drop)
    }

    /// The same for its `offers`.
    pub(super) fn offers(
        &mut self,
        offers: (&Offers, Supply<'_>),
        emit: &mut dyn FnMut(&Offer, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        let Rewriter { engine, env, searcher, work, source, editor, scratch, codec, .. } = self;
        engine.offers(*env, (searcher, editor, work, scratch), source, offers, |offer, to| {
            emit(offer, codec.encode(*env, to))
        })
    }
}
