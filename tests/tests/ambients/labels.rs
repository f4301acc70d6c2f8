//! The derived LTS against the papers'.

use std::collections::BTreeSet;

use ambigraph_semantics::{
    ambients::{Message, Name, Process, Substitution, Transition, Variables},
    bonchi_gadducci_monreale as bgm,
    comparison::Row,
    correspondence::Lts,
    gordon_cardelli as gc, rathke_sobocinski as rs,
};
use ambigraph_tests::{Generator, for_seeds};

use crate::support::*;

const CORE_RULES: [&str; 10] =
    ["InTau", "OutTau", "OpenTau", "In", "Out", "Open", "InAmb", "OutAmb", "CoIn", "CoOpen"];

#[test]
fn theorem_9_1_the_derived_lts_is_d_and_s() {
    let mut met = BTreeSet::new();
    for_seeds(150, |seed| {
        let (p, by) = (Generator::core(seed).any(), congruence_for(seed));
        for lts in [bgm::d, bgm::s] {
            met.extend(assert_derived(&p, &lts(&p).unwrap(), by));
        }
    });
    assert_eq!(met, CORE_RULES.map(String::from).into());
}

#[test]
fn a_target_with_variables_has_the_transitions_of_d() {
    for_seeds(100, |seed| {
        let transitions = derived(&Generator::core(seed).process(), STANDARD);
        if let Some((_, first)) = ambigraph_random::Rng::with_seed(seed).choice(transitions) {
            assert_derived(&first.target, &bgm::d(&first.target).unwrap(), STANDARD);
        }
    });
}

#[test]
fn theorem_10_1_the_instances_are_rathke_and_sobocinskis_transitions() {
    for_seeds(150, |seed| {
        let mut generator = Generator::core(seed);
        let p = generator.process();
        // These use the spellings of the private names of `p`, which must not capture them.
        let (r, n, s) = (generator.small(), generator.name(), generator.small());
        let Variables { x, x1, x2 } = Variables::avoiding(&p);
        let sigma =
            Substitution::default().name(&x, &n).process(x1, r.clone()).process(x2, s.clone());
        let instances = rs::process_view(&p).unwrap().into_iter().map(|offer| Transition {
            label: sigma.apply(&offer.label.context(&Variables::avoiding(&p))),
            target: offer.combined(&offer.tuple(r.clone(), n.clone(), s.clone())).unwrap(),
        });
        // A label's variables may have any names, so try each way to give them the two processes.
        let ours = derived(&p, STANDARD);
        let theirs: Vec<Transition> = instances.collect();
        let matching = ours.iter().map(|(rule, t)| {
            let mut both = [[&r, &s], [&s, &r]].into_iter().map(|values| {
                let values = values.map(Process::clone).into_iter();
                instance(t, &p, (&n).into(), values)
            });
            let is_theirs = |ours: &Transition| {
                theirs.iter().any(|t| t.key(&p, STANDARD) == ours.key(&p, STANDARD))
            };
            both.find(is_theirs)
                .unwrap_or_else(|| panic!("{p}: no counterpart of {rule}, {}", t.label))
        });
        let found: BTreeSet<_> = matching.map(|t| t.key(&p, STANDARD)).collect();
        let count = |transitions: &[Transition]| {
            BTreeSet::from_iter(transitions.iter().map(|t| t.key(&p, STANDARD)))
        };
        assert!(found == count(&theirs), "{p} with {r}, {n}, {s}");
    });
}

/// `transition` with `message` for its label's name variable, and `values` for its process variables.
fn instance(
    transition: &Transition,
    source: &Process,
    message: Message,
    values: impl Iterator<Item = Process>,
) -> Transition {
    let borrowed = &transition.label.free_names() - &source.free_names();
    let sigma = Substitution {
        names: borrowed.into_iter().map(|x| (x, message.clone())).collect(),
        processes: transition.label.process_variables().into_iter().zip(values).collect(),
        hole: None,
    };
    Transition { label: sigma.apply(&transition.label), target: sigma.apply(&transition.target) }
}

#[test]
fn a_filled_label_reduces_to_its_target() {
    let mut met = BTreeSet::new();
    for_seeds(150, |seed| {
        let mut generator = Generator::full(seed);
        let p = generator.process();
        for (rule, transition) in derived(&p, STANDARD) {
            let message = match rule.as_str() {
                "Input" if seed % 2 == 0 => process("<in a.b>").messages()[0].clone(),
                _ => (&generator.name()).into(),
            };
            // An input's continuation should use what it receives.
            let bound = transition.label.subterms().filter_map(|term| match term {
                Process::Input(x, _) => {
                    Some(Process::amb(&Name::from(x.spelling().clone()), Process::NIL))
                }
                _ => None,
            });
            let received: Process = bound.collect();
            let values = std::iter::repeat_with(|| generator.small() | received.clone());
            let Transition { label, target } = instance(&transition, &p, message, values);
            let filled = label.fill(&p);
            let reached = |q: &Process| STANDARD.congruent(q, &target) != Some(false);
            assert!(
                targets(&filled).iter().any(reached),
                "{rule}: {filled}\ndoes not reach {target}"
            );
            met.insert(rule);
        }
    });
    let all = CORE_RULES.into_iter().chain(["CommTau", "Input", "Output"]);
    assert_eq!(met, all.map(String::from).collect());
}

#[test]
fn gordon_cardelli_theorem_3_the_visible_labels_are_the_interactions_with_a_harness() {
    for_seeds(200, |seed| {
        let p = Generator::full(seed).any();
        let visible =
            derived(&p, STANDARD).into_iter().map(|(_, t)| t).filter(|t| t.label != Process::Hole);
        assert_same_transitions(
            &p,
            [&visible.collect::<Vec<_>>(), &gc::interactions(&p)],
            STANDARD,
        );
    });
}

/// Runs what `compare` runs, with the derived transitions as they are and with one left out.
fn check_correspondence(lts: Lts, source: impl Fn(u64) -> Process) {
    let mut matched = 0;
    for_seeds(60, |seed| {
        let (p, by) = (source(seed), congruence_for(seed));
        let derived = engine(by).labels(&p.to_term()).unwrap();
        let compare = |skip| {
            let derived = derived.iter().skip(skip).map(|t| (t.rule.as_str(), &t.label, &t.target));
            lts.compare(&p, derived, by).unwrap()
        };
        let comparison = compare(0);
        assert_ne!(comparison.agree, Some(false), "{by:?}\n{p}\n{:#?}", comparison.rows);
        matched += comparison.rows.iter().filter(|row| matches!(row, Row::Matched(..))).count();
        if derived.first().is_some_and(|t| is_decided(&read_back(&t.target))) {
            assert_ne!(compare(1).agree, Some(true), "{p}");
        }
    });
    assert!(matched > 150, "{matched}");
}

#[test]
fn the_derived_lts_corresponds_to_the_core_ones() {
    for lts in [Lts::D, Lts::S, Lts::RathkeSobocinski] {
        check_correspondence(lts, |seed| Generator::core(seed).process());
    }
}

#[test]
fn the_derived_lts_corresponds_to_gordon_and_cardellis() {
    check_correspondence(Lts::GordonCardelli, |seed| Generator::full(seed).process());
}

#[test]
fn the_derived_lts_corresponds_to_merro_and_zappa_nardellis() {
    check_correspondence(Lts::MerroZappaNardelli, |seed| Generator::full(seed).system());
}

#[test]
fn the_derived_lts_corresponds_to_hausmanns() {
    check_correspondence(Lts::Hausmann, |seed| Generator::replicated(seed).process());
}
