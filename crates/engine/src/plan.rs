//! Search plans: the order in which to find the edges of a pattern.

use ambigraph_graph::{Edge, EdgeType, Graph, Node};

use super::{Body, Layout, Role};

/// A node of a pattern, which a match binds to a place or a name.
pub(super) type Var = usize;

#[derive(Clone, Debug)]
pub(super) struct PatternEdge {
    pub(super) ty: EdgeType,
    pub(super) at: Var,
    pub(super) body: Option<Var>,
    pub(super) links: Vec<Var>,
    /// Its number in the graph; an owner edge that stands for a node has none.
    pub(super) origin: Option<Edge>,
}

/// A graph as a tree of edges over variables, which are numbered as its nodes are.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub(super) edges: Vec<PatternEdge>,
    /// The place that it hangs from. In a flat graph that is one more variable.
    pub(super) root: Var,
    pub(super) vars: usize,
}

impl Pattern {
    /// The pattern of `graph`. Its root is its first place; `root` names it in a flat graph.
    pub(super) fn new(layout: &Layout, graph: &Graph, root: Var) -> Pattern {
        let place = |&node: &Node| layout.nesting.is_some_and(|n| graph.sort(node) == n.place);
        let root = graph.nodes().find(place).map_or(root, Node::index);
        let edges = graph.edges().filter(|&edge| !layout.is_anchor(graph.edge_type(edge)));
        let edges = edges.map(|edge| {
            let ty = graph.edge_type(edge);
            let (at, body, links) = layout.split(ty, graph.tentacles(edge));
            let (at, links) =
                (at.map_or(root, Node::index), links.iter().map(|n| n.index()).collect());
            PatternEdge { ty, at, body: body.map(Node::index), links, origin: Some(edge) }
        });
        Pattern { edges: edges.collect(), root, vars: graph.node_count().max(root + 1) }
    }

    /// Adds the owner edge that stands for `node`.
    pub(super) fn own(&mut self, layout: &Layout, graph: &Graph, node: Node) {
        let ty = layout.type_of(Role::Owner(graph.sort(node)));
        self.edges.push(PatternEdge {
            ty,
            at: self.root,
            body: None,
            links: vec![node.index()],
            origin: None,
        });
    }

    pub(super) fn uses(&self, node: Node) -> bool {
        self.edges.iter().any(|edge| edge.links.contains(&node.index()))
    }

    /// The edges above a place, from the nearest up.
    pub(super) fn above(&self, place: Var) -> impl Iterator<Item = &PatternEdge> {
        let over = |place| self.edges.iter().find(|edge| edge.body == Some(place));
        std::iter::successors(over(place), move |edge| over(edge.at))
    }

    /// The names that its edges bind.
    pub(super) fn binders(&self, layout: &Layout) -> Vec<Var> {
        let links = self.edges.iter().flat_map(|edge| {
            let bound = edge.links.iter().enumerate();
            bound.filter(|&(position, _)| layout.shape(edge.ty).binds(position))
        });
        links.map(|(_, &var)| var).collect()
    }
}

/// Where a step looks for its edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// Among all running edges.
    Anywhere,
    /// Directly above a known place.
    Above(Var),
    /// Among the children of a known place.
    Within(Var),
}

/// What a name must be when a variable first meets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Demand {
    Any,
    /// In the interface.
    Constant,
    /// That constant, or a private name pinned to it.
    Spelled(u32),
}

#[derive(Clone, Debug)]
pub(super) enum LinkTest {
    Same(Var),
    Bind { var: Var, demand: Demand, unlike: Vec<Var> },
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    /// The pattern edge that it finds, and that edge's origin.
    pub(super) edge: usize,
    pub(super) origin: Option<Edge>,
    pub(super) ty: u32,
    pub(super) source: Source,
    pub(super) at: Var,
    pub(super) body: Option<Var>,
    pub(super) links: Vec<(usize, LinkTest)>,
    /// Whether the pattern looks below this edge, so that its template must be opened.
    pub(super) open: bool,
    /// A name that is known beforehand, to look the edge up by.
    pub(super) key: Option<(usize, Var)>,
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    /// The variable that must be the root of the forest.
    pub(super) root: Option<Var>,
    pub(super) vars: usize,
    pub(super) edges: usize,
}

/// What to plan a search for.
pub(super) struct Goal<'a> {
    pub(super) pattern: &'a Pattern,
    /// The pattern edges to find.
    pub(super) edges: Vec<usize>,
    pub(super) root: Option<Var>,
    /// The names that are bound already.
    pub(super) known: Vec<Var>,
    /// The places whose children will be looked at after the search.
    pub(super) inspected: &'a [Var],
    pub(super) demand: &'a dyn Fn(Var) -> Demand,
}

impl Goal<'_> {
    /// Starts from the deepest running edge, as those are the rarest, climbs to the top, and then
    /// takes the edges with the most known names first.
    pub(super) fn plan(mut self, layout: &Layout) -> Plan {
        let (pattern, binders) = (self.pattern, self.pattern.binders(layout));
        let mut places: Vec<Var> = self.root.into_iter().collect();
        let mut steps = Vec::new();
        let source = |places: &[Var], edge: &PatternEdge| match edge.body {
            Some(body) if places.contains(&body) => Some(Source::Above(body)),
            _ if places.contains(&edge.at) => Some(Source::Within(edge.at)),
            _ => {
                let runs = pattern.above(edge.at).all(|e| layout.shape(e.ty).body == Body::Runs);
                (places.is_empty() && runs).then_some(Source::Anywhere)
            }
        };
        loop {
            let ready = self
                .edges
                .iter()
                .filter_map(|&at| Some((at, source(&places, &pattern.edges[at])?)));
            let Some((at, source)) = ready.min_by_key(|&(at, source)| {
                let edge = &pattern.edges[at];
                let known = edge.links.iter().filter(|var| self.known.contains(var)).count();
                let (shape, depth) = (layout.shape(edge.ty), pattern.above(edge.at).count());
                let merit =
                    (known, depth, !shape.is_owner(), shape.body != Body::Runs, edge.links.len());
                (!matches!(source, Source::Above(_)), std::cmp::Reverse(merit))
            }) else {
                return Plan {
                    steps,
                    root: self.root,
                    vars: pattern.vars,
                    edges: pattern.edges.len(),
                };
            };
            self.edges.retain(|&other| other != at);
            let edge = &pattern.edges[at];
            places.extend(edge.body.into_iter().chain([edge.at]));
            steps.push(self.step(layout, at, source, &binders));
        }
    }

    fn step(&mut self, layout: &Layout, at: usize, source: Source, binders: &[Var]) -> Step {
        let edge = &self.pattern.edges[at];
        let shape = layout.shape(edge.ty);
        let looked_into = |body| {
            self.inspected.contains(&body) || self.pattern.edges.iter().any(|e| e.at == body)
        };
        let open = shape.body == Body::Waits && edge.body.is_some_and(looked_into);
        let key = edge.links.iter().copied().enumerate().find(|(_, var)| self.known.contains(var));
        let mut links = Vec::new();
        for (position, &var) in edge.links.iter().enumerate() {
            if self.known.contains(&var) {
                links.push((position, LinkTest::Same(var)));
            } else if open || !shape.binds(position) {
                let apart = |other: &Var| layout.is_flat() || binders.contains(other);
                let unlike = self.known.iter().copied().filter(apart).collect();
                links.push((position, LinkTest::Bind { var, demand: (self.demand)(var), unlike }));
                self.known.push(var);
            }
        }
        let (origin, ty, body) = (edge.origin, edge.ty.0, edge.body);
        Step { edge: at, origin, ty, source, at: edge.at, body, links, open, key }
    }
}
