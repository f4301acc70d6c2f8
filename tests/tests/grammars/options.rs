//! Grammars with options: the engine against the definition.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_calculus::Grammar;
use ambigraph_explore::{Expander, System};
use ambigraph_random::Rng;
use ambigraph_rewrite::textbook::derivations;
use ambigraph_tests::for_seeds;

use crate::random;
use crate::relaxed::{OPTIONS, case, textbook};

#[test]
fn without_options_the_definition_is_the_double_pushout() {
    let mut steps = 0;
    for_seeds(600, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::grammar(rng);
        let graph = random::graph(rng, &grammar, seed as usize % 3, true);
        let plain = grammar.rules().iter().enumerate().flat_map(|(at, rule)| {
            derivations(&rule.production, &graph.graph)
                .into_iter()
                .map(move |it| (at, it.target.canonical()))
        });
        let relaxed = textbook(&grammar, &graph);
        assert_eq!(relaxed, plain.collect(), "{}", random::case(seed, &grammar, &graph));
        steps += relaxed.len();
    });
    assert!(steps > 300, "{steps}");
}

#[test]
fn single_and_stored_steps_are_those_of_the_definition() {
    let mut steps = 0;
    for_seeds(2500, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, mut graph) = case(rng, 3);
        // Among many edges the search goes through an index. A set holds only one of these.
        if seed % 5 == 0 && !grammar.print(&graph).ends_with('0') {
            graph = grammar.parse(&(grammar.print(&graph) + &", idle()".repeat(130))).unwrap();
        }
        let space = grammar.space(&graph, None).unwrap().by_rule(true);
        let (mut expander, mut state, mut stored) =
            (space.expander(), space.initial().to_vec(), BTreeMap::new());
        for _ in 0..3 {
            let case = || random::case(seed, &grammar, &graph);
            let (expected, mut found) = (textbook(&grammar, &graph), Vec::new());
            expander
                .successors(&state, |rule, target| found.push((rule as usize, target.to_vec())))
                .unwrap();
            let read = |state: &[u8]| space.read(&space.unpack(state)).graph().unwrap().clone();
            let mut keys = Vec::new();
            for (rule, target) in &found {
                let key = grammar.key(&read(target));
                assert_eq!(
                    stored.entry(key.clone()).or_insert(target.clone()),
                    target,
                    "{}",
                    case()
                );
                keys.push((*rule, key));
            }
            keys.sort();
            assert!(keys.iter().eq(&expected), "{}", case());

            let single = Vec::from_iter(
                grammar.reducts(&graph).unwrap().iter().map(|it| grammar.key(&it.target)),
            );
            let targets = BTreeSet::from_iter(expected.into_iter().map(|(_, target)| target));
            assert!(
                single.len() == targets.len() && single.iter().all(|it| targets.contains(it)),
                "{}",
                case()
            );

            let Some((_, next)) = rng.choice(found) else { break };
            (graph, state, steps) = (read(&next), next, steps + 1);
        }
    });
    assert!(steps > 3000, "{steps}");
}

/// So the test above would notice an engine that ignored one.
#[test]
fn each_feature_changes_the_steps_of_some_random_grammars() {
    let mut changed = BTreeMap::new();
    for_seeds(1500, |seed| {
        let (grammar, graph) = case(&mut Rng::with_seed(seed), 3);
        let (rules, text) = (grammar.to_rules(), grammar.print(&graph));
        let count = |rules: &str| {
            let grammar = Grammar::from_rules(rules).ok()?;
            Some(textbook(&grammar, &grammar.parse(&text).ok()?).len())
        };
        let (first, rest) = rules.split_at(rules.find("sort").unwrap());
        let without = OPTIONS.map(|option| {
            let others = grammar.options().into_iter().filter(|it| *it != option);
            (option, String::from_iter(others.map(|it| format!("option {it}\n"))) + rest)
        });
        let edits = [("priority 1", "priority 0"), ("r < p & q", "r < p"), ("[next]", "")];
        let edited = edits.map(|(old, new)| (old, first.to_owned() + &rest.replace(old, new)));
        let own = count(&rules);
        for (feature, other) in without.into_iter().chain(edited) {
            *changed.entry(feature).or_insert(0) +=
                usize::from(count(&other).is_some_and(|it| Some(it) != own));
        }
    });
    assert!(changed.values().all(|&count| count >= 5), "{changed:?}");
}

#[test]
fn what_is_written_reads_back_with_its_options() {
    for_seeds(500, |seed| {
        let (grammar, graph) = case(&mut Rng::with_seed(seed), 3);
        let case = random::case(seed, &grammar, &graph);
        for text in [grammar.to_rules(), grammar.to_json().to_string()] {
            let again =
                Grammar::from_rules(&text).unwrap_or_else(|error| panic!("{error}: {case}"));
            assert_eq!(textbook(&again, &graph), textbook(&grammar, &graph), "{case}");
        }
        for step in grammar.reducts(&graph).unwrap() {
            for text in
                [grammar.print(&step.target), grammar.graph_to_json(&step.target).to_string()]
            {
                let again = grammar.parse(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
                assert_eq!(grammar.key(&again), grammar.key(&step.target), "{text} from {case}");
            }
        }
    });
}

/// A grammar that keeps its labels has the steps of plain double pushouts, whatever options it names.
#[test]
fn labels_are_refused_or_their_silent_steps_are_the_reductions() {
    let (mut kept, mut refused) = (0, 0);
    for_seeds(1500, |seed| {
        let (grammar, graph) = case(&mut Rng::with_seed(seed), 1);
        let labels = grammar.transitions(&graph, ambigraph_calculus::grammar::Listing::General);
        if grammar.require_borrowing().is_err() {
            refused += 1;
            return assert!(labels.is_err() && grammar.lts(&graph, None).is_err());
        }
        let silent =
            labels.unwrap().into_iter().filter(|it| it.label.context.graph.edge_count() == 0);
        let silent = silent.filter(|it| grammar.print_label(&it.label).starts_with('-'));
        let reductions = textbook(&grammar, &graph).into_iter().map(|(_, target)| target);
        let silent = BTreeSet::from_iter(silent.map(|it| it.target.graph.canonical()));
        assert_eq!(silent, reductions.collect(), "{}", random::case(seed, &grammar, &graph));
        kept += 1;
    });
    assert!(kept > 30 && refused > 1000, "{kept} kept, {refused} refused");
}
