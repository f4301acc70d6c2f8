//! The labels derived for CCS are Milner's: `a` is the context `- | 'a.X1 + X2`, `'a` is
//! `- | a.X1 + X2`, and `tau` is `-`.

use ambigraph_syntax::{Arg, Head, Name, Part, Process, Term};
use ambigraph_tests::for_seeds;

use crate::subject::{Keyed, Subject};

#[derive(Clone, PartialEq)]
enum Action {
    Tau,
    Input(Name),
    Output(Name),
}

fn complementary(one: &Action, other: &Action) -> bool {
    matches!((one, other), (Action::Input(a), Action::Output(b)) | (Action::Output(a), Action::Input(b)) if a == b)
}

/// The rules Par and Com.
fn transitions(process: Process<'_>) -> Vec<(Action, Term)> {
    let parts: Vec<_> = process.parts().collect();
    let moves = parts
        .iter()
        .enumerate()
        .flat_map(|(at, part)| component(*part).into_iter().map(move |step| (at, step)));
    let moves: Vec<_> = moves.collect();
    let others = |gone: [usize; 2]| -> Term {
        (0..parts.len())
            .filter(|at| !gone.contains(at))
            .map(|at| parts[at].process().to_term())
            .collect()
    };
    let mut found = Vec::new();
    for (at, (action, target)) in &moves {
        found.push((action.clone(), target.clone().par(others([*at; 2]))));
        for (partner, (_, after)) in
            moves.iter().filter(|(other, (co, _))| other > at && complementary(action, co))
        {
            found.push((
                Action::Tau,
                target.clone().par(after.clone()).par(others([*at, *partner])),
            ));
        }
    }
    found
}

/// The rules Act, Sum and Res, and the two for replication of Sangiorgi and Walker.
fn component(part: Part<'_>) -> Vec<(Action, Term)> {
    match part.head() {
        Head::Op(prefix, args) => {
            let action = match (prefix.as_str(), args.as_slice()) {
                ("input", [Arg::Name(a)]) => Action::Input(a.clone()),
                ("output", [Arg::Name(a)]) => Action::Output(a.clone()),
                _ => Action::Tau,
            };
            vec![(action, part.body().to_term())]
        }
        Head::Sum => part.body().parts().flat_map(component).collect(),
        Head::New(names) => {
            let hidden = |action: &Action| matches!(action, Action::Input(a) | Action::Output(a) if names.contains(a));
            let visible =
                transitions(part.body()).into_iter().filter(|(action, _)| !hidden(action));
            visible
                .map(|(action, target)| (action, Term::node(part.head().clone(), target)))
                .collect()
        }
        Head::Bang => {
            let two = part.body().to_term().par(part.body().to_term());
            let steps = transitions(two.process()).into_iter();
            steps.map(|(action, target)| (action, target.par(part.process().to_term()))).collect()
        }
        other => panic!("{other:?} is not CCS"),
    }
}

#[test]
fn the_derived_labels_are_the_textbook_actions() {
    let subject = Subject::built_in("ccs");
    let entry = |label: &Term, target: &Term| {
        (
            subject.transition_key(label, target),
            format!("{} gives {}", subject.show(label), subject.show(target)),
        )
    };
    let mut met = [0; 3];
    for_seeds(400, |seed| {
        let process = subject.process(seed);
        let textbook = transitions(process.process()).into_iter().map(|(action, target)| {
            let (kind, label, partner) = match action {
                Action::Tau => (0, "-".to_owned(), "0"),
                Action::Input(a) => (1, format!("- | '{a}.X1 + X2"), "X1"),
                Action::Output(a) => (2, format!("- | {a}.X1 + X2"), "X1"),
            };
            met[kind] += 1;
            entry(&subject.parse(&label), &target.par(subject.parse(partner)))
        });
        let textbook: Keyed = textbook.collect();
        let derived = subject.labels(&process).iter().map(|t| entry(&t.label, &t.target)).collect();
        subject.assert_same(
            &format!("seed {seed}: the transitions"),
            &process,
            &derived,
            &textbook,
        );
    });
    assert!(met.iter().all(|&count| count > 100), "only {met:?} actions were met");
}
