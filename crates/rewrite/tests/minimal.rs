//! The pruning of partial matches, on left sides that are trees.

use ambigraph_graph::{Graph, Morphism, Node, TypeGraph};
use ambigraph_rewrite::{
    Production, Pruned, Roots, general_transitions, least_pruned_matches, minimal_transitions,
    pruned_matches,
};

/// A rule that keeps its nodes and matches named boxes. Box `i` is the place `i + 1`, and stands
/// in the place `parents[i]`.
fn boxes(parents: &[usize]) -> (TypeGraph, Production, Roots) {
    let mut types = TypeGraph::default();
    let [a, p, name] = ["a", "p", "name"].map(|sort| types.add_sort(sort));
    let go = types.add_edge_type("go", &[a], &[]);
    let cell = types.add_edge_type("box", &[a, p], &[p, name]);

    let mut left = Graph::default();
    let active = left.add_node(a);
    let places: Vec<Node> = (0..=parents.len()).map(|_| left.add_node(p)).collect();
    left.add_edge(go, [active]);
    for (&parent, &body) in parents.iter().zip(&places[1..]) {
        let name = left.add_node(name);
        left.add_edge(cell, [active, places[parent], body, name]);
    }
    let l = Morphism { nodes: left.nodes().collect(), edges: Vec::new() };
    let production = Production { left, l, ..Production::default() };
    (types, production, Roots { sorts: vec![a, p], anchor: Some(go) })
}

#[test]
fn survivors_and_pruned_matches_are_all_the_subgraphs() {
    let (types, rule, roots) = boxes(&[0, 1]);
    let survivors = minimal_transitions(&types, &rule, &roots);
    let sizes: Vec<_> = survivors.iter().map(|d| (d.edges.len(), d.boundary.len())).collect();
    // The inner box without and with the outer one's name, and the whole.
    assert_eq!(sizes, [(2, 2), (2, 3), (3, 0)]);

    let pruned: Vec<_> = pruned_matches(&types, &rule, &roots).collect();
    // With and without the anchor: no box, either box, and both.
    assert_eq!(survivors.len() + pruned.len(), (32 + 64) + 2 * (4 + 4) + 2);
    let met = |reason| pruned.iter().any(|(_, given)| *given == reason);
    assert!(met(Pruned::NoEdge) && met(Pruned::NoAnchor));
    assert!(met(Pruned::BelowAnEdge(Node(2))) && met(Pruned::TwoRoots(Node(1), Node(2))));
}

#[test]
fn every_pruned_match_only_adds_nodes_to_a_least_one() {
    let (types, rule, roots) = boxes(&[0, 1, 0]);
    let pruned: Vec<_> = pruned_matches(&types, &rule, &roots).collect();
    let least: Vec<_> = least_pruned_matches(&types, &rule, &roots).collect();
    assert!(least.len() * 10 < pruned.len() && least.iter().all(|entry| pruned.contains(entry)));
    for (part, _) in &pruned {
        let below = least.iter().filter(|(smaller, _)| smaller.edges == part.edges);
        let mut nodes = below.map(|(smaller, _)| &smaller.nodes);
        assert!(nodes.any(|nodes| nodes.iter().all(|node| part.nodes.contains(node))), "{part:?}");
    }
}

#[test]
fn general_transitions_of_a_deep_tree_are_its_subtrees() {
    let (types, rule, roots) = boxes(&Vec::from_iter(0..70));
    let sizes = general_transitions(&types, &rule, &roots).into_iter().map(|d| d.edges.len());
    assert!(sizes.eq(2..=71));
}
