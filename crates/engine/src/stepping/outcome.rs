//! What a step makes of a fragment, as a recipe that serves wherever the fragment is found.
//!
//! A step of `n[in m | R0] | m[R1]`, with two remainders, gives `m[n[R0] | R1]`. That is the recipe
//! "`n` around `R0`; `m` around `R1` and that".

use super::doubt::Doubt;
use super::items::{Items, Kind, Run};
use super::rewriter::Rewriter;
use crate::forest::{Link, NONE, Role};
use crate::storage::{LONG, put, put_long, take};

/// How many boxes deep the memo looks, on the call stack.
pub(super) const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Op {
    /// Add this leaf.
    Leaf(u32),
    /// Add the items of this remainder.
    Remainder(u32),
    /// Put what the last `ops` have added into a box with this head. It holds a remainder too,
    /// unless that is `NONE`.
    Box { head: u32, ops: u32, remainder: u32 },
}

#[derive(Clone)]
pub(super) struct Outcome {
    /// The rule, or the number of the offer.
    pub(super) label: u32,
    /// Absent if the step does more to a remainder than move it: copy it, drop it, make it wait, or
    /// put it within a molecule. The fragment must then be rewritten with its remainders in place.
    pub(super) recipe: Option<Run>,
    pub(super) doubt: Doubt,
}

/// Appends the edge that stands for a remainder.
pub(super) fn put_remainder(with: &Rewriter<'_>, out: &mut Vec<u8>, number: u32) {
    let mut edge = Vec::new();
    put(&mut edge, 1 + with.env.layout.type_of(Role::Remainder).0);
    put(&mut edge, Link::constant(number).0);
    put_long(out, &edge);
}

/// Reads the result of a step into a recipe.
pub(super) struct Reader<'a, 'b> {
    pub(super) with: &'a mut Rewriter<'b>,
    pub(super) items: &'a mut Items,
    pub(super) ops: &'a mut Vec<Op>,
    /// The leaves and heads met, and the remainders.
    pub(super) met: Vec<u32>,
    pub(super) remainders: Vec<u32>,
}

impl Reader<'_, '_> {
    /// Reads one part, within `depth` boxes. It fails if that is too deep.
    pub(super) fn part(&mut self, bytes: &[u8], at: &mut usize, depth: usize) -> Option<()> {
        if let Some(number) = self.remainder(bytes, at) {
            self.remainders.push(number);
            self.ops.push(Op::Remainder(number));
            return Some(());
        }
        let item = self.items.read(self.with, bytes, at).filter(|_| depth < MAX_DEPTH)?;
        self.met.push(item);
        if self.items[item].kind == Kind::Leaf {
            self.ops.push(Op::Leaf(item));
            return Some(());
        }
        let (first, mut remainder) = (self.ops.len(), NONE);
        for _ in 0..take(bytes, at) {
            self.part(bytes, at, depth + 1)?;
            // One remainder is in order already, and the other items are merged into it.
            if let Some(Op::Remainder(number)) =
                self.ops.last().copied().filter(|_| remainder == NONE)
            {
                remainder = number;
                self.ops.pop();
            }
        }
        self.ops.push(Op::Box { head: item, ops: (self.ops.len() - first) as u32, remainder });
        Some(())
    }

    /// If the part at `at` is a remainder, moves past it and gives its number.
    fn remainder(&self, bytes: &[u8], at: &mut usize) -> Option<u32> {
        let mut next = *at;
        (take(bytes, &mut next) == LONG).then(|| take(bytes, &mut next))?;
        let is_it = take(bytes, &mut next) == 1 + self.with.env.layout.type_of(Role::Remainder).0;
        let number = is_it.then(|| Link(take(bytes, &mut next)))?.as_constant();
        *at = next;
        number
    }
}
