//! Pullbacks.

use hashbrown::HashMap;

use crate::{Graph, Morphism};

/// `B ← A → C`: the pairs of items of `B` and `C` that have one image.
#[derive(Clone, Debug, Default)]
pub struct Pullback {
    /// `A`, in the order of `B`.
    pub graph: Graph,
    /// `A → B`.
    pub left: Morphism,
    /// `A → C`.
    pub right: Morphism,
}

/// The pullback of `B –h→ D ←k– C`. For two inclusions it is their intersection.
pub fn pullback(b: &Graph, h: &Morphism, c: &Graph, k: &Morphism) -> Pullback {
    let mut a = Pullback::default();
    let mut paired = HashMap::new();
    for (x, y) in agreeing(b.nodes().zip(&h.nodes), c.nodes().zip(&k.nodes)) {
        paired.insert((x, y), a.graph.add_node(b.sort(x)));
        a.left.nodes.push(x);
        a.right.nodes.push(y);
    }
    for (x, y) in agreeing(b.edges().zip(&h.edges), c.edges().zip(&k.edges)) {
        let tentacles = b.tentacles(x).iter().zip(c.tentacles(y));
        a.graph.add_edge(b.edge_type(x), tentacles.map(|(&u, &v)| paired[&(u, v)]));
        a.left.edges.push(x);
        a.right.edges.push(y);
    }
    a
}

/// The pairs of items that come with the same image.
fn agreeing<'a, T: Ord + Copy + 'a>(
    left: impl Iterator<Item = (T, &'a T)>,
    right: impl Iterator<Item = (T, &'a T)>,
) -> Vec<(T, T)> {
    let mut right: Vec<_> = right.collect();
    right.sort_by_key(|&(_, image)| image);
    let partners = |(x, image)| {
        let from = right.partition_point(|&(_, other)| other < image);
        right[from..]
            .iter()
            .take_while(move |&&(_, other)| other == image)
            .map(move |&(y, _)| (x, y))
    };
    left.flat_map(partners).collect()
}
