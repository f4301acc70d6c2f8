//! Looking up the children of wide places by type and name.
//!
//! In `put a | !put b`, the list for `put` has both edges, and that for `put` with `b` the second.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use crate::forest::{Env, Forest, Id, Link, NONE, ROOT, Role, TOP};

/// From this many edges on, a forest or a copy is worth an index.
const WIDE: usize = 128;

/// Up to this many children are as quick to scan.
const FEW: usize = 8;

/// A name, and its position among an edge's names.
pub(super) type Mention = Option<(usize, Link)>;

/// The children of each wide place. A replication is filed as each edge that it can unfold, and a
/// sum as each of its summands too.
#[derive(Default)]
pub(crate) struct Index {
    places: HashSet<Id>,
    /// The number of the list for a place, a type and perhaps a name.
    keys: HashMap<(Id, u32, Mention), usize>,
    /// The first stays empty.
    lists: Vec<Vec<Id>>,
    /// What was added, so that it can be taken back with the copy that brought it.
    trail: Vec<Added>,
}

enum Added {
    Place(Id),
    Entry(usize),
}

impl Index {
    /// Starts afresh on `forest`.
    #[inline]
    pub(crate) fn reset(&mut self, env: Env<'_>, forest: &Forest) {
        if !self.trail.is_empty() || !self.keys.is_empty() {
            *self = Index::default();
        }
        self.add(env, forest, ROOT, ROOT + 1);
    }

    /// Takes in the edges from `first` on, which were hung at or below `place`. Returns a mark
    /// for [`Index::undo`].
    #[inline]
    pub(crate) fn add(&mut self, env: Env<'_>, forest: &Forest, place: Id, first: Id) -> usize {
        let mark = self.trail.len();
        if self.has(place) {
            let new = forest.children(place).take_while(|&id| id >= first);
            new.for_each(|id| self.file(env, forest, id));
        }
        if forest.edges.len() - first as usize >= WIDE {
            let places = forest.subtrees(forest.children(place).take_while(|&id| id >= first));
            for place in places.into_iter().chain([place]) {
                if forest.children(place).nth(FEW).is_some() && self.places.insert(place) {
                    self.trail.push(Added::Place(place));
                    forest.children(place).for_each(|id| self.file(env, forest, id));
                }
            }
        }
        mark
    }

    /// Forgets what was added since `mark`.
    #[inline]
    pub(super) fn undo(&mut self, mark: usize) {
        for added in self.trail.drain(mark..) {
            match added {
                Added::Place(place) => _ = self.places.remove(&place),
                Added::Entry(list) => _ = self.lists[list].pop(),
            }
        }
    }

    #[inline]
    fn has(&self, place: Id) -> bool {
        !self.places.is_empty() && self.places.contains(&place)
    }

    /// If `place` is indexed, the list of its children that are or may unfold such an edge.
    #[inline]
    pub(crate) fn find(&self, place: Id, ty: u32, name: Mention) -> Option<usize> {
        self.has(place).then(|| self.keys.get(&(place, ty, name)).copied().unwrap_or(0))
    }

    pub(crate) fn list(&self, list: usize) -> &[Id] {
        self.lists.get(list).map_or(&[], Vec::as_slice)
    }

    /// The root's children of type `ty`; those without the name may be left out.
    pub(super) fn at_root<'a>(
        &'a self,
        forest: &'a Forest,
        ty: u32,
        name: Mention,
    ) -> impl Iterator<Item = Id> {
        let list = self.find(ROOT, ty, name);
        let all = forest.children(ROOT).take_while(move |_| list.is_none());
        let filed = self.list(list.unwrap_or(0)).iter().copied();
        filed.chain(all).filter(move |&id| forest[id].ty == ty)
    }

    fn enter(&mut self, key: (Id, u32, Mention), id: Id) {
        let next = self.keys.len() + 1;
        let list = *self.keys.entry(key).or_insert(next);
        self.lists.resize_with(self.keys.len() + 1, Vec::new);
        if self.lists[list].last() != Some(&id) {
            self.lists[list].push(id);
            self.trail.push(Added::Entry(list));
        }
    }

    fn file(&mut self, env: Env<'_>, forest: &Forest, id: Id) {
        let place = forest[id].parent;
        // Inside a template, the list gives what each of its private names is outside.
        let mut pending = vec![(forest, id, None::<Rc<[Link]>>)];
        while let Some((forest, part, names)) = pending.pop() {
            let (edge, shape) = (&forest[part], env.shape(&forest[part]));
            let outside = |link: Link| match (&names, link.as_private()) {
                (Some(names), Some(name)) => names[name],
                _ => link,
            };
            if shape.role != Role::Replicate {
                let mentions =
                    (0..shape.links).map(|at| Some((at, outside(forest.link(part, at)))));
                mentions.chain([None]).for_each(|name| self.enter((place, edge.ty, name), id));
            }
            if !matches!(shape.role, Role::Replicate | Role::Sum) {
                continue;
            } else if edge.is_interned() {
                let template = env.templates.get(edge.template);
                let argument = |&position: &u32| match position {
                    NONE => Link::UNSET,
                    _ => outside(forest.args(part)[position as usize]),
                };
                let names: Rc<[Link]> = template.positions.iter().map(argument).collect();
                let parts = template.forest.children(TOP);
                pending.extend(parts.map(|part| (&template.forest, part, Some(names.clone()))));
            } else {
                pending.extend(forest.children(part).map(|part| (forest, part, names.clone())));
            }
        }
    }
}
