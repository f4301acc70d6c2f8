//! The notation of pifra. Its operators bind as ours do, so the order of the pieces is the text's.
//!
//! ```text
//! file    ::= (name ["(" names ")"] "=" process | process)*      with at most one bare process
//! process ::= unary (("|" | "+") unary)*
//! unary   ::= guard* ("0" | name ["(" names ")"] | "(" process ")")
//! guard   ::= name "(" name ")" "." | name ["'"] "<" name ">" "." | "$" name "."
//!           | "[" name ["!"] "=" name "]"
//! ```

use std::mem::take;

use super::program::{Piece, Pieces, Program};
use crate::{Diagnostic, Name, Span, Word, cursor::Cursor, diagnostic::quote, reader::Slip};

pub(super) fn read(at: Cursor<'_>, mut program: Program) -> Result<Program, Diagnostic> {
    let mut parser = Parser { at, pieces: Vec::new(), warnings: Vec::new() };
    while !parser.at.is_done() {
        let start = parser.at;
        if starts_definition(start) {
            let name = name(&mut parser.at)?;
            if parser.at.is('(') {
                parser.list(Piece::Bind)?;
            }
            parser.symbols("=")?;
            parser.process()?;
            program.define(name, take(&mut parser.pieces))?;
        } else if program.process.is_none() {
            parser.process()?;
            program.process = Some(take(&mut parser.pieces));
        } else {
            let mut error = start.expected("`+`, `|` or a definition");
            error.message += ": a file has one process";
            return Err(error);
        }
    }
    program.warnings = parser.warnings;
    Ok(program)
}

pub(super) fn starts_definition(at: Cursor<'_>) -> bool {
    let after = at.next().past_group().filter(|_| at.next().is('(')).unwrap_or(at.next());
    at.word().is_some() && after.is('=')
}

fn name(at: &mut Cursor<'_>) -> Result<Word, Diagnostic> {
    let word = at.expect_word("a name")?;
    let letters = word.name.strip_prefix('_').unwrap_or(&word.name);
    if letters.is_empty() || letters.contains('_') {
        let rule = "a name is letters and digits, perhaps after one `_`";
        return Err(Diagnostic::new(
            word.span,
            format!("{} is no name: {rule}", quote(&word.name)),
        ));
    }
    Ok(word)
}

struct Parser<'a> {
    at: Cursor<'a>,
    pieces: Pieces,
    warnings: Vec<Slip>,
}

/// What the guards before a process leave to be done after it.
#[derive(Default)]
struct Guards {
    bound: usize,
    /// The place of the last test.
    test: Option<Span>,
}

impl Parser<'_> {
    /// Reads symbols that our notation has too.
    fn symbols(&mut self, symbols: &str) -> Result<(), Diagnostic> {
        symbols.chars().try_for_each(|symbol| {
            self.pieces.push((Piece::Symbol(symbol), self.at.span()));
            self.at.expect(symbol)
        })
    }

    fn name(&mut self, piece: fn(Name) -> Piece) -> Result<(), Diagnostic> {
        let Word { name, span } = name(&mut self.at)?;
        self.pieces.push((piece(name), span));
        Ok(())
    }

    /// `(a, b)`.
    fn list(&mut self, piece: fn(Name) -> Piece) -> Result<(), Diagnostic> {
        self.symbols("(")?;
        self.name(piece)?;
        while self.at.is(',') {
            self.symbols(",")?;
            self.name(piece)?;
        }
        self.symbols(")")
    }

    fn guards(&mut self) -> Result<Guards, Diagnostic> {
        let mut guards = Guards::default();
        loop {
            let (span, next, is_word) = (self.at.span(), self.at.next(), self.at.word().is_some());
            if self.at.eat('$') {
                self.pieces.extend([(Piece::Symbol('('), span), (Piece::Keyword("new"), span)]);
                self.name(Piece::Bind)?;
                self.pieces.push((Piece::Symbol(')'), self.at.span()));
                self.at.expect('.')?;
                guards.bound += 1;
            } else if self.at.is('[') {
                guards.test = Some(span);
                self.symbols("[")?;
                self.name(Piece::Name)?;
                self.symbols(if self.at.is('!') { "!=" } else { "=" })?;
                self.name(Piece::Name)?;
                self.symbols("]")?;
            } else if is_word && next.is_any("'<") {
                self.name(Piece::Name)?;
                self.at.eat('\'');
                self.symbols("<")?;
                self.name(Piece::Name)?;
                self.symbols(">.")?;
            } else if is_word && next.is('(') && next.past_group().is_some_and(|end| end.is('.')) {
                self.name(Piece::Name)?;
                self.symbols("(")?;
                self.name(Piece::Bind)?;
                self.symbols(").")?;
                guards.bound += 1;
            } else {
                return Ok(guards);
            }
        }
    }

    /// `Name` or `Name(a, b)`. A parenthesis that holds no list starts the file's process.
    fn call(&mut self) -> Result<(), Diagnostic> {
        self.name(Piece::Call)?;
        let first = self.at.next();
        if self.at.is('(') && first.word().is_some() && first.next().is_any(",)") {
            self.list(Piece::Name)?;
        }
        Ok(())
    }

    fn process(&mut self) -> Result<(), Diagnostic> {
        // The guards before each open parenthesis.
        let mut around = Vec::new();
        loop {
            let mut guards = self.guards()?;
            if self.at.is('(') {
                self.symbols("(")?;
                around.push(guards);
                continue;
            } else if self.at.is_zero() {
                self.pieces.push((Piece::Zero, self.at.span()));
                self.at.at += 1;
            } else if self.at.word().is_some() {
                self.call()?;
            } else {
                return Err(self.at.expected("a process"));
            }
            loop {
                let place = self.at.back(1).span();
                self.pieces.extend((0..guards.bound).map(|_| (Piece::Unbind, place)));
                if self.at.is_any("+|") {
                    break;
                }
                let may_end = self.at.is_done() || self.at.is_any("$[(") || self.at.is_zero();
                match around.pop() {
                    Some(outer) if self.at.is(')') => guards = outer,
                    Some(_) => return Err(self.at.expected("`+`, `|` or `)`")),
                    None if may_end || self.at.word().is_some() => return Ok(()),
                    None => return Err(self.at.expected("`+`, `|` or a definition")),
                }
                self.symbols(")")?;
            }
            if let Some(span) = guards.test {
                let message = "this test ends at the next `+` or `|`, though pifra's own parser \
                               lets it reach further: put it in parentheses with what it guards";
                self.warnings.push(("[".into(), Diagnostic::new(span, message)));
            }
            self.symbols(if self.at.is('+') { "+" } else { "|" })?;
        }
    }
}
