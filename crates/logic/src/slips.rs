//! Warnings of what a formula mentions and its model lacks. `AG not has(romo[])` is true of anything.

use ambigraph_calculus::{State, Subject};
use ambigraph_syntax::formula::{Formula, Formulas, Label, Piece, Steps, join};
use ambigraph_syntax::{Diagnostic, Name, Names, Span, quote};
use hashbrown::HashSet;

use crate::question::{labels, names, spelled};

/// In the order of the text, and each once.
pub(crate) fn warnings(
    state: &State,
    subject: &Subject,
    formulas: &Formulas,
    sought: &[Names],
) -> Vec<Diagnostic> {
    let all_labels = || formulas.nodes.iter().flat_map(|it| labels(&it.formula));
    // A label brings its names into the state, but for the channel that a process must already have.
    let brought = all_labels()
        .filter(|_| subject.takes_names())
        .flat_map(|label| names(state, label).skip(1));
    let brought: HashSet<&Name> = brought.filter_map(|(piece, _)| spelled(piece)).collect();
    let lacks = |name: &Name| !subject.spells(name) && !brought.contains(name);
    let no_name = |name: &Name, span: Span| {
        Diagnostic::new(span, format!("the process has no name {}", quote(name)))
    };

    let mut found = Vec::new();
    for node in &formulas.nodes {
        match &node.formula {
            Formula::Location(..) | Formula::Somewhere(_) if !subject.has_boxes() => {
                found.push(Diagnostic::new(
                    node.span,
                    "this calculus has no boxes: look into a process with `has(PATTERN)`",
                ));
            }
            Formula::Location(Some(Piece::Spelled(word)), _) if lacks(&word.name) => {
                found.push(no_name(&word.name, word.span))
            }
            Formula::Has(at) if let Some(start) = state.graph() => {
                let is_outer = |name: &str| start.graph.interface.iter().any(|it| it.0 == name);
                let inner = formulas.patterns[*at].words.iter().filter(|it| {
                    start.names.iter().any(|own| *own == *it.name) && !is_outer(&it.name)
                });
                let advice = "is not in the interface of the graph, so here it is any node: to mean that one, put it before `|-`";
                found.extend(
                    inner.map(|it| {
                        Diagnostic::new(it.span, format!("{} {advice}", quote(&it.name)))
                    }),
                );
            }
            Formula::Has(at) => {
                let (written, names) = (&formulas.patterns[*at], &sought[*at]);
                let place = |name: &Name| {
                    written
                        .words
                        .iter()
                        .find(|it| it.name == *name)
                        .map_or(written.span, |it| it.span)
                };
                found.extend(names.iter().filter(|it| lacks(it)).map(|it| no_name(it, place(it))));
            }
            Formula::Diamond(Steps::Rules(rules), _) => {
                let missing = rules.iter().filter(|it| subject.rules(&it.name).is_empty());
                found.extend(missing.map(|it| {
                    Diagnostic::new(it.span, format!("there is no rule {}", quote(&it.name)))
                }));
            }
            _ => {}
        }
    }
    for label @ Label { pieces, span } in all_labels() {
        let word = |piece: &Piece| spelled(piece).cloned().unwrap_or("x".into());
        let text = join(pieces.iter().map(word));
        // Another tool's name, such as `a!`, is one word to the process.
        let foreign = Name::from(format!("`{}`", text.trim_start_matches('\'')));
        let channel = names(state, label).next().and_then(|(piece, _)| spelled(piece));
        let own = channel.filter(|it| !brought.contains(it));
        if subject.spells(&foreign) {
            continue;
        } else if !subject.rules(&text).is_empty() && !subject.spells(&text) {
            let advice = format!(
                "no transition has this label: a reduction by that rule is {}",
                quote(&format!("rule {text}"))
            );
            found.push(Diagnostic::new(*span, advice));
        } else if let Some(name) = own.filter(|it| lacks(it) && !subject.space.keeps_variables()) {
            found.push(no_name(name, *span));
        } else if subject.lacks_label(
            &Vec::from_iter(pieces.iter().map(word)),
            own.filter(|_| !subject.takes_names()),
        ) {
            found.push(Diagnostic::new(
                *span,
                format!(
                    "no transition can have the label {}: `lts` shows the labels",
                    quote(&text)
                ),
            ));
        } else if subject.space.keeps_variables() {
            let all = names(state, label).filter_map(|(piece, _)| spelled(piece));
            found.extend(all.filter(|it| !subject.spells(it)).map(|it| no_name(it, *span)));
        }
    }
    let mut seen = HashSet::new();
    found.sort_by_key(|it| it.span.start);
    found.retain(|it| seen.insert(it.message.clone()));
    found
}
