//! The properties, each on random processes and formulas.

use std::{collections::BTreeMap, slice};

use ambigraph_explore::Options;
use ambigraph_logic::{Answer, Doubt};
use ambigraph_random::{Rng, for_seeds};

use crate::{
    case::{Case, Setting, with_states},
    evidence::examine,
    formula::Formula,
    processes::{Family, Family::*, process},
    random::Random,
};

/// Enough states for any case that the naive checker can do.
const ENOUGH: u64 = 20_000;

/// How often each thing has happened.
#[derive(Debug, Default)]
struct Census(BTreeMap<&'static str, usize>);

impl Census {
    fn add(&mut self, things: impl IntoIterator<Item = &'static str>) {
        things.into_iter().for_each(|it| *self.0.entry(it).or_default() += 1);
    }

    #[track_caller]
    fn assert_met(&self, things: &[&str], least: usize) {
        println!("{self:?}");
        assert!(things.iter().all(|it| self.0.get(it) >= Some(&least)), "only {self:?}");
    }
}

/// Tries `property` on random processes of some families.
fn for_cases(
    families: &[Family],
    count: u64,
    mut property: impl FnMut(&Case<'_>, &mut Random<'_>, &mut Census),
) -> Census {
    let mut census = Census::default();
    for &family in families {
        let setting = Setting::new(family.base());
        for_seeds(count, |seed| {
            let rng = &mut Rng::with_seed(seed);
            let case = setting.case(&process(family, rng));
            property(&case, &mut Random { rng, family: family.base() }, &mut census);
        });
    }
    census
}

/// Holds the verdict and the run of the real checker to the naive one.
fn compare(case: &Case<'_>, formula: &Formula, family: Family, census: &mut Census) {
    let expected = case.expected(formula);
    let options = with_states(if expected.is_some() { ENOUGH } else { 40 });
    let (question, answers) = case.ask(slice::from_ref(formula), &options);
    census.add([match (expected, answers[0].holds) {
        (None, _) => "too large",
        (_, Err(Doubt::Replication)) if family != Ambients => "unknown",
        (Some(expected), holds) => {
            assert_eq!(holds, Ok(expected));
            if expected { "true" } else { "false" }
        }
    }]);
    let found = examine(case, formula, &question, &answers[0], expected.is_none());
    census.add(found.into_iter().flatten());
}

/// Compares formulas of one kind, of which both verdicts must be common.
fn agree(families: &[Family], count: u64, kind: fn(&mut Random<'_>) -> Formula) -> Census {
    let census = for_cases(families, count, |case, random, census| {
        compare(case, &kind(random), random.family, census);
    });
    census.assert_met(&["true", "false"], families.len() * count as usize / 8);
    census
}

fn mixed(random: &mut Random<'_>) -> Formula {
    match random.rng.usize(..5) {
        0 => {
            let goal = random.spatial();
            random.path(goal)
        }
        1 => random.alternating(),
        2 => random.quantified(),
        _ => random.any(),
    }
}

#[test]
fn space_is_cardelli_and_gordons() {
    agree(&[Ambients], 700, |it| it.spatial());
}

#[test]
fn space_and_time_nest() {
    agree(&[Ambients], 600, |it| it.any()).assert_met(&["reduction"], 30);
}

#[test]
fn a_quantifier_ranges_over_all_names() {
    agree(&[Ambients, Ccs, Pi], 150, |it| it.quantified());
}

#[test]
fn a_replication_is_as_many_copies_as_a_formula_asks_for() {
    agree(&[Replicated], 200, |it| it.spatial());
    agree(&[Replicated], 100, |it| it.any());
}

#[test]
fn a_composition_counts_boxes() {
    agree(&[Flat], 600, |it| it.counting());
}

#[test]
fn names_that_labels_bring_can_be_asked_for() {
    let dialogue = |it: &mut Random<'_>| {
        let steps = it.rng.usize(1..=2);
        it.dialogue(&[], steps)
    };
    agree(&[Dialogues], 600, dialogue);
}

#[test]
fn a_part_runs_alone() {
    agree(&[Ambients, Replicated, Ccs, Pi], 120, |it| it.narrow());
}

#[test]
fn the_actions_of_ccs_are_milners() {
    agree(&[Ccs], 600, |it| it.any()).assert_met(&["visible step", "reduction"], 30);
}

#[test]
fn the_actions_of_pi_are_the_early_ones() {
    agree(&[Pi], 400, |it| it.any()).assert_met(&["visible step", "reduction"], 10);
}

#[test]
fn fixed_points_alternate() {
    agree(&[Ccs, Graphs], 350, |it| it.alternating()).assert_met(&["loop"], 15);
    agree(&[Pi], 120, |it| it.alternating()).assert_met(&["loop"], 2);
}

#[test]
fn a_run_is_a_shortest_or_a_maximal_one() {
    let census = for_cases(&[Ambients, Graphs], 120, |case, random, census| {
        let goal = case.farthest([(); 12].map(|()| random.spatial()));
        for goal in [goal, random.spatial()] {
            compare(case, &random.path(goal), random.family, census);
        }
    });
    census.assert_met(&["loop", "long shortest run", "run to a terminal state"], 10);
}

#[test]
fn a_limit_may_cost_a_verdict_but_never_changes_one() {
    let census = for_cases(&[Ambients, Replicated, Ccs, Graphs, Pi], 30, |case, random, census| {
        let formula = mixed(random);
        let Some(expected) = case.expected(&formula) else { return };
        let by_depth = (0..3).map(|it| Options { max_depth: Some(it), ..with_states(ENOUGH) });
        for options in by_depth.chain([1, 2, 3, 5, 8].map(with_states)) {
            let (question, answers) = case.ask(slice::from_ref(&formula), &options);
            assert_ne!(answers[0].holds, Ok(!expected));
            census.add([if answers[0].holds.is_ok() { "known" } else { "unknown" }]);
            examine(case, &formula, &question, &answers[0], true);
        }
    });
    census.assert_met(&["known", "unknown"], 100);
}

#[test]
fn threads_do_not_matter() {
    let summary = |it: &Answer| {
        (it.holds, it.run.cycle, Vec::from_iter(it.run.steps.iter().map(|it| it.target.clone())))
    };
    let census = for_cases(&[Ambients, Replicated, Ccs, Pi], 40, |case, random, census| {
        let formulas = [(); 3].map(|()| mixed(random));
        let [one, two] = [1, 2].map(|threads| {
            let (_, answers) = case.ask(&formulas, &Options { threads, ..with_states(100) });
            Vec::from_iter(answers.iter().map(summary))
        });
        assert_eq!(one, two);
        census.add(one.iter().filter(|it| !it.2.is_empty()).map(|_| "run"));
    });
    census.assert_met(&["run"], 30);
}

#[test]
fn a_file_has_the_verdicts_that_its_formulas_have_alone() {
    let census = for_cases(&[Ambients, Replicated, Ccs, Pi], 40, |case, random, census| {
        let formulas = [(); 3].map(|()| mixed(random));
        let (question, together) = case.ask(&formulas, &with_states(100));
        for (formula, answer) in formulas.iter().zip(&together) {
            let (_, alone) = case.ask(slice::from_ref(formula), &with_states(50));
            let is_stopped = |it: &Answer| matches!(it.holds, Err(Doubt::Stopped(_)));
            if !is_stopped(answer) && !is_stopped(&alone[0]) {
                assert_eq!(answer.holds, alone[0].holds, "{formula}");
                census.add([if answer.holds == Ok(true) { "true" } else { "false" }]);
                examine(case, formula, &question, answer, true);
            }
        }
    });
    census.assert_met(&["true", "false"], 100);
}
