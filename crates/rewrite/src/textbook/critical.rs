//! Critical pairs (Plump, 1993; with `unless`, Lambers, Ehrig and Orejas, 2006).
//!
//! Two steps from one graph are *independent* if each can still be taken after the other, with one result.
//! A critical pair is two steps that are not, from a graph that has nothing but what makes it so.
//!
//! ```text
//!        L₁ ──▶ G ◀── L₂
//!             ╱   ╲
//!           H₁     H₂
//! ```

use std::collections::BTreeSet;

use ambigraph_graph::{
    EdgeType, Graph, Host, Interfaced, Morphism, Node, pushout, pushout_complement,
};

use super::conditions::unless_graphs;
use super::overlap::{Gluing, TooManyOverlaps, edge_gluings};
use super::{Derivation, direct_derivation, is_forbidden};
use crate::Production;

/// How one step stands in the way of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interference {
    /// It deletes or changes something that the other matches.
    Overlap,
    /// It completes a graph that the other's `unless` forbids.
    Unless,
    /// It merges two nodes that the other needs apart, or one that the other deletes.
    Merge,
    /// It copies, discards or freezes a region that the other changes.
    Region,
    /// It fills a place that the other needs to be empty.
    Empty,
}

/// Two steps that are not independent.
#[derive(Clone, Debug)]
pub struct CriticalPair {
    /// `G`. Its interface is the nodes that both steps keep, by their numbers.
    pub source: Interfaced,
    /// `L₁ → G` and `L₂ → G`.
    pub matches: [Morphism; 2],
    /// Why.
    pub kind: Interference,
}

/// The critical pairs of two plain productions. Of those that differ only in nodes that happen to coincide,
/// it gives the one with the fewest. Each overlap that it tries takes one of the `budget`.
pub fn critical_pairs(
    rules: [&Production; 2],
    budget: &mut usize,
) -> Result<Vec<CriticalPair>, TooManyOverlaps> {
    let is_same = std::ptr::eq(rules[0], rules[1]);
    let mut pairs = least(&rules[0].left, &rules[1].left, budget, |gluing| {
        let overlap = gluing.overlap(&rules[0].left, &rules[1].left);
        conflict(rules, overlap.graph, [overlap.left, overlap.right])
    })?;
    for (maker, other) in [(0, 1), (1, 0)].into_iter().take(if is_same { 1 } else { 2 }) {
        let mut p = rules[maker].clone();
        p.keep_read_edges();
        for forbidden in unless_graphs(rules[other]).filter(|_| p.r.is_injective()) {
            pairs.extend(least(&p.right, forbidden, budget, |gluing| {
                let (g, mut matches) = before(&p, (&rules[other].left, forbidden), gluing)?;
                matches.rotate_left(maker);
                conflict(rules, g, matches).filter(|pair| pair.kind == Interference::Unless)
            })?);
        }
    }
    let mut seen = BTreeSet::new();
    pairs.retain(|pair| {
        seen.insert((0..1 + usize::from(is_same)).map(|first| marked(pair, first)).min())
    });
    Ok(pairs)
}

/// What `test` gives for each overlap of two graphs, but for those that only glue more nodes than one that passes.
fn least(
    a: &Graph,
    b: &Graph,
    budget: &mut usize,
    test: impl Fn(&Gluing) -> Option<CriticalPair>,
) -> Result<Vec<CriticalPair>, TooManyOverlaps> {
    let mut pairs = Vec::new();
    for edges in edge_gluings(a, b, |_| false, budget)? {
        if let Some(pair) = test(&edges) {
            pairs.push(pair);
            continue;
        }
        let mut passed: Vec<Gluing> = Vec::new();
        for gluing in edges.with_further_nodes(a, b, budget)?.into_iter().skip(1) {
            let is_larger = passed
                .iter()
                .any(|smaller| smaller.nodes.iter().all(|it| gluing.nodes.contains(it)));
            if let Some(pair) = (!is_larger).then(|| test(&gluing)).flatten() {
                pairs.push(pair);
                passed.push(gluing);
            }
        }
    }
    Ok(pairs)
}

/// The graph from which `p` makes an overlap of its right side and a `forbidden` graph, with the matches of `p`
/// and of `left` in it.
fn before(
    p: &Production,
    (left, forbidden): (&Graph, &Graph),
    gluing: &Gluing,
) -> Option<(Graph, [Morphism; 2])> {
    let h = gluing.overlap(&p.right, forbidden);
    let c = pushout_complement(&p.r, &h.left, &h.graph).ok()?;
    let l_c = Morphism::identity(left).then(&h.right).factor_through(&c.second)?;
    let g = pushout(&c.graph, &c.first, &p.left, &p.l);
    Some((g.graph, [g.right, l_c.then(&g.left)]))
}

/// The pair, if both matches give steps and those are not independent.
fn conflict(rules: [&Production; 2], graph: Graph, matches: [Morphism; 2]) -> Option<CriticalPair> {
    let deletes = |at: usize, node: Node| {
        matches[at].nodes.contains(&node) && !rules[at].l.then(&matches[at]).nodes.contains(&node)
    };
    let kept = graph.nodes().filter(|&node| !deletes(0, node) && !deletes(1, node));
    let source =
        Interfaced { interface: kept.map(|node| (node.0.to_string(), node)).collect(), graph };
    let is_one_step = std::ptr::eq(rules[0], rules[1]) && matches[0] == matches[1];
    let host = Host::new(&source.graph);
    let [one, other] = [0, 1].map(|at| {
        let is_allowed = !is_one_step && !is_forbidden(rules[at], &host, &matches[at]);
        is_allowed.then(|| direct_derivation(rules[at], &source, matches[at].clone())).flatten()
    });
    let (one, other) = one.zip(other)?;
    let kind = match (residual(&one, &other), residual(&other, &one)) {
        (Ok(one), Ok(other)) if one == other => return None,
        (Err(Interference::Overlap), _) | (_, Err(Interference::Overlap)) | (Ok(_), Ok(_)) => {
            Interference::Overlap
        }
        (Err(kind), _) | (_, Err(kind)) => kind,
    };
    Some(CriticalPair { source: source.clone(), matches, kind })
}

/// What `second` gives if it is taken after `first`, at the same nodes.
fn residual(first: &Derivation<'_>, second: &Derivation<'_>) -> Result<Interfaced, Interference> {
    let in_c = Morphism::discrete(second.l_g.nodes.clone()).factor_through(&first.c_g);
    let nodes = in_c.ok_or(Interference::Overlap)?.then(&first.c_h);
    let (p, host) = (second.production, Host::new(&first.target.graph));
    if !nodes.is_injective() {
        return Err(Interference::Merge);
    }
    let l_h = host.extensions(&p.left, &nodes).next().ok_or(Interference::Overlap)?;
    if is_forbidden(p, &host, &l_h) {
        return Err(Interference::Unless);
    }
    let blocked =
        if first.production.r.is_injective() { Interference::Overlap } else { Interference::Merge };
    Ok(direct_derivation(p, &first.target, l_h).ok_or(blocked)?.target.canonical())
}

/// A canonical form of a pair, with each match as one more edge.
fn marked(CriticalPair { source, matches, .. }: &CriticalPair, first: usize) -> Interfaced {
    let mut graph = source.graph.clone();
    for mark in 0..2 {
        graph.add_edge(
            EdgeType(u32::MAX >> (8 + mark)),
            matches[mark ^ first].nodes.iter().copied(),
        );
    }
    Interfaced { graph, interface: Vec::new() }.canonical()
}
