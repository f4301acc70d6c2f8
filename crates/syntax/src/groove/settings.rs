//! `system.properties`. A setting that could change the states is followed or refused, never ignored.

use super::unsupported;
use crate::{Diagnostic, Span, quote};

/// Versions, hints and display.
const HARMLESS: [&str; 14] = [
    "grooveVersion",
    "location",
    "remark",
    "controlLabels",
    "commonLabels",
    "transitionParameters",
    "transitionBrackets",
    "loopsAsLabels",
    "useStoredNodeIDs",
    "startGraph",
    "prolog",
    "attributeSupport",
    "grammarVersion",
    "enableControl",
];

/// Settings that we follow only at their defaults.
const DEFAULTS: [(&str, &str); 7] = [
    ("deadlockPolicy", "off"),
    ("algebraFamily", "default"),
    ("valueOracle", "none"),
    ("storeOutParameters", "false"),
    ("ignoreRegExp", "false"),
    ("explorationStrategy", "bfs final 0"),
    ("explorationStrategy", "dfs final 0"),
];

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Semantics {
    /// Edges are a set, and deletion wins.
    #[default]
    Simple,
    /// The same with parallel edges.
    Multi,
    Dpo,
}

#[derive(Default)]
pub(super) struct Settings {
    pub(super) semantics: Semantics,
    pub(super) injective: bool,
    pub(super) checks_dangling: bool,
    pub(super) checks_creator_edges: bool,
    pub(super) right_is_forbidden: bool,
    pub(super) keeps_identity: bool,
    pub(super) ignores_multiplicities: bool,
    /// Whether a control program that is not named may still be meant.
    pub(super) implies_control: bool,
    /// The type graphs in use, and where they are named.
    pub(super) type_graphs: Vec<(String, Span)>,
    /// The rules that are turned on or off.
    pub(super) enabling: Vec<(String, bool)>,
}

pub(super) fn truth(name: &str, value: &str, span: Span) -> Result<bool, Diagnostic> {
    let wrong = |_| {
        Diagnostic::new(span, format!("{} is `true` or `false`, not {}", quote(name), quote(value)))
    };
    value.to_ascii_lowercase().parse().map_err(wrong)
}

pub(super) fn read(text: &str) -> Result<Settings, Diagnostic> {
    let entries = entries(text);
    let get = |key: &str| entries.iter().find(|it| it.0 == key);
    let mut settings = Settings::default();
    for (key, value, span) in &entries {
        let (key, value, span) = (key.as_str(), value.as_str(), *span);
        match (key, value.to_ascii_lowercase().as_str()) {
            ("matchInjective", _) => settings.injective = truth(key, value, span)?,
            ("checkDangling", _) => settings.checks_dangling = truth(key, value, span)?,
            ("checkCreatorEdges", _) => settings.checks_creator_edges = truth(key, value, span)?,
            ("rhsIsNAC", _) => settings.right_is_forbidden = truth(key, value, span)?,
            ("checkIsomorphism", _) => settings.keeps_identity = !truth(key, value, span)?,
            ("parallelEdges", _) if get("semantics").is_some() => {}
            ("parallelEdges", "none" | "false") | ("semantics", "spo-simple") => {}
            ("parallelEdges", "spo") | ("semantics", "spo-multi") => {
                settings.semantics = Semantics::Multi
            }
            ("parallelEdges" | "semantics", "dpo") => settings.semantics = Semantics::Dpo,
            ("typePolicy", policy @ ("off" | "error" | "remove")) => {
                settings.ignores_multiplicities = policy == "off"
            }
            ("typeGraph", _) => {
                settings.type_graphs.extend(value.split_whitespace().map(|it| (it.into(), span)))
            }
            ("ruleEnabling", _)
                if value.split_whitespace().all(|it| it.starts_with(['+', '-'])) =>
            {
                settings.enabling.extend(
                    value.split_whitespace().map(|it| (it[1..].into(), it.starts_with('+'))),
                );
            }
            ("controlProgram", _) => return Err(unsupported(span, "control programs")),
            ("subtypes", _) if get("typeGraph").is_some() => {}
            setting if HARMLESS.contains(&key) || DEFAULTS.contains(&setting) => {}
            _ => {
                let message = format!(
                    "the setting {} could change the result, and is not supported",
                    quote(&format!("{key}={value}"))
                );
                return Err(Diagnostic::new(span, message));
            }
        }
    }
    let numbers =
        |text: &str| Vec::from_iter(text.split('.').map(|it| it.parse::<u32>().unwrap_or(0)));
    let version = get("grammarVersion").map_or(vec![1], |it| numbers(&it.1));
    if let Some(&(_, _, span)) = get("grammarVersion")
        .filter(|_| version >= vec![3, 12] && get("semantics").or(get("parallelEdges")).is_none())
    {
        let message = "from this version on, releases of GROOVE differ in whether edges form a set: add `semantics=SPO-simple` or `semantics=SPO-multi`";
        return Err(Diagnostic::new(span, message));
    }
    settings.checks_dangling |= settings.semantics == Semantics::Dpo;
    settings.implies_control =
        get("enableControl").map_or(version < vec![3, 2], |it| !it.1.eq_ignore_ascii_case("false"));
    Ok(settings)
}

/// The keys of a Java properties file that have a value, each with its last value and line.
fn entries(text: &str) -> Vec<(String, String, Span)> {
    let mut entries = std::collections::BTreeMap::new();
    let mut lines = text.split_inclusive(['\n', '\r']).scan(0, |start, line| {
        let span = Span { start: *start, end: *start + line.trim_end().len() };
        *start += line.len();
        Some((line, span))
    });
    while let Some((line, span)) = lines.next() {
        let mut line = line.trim_start().trim_end_matches(['\n', '\r']).to_owned();
        if line.starts_with(['#', '!']) {
            continue;
        }
        while (line.len() - line.trim_end_matches('\\').len()) % 2 == 1 {
            line.pop();
            // The second half of a `\r\n` is no line.
            let next = lines.find(|(next, at)| *next != "\n" || !text[..at.start].ends_with('\r'));
            line += next.map_or("", |(next, _)| next.trim_start().trim_end_matches(['\n', '\r']));
        }
        let (key, rest) = line.split_at(line.find(['=', ':', ' ', '\t']).unwrap_or(line.len()));
        let value = rest.trim_start().strip_prefix(['=', ':']).unwrap_or(rest);
        entries.insert(unescape(key), (unescape(value).trim().to_owned(), span));
    }
    let entries = entries.into_iter().map(|(key, (value, span))| (key, value, span));
    entries.filter(|(_, value, _)| !value.is_empty()).collect()
}

fn unescape(text: &str) -> String {
    let (mut plain, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        plain.extend(match (letter == '\\').then(|| letters.next()) {
            None => Some(letter),
            Some(Some('t' | 'n' | 'r' | 'f')) => Some(' '),
            Some(Some('u')) => {
                u32::from_str_radix(&String::from_iter(letters.by_ref().take(4)), 16)
                    .ok()
                    .and_then(char::from_u32)
            }
            Some(other) => other,
        });
    }
    plain
}
