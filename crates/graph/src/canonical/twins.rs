//! Cells of twins: nodes that can be swapped while every other node stays. No order of such a
//! cell is better than another, so it needs no search.

use super::{incidence::Incidence, partition::Partition};

#[derive(Debug, Default)]
pub(super) struct Twins {
    /// The edges at each of two nodes.
    edges: [Vec<u32>; 2],
}

impl Twins {
    /// Whether the nodes of a cell of an equitable partition are all twins.
    pub(super) fn fill(&mut self, graph: &Incidence, partition: &Partition, cell: u32) -> bool {
        let nodes = &partition.order()[partition.range(cell)];
        nodes.windows(2).all(|pair| self.swap(graph, partition, [pair[0], pair[1]]))
    }

    /// Whether swapping two nodes takes the edges at the first to those at the second.
    fn swap(&mut self, graph: &Incidence, partition: &Partition, pair: [u32; 2]) -> bool {
        // An edge as the node on one side sees it, with that node first of the pair.
        let seen = |side: usize, edge: u32| {
            let nodes = graph.arcs(edge).iter().map(move |arc| {
                pair.iter().position(|&node| node == arc.to).map_or(arc.to, |at| pair[at ^ side])
            });
            nodes.chain([partition.cell(edge)])
        };
        for (side, edges) in self.edges.iter_mut().enumerate() {
            edges.clear();
            edges.extend(graph.arcs(pair[side]).iter().map(|arc| arc.to));
            edges.sort_unstable_by(|&a, &b| seen(side, a).cmp(seen(side, b)));
        }
        self.edges[0].iter().zip(&self.edges[1]).all(|(&a, &b)| seen(0, a).eq(seen(1, b)))
    }
}
