//! A text of formulas.
//!
//! ```text
//! text = (name ":" formula  |  "let" name "=" formula  |  formula)*       with `;` between, if you like
//! ```

use super::parser::{Parsed, Parser};
use super::{Formulas, MAX_LENGTH, Property};
use crate::cursor::Cursor;
use crate::diagnostic::quote;
use crate::lexer::Lexer;
use crate::limits::exceeded;
use crate::notation::Notations;
use crate::{Diagnostic, Signature};

/// Reads one formula, or a file of named ones. Names are spelled as in processes over `signature`.
///
/// It recurses on the formula, to a depth of [`MAX_DEPTH`](super::MAX_DEPTH).
pub fn parse(signature: &Signature, source: &str) -> Parsed<Formulas> {
    let notations = &Notations::new(signature, false);
    let tokens = Lexer::for_process(signature, &notations.reserved).read(source, 0)?;
    if let Some(token) = tokens.get(MAX_LENGTH) {
        return Err(exceeded(token.span(), MAX_LENGTH, "words and symbols in formulas"));
    }
    let mut parser = Parser::new(source, notations, Cursor::new(&tokens));
    let mut abbreviations = Vec::new();
    loop {
        let is_abbreviation = parser.at.eat_word("let");
        let property = parser.property(is_abbreviation)?;
        if is_abbreviation { &mut abbreviations } else { &mut parser.formulas.properties }
            .push(property);
        let is_separated = parser.at.eat(';') || parser.at.is_word("let") || parser.starts_named();
        if parser.at.is_done() {
            break;
        } else if !is_separated {
            return Err(parser
                .at
                .expected("`and`, `or`, `implies`, `|` or the end of the formula"));
        }
    }
    let mut formulas = parser.formulas;
    if formulas.properties.is_empty() {
        formulas.properties = abbreviations;
    }
    formulas.spread_names();
    Ok(formulas)
}

impl Parser<'_> {
    fn starts_named(&self) -> bool {
        let next = self.at.next();
        self.at.word().is_some() && (next.is(':') || next.is('=') && !next.is_pair('=', '>'))
    }

    fn property(&mut self, is_abbreviation: bool) -> Parsed<Property> {
        let mut name = None;
        if is_abbreviation || self.starts_named() {
            let word = self.binder("a name for the formula")?;
            if self.defined.contains_key(&word.name) {
                return Err(Diagnostic::new(
                    word.span,
                    format!("{} is defined twice", quote(&word.name)),
                ));
            }
            if !self.at.eat(':') {
                self.at.expect('=')?;
            }
            name = Some(word.name);
        }
        let start = self.at;
        let root = self.formula()?;
        self.defined.extend(name.clone().map(|name| (name, root)));
        let span = self.at.span_since(start);
        Ok(Property { name, text: self.source[span.start..span.end].into(), root })
    }
}
