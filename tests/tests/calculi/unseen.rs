//! Calculi that nobody has seen: random rule files, and a few rules that are awkward by design.

use std::collections::BTreeSet;

use ambigraph_tests::for_seeds;

use crate::{random_rules::rule_file, subject::Subject};

/// Rules that merge two boxes, dissolve one, use a name twice, create one, have three parties or an
/// empty place, discard or copy, and keep a scope's names in.
const AWKWARD: &[&str] = &[
    "n[P] | n[Q] -> n[P | Q]",
    "n[act m.P | Q] | m[R] -> n[P | Q | R]",
    "n[act n.P | Q] -> P | Q",
    "m[n[P] | cell n[Q] | R] -> cell m[P | Q | R]",
    "act n.P -> (new k)(k[P] | act k)",
    "act n.P | n[Q] | cell n[R] -> n[R] | cell n[Q | P]",
    "n[act m.P] | m[] -> m[P]",
    "act n.P | n[Q] | R -> P | R",
    "n[act m.P | Q] -> n[P | Q] | m[Q]",
    "act n.act m.P | m[Q] -> act n.P | Q",
    "n[P] | m[Q] | act k.R -> k[P | Q] | R",
    "wall n[m[P] | act m.Q | R] -> wall n[Q | R] | m[P] unless P knows n",
    "wall n[act m.P | Q] -> wall n[P] | Q unless Q knows n",
    "wall n[act m.P | Q] -> P | Q | act m.Q",
    "wall n[wall m[act k.P] | Q] -> wall n[P | Q]",
];

/// Calculi with what the random ones lack: messages and lists.
const RICHER: &[&str] = &[
    r#"box amb
       prefix in(name)
       prefix get(name, bind) = "_?(_)"
       atom put(name, message) = "_!<_>"
       capability in
       replication
       rule in:    n[in m.P | Q] | m[R] -> m[n[P | Q] | R]
       rule local: a?(x).P | a!<M> -> P{M/x}
       rule down:  n[a?(x).P | Q] | n!<M> -> n[P{M/x} | Q]
       rule echo:  n[a!<M> | Q] -> a!<M> | n[n!<M> | Q]"#,
    r#"prefix put(name, names) = "_!(_)"
       prefix get(name, binds) = "_?(_)"
       choice
       replication guarded
       rule comm: a!(v*).P + M | a?(u*).Q + N -> P | Q{v*/u*}"#,
    r#"box site
       prefix go(name)
       prefix spread(names) = "spread(_)"
       prefix put(name, name) = "_!(_)"
       prefix get(name, bind) = "_?(_)"
       replication
       rule go:     n[go m.P | Q] -> n[Q] | m[P]
       rule join:   n[P] | n[Q] -> n[P | Q]
       rule spread: n[spread(u*).P | Q] -> n[Q] | u*[P]
       rule comm:   n[a!(b).P | a?(x).Q | R] -> n[P | Q{b/x} | R]"#,
];

/// Sums `check` over some calculi, and over `cases` seeds for each.
fn total(calculi: u64, cases: u64, mut check: impl FnMut(&Subject, u64) -> usize) -> usize {
    let mut sum = 0;
    for_seeds(calculi, |seed| {
        let operators = "box amb\nbox cell\nbox wall scope\nprefix act(name)";
        let awkward = AWKWARD.get(seed as usize).map(|rule| format!("{operators}\nrule r: {rule}"));
        let richer = (seed as usize).checked_sub(AWKWARD.len()).and_then(|at| RICHER.get(at));
        let cases = if richer.is_some() && cases > 1 { 6 * cases } else { cases };
        let designed = awkward.or(richer.map(|rules| rules.to_string()));
        let rules = designed.unwrap_or_else(|| rule_file(seed));
        let subject = Subject::new(rules.clone(), &rules);
        sum += (0..cases).map(|case| check(&subject, seed * cases + case)).sum::<usize>();
    });
    sum
}

#[test]
fn the_names_of_a_scope_with_no_variable_leave_the_redex() {
    let rules = "box wall scope\nprefix act(name)\nrule r: n[m[act k.P] | Q] -> n[P | Q]";
    let subject = Subject::new(rules.into(), rules);
    let process = subject.parse("a[b[(new c)act a.c[]]]");
    assert_eq!(subject.check_reducts(&process), 1);
    let expected = subject.keyed([subject.read(&subject.parse("(new c)a[c[]]"))]);
    let found = subject.keyed(subject.reducts_on_terms(&process));
    subject.assert_same("the reducts", &process, &found, &expected);
}

#[test]
fn private_names_belong_to_a_borrowed_scope_with_a_plain_box_in_it() {
    let left = "box amb\nbox wall scope\nprefix act(name)\nrule r: wall n[m[act m.P | Q] | R]";
    for right in ["wall n[P | R]", "wall m[P | Q] | R"] {
        let rules = format!("{left} -> {right}");
        let subject = Subject::new(rules.clone(), &rules);
        let process = subject.parse("(new k)(act a.k[] | k[])");
        assert_eq!(subject.check_sound(&process), 1);
        subject.check_derived_rules(&process, &mut BTreeSet::new());
    }
}

#[test]
fn a_name_that_is_private_to_a_quote_is_in_no_label() {
    let rules =
        "prefix act(name)\natom put(process) = \"put<_>\"\nrule r: put<act k | P> | act k -> P";
    let subject = Subject::new(rules.into(), rules);
    for (text, labels) in [("put<act a>", 1), ("put<(new a)act a>", 0)] {
        let process = subject.parse(text);
        assert_eq!(subject.check_sound(&process), labels);
        subject.check_derived_rules(&process, &mut BTreeSet::new());
    }
}

#[test]
fn graph_steps_are_the_reductions() {
    let steps = total(300, 8, |subject, seed| subject.check_reducts(&subject.process(seed)));
    assert!(steps > 2000, "only {steps} steps were met");
}

#[test]
fn state_spaces_have_the_same_counts() {
    let states =
        total(150, 3, |subject, seed| subject.check_space(&subject.process(seed)).unwrap_or(0));
    assert!(states > 1000, "only {states} states were met");
}

#[test]
fn the_derived_rules_give_the_labels() {
    let used = total(140, 5, |subject, seed| {
        let mut used = BTreeSet::new();
        subject.check_derived_rules(&subject.process(seed), &mut used);
        used.len()
    });
    assert!(used > 2000, "only {used} uses of rules were met");
}

#[test]
fn every_label_is_sound() {
    let labels = total(90, 3, |subject, seed| {
        // Each label costs the witness all the reducts of the process in its context.
        let process = subject.process(seed);
        if subject.labels(&process).len() > 20 { 0 } else { subject.check_sound(&process) }
    });
    assert!(labels > 600, "only {labels} labels were met");
}

#[test]
fn the_labels_are_complete_for_any_cut_of_a_redex() {
    let borrowed = total(250, 8, Subject::check_random_cut);
    assert!(borrowed > 400, "only {borrowed} contexts lent anything");
}

#[test]
fn the_labels_are_complete_for_all_small_contexts() {
    let borrowed = total(26, 1, |subject, seed| {
        subject.check_complete(&subject.process(seed), &subject.small_contexts(2))
    });
    assert!(borrowed > 200, "only {borrowed} contexts lent anything");
}
