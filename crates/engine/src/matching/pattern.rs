//! A side of a production, in the shape of a forest.

use ambigraph_graph::{Edge, EdgeType, Graph, Node, Sort};

use crate::forest::{Layout, Role};

/// A node of a pattern, which a match binds to a place or a name.
pub(crate) type Var = usize;

#[derive(Clone, Debug)]
pub(crate) struct PatternEdge {
    pub(crate) ty: EdgeType,
    pub(crate) at: Var,
    pub(crate) body: Option<Var>,
    pub(crate) links: Vec<Var>,
    /// Its number in the graph; an owner edge that stands for a node has none.
    pub(crate) origin: Option<Edge>,
}

/// A graph as a tree of edges over variables, which are numbered as its nodes are.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) edges: Vec<PatternEdge>,
    /// The place that it hangs from. In a flat graph that is one more variable.
    pub(crate) root: Var,
    pub(crate) vars: usize,
    /// Whether two of its edges may match one, and two nodes of a flat graph.
    pub(crate) may_share: bool,
}

impl Pattern {
    /// The pattern of `graph`. Its root is its first place; `root` names it in a flat graph.
    pub(crate) fn new(layout: &Layout, graph: &Graph, root: Var) -> Pattern {
        let place = |&node: &Node| layout.nesting.is_some_and(|n| graph.sort(node) == n.place);
        let root = graph.nodes().find(place).map_or(root, Node::index);
        let edges = graph.edges().filter(|&edge| !layout.is_anchor(graph.edge_type(edge)));
        let edges = edges.map(|edge| {
            let ty = graph.edge_type(edge);
            let (at, body, links) = layout.split(ty, graph.tentacles(edge));
            let at = at.map_or(root, Node::index);
            let links = links.iter().map(|node| node.index()).collect();
            PatternEdge { ty, at, body: body.map(Node::index), links, origin: Some(edge) }
        });
        Pattern {
            edges: edges.collect(),
            root,
            vars: graph.node_count().max(root + 1),
            may_share: false,
        }
    }

    /// Adds the owner edge that stands for `node`.
    pub(crate) fn own(&mut self, layout: &Layout, graph: &Graph, node: Node) {
        let ty = layout.type_of(Role::Owner(graph.sort(node)));
        let links = vec![node.index()];
        self.edges.push(PatternEdge { ty, at: self.root, body: None, links, origin: None });
    }

    pub(crate) fn uses(&self, node: Node) -> bool {
        self.edges.iter().any(|edge| edge.links.contains(&node.index()))
    }

    /// Whether an edge finds `node`, and at a tentacle that takes no sort that the node would not.
    pub(crate) fn finds(&self, layout: &Layout, graph: &Graph, node: Node) -> bool {
        let types = layout.types();
        let mut plain = self.edges.iter().filter(|it| it.origin.is_some());
        plain.any(|edge| {
            let is_sure = |sort: &Sort| match types.choices(edge.ty) {
                Some(_) => types.sorts().len() == 1,
                None => types.fits(*sort, graph.sort(node)),
            };
            let mut ends = edge.links.iter().zip(types.tentacles(edge.ty));
            ends.any(|(&var, sort)| var == node.index() && is_sure(sort))
        })
    }

    /// The edges above a place, from the nearest up.
    pub(crate) fn above(&self, place: Var) -> impl Iterator<Item = &PatternEdge> {
        let over = |place| self.edges.iter().find(|edge| edge.body == Some(place));
        std::iter::successors(over(place), move |edge| over(edge.at))
    }

    /// The names that its edges bind.
    pub(crate) fn binders(&self, layout: &Layout) -> Vec<Var> {
        let links = self.edges.iter().flat_map(|edge| {
            let bound = edge.links.iter().enumerate();
            bound.filter(|&(position, _)| layout.shape(edge.ty).binds(position))
        });
        links.map(|(_, &var)| var).collect()
    }
}
