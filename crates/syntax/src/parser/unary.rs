//! The processes that bind tighter than `+` and `|`.

use super::{Parser, Task};
use crate::{
    Diagnostic, Head, Name, Replication,
    cursor::Cursor,
    diagnostic::{one_of, quote},
    notation::Mismatch,
};

impl<'a> Parser<'a> {
    pub(super) fn unary(&mut self) -> Result<(), Diagnostic> {
        let start = self.cursor;
        self.then([Task::CloseTo(self.out.depth())]);
        if start.is_zero() {
            self.cursor.at += 1;
        } else if !self.notations.in_rule && self.cursor.eat('-') {
            self.open(Head::Hole, start)?;
        } else if self.notations.signature.replication != Replication::None && self.cursor.eat('!')
        {
            self.open(Head::Bang, start)?;
            self.then([Task::Unary]);
        } else if let Some(names) = self.restriction()? {
            self.open(Head::New(names), start)?;
            self.then([Task::Unary]);
        } else if self.notations.has_messages && start.is_word("eps") {
            self.empty_path()?;
            self.cursor.at += 1;
            self.then([Task::Continuation]);
        } else {
            self.application()?;
        }
        Ok(())
    }

    /// Reads `(new n, m)`, `new(n, m)` or `new n, m.` if one stands here.
    fn restriction(&mut self) -> Result<Option<Vec<Name>>, Diagnostic> {
        let mut at = self.cursor;
        let outer = at.eat('(');
        if !at.eat_word("new") && !at.eat_word("nu") {
            return Ok(None);
        }
        let inner = at.eat('(');
        let mut names = vec![self.notations.expect_name(&mut at)?];
        while at.eat(',') || at.word().is_some() || at.is('?') {
            names.push(self.notations.expect_name(&mut at)?);
        }
        if inner {
            at.expect(')')?;
        }
        if outer && !at.eat(')') {
            // As in `(new n.P | Q)`, the parenthesis belongs to a group.
            return if inner || at.is_any(".(") {
                Ok(None)
            } else {
                Err(at.expected("`,` or `)`"))
            };
        }
        if !at.eat('.') && !outer && !inner && !at.is('(') {
            return Err(at.expected("`.` after the restricted names"));
        }
        self.cursor = at;
        Ok(Some(names))
    }

    /// What starts with an operator's notation, or else with a word or a parenthesis.
    fn application(&mut self) -> Result<(), Diagnostic> {
        let start = self.cursor;
        let (found, mismatch) = self.notations.longest(start, |_| true);
        if let Some(word) = start.word()
            && !start.next().is('[')
            && self.notations.name(&mut { start }).is_some()
        {
            let defined = self.abbreviations.is_defined(word);
            // `A(x)` is a use of `A`, but `A(x).P` and `A<x>` act on the channel `A`.
            let is_operator = found.as_ref().is_some_and(|found| {
                found.end.at > start.at + 1
                    && !(defined && start.next().is('(') && !found.end.is('.'))
            });
            // Where `A.P` can be a name as a prefix, it is that until `A` turns out to be a path.
            let is_prefix = start.next().is('.');
            let may_be_name = is_prefix && (found.is_some() || self.notations.has_messages);
            if !is_operator && !may_be_name && defined {
                return self.call(word);
            } else if !is_operator && !is_prefix && word.is_capitalised() {
                return self.variable(word);
            }
        }
        match found {
            // A longer notation that went wrong is no reason against one that may go on, or is over.
            Some(found)
                if found.end.at >= mismatch.at.at
                    || found.region.is_some()
                    || found.end.is('|')
                    || found.operator.notation.is_empty() =>
            {
                self.open_operator(found, true)
            }
            None if start.is('(') => self.parenthesis(),
            _ => self.name_as_prefix(&mismatch),
        }
    }

    pub(super) fn check_rule_names<'n>(
        &self,
        mut names: impl Iterator<Item = &'n Name>,
        start: Cursor<'a>,
    ) -> Result<(), Diagnostic> {
        let Some(name) = names.find(|name| self.notations.in_rule && name.is_capitalised()) else {
            return Ok(());
        };
        let message = format!(
            "{} stands where a name belongs, but in a rule capitals are variables",
            quote(name)
        );
        Err(Diagnostic::new(self.cursor.span_since(start), message))
    }

    /// `(P)`, `(P){m/a}`, or a path in parentheses as a prefix.
    fn parenthesis(&mut self) -> Result<(), Diagnostic> {
        let start = self.cursor;
        if self.notations.has_messages && start.past_group().is_some_and(|end| end.is('.')) {
            self.then([Task::Continuation]);
            self.group('(', Task::Path);
            return Ok(());
        }
        if let Some(brace) = start.past_group().filter(|end| end.is('{') && !self.notations.in_rule)
        {
            return self.substituted_group(brace);
        }
        self.group('(', Task::Parallel);
        Ok(())
    }

    /// `x.P`, the last thing that the text here can be.
    fn name_as_prefix(&mut self, mismatch: &Mismatch<'a>) -> Result<(), Diagnostic> {
        let (start, notations) = (self.cursor, self.notations);
        let name = match notations.expect_name(&mut self.cursor) {
            _ if mismatch.at.at > self.cursor.at && !self.cursor.is('|') => {
                return Err(mismatch.diagnostic());
            }
            Ok(name) => name,
            Err(reserved) if start.word().is_some() => return Err(reserved),
            Err(_) if start.is('!') => return Err(start.error("this calculus has no replication")),
            Err(_) => return Err(start.expected("a process")),
        };
        let after = self.cursor;
        let ends =
            after.is_done() || after.is_any(".|+)];") || after.is_word("let") || self.ends_quote();
        // `eps.open_` is how a name of that spelling is printed.
        let is_co_capability =
            notations.signature.looks_like_co_capability(&name) && !start.back(2).is_word("eps");
        if is_co_capability || !ends && after.word().is_some() {
            return Err(unknown_operator(start));
        }
        match (ends, notations.has_messages && !notations.in_rule) {
            (true, true) => {
                self.then([Task::Continuation]);
                self.open(Head::Exec(name), start).map(drop)
            }
            _ if after.is('[') => {
                Err(start.error("this calculus has no box that is written `n[P]`"))
            }
            (false, true) => Err(after.expected("`[` or `.`")),
            (_, false) => {
                let mut error = unknown_operator(start);
                if let wanted @ [_, _, ..] = &mismatch.wanted()[..] {
                    error.message += &format!(" (after a name comes {})", one_of(wanted));
                }
                Err(error)
            }
        }
    }

    /// `X` or `X{M/x}`.
    fn variable(&mut self, word: &Name) -> Result<(), Diagnostic> {
        let start = self.cursor;
        self.cursor.at += 1;
        if self.cursor.is('(') && !self.notations.in_rule {
            return Err(start.error(format!("no `let` defines {}", quote(word))));
        }
        if self.notations.has_processes && self.cursor.is_any("<!?") && !self.out.in_quote() {
            let reason = "is capitalised, so in this calculus it is a process, and no name";
            return Err(start.error(format!("{} {reason}", quote(word))));
        }
        let node = self.open(Head::Var(word.clone(), Vec::new()), start)?;
        self.substitution(node);
        Ok(())
    }

    /// Whether what stands here may follow a process that is an argument.
    pub(super) fn ends_quote(&self) -> bool {
        let at = self.cursor;
        let is_inner =
            |word: &Name| self.notations.operator_word(word).is_some_and(|(_, leads)| !leads);
        (at.is_any(">,}/") || at.word().is_some_and(is_inner)) && self.out.in_quote()
    }
}

pub(super) fn unknown_operator(at: Cursor<'_>) -> Diagnostic {
    let Some(word) = at.word() else { return at.expected("a process") };
    let mut error = at.error(format!("this calculus has no operator {}", quote(word)));
    error.unknown_operator = Some(word.clone());
    error
}
