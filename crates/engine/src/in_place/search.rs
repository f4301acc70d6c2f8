//! A search for matches that can rest while the graph is rewritten.
//!
//! After a step it backs up to the first edge that the step removed, and goes on from there. So marking
//! the children of one node, one at a time, walks their list once.

use super::incidence::{Cursor, Incidence};
use crate::forest::{Forest, Id, NONE};
use crate::matching::{Binding, Plan, Probe};

/// The edges that one probe has still to try.
enum Untried {
    Only(Option<Id>),
    /// The rest of a list, and how many of the probe's types have had theirs.
    Listed(Cursor, usize),
}

#[derive(Default)]
pub(super) struct Search {
    pub(super) binding: Binding,
    frames: Vec<Untried>,
    /// Until it begins: the edge for its first probe, if that is given.
    start: Option<Option<Id>>,
}

impl Search {
    /// Starts afresh. The names that `plan` takes as known are to be put into the binding.
    pub(super) fn begin(&mut self, plan: &Plan, lead: Option<Id>) {
        self.binding.make_room(plan);
        self.binding.taken.clear();
        self.frames.clear();
        self.start = Some(lead);
    }

    /// Binds the next match, if there is one. It passes over an edge that is `hopeless` for a probe.
    pub(super) fn advance(
        &mut self,
        plan: &Plan,
        forest: &Forest,
        index: &Incidence,
        hopeless: impl Fn(&Probe, Id) -> bool,
    ) -> bool {
        let Search { binding, frames, start } = self;
        let listed = |probe: &Probe, binding: &Binding| {
            Untried::Listed(index.start(probe.ty, probe, binding), 0)
        };
        match (start.take(), plan.probes.first()) {
            (start, None) => return start.is_some(),
            (Some(Some(lead)), _) => frames.push(Untried::Only(Some(lead))),
            (Some(None), Some(first)) => frames.push(listed(first, binding)),
            (None, _) => {
                let kept = alive(forest, binding).min(plan.probes.len() - 1);
                binding.taken.truncate(kept);
                frames.truncate(kept + 1);
            }
        }
        while let Some(untried) = frames.last_mut() {
            let probe = &plan.probes[binding.taken.len()];
            let Some(id) = untried.next(probe, binding, forest, index) else {
                frames.pop();
                binding.taken.pop();
                continue;
            };
            if binding.bind(forest, probe, id) && !hopeless(probe, id) {
                binding.taken.push(id);
                let Some(next) = plan.probes.get(binding.taken.len()) else { return true };
                frames.push(listed(next, binding));
            }
        }
        false
    }
}

/// How many of the edges of a match come before the first that is gone.
pub(super) fn alive(forest: &Forest, binding: &Binding) -> usize {
    binding.taken.iter().take_while(|&&id| forest[id].ty != NONE).count()
}

impl Untried {
    fn next(
        &mut self,
        probe: &Probe,
        binding: &Binding,
        forest: &Forest,
        index: &Incidence,
    ) -> Option<Id> {
        match self {
            Untried::Only(edge) => edge.take().filter(|&id| forest[id].ty != NONE),
            Untried::Listed(cursor, done) => loop {
                if let Some(id) = index.next(forest, cursor) {
                    return Some(id);
                }
                *cursor = index.start(*probe.alternatives.get(*done)?, probe, binding);
                *done += 1;
            },
        }
    }
}
