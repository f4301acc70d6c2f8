//! The gluing condition, as far as a rule's options keep it.

use ambigraph_graph::{Edge, EdgeType};
use ambigraph_rewrite::{Options, Production};

use super::lookup::Lookup;
use super::pattern::{Pattern, Var};
use super::search::Binding;
use crate::forest::{Forest, Id, Layout, Link, Role};

#[derive(Clone, Debug, Default)]
pub(crate) struct Gluing {
    options: Options,
    /// The names that the rule deletes.
    pub(crate) deleted: Vec<Var>,
    /// Where matches need not be injective: the edges that it deletes, those at each deleted name, and
    /// the size of `L`.
    deleted_edges: Vec<usize>,
    stars: Vec<Vec<usize>>,
    nodes: usize,
    edges: usize,
    /// The names of a flat graph that it merges, each with its owner edge.
    merged: Vec<[(Var, usize); 2]>,
}

impl Gluing {
    pub(super) fn new(layout: &Layout, production: &Production, left: &Pattern) -> Gluing {
        let Production { left: graph, l, r, options, .. } = production;
        let deleted = Vec::from_iter(
            graph.nodes().filter(|it| !l.nodes.contains(it) && layout.is_name(graph.sort(*it))),
        );
        let deleted_edges =
            graph.edges().filter(|it| options.non_injective && !l.edges.contains(it));
        let owned = |at: usize| {
            let var = l.nodes[at].index();
            Some((var, left.edges.iter().position(|it| it.origin.is_none() && it.links == [var])?))
        };
        let merged = (0..r.nodes.len()).filter(|_| layout.is_flat()).filter_map(|at| {
            let earlier = r.nodes[..at].iter().position(|&it| it == r.nodes[at])?;
            Some([owned(earlier)?, owned(at)?])
        });
        let star = |node| {
            let edges = graph.edges().filter(|&edge| graph.tentacles(edge).contains(&node));
            edges.map(Edge::index).collect()
        };
        Gluing {
            options: *options,
            stars: deleted.iter().copied().map(star).collect(),
            deleted: deleted.iter().map(|node| node.index()).collect(),
            deleted_edges: deleted_edges.map(Edge::index).collect(),
            nodes: graph.node_count(),
            edges: graph.edge_count(),
            merged: merged.collect(),
        }
    }

    /// Whether it holds at a match. A context can hide an interface node, so a `borrowed` step may
    /// delete one.
    #[inline]
    pub(super) fn holds(
        &self,
        layout: &Layout,
        (forest, index): (&Forest, &impl Lookup),
        binding: &Binding,
        borrowed: bool,
    ) -> bool {
        let may_go = |id: Id, star: &[usize]| match layout.shape(EdgeType(forest[id].ty)).role {
            Role::Alias => true,
            Role::Plain if self.options.non_injective => {
                star.iter().any(|&edge| binding.edges[edge] == id)
            }
            _ => binding.taken.contains(&id),
        };
        let can_delete = |(&var, star): (&Var, &Vec<usize>)| {
            let name = Link(binding.nodes[var]);
            (borrowed || !self.is_public(name, binding))
                && (self.options.delete_dangling
                    || index.users(layout, forest, name).all(|id| may_go(id, star)))
        };
        let sort = |(_, owner): (Var, usize)| forest[binding.edges[owner]].ty;
        (!self.options.non_injective || self.options.delete_shared || self.is_unshared(binding))
            && self.merged.iter().all(|&[one, other]| sort(one) == sort(other))
            && self.deleted.iter().zip(&self.stars).all(can_delete)
    }

    /// The identification condition.
    fn is_unshared(&self, binding: &Binding) -> bool {
        let once = |images: &[u32], deleted: &[usize]| {
            deleted.iter().all(|&at| images.iter().filter(|&&it| it == images[at]).count() == 1)
        };
        once(&binding.nodes[..self.nodes], &self.deleted)
            && once(&binding.edges[..self.edges], &self.deleted_edges)
    }

    /// Whether `name` is in the interface, or is merged with one that is.
    fn is_public(&self, name: Link, binding: &Binding) -> bool {
        if self.merged.is_empty() {
            return name.as_constant().is_some();
        }
        let pairs = self.merged.iter().map(|pair| pair.map(|(var, _)| Link(binding.nodes[var])));
        let mut class = vec![name];
        while let Some(pair) = pairs.clone().find(|[a, b]| class.contains(a) != class.contains(b)) {
            class.extend(pair);
        }
        class.iter().any(|it| it.as_constant().is_some())
    }
}
