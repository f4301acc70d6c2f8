//! Where a private name belongs.
//!
//! An owner edge is a restriction. In normal form it hangs at the nearest scope that holds all
//! uses of its name, so a name that a rule carries out of a scope is extruded with no more ado.
//! The whole graph owns the names that have no such edge.

use super::forest::{Context, Forest, Id, NONE, ROOT};

#[derive(Clone, Copy, Default)]
struct Extent {
    /// The depth-first positions of the edge and of the last edge below it.
    first: u32,
    last: u32,
    /// The nearest scope that holds what hangs from it.
    scope: Id,
}

#[derive(Default)]
pub(super) struct Owners {
    stack: Vec<Id>,
    order: Vec<Id>,
    extents: Vec<Extent>,
    /// The first and last position where each private name is used.
    uses: Vec<(u32, u32)>,
    places: Vec<Id>,
}

impl Owners {
    /// Moves each owner edge to where it belongs, and drops those that say nothing.
    pub(super) fn settle(&mut self, cx: Context<'_>, forest: &mut Forest) {
        let is_owner = |edge: &super::forest::Edge| edge.ty != NONE && cx.shape(edge).is_owner();
        if cx.layout.is_flat() || !forest.edges.iter().any(is_owner) {
            return;
        }
        self.measure(cx, forest);
        let (extents, keep) = (&self.extents, cx.layout.keep_isolated);
        self.places.sort_unstable();
        self.places.dedup();
        for &place in &self.places {
            forest.rehang(place, |forest, id| {
                if !is_owner(&forest[id]) {
                    return Some(place);
                }
                let (first, last) = self.uses[forest.link(id, 0).as_private()?];
                let mut scope = extents[place as usize].scope;
                while scope != ROOT
                    && (first <= extents[scope as usize].first
                        || last > extents[scope as usize].last)
                {
                    scope = extents[forest[scope].parent as usize].scope;
                }
                (keep || first != NONE && scope != ROOT).then_some(scope)
            });
        }
    }

    fn measure(&mut self, cx: Context<'_>, forest: &Forest) {
        self.extents.clear();
        self.extents.resize(forest.edges.len(), Extent::default());
        self.uses.clear();
        self.uses.resize(forest.hints.len(), (NONE, 0));
        self.order.clear();
        self.places.clear();
        self.stack.extend(forest.children(ROOT));
        while let Some(id) = self.stack.pop() {
            self.order.push(id);
            let (position, edge) = (self.order.len() as u32, &forest[id]);
            let shape = cx.shape(edge);
            let scope = if shape.scope { id } else { self.extents[edge.parent as usize].scope };
            self.extents[id as usize] = Extent { first: position, last: position, scope };
            if shape.is_owner() {
                self.places.push(edge.parent);
                continue;
            }
            for name in forest.args(id).iter().filter_map(|link| link.as_private()) {
                self.uses[name] = (self.uses[name].0.min(position), position);
            }
            self.stack.extend(forest.children(id));
        }
        for &id in self.order.iter().rev() {
            let last = self.extents[id as usize].last;
            let above = &mut self.extents[forest[id].parent as usize];
            above.last = above.last.max(last);
        }
    }
}
