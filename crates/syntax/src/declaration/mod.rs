//! Rule files: cutting one into declarations, and telling its kind.

mod calculus;
mod grammar;
mod operator;

use hashbrown::HashSet;

use crate::{
    Diagnostic, RuleFile, Word,
    cursor::Cursor,
    diagnostic::{one_of, quote},
    lexer::{Lexeme, lex},
};

/// The version of the format that this code reads.
const FORMAT: &str = "1";

const OF_CALCULI: [&str; 10] = [
    "box",
    "prefix",
    "atom",
    "test",
    "replication",
    "choice",
    "capability",
    "extra",
    "barb",
    "name",
];
const OF_GRAMMARS: [&str; 3] = ["sort", "edge", "option"];
const OF_BOTH: [&str; 2] = ["rule", "format"];

/// A declaration's first word, and the tokens after it.
#[derive(Clone)]
struct Declaration<'a> {
    keyword: Word,
    rest: Cursor<'a>,
}

/// Reads a rule file of either kind. What takes graphs to check is left to whoever builds them.
pub fn parse_rule_file(source: &str) -> Result<RuleFile, Diagnostic> {
    let tokens = lex(source)?;
    let mut cursor = Cursor::new(&tokens);
    // The version comes first: a later format may have declarations that this one lacks.
    if cursor.eat_word("format") {
        check_format(cursor)?;
        cursor.at += 1;
    }
    let declarations = declarations(cursor)?;
    let first_of = |keywords: &[&str]| {
        declarations
            .iter()
            .map(|found| &found.keyword)
            .find(|word| keywords.contains(&word.name.as_str()))
    };
    if let Some(late) = first_of(&["format"]) {
        return Err(Diagnostic::new(
            late.span,
            "`format` comes once, before all other declarations",
        ));
    }
    match (first_of(&OF_CALCULI), first_of(&OF_GRAMMARS)) {
        (Some(_), None) => calculus::read(&declarations).map(RuleFile::Calculus),
        (None, Some(_)) => grammar::read(&declarations).map(RuleFile::Grammar),
        (Some(calculus), Some(grammar)) => {
            let later = if calculus.span.start > grammar.span.start { calculus } else { grammar };
            let (calculus, grammar) = (&calculus.name, &grammar.name);
            let message = format!("`{calculus}` belongs to a calculus and `{grammar}` to a graph grammar: a file is one or the other");
            Err(Diagnostic::new(later.span, message))
        }
        (None, None) => Err(cursor.error(
            "a rule file declares operators (`box`, `prefix`, `atom`) or graphs (`sort`, `edge`), and this one has neither",
        )),
    }
}

fn check_format(cursor: Cursor<'_>) -> Result<(), Diagnostic> {
    match cursor.peek() {
        Lexeme::Number(version) if version.as_str() == FORMAT => Ok(()),
        Lexeme::Number(version) => Err(cursor.error(format!(
            "this file is in format {}, and this version of ambigraph reads format {FORMAT}",
            quote(version)
        ))),
        _ => Err(cursor.expected("a version number")),
    }
}

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    OF_CALCULI.into_iter().chain(OF_GRAMMARS).chain(OF_BOTH)
}

fn is_keyword(cursor: Cursor<'_>) -> bool {
    keywords().any(|keyword| cursor.is_word(keyword))
}

fn declarations(mut cursor: Cursor<'_>) -> Result<Vec<Declaration<'_>>, Diagnostic> {
    let mut declarations = Vec::new();
    loop {
        while cursor.eat(';') {}
        if cursor.is_done() {
            return Ok(declarations);
        }
        if !is_keyword(cursor) {
            let keywords: Vec<_> = keywords().map(quote).collect();
            return Err(cursor.expected(&format!("a declaration ({})", one_of(&keywords))));
        }
        let keyword = cursor.expect_word("a declaration")?;
        let end = cursor.find(ends_declaration);
        declarations.push(Declaration { keyword, rest: cursor.until(end) });
        cursor = end;
    }
}

/// A declaration ends with its line, unless that line or the next plainly carries it on.
fn ends_declaration(at: Cursor<'_>) -> bool {
    if !at.starts_line() || at.word().is_none() {
        return at.is(';');
    }
    // `test` may be an operator's word too.
    let is_test = at.next().next().is('(') && at.next().next().next().next().is_any("=!");
    // And `option` may be anything where a line is carried on.
    let is_plain = (is_test || !at.is_word("test")) && !at.is_word("option");
    if is_keyword(at) && !at.next().is_any("[(.,") && is_plain {
        return true;
    }
    let last = at.back(1);
    let dangles = last.is_any("|+.,:=([") || last.is_word("unless") || is_arrow(at.back(2));
    !dangles && !at.is_word("unless") && !at.is_word("if")
}

fn is_arrow(at: Cursor<'_>) -> bool {
    at.is_pair('-', '>') || at.is_pair('=', '>')
}

/// The parts of `: LEFT -> RIGHT unless A unless B`.
struct RuleParts<'a> {
    left: Cursor<'a>,
    right: Cursor<'a>,
    unless: Vec<Cursor<'a>>,
}

/// Cuts what follows a rule's name into its parts. Its arrow must start with `shaft`.
fn rule_parts(mut cursor: Cursor<'_>, shaft: char) -> Result<RuleParts<'_>, Diagnostic> {
    cursor.expect(':')?;
    let arrow = cursor.find(is_arrow);
    if !arrow.is(shaft) {
        let span = arrow.next().next().span_since(arrow);
        return Err(Diagnostic::new(
            span,
            format!("expected `{shaft}>` between the rule's two sides"),
        ));
    }
    let (right, unless) = conditions(arrow.next().next());
    Ok(RuleParts { left: cursor.until(arrow), right, unless })
}

/// Cuts `A unless B unless C` into `A`, and `B` and `C`.
fn conditions(mut rest: Cursor<'_>) -> (Cursor<'_>, Vec<Cursor<'_>>) {
    let mut until_condition = || {
        let end = rest.find(|at| at.is_word("unless"));
        let part = rest.until(end);
        rest = end.next();
        (part, !end.is_done())
    };
    let (first, mut more) = until_condition();
    let mut unless = Vec::new();
    while more {
        let condition;
        (condition, more) = until_condition();
        unless.push(condition);
    }
    (first, unless)
}

/// Refuses the first word that repeats an earlier one.
fn distinct<'a>(words: impl IntoIterator<Item = &'a Word>, what: &str) -> Result<(), Diagnostic> {
    let mut seen = HashSet::new();
    match words.into_iter().find(|word| !seen.insert(&word.name)) {
        Some(word) => Err(word.error(what, "is declared twice")),
        None => Ok(()),
    }
}

impl Word {
    /// "the `what` `word` `problem`", pointing at this word.
    fn error(&self, what: &str, problem: &str) -> Diagnostic {
        Diagnostic::new(self.span, format!("the {what} {} {problem}", quote(&self.name)))
    }
}
