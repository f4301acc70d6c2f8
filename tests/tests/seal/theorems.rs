//! Graphs against terms, and reductions against silent transitions.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_random::Rng;
use ambigraph_semantics::seal::{Label, Name, Part, Process, reducts, transitions};

use ambigraph_tests::for_seeds;

use crate::{Seal, random::Generator, read};

/// A random system and the first few states of a run from it.
fn run(seal: &Seal, seed: u64) -> Vec<Process> {
    let mut random = Generator::new(seal.dialect, seed);
    let mut states = vec![seal.process(&random.system())];
    while states.len() < 4 {
        let next = random.rng.choice(reducts(seal.dialect, &states[states.len() - 1]));
        match next.filter(|step| step.target.size() < 80) {
            Some(step) => states.push(step.target),
            None => break,
        }
    }
    states
}

#[test]
fn graph_steps_are_term_reductions() {
    for (seal, rules) in Seal::both().iter().zip([6, 10]) {
        let mut met: BTreeMap<String, usize> = BTreeMap::new();
        for_seeds(400, |seed| {
            for state in run(seal, seed) {
                let case = format!("{:?}: {}", seal.dialect, seal.print(&state));
                let on_terms = reducts(seal.dialect, &state);
                let on_graphs = seal.calculus.reducts(&state.to_term()).expect("it is small");
                let targets: BTreeSet<_> =
                    on_graphs.iter().map(|s| read(&s.target).key()).collect();
                assert_eq!(targets, seal.successors(&state), "{case}");
                for step in on_graphs {
                    let key = read(&step.target).key();
                    let mut alike = on_terms.iter().filter(|other| other.target.key() == key);
                    assert!(alike.any(|other| step.rule.starts_with(other.rule)), "{case}");
                    *met.entry(step.rule).or_default() += 1;
                }
            }
        });
        assert!(met.len() == rules && met.values().all(|count| *count >= 10), "{met:?}");
    }
}

/// Theorem 1: the silent transitions of Fig. 4 are the reductions of Fig. 2.
/// Lemma 1: the barbs are the names of the seals that can freeze.
#[test]
fn silent_transitions_are_reductions() {
    for seal in Seal::both() {
        let mut kinds = BTreeSet::new();
        for_seeds(400, |seed| {
            for state in run(&seal, seed) {
                let (mut silent, mut frozen) = (BTreeSet::new(), BTreeSet::new());
                for step in transitions(seal.dialect, &state) {
                    kinds.insert(step.label.rule());
                    match step.label {
                        Label::Tau => silent.extend([step.target.key()]),
                        Label::Freeze(name, _) => frozen.extend([name]),
                        _ => {}
                    }
                }
                let case = format!("{:?}: {}", seal.dialect, seal.print(&state));
                assert_eq!(silent, seal.successors(&state), "{case}");
                assert_eq!(frozen, state.barbs(), "{case}");
            }
        });
        assert_eq!(kinds.len(), 9, "{kinds:?}");
    }
}

/// Shuffles, renames, unfolds and adds unused restrictions. With `slip` it also makes changes that
/// are laws elsewhere or nearly so, such as moving a restriction across a boundary.
fn scramble(rng: &mut Rng, process: &Process, slip: bool) -> Process {
    let mut result = Process::default().restrict(process.private.iter().cloned());
    for part in &process.parts {
        let slips = slip && rng.u8(..4) == 0;
        let scrambled = match part {
            Part::Prefix(action, rest) => {
                scramble(rng, &rest.clone().into(), slip).after(action.clone())
            }
            Part::Seal(name, body) => {
                let mut body = scramble(rng, body, slip);
                let escaped = if slips { body.private.pop() } else { None };
                body.sealed(name.clone()).restrict(escaped)
            }
            Part::Bang(body) => {
                let mut body = body.clone();
                let escaped = if slips { body.private.pop() } else { None };
                let spare = if rng.bool() { body.copy() } else { Process::default() };
                let spare = scramble(rng, &spare, slip);
                spare.par(Part::Bang(body).into()).restrict(escaped)
            }
            _ => part.clone().into(),
        };
        result = result.par(scrambled);
    }
    result.private.extend((rng.u8(..8) == 0).then(|| Name::fresh("a")));
    rng.shuffle(&mut result.private);
    rng.shuffle(&mut result.parts);
    result
}

#[test]
fn keys_agree_with_term_congruence() {
    let [seal, _] = Seal::both();
    let (mut same, mut different) = (0, 0);
    for_seeds(300, |seed| {
        let mut rng = Rng::with_seed(seed);
        for state in run(&seal, seed) {
            for slip in [false, true] {
                let other = scramble(&mut rng, &state, slip);
                let case = format!("{} and {}", seal.print(&state), seal.print(&other));
                let expected = state.congruent(&other);
                assert!(expected || slip, "{case}");
                let verdict = seal.calculus.congruent(&state.to_term(), &other.to_term());
                assert_eq!(verdict, Some(expected), "{case}");
                *if expected { &mut same } else { &mut different } += 1;
            }
        }
    });
    assert!(same > 100 && different > 100, "{same} congruent and {different} not");
}

#[test]
fn graphs_and_text_give_back_the_process() {
    let [seal, _] = Seal::both();
    for_seeds(100, |seed| {
        for state in run(&seal, seed) {
            let (term, calculus) = (state.to_term(), &seal.calculus);
            for back in [calculus.normalise(&term), calculus.decode(&calculus.encode(&term))] {
                let text = calculus.print(&back);
                assert!(seal.process(&text).congruent(&state), "{text}");
            }
        }
    });
}

#[test]
fn state_spaces_agree_with_a_search_on_terms() {
    for seal in Seal::both() {
        let mut largest = 0;
        for_seeds(200, |seed| {
            let text = Generator::new(seal.dialect, seed).system();
            let Some(reached) = seal.reach(&seal.process(&text), 100) else { return };
            let expected = reached.counts();
            assert_eq!(seal.counts(&text), expected, "{:?}: {text}", seal.dialect);
            largest = largest.max(expected.0);
        });
        assert!(largest > 30, "the largest space has {largest} states");
    }
}
