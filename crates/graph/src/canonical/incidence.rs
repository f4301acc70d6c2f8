//! A hypergraph as a bipartite graph of its nodes and its edges.

use crate::Graph;

/// One end of a tentacle.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    /// The vertex at the other end.
    pub(super) to: u32,
    /// Which of its edge's tentacles this is.
    pub(super) port: u32,
}

/// The nodes are the vertices below `nodes`, and the edges are the rest.
#[derive(Debug, Default)]
pub(super) struct Incidence {
    pub(super) nodes: usize,
    /// No vertex has more arcs than this.
    pub(super) max_degree: u32,
    /// No port is as large as this.
    pub(super) max_arity: u32,
    /// Where each vertex's arcs begin, and where the last one's end.
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Incidence {
    pub(super) fn load(&mut self, graph: &Graph) {
        self.nodes = graph.node_count();
        self.starts.clear();
        self.starts.resize(self.nodes, 0);
        self.max_arity = 0;
        for edge in graph.edges() {
            let tentacles = graph.tentacles(edge);
            tentacles.iter().for_each(|node| self.starts[node.index()] += 1);
            self.starts.push(tentacles.len() as u32);
            self.max_arity = self.max_arity.max(tentacles.len() as u32);
        }
        self.starts.push(0);
        self.max_degree = self.starts.iter().copied().max().unwrap_or(0);

        // Each entry becomes the end of its run, and moves to the start as the run is filled.
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.arcs.resize(total as usize, Arc::default());
        for edge in graph.edges() {
            let vertex = self.nodes as u32 + edge.0;
            for (port, node) in graph.tentacles(edge).iter().enumerate().rev() {
                for (from, to) in [(vertex, node.0), (node.0, vertex)] {
                    let start = &mut self.starts[from as usize];
                    *start -= 1;
                    self.arcs[*start as usize] = Arc { to, port: port as u32 };
                }
            }
        }
    }

    /// Becomes the part of `whole` on `members`, nodes first. `inside` gives each member's index.
    pub(super) fn restrict(
        &mut self,
        whole: &Incidence,
        members: &[u32],
        inside: impl Fn(u32) -> Option<u32>,
    ) {
        self.nodes = members.partition_point(|&vertex| (vertex as usize) < whole.nodes);
        (self.max_degree, self.max_arity) = (whole.max_degree, whole.max_arity);
        self.starts.clear();
        self.arcs.clear();
        self.starts.push(0);
        for &member in members {
            let arcs = whole.arcs(member).iter();
            self.arcs.extend(arcs.filter_map(|arc| Some(Arc { to: inside(arc.to)?, ..*arc })));
            self.starts.push(self.arcs.len() as u32);
        }
    }

    /// The arcs at a vertex. An edge's come in the order of their ports.
    pub(super) fn arcs(&self, vertex: u32) -> &[Arc] {
        let vertex = vertex as usize;
        &self.arcs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}
