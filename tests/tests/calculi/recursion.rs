//! The shipped calculi, on processes with random recursive definitions.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_semantics::generic::Tree;
use ambigraph_syntax::{Edit, Head, Term, Value};
use ambigraph_tests::for_seeds;

use crate::{census::Census, processes::Random, shipped::shipped, subject::Subject};

fn subjects() -> impl Iterator<Item = Subject> {
    shipped().map(|mut subject| {
        (subject.recursive, subject.paths) = (true, true);
        subject
    })
}

/// What an argument puts in place of its parameter.
pub(crate) fn term(value: Value<'_>) -> Term {
    match value {
        Value::Name(name) | Value::Bind(name) => Term::name(name.clone()),
        Value::Message(process) | Value::Process(process) => process.to_term(),
    }
}

/// `process` with some of its calls replaced by their bodies.
fn partly_unfolded(random: &mut Random<'_>, process: &Term) -> Term {
    process.edit(|at, head| match head {
        Head::Call(callee, _) if random.chance(50) => {
            let values = process.process().descendant(at).values().map(term);
            let values = callee.formals().cloned().zip(values).collect();
            Edit::Replace(callee.body().instantiate(&BTreeMap::new(), &values))
        }
        head => Edit::Keep(head.clone()),
    })
}

/// The barbs and the rules that `depth` steps can show. Congruent processes have the same.
fn behaviour(subject: &Subject, process: &Tree, depth: usize) -> String {
    let reducts = if depth == 0 { BTreeMap::new() } else { subject.witness.reducts(process) };
    let steps = reducts.values().flat_map(|(target, rules)| {
        let after = behaviour(subject, target, depth - 1);
        rules.iter().map(move |rule| format!("{rule} {after}"))
    });
    format!(
        "{:?} [{}]",
        subject.witness.barbs(process),
        String::from_iter(BTreeSet::from_iter(steps))
    )
}

#[test]
fn steps_barbs_and_spaces_are_those_of_the_terms() {
    let mut census = Census::default();
    for subject in subjects() {
        for_seeds(80, |seed| {
            let process = subject.process(seed);
            subject.check_steps_and_space(&process, seed % 3 == 0, &mut census);
        });
    }
    census.assert_met(&["a step", "a state", "a call"], 500);
    census.assert_met(&["a call with a process", "a call with a free name replaced"], 50);
    census.assert_met(&["a call with a path", "a call as a summand", "a quoted call"], 5);
}

#[test]
fn the_labels_are_sound_and_complete_and_the_derived_rules_give_them() {
    let mut census = Census::default();
    for subject in subjects() {
        for_seeds(30, |seed| subject.check_labels(seed, &mut census));
    }
    census.assert_met(&["a label", "a call"], 200);
    census.assert_met(&["a context that lends"], 30);
}

#[test]
fn a_process_is_never_told_apart_from_an_unfolding_of_it() {
    let mut census = Census::default();
    for subject in subjects() {
        for_seeds(25, |seed| {
            let mut random = subject.random(seed);
            let text = subject.text(&mut random);
            let one = subject.parse(&text);
            // The other is read apart, and half the time its definitions have other names.
            let mut other = subject.parse(&text.replace('D', random.pick(&["D", "E"])));
            for _ in 0..random.rng.usize(1..=2) {
                other = subject.reparsed(&partly_unfolded(&mut random, &other));
            }
            let verdict = subject.calculus.congruent(&one, &other);
            assert_ne!(verdict, Some(false), "{text}\nand {}", subject.show(&other));
            census.add("a yes", usize::from(verdict.is_some() && one.definitions().is_some()));
        });
    }
    census.assert_met(&["a yes"], 150);
}

#[test]
fn congruent_processes_behave_alike() {
    let mut census = Census::default();
    for subject in subjects() {
        for_seeds(25, |seed| {
            let mut random = subject.random(seed);
            let text = subject.text(&mut random);
            // One name changes, in a definition or in the process. That may make no difference.
            let is_word =
                |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_alphanumeric);
            let places = text.match_indices(['a', 'b', 'c']).map(|(at, _)| at);
            let places = places.filter(|&at| !is_word(at.wrapping_sub(1)) && !is_word(at + 1));
            let Some(at) = random.rng.choice(places.collect::<Vec<_>>()) else { return };
            let changed = [&text[..at], random.pick(&["a", "b", "c"]), &text[at + 1..]].concat();
            let Ok(other) = subject.calculus.parse(&changed) else { return };
            let pair = [subject.parse(&text), partly_unfolded(&mut random, &other)];
            let [one, other] = pair.each_ref().map(|it| behaviour(&subject, &subject.read(it), 2));
            let verdict = subject.calculus.congruent(&pair[0], &pair[1]);
            assert!(one == other || verdict != Some(true), "{text}\nis not\n{changed}");
            let is_recursive = usize::from(pair[0].definitions().is_some());
            census.add(if one == other { "alike" } else { "unlike" }, is_recursive);
        });
    }
    census.assert_met(&["alike", "unlike"], 30);
}
