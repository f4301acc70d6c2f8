//! Sums. Only its `+` shows that a sum began, so its node is added when the whole process is read.

use std::cmp::Reverse;

use super::{Parser, Task};
use crate::{Diagnostic, Head, Node, shape::not_a_summand};

impl Parser<'_> {
    /// One component of a parallel composition.
    pub(super) fn component(&mut self) {
        let start = self.out.nodes.len();
        match self.notations.signature.choice {
            true => self.then([Task::Unary, Task::MoreSummands(None, start), Task::MoreParallel]),
            false => self.then([Task::Unary, Task::MoreParallel]),
        }
    }

    /// Goes on after what may be a summand, which starts at node `last`. If a `+` came before it,
    /// the sum starts at node `first`.
    pub(super) fn more_summands(
        &mut self,
        first: Option<usize>,
        last: usize,
    ) -> Result<(), Diagnostic> {
        let (end, goes_on) = (self.out.nodes.len(), self.cursor.eat('+'));
        let Some(first) = first.or(goes_on.then_some(last)) else { return Ok(()) };
        let inner = self.sums.last().filter(|sum| sum.start == last).map(|sum| sum.end);
        let next = inner.or_else(|| Some(last + self.out.nodes.get(last)?.below + 1));
        if let Some(next) = next.filter(|&next| next < end) {
            return Err(not_a_summand(self.spans[next]));
        }
        if goes_on {
            self.then([Task::Unary, Task::MoreSummands(Some(first), end)]);
        } else if first < end {
            self.sums.push(first..end);
        }
        Ok(())
    }

    /// Adds a node for each sum from node `start` on, and one above each prefix that is in none.
    pub(super) fn add_sums(&mut self, start: usize) {
        let signature = self.notations.signature;
        if !signature.choice {
            return;
        }
        let read = self.out.nodes.split_off(start).into_iter().zip(self.spans.split_off(start));
        self.sums.sort_unstable_by_key(|sum| (Reverse(sum.start), sum.end));
        // For each open node: where it ends among those that were read, and the depth above it.
        let (mut open, mut message_end) = (Vec::new(), 0);
        for (at, (Node { head, below }, span)) in (start..).zip(read) {
            while let Some((_, depth)) = open.pop_if(|(end, _)| *end <= at) {
                self.out.close_to(depth);
            }
            while let Some(sum) = self.sums.pop_if(|sum| sum.start == at) {
                open.push((sum.end, self.out.depth()));
                self.out.open_flat(Head::Sum);
            }
            open.push((at + below + 1, self.out.depth()));
            if head == Head::Message {
                message_end = message_end.max(at + below + 1);
            } else if at >= message_end && signature.is_prefix(&head) {
                self.out.open_flat(Head::Sum);
            }
            self.out.open(head);
            self.spans.resize(self.out.nodes.len(), span);
        }
        self.out.close_to(0);
    }
}
