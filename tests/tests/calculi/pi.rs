//! The labels derived for `pi` are the late transitions of Milner, Parrow and Walker. An input of
//! `x` on `a` is the context `- | a<?x>.X1 + X2`, and an output of `b` is `- | a(x).X1 + X2`, with
//! `X1{b/x}` in the target. If `b` is private, its restriction covers that too.

use std::collections::BTreeMap;

use ambigraph_syntax::{Head, Name, Part, Process, Term, Value};
use ambigraph_tests::for_seeds;

use crate::{
    census::Census,
    features::are_too_many,
    subject::{Keyed, Subject},
};

#[derive(Clone)]
enum Action {
    Tau,
    /// The target has the name variables `?x0`, `?x1`, … for what it receives.
    Input {
        channel: Name,
        arity: usize,
    },
    Output {
        channel: Name,
        sent: Vec<Name>,
        extruded: Vec<Name>,
    },
}

fn received(position: usize) -> Name {
    format!("?x{position}").into()
}

fn renamed(term: &Term, pairs: impl IntoIterator<Item = (Name, Name)>) -> Term {
    let names = pairs.into_iter().map(|(old, new)| (old, Term::name(new)));
    term.instantiate(&BTreeMap::new(), &names.collect())
}

fn restricted(names: Vec<Name>, term: Term) -> Term {
    if names.is_empty() { term } else { Term::node(Head::New(names), term) }
}

/// The rules. Each restriction gets a new name when it is met, so no side condition can fail.
#[derive(Default)]
struct Textbook {
    names: usize,
    used: Census,
}

impl Textbook {
    /// Par, Com and Close.
    fn transitions(&mut self, process: Process<'_>) -> Vec<(Action, Term)> {
        let parts: Vec<_> = process.parts().collect();
        let moves: Vec<_> = parts.iter().map(|part| self.component(*part)).collect();
        let moves = || (0..).zip(&moves).flat_map(|(at, all)| all.iter().map(move |it| (at, it)));
        let others = |gone: [usize; 2]| -> Term {
            let kept = (0..parts.len()).filter(|at| !gone.contains(at));
            kept.map(|at| parts[at].process().to_term()).collect()
        };
        let mut found = Vec::new();
        for (at, (action, target)) in moves() {
            found.push((action.clone(), target.clone().par(others([at; 2]))));
            let Action::Output { channel, sent, extruded } = action else { continue };
            for (partner, (other, after)) in moves().filter(|(partner, _)| *partner != at) {
                if matches!(other, Action::Input { channel: c, arity } if c == channel && *arity == sent.len())
                {
                    self.used.add(if extruded.is_empty() { "Com" } else { "Close" }, 1);
                    let after = renamed(after, (0..).map(received).zip(sent.clone()));
                    let both = restricted(extruded.clone(), target.clone().par(after));
                    found.push((Action::Tau, both.par(others([at, partner]))));
                }
            }
        }
        found
    }

    /// Tau, Input, Output, Sum, Match, Mismatch, Ide, and replication as in Sangiorgi and Walker.
    fn component(&mut self, part: Part<'_>) -> Vec<(Action, Term)> {
        let names = part.values().filter_map(|value| match value {
            Value::Name(name) | Value::Bind(name) => Some(name.clone()),
            _ => None,
        });
        let (names, body) = (names.collect::<Vec<_>>(), part.body().to_term());
        let (rule, steps) = match part.head() {
            Head::Op(operator, _) => match (operator.as_str(), names.as_slice()) {
                ("tau", []) => ("Tau", vec![(Action::Tau, body)]),
                ("input", [channel, bound @ ..]) => {
                    let target = renamed(&body, bound.iter().cloned().zip((0..).map(received)));
                    let action = Action::Input { channel: channel.clone(), arity: bound.len() };
                    ("Input", vec![(action, target)])
                }
                ("output", [channel, sent @ ..]) => {
                    let (channel, sent) = (channel.clone(), sent.to_vec());
                    ("Output", vec![(Action::Output { channel, sent, extruded: Vec::new() }, body)])
                }
                ("match", [a, b]) if a == b => ("Match", self.transitions(part.body())),
                ("mismatch", [a, b]) if a != b => ("Mismatch", self.transitions(part.body())),
                _ => ("a test that fails", Vec::new()),
            },
            Head::Sum => ("Sum", part.body().parts().flat_map(|it| self.component(it)).collect()),
            Head::New(names) => ("Res", self.restriction(names, &body)),
            Head::Call(callee, _) => {
                let values =
                    callee.formals().cloned().zip(part.values().map(crate::recursion::term));
                let body = callee.body().instantiate(&BTreeMap::new(), &values.collect());
                ("Ide", self.transitions(body.process()))
            }
            Head::Bang => {
                let steps = self.transitions(body.clone().par(body).process()).into_iter();
                let bang = || part.process().to_term();
                ("Rep", steps.map(|(action, target)| (action, target.par(bang()))).collect())
            }
            other => panic!("{other:?} is not the pi-calculus"),
        };
        self.used.add(rule, steps.len());
        steps
    }

    /// Res and Open.
    fn restriction(&mut self, written: &[Name], body: &Term) -> Vec<(Action, Term)> {
        let numbers = self.names..self.names + written.len();
        self.names = numbers.end;
        let names: Vec<Name> = numbers.map(|number| format!("private{number}").into()).collect();
        let body = renamed(body, written.iter().cloned().zip(names.clone()));
        let mut found = Vec::new();
        for (mut action, target) in self.transitions(body.process()) {
            let mut kept = names.clone();
            match &mut action {
                Action::Input { channel, .. } | Action::Output { channel, .. }
                    if names.contains(channel) =>
                {
                    continue;
                }
                Action::Output { sent, extruded, .. } => {
                    extruded.extend(kept.extract_if(.., |name| sent.contains(name)));
                    self.used.add("Open", names.len() - kept.len());
                }
                Action::Tau | Action::Input { .. } => {}
            }
            found.push((action, restricted(kept, target)));
        }
        found
    }
}

/// The context that `action` stands for, and what the two become.
fn in_context(subject: &Subject, action: Action, target: Term) -> (Term, Term) {
    let (label, partner, extruded) = match action {
        Action::Tau => ("-".to_owned(), "0".to_owned(), Vec::new()),
        Action::Input { channel, arity } => {
            let sent: Vec<_> = (0..arity).map(received).collect();
            (format!("- | {channel}<{}>.X1 + X2", sent.join(", ")), "X1".into(), Vec::new())
        }
        Action::Output { channel, sent, extruded } => {
            let bound: Vec<_> = (0..sent.len()).map(|at| format!("y{at}")).collect();
            let pairs: Vec<_> = sent.iter().zip(&bound).map(|(b, y)| format!("{b}/{y}")).collect();
            let partner =
                if pairs.is_empty() { "X1".into() } else { format!("X1{{{}}}", pairs.join(", ")) };
            (format!("- | {channel}({}).X1 + X2", bound.join(", ")), partner, extruded)
        }
    };
    (subject.parse(&label), restricted(extruded, target.par(subject.parse(&partner))))
}

#[test]
fn the_derived_labels_are_the_textbook_transitions() {
    let (mut subject, mut textbook) = (Subject::built_in("pi"), Textbook::default());
    for_seeds(600, |seed| {
        subject.recursive = seed % 2 == 1;
        let process = subject.process(seed);
        let labels = subject.calculus.labels(&process).unwrap();
        if are_too_many(&labels) {
            return;
        }
        let entry = |label: &Term, target: &Term| {
            let text = format!("{} gives {}", subject.show(label), subject.show(target));
            (subject.transition_key(label, target), text)
        };
        let steps = textbook.transitions(process.process()).into_iter();
        let steps = steps.map(|(action, target)| in_context(&subject, action, target));
        let expected: Keyed = steps.map(|(label, target)| entry(&label, &target)).collect();
        let derived = labels.iter().map(|it| entry(&it.label, &it.target)).collect();
        subject.assert_same("the transitions", &process, &derived, &expected);
        textbook.used.add_term(&subject, labels.iter().map(|it| &it.target));
    });
    let rules = ["Tau", "Input", "Output", "Sum", "Match", "Mismatch", "Ide", "Rep", "Res"];
    textbook.used.assert_met(&rules, 30);
    textbook.used.assert_met(&["Com", "Open", "Close", "a test on a name variable"], 10);
}
