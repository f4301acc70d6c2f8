//! A partial-order search has the terminal states of the whole space, and finds what that has.

use std::collections::BTreeSet;

use ambigraph_calculus::{Model, Space};
use ambigraph_explore::{Options, StateSpace, Stop, explore};
use ambigraph_syntax::{Head, Term};
use ambigraph_tests::for_seeds;

use crate::random_rules::rule_file;
use crate::subject::Subject;

const MAX_STATES: u64 = 150;

fn search(space: &Space, find: bool, max_states: u64) -> StateSpace {
    explore(space, &Options { threads: 1, max_states, find, ..Options::default() })
}

/// A running operator of `state`, with some of what is below it and perhaps a neighbour.
fn pattern(subject: &Subject, state: &Term, seed: u64) -> Term {
    fn cut(
        part: ambigraph_syntax::Part<'_>,
        random: &mut crate::processes::Random<'_>,
        depth: usize,
    ) -> Term {
        let mut below = Term::from_iter(part.arguments().map(|it| it.process().to_term()));
        for inner in part.body().parts() {
            if *part.head() == Head::Sum && below.nodes().is_empty()
                || depth > 0 && random.chance(60)
            {
                below = below.par(cut(inner, random, depth.saturating_sub(1)));
            }
        }
        match part.head() {
            Head::Op(..) | Head::Sum => Term::node(part.head().clone(), below),
            _ => Term::nil(),
        }
    }
    let random = &mut subject.random(seed);
    let parts = Vec::from_iter(
        state.process().descendants().filter(|it| matches!(it.head(), Head::Op(..) | Head::Sum)),
    );
    let count = if parts.is_empty() { 0 } else { 1 + usize::from(random.chance(40)) };
    (0..count).map(|_| cut(random.pick(&parts), random, 2)).collect()
}

/// Gives how many of the searches were shorter: of the one for terminal states, and of those for patterns.
fn compare(subject: &Subject, process: &Term, seed: u64) -> [usize; 2] {
    let (calculus, text) = (&subject.calculus, subject.show(process));
    let [whole, reduced] = [false, true].map(|reduces| {
        let space = calculus.space(process, None).unwrap();
        if reduces { space.partial_order(true) } else { space }
    });
    let all = search(&whole, false, MAX_STATES);
    if !all.is_complete() {
        return [0, 0];
    }
    let some = search(&reduced, false, 4 * MAX_STATES);
    let read = |space: &Space, found: &StateSpace, state: u32| {
        space.read(&space.unpack(found.state(state)))
    };
    let ends = |space, found: &StateSpace| {
        BTreeSet::from_iter(
            found
                .terminal()
                .iter()
                .map(|&it| subject.read(read(space, found, it).term().unwrap()).key()),
        )
    };
    assert!(some.is_complete(), "{text}");
    assert_eq!(ends(&reduced, &some), ends(&whole, &all), "{text}");

    let mut shorter = 0;
    for round in 0..3 {
        let state = read(
            &whole,
            &all,
            ((seed + round).wrapping_mul(2_654_435_761) % u64::from(all.states())) as u32,
        );
        let pattern = pattern(subject, state.term().unwrap(), 3 * seed + round);
        let Ok(whole) = calculus.space(process, Some(&pattern)) else { continue };
        let reduced = calculus.space(process, Some(&pattern)).unwrap().partial_order(true);
        let [all, some] = [&whole, &reduced].map(|space| search(space, true, 8 * MAX_STATES));
        if all.stop() != Stop::MaxStates {
            assert_eq!(some.stop(), all.stop(), "{} in {text}", subject.show(&pattern));
            shorter += usize::from(some.states() < all.states());
        }
    }
    [usize::from(some.states() < all.states()), shorter]
}

/// Two random processes side by side have steps that are independent, and others that are not.
fn tally(subject: &Subject, seed: u64, counts: &mut [usize; 2]) {
    let random = &mut subject.random(seed);
    let both = random.lively(&subject.lefts()).par(random.lively(&subject.lefts()));
    let found = compare(subject, &subject.parse(&subject.typed(random, &both)), seed);
    *counts = [counts[0] + found[0], counts[1] + found[1]];
}

#[test]
fn the_shipped_calculi_keep_their_terminal_states_and_patterns() {
    for (name, rules) in ambigraph_rules::BUILT_IN {
        if let Ok(Model::Calculus(_)) = Model::from_rules(rules) {
            let (mut subject, mut counts) = (Subject::built_in(name), [0, 0]);
            for_seeds(70, |seed| {
                (subject.recursive, subject.paths) = (seed % 3 == 0, seed % 2 == 0);
                tally(&subject, seed, &mut counts);
            });
            let is_analysed = !["seal", "located-seal", "ho-pi"].contains(name);
            assert_eq!(counts[0] > 2 && counts[1] > 0, is_analysed, "{name}: {counts:?}");
        }
    }
}

#[test]
fn random_rule_files_keep_their_terminal_states_and_patterns() {
    let mut counts = [0, 0];
    for_seeds(100, |seed| {
        let rules = rule_file(seed);
        let subject = Subject::new(rules.clone(), &rules);
        (0..5).for_each(|it| tally(&subject, 5 * seed + it, &mut counts));
    });
    assert!(counts[0] > 30 && counts[1] > 10, "{counts:?}");
}

/// In each, one step looks safe until the conflict that another can come to complete.
#[test]
fn a_conflict_that_is_still_to_come_counts() {
    let ambients = include_str!("../../../rules/ambients.rules");
    let with = |more: &str| {
        format!(
            "box amb; prefix open(name); prefix tick(); replication; rule tick: tick.P -> P; {more}"
        )
    };
    for (rules, process, pattern) in [
        (ambients.into(), "a[in b] | b[] | open c.open a | c[]", "0"),
        (ambients.into(), "a[in b] | b[] | (x).open x | <a>", "0"),
        (ambients.into(), "a[in b] | b[] | (x).x.0 | <open a>", "0"),
        (ambients.into(), "a[in b] | b[] | (x).x.open a | <eps>", "0"),
        (ambients.into(), "a[in b] | b[] | !open c.open a | c[]", "0"),
        (ambients.into(), "let A = open c.(open a | A); a[in b] | b[] | A | c[]", "0"),
        (ambients.into(), "a[in b] | b[] | open c.d[] | c[]", "a[in b] | d[]"),
        (ambients.into(), "!open s.s[] | s[] | open c.d[] | c[]", "d[]"),
        (
            with("rule clone: open n.P | n[Q] -> P | n[Q] | n[Q]"),
            "tick.open a | a[(new k)tick.k[]]",
            "a[tick.0] | a[?x[]]",
        ),
        (with("rule kill: open n.P | n[Q] -> P"), "tick.open a | a[!tick.0]", "0"),
        (
            with("rule empty: open n.P | n[] -> P; rule fill: n[a[Q] | R] -> n[R] | Q"),
            "tick.open a | a[a[b[]]]",
            "0",
        ),
        (
            with("rule make: open n.P -> n[] | P; rule pair: n[P] | n[Q] -> P | Q"),
            "a[b[]] | a[c[]] | tick.open a",
            "0",
        ),
        // A spare copy is absorbed once `drop` is gone, unless its name is shared by then.
        (
            with("atom drop(name); rule drop: drop n -> 0; rule serve: open n.P -> !P"),
            "(new k)(drop k | open a.(k[] | !(new j)j[]))",
            "0",
        ),
        (
            with("atom drop(name); atom make(); rule drop: drop n -> 0; rule make: z[make | R] -> z[R] | !(new j)j[]
                rule clone: open n.P | n[z[] | Q] -> P | n[Q] | n[Q]"),
            "(new k)(drop k | a[k[] | z[make]]) | open a",
            "0",
        ),
    ] {
        let subject = Subject::new(rules.clone(), &rules);
        let (process, pattern) = (
            subject.parse(process),
            Some(subject.parse(pattern)).filter(|it| !it.nodes().is_empty()),
        );
        let [all, some] = [false, true].map(|reduces| {
            let space = subject.calculus.space(&process, pattern.as_ref()).unwrap();
            let found = search(
                &if reduces { space.partial_order(true) } else { space },
                pattern.is_some(),
                1000,
            );
            (found.stop(), if pattern.is_some() { 0 } else { found.terminal().len() })
        });
        assert_eq!(some, all, "{}", subject.show(&process));
    }
}
