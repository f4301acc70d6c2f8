//! Messages and pending substitutions (Gordon and Cardelli, section 2).
//!
//! A path leaves its prefixes open, so `eps` and parentheses vanish as it is read.

use super::{Parser, Task, unary::unknown_operator};
use crate::{
    Arg, Diagnostic, Head,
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
            _ if start.is_any(">)") && self.notations.has_messages => {}
            _ => self.then([Task::Path]),
        }
        Ok(())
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
            return self.open_operator(found);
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
        } else if !self.cursor.eat_word("eps") {
            return Err(start.expected("a name, a capability or `eps`"));
        }
        Ok(())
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
            self.then([Task::Message(None), Task::Substituted(node)]);
            return Ok(());
        }
        self.cursor.expect('}')
    }
}
