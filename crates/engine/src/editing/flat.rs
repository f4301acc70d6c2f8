//! Running a script on a flat graph, which has no regions but may have options.
//!
//! Edges go first, then nodes are merged, edges come, and last the deleted nodes go with all that
//! touches them. So `link(a, b) => a = b, mark(a)` never makes a loop, and marks the merged node once.

use ambigraph_graph::EdgeType;

use super::script::{FlatEditor, Script};
use crate::forest::{Forest, Id, Layout, Link, NONE, NUMBERED, ROOT, Role};
use crate::matching::Binding;

/// A flat graph that can be edited. A removed edge keeps its names, and has the type `NONE`.
pub(crate) trait Flat {
    fn forest(&self) -> &Forest;
    /// Adds a node, which has no owner edge yet. Without a hint, it is [`NUMBERED`].
    fn create(&mut self, hint: Option<u32>) -> Link;
    fn add(&mut self, ty: u32, links: &[Link]);
    fn remove(&mut self, id: Id);
    /// Gives an edge other names.
    fn relink(&mut self, id: Id, links: &[Link]);
    fn contains(&self, ty: u32, links: &[Link]) -> bool;
    /// The edges that have `name`. One may come twice.
    fn edges_at(&self, name: Link) -> Vec<Id>;

    /// Of two names to merge, the one that goes and the one that stays. It may swap them, hints and all.
    fn order(&mut self, from: Link, to: Link) -> (Link, Link) {
        (from, to)
    }
}

impl Script {
    /// Rewrites a total match.
    pub(crate) fn edit(
        &self,
        layout: &Layout,
        graph: &mut impl Flat,
        FlatEditor { types, left, right, links }: &mut FlatEditor,
        Binding { nodes, edges: matched, .. }: &Binding,
    ) {
        types.clear();
        types.extend(matched[..self.left.edges.len()].iter().map(|&id| graph.forest()[id].ty));
        right.resize(right.len().max(self.right.vars), Link::UNSET);
        for &(name, _) in self.names.iter().filter(|(_, sources)| sources.is_empty()) {
            right[name] = graph
                .create((!self.options.node_identity).then_some(self.first_hint + name as u32));
        }
        for &edge in self.removed.iter().filter(|&&edge| self.left.edges[edge].origin.is_some()) {
            remove(graph, matched[edge]);
        }

        nodes[..self.left.root].clone_into(left);
        for (_, sources) in &self.names {
            sources
                .iter()
                .skip(1)
                .for_each(|&other| self.merge(layout, graph, left, [sources[0], other]));
        }
        for (name, sources) in &self.names {
            sources.first().into_iter().for_each(|&source| right[*name] = Link(left[source]));
        }

        for (edge, _) in self.right.edges.iter().zip(&self.reused).filter(|it| it.1.is_none()) {
            let namesake = layout
                .types()
                .choices(edge.ty)
                .and_then(|_| self.left.edges.iter().position(|it| it.ty == edge.ty));
            let ty = namesake.map_or(edge.ty.0, |at| types[at]);
            links.clear();
            links.extend(edge.links.iter().map(|&var| right[var]));
            if !self.options.edge_sets || !graph.contains(ty, links) {
                graph.add(ty, links);
            }
        }

        let owners = self
            .removed
            .iter()
            .map(|&edge| &self.left.edges[edge])
            .filter(|it| it.origin.is_none());
        let is_kept = |var: &usize| self.names.iter().any(|(_, sources)| sources.contains(var));
        for var in owners.map(|owner| owner.links[0]).filter(|var| !is_kept(var)) {
            graph.edges_at(Link(left[var])).into_iter().for_each(|id| remove(graph, id));
        }
    }

    /// Makes one node of two. The least interface node survives, and another stays in the interface as
    /// its alias. Of private ones, the first on the left survives.
    fn merge(&self, layout: &Layout, graph: &mut impl Flat, left: &mut [u32], vars: [usize; 2]) {
        let mut names = vars.map(|var| Link(left[var]));
        if names[0] == names[1] {
            return;
        }
        names.sort_by_key(|name| {
            (name.as_constant().unwrap_or(NONE), left.iter().position(|&it| it == name.0))
        });
        let (from, to) = graph.order(names[1], names[0]);
        for id in graph.edges_at(from) {
            let (ty, old) = (graph.forest()[id].ty, graph.forest().args(id));
            if ty == NONE || !old.contains(&from) {
                continue;
            }
            let new = Vec::from_iter(old.iter().map(|&it| if it == from { to } else { it }));
            match layout.shape(EdgeType(ty)).is_owner()
                || self.options.edge_sets && graph.contains(ty, &new)
            {
                true => graph.remove(id),
                false => graph.relink(id, &new),
            }
        }
        if from.as_constant().is_some() {
            graph.add(layout.type_of(Role::Alias).0, &[from, to]);
        }
        left.iter_mut().filter(|it| **it == from.0).for_each(|it| *it = to.0);
    }
}

/// Two edges of a rule may have matched one.
fn remove(graph: &mut impl Flat, id: Id) {
    if graph.forest()[id].ty != NONE {
        graph.remove(id);
    }
}

/// A forest is searched whole, as it has just been copied whole. Removed edges stay among the root's
/// children until [`Forest::sweep`].
impl Flat for Forest {
    fn forest(&self) -> &Forest {
        self
    }

    fn create(&mut self, hint: Option<u32>) -> Link {
        let least_free = || {
            let mut taken = Vec::from_iter(self.hints.iter().copied().filter(|&it| it > NUMBERED));
            taken.sort_unstable();
            taken.into_iter().fold(NUMBERED + 1, |free, hint| free + u32::from(hint == free))
        };
        self.fresh_name(hint.unwrap_or_else(least_free))
    }

    fn add(&mut self, ty: u32, links: &[Link]) {
        Forest::add(self, ROOT, EdgeType(ty), links.iter().copied());
    }

    fn remove(&mut self, id: Id) {
        self[id].ty = NONE;
    }

    fn relink(&mut self, id: Id, links: &[Link]) {
        let args = self[id].args();
        self.links[args].copy_from_slice(links);
    }

    fn contains(&self, ty: u32, links: &[Link]) -> bool {
        self.edges.iter().any(|edge| edge.ty == ty && self.links[edge.args()] == *links)
    }

    fn edges_at(&self, name: Link) -> Vec<Id> {
        self.children(ROOT).filter(|&id| self.args(id).contains(&name)).collect()
    }
}

impl Forest {
    /// Unhooks the removed children of the root.
    pub(crate) fn sweep(&mut self) {
        self.rehang(ROOT, |forest, id| (forest[id].ty != NONE).then_some(ROOT));
    }
}
