//! `P ⊨ A | B` if `P ≡ P' | P''`, `P' ⊨ A` and `P'' ⊨ B`.
//!
//! The operands take their items one after the other, the narrow ones first. One that takes at most
//! `n` items needs at most `n` copies of a replicated body, so `!a[]` is known to satisfy
//! `a[] | a[] | true`, and not `b[] | true`. One that may take any number tries a few copies, and
//! if that fails the answer is unknown.

use std::ops::Range;

use ambigraph_syntax::formula::Id;
use hashbrown::HashSet;
use smallvec::SmallVec;

use super::residual::{Junction, Residual};
use super::satisfaction::{Evaluator, Part, Slot};
use super::width::ENDLESS;
use crate::Doubt;

/// How many copies are tried where any number might be needed.
const FEW: usize = 2;

/// What is the same all through one composition.
struct Split {
    /// Whether it has `true` among its operands, which takes whatever is left.
    is_open: bool,
    /// The items that failed so many last operands. They recur if the earlier ones swap theirs.
    failed: HashSet<(usize, Vec<Slot>)>,
}

/// The items of a part, and after them some copies of its replicated bodies.
struct Pool {
    items: Range<usize>,
    /// The items of each copy, and where its replication is.
    copies: Vec<(Range<usize>, usize)>,
}

/// Positions on the stack, in order.
type Choice = SmallVec<[usize; 4]>;

impl Evaluator<'_> {
    pub(super) fn composition(&mut self, id: Id, count: usize, part: &Part) -> Residual {
        let (question, items) = (self.question, self.items(part));
        let operands = &question.widths[id].operands;
        // An operand that nothing satisfies is best found before those in front of it are tried.
        for &operand in
            operands.iter().filter(|&&it| operands.len() > 1 && !question.formulas[it].is_temporal)
        {
            let (width, alone) =
                (&question.widths[operand], &mut Split { is_open: true, failed: HashSet::new() });
            if (width.is_upward || width.most != ENDLESS && operands.len() > 2)
                && self.split(&[operand], items.clone(), alone).is(false)
            {
                return Residual::Known(false);
            }
        }
        self.split(
            operands,
            items,
            &mut Split { is_open: operands.len() < count, failed: HashSet::new() },
        )
    }

    fn split(&mut self, operands: &[Id], items: Range<usize>, split: &mut Split) -> Residual {
        let (widths, height) = (&self.question.widths, self.stack.len());
        let Some((&first, rest)) = operands.split_first() else {
            return Residual::Known(split.is_open);
        };
        let width = &widths[first];
        if rest.is_empty() && (!split.is_open || width.is_upward) {
            return self.satisfies(first, &Part::Items(items));
        }
        let key =
            (operands.len() > 2).then(|| (operands.len(), self.stack[items.clone()].to_vec()));
        if key.as_ref().is_some_and(|key| split.failed.contains(key)) {
            return Residual::Known(false);
        }

        let (mut any, mut sizes) =
            (Junction::new(false), width.least..width.most.saturating_add(1));
        let mut pool = Pool { items: items.clone(), copies: Vec::new() };
        if self.stack[items.clone()].iter().any(|it| it.is_replication) {
            if width.most == ENDLESS {
                any.add(Residual::Unknown(Doubt::Replication));
                sizes.start = 0;
            }
            pool = self.pool(
                items,
                if width.most == ENDLESS { FEW } else { width.most },
                width.is_box,
            );
        } else {
            let (least, most) = rest.iter().fold((0, 0usize), |(a, b), &it| {
                (a + widths[it].least, b.saturating_add(widths[it].most))
            });
            sizes.start =
                sizes.start.max(if split.is_open { 0 } else { items.len().saturating_sub(most) });
            sizes.end = sizes.end.min((items.len() + 1).saturating_sub(least));
        }
        sizes.end = sizes.end.min(pool.items.len() + 1);

        // The smallest and the largest shares have the fewest ways, so they come first.
        let mut turn = 0;
        'sizes: while let Some(size) = if turn % 2 == 0 { sizes.next() } else { sizes.next_back() }
        {
            let mut choice = Choice::from_iter(pool.items.start..pool.items.start + size);
            while self.spend(1 + size / 8) {
                if !any.add(self.share((first, rest), (&pool, &choice), split)) {
                    break 'sizes;
                } else if !self.advance(&mut choice, pool.items.end) {
                    break;
                }
            }
            turn += 1;
        }
        if !self.spend(0) {
            any.add(Residual::Unknown(Doubt::Effort));
        }
        self.stack.truncate(height);
        let residual = any.finish();
        split.failed.extend(key.filter(|_| residual.is(false)));
        residual
    }

    /// Gives `choice` to the first operand, and all else to the rest.
    #[inline]
    fn share(
        &mut self,
        (first, rest): (Id, &[Id]),
        (pool, choice): (&Pool, &Choice),
        split: &mut Split,
    ) -> Residual {
        let height = self.stack.len();
        let own = match choice[..] {
            [only] => only..only + 1,
            _ => self.gather(choice.iter().copied()),
        };
        let mut both = Junction::new(true);
        if both.add(self.satisfies(first, &Part::Items(own))) && !rest.is_empty() {
            let others = self.gather(pool.without(choice));
            self.spend(others.len() / 8);
            both.add(self.split(rest, others, split));
        }
        self.stack.truncate(height);
        both.finish()
    }

    fn gather(&mut self, positions: impl Iterator<Item = usize>) -> Range<usize> {
        let start = self.stack.len();
        positions.for_each(|at| self.stack.push(self.stack[at]));
        start..self.stack.len()
    }

    /// `items` with so many copies of each replicated body, those in the copies too. Where a box is
    /// wanted, a body that has none is left alone.
    fn pool(&mut self, items: Range<usize>, count: usize, wants_box: bool) -> Pool {
        let (start, mut copies) = (self.gather(items).start, Vec::new());
        let mut at = start;
        while at < self.stack.len() && self.spend(1) {
            let Slot { id, is_replication, copies: first } = self.stack[at];
            if is_replication && (!wants_box || self.probe.places().may_have_box(id)) {
                self.stack[at].copies += count as u32;
                for nth in first..first + count as u32 {
                    let place = self.copy(id, nth);
                    copies.push((self.push(place), at));
                    self.spend(16);
                }
            }
            at += 1;
        }
        Pool { items: start..self.stack.len(), copies }
    }

    /// Moves to the next choice of as many items below `end`. Of equal items it takes the first ones.
    #[inline]
    fn advance(&self, choice: &mut Choice, end: usize) -> bool {
        let repeats =
            |at: usize| self.probe.places().repeats(self.stack[at - 1].id, self.stack[at].id);
        for at in (0..choice.len()).rev() {
            let next = (choice[at] + 1..end).find(|&next| !repeats(next));
            if let Some(next) = next.filter(|next| next + choice.len() - at <= end) {
                choice[at..].iter_mut().zip(next..).for_each(|(it, next)| *it = next);
                return true;
            }
        }
        false
    }
}

impl Pool {
    /// The positions that are not chosen. A copy of which nothing is chosen is absorbed again.
    fn without(&self, choice: &Choice) -> impl Iterator<Item = usize> {
        let (mut touched, mut kept) = (choice.clone(), Vec::new());
        for (items, replication) in self.copies.iter().rev() {
            if touched.iter().any(|it| items.contains(it)) {
                touched.push(*replication);
                kept.push(items.clone());
            }
        }
        let own = self.items.start..self.copies.first().map_or(self.items.end, |it| it.0.start);
        own.chain(kept.into_iter().rev().flatten()).filter(|at| choice.binary_search(at).is_err())
    }
}
