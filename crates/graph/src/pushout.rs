//! Pushouts, their complements, and initial pushouts.
//!
//! Every square here is lettered alike:
//!
//! ```text
//! A ──f──▶ B
//! │        │
//! g        h
//! ▼        ▼
//! C ──k──▶ D
//! ```

use crate::{Edge, Graph, Morphism, Node, classes::Classes};

/// `B → D ← C`: two graphs glued along a third.
#[derive(Clone, Debug)]
pub struct Pushout {
    /// `D`. What comes from `B` is first, in `B`'s order.
    pub graph: Graph,
    /// `B → D`.
    pub left: Morphism,
    /// `C → D`.
    pub right: Morphism,
}

/// The pushout of `B ←f– A –g→ C`: the disjoint union of `B` and `C`, with `f(x) = g(x)`.
pub fn pushout(b: &Graph, f: &Morphism, c: &Graph, g: &Morphism) -> Pushout {
    let (mut nodes, mut edges) = (Classes::default(), Classes::default());
    nodes.reset(b.node_count() + c.node_count());
    edges.reset(b.edge_count() + c.edge_count());
    f.nodes.iter().zip(&g.nodes).for_each(|(x, y)| nodes.join(x.0, b.node_count() as u32 + y.0));
    f.edges.iter().zip(&g.edges).for_each(|(x, y)| edges.join(x.0, b.edge_count() as u32 + y.0));

    let mut graph = Graph::default();
    let mut union = Morphism::default();
    for side in [b, c] {
        let first = union.nodes.len();
        for node in side.nodes() {
            let earlier = union.nodes.get(nodes.least(union.nodes.len() as u32) as usize).copied();
            union.nodes.push(earlier.unwrap_or_else(|| graph.add_node(side.sort(node))));
        }
        for edge in side.edges() {
            let earlier = union.edges.get(edges.least(union.edges.len() as u32) as usize).copied();
            let tentacles = side.tentacles(edge).iter().map(|n| union.nodes[first + n.index()]);
            let image = earlier.unwrap_or_else(|| graph.add_edge(side.edge_type(edge), tentacles));
            union.edges.push(image);
        }
    }
    let right = Morphism {
        nodes: union.nodes.split_off(b.node_count()),
        edges: union.edges.split_off(b.edge_count()),
    };
    Pushout { graph, left: union, right }
}

impl Pushout {
    /// The one morphism from `D` that agrees with `left` from `B` and with `right` from `C`,
    /// given that those two agree on `A`.
    pub fn mediate(&self, left: &Morphism, right: &Morphism) -> Morphism {
        let mut nodes = vec![Node(0); self.graph.node_count()];
        let mut edges = vec![Edge(0); self.graph.edge_count()];
        for (leg, other) in [(&self.left, left), (&self.right, right)] {
            leg.nodes.iter().zip(&other.nodes).for_each(|(at, &to)| nodes[at.index()] = to);
            leg.edges.iter().zip(&other.edges).for_each(|(at, &to)| edges[at.index()] = to);
        }
        Morphism { nodes, edges }
    }
}

/// `A → C → D`: what is left of `D` when the part of `B` that is not `A` is taken out.
#[derive(Clone, Debug)]
pub struct Complement {
    /// `C`. What comes from `A` is first, in `A`'s order.
    pub graph: Graph,
    /// `A → C`.
    pub first: Morphism,
    /// `C → D`.
    pub second: Morphism,
}

/// The part of the gluing condition that fails, and where in `D`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Gluing {
    /// An edge that stays touches a node that goes.
    #[error("edge {} would dangle", .0.0)]
    Dangling(Edge),
    /// An item that goes shares its image with another.
    #[error("a deleted item is identified with another")]
    Identification,
}

/// The graph `C` that makes `A –f→ B –h→ D` a pushout.
///
/// It is unique when `f` is injective. Otherwise an edge of `C` that could touch any of several
/// nodes that `f` merges touches the first.
///
/// # Panics
/// If `f` is not injective, unless `A` is discrete and `h` is injective.
pub fn pushout_complement(f: &Morphism, h: &Morphism, d: &Graph) -> Result<Complement, Gluing> {
    let (kept, matched, glued) = (f.preimages(), h.preimages(), f.then(h));
    let (shared_nodes, shared_edges) = identified(h);
    if shared_nodes.iter().any(|&node| kept.node(node).is_none())
        || shared_edges.iter().any(|&edge| kept.edge(edge).is_none())
    {
        return Err(Gluing::Identification);
    }

    // Items of `A` that `h` identifies are one in `C`; those that `f` identifies stay apart.
    let mut second = if f.is_injective() { distinct(&glued) } else { glued.clone() };
    second.nodes.extend(d.nodes().filter(|&node| matched.node(node).is_none()));
    second.edges.extend(d.edges().filter(|&edge| matched.edge(edge).is_none()));
    let back = second.preimages();
    let mut all = second.edges.iter();
    if let Some(&edge) = all.find(|&&e| d.tentacles(e).iter().any(|&n| back.node(n).is_none())) {
        return Err(Gluing::Dangling(edge));
    }
    let first = match f.is_injective() {
        true => glued.factor_through(&second).expect("`C` has the image of `A`"),
        false => {
            assert!(f.edges.is_empty() && h.is_injective(), "`f` merges only a discrete graph");
            Morphism::discrete((0..f.nodes.len() as u32).map(Node))
        }
    };
    let (graph, second) = d.subgraph(second.nodes, second.edges);
    Ok(Complement { graph, first, second })
}

/// `A → B`, `A → C` and `C → D`, the least pushout over `h: B → D` (Bonchi, Gadducci and Monreale,
/// Definition 7.1).
#[derive(Clone, Debug)]
pub struct InitialPushout {
    /// `A`: the items of `B` that `h` identifies, or that the rest of `D` touches.
    pub boundary: Graph,
    /// `A → B`.
    pub inclusion: Morphism,
    /// `C`: the rest of `D`, with the boundary.
    pub context: Complement,
}

/// The initial pushout over `B –h→ D`.
pub fn initial_pushout(b: &Graph, h: &Morphism, d: &Graph) -> InitialPushout {
    let matched = h.preimages();
    let (mut nodes, edges) = identified(h);
    nodes.extend(edges.iter().flat_map(|&edge| b.tentacles(edge)));
    let outside = d.edges().filter(|&edge| matched.edge(edge).is_none());
    nodes.extend(outside.flat_map(|edge| d.tentacles(edge)).filter_map(|&n| matched.node(n)));
    nodes.sort_unstable();
    nodes.dedup();
    let (boundary, inclusion) = b.subgraph(nodes, edges);
    let context =
        pushout_complement(&inclusion, h, d).expect("the boundary has every gluing point");
    InitialPushout { boundary, inclusion, context }
}

/// The items that share their image with another, in order.
fn identified(h: &Morphism) -> (Vec<Node>, Vec<Edge>) {
    fn sharing<T: Ord + Copy>(images: &[T], item: fn(u32) -> T) -> Vec<T> {
        let mut pairs: Vec<_> = images.iter().zip((0..).map(item)).collect();
        pairs.sort_unstable();
        let shared = pairs.chunk_by(|a, b| a.0 == b.0).filter(|fibre| fibre.len() > 1);
        let mut items: Vec<T> = shared.flatten().map(|&(_, item)| item).collect();
        items.sort_unstable();
        items
    }
    (sharing(&h.nodes, Node), sharing(&h.edges, Edge))
}

/// The inclusion of a morphism's image, in the order of first appearance.
fn distinct(f: &Morphism) -> Morphism {
    let back = f.preimages();
    let nodes = (0..).zip(&f.nodes).filter(|&(at, &node)| back.node(node) == Some(Node(at)));
    let edges = (0..).zip(&f.edges).filter(|&(at, &edge)| back.edge(edge) == Some(Edge(at)));
    Morphism { nodes: nodes.map(|(_, &n)| n).collect(), edges: edges.map(|(_, &e)| e).collect() }
}
