//! Congruence on terms against isomorphism of graphs.

use ambigraph_semantics::ambients::{Congruence, Process};
use ambigraph_tests::{Generator, for_seeds};

use crate::support::*;

/// A process, and two others: one congruent, and one that differs in a detail.
fn pairs(mut generator: Generator, by: Congruence) -> [(Process, Process); 2] {
    let p = generator.any();
    let near = generator.mutate(&p);
    [&p, &near].map(|q| (p.clone(), generator.rewrite_by(q, by)))
}

#[test]
fn proposition_5_1_congruence_is_isomorphism() {
    let mut verdicts = [0, 0];
    for_seeds(400, |seed| {
        let by = congruence_for(seed);
        for (p, q) in pairs(Generator::core(seed), by) {
            let congruent = by.congruent(&p, &q).unwrap();
            let isomorphic = engine(by).congruent(&p.to_term(), &q.to_term());
            assert_eq!(isomorphic, Some(congruent), "{by:?}\n{p}\n{q}");
            verdicts[usize::from(congruent)] += 1;
        }
    });
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

#[test]
fn congruence_in_the_full_calculus_is_never_wrong_and_seldom_unknown() {
    let (mut asked, mut unknown) = (0, 0);
    for_seeds(500, |seed| {
        let by = congruence_for(seed);
        for (p, q) in pairs(Generator::full(seed), by) {
            let answers = [engine(by).congruent(&p.to_term(), &q.to_term()), by.congruent(&p, &q)];
            match answers {
                [Some(graphs), Some(terms)] => assert_eq!(graphs, terms, "{by:?}\n{p}\n{q}"),
                _ => unknown += 1,
            }
            asked += 1;
        }
    });
    assert!(unknown * 5 < asked, "{unknown} of {asked}");
}

#[test]
fn encoding_normalising_and_printing_keep_the_process() {
    for_seeds(300, |seed| {
        let (by, mut generator) = (congruence_for(seed), Generator::full(seed));
        let p = generator.any();
        let term = generator.rewrite_by(&p, by).to_term();
        let calculus = engine(by);
        for result in [calculus.decode(&calculus.encode(&term)), calculus.normalise(&term), term] {
            let q = read_back(&result);
            assert_ne!(by.congruent(&p, &q), Some(false), "{by:?}\n{p}\n{q}");
        }
    });
}

#[test]
fn rings_of_private_names_are_told_apart() {
    // Every name has one ambient and one capability, so colour refinement sees no difference.
    let rings = |sizes: &[usize]| {
        let ring = |&size: &usize| {
            let names: Vec<String> = (0..size).map(|i| format!("n{i}")).collect();
            let links = (0..size).map(|i| format!("n{i}[in n{}]", (i + 1) % size));
            format!("(new {})({})", names.join(", "), links.collect::<Vec<_>>().join(" | "))
        };
        process(&sizes.iter().map(ring).collect::<Vec<_>>().join(" | "))
    };
    let ten_and_a_six = [[3; 10].as_slice(), &[6]].concat();
    for (p, q) in [(rings(&[6]), rings(&[3, 3])), (rings(&[3; 12]), rings(&ten_and_a_six))] {
        let congruent =
            |a: &Process, b: &Process| engine(STANDARD).congruent(&a.to_term(), &b.to_term());
        assert_eq!(congruent(&p, &q), Some(false));
        assert_eq!(congruent(&q, &Generator::core(1).rewrite(&q)), Some(true));
    }
}
