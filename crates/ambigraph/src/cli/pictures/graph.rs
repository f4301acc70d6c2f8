//! Drawing the graphs of a plain grammar.

use std::collections::HashMap;
use std::hash::Hash;

use ambigraph_calculus::grammar::{Grammar, GraphTransition, Listing, NamedGraph};
use ambigraph_graph::{Edge, EdgeType, Interfaced, Labeller, Node};
use ambigraph_rewrite::textbook::borrowed_step;
use ambigraph_viz::{Changes, Diagram, Figure, Options, Picture, Rule, Typing};

use super::subject::{Label, Move, Subject, View, no_diagram};
use crate::cli::Result;

impl Subject for Grammar {
    type State = NamedGraph;
    type Key = Interfaced;
    type Witness = GraphTransition;

    fn typing(&self) -> Typing<'_> {
        Typing { types: self.types(), anchor: None }
    }

    fn print(&self, graph: &NamedGraph) -> String {
        self.print(graph)
    }

    fn key(&self, graph: &NamedGraph) -> Interfaced {
        graph.graph.canonical()
    }

    fn view(&self, graph: &NamedGraph) -> View<'_> {
        View {
            figure: Figure::new(self.typing(), graph.graph.clone()).named(names(graph)),
            boxes: None,
        }
    }

    fn reduct(
        &self,
        graph: &NamedGraph,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<(String, NamedGraph)>> {
        Ok(self.reduct(graph, pick)?.map(|reduct| (reduct.rule, reduct.target)))
    }

    fn labels(&self, graph: &NamedGraph) -> Result<Vec<Move<Self>>> {
        let labelled = |transition: GraphTransition| Move {
            rule: transition.rule.clone(),
            production: transition.rule.clone(),
            target: transition.target.clone(),
            label: Some(Label {
                text: self.print_label(&transition.label),
                is_silent: transition.label.is_identity(),
                witness: transition,
            }),
        };
        Ok(self.transitions(graph, Listing::General)?.into_iter().map(labelled).collect())
    }

    fn changes(
        &self,
        source: &NamedGraph,
        target: &NamedGraph,
        shown: &NamedGraph,
    ) -> (Changes, Changes) {
        // A step keeps the spellings of nodes, so spell `shown` as the step did.
        let mut spelled = vec![""; shown.names.len()];
        for (ours, theirs) in canonical_order(shown).into_iter().zip(canonical_order(target)) {
            spelled[ours.index()] = target.name(theirs);
        }
        let (before, after) =
            (edges(source, |node| source.name(node)), edges(shown, |node| spelled[node.index()]));
        let changes = |edges| Changes { boxes: Vec::new(), edges };
        (changes(surplus(&before, &after)), changes(surplus(&after, &before)))
    }

    fn rules(&self) -> Vec<Rule<'_>> {
        let drawn = self.rules().iter().map(|rule| Rule {
            typing: self.typing(),
            production: &rule.production,
            names: names(&rule.left).map(|(node, name)| (node, name.clone())).collect(),
            caption: self.print_rule(rule),
        });
        drawn.collect()
    }

    fn coalescible(&self, _: &Rule) -> Vec<Node> {
        Vec::new()
    }

    fn diagram(
        &self,
        graph: &NamedGraph,
        transition: &GraphTransition,
        caption: String,
        options: &Options,
    ) -> Result<Picture> {
        let (rule, found) = &transition.witness;
        let production = &self.rules()[*rule].production;
        let step = borrowed_step(
            production,
            &graph.graph,
            found.support(&production.left),
            found.on_support(),
        );
        let (source, borrowed) = (self.view(graph).figure, transition.borrowed.clone());
        Ok(Diagram { step: step.ok_or_else(no_diagram)?, source, borrowed, caption }
            .picture(options)?)
    }
}

fn names(graph: &NamedGraph) -> impl Iterator<Item = (Node, &String)> {
    graph.graph.graph.nodes().zip(&graph.names)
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
