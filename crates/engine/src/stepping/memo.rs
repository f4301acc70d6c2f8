//! The steps of a stored state, from the remembered outcomes of its fragments.
//!
//! In `n[in m | a[] | b[]] | m[c[] | d[] | e[]]` the memo sights the fragment `n[in m | R0] | m[R1]`,
//! whose one outcome is `m[n[R0] | R1]`. It fills in the remainders, and writes the boxes from there up
//! to the root. No forest is built.
//!
//! Where that could be wrong it gives up, and the whole state is rewritten instead. Whether it does
//! depends on the state alone, so the order of the steps does not depend on what a thread has met.

use super::doubt::{Certainty, is_identified};
use super::fragments::{Form, Fragments};
use super::items::{Items, Run, range};
use super::outcome::{Op, Outcome};
use super::part::Part;
use super::rewriter::Rewriter;
use super::sightings::{Known, Sighted, Sightings};
use super::tree::{NO_NODE, ROOT, Remainder, Tree};
use crate::drive::{Offer, Offers, Supply};
use crate::storage::{SMALL, mix};

/// The memo is emptied when it has this many bytes, and `SHARE` more for each state that it served.
const CAPACITY: usize = 12 << 20;
const SHARE: usize = 24;

struct Successor {
    hash: u64,
    label: u32,
    outcome: u32,
    bytes: Run,
}

#[derive(Default)]
pub(super) struct Memo {
    items: Items,
    fragments: Fragments,
    served: usize,
    tree: Tree,
    sightings: Sightings,
    /// The remainders of the fragment that steps.
    remainders: Vec<Remainder>,
    /// The new parts of the places being written, and how many there were before each op.
    new: Vec<Part>,
    marks: Vec<usize>,
    certainty: Certainty,
    core: u32,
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
        self.begin(with, state)?;
        let Memo { items, fragments, tree, sightings, .. } = self;
        sightings.find(&mut Known { with, items, fragments }, tree)?;
        for redex in 0..self.sightings.redexes.len() {
            let (at, place) = self.sightings.redexes[redex];
            let Sighted { mut fragment, nodes: taken, .. } = self.sightings.all[at as usize];
            self.remainders.clear();
            if self.fragments[fragment].is_enough {
                self.sightings.remainders(at, &mut self.remainders);
            } else {
                let known =
                    &mut Known { with, items: &mut self.items, fragments: &mut self.fragments };
                let mut whole = |node| {
                    known.whole(&self.tree, node).and_then(|it| known.fragment(Form::Item(it)))
                };
                fragment = whole(taken[0])?;
                if taken[1] != NO_NODE {
                    let both = Form::Both(fragment, whole(taken[1])?);
                    fragment = known.fragment(both)?;
                }
            }
            for outcome in self.fragments[fragment].outcomes.clone() {
                self.take(with, outcome, Remainder { place, taken })?;
            }
        }
        self.successors.sort_unstable_by_key(|it| (it.hash, it.label));
        self.emit(with, |_, rule, target| emit(rule, target));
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
        self.begin(with, state)?;
        let supply = self.fragments.supply(offers.1.known);
        for node in self.tree.places[ROOT as usize].nodes.clone().rev() {
            if !self.tree.nodes[node as usize].is_twin {
                let Memo { items, fragments, tree, .. } = self;
                let item = Known { with, items, fragments }.whole(tree, node)?;
                for outcome in fragments.offered(with, items, (item, supply), offers)? {
                    self.take(with, outcome, Remainder { place: ROOT, taken: [node, NO_NODE] })?;
                }
            }
        }
        self.successors.sort_by_key(|it| self.fragments.offers[it.label as usize].minimal);
        self.emit(with, |known, label, target| emit(&known.offers[label as usize], target));
        Some(())
    }

    fn begin(&mut self, with: &mut Rewriter<'_>, state: &[u8]) -> Option<()> {
        self.served += 1;
        let capacity = (CAPACITY + self.served * SHARE).min(u32::MAX as usize / 4);
        if self.items.memory() + self.fragments.memory() > capacity {
            (self.items, self.fragments) = Default::default();
        }
        self.successors.clear();
        self.tree.read(with, &mut self.items, state)?;
        self.core = self.tree.core();
        if with.fixed() > 0 {
            self.certainty = Certainty::of(&self.items, self.tree.items())?;
        }
        Some(())
    }

    /// Writes the successor that an outcome gives, beside `others`.
    #[inline(always)]
    fn take(&mut self, with: &mut Rewriter<'_>, outcome: u32, mut others: Remainder) -> Option<()> {
        let Memo { items, fragments, tree, remainders, new, marks, .. } = self;
        let Outcome { label, ref recipe, .. } = fragments.outcomes[outcome as usize];
        let ops = &fragments.ops[range(recipe.as_ref()?)];
        if marks.len() < ops.len() {
            marks.resize(ops.len(), 0);
        }
        new.clear();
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

        let (hash, bytes) = loop {
            if others.place == ROOT {
                let (hash, _, bytes) = tree.merge(items, None, others, new)?;
                break (hash, bytes);
            }
            let head = |tree: &Tree, place: u32| {
                tree.nodes[tree.places[place as usize].outside.taken[0] as usize].part.item
            };
            let part = tree.enclose(with, items, head(tree, others.place), (others, new))?;
            let outside = tree.places[others.place as usize].outside;
            // Boxes that hold nothing but the next one stay as they are written.
            if others.place <= self.core && part.size > SMALL {
                let heads =
                    (ROOT + 1..others.place).rev().map(|place| items[head(tree, place)].part.hash);
                let hash = heads.fold(part.hash, |hash, head| mix(head, hash));
                break (hash, tree.replace_last(outside.taken[0], &part)?);
            }
            new.clear();
            new.push(part);
            others = outside;
        };
        self.successors.push(Successor {
            hash,
            label,
            outcome,
            bytes: bytes.start as u32..bytes.end as u32,
        });
        Some(())
    }

    /// Calls `emit` with each successor. One whose fixed names differ is stored anew.
    fn emit(
        &mut self,
        with: &mut Rewriter<'_>,
        mut emit: impl FnMut(&Fragments, u32, &[u8]) -> bool,
    ) {
        let Memo { items, fragments, tree, successors, certainty, met, .. } = self;
        let has_fixed = with.fixed() > 0;
        for Successor { label, outcome, bytes, .. } in successors {
            let mut target = tree.bytes(range(bytes));
            let is_certain = !has_fixed
                || certainty.dispels(fragments.outcomes[*outcome as usize].doubt)
                || items.list(with, target, met).is_some() && is_identified(items, met);
            if !is_certain {
                with.load(target);
                target = with.store();
            }
            emit(fragments, *label, target);
        }
    }
}
