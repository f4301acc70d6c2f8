//! Reduction on terms against rewriting of graphs.

use std::collections::BTreeSet;

use ambigraph_semantics::ambients::{self, Congruence, Name, Process};
use ambigraph_tests::{Generator, for_seeds};

use crate::support::*;

/// Checks the engine's reducts of `p`, and gives the rules that it used.
fn check_reducts(p: &Process, by: Congruence) -> Vec<String> {
    let expected = ambients::reducts(p).into_iter();
    let expected: Vec<_> =
        expected.map(|r| (format!("{:?}", r.axiom).to_lowercase(), r.target)).collect();
    let found = engine(by).reducts(&p.to_term()).unwrap().into_iter();
    let found: Vec<_> = found.map(|r| (r.rule, read_back(&r.target))).collect();
    assert_listed(p, &found, &expected, |q| by.key(q), Process::to_string, Process::clone);
    found.into_iter().map(|(rule, _)| rule).collect()
}

#[test]
fn theorem_6_1_reductions_are_rewrites() {
    let mut rules = BTreeSet::new();
    for_seeds(300, |seed| {
        rules.extend(check_reducts(&Generator::core(seed).any(), congruence_for(seed)))
    });
    assert_eq!(Vec::from_iter(rules), ["in", "open", "out"]);
}

#[test]
fn reductions_are_rewrites_in_the_full_calculus() {
    let mut rules = BTreeSet::new();
    for_seeds(400, |seed| {
        rules.extend(check_reducts(&Generator::full(seed).any(), congruence_for(seed)))
    });
    assert_eq!(Vec::from_iter(rules), ["comm", "in", "open", "out"]);
}

#[test]
fn copies_of_alike_replications_meet() {
    for bang in ["!", "!!"] {
        let server = |name: &str| format!("(new {name}){bang}({name}[in c] | c[{name}[]])");
        let p = process(&format!("{} | {} | {}", server("i"), server("j"), server("k")));
        assert!(check_reducts(&p, STANDARD).len() >= 2, "{p}");
    }
}

#[test]
fn barbs_are_the_public_ambients() {
    for_seeds(200, |seed| {
        let p = Generator::full(seed).any();
        let found =
            engine(STANDARD).barbs(&p.to_term()).into_iter().map(|barb| Name::from(barb.name));
        assert_eq!(found.collect::<BTreeSet<_>>(), ambients::barbs(&p), "{p}");
    });
}

/// Checks the size of state spaces against a search on terms.
fn check_spaces(seeds: u64, generator: fn(u64) -> Generator) {
    const MAX_STATES: usize = 40;
    let mut lively = 0;
    for_seeds(seeds, |seed| {
        let (p, by) = (generator(seed).any(), congruence_for(seed));
        let Some((counts, states)) = search(&p, by, MAX_STATES) else { return };
        let found = explore(&p, by, 1, 2 * MAX_STATES as u64);
        if states.iter().all(is_decided) {
            assert_eq!(found, Some(counts), "{by:?}\n{p}");
            lively += u64::from(counts.states > 2);
        } else {
            // Congruent states may count apart here, but different ones are never merged.
            assert!(found.is_none_or(|found| found.states >= counts.states), "{by:?}\n{p}");
        }
    });
    assert!(lively > seeds / 10, "only {lively} spaces were worth comparing");
}

#[test]
fn state_spaces_are_those_of_the_terms() {
    check_spaces(100, Generator::core);
}

#[test]
fn state_spaces_with_messages_are_those_of_the_terms() {
    check_spaces(100, Generator::communicating);
}

#[test]
fn state_spaces_with_replication_are_those_of_the_terms() {
    check_spaces(100, Generator::full);
}

#[test]
fn infinite_spaces_stop_at_the_limit_and_servers_are_finite() {
    let states = |text| explore(&process(text), STANDARD, 1, 200).map(|counts| counts.states);
    for infinite in [
        "!a[in a]",
        "!!!a[in a]",
        "<in a> | !(x).<x.x>",
        "<a> | !(x).<in (x)>",
        "!(a[!b[]] | open a)",
    ] {
        assert_eq!(states(infinite), None, "{infinite}");
    }
    for server in
        ["!(open a | a[])", "!!(open a | a[])", "!(new n)(open n | n[])", "!<a> | !(x).<x>"]
    {
        assert_eq!(states(server), Some(1), "{server}");
    }
}
