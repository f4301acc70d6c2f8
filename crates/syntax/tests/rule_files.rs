//! What rule files and graphs are read as.

mod support;

use ambigraph_syntax::{
    GraphText, Kind, Replication, RuleFile, Word, parse_graph, parse_rule_file, print,
};
use support::{DEFAULTS, SEAL, calculus};

#[test]
fn default_notations() {
    let signature = calculus(DEFAULTS).signature;
    let usages: Vec<_> = signature.operators.iter().map(|operator| operator.usage()).collect();
    assert_eq!(
        usages,
        [
            "n[P]",
            "cell n[P]",
            "b[P]",
            "tick.P",
            "swap n m.P",
            "in_ n.P",
            "get n(x, y).P",
            "msg n",
            "say n M"
        ]
    );
    assert!(signature.reserves("cell") && signature.reserves("in_") && !signature.reserves("amb"));
}

#[test]
fn every_declaration_of_a_calculus() {
    let source = format!(
        "format 1
        extra rule move: x!{{y}}.P | y[R]
                       | x?{{us*}}.Q
            → P | Q | us*[R]    // declared before its operators
            unless R knows y
        {SEAL}
        rule comm: x!(vs*).P | x?(us*).Q ->
            P | (new k)Q{{vs*/us*}}
        barb n: n[P]
        name Tau of comm
        name Out of comm: x!(vs*).P"
    );
    let file = calculus(&source);
    let signature = &file.signature;
    let seal = &signature.operators[0];
    assert_eq!(
        (seal.kind, seal.scope, signature.replication),
        (Kind::Box, true, Replication::Guarded)
    );

    let [first, second] = &file.rules[..] else { panic!() };
    assert_eq!((first.extra, second.extra), (true, false));
    assert_eq!(print(signature, &first.left.term), "x!{y}.P | y[R] | x?{us*}.Q");
    assert_eq!(print(signature, &first.right.term), "P | Q | us*[R]");
    assert_eq!(print(signature, &second.right.term), "P | (new k)Q{vs*/us*}");
    assert_eq!((&*first.unless[0].variable.name, &*first.unless[0].scope.name), ("R", "y"));
    let places: Vec<_> =
        first.left.spans.iter().map(|span| &source[span.start..span.end]).collect();
    assert_eq!(places, ["x!{y}", "P", "y", "R", "x?{us*}", "Q"]);
    assert_eq!(print(signature, &file.barbs[0].pattern.term), "n[P]");
    assert_eq!(
        file.names.iter().map(|name| name.part.is_some()).collect::<Vec<_>>(),
        [false, true]
    );
}

/// The interface, the lone nodes, the edges and the merges.
fn summary(graph: &GraphText) -> String {
    let nodes = |nodes: &[(Word, Option<Word>)]| -> String {
        let sort = |sort: &Option<Word>| {
            sort.as_ref().map_or(String::new(), |sort| format!(":{}", sort.name))
        };
        nodes.iter().map(|(node, of)| format!("{}{} ", node.name, sort(of))).collect()
    };
    let edges: String = graph
        .edges
        .iter()
        .map(|edge| format!("{}/{} ", edge.name.name, edge.nodes.len()))
        .collect();
    let merges: String =
        graph.merges.iter().map(|(a, b)| format!("{}={} ", a.name, b.name)).collect();
    [nodes(&graph.interface), nodes(&graph.nodes), edges, merges].join("| ").trim().into()
}

#[test]
fn graphs() {
    for (text, expected) in [
        (
            "a, b: s |- link(a, ?x), c: s, flag(), a = b = 2",
            "a b:s | c:s | link/2 flag/0 | a=b a=2",
        ),
        ("a ⊢", "a | | |"),
        ("|- a", "| a | |"),
        ("0", "| | |"),
    ] {
        assert_eq!(summary(&parse_graph(text).unwrap()), expected);
    }
}

#[test]
fn every_declaration_of_a_grammar() {
    let source = "sort s, t
        edge link(s, s)
        edge flag()
        rule drop: a: t =>
        rule make: => flag()
        rule cut: link(a, b) => a, b,
                    a = b
                  unless flag() unless link(b, a)";
    let Ok(RuleFile::Grammar(file)) = parse_rule_file(source) else { panic!() };
    assert_eq!((file.sorts.len(), file.edges.len()), (2, 2));
    let rules: Vec<_> = file
        .rules
        .iter()
        .map(|rule| (summary(&rule.left), summary(&rule.right), rule.unless.len()))
        .collect();
    let expected = [
        ("| a:t | |", "| | |", 0),
        ("| | |", "| | flag/0 |", 0),
        ("| | link/2 |", "| a b | | a=b", 2),
    ];
    assert_eq!(rules, expected.map(|(left, right, unless)| (left.into(), right.into(), unless)));
}
