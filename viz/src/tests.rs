//! No two labels overlap, and no label lies outside its picture, whatever is drawn.

use ambigraph_graph::{EdgeType, Graph, Interfaced, Node, Sort, TypeGraph};
use ambigraph_random::{Rng, for_seeds, show};

use crate::style::wrap;
use crate::{Engine, Figure, Options, Picture, Space, State, Typing};

const NAMES: [&str; 6] = ["a", "n1", "firewall", "a-rather-long-name", "環境", "ñ"];

fn assert_legible(picture: &Picture) {
    let texts = &picture.scene.texts;
    assert!(!texts.is_empty());
    for (index, text) in texts.iter().enumerate() {
        let (min, max) = (text.room.min, text.room.max);
        let inside =
            min.x >= 0.0 && min.y >= 0.0 && max.x <= picture.size.x && max.y <= picture.size.y;
        assert!(inside, "{text:?} is cut off");
        for other in &texts[..index] {
            let overlap = text.room.grown(-0.01).overlaps(other.room);
            assert!(!overlap, "{text:?} overlaps {other:?}");
        }
    }
}

/// Up to three sorts, and edges with up to two sources and three targets.
fn random_types(random: &mut Rng) -> TypeGraph {
    let mut types = TypeGraph::default();
    let count = random.u32(1..=3);
    (0..count).for_each(|sort| _ = types.add_sort(&format!("s{sort}")));
    for name in NAMES {
        let mut sorts =
            |most| (0..random.usize(0..=most)).map(|_| Sort(random.u32(..count))).collect();
        let (sources, targets): (Vec<Sort>, Vec<Sort>) = (sorts(2), sorts(3));
        types.add_edge_type(name, &sources, &targets);
    }
    types
}

/// With `forwards`, every target is a new node, so that the graph has no cycle.
fn random_graph(random: &mut Rng, types: &TypeGraph, forwards: bool) -> Interfaced {
    let mut graph = Graph::default();
    types.sorts().for_each(|sort| _ = graph.add_node(sort));
    for _ in 0..random.usize(0..9) {
        let ty = EdgeType(random.u32(..NAMES.len() as u32));
        let mut tentacles = Vec::new();
        for (position, &sort) in types.tentacles(ty).iter().enumerate() {
            let fresh =
                if forwards { position >= types.source_count(ty) } else { random.u8(..4) == 0 };
            let old = graph.nodes().filter(|&node| graph.sort(node) == sort).collect::<Vec<Node>>();
            tentacles.push(if fresh {
                graph.add_node(sort)
            } else {
                old[random.usize(..old.len())]
            });
        }
        graph.add_edge(ty, tentacles);
    }
    let name = |node: Node| (format!("{}{}", NAMES[node.index() % NAMES.len()], node.0), node);
    let interface = graph.nodes().filter(|_| random.bool()).map(name).collect();
    Interfaced { graph, interface }
}

fn random_space(random: &mut Rng) -> Space {
    let count = random.usize(1..8);
    let state = |_| {
        let step = |random: &mut Rng| {
            (NAMES[random.usize(..NAMES.len())].to_owned(), random.usize(..count))
        };
        let steps = (0..random.usize(0..4)).map(|_| step(random)).collect();
        State { text: "n[in m] | ".repeat(random.usize(1..7)), steps, complete: random.u8(..5) > 0 }
    };
    let space = Space { states: (0..count).map(state).collect() };
    show(|| format!("{space:?}"));
    space
}

fn labels_never_overlap(engine: Engine, cases: u64) {
    let options = Options { engine, ..Options::default() };
    for_seeds(cases, |seed| {
        let random = &mut Rng::with_seed(seed);
        let types = random_types(random);
        let rooted = random.bool();
        let typing = Typing { types: &types, anchor: rooted.then_some(EdgeType(0)) };
        let figure = Figure::new(typing, random_graph(random, &types, rooted));
        show(|| figure.dot());
        assert_legible(&figure.picture("a caption", &options).unwrap());
        assert_legible(&random_space(random).picture(&options).unwrap());
    });
}

#[test]
fn a_line_breaks_inside_a_name_only_if_the_name_fills_it() {
    assert_eq!(wrap("(firewall[agent[key[]]])", 14), ["(firewall[", "agent[key[]]])"]);
    assert_eq!(wrap("環境の名前[]", 6), ["環境の", "名前[]"]);
}

#[test]
fn labels_never_overlap_in_the_built_in_layout() {
    labels_never_overlap(Engine::BuiltIn, 60);
}

/// Every edge of the chain also hangs from one node, as nested ambients do.
#[test]
fn labels_never_overlap_in_a_graph_too_deep_for_the_engines() {
    let mut types = TypeGraph::default();
    let sort = types.add_sort("s");
    let link = types.add_edge_type("link", &[sort, sort], &[sort]);
    let mut graph = Graph::default();
    let root = graph.add_node(sort);
    (0..140).fold(root, |outer, _| {
        let inner = graph.add_node(sort);
        graph.add_edge(link, [root, outer, inner]);
        inner
    });
    let graph = Interfaced { graph, interface: [("root".to_owned(), root)].into_iter().collect() };
    let figure = Figure::new(Typing { types: &types, anchor: Some(link) }, graph);
    assert_legible(&figure.picture("a chain", &Options::default()).unwrap());
}

#[test]
#[ignore = "needs Graphviz"]
fn labels_never_overlap_with_graphviz() {
    labels_never_overlap(Engine::Graphviz, 60);
}
