//! Bisimilar graphs stay so in every context, which is what lets a proof set one aside.

use ambigraph_calculus::grammar::{Grammar, Listing, NamedGraph};
use ambigraph_equiv::{Budget, Limit, Verdict, decide_graphs};
use ambigraph_random::Rng;
use ambigraph_tests::for_seeds;

use crate::random_graphs::{grammar, graph};

/// Whether the two match each other's labels for `depth` rounds, with nothing set aside.
fn alike(grammar: &Grammar, pair: [&NamedGraph; 2], depth: usize) -> bool {
    if depth == 0 || pair[0].graph.canonical() == pair[1].graph.canonical() {
        return true;
    }
    let [left, right] = pair.map(|state| grammar.transitions(state, Listing::All).unwrap());
    [(&left, &right), (&right, &left)].into_iter().all(|(own, other)| {
        own.iter().all(|attack| {
            let mut answers = other.iter().filter(|answer| answer.label == attack.label);
            answers.any(|answer| alike(grammar, [&attack.target, &answer.target], depth - 1))
        })
    })
}

#[test]
fn proved_graphs_match_each_other_with_nothing_set_aside() {
    let mut proved = 0;
    for_seeds(120, |seed| {
        let mut rng = Rng::with_seed(seed);
        let (grammar, names) = (grammar(&mut rng), rng.usize(..2));
        let (rules, pair) =
            (grammar.to_rules(), [(); 2].map(|()| graph(&mut rng, &grammar, names, false)));
        let case = format!("{rules}{}\n{}", grammar.print(&pair[0]), grammar.print(&pair[1]));
        let outcome =
            decide_graphs((&grammar, &rules), pair.each_ref(), &Budget::steps(100)).unwrap();
        assert!(!matches!(outcome.verdict, Verdict::Unknown(Limit::Fault)), "{case}\n{outcome:?}");
        if matches!(outcome.verdict, Verdict::Equivalent(_)) {
            assert!(alike(&grammar, pair.each_ref(), 2), "{case}");
            proved += usize::from(pair[0].graph.canonical() != pair[1].graph.canonical());
        }
    });
    eprintln!("graphs: {proved} proofs tested");
    assert!(proved >= 30 || std::env::var_os("SEED").is_some());
}
