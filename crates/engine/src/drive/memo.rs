//! Remembering what items do, alone and in pairs.
//!
//! A step changes one or two of a state's items and leaves the rest alone, and the same few items
//! recur in state after state. So each item and each pair is rewritten once, as a state of its own,
//! and a successor is assembled from bytes. The body of a box is treated as a state in its
//! turn, so only the steps that take the box itself need the whole item.
//!
//! In `get a.P | put a | put b` no item steps alone, and only the first two have halves that meet.
//! They are rewritten to `P`, once, and the successor is the bytes of `P` merged with those of
//! `put b`. Every later state that holds both items gets that step by look-up.

use std::ops::ControlFlow::Continue;

use hashbrown::HashMap;

use super::items::{Behaviour, Halves, Items, Run, box_header, range};
use super::rewriter::Rewriter;
use crate::forest::{Forest, Link, ROOT};
use crate::matching::{Binding, Plans, Var};
use crate::storage::{mix, put, take};

/// The memo is emptied when it has this many bytes, and `SHARE` more for each state that it served.
const CAPACITY: usize = 12 << 20;
const SHARE: usize = 24;

/// Every pair of items is tried, so a place may have only so many.
pub(super) const MAX_ITEMS: u32 = 127;

/// How many boxes deep it looks, on the call stack.
const MAX_DEPTH: usize = 16;

/// The most credit that it can save up, in bytes rewritten.
const MAX_CREDIT: i64 = 1 << 20;

/// What one step makes of one or two items.
struct Outcome {
    /// The sum of the hashes of the new items, less those of the old.
    change: u64,
    rule: u32,
    /// The new items, in `Memo::results`.
    items: Run,
}

/// An item of the place that is being stepped.
#[derive(Clone, Copy)]
struct Present {
    item: u32,
    hash: u64,
    start: usize,
    end: usize,
    halves: Halves,
}

/// A step of that place: an outcome, and the positions of the items that it replaces.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Successor {
    hash: u64,
    rule: u32,
    outcome: u32,
    touched: [u8; 2],
}

#[derive(Default)]
pub(super) struct Memo {
    items: Items,
    pairs: HashMap<(u32, u32), Run>,
    outcomes: Vec<Outcome>,
    results: Vec<u32>,
    present: Vec<Present>,
    /// For each depth, the items of the place around the current one, or a list to reuse.
    around: [Vec<Present>; MAX_DEPTH],
    depth: usize,
    /// The positions in `present` of the items with a replication.
    replicating: Vec<usize>,
    steps: Vec<Successor>,
    bytes: Vec<u8>,
    served: usize,
    /// The work that it has wasted, less what it has saved. Where items rarely recur it runs into
    /// debt, and is passed over until that is paid off.
    debt: i64,
}

impl Memo {
    /// Calls `emit` with the steps of `state`, by the hash of their targets and then by rule.
    /// Returns `None`, having emitted nothing, if they must be found on the whole state.
    pub(super) fn successors(
        &mut self,
        rewriter: &mut Rewriter<'_>,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]),
    ) -> Option<()> {
        self.serve(rewriter, state, 0)?;
        self.steps.sort_unstable();
        for at in 0..self.steps.len() {
            self.assemble(&[], state, self.steps[at]);
            emit(self.steps[at].rule, &self.bytes);
        }
        Some(())
    }

    /// The same for a state that is one box, but in any order, with each target's hash, and
    /// without the steps that take the box. That item never recurs, so it is not remembered.
    pub(super) fn successors_within(
        &mut self,
        rewriter: &mut Rewriter<'_>,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8], u64),
    ) -> Option<()> {
        let (length, hash) = box_header(rewriter.env, &state[1..])?;
        let (header, body) = state.split_at(1 + length);
        self.serve(rewriter, state, header.len())?;
        for at in 0..self.steps.len() {
            let step = self.steps[at];
            self.assemble(header, body, step);
            emit(step.rule, &self.bytes, mix(hash, step.hash));
        }
        Some(())
    }

    /// Finds the steps of the place at `start` in `state`, unless the memo is in debt.
    fn serve(&mut self, rewriter: &mut Rewriter<'_>, state: &[u8], start: usize) -> Option<()> {
        if self.debt > MAX_CREDIT {
            self.debt -= state.len() as i64 / 4 + 1;
            return None;
        }
        self.served += 1;
        let size = self.items.size()
            + self.pairs.len() * 24
            + self.outcomes.len() * size_of::<Outcome>()
            + self.results.len() * 4;
        if size > (CAPACITY + self.served * SHARE).min(u32::MAX as usize / 4) {
            self.items.clear();
            self.pairs.clear();
            self.outcomes.clear();
            self.results.clear();
        }
        self.find_steps(rewriter, &state[start..])?;
        self.debt = (self.debt - (state.len() * (self.steps.len() + 1)) as i64).max(-MAX_CREDIT);
        Some(())
    }

    /// Fills `present` and `steps` for the items at one place.
    fn find_steps(&mut self, rewriter: &mut Rewriter<'_>, place: &[u8]) -> Option<()> {
        self.read(rewriter, place)?;
        self.gather(rewriter)?;
        self.check_absorption(rewriter)
    }

    /// Splits `state` into items, and learns what the new ones do.
    fn read(&mut self, rewriter: &mut Rewriter<'_>, state: &[u8]) -> Option<()> {
        self.present.clear();
        let mut end = 0;
        for _ in 0..Some(take(state, &mut end)).filter(|&count| count <= MAX_ITEMS)? {
            let start = end;
            self.items.skim(rewriter.env, state, &mut end);
            let item = match self.items.find(&state[start..end]) {
                Some(item) => item,
                None => {
                    self.load(rewriter, &[&state[start..end]]);
                    let hash = rewriter.source_hash()?;
                    self.items.intern(rewriter.env, &state[start..end], hash)
                }
            };
            let halves = match &self.items.list[item as usize].behaviour {
                Some(behaviour) => behaviour.halves,
                None => self.study(rewriter, item, &state[start..end])?,
            };
            let hash = self.items.list[item as usize].hash;
            self.present.push(Present { item, hash, start, end, halves });
        }
        Some(())
    }

    /// Unpacks some items as a state of their own.
    fn load(&mut self, rewriter: &mut Rewriter<'_>, items: &[&[u8]]) {
        self.bytes.clear();
        put(&mut self.bytes, items.len() as u32);
        items.iter().for_each(|item| self.bytes.extend_from_slice(item));
        self.debt += self.bytes.len() as i64;
        rewriter.load(&self.bytes);
    }

    fn study(&mut self, rewriter: &mut Rewriter<'_>, item: u32, bytes: &[u8]) -> Option<Halves> {
        let hash = self.items.list[item as usize].hash;
        let within = self.record_within(rewriter, bytes, hash);
        self.load(rewriter, &[bytes]);
        let mut halves = Halves::default();
        let Rewriter { env, searcher, source, engine, .. } = rewriter;
        let plans = engine.item_plans.as_ref()?;
        searcher.search::<()>(*env, source, &plans.halves, |half, _, binding| {
            let (redex, side) = (half / 2, half % 2);
            // A private name cannot be shared with another item.
            let constant = |&var: &Var| Link(binding.nodes[var]).as_constant();
            let mut names = plans.shared[redex].iter().map(constant);
            let hash = names.try_fold(redex as u64, |hash, name| Some(mix(hash, name?.into())));
            hash.into_iter().for_each(|hash| halves[side].insert(hash));
            Continue(())
        });
        let remaining = if within.is_some() { &plans.single } else { &rewriter.engine.plans };
        let rest = self.record(rewriter, remaining, false, hash)?;
        let steps = within.unwrap_or(rest.start)..rest.end;
        self.items.list[item as usize].behaviour = Some(Behaviour { steps, halves });
        Some(halves)
    }

    /// If the item `bytes` is a box, records the steps of its body. Returns where they start.
    fn record_within(
        &mut self,
        rewriter: &mut Rewriter<'_>,
        bytes: &[u8],
        hash: u64,
    ) -> Option<u32> {
        let (length, header_hash) =
            box_header(rewriter.env, bytes).filter(|_| self.depth < MAX_DEPTH)?;
        let (header, body) = bytes.split_at(length);
        std::mem::swap(&mut self.present, &mut self.around[self.depth]);
        self.depth += 1;
        let first = self.find_steps(rewriter, body).map(|()| self.outcomes.len() as u32);
        for at in 0..first.map_or(0, |_| self.steps.len()) {
            let (step, start) = (self.steps[at], self.results.len() as u32);
            let after = mix(header_hash, step.hash);
            self.assemble(header, body, step);
            self.results.push(self.items.intern(rewriter.env, &self.bytes, after));
            let change = after.wrapping_sub(hash);
            self.outcomes.push(Outcome { change, rule: step.rule, items: start..start + 1 });
            self.debt += self.bytes.len() as i64 / 2;
        }
        self.depth -= 1;
        std::mem::swap(&mut self.present, &mut self.around[self.depth]);
        first
    }

    /// Records the steps of the loaded items, whose hashes add up to `hash`, that `plans` find.
    /// With `both`, only those that take two items count.
    fn record(
        &mut self,
        rewriter: &mut Rewriter<'_>,
        plans: &Plans,
        both: bool,
        hash: u64,
    ) -> Option<Run> {
        let (env, first, mut sound) = (rewriter.env, self.outcomes.len() as u32, true);
        let wanted = |forest: &Forest, binding: &Binding| {
            let top_edges = binding.taken.iter().filter(|&&id| forest[id].parent == ROOT);
            let mut items = top_edges.map(|&id| forest[id].symmetry.item);
            !both || items.next() != items.next()
        };
        let flow = rewriter.steps(plans, wanted, |rule, bytes, packer| {
            let (start, mut change) = (self.results.len() as u32, hash.wrapping_neg());
            for (range, hash) in packer.items(bytes.len()) {
                self.results.push(self.items.intern(env, &bytes[range], hash));
                change = change.wrapping_add(hash);
            }
            self.outcomes.push(Outcome { change, rule, items: start..self.results.len() as u32 });
            self.debt += 2 * bytes.len() as i64;
            sound &= !packer.salted;
            sound
        });
        (flow.is_ok() && sound).then_some(first..self.outcomes.len() as u32)
    }

    /// Lists the steps of the current state. Of equal items it takes the first.
    fn gather(&mut self, rewriter: &mut Rewriter<'_>) -> Option<()> {
        self.steps.clear();
        let total = self.present.iter().fold(0u64, |sum, present| sum.wrapping_add(present.hash));
        for first in 0..self.present.len() {
            let a = self.present[first];
            if first > 0 && self.present[first - 1].item == a.item {
                continue;
            }
            let alone = self.items.list[a.item as usize].behaviour.as_ref()?.steps.clone();
            self.add_steps(alone, total, [first, first]);
            for second in first + 1..self.present.len() {
                let b = self.present[second];
                let meet = a.halves[0].may_meet(b.halves[1]) || a.halves[1].may_meet(b.halves[0]);
                if meet && (second == first + 1 || self.present[second - 1].item != b.item) {
                    let together = match self.pairs.get(&(a.item, b.item)) {
                        Some(run) => run.clone(),
                        None => self.study_pair(rewriter, a, b)?,
                    };
                    self.add_steps(together, total, [first, second]);
                }
            }
        }
        Some(())
    }

    fn add_steps(&mut self, outcomes: Run, total: u64, touched: [usize; 2]) {
        for outcome in outcomes {
            let Outcome { change, rule, .. } = self.outcomes[outcome as usize];
            let (hash, touched) = (total.wrapping_add(change), touched.map(|at| at as u8));
            self.steps.push(Successor { hash, rule, outcome, touched });
        }
    }

    fn study_pair(&mut self, rewriter: &mut Rewriter<'_>, a: Present, b: Present) -> Option<Run> {
        let items = std::mem::take(&mut self.items);
        self.load(rewriter, &[items.bytes(a.item), items.bytes(b.item)]);
        self.items = items;
        let plans = &rewriter.engine.item_plans.as_ref()?.double;
        let run = self.record(rewriter, plans, true, a.hash.wrapping_add(b.hash))?;
        self.pairs.insert((a.item, b.item), run.clone());
        Some(run)
    }

    /// Fails if some step's new items and the untouched ones might absorb parts of each other.
    fn check_absorption(&mut self, rewriter: &mut Rewriter<'_>) -> Option<()> {
        let Memo { items, present, steps, outcomes, results, replicating, .. } = self;
        let replicates = |items: &Items, item: u32| items.list[item as usize].replicates;
        replicating.clear();
        replicating.extend((0..present.len()).filter(|&at| replicates(items, present[at].item)));
        for step in steps {
            for &new in &results[range(&outcomes[step.outcome as usize].items)] {
                let absorbs = replicates(items, new);
                let mut clashes = |at: usize| {
                    !step.touched.contains(&(at as u8))
                        && items.may_absorb(rewriter, new, present[at].item)
                };
                let clash = match absorbs {
                    true => (0..present.len()).any(clashes),
                    false => replicating.iter().any(|&at| clashes(at)),
                };
                if clash {
                    return None;
                }
            }
        }
        Some(())
    }

    /// Writes `header` and the target of `step`: the untouched and new items, merged by hash.
    fn assemble(&mut self, header: &[u8], state: &[u8], step: Successor) {
        let new = &self.results[range(&self.outcomes[step.outcome as usize].items)];
        let [first, second] = step.touched.map(usize::from);
        let out = &mut self.bytes;
        out.clear();
        out.extend_from_slice(header);
        put(out, (self.present.len() + new.len() - 1 - usize::from(first != second)) as u32);
        // The state's bytes from here on have been neither copied nor dropped.
        let mut copied = self.present[0].start;
        let mut new =
            new.iter().map(|&item| (item, self.items.list[item as usize].hash)).peekable();
        for (at, present) in self.present.iter().enumerate() {
            let touched = at == first || at == second;
            if touched || new.peek().is_some_and(|&(_, hash)| hash < present.hash) {
                out.extend_from_slice(&state[copied..present.start]);
                copied = if touched { present.end } else { present.start };
                while let Some((item, _)) = new.next_if(|&(_, hash)| hash < present.hash) {
                    out.extend_from_slice(self.items.bytes(item));
                }
            }
        }
        out.extend_from_slice(&state[copied..]);
        new.for_each(|(item, _)| out.extend_from_slice(self.items.bytes(item)));
    }
}
