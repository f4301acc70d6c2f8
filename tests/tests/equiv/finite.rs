//! `lts` and the decisions on it, against the textbooks, on random recursive CCS and π.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ambigraph_calculus::{Calculus, State};
use ambigraph_equiv::Relation::{Barbed, May, Observation, Strong, Traces};
use ambigraph_equiv::{Budget, Verdict, distinguish};
use ambigraph_explore::{Options, explore};
use ambigraph_logic::{Question, check};
use ambigraph_random::{Rng, show};
use ambigraph_syntax::formula;
use ambigraph_tests::for_seeds;

use crate::oracle::Observed;
use crate::subject::{AMPLE, Subject};
use crate::textbook::{Label, Program, decide};

const MAX_STATES: usize = 400;

/// For each state, its labels and targets.
type Graph = Vec<Vec<(Label, usize)>>;

fn derived(calculus: &Arc<Calculus>, text: &str) -> Graph {
    let space = calculus.lts(&calculus.parse(text).unwrap(), None).unwrap();
    let max_states = 10 * MAX_STATES as u64;
    let explored = explore(&space, &Options { threads: 1, max_states, ..Options::default() });
    assert!(explored.is_complete());
    let mut graph = vec![Vec::new(); explored.states() as usize];
    for edge in explored.edges(&space) {
        let label = space.action(edge.rule).unwrap().text.clone();
        graph[edge.source as usize].push((label, edge.target as usize));
    }
    let distinct = graph.iter().map(|steps| BTreeSet::from_iter(steps).len() as u64);
    assert_eq!(distinct.sum::<u64>(), explored.transitions());
    graph
}

/// The textbook's, with its states numbered from `first`.
fn by_the_book(program: &Program, first: usize) -> Option<Graph> {
    let (mut states, mut graph) = (vec![program.start.clone()], Graph::new());
    while let Some(state) = states.get(graph.len()) {
        let steps = program.steps(state, &program.free_names(state)).into_iter();
        let steps = steps.map(|(label, target)| {
            let known = states.iter().position(|it| *it == target);
            states.extend(known.is_none().then_some(target));
            (label, first + known.unwrap_or(states.len() - 1))
        });
        graph.push(steps.collect());
        (states.len() < MAX_STATES).then_some(())?;
    }
    Some(graph)
}

/// The classes of strong bisimilarity, by rounds.
fn classes(graph: &Graph) -> Vec<usize> {
    let mut classes = vec![0; graph.len()];
    loop {
        let mut numbers = BTreeMap::new();
        let finer = graph.iter().map(|steps| {
            let signature =
                BTreeSet::from_iter(steps.iter().map(|(label, to)| (label, classes[*to])));
            let next = numbers.len();
            *numbers.entry(signature).or_insert(next)
        });
        let finer: Vec<_> = finer.collect();
        if std::mem::replace(&mut classes, finer) == classes {
            return classes;
        }
    }
}

#[test]
fn the_lts_is_the_textbook_one() {
    for (name, passes_names) in [("ccs", false), ("pi", true)] {
        let (calculus, mut large) = (Arc::new(Calculus::built_in(name).unwrap()), 0);
        for_seeds(250, |seed| {
            let program = Program::random(&mut Rng::with_seed(seed), passes_names);
            show(|| program.text());
            if by_the_book(&program, 0).is_some() {
                let own = derived(&calculus, &program.text());
                let both = [own.clone(), by_the_book(&program, own.len()).unwrap()].concat();
                let classes = classes(&both);
                assert_eq!(classes[0], classes[own.len()], "{own:?}");
                large += usize::from(own.len() >= 8);
            }
        });
        assert!(large >= 50, "only {large} systems of {name} have 8 states");
    }
}

fn decides_as_the_textbook(name: &str, passes_names: bool, count: u64) {
    let (subject, mut verdicts) = (Subject::built_in(name), BTreeMap::new());
    for_seeds(count, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let one = Program::random(rng, passes_names);
        let two = if rng.bool() { one.changed(rng) } else { one.changed(rng).changed(rng) };
        let relation = [Strong, Barbed, Observation, May, Traces][rng.usize(..5)];
        let text = format!("{} ~ {}", one.text(), two.text());
        show(|| format!("{relation:?}: {text}"));
        let Some(expected) = decide(relation, [&one, &two]) else { return };
        let pair = subject.pair(&text);
        match subject.decide(relation, &pair, AMPLE) {
            Verdict::Equivalent(_) => assert!(expected),
            Verdict::Different(found) => {
                assert!(!expected, "{found}");
                let observed = if relation == Traces { May } else { relation };
                let is_context = matches!(observed, Barbed | May);
                assert!(
                    !is_context || subject.replay(observed, &pair, &found) != Observed::Alike,
                    "{found}"
                );
            }
            Verdict::Unknown(limit) => panic!("{limit}"),
        }
        *verdicts.entry((format!("{relation:?}"), expected)).or_insert(0) += 1;
    });
    eprintln!("{name}: {verdicts:?}");
    assert!(verdicts.len() == 10 && verdicts.values().all(|&it| it >= 4), "{verdicts:?}");
}

#[test]
fn ccs_is_decided_as_in_the_textbook() {
    decides_as_the_textbook("ccs", false, 200);
}

#[test]
fn pi_is_decided_as_in_the_textbook() {
    decides_as_the_textbook("pi", true, 150);
}

#[test]
fn a_formula_tells_apart_what_is_not_bisimilar() {
    for (name, passes_names) in [("ccs", false), ("pi", true)] {
        let (calculus, mut nested) = (Arc::new(Calculus::built_in(name).unwrap()), 0);
        for_seeds(120, |seed| {
            let rng = &mut Rng::with_seed(seed);
            let (one, relation) =
                (Program::random(rng, passes_names), [Strong, Barbed][rng.usize(..2)]);
            let two = one.changed(rng).changed(rng);
            show(|| format!("{relation:?}: {} ~ {}", one.text(), two.text()));
            let Some(false) = decide(relation, [&one, &two]) else { return };
            let pair = [one, two]
                .map(|it| State::Term(calculus.clone(), calculus.parse(&it.text()).unwrap()));
            let space = pair[0].joint_lts(&pair[1]).unwrap();
            let text = distinguish(&space, relation == Barbed, &Budget::steps(AMPLE)).unwrap();
            let holds = pair.each_ref().map(|side| {
                let question =
                    Question::new(side, formula::parse(calculus.signature(), &text).unwrap(), &[])
                        .unwrap();
                check(&question, &Options { threads: 1, ..Options::default() }).answers[0].holds
            });
            assert_eq!(holds, [Ok(true), Ok(false)], "{text}");
            assert!(text.len() < 200, "{text}");
            nested += usize::from(["><", ">[", "]<", "]["].iter().any(|it| text.contains(it)));
        });
        assert!(nested >= 10, "only {nested} formulas of {name} have two modalities");
    }
}

#[test]
fn laws_are_proved_as_books_state_them() {
    let ccs = Subject::built_in("ccs");
    ccs.decides(
        Observation,
        "= a.P + a.P ~ a.P
         = a.tau.P ~ a.P
         = P + tau.P ~ tau.P
         = a.(P + tau.Q) + a.Q ~ a.(P + tau.Q)
         = a.P | 'a.Q ~ a.(P | 'a.Q) + 'a.(a.P | Q) + tau.(P | Q)
         = tau.a | b ~ tau.(a | b) + b.a
         / tau.a ~ a
         / tau.a | b ~ a | b
         / a.P ~ a.Q
         / a.(P + Q) ~ a.P + a.Q",
    );
    ccs.decides(Traces, "= a.(P + Q) ~ a.P + a.Q \n = !a | !a.a ~ !a \n / a.b ~ a | b");
    Subject::built_in("pi").decides(
        Barbed,
        "= (new c)c<b> ~ 0
         = a(x).a(y).0 ~ a(x).a(y).(new c)c<x>
         = a(x).tau.P ~ a(x).P
         = a(x).([x=b]c<> + [x!=b]c<>) ~ a(x).c<>
         = !a(x, y).x<y> | !a(x, y).x<y> ~ !a(x, y).x<y>
         = !a(x).(new c)(c<x> | c(x).P) ~ !a(x).P
         / (new k)a<k> ~ a<b>
         / (new k)a<k, k> ~ (new k, l)a<k, l>
         / a(x).a(y).P ~ a(y).a(x).P",
    );
}

#[test]
fn an_lts_that_only_implies_the_relation_refutes_nothing() {
    Subject::built_in("async-pi").decides(Barbed, "= a(x).a<x> ~ 0");
    Subject::built_in("async-pi").decides(May, "= a(x).a<x> ~ 0");
    Subject::built_in("async-pi").decides(Traces, "/ a(x).a<x> ~ 0");
}

#[test]
fn a_late_swap_in_a_buffer_of_names_is_found() {
    let pi = Subject::built_in("pi");
    let pair = pi.pair(
        "let C(i, o) = i(x).o<x>.C(i, o);
         (new a, b, c, d)(C(i, a) | C(a, b) | C(b, c) | C(c, d) | C(d, o)) ~ \
         let S0 = i(v).S1(v);
         let S1(v) = i(w).S2(v, w) + o<v>.S0;
         let S2(v, w) = i(x).S3(v, w, x) + o<v>.S1(w);
         let S3(v, w, x) = i(y).S4(v, w, x, y) + o<v>.S2(w, x);
         let S4(v, w, x, y) = i(z).o<v>.S4(w, x, z, y) + o<v>.S3(w, x, y);
         S0",
    );
    assert!(matches!(pi.decide(Barbed, &pair, 100 * AMPLE), Verdict::Different(_)));
}

#[test]
fn a_difference_deep_in_a_large_system_gets_its_context() {
    let counter = |size: usize| {
        let step =
            |at: usize| format!("let S{at} = up.S{} + down.S{};", size.min(at + 1), at.max(1) - 1);
        (0..size).map(step).collect::<String>() + &format!("let S{size} = down.S{}; S0", size - 1)
    };
    let ccs = Subject::built_in("ccs");
    let pair = ccs.pair(&format!("{} ~ {}", counter(300), counter(301)));
    for relation in [Strong, Barbed, Observation, May, Traces] {
        let verdict = ccs.decide(relation, &pair, AMPLE);
        let is_deep =
            matches!(&verdict, Verdict::Different(it) if it.context.matches("'up").count() > 300);
        assert!(is_deep, "{relation:?}: {verdict:?}");
    }
}
