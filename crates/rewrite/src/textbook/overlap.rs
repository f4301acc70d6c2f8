//! The ways to lay one graph over another.
//!
//! `link(a, b)` and `link(c, d), mark(d)` overlap in the edge, as `link(a, b), mark(b)`. They also overlap
//! in nodes alone, as `link(a, b), link(b, d), mark(d)`.

use ambigraph_graph::{Edge, Graph, Morphism, Node, Pushout, Sort, pushout};

/// A span `A ← S → B`, as the pairs of items that are to be one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gluing {
    /// A node of `A`, and one of `B`.
    pub nodes: Vec<(Node, Node)>,
    /// The same for edges.
    pub edges: Vec<(Edge, Edge)>,
}

/// Two graphs have more overlaps than the caller allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyOverlaps;

impl Gluing {
    /// The overlap: `A → G ← B`, jointly surjective.
    pub fn overlap(&self, a: &Graph, b: &Graph) -> Pushout {
        let ((in_a, in_b), (of_a, of_b)) =
            (self.nodes.iter().copied().unzip(), self.edges.iter().copied().unzip());
        pushout(
            a,
            &Morphism { nodes: in_a, edges: of_a },
            b,
            &Morphism { nodes: in_b, edges: of_b },
        )
    }

    /// The same with these two nodes as one, unless either is glued to a third.
    fn with_nodes(mut self, pair: (Node, Node)) -> Option<Gluing> {
        let clashes = self.nodes.iter().any(|it| (it.0 == pair.0) != (it.1 == pair.1));
        self.nodes.extend((!self.nodes.contains(&pair)).then_some(pair));
        (!clashes).then_some(self)
    }

    /// Every way to glue further nodes, the fewest first.
    pub(super) fn with_further_nodes(
        &self,
        a: &Graph,
        b: &Graph,
        budget: &mut usize,
    ) -> Result<Vec<Gluing>, TooManyOverlaps> {
        let mut all = vec![self.clone()];
        for other in b.nodes().filter(|&node| self.nodes.iter().all(|it| it.1 != node)) {
            for at in 0..all.len() {
                for own in a.nodes().filter(|&own| a.sort(own) == b.sort(other)) {
                    all.extend(all[at].clone().with_nodes((own, other)));
                }
                budget.checked_sub(all.len()).ok_or(TooManyOverlaps)?;
            }
        }
        *budget -= all.len().min(*budget);
        all.sort_by_key(|it| it.nodes.len());
        Ok(all)
    }
}

/// Every way to glue some edges of `a` to some of `b`, with only the nodes that this forces. No two items of one
/// graph become one, unless they are nodes whose sort `may_merge`. Each takes one of the `budget`.
pub fn edge_gluings(
    a: &Graph,
    b: &Graph,
    may_merge: impl Fn(Sort) -> bool,
    budget: &mut usize,
) -> Result<Vec<Gluing>, TooManyOverlaps> {
    let glue = |so_far: &Gluing, own: Edge, other: Edge| {
        let is_free =
            a.edge_type(own) == b.edge_type(other) && so_far.edges.iter().all(|it| it.0 != own);
        let mut larger = is_free.then(|| so_far.clone())?;
        larger.edges.push((own, other));
        for pair in a.tentacles(own).iter().copied().zip(b.tentacles(other).iter().copied()) {
            match may_merge(a.sort(pair.0)) {
                true => larger.nodes.push(pair),
                false => larger = larger.with_nodes(pair)?,
            }
        }
        Some(larger)
    };
    let mut all = vec![Gluing::default()];
    for other in b.edges() {
        for at in 0..all.len() {
            let larger = Vec::from_iter(a.edges().filter_map(|own| glue(&all[at], own, other)));
            *budget = budget.checked_sub(larger.len()).ok_or(TooManyOverlaps)?;
            all.extend(larger);
        }
    }
    all.sort_by_key(|it| it.edges.len());
    Ok(all)
}
