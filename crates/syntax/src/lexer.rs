//! Text to tokens. The other spellings of a symbol or a name end here.
//!
//! Other tools have names that are no words here, such as `a!` and `new`. In a process, such a name
//! in backticks is one word, and the backticks are part of its spelling.

use hashbrown::{HashMap, HashSet};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use crate::{
    Diagnostic, Name, Signature, Span,
    limits::{MAX_BYTES, MAX_TOKENS, exceeded},
};

/// What a name in backticks may hold after its first character, beside letters and digits.
pub(crate) const MARKS: &str = "?!_'-#^";

/// What a token is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Lexeme {
    /// A name or a keyword, in normal form C.
    Word(Name),
    /// A word that starts with a digit.
    Number(Name),
    /// What stands between double quotes.
    Quoted(Name),
    /// Any other character. `->` is two of these, since `-` alone is the hole.
    Symbol(char),
    /// What lies past the last token.
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) lexeme: Lexeme,
    start: u32,
    end: u32,
    /// For an opening bracket, the index of the one that closes it; else 0.
    partner: u32,
    pub(crate) starts_line: bool,
}

impl Token {
    pub(crate) fn span(&self) -> Span {
        Span { start: self.start as usize, end: self.end as usize }
    }

    pub(crate) fn partner(&self) -> Option<usize> {
        (self.partner != 0).then_some(self.partner as usize)
    }
}

pub(crate) fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// White space, with the invisible marks that editors leave and the end-of-file mark of DOS.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{1a}')
}

/// Whether `c` can be part of a name, anywhere but at its start.
pub(crate) fn continues_word(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(plain(c), '_' | '\'' | '\u{200c}' | '\u{200d}')
        || !c.is_ascii() && is_combining_mark(c)
}

/// The ASCII character that a typeset one stands for.
pub(crate) fn plain(c: char) -> char {
    match c {
        '∣' | '│' | '｜' | '¦' => '|',
        '⟨' | '\u{2329}' | '\u{3008}' | '‹' => '<',
        '⟩' | '\u{232a}' | '\u{3009}' | '›' => '>',
        '−' | '–' | '—' | '\u{2010}' | '\u{2011}' => '-',
        '′' | '’' | '‘' => '\'',
        '“' | '”' => '"',
        '𝟎' | '𝟬' | '𝟘' => '0',
        c => c,
    }
}

/// The bracket that closes `open`.
pub(crate) fn closer(open: char) -> Option<char> {
    match open {
        '(' => Some(')'),
        '[' => Some(']'),
        '{' => Some('}'),
        _ => None,
    }
}

/// The length of the word at the start of `text`. A hyphen belongs to it only when more follows.
pub(crate) fn word_length(text: &str) -> usize {
    let within = text.char_indices().take_while(|&(_, c)| continues_word(c) || plain(c) == '-');
    let last = within.filter(|&(_, c)| plain(c) != '-').last();
    last.map_or(0, |(at, c)| at + c.len_utf8())
}

/// Whether `name`, which starts with a letter, a digit or `_`, is no name as it stands.
pub(crate) fn needs_backticks(name: &str, reserved: &HashSet<Name>) -> bool {
    let is_word = match name.is_ascii() {
        true => !name.starts_with(char::is_numeric) && word_length(name) == name.len(),
        false => lex(name).is_ok_and(|tokens| {
            matches!(&tokens[..], [Token { lexeme: Lexeme::Word(word), .. }] if **word == *name)
        }),
    };
    !is_word || reserved.contains(name)
}

/// The length of the name in backticks at the start of `text`, with the suffix of a fresh name.
fn backticked_length(text: &str, reserved: &HashSet<Name>) -> Option<usize> {
    let inside = text.strip_prefix('`')?;
    let (name, rest) = inside.split_at(inside.find(|c| !continues_word(c) && !MARKS.contains(c))?);
    let suffix = word_length(rest.strip_prefix('`')?);
    let is_name = name.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    (is_name && needs_backticks(name, reserved)).then_some(name.len() + 2 + suffix)
}

/// The length of the comment at the start of `text`, if there is one.
fn comment_length(text: &str, start: usize) -> Result<Option<usize>, Diagnostic> {
    if text.starts_with('#') || text.starts_with("//") {
        return Ok(Some(text.find(ends_line).unwrap_or(text.len())));
    }
    let Some(inside) = text.strip_prefix("/*") else { return Ok(None) };
    let unclosed = || Diagnostic::new(Span { start, end: start + 2 }, "this comment has no `*/`");
    inside.find("*/").map(|length| Some(length + 4)).ok_or_else(unclosed)
}

/// A growing run of tokens, with matching brackets paired.
#[derive(Default)]
pub(crate) struct Lexer<'a> {
    pub(crate) tokens: Vec<Token>,
    /// The words that are no names, if names may stand in backticks.
    reserved: Option<&'a HashSet<Name>>,
    words: HashMap<&'a str, Name>,
    /// The brackets that are still open, each with the one that it waits for.
    open: Vec<(usize, char)>,
    within_line: bool,
}

impl<'a> Lexer<'a> {
    /// One that reads names in backticks, unless the calculus has its own use for that character.
    pub(crate) fn for_process(signature: &Signature, reserved: &'a HashSet<Name>) -> Self {
        let is_taken = signature.operators.iter().any(|op| op.notation.contains('`'));
        Lexer { reserved: (!is_taken).then_some(reserved), ..Lexer::default() }
    }

    pub(crate) fn word(&mut self, text: &'a str) -> Name {
        let normal = || text.chars().map(plain).nfc().collect::<String>().into();
        let name = || if text.is_ascii() { text.into() } else { normal() };
        self.words.entry(text).or_insert_with(name).clone()
    }

    pub(crate) fn push(&mut self, lexeme: Lexeme, span: Span) -> Result<(), Diagnostic> {
        let index = self.tokens.len();
        if index >= MAX_TOKENS {
            return Err(exceeded(span, MAX_TOKENS, "words and symbols"));
        }
        if let Lexeme::Symbol(c) = lexeme {
            if let Some(close) = closer(c) {
                self.open.push((index, close));
            } else if let Some((open, _)) = self.open.pop_if(|(_, close)| *close == c) {
                self.tokens[open].partner = index as u32;
            }
        }
        let starts_line = !std::mem::replace(&mut self.within_line, true);
        let (start, end) = (span.start as u32, span.end as u32);
        self.tokens.push(Token { lexeme, start, end, partner: 0, starts_line });
        Ok(())
    }

    /// Adds the tokens of another text.
    pub(crate) fn append(&mut self, tokens: Vec<Token>) {
        let before = self.tokens.len() as u32;
        if before == 0 {
            self.tokens = tokens;
            return;
        }
        let shift = |partner| if partner == 0 { 0 } else { partner + before };
        self.tokens.extend(tokens.into_iter().map(|it| Token { partner: shift(it.partner), ..it }));
    }

    /// Reads the token that begins with `c` at the start of `rest`, and gives its length.
    fn token(&mut self, c: char, rest: &'a str, start: usize) -> Result<usize, Diagnostic> {
        let width = c.len_utf8();
        let (lexeme, length) = match plain(c) {
            'ν' | '𝜈' => (Lexeme::Word(self.word("new")), width),
            'ε' | 'ϵ' | '𝜀' | '𝜖' => (Lexeme::Word(self.word("eps")), width),
            arrow @ ('→' | '⇒' | '⊢' | '≠') => {
                let (first, second) = match arrow {
                    '→' => ('-', '>'),
                    '⇒' => ('=', '>'),
                    '≠' => ('!', '='),
                    _ => ('|', '-'),
                };
                self.push(Lexeme::Symbol(first), Span { start, end: start + width })?;
                (Lexeme::Symbol(second), width)
            }
            '`' => match self.reserved.and_then(|reserved| backticked_length(rest, reserved)) {
                Some(length) => (Lexeme::Word(self.word(&rest[..length])), length),
                None => (Lexeme::Symbol(c), width),
            },
            '"' => {
                let inside = &rest[width..];
                match inside.char_indices().find(|&(_, c)| plain(c) == '"' || ends_line(c)) {
                    Some((end, c)) if !ends_line(c) => {
                        (Lexeme::Quoted(inside[..end].into()), width + end + c.len_utf8())
                    }
                    _ => {
                        let span = Span { start, end: start + width };
                        let follows_word = self.tokens.last().is_some_and(|last| {
                            matches!(last.lexeme, Lexeme::Word(_)) && last.span().end == start
                        });
                        let advice =
                            if follows_word { ": two primes are written `''`" } else { "" };
                        let message = format!("this quotation mark is never closed{advice}");
                        return Err(Diagnostic::new(span, message));
                    }
                }
            }
            c if c.is_alphanumeric() || c == '_' => {
                let length = word_length(rest);
                let word = self.word(&rest[..length]);
                let is_number = c.is_numeric() && !c.is_alphabetic();
                (if is_number { Lexeme::Number(word) } else { Lexeme::Word(word) }, length)
            }
            c => (Lexeme::Symbol(c), width),
        };
        self.push(lexeme, Span { start, end: start + length })?;
        Ok(length)
    }

    /// The tokens of `source`, from the byte `start` on.
    pub(crate) fn read(
        mut self,
        source: &'a str,
        mut start: usize,
    ) -> Result<Vec<Token>, Diagnostic> {
        check_length(source)?;
        while let Some(c) = source[start..].chars().next() {
            let rest = &source[start..];
            start += if is_blank(c) {
                self.within_line &= !ends_line(c);
                c.len_utf8()
            } else if let Some(length) = comment_length(rest, start)? {
                self.within_line &= !rest[..length].contains(ends_line);
                length
            } else {
                self.token(c, rest, start)?
            };
        }
        Ok(self.tokens)
    }
}

pub(crate) fn check_length(source: &str) -> Result<(), Diagnostic> {
    match source.len() > MAX_BYTES {
        true => Err(exceeded(Span::default(), MAX_BYTES, "bytes")),
        false => Ok(()),
    }
}

/// The tokens of `source`, with matching brackets paired.
pub(crate) fn lex(source: &str) -> Result<Vec<Token>, Diagnostic> {
    Lexer::default().read(source, 0)
}
