//! Definitions 4.2 and 4.3, with the coalesced variants, give what the compiled path gives.

use std::collections::BTreeSet;

use ambigraph_calculus::{Calculus, Rule};
use ambigraph_graph::{Graph, Interfaced, Node};
use ambigraph_rewrite::textbook::{BorrowedStep, borrowed_steps, coalesced_variants, derivations};
use ambigraph_rewrite::{Production, general_transitions};
use ambigraph_syntax::Term;
use ambigraph_tests::{Generator, for_seeds};

use crate::ambients;

fn of_sort(calculus: &Calculus, graph: &Graph, sort: &str) -> Vec<Node> {
    graph.nodes().filter(|&node| calculus.types().sort_name(graph.sort(node)) == sort).collect()
}

/// `p_in`, `p_out` and `p_open` with their variants, each beside its rule.
fn productions(calculus: &Calculus) -> Vec<(&Rule, Production)> {
    let mut all = Vec::new();
    for rule in calculus.rules().iter().filter(|rule| !rule.extra) {
        let names = of_sort(calculus, &rule.production.left, "name");
        all.push((rule, rule.production.clone()));
        all.extend(coalesced_variants(&rule.production, &names).map(|c| (rule, c.production)));
    }
    all
}

fn random(calculus: &Calculus, seed: u64) -> Term {
    calculus.parse(&Generator::core(seed).any().to_string()).unwrap()
}

#[test]
fn reducts_are_direct_derivations() {
    let (calculus, mut met) = (ambients(), BTreeSet::new());
    let productions = productions(&calculus);
    let form = |term: &Term| calculus.encode(term).canonical();
    for_seeds(400, |seed| {
        let process = random(&calculus, seed);
        let (source, mut textbook) = (calculus.encode(&process), BTreeSet::new());
        for step in productions.iter().flat_map(|(_, rule)| derivations(rule, &source)) {
            met.insert(step.production.name.clone());
            textbook.insert(form(&calculus.decode(&step.target)));
        }
        let reducts = calculus.reducts(&process).unwrap();
        let mut compiled: Vec<_> = reducts.iter().map(|reduct| form(&reduct.target)).collect();
        compiled.sort();
        assert!(compiled.iter().eq(&textbook), "{}", calculus.print(&process));
    });
    assert_eq!(met.len(), 5, "{met:?}");
}

/// A label and its target as one process, in which an empty ambient marks the hole and each
/// process variable. The variables are private, so that their spellings do not matter.
fn joint(calculus: &Calculus, label: &str, target: &str) -> Interfaced {
    let text = format!("(new v0, v1, v2, vx)(label[{label}] | target[{target}])");
    calculus.encode(&calculus.parse(&text).unwrap()).canonical()
}

/// Reads `J → F ← K` and `K → H` as Section 8.2 does: a place below an edge of `F` has a variable.
fn read_back(calculus: &Calculus, step: &BorrowedStep<'_>) -> Interfaced {
    let (types, f) = (calculus.types(), &step.f);
    let amb = types.edge_types().find(|&ty| types.edge_name(ty) == "amb").unwrap();
    let below = |place: &Node| f.edges().any(|edge| f.tentacles(edge)[2..].contains(place));
    let (variables, top): (Vec<_>, Vec<_>) = of_sort(calculus, f, "p").into_iter().partition(below);
    let name = |node: Node| step.source.interface.get(node.index()).map_or("vx", |(name, _)| name);
    let names = of_sort(calculus, f, "name");

    let spell = |graph: &Graph, image: &dyn Fn(Node) -> Node, hole: Option<Node>| {
        let (mut graph, mut interface) = (graph.clone(), vec![("(p)".to_owned(), image(top[0]))]);
        interface.extend(names.iter().map(|&node| (name(node).to_owned(), image(node))));
        let marks = variables.iter().enumerate().map(|(at, &place)| (format!("v{at}"), place));
        for (mark, place) in marks.chain(hole.map(|place| ("hole".to_owned(), place))) {
            let [body, name] = [2, 3].map(|at| graph.add_node(types.tentacles(amb)[at]));
            graph.add_edge(amb, [image(Node(0)), image(place), body, name]);
            interface.push((mark, name));
        }
        calculus.print(&calculus.decode(&Interfaced { graph, interface }))
    };
    let (in_k, k_h) = (step.k_f.preimages(), step.k_c.then(&step.c_h));
    let label = spell(f, &|node| node, Some(Node(1)));
    joint(calculus, &label, &spell(&step.h, &|node| k_h.node(in_k.node(node).unwrap()), None))
}

#[test]
fn labels_are_borrowed_contexts() {
    let (calculus, mut met) = (ambients(), BTreeSet::new());
    let (productions, mut parts) = (productions(&calculus), Vec::new());
    for (rule, production) in &productions {
        let general = |rule| general_transitions(calculus.types(), rule, &calculus.roots());
        let names = of_sort(&calculus, &rule.production.left, "name");
        // Where a name is borrowed, a variant only puts the other in place of its variable.
        for (own, original) in general(production).into_iter().zip(general(&rule.production)) {
            if production.name == rule.production.name
                || names.iter().all(|n| original.nodes.contains(n))
            {
                parts.push((production, own));
            }
        }
    }
    for_seeds(300, |seed| {
        let process = random(&calculus, seed);
        let source = calculus.encode(&process);
        let steps = parts.iter().flat_map(|(rule, part)| borrowed_steps(rule, &source, part));
        let textbook: BTreeSet<_> = steps.map(|step| read_back(&calculus, &step)).collect();

        let marks = [("-", "hole[]"), ("X1", "v1[]"), ("X2", "v2[]"), ("?x", "vx")];
        let marked =
            |term| marks.iter().fold(calculus.print(term), |text, (a, b)| text.replace(a, b));
        let transitions = calculus.labels(&process).unwrap();
        let compiled =
            transitions.iter().map(|t| joint(&calculus, &marked(&t.label), &marked(&t.target)));
        let mut compiled: Vec<_> = compiled.collect();
        compiled.sort();
        assert!(compiled.iter().eq(&textbook), "{}", calculus.print(&process));
        met.extend(transitions.into_iter().map(|transition| transition.rule));
    });
    assert_eq!(met.len(), 10, "{met:?}");
}
