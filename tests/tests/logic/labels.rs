//! The visible actions of CCS, and the early ones of the pi-calculus.

use std::collections::BTreeMap;

use ambigraph_syntax::{Head, Name, Process, Term, Value};
use itertools::Itertools;

use crate::terms::{Id, Names, Steps, Terms, restricted};

/// A process as `(new private)(prefix.P + M | Q)`, with `P | Q` as its `rest`.
struct Commitment {
    is_input: bool,
    /// The channel, then what is sent or bound.
    names: Vec<Name>,
    private: Vec<Name>,
    rest: Term,
}

/// Act, Sum, Par, Res and Rep. In a normal form the binders are all different, tests are decided and
/// calls unfolded.
fn commitments(process: Process<'_>) -> Vec<Commitment> {
    let mut found = Vec::new();
    for (at, part) in process.parts().enumerate() {
        let mut own = match part.head() {
            Head::Op(prefix, _) if prefix.as_str() == "tau" => continue,
            Head::Op(prefix, _) => {
                let names = part.values().filter_map(|value| match value {
                    Value::Name(name) | Value::Bind(name) => Some(name.clone()),
                    _ => None,
                });
                let (is_input, rest) = (prefix.as_str() == "input", part.body().to_term());
                vec![Commitment { is_input, names: names.collect(), private: Vec::new(), rest }]
            }
            Head::Sum => part.body().parts().flat_map(|it| commitments(it.process())).collect(),
            _ => commitments(part.body()),
        };
        let stays = |other: usize| other != at || *part.head() == Head::Bang;
        let others = process.parts().enumerate().filter(|(other, _)| stays(*other));
        let others: Term = others.map(|(_, it)| it.process().to_term()).collect();
        for it in &mut own {
            it.rest = it.rest.clone().par(others.clone());
            if let Head::New(names) = part.head() {
                it.private.extend(names.clone());
            }
        }
        found.extend(own);
    }
    found
}

/// The runs of letters and digits in a label, and what lies between them.
pub(crate) fn pieces(label: &str) -> Vec<String> {
    let chunks = label.chars().chunk_by(|it| it.is_alphanumeric());
    chunks.into_iter().map(|(_, piece)| piece.collect()).collect()
}

pub(crate) fn names_in(label: &str) -> Names {
    let is_name = |it: &String| it.starts_with(char::is_alphanumeric) && it != "new";
    pieces(label).into_iter().filter(is_name).collect()
}

/// Each visible step, with its label. An input gets names among `given`, and a private name that is
/// sent becomes one of `sendable` that the state lacks.
pub(crate) fn visible(
    terms: &mut Terms<'_>,
    is_ccs: bool,
    state: Id,
    [given, sendable]: [&Names; 2],
) -> Option<Steps> {
    let (lacking, mut found) = (sendable - &terms.names(state), Vec::new());
    for Commitment { is_input, names, private, rest } in commitments(terms.term(state).process()) {
        let (channel, objects) = names.split_first().unwrap();
        if private.contains(channel) {
            continue;
        }
        let bound = objects.iter().filter(|it| is_input || private.contains(it)).unique();
        let bound = bound.cloned().collect_vec();
        let range = if is_input { given } else { &lacking };
        let choices = bound.iter().map(|_| range).multi_cartesian_product();
        for values in choices.filter(|it| is_input || it.iter().all_unique()) {
            let values: BTreeMap<&Name, &String> = bound.iter().zip(values).collect();
            let written = objects.iter().enumerate().map(|(at, name)| match values.get(name) {
                Some(value) if !is_input && !objects[..at].contains(name) => format!("new {value}"),
                Some(value) => value.to_string(),
                None => name.to_string(),
            });
            let label = match (is_ccs, is_input, { written }.join(", ")) {
                (true, true, _) => channel.to_string(),
                (true, false, _) => format!("'{channel}"),
                (false, true, objects) => format!("{channel}({objects})"),
                (false, false, objects) => format!("{channel}<{objects}>"),
            };
            let put = values.iter().map(|(&old, new)| (old.clone(), Term::name(new[..].into())));
            let target = rest.instantiate(&BTreeMap::new(), &put.collect());
            let kept = private.iter().filter(|it| !bound.contains(it)).cloned().collect();
            found.push((label, terms.read(&restricted(kept, target))?));
        }
    }
    Some(found)
}
