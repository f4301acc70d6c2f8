//! Operations on a region: what hangs below a place, with the names bound there.

use ambigraph_graph::EdgeType;

use super::forest::{Context, Edge, Forest, Id, Link, NONE, ROOT, Symmetry};
use super::{Body, Role};

/// The most edges that copying may grow a graph to.
pub const MAX_EDGES: usize = 5_000_000;

/// The most edges that one substitution may add.
pub const MAX_SPLICED: usize = 250_000;

/// A step would pass [`MAX_EDGES`] or [`MAX_SPLICED`], or a list of steps would be too long.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a graph grew past the size limit")]
pub struct TooLarge;

/// Scratch space for the region operations.
#[derive(Default)]
pub(super) struct Regions {
    edges: Vec<Id>,
    /// The new name of each private name, or `UNSET`. Only those in `renamed` are set.
    renaming: Vec<Link>,
    renamed: Vec<usize>,
}

impl Regions {
    fn reset(&mut self, forest: &Forest) {
        for name in self.renamed.drain(..) {
            self.renaming[name] = Link::UNSET;
        }
        if self.renaming.len() < forest.hints.len() {
            self.renaming.resize(forest.hints.len(), Link::UNSET);
        }
    }

    /// Hangs from `place` a copy of the region below `from`, with fresh bound names.
    pub(super) fn copy(&mut self, cx: Context<'_>, forest: &mut Forest, from: Id, place: Id) {
        if forest[from].is_folded() {
            forest.instantiate(cx.templates, from, place);
            return;
        }
        self.reset(forest);
        self.edges.clear();
        self.edges.extend(forest.children(from));
        let tops = self.edges.len();
        forest.descend(&mut self.edges);
        self.renamed.extend(self.edges.iter().flat_map(|&id| forest.bound(cx, id)));
        for &name in &self.renamed {
            self.renaming[name] = forest.fresh_name(forest.hints[name]);
        }

        let start = forest.edges.len() as Id;
        for &id in &self.edges {
            let (edge, links) = (forest[id], forest.links.len());
            forest.links.extend_from_within(edge.links as usize..edge.end as usize);
            for link in &mut forest.links[links..] {
                let renamed = link.as_private().map(|name| self.renaming[name]);
                *link = renamed.filter(|&fresh| fresh != Link::UNSET).unwrap_or(*link);
            }
            forest.edges.push(relocated(edge, links));
        }
        self.hang(forest, None, tops, start, place);
    }

    /// Copies the subtrees `tops` into `out`, alone. A private name becomes what `fixed` gives, or
    /// a private name of `out`; returns the names that those came from.
    pub(super) fn extract(
        &mut self,
        forest: &Forest,
        tops: &[Id],
        out: &mut Forest,
        fixed: impl Fn(usize) -> Option<Link>,
    ) -> &[usize] {
        self.reset(forest);
        self.edges.clear();
        self.edges.extend_from_slice(tops);
        forest.descend(&mut self.edges);
        out.clear();
        for &id in &self.edges {
            let (edge, links) = (forest[id], out.links.len());
            for &link in &forest.links[edge.links as usize..edge.end as usize] {
                let mut rename = |name: usize| {
                    if self.renaming[name] == Link::UNSET {
                        self.renaming[name] = out.fresh_name(forest.hints[name]);
                        self.renamed.push(name);
                    }
                    self.renaming[name]
                };
                let link = link
                    .as_private()
                    .map_or(link, |name| fixed(name).unwrap_or_else(|| rename(name)));
                out.links.push(link);
            }
            out.edges.push(relocated(edge, links));
        }
        self.hang(out, Some(forest), tops.len(), ROOT + 1, ROOT);
        &self.renamed
    }

    /// Joins the copies of `self.edges`, which start at `start`, as the originals are joined.
    fn hang(
        &self,
        forest: &mut Forest,
        source: Option<&Forest>,
        tops: usize,
        start: Id,
        place: Id,
    ) {
        let mut next = start + tops as Id;
        for (copy, &id) in (start..).zip(&self.edges) {
            let count = source.unwrap_or(forest).children(id).count() as Id;
            (next..next + count).rev().for_each(|child| forest.attach(child, copy));
            next += count;
        }
        (start..start + tops as Id).rev().for_each(|top| forest.attach(top, place));
    }

    /// Puts the path below `path` wherever `name` is used.
    pub(super) fn substitute(
        &mut self,
        cx: Context<'_>,
        forest: &mut Forest,
        name: Link,
        path: Id,
    ) -> Result<(), TooLarge> {
        if let Some(other) = single_name(cx, forest, path) {
            rename(cx, forest, name, other);
            return Ok(());
        }
        open_users(cx, forest, name);
        let limit = forest.edges.len() + MAX_SPLICED;
        let (mut id, mut spliced) = (0, Vec::new());
        // New edges come last, so this also meets those that `stick` adds.
        while (id as usize) < forest.edges.len() {
            if forest[id].ty != NONE && forest.args(id).contains(&name) {
                match cx.shape(&forest[id]).role {
                    Role::Splice => {
                        self.splice(cx, forest, id, path);
                        spliced.push(id);
                    }
                    _ => stick(cx, forest, id),
                }
                if forest.edges.len() > limit {
                    return Err(TooLarge);
                }
            }
            id += 1;
        }
        let mut places: Vec<Id> = spliced.into_iter().map(|id| forest[id].parent).collect();
        places.sort_unstable();
        places.dedup();
        for place in places {
            forest.rehang(place, |forest, id| (forest[id].ty != NONE).then_some(place));
        }
        if forest[path].first == NONE {
            (0..id).for_each(|id| unstick(cx, forest, id));
        }
        Ok(())
    }

    /// Replaces the edge `id` by a copy of the path, with the edge's body at its end. The caller
    /// unhooks `id`, along with its siblings that went the same way.
    fn splice(&mut self, cx: Context<'_>, forest: &mut Forest, id: Id, path: Id) {
        let holder = forest.holder();
        self.copy(cx, forest, path, holder);
        let mut end = holder;
        while forest[end].first != NONE {
            end = forest[end].first;
            forest.open(cx.templates, end);
            if let Role::Stuck(_) = cx.shape(&forest[end]).role {
                end = part(cx, forest, end, Role::Rest);
                forest.open(cx.templates, end);
            }
        }
        forest.move_children(id, end);
        forest[id].ty = NONE;
        forest.move_children(holder, forest[id].parent);
    }
}

/// An edge as it is after its links were copied to `links`, hanging nowhere.
fn relocated(edge: Edge, links: usize) -> Edge {
    let moved = |at: u32| at - edge.links + links as u32;
    let (links, args, end) = (moved(edge.links), moved(edge.args), moved(edge.end));
    Edge { links, args, end, first: NONE, symmetry: Symmetry::UNKNOWN, ..edge }
}

/// Opens every template that has `name` as an argument, as it is about to change.
fn open_users(cx: Context<'_>, forest: &mut Forest, name: Link) {
    let mut id = 0;
    while (id as usize) < forest.edges.len() {
        if forest[id].is_folded() && forest.args(id).contains(&name) {
            forest.open(cx.templates, id);
        }
        id += 1;
    }
}

/// Merges the name `from` into `to`.
pub(super) fn rename(cx: Context<'_>, forest: &mut Forest, from: Link, to: Link) {
    open_users(cx, forest, from);
    forest.links.iter_mut().filter(|link| **link == from).for_each(|link| *link = to);
}

/// The name that the path below `place` consists of, if it is no more than that.
fn single_name(cx: Context<'_>, forest: &mut Forest, place: Id) -> Option<Link> {
    forest.open(cx.templates, place);
    let only = forest.children(place).next()?;
    if cx.shape(&forest[only]).role != Role::Splice {
        return None;
    }
    forest.open(cx.templates, only);
    (forest[only].first == NONE).then(|| forest.link(only, 0))
}

/// The child of a stuck edge that has `role`.
fn part(cx: Context<'_>, forest: &Forest, stuck: Id, role: Role) -> Id {
    let found = forest.children(stuck).find(|&id| cx.shape(&forest[id]).role == role);
    found.expect("a stuck edge has all its parts")
}

/// Turns an edge into its stuck form, where each name is a path and can take any other.
fn stick(cx: Context<'_>, forest: &mut Forest, id: Id) {
    let (shape, names) = (cx.shape(&forest[id]), forest.args(id).to_vec());
    let stuck = cx.layout.type_of(Role::Stuck(EdgeType(forest[id].ty)));
    if shape.body != Body::None {
        let rest = forest.create(cx.layout.type_of(Role::Rest), []);
        forest.move_children(id, rest);
        forest.attach(rest, id);
    }
    let mut bound = Vec::new();
    for (position, &name) in names.iter().enumerate() {
        if shape.binds(position) {
            bound.push(name);
        } else {
            let argument = forest.add(id, cx.layout.type_of(Role::Argument(position)), []);
            forest.add(argument, cx.layout.type_of(Role::Splice), [name]);
        }
    }
    retype(forest, id, stuck, &bound);
}

/// Undoes [`stick`] if every path has shrunk to a name, as when the empty path is substituted.
fn unstick(cx: Context<'_>, forest: &mut Forest, id: Id) {
    if forest[id].ty == NONE || forest[id].is_folded() {
        return;
    }
    let Role::Stuck(ty) = cx.shape(&forest[id]).role else { return };
    let (shape, mut bound) = (cx.layout.shape(ty), forest.args(id).to_vec().into_iter());
    let name = |position| match shape.binds(position) {
        true => bound.next(),
        false => single_name(cx, forest, part(cx, forest, id, Role::Argument(position))),
    };
    let Some(names) = (0..shape.links).map(name).collect::<Option<Vec<Link>>>() else { return };
    let rest = (shape.body != Body::None).then(|| part(cx, forest, id, Role::Rest));
    forest.rehang(id, |_, _| None);
    if let Some(rest) = rest {
        forest.open(cx.templates, rest);
        forest.move_children(rest, id);
    }
    retype(forest, id, ty, &names);
}

fn retype(forest: &mut Forest, id: Id, ty: EdgeType, names: &[Link]) {
    let links = forest.links.len() as u32;
    forest.links.extend_from_slice(names);
    forest[id] =
        Edge { ty: ty.0, links, args: links, end: links + names.len() as u32, ..forest[id] };
}
