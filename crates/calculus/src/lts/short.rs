//! The short names that a rule file gives to labels.
//!
//! In `name Output = "a<b*>" of comm: …`, each word that is a name on the rule's left side stands
//! for what that name matches. So a label reads `c<d, new n1>`.

use ambigraph_graph::Node;
use ambigraph_syntax::Name;

use crate::{Calculus, Minimal};

/// The short name of an instance of `minimal`, if it has one. A name that stays private is `_`.
pub(super) fn name(
    calculus: &Calculus,
    minimal: &Minimal,
    value: impl Fn(Node) -> Option<Name>,
    mut extruded: Vec<Name>,
) -> Option<String> {
    let declared = calculus.file().names.iter().find(|it| *it.name.name == *minimal.name)?;
    let (mut rest, rule) = (&*declared.short.as_ref()?.name, &calculus.rules[minimal.rule]);
    let written = calculus.file().rules[rule.declaration].left.term.free_names();
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let mut text = String::new();
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|c| !is_letter(c)).unwrap_or(rest.len()).max(first.len_utf8());
        let is_list = rest[word..].starts_with('*') && written.contains(&rest[..=word]);
        let piece;
        (piece, rest) = rest.split_at(word + usize::from(is_list));
        if !written.contains(piece) {
            text.push_str(piece);
            continue;
        }
        let items = (1..=rule.length.unwrap_or(0)).map(|at| format!("{}_{at}", &piece[..word]));
        let items = if is_list { items.collect() } else { vec![piece.to_owned()] };
        let node = |item: &String| rule.node_names.iter().position(|it| it == item);
        let values = items.iter().map(|it| value(Node(node(it)? as u32)));
        text.push_str(&list(values.map(|it| it.unwrap_or("_".into())), &mut extruded));
    }
    Some(text).filter(|text| text != "tau")
}

/// Names with commas between them. One that is `extruded` is marked `new`, the first time.
pub(super) fn list(names: impl Iterator<Item = Name>, extruded: &mut Vec<Name>) -> String {
    let show = |name: Name| match extruded.extract_if(.., |it| *it == name).count() {
        0 => name.to_string(),
        _ => format!("new {name}"),
    };
    Vec::from_iter(names.map(show)).join(", ")
}
