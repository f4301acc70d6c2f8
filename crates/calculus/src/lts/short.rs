//! The short names that a rule file gives to labels.
//!
//! In `name Output = "a<b*>" of comm: …`, each word that is a name on the rule's left side stands
//! for what that name matches. So a label reads `c<d, new n1>`.

use ambigraph_graph::Node;
use ambigraph_syntax::{CalculusFile, Diagnostic, Head, Name, Names, Part, RuleDecl, Word};

use crate::encode::find;
use crate::{Calculus, Minimal};

/// The short name of an instance of `minimal`, if it has one. A name that stays private is `_`.
pub(super) fn name(
    calculus: &Calculus,
    minimal: &Minimal,
    value: impl Fn(Node) -> Option<Name>,
    mut extruded: Vec<Name>,
) -> Option<String> {
    let declared = calculus.file().names.iter().find(|it| *it.name.name == *minimal.name)?;
    let rule = &calculus.rules[minimal.rule];
    let written = calculus.file().rules[rule.declaration].left.term.free_names();
    let mut text = String::new();
    for piece in pieces(&declared.short.as_ref()?.name, &written) {
        if !written.contains(piece) {
            text.push_str(piece);
            continue;
        }
        let list_of =
            |stem| (1..=rule.length.unwrap_or(0)).map(|at| format!("{stem}_{at}")).collect();
        let items: Vec<_> = piece.strip_suffix('*').map_or_else(|| vec![piece.to_owned()], list_of);
        let values = items.into_iter().map(|it| value(find(&rule.free, &it.into())?));
        text.push_str(&list(values.map(|it| it.unwrap_or("_".into())), &mut extruded));
    }
    Some(text).filter(|text| text != "tau")
}

/// The words of a short name, and each other character. A list among `names` keeps its `*`.
fn pieces<'a>(mut rest: &'a str, names: &Names) -> impl Iterator<Item = &'a str> {
    std::iter::from_fn(move || {
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let word = word.max(rest.chars().next()?.len_utf8());
        let is_list = rest[word..].starts_with('*') && names.contains(&rest[..=word]);
        let piece;
        (piece, rest) = rest.split_at(word + usize::from(is_list));
        Some(piece)
    })
}

/// Refuses a short name that would show different labels alike. The process has the operators of
/// the rule's left side whose indices are `own`.
pub(crate) fn check(
    file: &CalculusFile,
    rule: &RuleDecl,
    own: &[usize],
    short: &Word,
) -> Result<(), Diagnostic> {
    let (left, right) = (&rule.left.term, &rule.right.term);
    let lent = left.process().descendants().enumerate();
    let lent = lent.filter(|(at, it)| matches!(it.head(), Head::Op(..)) && !own.contains(at));
    let lent = Vec::from_iter(lent.map(|(_, part)| part));
    let is_lent = |part: &Part<'_>| {
        let mut below = lent.iter().flat_map(|it| it.body().parts());
        below.any(|it| it.head().variable().is_some_and(|x| Some(x) == part.head().variable()))
    };
    let heard = right.process().descendants().filter(is_lent).flat_map(|it| it.children().nodes());
    let heads = lent.iter().map(|it| it.head()).chain(heard.map(|node| &node.head));
    let free = left.free_names();
    let shown = Vec::from_iter(pieces(&short.name, &free));
    let missing =
        heads.flat_map(Head::uses).find(|&it| free.contains(it) && !shown.contains(&it.as_str()));
    let first =
        file.names.iter().filter_map(|it| it.short.as_ref()).find(|it| it.name == short.name);
    let reason = match missing {
        Some(name) => {
            format!("this short name lacks `{name}`, so different labels would look alike")
        }
        None if first.is_some_and(|it| it.span != short.span) => {
            "another derived rule has this short name".into()
        }
        None => return Ok(()),
    };
    Err(Diagnostic::new(short.span, reason))
}

/// Names with commas between them. One that is `extruded` is marked `new`, the first time.
pub(super) fn list(names: impl Iterator<Item = Name>, extruded: &mut Vec<Name>) -> String {
    let show = |name: Name| match extruded.extract_if(.., |it| *it == name).count() {
        0 => name.to_string(),
        _ => format!("new {name}"),
    };
    Vec::from_iter(names.map(show)).join(", ")
}
