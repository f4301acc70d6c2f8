//! The steps of a stored state, from the remembered outcomes of its fragments.
//!
//! Take `n[in m | a[] | b[]] | m[c[] | d[] | e[]]`. From the leaves up, the memo *sights* fragments:
//! `in m`, which a left side asks for inside a box; so `n[in m | R0]`; and `m[R1]`. The last two are
//! halves that meet, so it looks up their pair, whose one outcome is `m[n[R0] | R1]`. It fills in the
//! remainders, and writes the boxes from there up to the root. No forest is built.
//!
//! Where that could be wrong it gives up, and the whole state is rewritten instead. Whether it does
//! depends on the state alone, so the order of the steps does not depend on what a thread has met.

use std::ops::Range;

use super::doubt::{Certainty, is_identified};
use super::fragments::{Form, Fragments, Halves};
use super::items::{Items, Kind, Run, range};
use super::outcome::{Op, Outcome};
use super::rewriter::Rewriter;
use super::tree::{NO_NODE, NO_PLACE, Node, Part, Remainder, Tree};
use crate::drive::{Offer, Offers, Supply};
use crate::forest::NONE;
use crate::storage::{SMALL, mix, take};

/// The memo is emptied when it has this many bytes, and `SHARE` more for each state that it served.
const CAPACITY: usize = 12 << 20;
const SHARE: usize = 24;

/// A fragment, where it lies in the state.
#[derive(Clone, Copy)]
struct Sighted {
    fragment: u32,
    /// Its two nodes, or its one node and `NO_NODE`.
    nodes: [u32; 2],
    parts: Parts,
}

/// What a sighted fragment consists of, as positions in `Memo::sighted`.
#[derive(Clone, Copy)]
enum Parts {
    Whole,
    /// A box with a remainder, and the fragment in it or `NONE`.
    Around(u32),
    Both(u32, u32),
}

struct Successor {
    hash: u64,
    label: u32,
    bytes: Range<u32>,
    /// Whether its fixed names are certainly those of the source.
    is_certain: bool,
}

#[derive(Default)]
pub(super) struct Memo {
    items: Items,
    fragments: Fragments,
    served: usize,
    tree: Tree,
    certainty: Certainty,
    sighted: Vec<Sighted>,
    /// For the places being visited: the sighted halves, and what the box around each may take.
    halves: Vec<(Halves, u32)>,
    inner: Vec<u32>,
    /// The boxes around the place being visited, each with the place that it is in.
    path: Vec<(u32, u32)>,
    /// How many of the first of those are alone in their places, in any path.
    wrappers: usize,
    remainders: Vec<Remainder>,
    /// The new parts of the places being written, and how many there were before each op.
    new: Vec<Part>,
    marks: Vec<usize>,
    successors: Vec<Successor>,
    met: Vec<u32>,
}

impl Memo {
    /// Calls `emit` with the steps of `state`, by the hash of their targets and then by rule.
    /// Returns `None`, having emitted nothing, if they must be found on the whole state.
    pub(super) fn successors(
        &mut self,
        with: &mut Rewriter<'_>,
        state: &[u8],
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Option<()> {
        let root = self.begin(with, state)?;
        self.visit(with, root, true)?;
        self.successors.sort_unstable_by_key(|it| (it.hash, it.label));
        self.emit(with, |_, label, target| emit(label, target));
        Some(())
    }

    /// The same for its offers, in the order of their minimal transitions. Each takes one item.
    pub(super) fn offers(
        &mut self,
        with: &mut Rewriter<'_>,
        state: &[u8],
        offers: (&Offers, Supply<'_>),
        emit: &mut dyn FnMut(&Offer, &[u8]) -> bool,
    ) -> Option<()> {
        let root = self.begin(with, state)?;
        let supply = self.fragments.supply(offers.1.known);
        for node in self.tree.places[root as usize].nodes.clone().rev() {
            if !self.tree.nodes[node as usize].is_twin {
                let item = self.whole_item(with, node)?;
                for outcome in
                    self.fragments.offered(with, &mut self.items, (item, supply), offers)?
                {
                    self.take(with, outcome, Remainder { place: root, taken: [node, NO_NODE] })?;
                }
            }
        }
        self.successors.sort_by_key(|it| self.fragments.offers[it.label as usize].minimal);
        self.emit(with, |known, label, target| emit(&known.offers[label as usize], target));
        Some(())
    }

    fn begin(&mut self, with: &mut Rewriter<'_>, state: &[u8]) -> Option<u32> {
        self.served += 1;
        let capacity = (CAPACITY + self.served * SHARE).min(u32::MAX as usize / 4);
        if self.items.memory() + self.fragments.memory() > capacity {
            (self.items, self.fragments) = Default::default();
        }
        self.sighted.clear();
        self.halves.clear();
        self.inner.clear();
        self.path.clear();
        self.wrappers = 0;
        self.successors.clear();
        let root = self.tree.read(with, &mut self.items, state)?;
        if with.fixed() > 0 {
            self.certainty = Certainty::of(&self.items, self.tree.items())?;
        }
        Some(root)
    }

    /// Sights the fragments at a place and below it, and leaves in `inner` those that the box around
    /// it may take. Unless it `steps`, it is a repetition, which only matters as half of a pair.
    fn visit(&mut self, with: &mut Rewriter<'_>, place: u32, steps: bool) -> Option<()> {
        let (first_half, mut earlier) = (self.halves.len(), Halves::default());
        let prunes = with.engine.item_plans.as_ref()?.prunes;
        for node in self.tree.places[place as usize].nodes.clone() {
            let Node { part, body, is_twin } = self.tree.nodes[node as usize];
            if is_twin && self.tree.nodes[node as usize - 1].is_twin {
                continue;
            }
            let (first_inner, is_box) = (self.inner.len(), body != NO_PLACE);
            if is_box {
                let is_alone = self.tree.places[place as usize].nodes.len() == 1;
                self.wrappers += usize::from(is_alone && self.wrappers == self.path.len());
                self.path.push((node, place));
                self.visit(with, body, steps && !is_twin)?;
                self.path.pop();
            }
            let first = self.sighted.len();
            if is_box && prunes {
                self.sight(with, Form::Item(part.item), [node, NO_NODE], Parts::Around(NONE))?;
                for at in first_inner..self.inner.len() {
                    let inner = self.inner[at];
                    let form = Form::Around(part.item, self.sighted[inner as usize].fragment);
                    self.sight(with, form, [node, NO_NODE], Parts::Around(inner))?;
                }
            } else {
                let item = self.whole_item(with, node)?;
                self.sight(with, Form::Item(item), [node, NO_NODE], Parts::Whole)?;
            }
            self.inner.truncate(first_inner);

            let (own_halves, before) = (self.halves.len(), earlier);
            for at in first as u32..self.sighted.len() as u32 {
                let halves = self.fragments[self.sighted[at as usize].fragment].halves;
                if !is_twin {
                    self.employ(with, at, place, steps)?;
                    self.halves.push((halves, at));
                    earlier = earlier.union(halves);
                }
                if halves.may_meet(before) {
                    self.pair(with, (at, halves), first_half..own_halves, place, steps)?;
                }
            }
        }
        self.halves.truncate(first_half);
        Some(())
    }

    /// Sights a fragment together with each of the `earlier` halves that it may meet.
    fn pair(
        &mut self,
        with: &mut Rewriter<'_>,
        (second, halves): (u32, Halves),
        earlier: Range<usize>,
        place: u32,
        steps: bool,
    ) -> Option<()> {
        let Sighted { fragment, nodes: [node, _], .. } = self.sighted[second as usize];
        for at in earlier {
            let (others, first) = self.halves[at];
            if !halves.may_meet(others) {
                continue;
            }
            let Sighted { fragment: other, nodes: [partner, _], .. } = self.sighted[first as usize];
            // Of equal items only the first is taken, unless both are.
            if !self.tree.nodes[node as usize].is_twin || partner + 1 == node {
                self.sight(
                    with,
                    Form::Both(other, fragment),
                    [partner, node],
                    Parts::Both(first, second),
                )?;
                self.employ(with, self.sighted.len() as u32 - 1, place, steps)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn sight(
        &mut self,
        with: &mut Rewriter<'_>,
        form: Form,
        nodes: [u32; 2],
        parts: Parts,
    ) -> Option<()> {
        let fragment = self.fragments.number(with, &mut self.items, form)?;
        self.sighted.push(Sighted { fragment, nodes, parts });
        Some(())
    }

    /// Offers a sighted fragment to the box around it, and takes its `steps`.
    #[inline(always)]
    fn employ(&mut self, with: &mut Rewriter<'_>, at: u32, place: u32, steps: bool) -> Option<()> {
        let fragment = &self.fragments[self.sighted[at as usize].fragment];
        if fragment.is_inner {
            self.inner.push(at);
        }
        if steps && !fragment.outcomes.is_empty() {
            self.take_all(with, at, fragment.outcomes.clone(), place)?;
        }
        Some(())
    }

    fn take_all(
        &mut self,
        with: &mut Rewriter<'_>,
        at: u32,
        mut outcomes: Run,
        place: u32,
    ) -> Option<()> {
        let taken = self.sighted[at as usize].nodes;
        self.remainders.clear();
        self.find_remainders(at);
        if !self.fragments[self.sighted[at as usize].fragment].is_enough {
            let mut whole = |node| {
                let form = Form::Item(self.whole_item(with, node)?);
                self.fragments.number(with, &mut self.items, form)
            };
            let mut fragment = whole(taken[0])?;
            if taken[1] != NO_NODE {
                let both = Form::Both(fragment, whole(taken[1])?);
                fragment = self.fragments.number(with, &mut self.items, both)?;
            }
            outcomes = self.fragments[fragment].outcomes.clone();
        }
        outcomes.try_for_each(|outcome| self.take(with, outcome, Remainder { place, taken }))
    }

    /// Lists the remainders of a sighted fragment, in the order of their numbers.
    fn find_remainders(&mut self, at: u32) {
        let Sighted { nodes: [node, _], parts, .. } = self.sighted[at as usize];
        match parts {
            Parts::Whole => {}
            Parts::Both(first, second) => {
                self.find_remainders(first);
                self.find_remainders(second);
            }
            Parts::Around(inner) => {
                let inner = self.sighted.get(inner as usize).map(|it| (inner, it.nodes));
                let taken = inner.map_or([NO_NODE; 2], |(_, nodes)| nodes);
                self.remainders
                    .push(Remainder { place: self.tree.nodes[node as usize].body, taken });
                inner.into_iter().for_each(|(inner, _)| self.find_remainders(inner));
            }
        }
    }

    /// The item of a node, with all that is in it.
    #[inline(always)]
    fn whole_item(&mut self, with: &mut Rewriter<'_>, node: u32) -> Option<u32> {
        let Node { part, body, .. } = self.tree.nodes[node as usize];
        if body == NO_PLACE {
            return Some(part.item);
        }
        self.items.number(with, self.tree.bytes(part.start..part.end))
    }

    /// Writes the successor that an outcome gives, beside `others` at the place being visited.
    fn take(&mut self, with: &mut Rewriter<'_>, outcome: u32, mut others: Remainder) -> Option<()> {
        let Memo { items, fragments, tree, path, remainders, new, marks, .. } = self;
        let Outcome { label, ref recipe, doubt } = fragments.outcomes[outcome as usize];
        new.clear();
        let ops = &fragments.ops[range(recipe.as_ref()?)];
        if marks.len() < ops.len() {
            marks.resize(ops.len(), 0);
        }
        for (at, &op) in ops.iter().enumerate() {
            marks[at] = new.len();
            match op {
                Op::Leaf(item) => new.push(tree.leaf(items, item)),
                Op::Remainder(number) => new.extend(tree.parts(remainders[number as usize])),
                Op::Box { head, ops, remainder } => {
                    let old = remainders.get(remainder as usize).copied().unwrap_or_default();
                    let first = marks[at - ops as usize];
                    let part = tree.enclose(with, items, head, (old, &mut new[first..]))?;
                    new.truncate(first);
                    new.push(part);
                }
            }
        }

        let mut around = path.iter().enumerate().rev();
        let (hash, bytes) = loop {
            let Some((depth, &(node, place))) = around.next() else {
                let state = tree.merge(items, None, others, new)?;
                break (state.hash, state.start..state.end);
            };
            let part =
                tree.enclose(with, items, tree.nodes[node as usize].part.item, (others, new))?;
            // Boxes that hold nothing but the next one stay as they are written.
            if depth < self.wrappers && part.size > SMALL {
                let heads = around.map(|(_, &(node, _))| tree.nodes[node as usize].part.item);
                let hash = heads.fold(part.hash, |hash, head| mix(items[head].hash, hash));
                break (hash, tree.replace_last(node, part));
            }
            new.clear();
            new.push(part);
            others = Remainder { place, taken: [node, NO_NODE] };
        };
        let is_certain = self.certainty.dispels(doubt);
        self.successors.push(Successor { hash, label, bytes, is_certain });
        Some(())
    }

    /// Calls `emit` with each successor. One whose fixed names differ is stored anew.
    fn emit(
        &mut self,
        with: &mut Rewriter<'_>,
        mut emit: impl FnMut(&Fragments, u32, &[u8]) -> bool,
    ) {
        let Memo { items, fragments, tree, successors, met, .. } = self;
        for Successor { label, bytes, is_certain, .. } in successors {
            let mut target = tree.bytes(bytes.clone());
            if !*is_certain
                && !(list(with, items, target, met).is_some() && is_identified(items, met))
            {
                with.load(target);
                target = with.store();
            }
            emit(fragments, *label, target);
        }
    }
}

/// Replaces `met` by the leaves and heads of `state`.
fn list(
    with: &mut Rewriter<'_>,
    items: &mut Items,
    state: &[u8],
    met: &mut Vec<u32>,
) -> Option<()> {
    met.clear();
    let mut at = 0;
    while at < state.len() {
        let item = items.read(with, state, &mut at)?;
        met.push(item);
        if items[item].kind == Kind::Head {
            take(state, &mut at);
        }
    }
    Some(())
}
