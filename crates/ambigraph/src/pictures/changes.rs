//! What a step has changed, for a picture to mark.

use std::collections::HashMap;
use std::hash::Hash;

use ambigraph_calculus::{Calculus, State, grammar::NamedGraph};
use ambigraph_graph::{Edge, EdgeType, Labeller, Node};
use ambigraph_syntax::Term;
use ambigraph_viz::{Boxes, Changes};

/// What a step from `source` to `target` changes in the source, and in `shown`, which is the
/// target as another path wrote it.
pub(super) fn between(source: &State, target: &State, shown: &State) -> (Changes, Changes) {
    match (source, target, shown) {
        (State::Term(calculus, source), _, State::Term(_, shown)) => {
            (of_term(calculus, source, shown), of_term(calculus, shown, source))
        }
        (State::Graph(grammar, source), State::Graph(_, target), State::Graph(_, shown)) => {
            of_graphs(source, if grammar.has_node_identity() { shown } else { target }, shown)
        }
        _ => unreachable!("a step stays in its model"),
    }
}

/// The boxes of `term` that `other` lacks, and their edges.
fn of_term(calculus: &Calculus, term: &Term, other: &Term) -> Changes {
    let [ours, theirs] = [term, other].map(|term| Boxes::new(calculus.signature(), term));
    let (boxes, origins) = (ours.changes(&theirs), calculus.encode_traced(term).origins);
    let heads: Vec<_> = boxes.iter().map(|&item| Some(ours.origin(item))).collect();
    let edges = (0..).map(Edge).zip(origins).filter(|(_, it)| heads.binary_search(it).is_ok());
    Changes { boxes, edges: edges.map(|(edge, _)| edge).collect() }
}

fn of_graphs(source: &NamedGraph, target: &NamedGraph, shown: &NamedGraph) -> (Changes, Changes) {
    // A step keeps the spellings of nodes, so spell `shown` as the step did.
    let mut spelled = vec![""; shown.names.len()];
    for (ours, theirs) in canonical_order(shown).into_iter().zip(canonical_order(target)) {
        spelled[ours.index()] = target.name(theirs);
    }
    let before = edges(source, |node| source.name(node));
    let after = edges(shown, |node| spelled[node.index()]);
    let changes = |edges| Changes { boxes: Vec::new(), edges };
    (changes(surplus(&before, &after)), changes(surplus(&after, &before)))
}

/// The nodes, in an order that isomorphic graphs agree on.
fn canonical_order(graph: &NamedGraph) -> Vec<Node> {
    let mut interface: Vec<_> = graph.graph.interface.iter().collect();
    interface.sort_unstable();
    let mut colours = vec![0; graph.names.len()];
    (1..).zip(interface).for_each(|(rank, (_, node))| colours[node.index()] = rank);
    Labeller::default().label(&graph.graph.graph, &colours).to_vec()
}

fn edges<'a>(graph: &NamedGraph, spell: impl Fn(Node) -> &'a str) -> Vec<(EdgeType, Vec<&'a str>)> {
    let graph = &graph.graph.graph;
    let describe = |edge| {
        (graph.edge_type(edge), graph.tentacles(edge).iter().map(|&node| spell(node)).collect())
    };
    graph.edges().map(describe).collect()
}

/// The edges among `ours` that are left when each of `theirs` has cancelled one.
fn surplus<T: Eq + Hash>(ours: &[T], theirs: &[T]) -> Vec<Edge> {
    let mut spare: HashMap<&T, isize> = HashMap::new();
    theirs.iter().for_each(|edge| *spare.entry(edge).or_default() += 1);
    let unmatched = (0..).map(Edge).zip(ours).filter(|(_, edge)| {
        let count = spare.entry(edge).or_default();
        *count -= 1;
        *count < 0
    });
    unmatched.map(|(edge, _)| edge).collect()
}
