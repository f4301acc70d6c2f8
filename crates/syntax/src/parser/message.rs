//! Messages and pending substitutions (Gordon and Cardelli, section 2).
//!
//! A path leaves its prefixes open, so `eps` and parentheses vanish as it is read.

use super::{Parser, Task, unary::unknown_operator};
use crate::{
    Arg, Diagnostic, Head, Name,
    diagnostic::quote,
    limits::{MAX_PENDING, exceeded},
};

impl Parser<'_> {
    pub(super) fn message(&mut self, slot: Option<(usize, usize)>) -> Result<(), Diagnostic> {
        let (start, depth) = (self.cursor, self.out.depth());
        let node = self.open(Head::Message, start)?;
        self.then([Task::CloseTo(depth), Task::EndMessage { node, slot }]);
        match start.word() {
            Some(word)
                if self.notations.in_rule && word.is_capitalised() && !start.next().is('.') =>
            {
                self.cursor.at += 1;
                self.open(Head::Var(word.clone(), Vec::new()), start)?;
            }
            _ if start.is_any(">)") && self.notations.has_messages => self.empty_path()?,
            _ => self.then([Task::Path]),
        }
        Ok(())
    }

    /// A process as an argument. With nothing before a closing bracket, it is `0`.
    pub(super) fn quote(&mut self) -> Result<(), Diagnostic> {
        self.then([Task::CloseTo(self.out.depth())]);
        self.open(Head::Quote, self.cursor)?;
        if !self.cursor.is_any(">)]}") {
            self.then([Task::Parallel]);
        }
        Ok(())
    }

    /// Refuses `eps` where there is choice: with it for `x`, `x.P + Q` would not be guarded.
    pub(super) fn empty_path(&self) -> Result<(), Diagnostic> {
        let reason = "a calculus with choice has no empty path: it would leave a summand unguarded";
        if self.notations.signature.choice { Err(self.cursor.error(reason)) } else { Ok(()) }
    }

    /// `(n)[P]` is `n[P]`.
    pub(super) fn end_message(&mut self, node: usize, slot: Option<(usize, usize)>) {
        if let Some((parent, arg)) = slot
            && let [_, only] = &self.out.nodes[node..]
            && let Head::Exec(name) = only.head.clone()
            && let Head::Op(_, args) = &mut self.out.nodes[parent].head
        {
            args[arg] = Arg::Name(name);
            self.out.nodes.truncate(node);
            self.spans.truncate(node);
        }
    }

    /// One step of a path, and then the others.
    pub(super) fn path(&mut self) -> Result<(), Diagnostic> {
        let start = self.cursor;
        self.then([Task::MorePath]);
        let (found, mismatch) = self.notations.longest(start, |operator| operator.capability);
        if let Some(found) = found {
            return self.open_operator(found, false);
        }
        if self.notations.has_messages && start.is('(') {
            self.group('(', Task::Path);
        } else if let Some(name) = self.notations.name(&mut self.cursor) {
            if self.notations.name(&mut { self.cursor }).is_some() {
                return Err(unknown_operator(start));
            }
            self.check_rule_names([&name].into_iter(), start)?;
            self.open(Head::Exec(name), start)?;
        } else if mismatch.at.at > start.at {
            return Err(mismatch.diagnostic());
        } else if !self.notations.has_messages {
            return Err(start.expected("a name"));
        } else if start.is_word("eps") {
            self.empty_path()?;
            self.cursor.at += 1;
        } else {
            return Err(start.expected("a name, a capability or `eps`"));
        }
        Ok(())
    }

    /// `{M/x, ...}` for the variable or call at `node`, if a brace opens here.
    pub(super) fn substitution(&mut self, node: usize) {
        if self.cursor.eat('{') {
            self.pair(node);
        }
    }

    /// What replaces a capitalised word is a process, in a calculus that binds processes.
    fn pair(&mut self, node: usize) {
        let replaced = || self.cursor.find(|at| at.is_any("/};")).next().word();
        let is_process =
            self.notations.has_processes && replaced().is_some_and(Name::is_capitalised);
        let value = if is_process { Task::Quote } else { Task::Message(None) };
        self.then([value, Task::Substituted(node)]);
    }

    /// The `/x` of `X{M/x}`, then a further pair or the closing brace.
    pub(super) fn substituted(&mut self, node: usize) -> Result<(), Diagnostic> {
        self.cursor.expect('/')?;
        let start = self.cursor;
        let name = self.notations.expect_name(&mut self.cursor)?;
        if let Head::Var(_, names) = &mut self.out.nodes[node].head {
            if names.contains(&name) {
                return Err(start.error(format!("{} is substituted twice", quote(&name))));
            }
            if names.len() == MAX_PENDING {
                return Err(exceeded(start.span(), MAX_PENDING, "names in a substitution"));
            }
            names.push(name);
        }
        if self.cursor.eat(',') {
            self.pair(node);
            return Ok(());
        }
        self.cursor.expect('}')
    }
}
