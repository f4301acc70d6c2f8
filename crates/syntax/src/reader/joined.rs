//! A text behind the definitions that it inherits, each in its own notation.
//!
//! They are read as one, so that a span is one pair of numbers until it is shown to the user.

use std::{borrow::Cow, ops::Range};

use hashbrown::HashSet;

use super::{Purpose, Slip, advice, correct, words};
use crate::{
    Diagnostic, Name, Notation, Span,
    cursor::Cursor,
    foreign::{self, Foreign, Linked, Part, Program},
    lexer::{Lexeme, Lexer, Token, check_length},
    notation::Notations,
    parser::Draft,
};

/// The definitions of a text that was read. Ours are cut off before their process.
#[derive(Debug)]
pub(super) struct Kept {
    pub(super) source: String,
    pub(super) notation: Notation,
    pub(super) defined: HashSet<Name>,
}

pub(super) struct Joined<'a> {
    source: Cow<'a, str>,
    /// Where each inherited text lies, and its notation.
    inherited: Vec<(Range<usize>, Notation)>,
    offset: usize,
}

/// The whole as the parser read it, with what is known of the last text.
pub(super) struct Reading {
    pub(super) notation: Notation,
    pub(super) tokens: Vec<Token>,
    pub(super) draft: Draft,
    pub(super) defined: HashSet<Name>,
    /// The words of all the texts that are in another tool's notation.
    pub(super) foreign_words: HashSet<Name>,
    pub(super) warnings: Vec<Slip>,
}

impl<'a> Joined<'a> {
    pub(super) fn new(kept: &[Kept], own: &'a str) -> Result<Self, Diagnostic> {
        let (mut before, mut inherited) = (String::new(), Vec::new());
        for Kept { source, notation, .. } in kept {
            inherited.push((before.len()..before.len() + source.len(), *notation));
            before.extend([source, "\n"]);
        }
        let offset = before.len();
        let source = if offset == 0 { own.into() } else { Cow::Owned(before + own) };
        check_length(&source)?;
        Ok(Joined { source, inherited, offset })
    }

    pub(super) fn source(&self) -> &str {
        &self.source
    }

    /// Where the last text starts.
    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    /// Makes `diagnostic` point into the one text that it is about.
    pub(super) fn locate(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let Span { start, end } = diagnostic.span;
        let index = self.inherited.iter().position(|(range, _)| start <= range.end);
        let base = index.map_or(self.offset, |index| self.inherited[index].0.start);
        diagnostic.span = Span { start: start - base, end: end.max(start) - base };
        diagnostic.inherited = index;
        diagnostic
    }

    /// Reads the last text in the `chosen` notation, or else in the one that it is written in.
    pub(super) fn read(
        &self,
        notations: &Notations<'_>,
        chosen: Option<Notation>,
        purpose: Purpose,
    ) -> Result<Reading, Diagnostic> {
        let (source, offset, signature) = (self.source(), self.offset, notations.signature);
        // A choice binds only the processes: other tools have no patterns, and a file of definitions
        // shows what it is.
        let is_binding = chosen.is_some() && purpose == Purpose::Process;
        // We would read `A# = a.0;` as `A` and a comment, which defines nothing.
        let usual = (purpose == Purpose::Definitions).then_some(Foreign::Caal);
        if let Some(tool) = chosen.and_then(Foreign::of).or(usual) {
            let program = tool.parse(source, offset);
            let is_fit = |it: &Program| purpose == Purpose::Pattern || it.has_definitions();
            if is_binding || program.as_ref().is_ok_and(is_fit) && tool.suits(signature) {
                tool.check(signature, Span { start: offset, end: offset })?;
                return self.foreign(notations, tool, program?, purpose);
            }
        }
        let is_inherited = |tool: Foreign| self.inherited.iter().any(|it| it.1 == tool.notation());
        let tokens = lex(notations, source, offset);
        let is_lexed = tokens.is_ok();
        match tokens.and_then(|tokens| self.ours(notations, tokens, purpose)) {
            Ok(mut reading) if chosen.is_none() && purpose != Purpose::Definitions => {
                let own = self.own(&reading.tokens);
                let is_defined = |word: &Name| reading.draft.abbreviations.is_defined(word);
                let variable = words(own).find(|(it, _)| it.is_capitalised() && !is_defined(it));
                let beside_caal = is_inherited(Foreign::Caal);
                // With no `Spec` defined, `Spec#2` is CAAL's name, and no variable with a comment.
                if beside_caal
                    && variable.is_some_and(|(_, span)| source[span.end..].starts_with('#'))
                    && let Ok(program) = Foreign::Caal.parse(source, offset)
                {
                    return self.foreign(notations, Foreign::Caal, program, purpose);
                }
                // CAAL has no variables.
                let may_be_caal = beside_caal && variable.is_none();
                let other = foreign::other_reading(signature, source, offset, own, may_be_caal);
                reading.warnings.extend(other);
                Ok(reading)
            }
            Err(error) if !is_binding && error.span.start >= offset => {
                // A quotation mark that is never closed may lie in another tool's comment.
                let reach = if is_lexed { error.span.start } else { offset };
                match foreign::recognise(signature, source, offset, reach, is_inherited) {
                    Some((tool, program)) => self.foreign(notations, tool, program?, purpose),
                    None => Err(foreign::redirect(Some(signature), source, offset, error)),
                }
            }
            read => read,
        }
    }

    /// Those of `tokens` that come from the last text.
    fn own<'t>(&self, tokens: &'t [Token]) -> &'t [Token] {
        &tokens[tokens.partition_point(|token| token.span().start < self.offset)..]
    }

    fn ours(
        &self,
        notations: &Notations<'_>,
        tokens: Vec<Token>,
        purpose: Purpose,
    ) -> Result<Reading, Diagnostic> {
        let mut own = Lexer::default();
        own.append(tokens);
        let is_empty = own.tokens.is_empty();
        let end = own.tokens.last().map_or(self.offset, |token| token.span().end);
        let end = Span { start: end, end };
        if purpose == Purpose::Definitions && has_no_process(&own.tokens) {
            own.push(Lexeme::Number("0".into()), end)?;
        } else if is_empty {
            return Err(Diagnostic::new(end, foreign::EMPTY));
        }
        self.draft(notations, Notation::Ambigraph, Part::Ours(own.tokens))
    }

    fn foreign(
        &self,
        notations: &Notations<'_>,
        tool: Foreign,
        mut program: Program,
        purpose: Purpose,
    ) -> Result<Reading, Diagnostic> {
        let mut warning = None;
        if purpose == Purpose::Definitions {
            program.run_nothing();
        } else if let Some(last) = program.run_last(tool, purpose == Purpose::Process)? {
            let marks = if last.name.contains(['\'', '?']) { "\"" } else { "" };
            let message = format!(
                "this file has no process, so its last definition runs: to choose one, write \
                 `--defs FILE {marks}{}{marks}`",
                last.name
            );
            warning = Some((Name::from(""), Diagnostic::new(last.span, message)));
        }
        let mut reading = self.draft(notations, tool.notation(), Part::Foreign(program))?;
        reading.warnings.extend(warning);
        Ok(reading)
    }

    /// Parses `own`, the last text, behind the others.
    fn draft(
        &self,
        notations: &Notations<'_>,
        notation: Notation,
        own: Part,
    ) -> Result<Reading, Diagnostic> {
        let mut parts = Vec::new();
        for (range, notation) in &self.inherited {
            let source = &self.source[..range.end];
            parts.push(match Foreign::of(*notation) {
                Some(tool) => Part::Foreign(tool.parse(source, range.start)?.without_process()),
                None => Part::Ours(lex(notations, source, range.start)?),
            });
        }
        let defined = own.defined(&notations.reserved);
        parts.push(own);
        let Linked { tokens, foreign_words, mut warnings } =
            foreign::link(parts, &notations.reserved)?;
        warnings.retain(|(_, warning)| warning.span.start >= self.offset);
        let advise = |error: Diagnostic| match notation {
            Notation::Ambigraph if error.span.start >= self.offset => {
                advice::add(error, notations, &self.source, &tokens)
            }
            _ => error,
        };
        let draft = Draft::read(notations, Cursor::new(&tokens), self.offset).map_err(advise)?;
        Ok(Reading { notation, tokens, draft, defined, foreign_words, warnings })
    }
}

/// The tokens of a text in our notation, with its words corrected.
fn lex(notations: &Notations<'_>, source: &str, start: usize) -> Result<Vec<Token>, Diagnostic> {
    let reserved = &notations.reserved;
    let mut tokens = Lexer::for_process(notations.signature, reserved).read(source, start)?;
    for token in &mut tokens {
        if let Lexeme::Word(word) = &mut token.lexeme {
            correct(word, |word| reserved.contains(word));
        }
    }
    Ok(tokens)
}

/// Whether there is nothing but whole definitions.
fn has_no_process(tokens: &[Token]) -> bool {
    let mut at = Cursor::new(tokens);
    while at.is_word("let") {
        at = at.find(|at| at.is(';'));
        if !at.eat(';') {
            return false;
        }
    }
    at.is_done()
}
