//! Printed terms as LaTeX formulas. Whatever the user wrote stays text.

use unicode_normalization::char::is_combining_mark;

use super::escape;
use super::letters::{MATH, find};

/// Sets formulas, with the words that spell operators in sans serif.
pub struct Math<'a> {
    keywords: Vec<&'a str>,
}

impl<'a> Math<'a> {
    /// The words of the `notations` are the keywords.
    pub fn new(notations: &'a [String]) -> Math<'a> {
        let words = notations.iter().flat_map(|notation| tokens(notation));
        Math { keywords: words.chain(["fn", "private", "if", "free"]).collect() }
    }

    /// A printed term or condition, for math mode.
    pub fn set(&self, formula: &str) -> String {
        let tokens: Vec<_> = tokens(formula).collect();
        let mut set: Vec<String> = Vec::new();
        let mut rest = tokens.as_slice();
        loop {
            let (piece, after) = match rest {
                [] => return set.join(" "),
                ["new", " ", after @ ..] => (r"\nu".into(), after),
                ["|", "-", after @ ..] => (r"\vdash".into(), after),
                ["-", "|", after @ ..] => (r"\dashv".into(), after),
                ["!", "=", after @ ..] => (r"\neq".into(), after),
                [" ", "if", " ", after @ ..] => (r"\;\textsf{if}\;".into(), after),
                ["=", ">", after @ ..] => (r"\Rightarrow".into(), after),
                ["'", word, after @ ..] if is_word(word) => {
                    (format!(r"\overline{{{}}}", self.word(word)), after)
                }
                [word, "*", after @ ..] if is_word(word) => {
                    (format!(r"\widetilde{{{}}}", self.word(word)), after)
                }
                [word, " ", next, ..]
                    if is_word(word) && (is_word(next) || "?(".contains(next)) =>
                {
                    (format!(r"{}\:", self.word(word)), &rest[2..])
                }
                [" ", after @ ..] => {
                    rest = after;
                    continue;
                }
                [word, after @ ..] if is_word(word) => (self.word(word), after),
                [other, after @ ..] => (symbol(other), after),
            };
            set.push(piece);
            rest = after;
        }
    }

    /// `X1` is `X` with a subscript, and `P'` is `P` with a prime.
    fn word(&self, word: &str) -> String {
        if self.keywords.contains(&word) {
            return format!(r"\textsf{{{}}}", escape(word));
        }
        let bare = word.trim_end_matches('\'');
        let stem = bare.trim_end_matches(|c: char| c.is_ascii_digit());
        let (index, primes) = (&bare[stem.len()..], &word[bare.len()..]);
        let stem = match stem.as_bytes() {
            [] => return format!("{index}{primes}"),
            [letter] if letter.is_ascii_alphabetic() => stem.to_owned(),
            _ => format!(r"\textit{{{}}}", escape(stem)),
        };
        if index.is_empty() {
            format!("{stem}{primes}")
        } else {
            format!("{stem}{primes}_{{{index}}}")
        }
    }
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphanumeric() || c == '_')
}

/// The words of `text`, and each other character alone.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let ends_word = |&(at, c): &(usize, char)| match c {
            '-' => !is_word(&text[at + 1..]),
            _ => !c.is_alphanumeric() && !is_combining_mark(c) && !"_'".contains(c),
        };
        let end = if is_word(text) {
            text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at)
        } else {
            first.len_utf8()
        };
        let (token, rest) = text.split_at(end);
        text = rest;
        Some(token)
    })
}

fn symbol(token: &str) -> String {
    let command = match token {
        "|" => r"\mid",
        "<" => r"\langle",
        ">" => r"\rangle",
        "{" => r"\{",
        "}" => r"\}",
        "(" | ")" | "[" | "]" | "," | ";" | "." | "+" | "=" | "/" => token,
        "-" | "!" | "?" | "@" | ":" => return format!("{{{token}}}"),
        _ if let Some(command) = token.parse().ok().and_then(|c| find(MATH, c)) => command,
        _ => return format!(r"\text{{{}}}", escape(token)),
    };
    command.to_owned()
}
