//! A match, told in the edges of the graph that the caller loaded.
//!
//! In `a[] | !(b[] | !c[])` the edges are `a`, `!`, `b`, `!` and `c`, numbered from 1. To match
//! `c[]` takes copy 0 of the body of edge 2, and copy 1 of the body of edge 4 as it is in copy 0.
//! The image is then edge 5, as it is in copy 1.

use ambigraph_graph::Edge;

use super::plan::Plan;
use super::search::Binding;
use crate::forest::{Forest, Id, Layout, loaded_edge};

/// The match `L → G` of a step, or the partial match `D → G` of a borrowed one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Match {
    /// In order, each edge of `L` that `G` has, with its image. The anchor is left out.
    pub edges: Vec<(Edge, Image)>,
    /// For each copy of a replicated body that was unfolded, the replication that it came from.
    pub copies: Vec<Image>,
}

/// An edge of the source, or a copy of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Image {
    /// The edge.
    pub edge: Edge,
    /// If it lies in a replicated body, which of [`Match::copies`] is meant.
    pub copy: Option<usize>,
}

impl Match {
    /// What `plan` has just found. The forest has no templates, so it ends with the copies.
    pub(crate) fn new(layout: &Layout, plan: &Plan, forest: &Forest, binding: &Binding) -> Match {
        let mut originals = Vec::new();
        for (copy, &replication) in binding.unfolded.iter().enumerate() {
            let body = forest.subtrees(forest.children(replication));
            originals.extend(body.into_iter().map(|id| (id, copy)));
        }
        let loaded = forest.edges.len() - originals.len();
        let original = |id: Id| Some(originals[(id as usize).checked_sub(loaded)?]);
        let image = |&(mut id): &Id| {
            let copy = original(id).map(|(_, copy)| copy);
            while let Some((earlier, _)) = original(id) {
                id = earlier;
            }
            Image { edge: loaded_edge(layout, id), copy }
        };
        let found = plan.probes.iter().zip(&binding.taken);
        let mut edges: Vec<_> =
            found.filter_map(|(probe, id)| Some((probe.origin?, image(id)))).collect();
        edges.sort_unstable();
        Match { edges, copies: binding.unfolded.iter().map(image).collect() }
    }
}
