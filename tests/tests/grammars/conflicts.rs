//! Critical pairs of grammars, and the search that skips what has none.

use std::collections::BTreeSet;
use std::sync::Arc;

use ambigraph_calculus::{Grammar, Model, Space};
use ambigraph_explore::{Options, Stop, explore};
use ambigraph_graph::{Host, Morphism};
use ambigraph_random::Rng;
use ambigraph_rewrite::textbook::{critical_pairs, derivations};
use ambigraph_syntax::parse_graph;
use ambigraph_tests::for_seeds;

use crate::random;
use crate::steps::textbook_reducts;

#[test]
fn two_steps_that_do_not_commute_are_an_instance_of_a_critical_pair() {
    let (mut conflicts, mut kinds) = (0, BTreeSet::new());
    for_seeds(4000, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Arc::new(random::grammar(rng));
        let graph = random::graph(rng, &grammar, seed as usize % 3, false);
        let is_whole = Model::Grammar(grammar.clone()).conflicts().unwrap().unanalysed.is_empty();
        let rules =
            Vec::from_iter(grammar.rules().iter().filter(|_| is_whole).map(|it| &it.production));
        let steps = rules.iter().flat_map(|rule| derivations(rule, &graph.graph)).take(8);
        let steps =
            Vec::from_iter(steps.map(|step| (textbook_reducts(&grammar, &step.target), step)));
        for (at, (after, one)) in steps.iter().enumerate() {
            for (_, other) in steps[at + 1..].iter().filter(|(next, _)| next.is_disjoint(after)) {
                // Parallel edges give one step twice.
                if one.target.canonical() == other.target.canonical() {
                    continue;
                }
                let host = Host::new(&graph.graph.graph);
                let pairs = critical_pairs([one.production, other.production], &mut { usize::MAX })
                    .unwrap();
                let pair = pairs.iter().find(|pair| {
                    host.morphisms(&pair.source.graph, &Morphism::default(), false).any(|into| {
                        let mut images = pair.matches.each_ref().map(|it| it.then(&into).nodes);
                        let is_it = |images: &[_; 2]| {
                            *images == [one.l_g.nodes.clone(), other.l_g.nodes.clone()]
                        };
                        is_it(&images) || (images.reverse(), is_it(&images)).1
                    })
                });
                kinds.insert(format!(
                    "{:?}",
                    pair.unwrap_or_else(|| panic!("{}", random::case(seed, &grammar, &graph))).kind
                ));
                conflicts += 1;
            }
        }
    });
    assert!(conflicts > 60 && kinds.len() == 3, "{conflicts} conflicts, of the kinds {kinds:?}");
}

#[test]
fn a_partial_order_search_keeps_the_terminal_graphs_and_the_patterns() {
    let mut shorter = 0;
    for_seeds(4000, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar: Arc<Grammar> = random::grammar(rng).into();
        let graph = random::graph(rng, &grammar, seed as usize % 3, true);
        let pattern = ["mark(x), link(x, y)", "x: s, y: s, z: s", "link(i, x), flag()", "mark(j)"]
            [seed as usize % 4];
        for find in [None, Some(parse_graph(pattern).unwrap())] {
            let search = |space: Space| {
                let found = explore(
                    &space,
                    &Options {
                        threads: 1,
                        max_states: 40,
                        find: find.is_some(),
                        ..Options::default()
                    },
                );
                let ends = found
                    .terminal()
                    .iter()
                    .filter(|_| find.is_none())
                    .map(|&it| found.state(it).to_vec());
                (found.stop(), BTreeSet::from_iter(ends), found.states())
            };
            let space = || grammar.space(&graph, find.as_ref()).unwrap();
            let all = search(space());
            if all.0 == Stop::MaxStates {
                break;
            }
            let some = search(space().partial_order(true));
            assert_eq!(
                (some.0, &some.1),
                (all.0, &all.1),
                "{pattern} in {}",
                random::case(seed, &grammar, &graph)
            );
            shorter += usize::from(some.2 < all.2);
        }
    });
    assert!(shorter > 15, "{shorter}");
}
