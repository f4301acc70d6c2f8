//! The notation of CAAL and the Concurrency Workbench.
//!
//! ```text
//! file     ::= (["agent"] Name "=" sum ";" | "set" Name "=" set ";")* [sum]
//! sum      ::= parallel ("+" parallel)*
//! parallel ::= prefixed ("|" prefixed)*
//! prefixed ::= (["'"] action ".")* ("0" | Name | "(" sum ")") postfix*
//! postfix  ::= "\" (set | Name | action) | "[" action "/" action ("," action "/" action)* "]"
//! ```
//!
//! The last `;` may be missing. No file of theirs ends in a process, but an `INPUT` does.

use std::mem::take;

use hashbrown::HashSet;

use super::program::{Piece, Pieces, Postfix, Program, Renaming, defined_twice, end_of, start_of};
use crate::{
    Diagnostic, Name, Word, cursor::Cursor, diagnostic::quote, lexer::Lexeme, reader::TAU,
};

pub(super) fn read(mut at: Cursor<'_>, mut program: Program) -> Result<Program, Diagnostic> {
    while !at.is_done() {
        if !starts_statement(at) {
            program.process = Some(process(&mut at, Vec::new())?);
            let wanted =
                if at.eat(';') { "the end after a process" } else { "`+`, `|` or the end" };
            at.expect_end(wanted)?;
            break;
        }
        let is_set = at.eat_word("set");
        if !is_set {
            at.eat_word("agent");
        }
        let name = capitalised(&mut at)?;
        let equals = (Piece::Symbol('='), at.span());
        if at.is('(') {
            return Err(at.error("an agent with parameters needs our notation: `let A(x) = P;`"));
        }
        at.expect('=')?;
        if !is_set {
            program.define(name, process(&mut at, vec![equals])?)?;
        } else if program.sets.insert(name.name.clone(), set(&mut at)?).is_some() {
            return Err(defined_twice(&name));
        }
        if !at.eat(';') {
            at.expect_end(if is_set { "`;`" } else { "`+`, `|` or `;`" })?;
        }
    }
    Ok(program)
}

/// `agent` and `set` are actions too, but no action has a word after it.
pub(super) fn starts_statement(at: Cursor<'_>) -> bool {
    let is_keyword = at.is_word("agent") || at.is_word("set");
    is_keyword && at.next().word().is_some() || at.word().is_some() && at.next().is('=')
}

fn capitalised(at: &mut Cursor<'_>) -> Result<Word, Diagnostic> {
    match at.word() {
        Some(word) if word.is_capitalised() => at.expect_word("a name"),
        _ => Err(at.expected("a name that starts with a capital")),
    }
}

/// An action that has a co-action, as `tau` has not.
fn action(at: &mut Cursor<'_>) -> Result<Name, Diagnostic> {
    match at.word() {
        Some(word) if **word == *TAU => {
            Err(at.error("`tau` has no co-action, and no part in a restriction or a relabelling"))
        }
        Some(word) if !word.is_capitalised() => Ok(at.expect_word("an action")?.name),
        _ => Err(at.expected("an action, which starts with a small letter")),
    }
}

/// `{a, b}`, with each action once.
fn set(at: &mut Cursor<'_>) -> Result<Vec<Name>, Diagnostic> {
    at.expect('{')?;
    let mut actions = if at.is('}') { Vec::new() } else { at.separated(action)? };
    let mut seen = HashSet::new();
    actions.retain(|action| seen.insert(action.clone()));
    if at.eat('}') { Ok(actions) } else { Err(at.expected("`,` or `}`")) }
}

fn postfix(at: &mut Cursor<'_>) -> Result<Option<Postfix>, Diagnostic> {
    let start = *at;
    if at.eat('\\') {
        return Ok(Some(match at.word() {
            Some(word) if word.is_capitalised() => Postfix::SetRestriction(capitalised(at)?),
            Some(_) => Postfix::Restriction(vec![action(at)?]),
            None => Postfix::Restriction(set(at)?),
        }));
    }
    if !at.eat('[') {
        return Ok(None);
    }
    let mut seen = HashSet::new();
    let pairs = at.separated(|at| {
        let new = action(at)?;
        at.expect('/')?;
        let (place, old) = (*at, action(at)?);
        match seen.insert(old.clone()) {
            true => Ok(Renaming { new, old }),
            false => Err(place.error(format!("{} is relabelled twice", quote(&old)))),
        }
    })?;
    match at.eat(']') {
        true => Ok(Some(Postfix::Relabelling(pairs, at.span_since(start)))),
        false => Err(at.expected("`,` or `]`")),
    }
}

/// A sum that is being read: the whole process, or one in parentheses.
#[derive(Default)]
struct Sum {
    /// The index of its `(`, and of the first piece of its current summand.
    start: usize,
    summand: usize,
    has_plus: bool,
    /// Whether the current summand has a `|`.
    has_bar: bool,
}

/// The pieces of one process.
struct Output {
    pieces: Pieces,
    /// What turned out to belong before the piece at an index, from the inside out.
    openings: Vec<(usize, Piece)>,
}

impl Output {
    /// Adds the token here, as `piece`.
    fn take(&mut self, at: &mut Cursor<'_>, piece: Piece) {
        self.pieces.push((piece, at.span()));
        at.at += 1;
    }

    fn prefixes(&mut self, at: &mut Cursor<'_>) -> Result<(), Diagnostic> {
        loop {
            let start = *at;
            let piece = match at.peek() {
                Lexeme::Number(delay) if at.next().is('.') && delay.parse::<u128>().is_ok() => {
                    let message = "this is a delay of timed CCS, and time is not supported";
                    return Err(at.error(message));
                }
                _ if at.eat_word(TAU) => Piece::Keyword(TAU),
                _ if at.eat('\'') => Piece::Output(action(at)?),
                Lexeme::Word(word) if !word.is_capitalised() => Piece::Input(action(at)?),
                _ => return Ok(()),
            };
            self.pieces.push((piece, at.span_since(start)));
            if !at.is('.') {
                let mut error = at.expected("`.` after an action");
                error.message += ": a process ends in `0` or in a name with a capital";
                return Err(error);
            }
            self.take(at, Piece::Symbol('.'));
        }
    }

    /// Reads the operators after the operand that starts at the index `operand`.
    fn postfixes(&mut self, at: &mut Cursor<'_>, operand: usize) -> Result<(), Diagnostic> {
        while let Some(operator) = postfix(at)? {
            self.openings.push((operand, Piece::Open(operator.into())));
            self.pieces.push((Piece::Close, at.back(1).span()));
        }
        Ok(())
    }

    /// Our `+` binds tighter than `|`, so a summand with a `|` gets parentheses.
    fn end_summand(&mut self, at: Cursor<'_>, sum: &mut Sum) {
        if take(&mut sum.has_bar) && sum.has_plus {
            self.openings.push((sum.summand, Piece::Symbol('(')));
            self.pieces.push((Piece::Symbol(')'), end_of(at.back(1).span())));
        }
    }

    fn finish(mut self) -> Pieces {
        self.openings.sort_by_key(|&(index, _)| std::cmp::Reverse(index));
        let mut all = Vec::with_capacity(self.pieces.len() + self.openings.len());
        for (index, (piece, span)) in self.pieces.into_iter().enumerate() {
            while let Some((_, opening)) = self.openings.pop_if(|(at, _)| *at == index) {
                all.push((opening, start_of(span)));
            }
            all.push((piece, span));
        }
        all
    }
}

/// Adds a `sum` to `pieces`.
fn process(at: &mut Cursor<'_>, pieces: Pieces) -> Result<Pieces, Diagnostic> {
    let (mut sum, mut around) = (Sum { summand: pieces.len(), ..Sum::default() }, Vec::new());
    let mut out = Output { pieces, openings: Vec::new() };
    loop {
        out.prefixes(at)?;
        let start = out.pieces.len();
        match at.word() {
            Some(word) => out.take(at, Piece::Call(word.clone())),
            None if at.is_zero() => out.take(at, Piece::Zero),
            None if at.is('(') => {
                out.take(at, Piece::Symbol('('));
                around.push(take(&mut sum));
                (sum.start, sum.summand) = (start, start + 1);
                continue;
            }
            None => return Err(at.expected("a process")),
        }
        out.postfixes(at, start)?;
        while !at.is_any("+|") {
            out.end_summand(*at, &mut sum);
            let Some(outer) = around.pop() else { return Ok(out.finish()) };
            if !at.is(')') {
                return Err(at.expected("`+`, `|` or `)`"));
            }
            out.take(at, Piece::Symbol(')'));
            out.postfixes(at, sum.start)?;
            sum = outer;
        }
        if at.is('|') {
            sum.has_bar = true;
            out.take(at, Piece::Symbol('|'));
        } else {
            sum.has_plus = true;
            out.end_summand(*at, &mut sum);
            out.take(at, Piece::Symbol('+'));
            sum.summand = out.pieces.len();
        }
    }
}
