//! Errors and warnings that point into the user's text.

use unicode_width::UnicodeWidthStr;

use crate::{Name, lexer::ends_line};

/// How many characters of a long line are shown on each side of the caret.
const WINDOW: usize = 60;

/// A range of bytes in the source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

/// What is wrong with a text, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// The reason, in one line.
    pub message: String,
    /// The offending text.
    pub span: Span,
    /// The word that was used as an operator but is none. Another calculus may have it.
    pub unknown_operator: Option<Name>,
    /// If the span lies in an earlier text, the index of that among those that a
    /// [`Reader`](crate::Reader) has kept: its files of definitions, and then the last process.
    pub inherited: Option<usize>,
}

impl Diagnostic {
    /// A diagnostic about `span`.
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { message: message.into(), span, unknown_operator: None, inherited: None }
    }

    /// The same, if the text that it is about lies at `span` of a longer one.
    pub fn within(mut self, span: Span) -> Self {
        if self.inherited.is_none() {
            self.span =
                Span { start: span.start + self.span.start, end: span.start + self.span.end };
        }
        self
    }

    /// The line and column in `source`, both from 1. Columns count characters.
    pub fn position(&self, source: &str) -> (usize, usize) {
        let before = &source[..source.floor_char_boundary(self.span.start)];
        let line = before.matches(ends_line).count() - before.matches("\r\n").count();
        (line + 1, last_line(before).chars().count() + 1)
    }

    /// `origin:line:column: message`, then the line of `source` with a caret below it.
    pub fn render(&self, origin: &str, source: &str) -> String {
        let (line, column) = self.position(source);
        let (before, after) = source.split_at(source.floor_char_boundary(self.span.start));
        let (before, after) = (last_line(before), after.split(ends_line).next().unwrap_or(""));

        let left = match before.char_indices().nth_back(WINDOW) {
            Some((cut, _)) => format!("...{}", visible(&before[cut..])),
            None => visible(before),
        };
        let cut = after.char_indices().nth(WINDOW).map_or(after.len(), |(cut, _)| cut);
        let (right, more) = (&after[..cut], if cut < after.len() { "..." } else { "" });
        let marked = right.floor_char_boundary(self.span.end.saturating_sub(self.span.start));
        let carets = "^".repeat(visible(&right[..marked]).width().max(1));

        let (message, right) = (visible(&self.message), visible(right));
        let (margin, indent) = (" ".repeat(line.to_string().len()), " ".repeat(left.width()));
        let text = format!("  {line} | {left}{right}{more}");
        let text = text.trim_end();
        format!("{origin}:{line}:{column}: {message}\n{text}\n  {margin} | {indent}{carets}")
    }
}

fn last_line(text: &str) -> &str {
    text.rsplit(ends_line).next().unwrap_or("").trim_start_matches('\u{feff}')
}

/// The text without the control characters that a terminal would act on.
fn visible(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(shown).collect()
}

/// The user's word in backquotes, shortened if it is long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(WINDOW) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// `no names`, `1 name`, `2 names`.
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `a, b or c`.
pub(crate) fn one_of(choices: &[String]) -> String {
    match choices {
        [init @ .., last] if !init.is_empty() => format!("{} or {last}", init.join(", ")),
        _ => choices.concat(),
    }
}
