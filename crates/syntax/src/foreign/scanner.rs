//! The words and symbols of another tool's text.

use super::Foreign;
use crate::{
    Diagnostic, Span,
    lexer::{Lexeme, Lexer, MARKS, Token, continues_word, ends_line, is_blank, plain},
    reader::{TAU, corrected},
};

/// The tokens of `source`, from the byte `start` on. Only a limit is an error.
pub(super) fn scan(
    tool: Foreign,
    source: &str,
    mut start: usize,
) -> Result<Vec<Token>, Diagnostic> {
    let continues = |c: char| match tool {
        Foreign::Caal => continues_word(c) || MARKS.contains(plain(c)),
        Foreign::Pifra => continues_word(c) && plain(c) != '\'',
    };
    let mut lexer = Lexer::default();
    while let Some(c) = source[start..].chars().next() {
        let rest = &source[start..];
        let run = |within: &dyn Fn(char) -> bool| rest.find(|c| !within(c)).unwrap_or(rest.len());
        let (lexeme, length) = if is_blank(c) {
            (None, c.len_utf8())
        } else if c == '*' && tool == Foreign::Caal {
            (None, run(&|c| !ends_line(c)))
        } else if c.is_alphanumeric() || c == '_' {
            let length = run(&continues);
            let word = lexer.word(&rest[..length]);
            let word = corrected(&word, |word| word == TAU).unwrap_or(word);
            // A name of pifra may start with a digit.
            let is_number =
                *word == *"0" || tool == Foreign::Caal && !c.is_alphabetic() && c != '_';
            (Some(if is_number { Lexeme::Number(word) } else { Lexeme::Word(word) }), length)
        } else {
            (Some(Lexeme::Symbol(plain(c))), c.len_utf8())
        };
        if let Some(lexeme) = lexeme {
            lexer.push(lexeme, Span { start, end: start + length })?;
        }
        start += length;
    }
    Ok(lexer.tokens)
}
