//! The labels that borrowing derives for Seal, against the term semantics.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_calculus::BORROWED_LIST;
use ambigraph_semantics::seal::{
    Action, Dialect, Label, Location, Offer, Part, Process, Verb, transitions,
};
use ambigraph_syntax::{Head, Term};

use ambigraph_tests::for_seeds;

use crate::{Seal, random::Generator, read};

/// A label is a context that makes the process reduce, whatever its variables stand for.
#[test]
fn a_filled_label_reduces_to_its_target() {
    for (seal, rules) in Seal::both().iter().zip([6, 10]) {
        let mut met = BTreeSet::new();
        for_seeds(60, |seed| {
            let mut random = Generator::new(seal.dialect, seed);
            let text = random.process(1);
            let term = seal.term(&text);
            for step in seal.calculus.labels(&term).expect("it is small") {
                let (mut processes, mut names) = (BTreeMap::new(), BTreeMap::new());
                for node in step.label.nodes() {
                    if let Head::Var(variable, _) = &node.head {
                        processes.insert(variable.clone(), seal.term(&random.process(0)));
                    }
                }
                for name in step.label.free_names().into_iter().filter(|n| n.starts_with('?')) {
                    names.insert(name, Term::node(Head::Exec(random.name().into()), Term::nil()));
                }
                let source = read(&step.label.instantiate(&processes, &names).plug(&term));
                let target = read(&step.target.instantiate(&processes, &names));
                assert!(
                    seal.successors(&source).contains(&target.key()),
                    "{:?}: {text} has the label {}, but {} does not reduce to {}",
                    seal.dialect,
                    seal.calculus.print(&step.label),
                    seal.print(&source),
                    seal.print(&target),
                );
                met.insert(step.rule);
            }
        });
        assert!(met.len() > 3 * rules, "{met:?}");
    }
}

/// The actions of a label, each with how many seals lie around it, less those around the hole.
fn borrowed(label: &Process) -> Vec<(isize, Action)> {
    let (mut level, mut actions, mut hole) = (vec![label], Vec::new(), 0);
    for depth in 0..3 {
        let parts: Vec<&Part> = level.drain(..).flat_map(|process| &process.parts).collect();
        for part in parts {
            match part {
                Part::Prefix(action, _) => actions.push((depth, action.clone())),
                Part::Seal(_, body) => level.push(body),
                Part::Hole => hole = depth,
                _ => {}
            }
        }
    }
    actions.into_iter().map(|(depth, action)| (depth - hole, action)).collect()
}

/// No transition is missed: for each activity of Fig. 4, some label brings its one partner.
#[test]
fn every_activity_has_a_label() {
    let seal = Seal::new(Dialect::Shared);
    for_seeds(150, |seed| {
        let text = Generator::new(seal.dialect, seed).process(1);
        let labels = seal.calculus.labels(&seal.term(&text)).expect("it is small");
        let partners: Vec<_> = labels.iter().map(|step| borrowed(&read(&step.label))).collect();
        for step in transitions(seal.dialect, &seal.process(&text)) {
            let Label::Activity(activity) = &step.label else { continue };
            let level = match (&activity.within, &activity.at) {
                (None, Location::Down(_)) => 1,
                (None, Location::Up) => -1,
                _ => 0,
            };
            let (verb, arity) = match &activity.offer {
                Offer::Output(names) => (Verb::Input, names.len()),
                Offer::Input(names) => (Verb::Output, names.len()),
                Offer::Send(_) | Offer::Capsule(_) => (Verb::Receive, BORROWED_LIST),
                Offer::Receive | Offer::Lock(_) => (Verb::Send, 1),
            };
            let fits = |(depth, action): &(isize, Action)| {
                (*depth, action.verb, action.names.len()) == (level, verb, arity)
                    && action.channel == activity.channel
            };
            let found = partners.iter().any(|actions| matches!(&actions[..], [one] if fits(one)));
            assert!(found, "{text} has no label for {:?}", step.label);
        }
    });
}
