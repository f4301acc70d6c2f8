//! Two steps that do not commute are an instance of a critical pair.

use std::collections::BTreeSet;

use ambigraph_calculus::Model;
use ambigraph_calculus::conflicts::{Conflicts, Interference, shared_edges};
use ambigraph_syntax::Term;
use ambigraph_tests::for_seeds;
use itertools::Itertools;

use crate::random_rules::rule_file;
use crate::subject::Subject;

/// Checks the list, and some processes against it. Gives how many of their pairs of steps did not commute, and
/// how many of those share no edge.
fn check(subject: &Subject, seeds: impl Iterator<Item = u64>) -> [usize; 2] {
    let (calculus, mut counts) = (&subject.calculus, [0, 0]);
    let listed = Model::Calculus(calculus.clone()).conflicts().unwrap();
    let declaration = |rule: usize| calculus.rules()[rule].declaration;
    let next =
        |term: &Term| BTreeSet::from_iter(subject.reducts_on_terms(term).iter().map(|it| it.key()));
    let mut shapes = BTreeSet::new();
    for pair in &listed.pairs {
        let [one, other] = pair.rules.map(declaration);
        for shared in &pair.shared {
            let mirrored = shared.iter().map(|&(a, b)| (b, a)).sorted().collect();
            shapes.extend([(one, other, shared.clone()), (other, one, mirrored)]);
        }
        let source = subject.reparsed(pair.source.term().unwrap());
        let reducts = Vec::from_iter(
            calculus.reducts(&source).unwrap().iter().map(|it| calculus.key(&it.target)),
        );
        for target in &pair.targets {
            let target = calculus.key(&subject.reparsed(target.term().unwrap()));
            assert!(reducts.contains(&target), "{} lacks a listed step", pair.source);
        }
    }
    for process in seeds.filter(|_| listed.cut.is_empty()).map(|seed| subject.process(seed)) {
        let steps = calculus.steps_by_rule(&process).unwrap();
        let steps = Vec::from_iter(
            steps.iter().take(8).map(|(rule, step)| (*rule, step, next(&step.target))),
        );
        for (one, other) in
            steps.iter().tuple_combinations().filter(|(one, other)| one.2.is_disjoint(&other.2))
        {
            let shape = (declaration(one.0), declaration(other.0), shared_edges([one.1, other.1]));
            let is_excused =
                !listed.unanalysed.is_empty() && shape.2.is_empty() && !shapes.contains(&shape);
            // Two ways to take copies of the same replications may be one step.
            let is_one_step = calculus.key(&one.1.target) == calculus.key(&other.1.target);
            assert!(
                shapes.contains(&shape) || is_excused || is_one_step,
                "{shape:?} is not listed, in {}",
                subject.show(&process)
            );
            counts = [
                counts[0] + usize::from(!is_one_step),
                counts[1] + usize::from(!is_one_step && shape.2.is_empty()),
            ];
        }
    }
    counts
}

#[test]
fn the_shipped_calculi_list_every_conflict() {
    for (name, rules) in ambigraph_rules::BUILT_IN {
        if let Ok(Model::Calculus(_)) = Model::from_rules(rules) {
            let [conflicts, _] = check(&Subject::built_in(name), 0..150);
            assert!(conflicts > 10, "{name}: {conflicts}");
        }
    }
}

#[test]
fn random_rule_files_list_every_conflict() {
    let (mut conflicts, mut apart) = (0, 0);
    for_seeds(150, |seed| {
        let rules = rule_file(seed);
        let counts = check(&Subject::new(rules.clone(), &rules), (0..12).map(|it| 12 * seed + it));
        (conflicts, apart) = (conflicts + counts[0], apart + counts[1]);
    });
    assert!(conflicts > 500 && apart > 20, "{conflicts} conflicts, {apart} with no shared edge");
}

fn listed(rules: &str) -> Conflicts {
    Model::from_rules(rules).unwrap().conflicts().unwrap()
}

#[test]
fn a_step_inside_a_region_is_listed_once_whichever_rule_is_first() {
    let [open, kill] = ["rule open: open n.P | n[Q] -> P | Q;", "rule kill: open n.P | n[Q] -> P;"];
    for rules in [[open, kill], [kill, open]] {
        let pairs = listed(&format!("box amb; prefix open(name); {}", rules.concat())).pairs;
        let regions = pairs.iter().filter(|it| it.kind == Interference::Region);
        assert_eq!(regions.filter(|it| it.names[0] != it.names[1]).count(), 1, "{rules:?}");
    }
}

#[test]
fn a_symmetric_rule_has_each_pair_once_or_is_cut_short() {
    let twice = listed("atom f(name); rule r: f a | f a -> 0");
    assert_eq!(
        Vec::from_iter(twice.pairs.iter().map(|it| it.source.to_string())),
        ["f a | f a | f a"]
    );
    assert_eq!(listed("atom f(name); rule r: f a | f b | f c | f d | f e | f g -> 0").cut.len(), 1);
}

#[test]
fn conflicts_over_a_spare_copy_are_named() {
    for rules in [
        "prefix serve(); replication; rule serve: serve.P -> !P",
        "prefix dup(); replication guarded; rule dup: dup.P -> P | P",
        "prefix freeze(); atom frozen(process); replication; rule freeze: freeze.P -> frozen<P>",
    ] {
        let rules = rules.replace("(process)", "(process) = \"frozen<_>\"");
        assert!(listed(&rules).unanalysed.concat().contains("spare copy"), "{rules}");
    }
}
