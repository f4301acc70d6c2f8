//! Partial matches and their pruning (Bonchi, Gadducci and Monreale, Sections 7.3 and 7.4).

use ambigraph_graph::{Edge, EdgeType, Graph, Node, Sort, TypeGraph};

use crate::Production;

/// What is known of every graph `J → G` that will be rewritten. A plain grammar knows nothing.
#[derive(Clone, Debug, Default)]
pub struct Roots {
    /// The sorts of which `J` has exactly one node, and that node the target of no edge.
    pub sorts: Vec<Sort>,
    /// The type of an edge that `G` always has, on its roots, so that borrowing it is pointless.
    pub anchor: Option<EdgeType>,
}

/// A subgraph `D` of a production's left side, with the boundary of its initial pushout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialMatch {
    /// The nodes of `L` that are in `D`, in order.
    pub nodes: Vec<Node>,
    /// The edges of `L` that are in `D`, in order.
    pub edges: Vec<Edge>,
    /// `J_D`: the nodes of `D` that an edge outside `D` touches, in order.
    pub boundary: Vec<Node>,
}

impl PartialMatch {
    /// Whether `D` is all of `left`, so that nothing is borrowed.
    pub fn is_total(&self, left: &Graph) -> bool {
        self.nodes.len() == left.node_count() && self.edges.len() == left.edge_count()
    }
}

/// Why a partial match gives no transition that matters (Section 7.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pruned {
    /// `D` has no edge but the anchor, so every graph with the same interface has the transition.
    NoEdge,
    /// `D` lacks the anchor. Borrowing a second one leads to a bisimilar state.
    NoAnchor,
    /// Two boundary nodes are of one root sort, of which `J` has a single node (Lemma 7.1).
    TwoRoots(Node, Node),
    /// A boundary node of a root sort is the target of an edge of `D`, and no root is (Lemma 7.1).
    BelowAnEdge(Node),
    /// A boundary node of the anchor's sort is not the anchor's, and the root is (Lemma 7.1).
    OffTheAnchor(Node),
}

/// The partial matches that survive pruning: one for each minimal transition (Section 7.4).
///
/// Those with fewer edges come first. Their number is exponential in the nodes that `D` may hold
/// without an edge; [`general_transitions`] leaves such nodes out.
pub fn minimal_transitions(
    types: &TypeGraph,
    production: &Production,
    roots: &Roots,
) -> Vec<PartialMatch> {
    Pruning { types, production, roots }.survivors(true)
}

/// The minimal transitions in which every node of `D` is on an edge of `D`, and the total match.
///
/// A further node on the boundary only puts a node of the interface in place of a borrowed one
/// (Section 8.2).
pub fn general_transitions(
    types: &TypeGraph,
    production: &Production,
    roots: &Roots,
) -> Vec<PartialMatch> {
    let pruning = Pruning { types, production, roots };
    let left = &production.left;
    let mut parts = pruning.survivors(false);
    if !parts.iter().any(|part| part.is_total(left)) {
        parts.push(pruning.part(&vec![true; left.edge_count() + left.node_count()]));
    }
    parts
}

/// Every other subgraph of the left side, with the first reason to prune it. The listing is
/// lazy, because there are exponentially many.
pub fn pruned_matches<'a>(
    types: &'a TypeGraph,
    production: &'a Production,
    roots: &'a Roots,
) -> impl Iterator<Item = (PartialMatch, Pruned)> + 'a {
    let pruning = Pruning { types, production, roots };
    pruning.subgraphs(true, |_| true).filter_map(move |chosen| pruning.pruned(&chosen))
}

/// The pruned matches that tell why all are pruned, if there is an anchor: each set of edges that
/// is pruned, and each other with one further node that spoils it. The rest add lone nodes to these.
pub fn least_pruned_matches<'a>(
    types: &'a TypeGraph,
    production: &'a Production,
    roots: &'a Roots,
) -> impl Iterator<Item = (PartialMatch, Pruned)> + 'a {
    let pruning = Pruning { types, production, roots };
    pruning.subgraphs(false, |_| true).flat_map(move |chosen| {
        let with_node = |item: usize| {
            let mut larger = chosen.clone();
            larger[item] = true;
            pruning.pruned(&larger)
        };
        match pruning.pruned(&chosen) {
            Some(pruned) => vec![pruned],
            None => (production.left.edge_count()..chosen.len()).filter_map(with_node).collect(),
        }
    })
}

/// A subgraph is chosen item by item: for each edge of `L` and then each node, whether `D` has it.
#[derive(Clone, Copy)]
struct Pruning<'a> {
    types: &'a TypeGraph,
    production: &'a Production,
    roots: &'a Roots,
}

impl Pruning<'_> {
    fn survivors(self, isolated_nodes: bool) -> Vec<PartialMatch> {
        let possible = self.subgraphs(isolated_nodes, |chosen| self.impossible(chosen).is_none());
        let parts = possible.map(|chosen| self.part(&chosen));
        let mut parts: Vec<_> = parts.filter(|part| self.irrelevant(part).is_none()).collect();
        parts.sort_by_cached_key(|d| {
            (d.edges.len(), d.edges.clone(), d.nodes.len(), d.nodes.clone())
        });
        parts
    }

    /// The subgraphs of `L` for which every beginning of the choices is `viable`.
    fn subgraphs(
        self,
        isolated_nodes: bool,
        viable: impl Fn(&[bool]) -> bool,
    ) -> impl Iterator<Item = Vec<bool>> {
        let left = &self.production.left;
        let mut pending = vec![Vec::new()];
        std::iter::from_fn(move || {
            loop {
                let chosen: Vec<bool> = pending.pop()?;
                let options: &[bool] = match chosen.len().checked_sub(left.edge_count()) {
                    None => &[true, false],
                    Some(node) if node == left.node_count() => return Some(chosen),
                    Some(node) if self.touched(&chosen, true)[node] => &[true],
                    Some(_) if isolated_nodes => &[true, false],
                    Some(_) => &[false],
                };
                let longer = options.iter().map(|&option| [&chosen[..], &[option]].concat());
                pending.extend(longer.filter(|longer| viable(longer)));
            }
        })
    }

    /// The edges so far put `inside` `D`, or else left outside.
    fn edges(self, chosen: &[bool], inside: bool) -> impl Iterator<Item = Edge> {
        let edges = self.production.left.edges().zip(chosen);
        edges.filter(move |&(_, &choice)| choice == inside).map(|(edge, _)| edge)
    }

    /// For each node, whether one of those edges touches it.
    fn touched(self, chosen: &[bool], inside: bool) -> Vec<bool> {
        let left = &self.production.left;
        let mut touched = vec![false; left.node_count()];
        for node in self.edges(chosen, inside).flat_map(|edge| left.tentacles(edge)) {
            touched[node.index()] = true;
        }
        touched
    }

    /// `D` as far as it is chosen. Further choices only add to its nodes, edges and boundary.
    fn part(self, chosen: &[bool]) -> PartialMatch {
        let left = &self.production.left;
        let (inside, outside) = (self.touched(chosen, true), self.touched(chosen, false));
        let picked = |node: &Node| chosen.get(left.edge_count() + node.index()) == Some(&true);
        let nodes: Vec<_> = left.nodes().filter(|n| inside[n.index()] || picked(n)).collect();
        let boundary = nodes.iter().copied().filter(|node| outside[node.index()]).collect();
        PartialMatch { nodes, edges: self.edges(chosen, true).collect(), boundary }
    }

    /// `D` and the first reason to prune it, if there is one.
    fn pruned(self, chosen: &[bool]) -> Option<(PartialMatch, Pruned)> {
        let part = self.part(chosen);
        let reason = self.irrelevant(&part).or_else(|| self.impossible(chosen))?;
        Some((part, reason))
    }

    fn is_anchor(self, edge: Edge) -> bool {
        Some(self.production.left.edge_type(edge)) == self.roots.anchor
    }

    /// A reason to prune `D` that no further choice can lift.
    fn impossible(self, chosen: &[bool]) -> Option<Pruned> {
        if self.edges(chosen, false).any(|edge| self.is_anchor(edge)) {
            return Some(Pruned::NoAnchor);
        }
        let left = &self.production.left;
        let part = self.part(chosen);
        let targets =
            |&edge| &left.tentacles(edge)[self.types.source_count(left.edge_type(edge))..];
        let anchors = || part.edges.iter().filter(|&&edge| self.is_anchor(edge));
        self.roots.sorts.iter().find_map(|&sort| {
            let mut boundary = part.boundary.iter().filter(|&&node| left.sort(node) == sort);
            let &root = boundary.next()?;
            let mut anchored = anchors().flat_map(|&edge| left.tentacles(edge));
            if let Some(&other) = boundary.next() {
                Some(Pruned::TwoRoots(root, other))
            } else if part.edges.iter().any(|edge| targets(edge).contains(&root)) {
                Some(Pruned::BelowAnEdge(root))
            } else if anchored.any(|&node| left.sort(node) == sort && node != root) {
                Some(Pruned::OffTheAnchor(root))
            } else {
                None
            }
        })
    }

    /// Prunes a `D` that embeds in every graph alike.
    ///
    /// Where nothing is known of the graphs, two kinds of node do tell them apart: one on no edge
    /// of `L` may match a private node, and one that the rule deletes must have no edge in `G`.
    fn irrelevant(self, part: &PartialMatch) -> Option<Pruned> {
        let telling =
            |node| !part.boundary.contains(node) || !self.production.l.nodes.contains(node);
        let relevant = part.is_total(&self.production.left)
            || part.edges.iter().any(|&edge| !self.is_anchor(edge))
            || (self.roots.anchor.is_none() && part.nodes.iter().any(telling));
        (!relevant).then_some(Pruned::NoEdge)
    }
}
