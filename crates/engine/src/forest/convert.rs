//! From graphs to forests, and back.

use ambigraph_graph::{Edge, EdgeType, Graph, Node};
use hashbrown::HashMap;

use super::arena::{Forest, Id, Link, NONE, ROOT};
use super::layout::{Body, Layout, Role};

/// A graph whose interface nodes are numbered.
#[derive(Clone, Debug, Default)]
pub struct Rooted {
    /// The graph. If it is nested, it starts with the anchor and the root's two nodes.
    pub graph: Graph,
    /// The names in the interface. Several numbers may share a node of a flat graph.
    pub constants: Vec<(u32, Node)>,
    /// For each node, a number to spell it by if it is a private name. It may be left empty.
    pub hints: Vec<u32>,
}

/// The edge of the graph that [`Forest::from_graph`] made `id` from. The root takes the number of
/// the anchor, if there is one.
pub(crate) fn loaded_edge(layout: &Layout, id: Id) -> Edge {
    Edge(id - u32::from(layout.is_flat()))
}

impl Forest {
    /// The forest of a graph that fits `layout`.
    pub(crate) fn from_graph(layout: &Layout, rooted: &Rooted) -> Forest {
        Forest::from_graph_keeping(layout, rooted, layout.keep_isolated)
    }

    /// The same. If it is to `keep` them, each private name gets an owner edge. Those names are
    /// numbered in the order of their nodes.
    pub(super) fn from_graph_keeping(layout: &Layout, rooted: &Rooted, keep: bool) -> Forest {
        let graph = &rooted.graph;
        let mut forest = Forest::default();
        forest.edges.reserve(graph.edge_count());
        forest.links.reserve(graph.edge_count());
        let mut links = vec![Link::UNSET; graph.node_count()];
        for &(number, node) in &rooted.constants {
            links[node.index()] = links[node.index()].min(Link::constant(number));
        }
        let names = || graph.nodes().filter(|&node| layout.is_name(graph.sort(node)));
        for node in names() {
            if links[node.index()] == Link::UNSET {
                let hint = rooted.hints.get(node.index()).copied().unwrap_or(0);
                links[node.index()] = forest.fresh_name(hint);
            }
        }

        let mut places = vec![ROOT; graph.node_count()];
        let mut bound = vec![false; graph.node_count()];
        let mut hanging = Vec::with_capacity(graph.edge_count());
        for edge in graph.edges().filter(|&edge| !layout.is_anchor(graph.edge_type(edge))) {
            let ty = graph.edge_type(edge);
            let (at, body, names) = layout.split(ty, graph.tentacles(edge));
            let id = forest.create(ty, names.iter().map(|node| links[node.index()]));
            if let Some(body) = body {
                places[body.index()] = id;
            }
            for (position, node) in names.iter().enumerate() {
                bound[node.index()] |= layout.shape(ty).binds(position);
            }
            hanging.push((id, at));
        }

        if keep {
            for node in names().filter(|node| !bound[node.index()]) {
                let link = links[node.index()];
                if layout.is_flat() || link.as_private().is_some() {
                    forest.add(ROOT, layout.type_of(Role::Owner(graph.sort(node))), [link]);
                }
            }
        }
        for &(number, node) in &rooted.constants {
            if links[node.index()] != Link::constant(number) {
                let alias = [Link::constant(number), links[node.index()]];
                forest.add(ROOT, layout.type_of(Role::Alias), alias);
            }
        }
        for &(id, at) in hanging.iter().rev() {
            forest.attach(id, at.map_or(ROOT, |at| places[at.index()]));
        }
        forest
    }

    /// Puts edges in the order of their creation, but those that replaced another where that was.
    fn sort_as_written(&self, edges: &mut [Id]) {
        if self.unfolded.is_empty() {
            return edges.sort_unstable();
        }
        let bodies: HashMap<Id, _> = self.unfolded.iter().cloned().collect();
        let (mut ranks, mut next) = (vec![NONE; self.edges.len()], 0..);
        let mut pending = Vec::new();
        pending.push(0..self.edges.len() as Id);
        while let Some(ids) = pending.last_mut() {
            match ids.next() {
                None => _ = pending.pop(),
                Some(id) if ranks[id as usize] == NONE => {
                    ranks[id as usize] = next.next().unwrap_or(NONE);
                    pending.extend(bodies.get(&id).cloned());
                }
                Some(_) => {}
            }
        }
        edges.sort_unstable_by_key(|&id| ranks[id as usize]);
    }

    /// The graph of a forest with no interned edge.
    pub(crate) fn to_graph(&self, layout: &Layout) -> Rooted {
        let mut edges = Vec::with_capacity(self.edges.len());
        edges.extend(self.children(ROOT));
        self.descend(&mut edges);
        let mut out = Rooted { graph: Graph::with_capacity(edges.len() + 1), ..Rooted::default() };
        out.hints.reserve(3 * edges.len());

        // The activation node and the place below each edge.
        let mut below = vec![(Node(NONE), Node(NONE)); self.edges.len()];
        if let Some(nesting) = layout.nesting {
            let graph = &mut out.graph;
            let roots = (graph.add_node(nesting.activation), graph.add_node(nesting.place));
            graph.add_edge(nesting.anchor, [roots.0]);
            below[ROOT as usize] = roots;
            for &id in &edges {
                let activation = match layout.shape(EdgeType(self[id].ty)).body {
                    Body::None => continue,
                    Body::Runs => below[self[id].parent as usize].0,
                    Body::Waits => graph.add_node(nesting.activation),
                };
                below[id as usize] = (activation, graph.add_node(nesting.place));
            }
        }

        self.sort_as_written(&mut edges);
        let mut nodes: HashMap<Link, Node> = HashMap::with_capacity(edges.len().min(1 << 10));
        let owner = |&id: &Id| match layout.shape(EdgeType(self[id].ty)).role {
            Role::Owner(sort) => Some((self.link(id, 0), sort)),
            _ => None,
        };
        let sorts: HashMap<_, _> = if layout.has_subsorts {
            edges.iter().filter_map(owner).collect()
        } else {
            HashMap::new()
        };
        let mut node_of = |out: &mut Rooted, link: Link, sort| {
            *nodes.entry(link).or_insert_with(|| {
                let node = out.graph.add_node(sorts.get(&link).copied().unwrap_or(sort));
                out.hints.resize(node.index(), 0);
                out.hints.push(link.as_private().map_or(0, |name| self.hints[name]));
                out.constants.extend(link.as_constant().map(|number| (number, node)));
                node
            })
        };
        let (mut tentacles, mut aliases) = (Vec::new(), Vec::new());
        for &id in &edges {
            let (ty, parent) = (EdgeType(self[id].ty), self[id].parent);
            let shape = layout.shape(ty);
            match shape.role {
                Role::Alias => aliases.push((self.link(id, 0), self.link(id, 1))),
                Role::Owner(sort) if parent == ROOT => {
                    _ = node_of(&mut out, self.link(id, 0), sort)
                }
                _ => {
                    tentacles.clear();
                    if !layout.is_flat() {
                        let (above, below) = (below[parent as usize], below[id as usize]);
                        tentacles.extend([above.0, above.1]);
                        tentacles.extend((shape.body == Body::Waits).then_some(below.0));
                        tentacles.extend((shape.body != Body::None).then_some(below.1));
                    }
                    let sorts = &layout.types.tentacles(ty)[tentacles.len()..];
                    for (&link, &sort) in self.args(id).iter().zip(sorts) {
                        tentacles.push(node_of(&mut out, link, sort));
                    }
                    out.graph.add_edge(ty, tentacles.iter().copied());
                }
            }
        }
        // An alias of a deleted node is gone with it.
        let alias = |(name, node): (Link, Link)| Some((name.as_constant()?, *nodes.get(&node)?));
        out.constants.extend(aliases.into_iter().filter_map(alias));
        out.constants.sort_unstable();
        out.hints.resize(out.graph.node_count(), 0);
        out
    }
}
