//! The steps of one packed state, found without the memo.

use std::ops::ControlFlow::{Break, Continue};

use super::engine::Engine;
use super::offers::{Offer, Offers, Scratch, Supply};
use crate::editing::{Editor, TooLarge};
use crate::forest::{Env, Forest, Program, Templates};
use crate::matching::{Binding, Plans, Searcher};
use crate::normal::Workspace;
use crate::storage::Packer;

/// From this many private names on, a state is searched for automorphisms.
const MANY_NAMES: usize = 32;

/// Unpacks a state, and rewrites and packs it for each match.
pub(super) struct Rewriter<'a> {
    pub(super) engine: &'a Engine,
    pub(super) env: Env<'a>,
    pub(super) searcher: Searcher,
    pub(super) source: Forest,
    pub(super) work: Workspace,
    editor: Editor,
    scratch: Scratch,
    pub(super) packed: Vec<u8>,
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        templates: &'a Templates,
        program: &'a Program,
    ) -> Rewriter<'a> {
        let env = Env::new(&engine.layout, templates, program);
        let (searcher, work, source, editor, scratch, packed) = Default::default();
        Rewriter { engine, env, searcher, work, source, editor, scratch, packed }
    }

    pub(super) fn load(&mut self, state: &[u8]) {
        self.work.unpacker.unpack(self.env, state, &mut self.source);
    }

    /// Loads a state to search it whole. A large molecule may have many automorphisms, and finding
    /// them costs no more than one step.
    pub(super) fn load_whole(&mut self, state: &[u8]) {
        self.load(state);
        if self.source.hints.len() >= MANY_NAMES {
            self.work.find_symmetries(self.env, &mut self.source);
        }
    }

    /// Interns and packs a forest that was unfolded before, and so cannot grow.
    pub(super) fn repack(&mut self) -> &[u8] {
        _ = self.work.normalise(self.env, &mut self.source);
        self.work.packer.pack(self.env, &self.source, &mut self.packed);
        &self.packed
    }

    /// The usual hash of the loaded state, if the packer can order it by that.
    pub(super) fn source_hash(&mut self) -> Option<u64> {
        self.work.packer.pack(self.env, &self.source, &mut self.packed);
        (!self.work.packer.salted).then(|| self.work.packer.total())
    }

    /// Rewrites the loaded state at each match of `plans` that is `wanted`, until `emit` gives
    /// `false`.
    pub(super) fn steps(
        &mut self,
        plans: &Plans,
        wanted: impl Fn(&Forest, &Binding) -> bool,
        mut emit: impl FnMut(u32, &[u8], &Packer) -> bool,
    ) -> Result<(), TooLarge> {
        let Rewriter { engine, env, searcher, work, source, editor, packed, .. } = self;
        let end = engine.matches(*env, searcher, source, plans, |rule, source, binding| {
            if !wanted(source, binding) {
                return Continue(());
            }
            if let Err(error) = engine.rewrite(*env, (rule, source, binding), editor, work) {
                return Break(Err(error));
            }
            work.packer.pack(*env, &editor.target, packed);
            if emit(rule as u32, packed, &work.packer) { Continue(()) } else { Break(Ok(())) }
        });
        end.unwrap_or(Ok(()))
    }

    /// The same for its `offers`.
    pub(super) fn offers(
        &mut self,
        offers: (&Offers, Supply<'_>),
        emit: &mut dyn FnMut(&Offer, &[u8]) -> bool,
    ) -> Result<(), TooLarge> {
        let Rewriter { engine, env, searcher, work, source, editor, scratch, packed } = self;
        engine.offers(*env, (searcher, editor, work, scratch), source, offers, |offer, to, work| {
            work.packer.pack(*env, to, packed);
            emit(offer, packed)
        })
    }
}
