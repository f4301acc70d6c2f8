//! What to write in place of the notation of a book, of LaTeX, or of another tool.

use unicode_normalization::UnicodeNormalization;

use super::spelling::{TAU, folded, is_invisible, is_nil, typed, unbarred};
use crate::{
    Diagnostic, Kind, Param, Signature,
    cursor::Cursor,
    diagnostic::quote,
    lexer::{Lexeme, Token},
    notation::Notations,
};

/// The words that start a restriction. `v` is what a `ν` is often copied as.
pub(super) const RESTRICTIONS: [&str; 3] = ["new", "nu", "v"];

/// Our spelling, then the symbols and the LaTeX commands that stand for it.
const SPELLINGS: [(&str, &str, &[&str]); 13] = [
    ("|", "‖∥", &["mid", "vert", "parallel", "par", "Vert"]),
    (".", "·∙⋅•", &["cdot", "ldotp"]),
    ("0", "∅", &["emptyset", "varnothing", "nil", "zero"]),
    ("+", "⊕□", &["oplus"]),
    ("<", "⟪«", &["langle"]),
    (">", "⟫»", &["rangle"]),
    ("[", "⟦", &["lbrack", "llbracket"]),
    ("]", "⟧", &["rbrack", "rrbracket"]),
    ("'", "`´", &["prime"]),
    ("''", "″", &[]),
    ("'''", "‴", &[]),
    ("new", "", &["nu", "upnu", "new"]),
    ("eps", "", &["epsilon", "varepsilon"]),
];

/// Adds the spelling to use to a syntax error, if it is at a notation known from elsewhere.
pub(super) fn add(
    mut error: Diagnostic,
    notations: &Notations<'_>,
    source: &str,
    tokens: &[Token],
) -> Diagnostic {
    let mut at = Cursor::new(tokens);
    at.at = tokens.partition_point(|token| token.span().start < error.span.start);
    let signature = notations.signature;
    let advice = hidden_gap(source, at)
        .or_else(|| symbol(signature, at))
        .or_else(|| numeral(at, error.message.contains("a name")))
        .or_else(|| parenthesised(notations, at))
        .or_else(|| [at, at.back(1)].into_iter().find_map(|at| word(notations, at)));
    if let Some(advice) = advice {
        error.message += &format!(": {advice}");
    }
    error
}

fn write(spelling: &str) -> String {
    format!("write {}", quote(spelling))
}

/// Two words that look like one.
fn hidden_gap(source: &str, at: Cursor<'_>) -> Option<String> {
    [at, at.back(1)].into_iter().find_map(|at| {
        at.word().and(at.next().word())?;
        let gap = source.get(at.span().end..at.next().span().start)?;
        let code = gap.chars().next().filter(|_| gap.chars().all(is_invisible))? as u32;
        Some(format!("delete the invisible U+{code:04X}, which splits this word"))
    })
}

fn symbol(signature: &Signature, at: Cursor<'_>) -> Option<String> {
    let &Lexeme::Symbol(c) = at.peek() else { return None };
    if let Some(name) = at.next().word().filter(|_| c == '`' && at.next().next().is('`')) {
        return Some(format!("the name {} needs no backticks", quote(name)));
    }
    if let Some((ours, ..)) = SPELLINGS.iter().find(|(_, symbols, _)| symbols.contains(c)) {
        return Some(write(ours));
    }
    let plain: String = c.nfkc().collect();
    Some(match c {
        '\\' => backslash(signature, at),
        '$' => "leave out LaTeX's `$`".into(),
        '|' if at.at > 0 && at.back(1).is('|') => "parallel composition is a single `|`".into(),
        ';' => "`;` ends a definition; write `.` after a prefix, and `|` between processes".into(),
        '=' | ':' | '≜' | '≝' | '≔' => "a definition is written `let A = P;`".into(),
        '%' => "a comment starts with `//`".into(),
        '¯' | '‾' | '~' | '^' | '\'' | '\u{304}' | '\u{305}' => overbar(signature)?,
        _ if is_invisible(c) => "delete this invisible character".into(),
        _ if !c.is_ascii() && plain.is_ascii() => write(&plain),
        _ => return None,
    })
}

/// A command of LaTeX, or the restriction `P \ {a}` of CCS.
fn backslash(signature: &Signature, at: Cursor<'_>) -> String {
    let command = at.next().word().filter(|_| at.touches_next()).map_or("", |word| word);
    let known = SPELLINGS.iter().find(|(.., commands)| commands.contains(&command));
    let advice = match (known, command) {
        (Some((ours, ..)), _) => Some(write(ours)),
        (_, "bar" | "overline") => overbar(signature),
        (_, TAU) if !signature.reserves(TAU) => Some("this calculus has no silent prefix".into()),
        _ if !command.is_empty() && signature.reserves(command) => Some(write(command)),
        _ if command.chars().nth(1).is_none() && !at.next().is_any(",;!|\\") => {
            Some("restriction is written `(new a, b)P`".into())
        }
        _ => None,
    };
    advice.unwrap_or_else(|| "write plain text, without LaTeX's commands".into())
}

/// How this calculus writes what a book marks with a bar.
fn overbar(signature: &Signature) -> Option<String> {
    if let Some(co_name) = co_name(signature, "a") {
        return Some(format!("the co-name of `a` is {}", quote(&co_name)));
    }
    let mut operators = signature.operators.iter();
    let output =
        operators.find(|op| op.notation.starts_with('_') && op.params.len() > 1 && !op.binds());
    Some(format!("a channel has no bar, as in {}", quote(&output?.usage())))
}

/// `'a`: the prefix that is a name with a symbol beside it, if the calculus has one.
pub(super) fn co_name(signature: &Signature, name: &str) -> Option<String> {
    let operator = signature.operators.iter().find(|operator| {
        (operator.kind, &operator.params[..]) == (Kind::Prefix, &[Param::Name])
            && !operator.is_bare()
            && !operator.notation.contains(char::is_alphabetic)
    })?;
    Some(operator.literals().collect::<Vec<_>>().join(name))
}

/// `1[]` or `in 0`.
fn numeral(at: Cursor<'_>, wants_name: bool) -> Option<String> {
    let digits = match (at.back(1).peek(), at.peek()) {
        (_, Lexeme::Number(digits)) if wants_name || !at.is_zero() => typed(digits),
        (Lexeme::Number(digits), Lexeme::Symbol('[' | '<' | '(')) => typed(digits),
        _ => return None,
    };
    Some(match digits.as_str() {
        "0" if !wants_name && !at.is_any("[<(") => write("0"),
        _ => format!("a name starts with a letter, as in {}", quote(&format!("n{digits}"))),
    })
}

/// `(x)P`, with the error at `x` or at `P`.
fn parenthesised(notations: &Notations<'_>, at: Cursor<'_>) -> Option<String> {
    let encloses = |open: &Cursor| {
        let after = open.next().next().next();
        open.is('(') && after.back(1).is(')') && !after.is_done() && !after.is_any("|+)];,")
    };
    let open = [at.back(3), at.back(1)].into_iter().find(encloses)?;
    let name = notations.name(&mut open.next())?;
    let has_input = notations.signature.operators.iter().any(|op| op.notation == "(_)");
    Some(match spaced(notations, &name) {
        _ if open.at > 0 && open.back(1).word().is_some() && open.past_group()?.is('.') => {
            return None;
        }
        _ if open.at > 0 && open.back(1).word().is_some() => "write `.` after a prefix".into(),
        Some((first, rest, _)) if RESTRICTIONS.contains(&first) && rest.chars().count() < 3 => {
            write(&format!("(new {rest})P"))
        }
        _ if has_input => {
            format!("an input is written `({name}).P`, a restriction `(new {name})P`")
        }
        _ => format!("a restriction is written `(new {name})P`"),
    })
}

/// `In a`, `nil` or `inb`, in a calculus where they cannot be names.
fn word(notations: &Notations<'_>, at: Cursor<'_>) -> Option<String> {
    let name = notations.name(&mut { at })?;
    let plain = folded(&unbarred(&name).unwrap_or_else(|| name.to_string()));
    if let Some((meant, _)) = notations.operator_word(&plain) {
        Some(write(meant))
    } else if RESTRICTIONS.contains(&plain.as_str()) && at.next().word().is_some() {
        Some(write("new"))
    } else if plain == "let" || plain == "agent" && at.next().word().is_some() {
        Some("a definition is written `let A = P;`".into())
    } else if is_nil(&name) {
        Some("the process that does nothing is `0`".into())
    } else {
        let (first, _, apart) = spaced(notations, &name)?;
        (first != "v" && !at.next().is('[') && at.next().word().is_none()).then(|| write(&apart))
    }
}

/// If `word` is an operator's word run into a name: the two, and how they are written apart.
pub(super) fn spaced<'a>(
    notations: &'a Notations<'_>,
    word: &str,
) -> Option<(&'a str, String, String)> {
    let look = typed(word);
    let operators =
        notations.leading_words().map(|(first, op)| (first.as_str(), op.params.is_empty()));
    let starts = |(first, _): &(&str, _)| {
        look.get(..first.len()).is_some_and(|start| start.eq_ignore_ascii_case(first))
    };
    let all = operators.chain(RESTRICTIONS.map(|first| (first, false)));
    let (first, takes_nothing) = all.filter(starts).max_by_key(|(first, _)| first.len())?;
    // The rest keeps its own letters where it can, since it is looked up as a name.
    let rest = word.strip_prefix(first).unwrap_or(&look[first.len()..]);
    let rest = rest.trim_start_matches(['_', '-']);
    let ours = if RESTRICTIONS.contains(&first) { "new" } else { first };
    let apart = format!("{ours}{}{rest}", if takes_nothing { '.' } else { ' ' });
    rest.starts_with(char::is_alphabetic).then(|| (first, rest.into(), apart))
}
