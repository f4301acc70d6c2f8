//! The transitions of Fig. 4 as text, alone and beside the derived LTS.

use std::{cell::RefCell, collections::BTreeSet};

use ambigraph_syntax::{Name as Spelling, Signature, Term, print};

use super::{Dialect, Key, Label, Name, Part, Process, Transition, transitions, unused};
use crate::{
    ambients::Refusal,
    comparison::{Comparison, Line},
};

/// The transitions of `term`, each once. `signature` is that of the dialect's rule file.
pub fn lines(dialect: Dialect, signature: &Signature, term: &Term) -> Result<Vec<Line>, Refusal> {
    Ok(keyed(dialect, signature, term)?.into_iter().map(|(line, _)| line).collect())
}

/// Theorem 1 for one process: matches its derived `silent` steps, as rule and target, with its
/// τ-transitions. The visible transitions have no counterpart, since they are not contexts.
pub fn compare<'a>(
    dialect: Dialect,
    signature: &Signature,
    term: &Term,
    silent: impl IntoIterator<Item = (&'a str, &'a Term)>,
) -> Result<Comparison, Refusal> {
    let paper = keyed(dialect, signature, term)?;
    let mut derived = Vec::new();
    for (rule, target) in silent {
        let line = Line::new(rule, "-", print(signature, target));
        derived.push((line, Process::from_target(target)?.key()));
    }
    Ok(Comparison::new(&derived, &paper, |_| true))
}

/// Each distinct transition, with the key of its target if it is silent.
fn keyed(
    dialect: Dialect,
    signature: &Signature,
    term: &Term,
) -> Result<Vec<(Line, Vec<Key>)>, Refusal> {
    let process = Process::from_term(term)?;
    if process.descendants().any(|part| *part == Part::Hole) {
        let fragment = "an LTS is for processes, not contexts";
        return Err(Refusal::Outside { fragment, found: "a hole".into() });
    }
    let (mut seen, mut steps) = (BTreeSet::new(), transitions(dialect, &process));
    steps.retain(|step| seen.insert(identity(step)));
    steps.sort_by_key(|step| !matches!(step.label, Label::Tau));
    let entry = |step: &Transition| {
        let silent = matches!(step.label, Label::Tau).then(|| step.target.key());
        (line(signature, &process, step), Vec::from_iter(silent))
    };
    Ok(steps.iter().map(entry).collect())
}

/// Equal for transitions that differ only in the names that their labels bind.
fn identity(step: &Transition) -> Key {
    let bound = RefCell::new(Vec::new());
    let blank = |name: &Name| match name.is_fresh() {
        true => {
            bound.borrow_mut().push((Spelling::from(""), name.clone()));
            Spelling::from("")
        }
        false => name.spelling().clone(),
    };
    let text = Transition { extruded: Vec::new(), ..step.clone() }.write_label(blank, "");
    let label = Part::Variable(text.into(), bound.take());
    let body = step.label.body().cloned().unwrap_or_default().sealed(Name::free("body"));
    let whole = step.target.clone().sealed(Name::free("target")).par(body).par(label.into());
    whole.restrict(step.extruded.iter().chain(step.label.variables()).cloned()).key()
}

fn line(signature: &Signature, process: &Process, step: &Transition) -> Line {
    let mut taken = process.free_names();
    let (free, mut opened) = (taken.len(), Vec::new());
    let variables = step.label.variables().iter().map(|name| (name, "?"));
    for (name, mark) in step.extruded.iter().map(|name| (name, "")).chain(variables) {
        let wish = format!("{mark}{}", name.spelling());
        taken.push(Name::free(unused(&wish, |other| taken.contains(&Name::free(other)))));
        opened.push(name.clone());
    }
    let spelled = &taken[free..];
    let spell = |name: &Name| {
        opened
            .iter()
            .position(|other| other == name)
            .map_or(name, |at| &spelled[at])
            .spelling()
            .clone()
    };
    let in_use = |wish: &str| {
        process.descendants().any(|part| matches!(part, Part::Variable(x, _) if **x == *wish))
    };
    let received = Process::from(Part::Variable(unused("X1", in_use), Vec::new()));
    let text = |process: &Process| {
        print(signature, &process.fill(&received).substitute(spelled, &opened).tidy().to_term())
    };
    let body = step.label.body().unwrap_or(&received);
    let body = if body.parts.is_empty() { String::new() } else { text(body) };
    Line::new(step.label.rule(), step.write_label(spell, &body), text(&step.target))
}
