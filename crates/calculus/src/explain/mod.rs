//! The diagram behind a transition.
//!
//! [`Calculus::labels`] runs on the compiled path, which keeps a step's match but no diagram. The
//! textbook path builds the diagram from that match.

mod copies;

use std::collections::HashMap;

use ambigraph_engine::Image;
use ambigraph_graph::{Edge, Graph, Morphism, Node};
use ambigraph_rewrite::Production;
use ambigraph_rewrite::textbook::{BorrowedStep, borrowed_step, coalesced_variants};
use ambigraph_syntax::Term;

use self::copies::unfold;
use crate::vocabulary::{GO, NAME};
use crate::{Calculus, Encoded, Transition};

/// A transition as a step of Bonchi, Gadducci and Monreale's Definition 4.3.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The process, with the copies of replicated bodies that the step uses written out.
    pub process: Term,
    /// `J → G`.
    pub source: Encoded,
    /// The rule's span, or its coalesced variant if the match gives two of its names one node.
    pub production: Production,
    /// What the label calls the nodes of `L` that are borrowed.
    pub borrowed: Vec<(Node, String)>,
    /// `D` and `D → L`.
    d: (Graph, Morphism),
    d_g: Morphism,
}

impl Explanation {
    /// The whole diagram. If the rule has effects beyond its span, `H` is without them.
    pub fn step(&self) -> BorrowedStep<'_> {
        self.try_step().expect("only a match that has a step is kept")
    }

    fn try_step(&self) -> Option<BorrowedStep<'_>> {
        borrowed_step(&self.production, &self.source.graph, self.d.clone(), self.d_g.clone())
    }
}

impl Calculus {
    /// The step behind one of the [`Calculus::labels`] of `term`. There is none if the span alone
    /// does not apply to the term as it is written: a place that must be empty may hold `!0`.
    pub fn explain(&self, term: &Term, transition: &Transition) -> Option<Explanation> {
        let minimal = &self.minimal()[transition.minimal];
        let (rule, part) = (&self.rules[minimal.rule].production, &minimal.part);
        let (process, source, images) = self.write_out(term, transition)?;
        let mut in_g: HashMap<Node, Node> = HashMap::new();
        for (&edge, &image) in part.edges.iter().zip(&images) {
            let mut pairs =
                rule.left.tentacles(edge).iter().zip(source.graph.graph.tentacles(image));
            pairs
                .all(|(&node, &image)| *in_g.entry(node).or_insert(image) == image)
                .then_some(())?;
        }

        // Make one node of each two names that the match does not tell apart.
        let (mut production, mut quotient) = (rule.clone(), Morphism::identity(&rule.left));
        let (mut firsts, mut in_l, mut nodes) = (HashMap::new(), Vec::new(), Vec::new());
        for &node in &part.nodes {
            let image = *in_g.get(&node)?;
            let first = *firsts.entry(image).or_insert(node);
            if first == node {
                in_l.push(node);
                nodes.push(image);
            } else {
                let pair = [first, node].map(|node| quotient.node(node));
                let variant = coalesced_variants(&production, &pair).next()?;
                quotient = quotient.then(&variant.quotient);
                production = Production { name: format!("{}-c", rule.name), ..variant.production };
            }
        }
        let in_l = in_l.into_iter().map(|node| quotient.node(node)).collect();
        let edges = part.edges.iter().map(|&edge| quotient.edge(edge)).collect();
        let (d, d_g) = (production.left.subgraph(in_l, edges), Morphism { nodes, edges: images });

        // A name variable that stands for a whole message names no node.
        let borrowed = transition.borrowed.iter().map(|(node, name)| (Node(*node as u32), name));
        let borrowed = borrowed
            .filter(|(node, name)| rule.left.sort(*node) == NAME || !name.starts_with('?'))
            .map(|(node, name)| (quotient.node(node), name.to_string()))
            .collect();
        let explanation = Explanation { process, source, production, borrowed, d, d_g };
        explanation.try_step().is_some().then_some(explanation)
    }

    /// `term` with the copies that `transition` uses, its graph, and the edges of `D` in that.
    fn write_out(
        &self,
        term: &Term,
        transition: &Transition,
    ) -> Option<(Term, Encoded, Vec<Edge>)> {
        let (matched, origins) = (&transition.matched, self.encode_traced(term).origins);
        let occurrence = |image: &Image| Some(((*origins.get(image.edge.index())?)?, image.copy));
        let replications: Option<Vec<_>> = matched.copies.iter().map(occurrence).collect();
        let (process, occurrences) = unfold(term, &replications?);
        let source = self.encode_traced(&process);

        let minimal = &self.minimal()[transition.minimal];
        let left = &self.rules[minimal.rule].production.left;
        let image = |&edge: &Edge| {
            // `go` is the one edge that has no image in the match, and no origin in the term.
            let wanted = match left.edge_type(edge) {
                GO => None,
                _ => Some(occurrence(&matched.edges.iter().find(|found| found.0 == edge)?.1)?),
            };
            let origin = |edge: &Edge| source.origins[edge.index()].map(|at| occurrences[at]);
            let found = source.graph.graph.edges().find(|edge| origin(edge) == wanted)?;
            (source.graph.graph.edge_type(found) == left.edge_type(edge)).then_some(found)
        };
        let images = minimal.part.edges.iter().map(image).collect::<Option<_>>()?;
        Some((process, source, images))
    }
}
