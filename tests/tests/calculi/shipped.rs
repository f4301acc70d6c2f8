//! The calculi in `rules/`: their examples, and every check on random processes.

use std::collections::BTreeSet;

use ambigraph_calculus::derive::Shape;
use ambigraph_syntax::{RuleFile, parse_rule_file};
use ambigraph_tests::for_seeds;

use crate::subject::Subject;

pub(crate) fn shipped() -> impl Iterator<Item = Subject> {
    let calculi = ambigraph_rules::BUILT_IN
        .iter()
        .filter(|(_, rules)| matches!(parse_rule_file(rules), Ok(RuleFile::Calculus(_))));
    calculi.map(|(name, _)| Subject::built_in(name))
}

/// Every run of `process` ends in one of `ends`, and each of those is reached.
#[track_caller]
fn ends_as(calculus: &str, process: &str, ends: &[&str]) {
    let subject = Subject::built_in(calculus);
    let start = subject.parse(process);
    assert!(subject.check_space(&start).is_some(), "the space is small");
    let (mut pending, mut reached) = (vec![start.clone()], Vec::new());
    while let Some(state) = pending.pop() {
        let reducts = subject.calculus.reducts(&state).unwrap();
        reached.extend(reducts.is_empty().then(|| subject.read(&state)));
        pending.extend(reducts.into_iter().map(|reduct| reduct.target));
    }
    let expected = subject.keyed(ends.iter().map(|end| subject.read(&subject.parse(end))));
    subject.assert_same("the ends", &start, &subject.keyed(reached), &expected);
}

macro_rules! example {
    ($file:literal) => {
        include_str!(concat!("../../../fixtures/calculi/", $file))
    };
}

#[test]
fn safe_ambients_move_only_with_consent() {
    ends_as(
        "safe-ambients",
        example!("safe-ambients.amb"),
        &["a[] | b[letter[]] | stray[in c] | c[]"],
    );
    ends_as("safe-ambients", "a[in b] | b[in_ a]", &["a[in b] | b[in_ a]"]);
}

#[test]
fn robust_ambients_name_their_visitor() {
    ends_as(
        "robust-ambients",
        example!("robust-ambients.amb"),
        &["house[gift[]] | stranger[in house]"],
    );
    ends_as("robust-ambients", "a[in b] | b[in_ a]", &["b[a[]]"]);
    ends_as("robust-ambients", "b[a[out b] | out_ a]", &["a[] | b[]"]);
    ends_as("robust-ambients", "a[b[open_ | c[]] | open b]", &["a[c[]]"]);
}

#[test]
fn a_parcel_is_pushed_and_pulled() {
    let ends =
        ["shop[] | van[] | home[book[]]", "shop[] | van[pull parcel.push parcel] | home[book[]]"];
    ends_as("push-pull", example!("push-pull.amb"), &ends);
}

#[test]
fn a_choice_drops_the_other_summands() {
    let machine = "(new coin, tea, coffee)!coin.('tea + 'coffee)";
    ends_as(
        "ccs",
        example!("ccs.ccs"),
        &[&format!("{machine} | 'calm"), &format!("{machine} | 'awake")],
    );
}

#[test]
fn a_private_channel_travels() {
    ends_as(
        "async-pi",
        example!("async-pi.pi"),
        &["!request(r).r<answer> | alice<answer> | bob<answer>"],
    );
    ends_as("async-pi", "(new b)a<b> | a(x).(x<c> | b<x>)", &["(new k)(k<c> | b<k>)"]);
}

#[test]
fn steps_barbs_and_spaces_are_those_of_the_terms() {
    for subject in shipped() {
        let mut steps = 0;
        for_seeds(60, |seed| {
            let process = subject.process(seed);
            steps += subject.check_reducts(&process);
            subject.check_barbs(&process);
            (seed % 4 == 0).then(|| subject.check_space(&process));
        });
        assert!(steps > 20, "only {steps} steps were met");
    }
}

#[test]
fn the_derived_rules_give_the_labels_and_each_is_needed() {
    for subject in shipped() {
        let rules = subject.presentation.core.sos.iter().chain(&subject.presentation.extra.sos);
        let all: BTreeSet<_> = rules
            .filter(|rule| !matches!(rule.shape, Shape::Replication | Shape::Test))
            .map(|rule| rule.name.clone())
            .collect();
        let mut used = BTreeSet::new();
        for_seeds(2000, |seed| {
            // Go on until the rarest rule has been met.
            if seed < 60 || used != all {
                subject.check_derived_rules(&subject.process(seed), &mut used);
            }
        });
        assert_eq!(used, all);
    }
}

#[test]
fn the_labels_are_sound_and_complete() {
    for subject in shipped() {
        let (mut labels, mut borrowed) = (0, 0);
        for_seeds(10, |seed| labels += subject.check_sound(&subject.process(seed)));
        for_seeds(60, |seed| borrowed += subject.check_random_cut(seed));
        assert!(
            labels > 10 && borrowed > 5,
            "only {labels} labels and {borrowed} contexts were met"
        );
    }
}
