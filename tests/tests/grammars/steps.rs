//! Direct derivations and state spaces.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use ambigraph_calculus::Grammar;
use ambigraph_explore::{Expander, System};
use ambigraph_graph::Interfaced;
use ambigraph_random::Rng;
use ambigraph_rewrite::textbook::derivations;
use ambigraph_syntax::parse_graph;
use ambigraph_tests::for_seeds;

use crate::random;

/// The canonical results of Definition 4.2.
pub(crate) fn textbook_reducts(grammar: &Grammar, graph: &Interfaced) -> BTreeSet<Interfaced> {
    let steps = grammar.rules().iter().flat_map(|rule| derivations(&rule.production, graph));
    steps.map(|step| step.target.canonical()).collect()
}

fn successors(expander: &mut impl Expander, state: &[u8]) -> BTreeSet<Vec<u8>> {
    let mut targets = BTreeSet::new();
    expander.successors(state, |_, target| _ = targets.insert(target.to_vec())).unwrap();
    targets
}

#[test]
fn compiled_steps_are_direct_derivations() {
    let (mut steps, mut merges) = (0, 0);
    for_seeds(1500, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar = Arc::new(random::grammar(rng));
        let mut graph = random::graph(rng, &grammar, seed as usize % 3, true);
        let space = grammar.space(&graph, None).unwrap();
        let read = |state: &_| space.read(state).graph().unwrap().clone();
        let (mut expander, mut state) = (space.expander(), space.initial().to_vec());
        let (mut at, mut states) = (space.start(), HashMap::new());
        for _ in 0..4 {
            let case = || random::case(seed, &grammar, &graph);
            let expected = textbook_reducts(&grammar, &graph.graph);
            let mut named = ambigraph_tests::named_successors(&space, &at);
            let reducts = grammar.reducts(&graph).unwrap();
            let mut reducts =
                Vec::from_iter(reducts.iter().map(|step| step.target.graph.canonical()));
            reducts.sort();
            assert!(reducts.iter().eq(&expected), "{}", case());
            let packed = successors(&mut expander, &state);
            assert_eq!((named.len(), packed.len()), (expected.len(), expected.len()), "{}", case());
            for (_, target, state) in &named {
                let form = read(target).graph.canonical();
                assert!(expected.contains(&form) && packed.contains(state), "{}", case());
                assert_eq!(read(&space.unpack(state)).graph.canonical(), form, "{}", case());
                assert_eq!(
                    states.entry(form).or_insert_with(|| state.clone()),
                    state,
                    "{}",
                    case()
                );
            }
            let one = grammar.reduct(&graph, |count| rng.usize(..count)).unwrap();
            let allowed = one.map(|reduct| expected.contains(&reduct.target.graph.canonical()));
            assert_eq!(allowed, (!expected.is_empty()).then_some(true), "{}", case());

            rng.shuffle(&mut named);
            let Some((_, target, next)) = named.pop() else { break };
            steps += 1;
            merges += usize::from(grammar.print(&read(&target)).contains('='));
            (graph, at, state) = (read(&target), target, next);
        }
    });
    assert!(steps > 2000 && merges > 100, "{steps} steps, {merges} with merged names");
}

/// Among many edges, matches, `unless` and the dangling condition all go through an index.
#[test]
fn steps_among_many_edges_are_direct_derivations() {
    let mut steps = 0;
    for_seeds(400, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let rules = random::grammar(rng).to_rules();
        let grammar = Grammar::from_rules(&format!("{rules}\nedge idle()")).unwrap();
        let small = grammar.print(&random::graph(rng, &grammar, seed as usize % 3, true));
        if small.ends_with('0') {
            return;
        }
        let graph = grammar.parse(&(small + &", idle()".repeat(130))).unwrap();
        let reducts = grammar.reducts(&graph).unwrap();
        let found: BTreeSet<_> = reducts.iter().map(|step| step.target.graph.canonical()).collect();
        let expected = textbook_reducts(&grammar, &graph.graph);
        assert!(found == expected, "{}", random::case(seed, &grammar, &graph));
        steps += found.len();
    });
    assert!(steps > 200, "{steps}");
}

/// The numbers of states, of those that are terminal, and of those that hold the pattern.
fn census(rules: &str, graph: &str, find: &str) -> [usize; 3] {
    let (grammar, find) =
        (Arc::new(Grammar::from_rules(rules).unwrap()), parse_graph(find).unwrap());
    let space = grammar.space(&grammar.parse(graph).unwrap(), Some(&find)).unwrap();
    let (mut expander, mut pending) = (space.expander(), vec![space.initial().to_vec()]);
    let (mut seen, mut terminal, mut goals) = (HashSet::<_>::from_iter(pending.clone()), 0, 0);
    while let Some(state) = pending.pop() {
        let targets = successors(&mut expander, &state);
        terminal += usize::from(targets.is_empty());
        goals += usize::from(expander.is_goal(&state));
        pending.extend(targets.into_iter().filter(|target| seen.insert(target.clone())));
    }
    [seen.len(), terminal, goals]
}

#[test]
fn adding_edges_counts_the_unlabelled_graphs() {
    let rules = include_str!("../../../rules/growing-graph.rules");
    let triangle = "link(x, y), link(y, z), link(z, x)";
    // Of these, 38 and 107 have no triangle.
    let six = include_str!("../../../fixtures/grammars/six-vertices.graph");
    assert_eq!(census(rules, six, triangle), [156, 1, 156 - 38]);
    let seven = include_str!("../../../fixtures/grammars/seven-vertices.graph");
    assert_eq!(census(rules, seven, triangle), [1044, 1, 1044 - 107]);
    assert_eq!(
        census(rules, "seed(), seed(), seed(), seed()", "seed()"),
        [1 + 1 + 2 + 4 + 11, 1, 8]
    );
    assert_eq!(census(rules, "a, b, c, d |- 0", "link(a, b)"), [64, 1, 32]);
}

#[test]
fn philosophers_have_one_deadlock() {
    let rules = include_str!("../../../rules/philosophers.rules");
    let table = include_str!("../../../fixtures/grammars/table.graph");
    // Of the 82 seatings, the two in which all do alike are their own rotations.
    assert_eq!(census(rules, table, "eating(a, b), eating(b, c)"), [80 / 5 + 2, 1, 0]);
    assert_eq!(census(rules, &format!("a |- {table}"), "0")[..2], [82, 1]);
}

#[test]
fn a_pattern_names_a_merged_node_by_any_of_its_names() {
    let rules = "sort s\nedge link(s, s)\nedge mark(s)\nrule contract: link(a, b) => a = b";
    let graph = "a, b, c |- link(a, b), link(b, c), mark(a)";
    assert_eq!(census(rules, graph, "mark(b)"), [4, 1, 2]);
    assert_eq!(census(rules, graph, "a = c"), [4, 1, 1]);
    assert_eq!(census(rules, graph, "a, x, y"), [4, 1, 1]);
}
