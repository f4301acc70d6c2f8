//! Fragments: what a step takes of a state, without all that it only carries along.
//!
//! Of `n[in m | a[] | b[]]`, the rule `in` needs only the fragment `n[in m | R]`, where the
//! *remainder* `R` is an edge that no rule knows. That fragment recurs in a great many states, so it
//! is rewritten once, as a state of its own, and its outcomes are kept.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Index;

use hashbrown::HashMap;

use super::bloom::Bloom;
use super::doubt::Doubt;
use super::items::{Items, Kind, Run};
use super::outcome::{Op, Outcome, Reader, put_remainder};
use super::rewriter::Rewriter;
use crate::drive::{Offer, Offers, Supply};
use crate::forest::{Forest, Id, Link, NONE, ROOT, Role};
use crate::matching::{Binding, Var};
use crate::storage::{mix, put};

#[derive(Clone, Copy)]
pub(super) enum Form {
    /// An item. If it is a head, the box with nothing but a remainder.
    Item(u32),
    /// The box with this head, around a remainder and a fragment.
    Around(u32, u32),
    /// Two fragments, side by side.
    Both(u32, u32),
}

/// The first halves of places of left sides that a fragment can match, and the second: each as a
/// hash of the place and of the names that its halves share.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Halves([Bloom; 2]);

impl Halves {
    /// Whether two fragments may match one place together.
    #[inline]
    pub(super) fn may_meet(self, other: Halves) -> bool {
        self.0[0].may_meet(other.0[1]) | self.0[1].may_meet(other.0[0])
    }

    #[inline]
    pub(super) fn union(self, other: Halves) -> Halves {
        Halves([0, 1].map(|side| self.0[side].union(other.0[side])))
    }
}

/// What a fragment does. A match counts only if it takes something of each of its items and boxes,
/// or else a smaller fragment has it.
pub(super) struct Fragment {
    form: Form,
    pub(super) halves: Halves,
    /// Whether a box of a left side asks for it.
    pub(super) is_inner: bool,
    pub(super) outcomes: Run,
    /// Whether each of those has a recipe.
    pub(super) is_enough: bool,
}

#[derive(Default)]
pub(super) struct Fragments {
    list: Vec<Fragment>,
    /// The fragment of each item, or `NONE`; and those of the other two forms.
    of_item: Vec<u32>,
    around: HashMap<u64, u32>,
    both: HashMap<u64, u32>,
    pub(super) outcomes: Vec<Outcome>,
    pub(super) ops: Vec<Op>,
    /// The outcomes of an item's offers, for each list of known names.
    offered: HashMap<(u32, u32), Run>,
    known: HashMap<Vec<u32>, u32>,
    pub(super) offers: Vec<Offer>,
}

impl Index<u32> for Fragments {
    type Output = Fragment;

    fn index(&self, fragment: u32) -> &Fragment {
        &self.list[fragment as usize]
    }
}

/// A fragment as a state of its own.
#[derive(Default)]
struct Written {
    bytes: Vec<u8>,
    items: Vec<u32>,
    remainders: u32,
}

impl Fragments {
    /// Roughly the memory that it uses.
    pub(super) fn memory(&self) -> usize {
        self.list.len() * (size_of::<Fragment>() + 24)
            + self.outcomes.len() * size_of::<Outcome>()
            + self.ops.len() * size_of::<Op>()
            + (self.offered.len() + self.known.len() + self.offers.len()) * 128
    }

    /// The number of a fragment. There is none if it can only be rewritten in the whole state.
    #[inline(always)]
    pub(super) fn number(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        form: Form,
    ) -> Option<u32> {
        let known = match form {
            Form::Item(item) => self.of_item.get(item as usize).filter(|&&it| it != NONE),
            Form::Around(head, inner) => self.around.get(&key(head, inner)),
            Form::Both(first, second) => self.both.get(&key(first, second)),
        };
        known.copied().or_else(|| self.add(with, items, form))
    }

    #[cold]
    fn add(&mut self, with: &mut Rewriter<'_>, items: &mut Items, form: Form) -> Option<u32> {
        let (fragment, number) = (self.study(with, items, form)?, self.list.len() as u32);
        self.list.push(fragment);
        match form {
            Form::Item(item) => {
                self.of_item.resize(self.of_item.len().max(item as usize + 1), NONE);
                self.of_item[item as usize] = number;
            }
            Form::Around(head, inner) => _ = self.around.insert(key(head, inner), number),
            Form::Both(first, second) => _ = self.both.insert(key(first, second), number),
        }
        Some(number)
    }

    /// Remainders are numbered from left to right, each before those within its box.
    fn write(&self, with: &Rewriter<'_>, items: &Items, form: Form, out: &mut Written) {
        let (item, inner) = match form {
            Form::Item(item) => (item, None),
            Form::Around(head, inner) => (head, Some(self[inner].form)),
            Form::Both(first, second) => {
                return [first, second]
                    .iter()
                    .for_each(|&it| self.write(with, items, self[it].form, out));
            }
        };
        out.items.push(item);
        out.bytes.extend_from_slice(items.bytes(item));
        if items[item].kind == Kind::Head {
            put(&mut out.bytes, inner.map_or(1, |it| if let Form::Both(..) = it { 3 } else { 2 }));
            put_remainder(with, &mut out.bytes, out.remainders);
            out.remainders += 1;
        }
        inner.into_iter().for_each(|inner| self.write(with, items, inner, out));
    }

    fn study(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        form: Form,
    ) -> Option<Fragment> {
        let mut written = Written::default();
        self.write(with, items, form, &mut written);
        with.load_parts(&written.bytes);
        let (required, fixed) = (required(with), with.fixed());
        let takes_all = |forest: &Forest, binding: &Binding| {
            let is_taken =
                |item: &Id| binding.taken.iter().any(|&id| forest[id].symmetry.item == *item);
            required.iter().all(is_taken)
        };

        let Rewriter { env, searcher, source, engine, .. } = with;
        let (plans, mut halves) = (engine.item_plans.as_ref()?, Halves::default());
        if !matches!(form, Form::Both(..)) {
            searcher.search::<()>(*env, source, &plans.halves, |half, (forest, _), binding| {
                // No other private name can be shared with another item.
                let is_common = |link: &Link| link.as_private().is_none_or(|name| name < fixed);
                let name = |&var: &Var| Some(Link(binding.nodes[var])).filter(is_common);
                let mut names = plans.shared[half / 2].iter().map(name);
                let hash =
                    names.try_fold(half as u64 / 2, |hash, name| Some(mix(hash, name?.0.into())));
                let side = &mut halves.0[half % 2];
                *side =
                    side.union(Bloom::of(hash.filter(|_| takes_all(forest, binding)).as_slice()));
                Continue(())
            });
        }
        let inner = searcher.search(*env, source, &plans.inner, |_, (forest, _), binding| {
            if takes_all(forest, binding) { Break(()) } else { Continue(()) }
        });

        // The steps within a leaf are found nowhere else.
        let is_leaf = matches!(form, Form::Item(item) if items[item].kind == Kind::Leaf);
        let mut results = Vec::new();
        let keep = |rule, target: &[u8]| {
            results.push((rule, target.to_vec()));
            true
        };
        with.steps(|forest, binding| is_leaf || takes_all(forest, binding), keep).ok()?;
        let first = self.outcomes.len() as u32;
        for (rule, target) in results {
            let mut outcome = self.outcome(with, items, &written, (rule, &target))?;
            // A copy that waits cannot be seen in the result.
            outcome.recipe.take_if(|_| {
                written.remainders > 0 && with.engine.scripts[rule as usize].needs_owners
            });
            self.outcomes.push(outcome);
        }
        let outcomes = first..self.outcomes.len() as u32;
        let is_enough = self.outcomes[first as usize..].iter().all(|it| it.recipe.is_some());
        Some(Fragment { form, halves, is_inner: inner.is_some(), outcomes, is_enough })
    }

    fn outcome(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        source: &Written,
        (label, target): (u32, &[u8]),
    ) -> Option<Outcome> {
        let (first, mut at, ops) = (self.ops.len() as u32, 0, &mut self.ops);
        let mut reader = Reader { with, items, ops, met: Vec::new(), remainders: Vec::new() };
        while at < target.len() {
            reader.part(target, &mut at, 0)?;
        }
        let Reader { met, mut remainders, .. } = reader;
        remainders.sort_unstable();
        let recipe =
            remainders.into_iter().eq(0..source.remainders).then_some(first..self.ops.len() as u32);
        Some(Outcome { label, recipe, doubt: Doubt::new(items, &source.items, &met) })
    }

    /// A number for a list of known names.
    pub(super) fn supply(&mut self, known: &[u32]) -> u32 {
        let next = self.known.len() as u32;
        *self.known.entry_ref(known).or_insert(next)
    }

    /// The outcomes of the offers that a whole item makes, given the number of the supply.
    pub(super) fn offered(
        &mut self,
        with: &mut Rewriter<'_>,
        items: &mut Items,
        (item, supply): (u32, u32),
        offers: (&Offers, Supply<'_>),
    ) -> Option<Run> {
        if let Some(known) = self.offered.get(&(item, supply)) {
            return Some(known.clone());
        }
        let (mut written, mut results) = (Written::default(), Vec::new());
        self.write(with, items, Form::Item(item), &mut written);
        with.load_parts(&written.bytes);
        let keep = &mut |offer: &Offer, target: &[u8]| {
            results.push((offer.clone(), target.to_vec()));
            true
        };
        with.offers(offers, keep).ok()?;
        let first = self.outcomes.len() as u32;
        for (offer, target) in results {
            let mut outcome =
                self.outcome(with, items, &written, (self.offers.len() as u32, &target))?;
            // A fixed name that is sent out becomes a constant in the other items too.
            outcome
                .recipe
                .take_if(|_| !offer.extruded.is_empty() && items[item].evidence.uses != 0);
            self.outcomes.push(outcome);
            self.offers.push(offer);
        }
        let outcomes = first..self.outcomes.len() as u32;
        self.offered.insert((item, supply), outcomes.clone());
        Some(outcomes)
    }
}

#[inline]
fn key(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// The first edge of each item and box of the loaded fragment: those at the root, or beside a remainder.
fn required(with: &Rewriter<'_>) -> Vec<Id> {
    let forest = &with.source;
    let is_remainder = |&id: &Id| with.env.shape(&forest[id]).role == Role::Remainder;
    let remainders = (ROOT + 1..forest.edges.len() as Id).filter(is_remainder);
    let places = remainders.map(|id| forest[id].parent).chain([ROOT]);
    let edges = places.flat_map(|place| forest.children(place)).filter(|id| !is_remainder(id));
    edges.map(|id| forest[id].symmetry.item).collect()
}
