//! Looking up the children of wide places by type and name.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::Role;
use super::forest::{Context, Forest, Id, Link, NONE, ROOT};
use super::template::TOP;

/// From this many edges on, a forest is worth an index.
pub(super) const WIDE: usize = 128;

/// Up to this many children are as quick to scan.
const FEW: usize = 8;

/// A name, and its position among an edge's names.
type Mention = Option<(usize, Link)>;

/// The children of each wide place. A replication is filed as each edge that it can unfold.
#[derive(Default)]
pub(super) struct Index {
    places: HashSet<Id>,
    edges: HashMap<(Id, u32, Mention), Vec<Id>>,
}

impl Index {
    pub(super) fn new(cx: Context<'_>, forest: &Forest) -> Index {
        let (mut index, mut places) = (Index::default(), vec![ROOT]);
        forest.descend(&mut places);
        for place in places.into_iter().filter(|&place| forest.children(place).nth(FEW).is_some()) {
            index.places.insert(place);
            forest.children(place).for_each(|id| index.file(cx, forest, id));
        }
        index
    }

    /// The children of `place` that are or may unfold such an edge, if the place is indexed.
    pub(super) fn get(&self, place: Id, ty: u32, name: Mention) -> Option<&[Id]> {
        let found = || self.edges.get(&(place, ty, name)).map_or(&[][..], Vec::as_slice);
        self.places.contains(&place).then(found)
    }

    fn file(&mut self, cx: Context<'_>, forest: &Forest, id: Id) {
        let place = forest[id].parent;
        // Inside a template, the list gives what each of its private names is outside.
        let mut pending = vec![(forest, id, None::<Rc<[Link]>>)];
        while let Some((forest, part, names)) = pending.pop() {
            let (edge, shape) = (&forest[part], cx.shape(&forest[part]));
            let outside = |link: Link| match (&names, link.as_private()) {
                (Some(names), Some(name)) => names[name],
                _ => link,
            };
            if shape.role != Role::Replicate {
                let mentions = (0..shape.links).map(|at| Some((at, outside(forest.link(part, at)))));
                for mention in mentions.chain([None]) {
                    let edges = self.edges.entry((place, edge.ty, mention)).or_default();
                    edges.extend((edges.last() != Some(&id)).then_some(id));
                }
            } else if edge.is_folded() {
                let template = cx.templates.get(edge.template);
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
