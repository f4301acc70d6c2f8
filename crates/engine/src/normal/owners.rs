//! Where a private name belongs.
//!
//! An owner edge is a restriction. In normal form it hangs at the nearest scope that holds all
//! uses of its name, so a name that a rule carries out of a scope is extruded with no more ado.
//! The whole graph owns the names that have no such edge.
//!
//! In `!(new k)put k` the owner of `k` hangs below the `!`, so each copy has its own name.
//! After a copy is unfolded at the root, the owner of its name says nothing, and goes.

use crate::forest::{Env, Forest, Id, NONE, ROOT, is_owner};

#[derive(Clone, Copy, Default)]
struct Extent {
    /// The depth-first positions of the edge and of the last edge below it.
    first: u32,
    last: u32,
    /// The nearest scope that holds what hangs from it.
    scope: Id,
}

#[derive(Default)]
pub(crate) struct Owners {
    stack: Vec<Id>,
    order: Vec<Id>,
    extents: Vec<Extent>,
    /// The first and last position where each private name is used.
    uses: Vec<(u32, u32)>,
    places: Vec<Id>,
}

impl Owners {
    /// Moves each owner edge to where it belongs, and drops those that say nothing.
    pub(crate) fn settle(&mut self, env: Env<'_>, forest: &mut Forest) {
        let mut all = 0..forest.edges.len() as Id;
        if env.layout.is_flat() || !all.any(|id| is_owner(env, forest, id)) {
            return;
        }
        self.measure(env, forest);
        let (extents, keep) = (&self.extents, env.layout.keep_isolated);
        self.places.sort_unstable();
        self.places.dedup();
        for &place in &self.places {
            forest.rehang(place, |forest, id| {
                if !is_owner(env, forest, id) {
                    return Some(place);
                }
                let (first, last) = self.uses[forest.link(id, 0).as_private()?];
                let mut scope = extents[place as usize].scope;
                let holds = |extent: Extent| extent.first < first && last <= extent.last;
                while scope != ROOT && !holds(extents[scope as usize]) {
                    scope = extents[forest[scope].parent as usize].scope;
                }
                (keep || first != NONE && scope != ROOT).then_some(scope)
            });
        }
    }

    fn measure(&mut self, env: Env<'_>, forest: &Forest) {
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
            let shape = env.shape(edge);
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
