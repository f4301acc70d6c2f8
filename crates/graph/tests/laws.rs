//! The universal properties, checked against every morphism between small random graphs.

mod common;

use std::collections::HashSet;

use ambigraph_graph::{
    Borrowing, BrokenLaw, Cospan, Edge, EdgeType, Gluing, Graph, Host, Incompatible, Morphism,
    Node, Sort, initial_pushout, pullback, pushout, pushout_complement,
};
use ambigraph_random::{Rng, for_seeds, show};
use common::random_graph;

/// Every function from `0..from` to `0..to`.
fn functions<T>(from: usize, to: usize, item: fn(u32) -> T) -> impl Iterator<Item = Vec<T>> {
    let (from, to) = (from as u32, to as u32);
    (0..to.pow(from)).map(move |code| (0..from).map(|at| item(code / to.pow(at) % to)).collect())
}

/// Every morphism, by trying every pair of functions.
fn morphisms(from: &Graph, to: &Graph) -> Vec<Morphism> {
    let (points, _) = from.subgraph(from.nodes().collect(), Vec::new());
    let nodes = functions(from.node_count(), to.node_count(), Node);
    let nodes = nodes.filter(|nodes| Morphism::discrete(nodes.clone()).check(&points, to).is_ok());
    let with_edges = |nodes: Vec<Node>| {
        let edges = functions(from.edge_count(), to.edge_count(), Edge);
        edges.filter_map(move |edges| Morphism::new(from, to, nodes.clone(), edges).ok())
    };
    nodes.flat_map(with_edges).collect()
}

fn small(rng: &mut Rng) -> Graph {
    let (nodes, edges) = (rng.u32(1..4), rng.u32(..3));
    random_graph(rng, nodes, edges)
}

/// A morphism from `from`, which may identify items and need not reach all of its codomain.
fn arrow_from(rng: &mut Rng, from: &Graph, injective: bool) -> (Graph, Morphism) {
    let (mut to, mut f) = (Graph::default(), Morphism::default());
    for node in from.nodes() {
        let alike =
            to.nodes().find(|&n| to.sort(n) == from.sort(node) && !injective && rng.u8(..3) == 0);
        f.nodes.push(alike.unwrap_or_else(|| to.add_node(from.sort(node))));
    }
    for edge in from.edges() {
        let tentacles: Vec<_> = from.tentacles(edge).iter().map(|&node| f.node(node)).collect();
        let alike = to.edges().find(|&e| to.tentacles(e) == tentacles && !injective && rng.bool());
        f.edges.push(alike.unwrap_or_else(|| to.add_edge(from.edge_type(edge), tentacles)));
    }
    if to.node_count() == 0 || rng.bool() {
        to.add_node(Sort(0));
    }
    if rng.bool() {
        let ends = [(); 2].map(|()| Node(rng.u32(..to.node_count() as u32)));
        to.add_edge(EdgeType(2), ends);
    }
    show(|| format!("{f:?} into {to:?}"));
    (to, f)
}

fn subgraphs(graph: &Graph) -> Vec<(Graph, Morphism)> {
    let nodes = graph.node_count() as u32;
    let sets = (0..1u32 << (nodes + graph.edge_count() as u32)).filter_map(|set| {
        let has = |node: &Node| set >> node.0 & 1 == 1;
        let edges: Vec<_> = graph.edges().filter(|edge| set >> (nodes + edge.0) & 1 == 1).collect();
        let closed = edges.iter().all(|&edge| graph.tentacles(edge).iter().all(has));
        closed.then(|| graph.subgraph(graph.nodes().filter(has).collect(), edges))
    });
    sets.collect()
}

/// Whether the square of `f: A → B`, `g: A → C`, `h: B → D` and `k: C → D` is a pushout.
fn is_pushout([b, c, d]: [&Graph; 3], [f, g, h, k]: [&Morphism; 4]) -> bool {
    let glued = pushout(b, f, c, g);
    f.then(h) == g.then(k)
        && (glued.graph.node_count(), glued.graph.edge_count()) == (d.node_count(), d.edge_count())
        && glued.mediate(h, k).is_injective()
}

#[test]
fn a_refused_morphism_names_the_law() {
    let mut graph = Graph::default();
    let [a, b, c] = [0, 0, 1].map(|sort| graph.add_node(Sort(sort)));
    let [x, y] = [0, 1].map(|ty| graph.add_edge(EdgeType(ty), [a, b]));
    let refusal = |nodes: &[Node], edges: &[Edge]| {
        Morphism::new(&graph, &graph, nodes.to_vec(), edges.to_vec()).err()
    };
    assert_eq!(refusal(&[a, b, c], &[x, y]), None);
    assert_eq!(refusal(&[a, b], &[x, y]), Some(BrokenLaw::Function));
    assert_eq!(refusal(&[a, b, c], &[x, Edge(2)]), Some(BrokenLaw::Function));
    assert_eq!(refusal(&[a, b, b], &[x, y]), Some(BrokenLaw::Sort(c)));
    assert_eq!(refusal(&[a, b, c], &[x, x]), Some(BrokenLaw::Type(y)));
    assert_eq!(refusal(&[b, a, c], &[x, y]), Some(BrokenLaw::Tentacles(x)));
}

#[test]
fn morphisms_from_a_pushout_are_the_pairs_that_agree() {
    for_seeds(300, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let a = small(rng);
        let [(b, f), (c, g)] = [(); 2].map(|()| arrow_from(rng, &a, false));
        let d = pushout(&b, &f, &c, &g);
        let (x, _) = arrow_from(rng, &d.graph, false);
        let (from_b, from_c) = (morphisms(&b, &x), morphisms(&c, &x));
        let pairs = from_b.iter().flat_map(|h| from_c.iter().map(move |k| (h, k)));
        let pairs: Vec<_> = pairs.filter(|(h, k)| f.then(h) == g.then(k)).collect();
        assert_eq!(pairs.len(), morphisms(&d.graph, &x).len(), "seed {seed}");
        for (h, k) in pairs {
            let u = d.mediate(h, k);
            assert_eq!(u.check(&d.graph, &x), Ok(()), "seed {seed}");
            assert_eq!((&d.left.then(&u), &d.right.then(&u)), (h, k), "seed {seed}");
        }
    });
}

#[test]
fn morphisms_to_a_pullback_are_the_pairs_that_agree() {
    for_seeds(300, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (b, x) = (small(rng), small(rng));
        let (c, g) = arrow_from(rng, &b, false);
        let (d, k) = arrow_from(rng, &c, false);
        let h = rng.choice(morphisms(&b, &d)).unwrap_or_else(|| g.then(&k));
        let a = pullback(&b, &h, &c, &k);
        let (to_b, to_c) = (morphisms(&x, &b), morphisms(&x, &c));
        let pairs = to_b.iter().flat_map(|f| to_c.iter().map(move |g| (f.clone(), g.clone())));
        let pairs: HashSet<_> = pairs.filter(|(f, g)| f.then(&h) == g.then(&k)).collect();
        let through = morphisms(&x, &a.graph);
        assert_eq!(through.len(), pairs.len(), "seed {seed}");
        let through = through.iter().map(|u| (u.then(&a.left), u.then(&a.right)));
        assert_eq!(through.collect::<HashSet<_>>(), pairs, "seed {seed}");
    });
}

#[test]
fn complements_exist_exactly_above_the_initial_pushout() {
    let mut refusals = HashSet::new();
    for_seeds(300, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let b = small(rng);
        let (d, h) = arrow_from(rng, &b, false);
        let initial = initial_pushout(&b, &h, &d);
        let parts = subgraphs(&d);
        for (a, f) in subgraphs(&b) {
            let exists = parts.iter().any(|(c, k)| {
                let g = f.then(&h).factor_through(k);
                g.is_some_and(|g| is_pushout([&b, c, &d], [&f, &g, &h, k]))
            });
            assert_eq!(initial.inclusion.factor_through(&f).is_some(), exists, "seed {seed}");
            match pushout_complement(&f, &h, &d) {
                Ok(c) => {
                    assert_eq!(c.first.check(&a, &c.graph), Ok(()), "seed {seed}");
                    let square = [&f, &c.first, &h, &c.second];
                    assert!(is_pushout([&b, &c.graph, &d], square), "seed {seed}");
                }
                Err(refusal) => {
                    assert!(!exists, "seed {seed}");
                    refusals.insert(refusal == Gluing::Identification);
                }
            }
        }
    });
    assert_eq!(refusals.len(), 2);
}

#[test]
fn a_merging_interface_has_a_complement_too() {
    for_seeds(200, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let a = random_graph(rng, 3, 0);
        let [(b, f), (c, g)] = [false, true].map(|injective| arrow_from(rng, &a, injective));
        let d = pushout(&b, &f, &c, &g);
        let c = pushout_complement(&f, &d.left, &d.graph).unwrap();
        assert!(
            is_pushout([&b, &c.graph, &d.graph], [&f, &c.first, &d.left, &c.second]),
            "seed {seed}"
        );
    });
}

#[test]
fn matches_are_the_injective_morphisms() {
    for_seeds(300, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let pattern = small(rng);
        let graph =
            if rng.bool() { arrow_from(rng, &pattern, true).0 } else { random_graph(rng, 4, 5) };
        let open: Vec<_> = graph.nodes().map(|_| rng.bool()).collect();
        let host = Host::new(&graph);

        let mut expected = HashSet::new();
        for (part, inclusion) in subgraphs(&pattern) {
            let monos = morphisms(&part, &graph).into_iter().filter(Morphism::is_injective);
            let monos: HashSet<_> = monos.collect();
            assert_eq!(host.matches(&part).count(), monos.len(), "seed {seed}");
            assert!(host.matches(&part).all(|m| monos.contains(&m)), "seed {seed}");
            let boundary = initial_pushout(&part, &inclusion, &pattern).inclusion;
            let exposed = |m: &Morphism| boundary.then(m).nodes.iter().all(|n| open[n.index()]);
            expected.extend(monos.into_iter().filter(exposed).map(|m| (inclusion.clone(), m)));
        }
        let borrowing = Borrowing { open, instances: true };
        let found = host.partial_matches(&pattern, &Morphism::default(), borrowing);
        let found: Vec<_> = found.map(|m| (m.support(&pattern).1, m.on_support())).collect();
        assert_eq!(found.len(), expected.len(), "seed {seed}");
        assert_eq!(HashSet::from_iter(found), expected, "seed {seed}");
    });
}

fn random_cospan(rng: &mut Rng, inputs: &str, outputs: &str) -> Cospan {
    let mut graph = small(rng);
    graph.add_node(Sort(0));
    let plain: Vec<_> = graph.nodes().filter(|&node| graph.sort(node) == Sort(0)).collect();
    let [inputs, outputs] = [inputs, outputs].map(|names| {
        names.chars().map(|name| (name.to_string(), plain[rng.usize(..plain.len())])).collect()
    });
    Cospan { inputs, graph, outputs }
}

#[test]
fn compositions_obey_their_laws() {
    let identity = |names: &str| Cospan::identity(names.chars().map(|n| (n.to_string(), Sort(0))));
    for_seeds(200, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let same = |a: Cospan, b: Cospan| {
            assert_eq!(a.bend().canonical(), b.bend().canonical(), "seed {seed}");
        };
        let [f, g, h, x, y] = [("ab", "bc"), ("cb", "ad"), ("ad", "c"), ("a", "x"), ("x", "d")]
            .map(|(inputs, outputs)| random_cospan(rng, inputs, outputs));
        same(identity("ab").then(&f).unwrap().then(&identity("bc")).unwrap(), f.clone());
        same(f.then(&g).unwrap().then(&h).unwrap(), f.then(&g.then(&h).unwrap()).unwrap());
        same(f.beside(&g).unwrap(), g.beside(&f).unwrap());
        same(f.beside(&g).unwrap().beside(&h).unwrap(), f.beside(&g.beside(&h).unwrap()).unwrap());
        same(
            f.then(&g).unwrap().beside(&x.then(&y).unwrap()).unwrap(),
            f.beside(&x).unwrap().then(&g.beside(&y).unwrap()).unwrap(),
        );
        assert_eq!(f.then(&h), Err(Incompatible::Unmatched("b".into())));
    });
    let other_sort = Cospan::identity([("a".to_owned(), Sort(1))]);
    assert_eq!(identity("a").beside(&other_sort), Err(Incompatible::Sort("a".into())));
}
