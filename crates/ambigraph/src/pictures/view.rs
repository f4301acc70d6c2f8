//! The ways to draw one state.

use ambigraph_calculus::{Calculus, Encoded, Grammar, State, grammar::NamedGraph};
use ambigraph_graph::Node;
use ambigraph_viz::{Boxes, Changes, Figure, Still, Typing};

pub(super) struct Views<'a> {
    pub figure: Figure<'a>,
    /// A plain graph has none.
    pub boxes: Option<Boxes>,
}

impl<'a> Views<'a> {
    pub(super) fn of(state: &'a State) -> Self {
        match state {
            State::Term(calculus, term) => Views {
                figure: figure(calculus, calculus.encode_traced(term)),
                boxes: Some(Boxes::new(calculus.signature(), term)),
            },
            State::Graph(grammar, graph) => Views {
                figure: Figure::new(of_graphs(grammar), graph.graph.clone()).named(names(graph)),
                boxes: None,
            },
        }
    }

    pub(super) fn moved(self, changes: &Changes) -> Self {
        let boxes = self.boxes.map(|boxes| boxes.moved(&changes.boxes));
        Views { figure: self.figure.moved(changes.edges.iter().copied()), boxes }
    }

    pub(super) fn still(self) -> Still<'a> {
        self.boxes.map_or(Still::Graph(self.figure), Still::Boxes)
    }
}

pub(super) fn of_terms(calculus: &Calculus) -> Typing<'_> {
    Typing { types: calculus.types(), anchor: calculus.roots().anchor }
}

pub(super) fn of_graphs(grammar: &Grammar) -> Typing<'_> {
    Typing { types: grammar.types(), anchor: None }
}

pub(super) fn figure(calculus: &Calculus, encoded: Encoded) -> Figure<'_> {
    Figure::new(of_terms(calculus), encoded.graph).named(encoded.names)
}

pub(super) fn names(graph: &NamedGraph) -> impl Iterator<Item = (Node, &String)> {
    graph.graph.graph.nodes().zip(&graph.names)
}
