//! Graph morphisms (Bonchi, Gadducci and Monreale, Definition 3.1).

use crate::{Edge, Graph, Node};

/// A pair of functions, on nodes and on edges, that preserves types and tentacles.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Morphism {
    /// The image of each node of the domain.
    pub nodes: Vec<Node>,
    /// The image of each edge of the domain.
    pub edges: Vec<Edge>,
}

/// The law of morphisms that a pair of functions breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BrokenLaw {
    /// Each node and edge of the domain has one image, in the codomain.
    #[error("the map is not a function from the domain to the codomain")]
    Function,
    /// A node's image has its sort.
    #[error("the sort of node {} is not preserved", .0.0)]
    Sort(Node),
    /// An edge's image has its type.
    #[error("the type of edge {} is not preserved", .0.0)]
    Type(Edge),
    /// The tentacles of an edge's image are the images of its tentacles.
    #[error("the tentacles of edge {} are not preserved", .0.0)]
    Tentacles(Edge),
}

impl Morphism {
    /// The morphism with these images, if they make one.
    pub fn new(
        domain: &Graph,
        codomain: &Graph,
        nodes: Vec<Node>,
        edges: Vec<Edge>,
    ) -> Result<Morphism, BrokenLaw> {
        let morphism = Morphism { nodes, edges };
        morphism.check(domain, codomain).map(|()| morphism)
    }

    /// Whether this is a morphism between the two graphs.
    pub fn check(&self, domain: &Graph, codomain: &Graph) -> Result<(), BrokenLaw> {
        if (self.nodes.len(), self.edges.len()) != (domain.node_count(), domain.edge_count())
            || self.nodes.iter().any(|node| node.index() >= codomain.node_count())
            || self.edges.iter().any(|edge| edge.index() >= codomain.edge_count())
        {
            return Err(BrokenLaw::Function);
        }
        if let Some(node) = domain.nodes().find(|&n| domain.sort(n) != codomain.sort(self.node(n)))
        {
            return Err(BrokenLaw::Sort(node));
        }
        for (edge, &image) in domain.edges().zip(&self.edges) {
            if domain.edge_type(edge) != codomain.edge_type(image) {
                return Err(BrokenLaw::Type(edge));
            }
            let tentacles = domain.tentacles(edge).iter().map(|&node| self.node(node));
            if !tentacles.eq(codomain.tentacles(image).iter().copied()) {
                return Err(BrokenLaw::Tentacles(edge));
            }
        }
        Ok(())
    }

    /// The identity on a graph, or its inclusion in one that begins with it.
    pub fn identity(graph: &Graph) -> Morphism {
        Morphism { nodes: graph.nodes().collect(), edges: graph.edges().collect() }
    }

    /// The morphism from a graph with no edges.
    pub fn discrete(nodes: impl IntoIterator<Item = Node>) -> Morphism {
        Morphism { nodes: nodes.into_iter().collect(), edges: Vec::new() }
    }

    /// The image of a node.
    pub fn node(&self, node: Node) -> Node {
        self.nodes[node.index()]
    }

    /// The image of an edge.
    pub fn edge(&self, edge: Edge) -> Edge {
        self.edges[edge.index()]
    }

    /// This morphism, followed by `next`.
    pub fn then(&self, next: &Morphism) -> Morphism {
        Morphism {
            nodes: self.nodes.iter().map(|&node| next.node(node)).collect(),
            edges: self.edges.iter().map(|&edge| next.edge(edge)).collect(),
        }
    }

    /// The morphism that gives this one when `mono` follows it, if there is one.
    pub fn factor_through(&self, mono: &Morphism) -> Option<Morphism> {
        let back = mono.preimages();
        Some(Morphism {
            nodes: self.nodes.iter().map(|&node| back.node(node)).collect::<Option<_>>()?,
            edges: self.edges.iter().map(|&edge| back.edge(edge)).collect::<Option<_>>()?,
        })
    }

    /// Whether no two items share an image, which makes it a mono.
    pub fn is_injective(&self) -> bool {
        let back = self.preimages();
        back.nodes.iter().flatten().count() == self.nodes.len()
            && back.edges.iter().flatten().count() == self.edges.len()
    }

    /// Takes each item of the image to the first item that goes to it.
    pub fn preimages(&self) -> PartialMorphism {
        fn invert<T: Copy>(images: Vec<usize>, item: fn(u32) -> T) -> Vec<Option<T>> {
            let mut back = vec![None; images.iter().max().map_or(0, |last| last + 1)];
            for (index, image) in (0..).zip(images) {
                back[image].get_or_insert(item(index));
            }
            back
        }
        PartialMorphism {
            nodes: invert(self.nodes.iter().map(|node| node.index()).collect(), Node),
            edges: invert(self.edges.iter().map(|edge| edge.index()).collect(), Edge),
        }
    }
}

/// A pair of partial functions, on nodes and on edges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct PartialMorphism {
    /// The image of each node. Those past the end have none.
    pub nodes: Vec<Option<Node>>,
    /// The image of each edge. Those past the end have none.
    pub edges: Vec<Option<Edge>>,
}

impl PartialMorphism {
    /// The image of a node.
    pub fn node(&self, node: Node) -> Option<Node> {
        *self.nodes.get(node.index())?
    }

    /// The image of an edge.
    pub fn edge(&self, edge: Edge) -> Option<Edge> {
        *self.edges.get(edge.index())?
    }

    /// The subgraph of `domain` on which it is defined, and its inclusion.
    pub fn support(&self, domain: &Graph) -> (Graph, Morphism) {
        let nodes = domain.nodes().filter(|&node| self.node(node).is_some());
        let edges = domain.edges().filter(|&edge| self.edge(edge).is_some());
        domain.subgraph(nodes.collect(), edges.collect())
    }

    /// The morphism from that subgraph.
    pub fn on_support(&self) -> Morphism {
        Morphism {
            nodes: self.nodes.iter().flatten().copied().collect(),
            edges: self.edges.iter().flatten().copied().collect(),
        }
    }
}

impl Graph {
    /// The subgraph with these items, in this order, and its inclusion.
    ///
    /// # Panics
    /// If one of the edges touches a node that is left out.
    pub fn subgraph(&self, nodes: Vec<Node>, edges: Vec<Edge>) -> (Graph, Morphism) {
        let inclusion = Morphism { nodes, edges };
        let back = inclusion.preimages();
        let mut part = Graph::default();
        for &node in &inclusion.nodes {
            part.add_node(self.sort(node));
        }
        for &edge in &inclusion.edges {
            let inside = |&node| back.node(node).expect("a subgraph has its edges' nodes");
            part.add_edge(self.edge_type(edge), self.tentacles(edge).iter().map(inside));
        }
        (part, inclusion)
    }
}
