//! An operator, in its notation.
//!
//! A notation is read up to its first message or process. Once that is read too, the rest of it is
//! matched, and so on. So `<M>` and `<M, N>^n` may be two operators of one calculus.

use super::{Parser, Task, unary::unknown_operator};
use crate::{
    Arg, Diagnostic, Head, Kind, Param,
    cursor::Cursor,
    notation::{Match, how_written},
};

impl<'a> Parser<'a> {
    /// Opens the node of an operator, and schedules its arguments. In a message it has no body.
    pub(super) fn open_operator(
        &mut self,
        found: Match<'a>,
        has_body: bool,
    ) -> Result<(), Diagnostic> {
        let start = std::mem::replace(&mut self.cursor, found.end);
        let node = self.open(Head::Hole, start)?;
        self.schedule(found, start, node, has_body)
    }

    /// The rest of a notation, after a message or a process.
    pub(super) fn notation(
        &mut self,
        found: Match<'a>,
        start: usize,
        node: usize,
    ) -> Result<(), Diagnostic> {
        let (found, mismatch) = self.notations.resume(found, self.cursor);
        let fits = |found: &Match| found.end.at >= mismatch.at.at || found.end.is('|');
        let mut found = found.filter(fits).ok_or_else(|| mismatch.diagnostic())?;
        // An argument `(n)` has turned out to be a name.
        if let Head::Op(_, read) = &self.out.nodes[node].head {
            let pairs = found.args.iter_mut().zip(read);
            pairs.filter(|(arg, _)| **arg == Arg::Message).for_each(|(arg, it)| *arg = it.clone());
        }
        self.cursor = found.end;
        self.schedule(found, self.cursor.back(self.cursor.at - start), node, true)
    }

    fn schedule(
        &mut self,
        mut found: Match<'a>,
        start: Cursor<'a>,
        node: usize,
        has_body: bool,
    ) -> Result<(), Diagnostic> {
        found.check(start)?;
        let args = if found.region.is_some() {
            found.args.clone()
        } else {
            std::mem::take(&mut found.args)
        };
        let head = Head::Op(found.operator.name.clone(), args);
        let binders = head.binders().filter(|_| !self.notations.has_processes);
        self.check_rule_names(head.uses().chain(binders), start)?;
        self.out.nodes[node].head = head;

        let (end, groups) = (found.end.at, std::mem::take(&mut found.groups));
        match found.region {
            Some((param, _)) => {
                let region =
                    if param == Param::Process { Task::Quote } else { Task::Message(None) };
                self.then([region, Task::Notation(found.into(), start.at, node)]);
            }
            None if has_body => self.body(&found, start)?,
            None => {}
        }
        self.tasks.extend((!groups.is_empty()).then_some(Task::Seek(end)));
        for &(arg, group) in groups.iter().rev() {
            let message = Task::Message(Some((node, arg)));
            self.then([Task::Seek(group.at + 1), message, Task::Closer(group.at, ')')]);
        }
        Ok(())
    }

    /// Schedules what follows a whole notation.
    fn body(&mut self, found: &Match<'a>, start: Cursor<'a>) -> Result<(), Diagnostic> {
        let (operator, end) = (found.operator, found.end);
        match operator.kind {
            Kind::Test(_) if end.is('.') => self.then([Task::Continuation]),
            Kind::Test(_) => self.then([Task::Unary]),
            _ if end.word().is_some() && !end.is_word("let") && !self.ends_quote() => {
                if operator.is_bare() {
                    return Err(unknown_operator(start));
                }
                let wanted = if operator.kind == Kind::Prefix { "`.` or `|`" } else { "`|`" };
                let mut error = end.expected(wanted);
                error.message += &format!(": {}", how_written(operator));
                return Err(error);
            }
            Kind::Box => self.then([Task::Body]),
            Kind::Prefix => self.then([Task::Continuation]),
            Kind::Atom => {}
        }
        Ok(())
    }
}
