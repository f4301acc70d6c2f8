//! A place in a run of tokens, shared by the readers of processes, graphs and rule files.

use crate::{
    Diagnostic, Name, Span, Word,
    diagnostic::quote,
    lexer::{Lexeme, Token},
};

/// The tokens from `at` up to `end`. Copying it is how a reader looks ahead.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    tokens: &'a [Token],
    pub(crate) at: usize,
    end: usize,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(tokens: &'a [Token]) -> Self {
        Cursor { tokens, at: 0, end: tokens.len() }
    }

    fn token(self) -> Option<&'a Token> {
        self.tokens[..self.end].get(self.at)
    }

    pub(crate) fn peek(self) -> &'a Lexeme {
        self.token().map_or(&Lexeme::End, |token| &token.lexeme)
    }

    pub(crate) fn is_done(self) -> bool {
        self.at >= self.end
    }

    pub(crate) fn starts_line(self) -> bool {
        self.token().is_some_and(|token| token.starts_line)
    }

    /// The cursor one token further on.
    pub(crate) fn next(self) -> Self {
        Cursor { at: self.at + 1, ..self }
    }

    /// The cursor some tokens earlier, or at the first.
    pub(crate) fn back(self, tokens: usize) -> Self {
        Cursor { at: self.at.saturating_sub(tokens), ..self }
    }

    /// The cursor past the bracket that closes the one here.
    pub(crate) fn past_group(self) -> Option<Self> {
        let close = self.token()?.partner().filter(|&close| close < self.end)?;
        Some(Cursor { at: close + 1, ..self })
    }

    /// The tokens from here up to `stop`.
    pub(crate) fn until(self, stop: Self) -> Self {
        Cursor { end: stop.at.min(self.end), ..self }
    }

    /// The first place outside brackets where `stop` holds, or else the end.
    pub(crate) fn find(mut self, stop: impl Fn(Self) -> bool) -> Self {
        while !self.is_done() && !stop(self) {
            self = self.past_group().unwrap_or(self.next());
        }
        self
    }

    /// The place of this token. At the end, that is just past the last one.
    pub(crate) fn span(self) -> Span {
        self.token().map(Token::span).unwrap_or_else(|| {
            let end = self.tokens[..self.end].last().map_or(0, |token| token.span().end);
            Span { start: end, end }
        })
    }

    /// The place of all that was read since `start`.
    pub(crate) fn span_since(self, start: Self) -> Span {
        let last = Cursor { at: self.at.saturating_sub(1).max(start.at), ..self };
        Span { start: start.span().start, end: last.span().end }
    }

    /// Whether no space comes between this token and the next.
    pub(crate) fn touches_next(self) -> bool {
        self.span().end >= self.next().span().start
    }

    pub(crate) fn is(self, symbol: char) -> bool {
        *self.peek() == Lexeme::Symbol(symbol)
    }

    pub(crate) fn is_any(self, symbols: &str) -> bool {
        matches!(self.peek(), Lexeme::Symbol(c) if symbols.contains(*c))
    }

    /// Whether a symbol of two characters, such as `->`, stands here.
    pub(crate) fn is_pair(self, first: char, second: char) -> bool {
        self.is(first) && self.next().is(second) && self.touches_next()
    }

    pub(crate) fn word(self) -> Option<&'a Name> {
        match self.peek() {
            Lexeme::Word(word) => Some(word),
            _ => None,
        }
    }

    pub(crate) fn is_word(self, word: &str) -> bool {
        self.word().is_some_and(|found| found.as_str() == word)
    }

    pub(crate) fn is_zero(self) -> bool {
        matches!(self.peek(), Lexeme::Number(digits) if digits.as_str() == "0")
    }

    pub(crate) fn eat(&mut self, symbol: char) -> bool {
        let found = self.is(symbol);
        self.at += usize::from(found);
        found
    }

    pub(crate) fn eat_word(&mut self, word: &str) -> bool {
        let found = self.is_word(word);
        self.at += usize::from(found);
        found
    }

    pub(crate) fn expect(&mut self, symbol: char) -> Result<(), Diagnostic> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// Reads any word. `what` says what it is for.
    pub(crate) fn expect_word(&mut self, what: &str) -> Result<Word, Diagnostic> {
        let name = self.word().ok_or_else(|| self.expected(what))?.clone();
        let span = self.span();
        self.at += 1;
        Ok(Word { name, span })
    }

    pub(crate) fn expect_end(self, what: &str) -> Result<(), Diagnostic> {
        if self.is_done() { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Reads one or more items with commas between them.
    pub(crate) fn separated<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut items = vec![item(self)?];
        while self.eat(',') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads `(item, ...)` if a parenthesis opens here.
    pub(crate) fn arguments<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Option<Vec<T>>, Diagnostic> {
        if !self.eat('(') {
            return Ok(None);
        }
        let items = if self.is(')') { Vec::new() } else { self.separated(item)? };
        if self.eat(')') { Ok(Some(items)) } else { Err(self.expected("`,` or `)`")) }
    }

    pub(crate) fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.span(), message)
    }

    pub(crate) fn expected(self, what: &str) -> Diagnostic {
        self.error(format!("expected {what}, found {}", self.peek().describe()))
    }
}

impl Lexeme {
    /// How a message refers to it.
    pub(crate) fn describe(&self) -> String {
        match self {
            Lexeme::Word(text) | Lexeme::Number(text) => quote(text),
            Lexeme::Quoted(text) => quote(&format!("\"{text}\"")),
            Lexeme::Symbol(c) if c.is_ascii_graphic() => format!("`{c}`"),
            Lexeme::Symbol(c) if c.is_control() => format!("the character U+{:04X}", *c as u32),
            Lexeme::Symbol(c) => format!("`{c}` (U+{:04X})", *c as u32),
            Lexeme::End => "the end".into(),
        }
    }
}
