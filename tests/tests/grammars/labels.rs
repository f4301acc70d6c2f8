//! Borrowed contexts.

use std::collections::{BTreeSet, HashSet};

use ambigraph_calculus::Grammar;
use ambigraph_calculus::grammar::{GraphTransition, Listing};
use ambigraph_engine::{Engine, Layout, Machine, Rooted};
use ambigraph_graph::{
    Cospan, EdgeType, Graph, Host, Interfaced, Morphism, Node, pushout, pushout_complement,
};
use ambigraph_random::Rng;
use ambigraph_rewrite::textbook::borrowed_steps;
use ambigraph_rewrite::{Roots, minimal_transitions};
use ambigraph_tests::for_seeds;

use crate::{random, steps::textbook_reducts};

/// The morphism from an interface that is ordered as `names` is.
fn leg(interface: &[(String, Node)], names: &[(String, Node)]) -> Morphism {
    let image = |name| interface.iter().find(|(other, _)| other == name).unwrap().1;
    Morphism::discrete(names.iter().map(|(name, _)| image(name)))
}

/// `graph` with the nodes of `first` first, so that a match can fix them.
fn starting_with(graph: &Graph, first: &Morphism) -> Graph {
    let others = graph.nodes().filter(|node| !first.nodes.contains(node));
    graph.subgraph(first.nodes.iter().copied().chain(others).collect(), graph.edges().collect()).0
}

fn closed(graph: Graph) -> Interfaced {
    Interfaced { graph, interface: Vec::new() }.canonical()
}

/// For each way of writing `context` as the label and a rest: the target in that rest, and
/// whether the label's conditions allow it.
fn predictions(step: &GraphTransition, context: &Interfaced) -> Vec<(Interfaced, bool)> {
    let Cospan { inputs, graph: f, outputs } = &step.label.context;
    let host = Host::new(&context.graph);
    let places = host.extensions(f, &leg(&context.interface, inputs));
    let rests =
        places.filter_map(|m| pushout_complement(&leg(outputs, outputs), &m, &context.graph).ok());
    let predict = |rest: ambigraph_graph::Complement| {
        let allowed = step.label.unless.iter().all(|condition| {
            let pattern =
                starting_with(&condition.graph.graph, &leg(&condition.graph.interface, outputs));
            Host::new(&rest.graph).extensions(&pattern, &rest.first).next().is_none()
        });
        let Interfaced { graph: h, interface } = &step.target.graph;
        (closed(pushout(h, &leg(interface, outputs), &rest.graph, &rest.first).graph), allowed)
    };
    rests.map(predict).collect()
}

/// Soundness and completeness at once: the transitions of a graph, with their conditions, say
/// exactly how it steps inside any context.
#[test]
fn labels_predict_the_steps_in_every_context() {
    let (mut borrowed, mut forbidden, mut hiding) = (0, 0, 0);
    for_seeds(500, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (grammar, names) = (random::grammar(rng), seed as usize % 3);
        let graph = random::graph(rng, &grammar, names, true);
        let transitions = grammar.transitions(&graph, Listing::All).unwrap();
        for _ in 0..3 {
            let context = random::graph(rng, &grammar, names, false);
            let mut predicted = BTreeSet::new();
            for step in &transitions {
                let Cospan { inputs, outputs, .. } = &step.label.context;
                for (target, allowed) in predictions(step, &context.graph) {
                    borrowed += usize::from(allowed && !step.label.is_identity());
                    hiding +=
                        usize::from(allowed && inputs.iter().any(|name| !outputs.contains(name)));
                    forbidden += usize::from(!allowed);
                    predicted.extend(allowed.then_some(target));
                }
            }
            let [ours, theirs] = [&graph, &context].map(|side| Cospan::from(side.graph.clone()));
            let whole = closed(ours.beside(&theirs).unwrap().graph);
            let agree = predicted == textbook_reducts(&grammar, &whole);
            assert!(
                agree,
                "{}\nin {}",
                random::case(seed, &grammar, &graph),
                grammar.print(&context)
            );
        }
    });
    assert!(borrowed > 500 && forbidden > 50 && hiding > 20, "{borrowed} {forbidden} {hiding}");
}

/// One graph for a label and its target, in which name variables are anonymous.
fn joint(label: &Interfaced, target: &Interfaced) -> Interfaced {
    const IN_LABEL: u32 = 100;
    let mut graph = target.graph.clone();
    let copies: Vec<_> =
        label.graph.nodes().map(|node| graph.add_node(label.graph.sort(node))).collect();
    for edge in label.graph.edges() {
        let ty = EdgeType(IN_LABEL + 1 + label.graph.edge_type(edge).0);
        graph.add_edge(ty, label.graph.tentacles(edge).iter().map(|node| copies[node.index()]));
    }
    let mut interface = Vec::new();
    for (name, node) in &label.interface {
        let kept =
            target.interface.iter().filter(|(other, _)| other == name).map(|&(_, node)| node);
        graph.add_edge(EdgeType(IN_LABEL), [copies[node.index()]].into_iter().chain(kept));
        interface.extend((!name.starts_with('?')).then(|| (name.clone(), copies[node.index()])));
    }
    Interfaced { graph, interface }.canonical()
}

fn listed(
    grammar: &Grammar,
    graph: &Interfaced,
    listing: Listing,
) -> Vec<(GraphTransition, Interfaced)> {
    let with_key = |step: GraphTransition| {
        let f = step.label.context.graph.clone();
        let interface = step.label.names.iter().cloned().zip(f.nodes()).collect();
        let key = joint(&Interfaced { graph: f, interface }, &step.target.graph);
        (step, key)
    };
    grammar.transitions(&graph.clone().into(), listing).unwrap().into_iter().map(with_key).collect()
}

#[test]
fn compiled_and_textbook_borrowed_steps_agree() {
    const FRESH: u32 = 1000;
    let mut steps = 0;
    for_seeds(700, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::grammar(rng);
        let named = random::graph(rng, &grammar, seed as usize % 3, false);
        let (source, case) = (&named.graph, || random::case(seed, &grammar, &named));
        let productions = || grammar.rules().iter().map(|rule| &rule.production);
        let mut parts = Vec::new();
        for (index, rule) in productions().enumerate() {
            let minimal = minimal_transitions(grammar.types(), rule, &Roots::default());
            parts.extend(minimal.into_iter().map(|part| (index, rule, part)));
        }

        let mut textbook = BTreeSet::new();
        for step in parts.iter().flat_map(|(_, rule, part)| borrowed_steps(rule, source, part)) {
            let (label, target) = step.transition(|node| format!("?{}", node.0));
            let mut interface = label.inputs;
            for node in label.graph.nodes().skip(interface.len()) {
                let name = label.outputs.iter().find(|&&(_, other)| other == node);
                interface.push((name.map_or("?".to_owned(), |(name, _)| name.clone()), node));
            }
            textbook.insert(joint(&Interfaced { graph: label.graph, interface }, &target));
        }

        let engine = Engine::new(Layout::flat(grammar.types().clone()), productions());
        let partials =
            engine.partials(parts.iter().map(|(index, rule, part)| (*index, *rule, part)));
        let constants = (0..).zip(source.interface.iter().map(|&(_, node)| node)).collect();
        let mut machine = Machine::new(&engine);
        let mut forest =
            machine.load(&Rooted { graph: source.graph.clone(), constants, ..Rooted::default() });
        let interfaced = |rooted: Rooted| {
            let name = |n: u32| {
                source.interface.get(n as usize).map_or(format!("?{n}"), |own| own.0.clone())
            };
            let interface = rooted.constants.iter().map(|&(number, node)| (name(number), node));
            Interfaced { interface: interface.collect(), graph: rooted.graph }
        };
        let mut compiled = BTreeSet::new();
        let identity = Cospan::from(Interfaced {
            graph: source.input().0,
            interface: source
                .interface
                .iter()
                .zip(0..)
                .map(|((name, _), at)| (name.clone(), Node(at)))
                .collect(),
        });
        machine
            .borrowed(&mut forest, &partials, FRESH, &mut |step| {
                // The engine's label leaves out the names that it does not use.
                let label = identity.beside(&interfaced(step.label).into()).unwrap();
                let label = Interfaced { graph: label.graph, interface: label.inputs };
                compiled.insert(joint(&label, &interfaced(step.target)));
            })
            .unwrap();
        assert!(
            compiled == textbook,
            "{} against {} for {}",
            compiled.len(),
            textbook.len(),
            case()
        );
        steps += compiled.len();

        // Each listing is part of the next, and the minimal transitions give one in between.
        let [general, instances, all] = [Listing::General, Listing::Instances, Listing::All]
            .map(|listing| listed(&grammar, source, listing));
        let keys =
            |list: &[(_, Interfaced)]| BTreeSet::from_iter(list.iter().map(|(_, key)| key.clone()));
        assert!(
            keys(&general).is_subset(&textbook) && textbook.is_subset(&keys(&all)),
            "{}",
            case()
        );
        assert!(keys(&general).is_subset(&keys(&instances)), "{}", case());
        let unconditional = general.iter().filter(|(step, _)| step.label.unless.is_empty());
        let mut seen = HashSet::new();
        assert!(unconditional.into_iter().all(|(_, key)| seen.insert(key)), "twice in {}", case());
    });
    assert!(steps > 1500, "{steps}");
}

#[test]
fn isomorphic_graphs_have_equal_labels() {
    for_seeds(200, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::grammar(rng);
        let graph = random::graph(rng, &grammar, 2, true);
        let [ours, theirs] = [graph.clone(), graph.graph.canonical().into()].map(|graph| {
            let transitions = grammar.transitions(&graph, Listing::All).unwrap().into_iter();
            HashSet::<_>::from_iter(
                transitions.map(|step| (step.label, step.target.graph.canonical())),
            )
        });
        assert!(ours == theirs, "{}", random::case(seed, &grammar, &graph));
    });
}
