//! The text on an edge: prefixes such as `del:`, and then a label or, in a rule, a pattern for one.

use super::unsupported;
use crate::{Diagnostic, Word, quote};

/// `a`, `flag:a` and `type:a` are three labels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Edge,
    Flag,
    Type,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Label {
    pub(super) kind: Kind,
    pub(super) text: String,
}

/// What a rule does with a node or an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Use,
    Del,
    New,
    /// Created if it is absent.
    NotThenNew,
    Not,
}

/// A label with its prefixes taken off.
pub(super) struct Prefixed<'a> {
    pub(super) role: Option<Role>,
    /// The last prefix, if it is no role. It is empty after a lone `:`, which makes the rest literal.
    pub(super) mark: Option<&'a str>,
    /// Whether it has a multiplicity, or says that its target is a part.
    pub(super) constrains: bool,
    pub(super) text: &'a str,
}

/// What an edge of a rule matches.
#[derive(Clone, PartialEq)]
pub(super) enum Test {
    Label(Label),
    /// `type:#T`: that type, and no subtype.
    Exactly(Label),
    /// `?x[^a, b]`. Each list says whether it is negated.
    Wildcard {
        kind: Kind,
        name: String,
        lists: Vec<(bool, Vec<String>)>,
    },
    /// `=`.
    Same,
}

const ATTRIBUTES: [&str; 10] =
    ["int", "real", "bool", "string", "user", "prod", "arg", "let", "letnew", "test"];

pub(super) fn prefixes(label: &Word) -> Result<Prefixed<'_>, Diagnostic> {
    let mut found = Prefixed { role: None, mark: None, constrains: false, text: &label.name };
    while let Some((prefix, rest)) = found.text.split_once(':') {
        let word = &prefix[..prefix.find(|c: char| !c.is_alphabetic()).unwrap_or(prefix.len())];
        let role = [
            ("use", Role::Use),
            ("del", Role::Del),
            ("new", Role::New),
            ("cnew", Role::NotThenNew),
            ("not", Role::Not),
        ];
        let role = role.iter().find(|it| it.0 == word).map(|it| it.1);
        let refuse = |feature| Err(unsupported(label.span, feature));
        match word {
            "type" if ATTRIBUTES[..5].contains(&rest) => return refuse("attributes"),
            "type" | "flag" if prefix == word => break,
            "" if !prefix.is_empty() => break,
            _ if role.is_some() && prefix[word.len()..].starts_with('=') => {
                return refuse("quantifiers");
            }
            _ if role.is_some() && prefix == word && found.role.is_none() => found.role = role,
            "none" => {}
            "in" | "out" | "part" => found.constrains = true,
            "" | "id" | "color" | "sub" | "abs" | "import" | "edge" | "path" | "par" | "parout"
            | "rem" => {
                (found.mark, found.text) = (Some(word), rest);
                break;
            }
            _ if ATTRIBUTES.contains(&word) => return refuse("attributes"),
            "forall" | "forallx" | "exists" | "existsx" | "nested" => return refuse("quantifiers"),
            "parin" | "ask" => return refuse("rule parameters that come from outside"),
            "or" => return refuse("disjunctions of negative conditions"),
            "mult" => return refuse("multiplicities of edges"),
            _ => {
                return Err(Diagnostic::new(
                    label.span,
                    format!("the prefix {} is unknown here", quote(&format!("{prefix}:"))),
                ));
            }
        }
        found.text = rest;
    }
    Ok(found)
}

impl Label {
    /// The label that `text` is, letter for letter.
    pub(super) fn new(text: &str) -> Label {
        let (kind, text) = kind(text);
        Label { kind, text: text.into() }
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", ["", "flag:", "type:"][self.kind as usize], self.text)
    }
}

fn kind(text: &str) -> (Kind, &str) {
    let flag = text.strip_prefix("flag:").map(|rest| (Kind::Flag, rest));
    flag.or(text.strip_prefix("type:").map(|rest| (Kind::Type, rest))).unwrap_or((Kind::Edge, text))
}

/// Whether the text of a rule's edge is negated, and what it tests for.
pub(super) fn test(
    label: &Word,
    Prefixed { mark, text, .. }: &Prefixed<'_>,
) -> Result<(bool, Test), Diagnostic> {
    if *mark == Some("") {
        return Ok((false, Test::Label(Label::new(text))));
    }
    let (is_negated, text) = negation(text);
    let (again, text) = negation(within(text, '{', '}').or(within(text, '(', ')')).unwrap_or(text));
    let test = match kind(text) {
        (Kind::Edge, "=") => Some(Test::Same),
        (kind, text) if text.starts_with('?') => wildcard(kind, &text[1..]),
        (Kind::Type, text) if text.starts_with('#') => {
            atom(&text[1..]).map(|text| Test::Exactly(Label { kind: Kind::Type, text }))
        }
        (Kind::Edge, text) => atom(text).map(|text| Test::Label(Label::new(&text))),
        (kind, text) => atom(text).map(|text| Test::Label(Label { kind, text })),
    };
    let is_path = text.contains(['.', '|', '*', '+', '-', '!', '{', '(']);
    let wrong = || match is_path {
        true => unsupported(label.span, "path expressions"),
        false if text.contains('?') => {
            Diagnostic::new(label.span, "expected a wildcard, such as `?x[a,b]`")
        }
        false => Diagnostic::new(
            label.span,
            format!("a rule writes this label in single quotes: {}", quote(text)),
        ),
    };
    Ok((is_negated || again, test.filter(|_| !(is_negated && again)).ok_or_else(wrong)?))
}

fn negation(text: &str) -> (bool, &str) {
    text.trim().strip_prefix('!').map_or((false, text.trim()), |rest| (true, rest.trim()))
}

fn within(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

fn is_bare(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || "_$-".contains(c))
        && !text.starts_with('-')
        && !text.ends_with('-')
}

/// The label that an atom stands for. Single quotes are no part of it, but other brackets are.
fn atom(text: &str) -> Option<String> {
    let text = text.trim();
    let Some(quoted) = within(text, '\'', '\'') else {
        let is_whole =
            |open, close| within(text, open, close).is_some_and(|it| !it.contains(close));
        return (!text.is_empty() && is_bare(text) || is_whole('"', '"') || is_whole('<', '>'))
            .then(|| text.into());
    };
    let (mut label, mut letters) = (String::new(), quoted.chars().peekable());
    while let Some(letter) = letters.next() {
        label.push(match letter {
            '\'' => return None,
            '\\' => letters.next_if(|next| "'\\".contains(*next)).unwrap_or(letter),
            _ => letter,
        });
    }
    Some(label)
}

fn wildcard(kind: Kind, text: &str) -> Option<Test> {
    let (name, list) = text.split_at(text.find('[').unwrap_or(text.len()));
    let mut lists = Vec::new();
    if !list.is_empty() {
        let list = within(list, '[', ']')?;
        let items = list.strip_prefix('^').unwrap_or(list);
        lists.push((items != list, items.split(',').map(atom).collect::<Option<_>>()?));
    }
    is_bare(name).then(|| Test::Wildcard { kind, name: name.into(), lists })
}
