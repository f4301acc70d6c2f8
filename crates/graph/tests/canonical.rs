//! Canonical forms are exact: against petgraph, against known counts, and on hard families.

mod common;

use std::collections::HashSet;

use ambigraph_graph::{EdgeType, Graph, Interfaced, Labeller, Node, Sort};
use ambigraph_random::{Rng, for_seeds, show};
use common::random_graph;

/// The same graph with its nodes, edges and names in another order.
fn shuffled(rng: &mut Rng, original: &Interfaced) -> Interfaced {
    let mut nodes: Vec<_> = original.graph.nodes().collect();
    let mut edges: Vec<_> = original.graph.edges().collect();
    let mut copy = Interfaced { graph: Graph::default(), interface: original.interface.clone() };
    rng.shuffle(&mut nodes);
    rng.shuffle(&mut edges);
    rng.shuffle(&mut copy.interface);
    let mut image = nodes.clone();
    for node in nodes {
        image[node.index()] = copy.graph.add_node(original.graph.sort(node));
    }
    for edge in edges {
        let tentacles = original.graph.tentacles(edge).iter().map(|node| image[node.index()]);
        copy.graph.add_edge(original.graph.edge_type(edge), tentacles);
    }
    copy.interface.iter_mut().for_each(|(_, node)| *node = image[node.index()]);
    copy
}

fn closed(graph: Graph) -> Interfaced {
    Interfaced { graph, interface: Vec::new() }
}

fn isomorphic(a: &Interfaced, b: &Interfaced) -> bool {
    let (a, b) = (a.to_petgraph(), b.to_petgraph());
    petgraph::algo::is_isomorphic_matching(&a, &b, |x, y| x == y, |(), ()| true)
}

fn directed(nodes: u32, arcs: impl IntoIterator<Item = (u32, u32)>) -> Interfaced {
    let mut graph = Graph::default();
    (0..nodes).for_each(|_| _ = graph.add_node(Sort(0)));
    arcs.into_iter().for_each(|(a, b)| _ = graph.add_edge(EdgeType(2), [Node(a), Node(b)]));
    closed(graph)
}

fn undirected(nodes: u32, links: impl IntoIterator<Item = (u32, u32)>) -> Interfaced {
    directed(nodes, links.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]))
}

fn pairs(nodes: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// Directed rings, with every node joined to each of some alike hubs.
fn rings(sizes: &[u32], hubs: u32) -> Interfaced {
    let (mut arcs, mut start) = (Vec::new(), hubs);
    for &size in sizes {
        arcs.extend((0..size).map(|at| (start + at, start + (at + 1) % size)));
        start += size;
    }
    arcs.extend((0..hubs).flat_map(|hub| (hubs..start).map(move |node| (hub, node))));
    directed(start, arcs)
}

/// The canonical form, having checked that renumbering leaves it alone.
fn stable_form(graph: &Interfaced, rounds: u64) -> Interfaced {
    let form = graph.canonical();
    for_seeds(rounds, |seed| {
        assert!(shuffled(&mut Rng::with_seed(seed), graph).canonical() == form, "seed {seed}");
    });
    form
}

/// A few permutations of the nodes. Refinement alone tells no node from another.
fn random_regular(rng: &mut Rng, nodes: u32, degree: u32) -> Interfaced {
    let mut arcs = Vec::new();
    for _ in 0..degree {
        let mut image: Vec<_> = (0..nodes).collect();
        rng.shuffle(&mut image);
        arcs.extend((0..).zip(image));
    }
    directed(nodes, arcs)
}

#[test]
fn equal_forms_mean_isomorphic() {
    let mut verdicts = [0, 0];
    for_seeds(3000, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, edges) = (rng.u32(1..5), rng.u32(..4));
        let [a, b] = [(); 2].map(|()| match seed % 2 {
            0 => random_regular(rng, nodes + 1, 1 + edges / 2),
            _ => Interfaced {
                graph: random_graph(rng, nodes, edges),
                interface: (0..seed % 3).map(|n| (n.to_string(), Node(rng.u32(..nodes)))).collect(),
            },
        });
        show(|| format!("{a:?} and {b:?}"));
        assert!(isomorphic(&a, &a.canonical()), "seed {seed}");
        let same = a.canonical() == b.canonical();
        assert_eq!(same, isomorphic(&a, &b), "seed {seed}");
        verdicts[usize::from(same)] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

/// Copies of a random graph, permuted along each edge: symmetric, and not in an obvious way.
fn random_cover(rng: &mut Rng) -> Interfaced {
    let (nodes, edges, sheets) = (rng.u32(1..6), rng.u32(..9), rng.u32(1..7));
    let base = random_graph(rng, nodes, edges);
    let mut graph = Graph::default();
    (0..nodes * sheets).for_each(|node| _ = graph.add_node(base.sort(Node(node / sheets))));
    for edge in base.edges() {
        let mut lifts: Vec<Vec<u32>> = Vec::new();
        for node in base.tentacles(edge) {
            let mut lift: Vec<_> = (0..sheets).map(|sheet| node.0 * sheets + sheet).collect();
            match rng.u8(..6) {
                0 => rng.shuffle(&mut lift),
                1 => lift.rotate_left(1),
                2 => lift.iter_mut().for_each(|node| *node -= *node % sheets % 2),
                _ => {}
            }
            lifts.push(lift);
        }
        for sheet in 0..sheets as usize {
            graph.add_edge(base.edge_type(edge), lifts.iter().map(|lift| Node(lift[sheet])));
        }
    }
    closed(graph)
}

#[test]
fn forms_ignore_numbering_and_orbits_are_the_true_ones() {
    let mut labeller = Labeller::default();
    for_seeds(1500, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let graph = if seed % 4 == 0 { random_regular(rng, 9, 2) } else { random_cover(rng) };
        show(|| format!("{graph:?}"));
        assert_eq!(shuffled(rng, &graph).canonical(), graph.canonical(), "seed {seed}");

        labeller.label(&graph.graph, &vec![0; graph.graph.node_count()]);
        let marked = |node| Interfaced { interface: vec![("x".into(), node)], ..graph.clone() };
        let forms: Vec<_> = graph.graph.nodes().map(|node| marked(node).canonical()).collect();
        for (form, &least) in forms.iter().zip(labeller.orbits()) {
            let first = forms.iter().position(|other| other == form);
            assert_eq!(first, Some(least as usize), "seed {seed}");
        }
    });
}

#[test]
fn there_are_156_graphs_on_six_nodes() {
    let links = |set: u32| (0..).zip(pairs(6)).filter(move |(bit, _)| set >> bit & 1 == 1);
    let graphs = (0..1 << 15).map(|set| undirected(6, links(set).map(|(_, link)| link)));
    assert_eq!(graphs.map(|graph| graph.canonical()).collect::<HashSet<_>>().len(), 156);
}

#[test]
fn rings_that_refinement_confuses_differ() {
    let ten_and_a_six = [[3; 10].as_slice(), &[6]].concat();
    for hubs in 0..4 {
        assert_ne!(stable_form(&rings(&[6], hubs), 5), stable_form(&rings(&[3, 3], hubs), 5));
        let twelve = stable_form(&rings(&[3; 12], hubs), 5);
        assert_ne!(twelve, stable_form(&rings(&ten_and_a_six, hubs), 5));
    }
}

#[test]
fn strongly_regular_graphs_with_equal_parameters_differ() {
    let step = |(a, b): (u32, u32)| ((4 + a / 4 - b / 4) % 4, (4 + a % 4 - b % 4) % 4);
    let rook = pairs(16).filter(|&pair| matches!(step(pair), (0, _) | (_, 0)));
    let shrikhande =
        pairs(16).filter(|&pair| matches!(step(pair), (0, 1 | 3) | (1 | 3, 0) | (1, 1) | (3, 3)));
    assert_ne!(stable_form(&undirected(16, rook), 9), stable_form(&undirected(16, shrikhande), 9));

    // The line graph of K8 and the three Chang graphs, which switch it at a set of lines.
    let lines: Vec<_> = pairs(8).collect();
    let switches: [fn(u32, u32) -> bool; 4] = [
        |_, _| false,
        |a, b| a == b + 4,
        |a, b| a == b + 1 || a == b + 7,
        |a, b| (a == b + 1 && a != 3) || [(2, 0), (7, 3)].contains(&(a, b)),
    ];
    let forms = switches.map(|switched| {
        let links = pairs(28).filter(|&(x, y)| {
            let ((a, b), (c, d)) = (lines[x as usize], lines[y as usize]);
            (a == c || a == d || b == c || b == d) ^ switched(a, b) ^ switched(c, d)
        });
        stable_form(&undirected(28, links), 5)
    });
    assert_eq!(HashSet::from(forms).len(), 4);
}

/// Cai, Fürer and Immerman's graph over a Möbius ladder, twisted at the given corners.
fn cfi(corners: u32, twisted: &[u32]) -> Interfaced {
    let mut graph = directed(3 * corners, []).graph;
    for corner in 0..corners {
        let wires = [corner, (corner + 1) % corners, corners + corner % (corners / 2)];
        let parity = u32::from(twisted.contains(&corner));
        for bits in (0..8u32).filter(|bits| bits.count_ones() % 2 == parity) {
            let middle = graph.add_node(Sort(1));
            for (at, wire) in wires.into_iter().enumerate() {
                graph.add_edge(EdgeType(2), [middle, Node(2 * wire + (bits >> at & 1))]);
            }
        }
    }
    closed(graph)
}

#[test]
fn cfi_graphs_differ_by_the_parity_of_their_twists() {
    for corners in [6, 12, 30] {
        let plain = stable_form(&cfi(corners, &[]), 3);
        assert_ne!(plain, stable_form(&cfi(corners, &[1]), 3));
        assert_eq!(plain, cfi(corners, &[1, 4]).canonical());
    }
}

#[test]
fn edges_too_long_for_one_round_of_counting() {
    let long = |step: u32| {
        let mut graph = directed(100, []).graph;
        for first in 0..100 {
            let last = Node((first + step) % 100);
            graph.add_edge(EdgeType(0), [Node(first); 70].into_iter().chain([last]));
        }
        stable_form(&closed(graph), 3)
    };
    assert_eq!(long(1), long(3));
    assert_ne!(long(1), long(2));
}

#[test]
fn large_symmetric_graphs_finish() {
    let size = 50_000;
    let torus = (0..10_000)
        .flat_map(|at| [(at, (at + 100) % 10_000), (at, at / 100 * 100 + (at + 1) % 100)]);
    for graph in [
        undirected(size, (1..size).map(|at| (at - 1, at))),
        directed(size, (1..size).map(|at| ((at - 1) / 2, at))),
        rings(&[size], 0),
        rings(&[3; 10_000], 2),
        undirected(10_000, torus),
        undirected(200, pairs(200)),
        directed(10_000, (2..10_000).flat_map(|at| [(at / 2 * 2 - 2, at), (at / 2 * 2 - 1, at)])),
        random_regular(&mut Rng::with_seed(0), 5000, 2),
    ] {
        stable_form(&graph, 1);
    }
}
