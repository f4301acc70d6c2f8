//! Which notation a text is in. What ours can read is ours, so these questions come second.
//!
//! Each is about `source` from the byte `start` on.

use super::{Foreign, Program, caal, pifra, scanner::scan};
use crate::{
    Diagnostic, Signature, Span,
    cursor::Cursor,
    diagnostic::quote,
    lexer::{Lexeme, Token, is_blank, lex},
    reader::Slip,
};

/// What one tool makes of a text.
struct Attempt {
    tool: Foreign,
    tokens: Vec<Token>,
    program: Result<Program, Diagnostic>,
    /// Whether it opens with a comment of CAAL.
    has_heading: bool,
}

impl Attempt {
    fn new(tool: Foreign, source: &str, start: usize) -> Option<Attempt> {
        let tokens = scan(tool, source, start).ok()?;
        let first = source[start..].trim_start_matches(is_blank);
        let has_heading = tool == Foreign::Caal && first.starts_with('*');
        Some(Attempt { tool, program: tool.program(&tokens, start), tokens, has_heading })
    }

    fn all(source: &str, start: usize) -> impl Iterator<Item = Attempt> {
        Foreign::ALL.into_iter().filter_map(move |tool| Attempt::new(tool, source, start))
    }

    /// The byte at which it went wrong.
    fn reach(&self) -> usize {
        self.program.as_ref().err().map_or(usize::MAX, |error| error.span.start)
    }

    /// Whether `test` holds at a token that it got past.
    fn passed(&self, test: impl Fn(Cursor<'_>) -> bool) -> bool {
        let places = places(&self.tokens);
        places.take_while(|at| at.span().start < self.reach()).any(test)
    }

    /// Whether it read something that only this tool writes.
    fn is_marked(&self) -> bool {
        match self.tool {
            Foreign::Caal => self.has_heading || self.passed(caal::starts_statement),
            Foreign::Pifra => self.passed(|at| {
                at.is_any("$'") || pifra::starts_definition(at) && !at.back(1).is('[')
            }),
        }
    }

    /// Whether it read all, and an action, as the slip `A = B` has not.
    fn is_whole(&self) -> bool {
        self.program.is_ok() && self.passed(|at| at.is('.'))
    }

    /// Whether there is no doubt, even in a calculus that this tool does not suit.
    fn is_plain(&self) -> bool {
        let has_statement = self.tool == Foreign::Caal && self.passed(|at| at.is(';'));
        self.is_marked() && (self.has_heading || has_statement || self.is_whole())
    }
}

fn places(tokens: &[Token]) -> impl Iterator<Item = Cursor<'_>> {
    std::iter::successors(Some(Cursor::new(tokens)), |at| Some(at.next())).take(tokens.len())
}

/// The reading by a tool that suits the calculus, if that gets past the `reach` of ours. It need
/// not show whose it is if it `is_inherited` from a text before.
pub(crate) fn recognise(
    signature: &Signature,
    source: &str,
    start: usize,
    reach: usize,
    is_inherited: impl Fn(Foreign) -> bool,
) -> Option<(Foreign, Result<Program, Diagnostic>)> {
    let attempts = Attempt::all(source, start).filter(|it| {
        let is_likely = it.tool == Foreign::Pifra && it.is_whole();
        it.reach() > reach && (is_likely || is_inherited(it.tool) || it.is_marked())
    });
    let rank = |it: &Attempt| {
        let suits = it.tool.suits(signature);
        (suits || it.is_plain(), it.reach(), suits)
    };
    let best = attempts.max_by_key(rank).filter(|it| it.tool.suits(signature))?;
    Some((best.tool, best.program))
}

/// Turns our `error` into the flag to use, if the text is for a calculus other than this one.
pub(crate) fn redirect(
    signature: Option<&Signature>,
    source: &str,
    start: usize,
    mut error: Diagnostic,
) -> Diagnostic {
    let unsuited = |it: &Attempt| !signature.is_some_and(|signature| it.tool.suits(signature));
    let attempts: Vec<_> = Attempt::all(source, start).filter(unsuited).collect();
    if let Some(plain) = attempts.iter().find(|it| it.is_plain()) {
        let span = plain.tokens.first().map_or(error.span, Token::span);
        return plain.tool.unsuited(span);
    }
    if let Some(whole) = attempts.iter().find(|it| it.tool == Foreign::Pifra && it.is_whole()) {
        error.message += &format!(": {} reads this", whole.tool.flag());
        error.unknown_operator = None;
    }
    error
}

/// Turns the `error` of reading `source` as a graph into the flag to use, if it is a process file.
pub fn wrong_calculus(source: &str, error: Diagnostic) -> Diagnostic {
    redirect(None, source, 0, error)
}

/// A warning if another tool reads the text too, and differently. `tokens` are ours. It
/// `may_be_caal` with no sign of that if it uses CAAL's definitions.
pub(crate) fn other_reading(
    signature: &Signature,
    source: &str,
    start: usize,
    tokens: &[Token],
    may_be_caal: bool,
) -> Option<Slip> {
    let caal = match may_be_caal {
        true => hash_in_word(source, tokens).or_else(|| plus_beside_bar(tokens)),
        false => hash_in_word(source, tokens).filter(|_| tokens.len() == 1),
    };
    let doubts = [(Foreign::Caal, caal), (Foreign::Pifra, primed_channel(tokens))];
    doubts.into_iter().find_map(|(tool, doubt)| {
        let (word, mut warning) = doubt.filter(|_| tool.suits(signature))?;
        let attempt = Attempt::new(tool, source, start).filter(|it| it.program.is_ok())?;
        let flag = tool.name().to_lowercase();
        warning.message += &format!(": `--notation {flag}` or `--notation ambigraph` chooses");
        (may_be_caal || attempt.is_marked()).then_some((word, warning))
    })
}

/// `Spec#2`.
fn hash_in_word(source: &str, tokens: &[Token]) -> Option<Slip> {
    let touches = |at: &Cursor| at.word().is_some() && source[at.span().end..].starts_with('#');
    let start = places(tokens).find(touches)?.span().end;
    let message = "this `#` starts a comment, where CAAL reads it as part of the name";
    Some(("#".into(), Diagnostic::new(Span { start, end: start + 1 }, message)))
}

/// `A + B | C`.
fn plus_beside_bar(tokens: &[Token]) -> Option<Slip> {
    // The last `+` or `|` within these parentheses, and within each pair around them.
    let (mut last, mut around) = (None, Vec::new());
    for token in tokens {
        match token.lexeme {
            Lexeme::Symbol('(') => around.push(last.take()),
            Lexeme::Symbol(')') => last = around.pop().flatten(),
            Lexeme::Symbol(c @ ('+' | '|')) if last.replace(c).is_some_and(|last| last != c) => {
                let message =
                    "`P + Q | R` is read as `(P + Q) | R`, where CAAL reads `P + (Q | R)`";
                return Some(("+".into(), Diagnostic::new(token.span(), message)));
            }
            _ => {}
        }
    }
    None
}

/// `a'<b>`.
fn primed_channel(tokens: &[Token]) -> Option<Slip> {
    places(tokens).find_map(|at| {
        let word = at.word().filter(|_| at.next().is('<'))?;
        let plain = quote(word.strip_suffix('\'')?);
        let message =
            format!("{} is a channel of its own, where pifra sends on {plain}", quote(word));
        Some((word.clone(), at.error(message)))
    })
}

/// The first token that is not ASCII. A text without one means the same in every code page.
pub fn first_non_ascii(source: &str) -> Option<Span> {
    let is_caal = |it: &Attempt| it.is_plain() || it.is_marked() && it.program.is_ok();
    let tokens = match Attempt::new(Foreign::Caal, source, 0).filter(is_caal) {
        Some(attempt) => attempt.tokens,
        None => lex(source).ok()?,
    };
    tokens.iter().map(Token::span).find(|span| !source[span.start..span.end].is_ascii())
}
