//! The productions of Bonchi, Gadducci and Monreale's Fig. 10, and their minimal transitions.

use ambigraph_graph::{EdgeType, Graph, Interfaced, Morphism, Node, TypeGraph, pushout};
use ambigraph_rewrite::{
    PartialMatch, Production, Roots, general_transitions, minimal_transitions,
    textbook::{coalesced_variants, minimal_step},
};

/// Each rule's name, left side, right side, and the nodes that it merges into others.
const SPANS: [(&str, &str, &str, &str); 3] = [
    ("open", "go a, open a p a1 p1 n, amb a p q n", "go a", "a1 a, p1 p, q p"),
    (
        "in",
        "go a, amb a p q n, in a q a1 p1 m, amb a p r m",
        "go a, amb a p r m, amb a r q n",
        "a1 a, p1 q",
    ),
    (
        "out",
        "go a, amb a p r m, amb a r q n, out a q a1 p1 m",
        "go a, amb a p r m, amb a p q n",
        "a1 a, p1 q",
    ),
];

fn types() -> (TypeGraph, Roots) {
    let mut types = TypeGraph::default();
    let [a, p, name] = ["a", "p", "name"].map(|sort| types.add_sort(sort));
    let go = types.add_edge_type("go", &[a], &[]);
    types.add_edge_type("amb", &[a, p], &[p, name]);
    for capability in ["in", "out", "open"] {
        types.add_edge_type(capability, &[a, p], &[a, p, name]);
    }
    (types, Roots { sorts: vec![a, p], anchor: Some(go) })
}

/// The production, and the names of the nodes of `L`. `I` has them all, and the `go` edge.
fn span(types: &TypeGraph, index: usize) -> (Production, Vec<&'static str>) {
    let (name, left, right, merges) = SPANS[index];
    let lists = |text: &'static str| text.split(", ").map(|list| Vec::from_iter(list.split(' ')));
    let edge_type = |name| types.edge_types().find(|&ty| types.edge_name(ty) == name).unwrap();
    let mut nodes = Vec::new();
    for edge in lists(left) {
        for node in edge[1..].iter().copied().zip(types.tentacles(edge_type(edge[0]))) {
            if !nodes.contains(&node) {
                nodes.push(node);
            }
        }
    }
    let graph = |edges, merges: &[Vec<&str>]| {
        let merged = |name| merges.iter().find(|pair| pair[0] == name).map_or(name, |pair| pair[1]);
        let own: Vec<_> = nodes.iter().filter(|&&(name, _)| merged(name) == name).collect();
        let node = |name| Node(own.iter().position(|n| n.0 == merged(name)).unwrap() as u32);
        let mut graph = Graph::default();
        own.iter().for_each(|&&(_, &sort)| _ = graph.add_node(sort));
        for edge in lists(edges) {
            graph.add_edge(edge_type(edge[0]), edge[1..].iter().map(|&name| node(name)));
        }
        let nodes = nodes.iter().map(|&(name, _)| node(name)).collect();
        let from_interface = Morphism { nodes, edges: graph.edges().take(1).collect() };
        (graph, from_interface)
    };
    let ((left, l), (interface, _)) = (graph(left, &[]), graph("go a", &[]));
    let (right, r) = graph(right, &Vec::from_iter(lists(merges)));
    let production =
        Production { name: name.into(), left, interface, right, l, r, ..Production::default() };
    (production, nodes.iter().map(|&(name, _)| name).collect())
}

/// `D` as its edges but `go`, each with the name that it carries, and then its isolated nodes.
fn describe(types: &TypeGraph, left: &Graph, names: &[&str], part: &PartialMatch) -> String {
    let edges = part.edges[1..].iter().map(|&edge| {
        let name = left.tentacles(edge).last().unwrap();
        format!("{} {}", types.edge_name(left.edge_type(edge)), names[name.index()])
    });
    let touched = |node| part.edges.iter().any(|&edge| left.tentacles(edge).contains(node));
    let isolated = part.nodes.iter().filter(|node| !touched(node));
    edges.chain(isolated.map(|node| names[node.index()].to_owned())).collect::<Vec<_>>().join(", ")
}

#[test]
fn exactly_thirteen_minimal_transitions_survive() {
    let expected: [&[&str]; 3] = [
        &["open n", "amb n", "open n, amb n"],
        &["in m", "in m, n", "amb m", "amb m, n", "amb n, in m", "amb n, in m, amb m"],
        &["out m", "out m, n", "amb n, out m", "amb m, amb n, out m"],
    ];
    let (types, roots) = types();
    for (index, expected) in expected.into_iter().enumerate() {
        let (rule, names) = span(&types, index);
        let described = |parts: Vec<PartialMatch>| {
            Vec::from_iter(parts.iter().map(|part| describe(&types, &rule.left, &names, part)))
        };
        assert_eq!(described(minimal_transitions(&types, &rule, &roots)), expected);
        let general = Vec::from_iter(expected.iter().copied().filter(|d| !d.ends_with(", n")));
        assert_eq!(described(general_transitions(&types, &rule, &roots)), general);
    }
}

#[test]
fn a_minimal_transition_borrows_the_rest_of_the_left_side() {
    let (types, roots) = types();
    let (open, names) = span(&types, 0);
    let part = &minimal_transitions(&types, &open, &roots)[0];
    let name = |node: Node| names[node.index()].to_owned();
    let (label, target) = minimal_step(&open, part, name).transition(name);
    let listed = |nodes: &[(String, Node)]| Vec::from_iter(nodes.iter().map(|n| n.0.clone()));
    assert_eq!(listed(&label.inputs), ["a", "p", "n"]);
    assert_eq!(listed(&label.outputs), ["a", "p", "n", "q"]);
    let borrowed = label.graph.edges().map(|edge| types.edge_name(label.graph.edge_type(edge)));
    assert!(borrowed.eq(["amb"]));
    assert_eq!(target.interface[1].1, target.interface[3].1, "the body joins the root");
}

#[test]
fn rules_with_two_names_have_one_coalesced_variant() {
    let (types, _) = types();
    let mut variants = Vec::new();
    for index in 0..SPANS.len() {
        let (rule, _) = span(&types, index);
        let names =
            rule.left.nodes().filter(|&node| types.sort_name(rule.left.sort(node)) == "name");
        for variant in coalesced_variants(&rule, &Vec::from_iter(names)) {
            let Production { name, left, interface, right, l, r, .. } = variant.production;
            assert_eq!(variant.quotient.check(&rule.left, &left), Ok(()));
            assert_eq!((l.check(&interface, &left), r.check(&interface, &right)), (Ok(()), Ok(())));
            assert_eq!(left.node_count(), rule.left.node_count() - 1);
            variants.push(name);
        }
    }
    assert_eq!(variants, ["in-c", "out-c"]);
}

/// Both sides as one graph, with an edge from each node of `I` on the left to the same on the right.
fn outline(types: &TypeGraph, rule: &Production, known: &TypeGraph) -> Interfaced {
    let (mut graph, none) = (Graph::default(), Morphism::default());
    let both = pushout(&rule.left, &none, &rule.right, &none);
    for node in both.graph.nodes() {
        let name = types.sort_name(both.graph.sort(node));
        graph.add_node(known.sorts().find(|&sort| known.sort_name(sort) == name).unwrap());
    }
    for edge in both.graph.edges() {
        let name = types.edge_name(both.graph.edge_type(edge));
        let ty = known.edge_types().find(|&ty| known.edge_name(ty) == name).unwrap();
        graph.add_edge(ty, both.graph.tentacles(edge).iter().copied());
    }
    for (&from, &to) in rule.l.then(&both.left).nodes.iter().zip(&rule.r.then(&both.right).nodes) {
        graph.add_edge(EdgeType(u32::MAX), [from, to]);
    }
    Interfaced { graph, interface: Vec::new() }.canonical()
}

#[test]
fn the_rule_file_compiles_to_these_spans() {
    let (calculus, (known, _)) = (crate::ambients(), types());
    let (types, mut minimal) = (calculus.types(), 0);
    for rule in calculus.rules().iter().filter(|rule| !rule.extra) {
        let (expected, _) =
            span(&known, SPANS.iter().position(|span| span.0 == rule.name).unwrap());
        let Production { interface, left, right, l, r, .. } = &rule.production;
        assert_eq!(outline(types, &rule.production, &known), outline(&known, &expected, &known));
        assert_eq!((l.check(interface, left), r.check(interface, right)), (Ok(()), Ok(())));
        assert!(
            interface.edges().map(|edge| types.edge_name(interface.edge_type(edge))).eq(["go"])
        );
        minimal += minimal_transitions(types, &rule.production, &calculus.roots()).len();
    }
    assert_eq!(minimal, 13);
}
