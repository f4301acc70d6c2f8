//! Steps on packed states.

use std::ops::ControlFlow::{Break, Continue};

use super::convert::Rooted;
use super::forest::{Context, Forest};
use super::normalise::Workspace;
use super::region::TooLarge;
use super::search::Searcher;
use super::{Engine, Query, Templates};

/// One thread's scratch space for exploring. After its first few steps it does not allocate.
pub struct Stepper<'a> {
    engine: &'a Engine,
    cx: Context<'a>,
    searcher: Searcher,
    work: Workspace,
    source: Forest,
    target: Forest,
    packed: Vec<u8>,
}

impl<'a> Stepper<'a> {
    /// A stepper whose states refer to `templates`.
    pub fn new(engine: &'a Engine, templates: &'a Templates) -> Stepper<'a> {
        let cx = Context { layout: &engine.layout, templates, fold: true };
        let (searcher, work, source, target, packed) = Default::default();
        Stepper { engine, cx, searcher, work, source, target, packed }
    }

    /// The state of `graph`. States are equal exactly when their normal forms are isomorphic.
    pub fn pack(&mut self, graph: &Rooted) -> &[u8] {
        self.source = Forest::from_graph(self.cx.layout, graph);
        self.repack()
    }

    /// The graph of `state`.
    pub fn unpack(&mut self, state: &[u8]) -> Rooted {
        self.load(state);
        self.source.open_all(self.cx.templates, 0);
        self.source.to_graph(self.cx.layout)
    }

    /// Calls `emit` with the rule and the target of each step, in an order that no thread affects.
    pub fn successors(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]),
    ) -> Result<(), TooLarge> {
        self.load(state);
        let Stepper { engine, cx, searcher, work, source, target, packed } = self;
        let flow = searcher.search(*cx, source, &engine.plans, |rule, source, binding| {
            if engine.checks[rule].admit(*cx, source, binding, false) {
                if let Err(error) = engine.rewrite(*cx, (rule, source, binding), target, work) {
                    return Break(error);
                }
                work.packer.pack(*cx, target, packed);
                emit(rule as u32, packed);
            }
            Continue(())
        });
        flow.break_value().map_or(Ok(()), Err)
    }

    /// Whether `state` holds the pattern of `query`.
    pub fn holds(&mut self, state: &[u8], query: &Query) -> bool {
        self.load(state);
        query.holds(self.cx, &mut self.searcher, &mut self.source)
    }

    /// The constants that `query` observes in `state`.
    pub fn observe(&mut self, state: &[u8], query: &Query) -> Vec<u32> {
        self.load(state);
        query.observe(self.cx, &mut self.searcher, &mut self.source)
    }

    /// Appends `state` in a form that uses only the first `common` templates.
    pub fn export(&mut self, state: &[u8], common: usize, wire: &mut Vec<u8>) {
        let opened = self.cx.templates.count() > common && {
            self.load(state);
            self.source.open_all(self.cx.templates, common as u32)
        };
        if opened {
            self.work.packer.pack(self.cx, &self.source, &mut self.packed);
        }
        wire.push(opened.into());
        wire.extend_from_slice(if opened { &self.packed } else { state });
    }

    /// Appends the state that [`Stepper::export`] wrote.
    pub fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        if wire[0] == 0 {
            state.extend_from_slice(&wire[1..]);
        } else {
            self.load(&wire[1..]);
            state.extend_from_slice(self.repack());
        }
    }

    fn load(&mut self, state: &[u8]) {
        self.work.unpacker.unpack(self.cx, state, &mut self.source);
    }

    fn repack(&mut self) -> &[u8] {
        self.work.normalise(self.cx, &mut self.source);
        self.work.packer.pack(self.cx, &self.source, &mut self.packed);
        &self.packed
    }
}
