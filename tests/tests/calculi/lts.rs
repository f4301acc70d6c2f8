//! In any calculus, the labels of a run compose to a context in which the term semantics makes the
//! same run; and a state has the transitions that `labels` lists.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_calculus::State;
use ambigraph_explore::{Expander, System};
use ambigraph_random::show;
use ambigraph_syntax::{Head, Term};
use ambigraph_tests::for_seeds;

use crate::random_rules::rule_file;
use crate::subject::Subject;

/// The most states that the witness holds after each step.
const WIDTH: usize = 200;

/// `term` with `0` for its variables, and all names restricted that `start` lacks.
fn closed(term: &Term, start: &Term) -> Term {
    let nothing = term.heads().filter_map(Head::variable).map(|it| (it.clone(), Term::nil()));
    let term = term.instantiate(&nothing.collect(), &BTreeMap::new());
    let new = Vec::from_iter(&term.free_names() - &start.free_names());
    let plain = |at: usize| format!("given{at}").into();
    let names = new.iter().enumerate().map(|(at, name)| (name.clone(), Term::name(plain(at))));
    let term = term.instantiate(&BTreeMap::new(), &names.collect());
    Term::node(Head::New((0..new.len()).map(plain).collect()), term)
}

/// The number of visible steps in a random run, if it was checked.
fn check_a_run(subject: &Subject, seed: u64) -> Option<usize> {
    let (process, mut random) = (subject.process(seed), subject.random(seed + 1));
    let space = subject.calculus.lts(&process, None).unwrap();
    let (mut state, mut actions) = (space.initial().to_vec(), Vec::new());
    for _ in 0..3 {
        let mut steps = Vec::new();
        space.expander().successors(&state, |by, to| steps.push((by, to.to_vec()))).ok()?;
        let Some((action, target)) = random.rng.choice(steps) else { break };
        actions.push(action);
        state = target;
    }
    let start = State::Term(subject.calculus.clone(), process.clone());
    let attacker = space.attacker(&start, &actions).unwrap();
    let end = space.read(&space.unpack(&state));
    show(|| format!("{start} in {} should become {end}", attacker.context));
    let [system, end] = [&attacker.system, &end].map(|it| closed(it.term().unwrap(), &process));
    let is_small =
        |term: &Term| term.nodes().len() < 60 && term.heads().flat_map(Head::binders).count() < 8;
    let mut reached = vec![is_small(&system).then(|| subject.read(&system))?];
    for _ in &actions {
        let next = reached.iter().flat_map(|it| subject.witness.reducts(it));
        reached = BTreeMap::from_iter(next).into_values().map(|(tree, _)| tree).collect();
        (reached.len() <= WIDTH && reached.iter().all(|it| is_small(&it.to_term())))
            .then_some(())?;
    }
    let is_end = |it: &_| subject.calculus.congruent(it, &end) != Some(false);
    assert!(reached.iter().any(|it| is_end(&it.to_term())));
    Some(actions.iter().filter(|&&it| space.action(it).unwrap().text != "tau").count())
}

#[test]
fn the_labels_of_a_run_compose_to_a_context_that_makes_it() {
    for name in ["ccs", "pi", "async-pi", "ho-pi", "ambients", "boxed-ambients", "bioambients"] {
        let (subject, mut long) = (Subject::built_in(name), 0);
        for_seeds(120, |seed| long += usize::from(check_a_run(&subject, seed) >= Some(2)));
        assert!(long >= 8, "only {long} runs of {name} borrow twice");
    }
    let mut kinds = BTreeMap::new();
    for_seeds(120, |seed| {
        let subject = Subject::new(format!("rule file {seed}"), &rule_file(seed));
        show(|| rule_file(seed));
        // To restrict a new name moves it out of a scope, and `free` would see it.
        if subject.calculus.signature().operators.iter().all(|it| !it.scope) {
            let checked =
                (0..3).filter(|at| check_a_run(&subject, 3 * seed + at) > Some(0)).count();
            *kinds.entry(subject.calculus.keeps_variables()).or_insert(0) += checked;
        }
    });
    assert!(kinds.len() == 2 && kinds.values().all(|&it| it >= 15), "{kinds:?}");
}

#[test]
fn a_state_that_keeps_variables_has_the_listed_transitions() {
    for name in ["ambients", "seal", "ho-pi", "safe-ambients"] {
        let subject = Subject::built_in(name);
        for_seeds(40, |seed| {
            let process = subject.process(seed);
            let (space, mut own) = (subject.calculus.lts(&process, None).unwrap(), BTreeSet::new());
            let key = |label: &Term, target| subject.transition_key(label, target);
            let listed = subject.labels(&process);
            let add = |by, to: &[u8]| {
                let text = space.action(by).unwrap().text.split(" if ").next().unwrap();
                let label = if text == "tau" { Term::hole() } else { subject.parse(text) };
                own.insert(
                    subject.transition_key(&label, space.read(&space.unpack(to)).term().unwrap()),
                );
            };
            space.expander().successors(space.initial(), add).unwrap();
            let listed = listed.iter().map(|it| key(&it.label, &it.target)).collect();
            assert_eq!(own, listed, "{}", subject.show(&process));
        });
    }
}
