//! Putting a path, which is a chain of edges, or a process wherever a name is used.
//!
//! With `get a.get b` for `x`, the process `x.P` becomes `get a.get b.P`: the path is *spliced* in.
//! But `put x` needs a name there, so it becomes *stuck*: an edge that holds the path, and that no
//! rule matches. A process is spliced in like a path that nothing follows.

use ambigraph_graph::EdgeType;

use super::limits::{MAX_SPLICED, TooLarge};
use crate::forest::{Body, Edge, Env, Forest, Id, Link, NONE, ROOT, Regions, Role};

/// A region that replaces a name.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    /// The place above it.
    pub(crate) region: Id,
    pub(crate) is_path: bool,
}

/// Puts a copy of `value` wherever `name` is used. No edge before `first` uses it.
pub(crate) fn substitute(
    regions: &mut Regions,
    env: Env<'_>,
    forest: &mut Forest,
    (name, first): (Link, Id),
    value: Value,
) -> Result<(), TooLarge> {
    if let Some(other) = single_name(env, forest, value.region) {
        rename(env, forest, name, other);
        return Ok(());
    }
    open_users(env, forest, name, first);
    let limit = forest.edges.len() + MAX_SPLICED;
    let (mut id, mut spliced) = (first, Vec::new());
    // New edges come last, so this also meets those that `stick` adds.
    while (id as usize) < forest.edges.len() {
        if forest[id].ty != NONE && forest.args(id).contains(&name) {
            match env.shape(&forest[id]).role {
                Role::Splice => {
                    splice(regions, env, forest, id, value);
                    spliced.push(id);
                }
                _ => stick(env, forest, id),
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
    if value.is_path && forest[value.region].first == NONE {
        (first..id).for_each(|id| unstick(env, forest, id));
    }
    Ok(())
}

/// Replaces the edge `id` by a copy of `value`, with the edge's body at its end. The caller
/// unhooks `id`, along with its siblings that went the same way.
fn splice(regions: &mut Regions, env: Env<'_>, forest: &mut Forest, id: Id, value: Value) {
    let (holder, above) = (forest.holder(), forest[forest[id].parent]);
    regions.copy(env, forest, value.region, holder);
    if !value.is_path && !env.intern {
        forest.unfolded.push((id, holder..forest.edges.len() as Id));
    }
    // Where one prefix stands in a sum, each does. Those of a path do not.
    let sum = (above.ty != NONE && env.shape(&above).role == Role::Sum).then_some(above.ty);
    let mut end = holder;
    while value.is_path && forest[end].first != NONE {
        if let Some(sum) = sum.filter(|_| end != holder) {
            let sum = forest.create(EdgeType(sum), []);
            forest.move_children(end, sum);
            forest.attach(sum, std::mem::replace(&mut end, sum));
        }
        end = forest[end].first;
        forest.open(env.templates, end);
        if let Role::Stuck(_) = env.shape(&forest[end]).role {
            end = child_with(env, forest, end, Role::Rest);
            forest.open(env.templates, end);
        }
    }
    forest.move_children(id, end);
    forest[id].ty = NONE;
    forest.move_children(holder, forest[id].parent);
}

/// Opens every template that has `name` as an argument, as it is about to change.
pub(super) fn open_users(env: Env<'_>, forest: &mut Forest, name: Link, first: Id) {
    forest.open_all(env.templates, first, |forest, id| forest.args(id).contains(&name));
}

/// Merges the name `from` into `to`.
pub(crate) fn rename(env: Env<'_>, forest: &mut Forest, from: Link, to: Link) {
    open_users(env, forest, from, ROOT);
    forest.links.iter_mut().filter(|link| **link == from).for_each(|link| *link = to);
}

/// The name that the path below `place` consists of, if it is no more than that.
pub(crate) fn single_name(env: Env<'_>, forest: &mut Forest, place: Id) -> Option<Link> {
    forest.open(env.templates, place);
    let only = forest.children(place).next()?;
    if env.shape(&forest[only]).role != Role::Splice || forest[only].next != NONE {
        return None;
    }
    forest.open(env.templates, only);
    (forest[only].first == NONE).then(|| forest.link(only, 0))
}

/// The child of a stuck edge that has `role`.
fn child_with(env: Env<'_>, forest: &Forest, stuck: Id, role: Role) -> Id {
    let found = forest.children(stuck).find(|&id| env.shape(&forest[id]).role == role);
    found.expect("a stuck edge has all its parts")
}

/// Turns an edge into its stuck form, where each name is a path and can take any other.
fn stick(env: Env<'_>, forest: &mut Forest, id: Id) {
    let (shape, names) = (env.shape(&forest[id]), forest.args(id).to_vec());
    let stuck = env.layout.type_of(Role::Stuck(EdgeType(forest[id].ty)));
    if shape.body != Body::None {
        let rest = forest.create(env.layout.type_of(Role::Rest), []);
        forest.move_children(id, rest);
        forest.attach(rest, id);
    }
    let mut bound = Vec::new();
    for (position, &name) in names.iter().enumerate() {
        if shape.binds(position) {
            bound.push(name);
        } else {
            let argument = forest.add(id, env.layout.type_of(Role::Argument(position)), []);
            forest.add(argument, env.layout.type_of(Role::Splice), [name]);
        }
    }
    retype(forest, id, stuck, &bound);
}

/// Undoes [`stick`] if every path has shrunk to a name, as when the empty path is substituted.
fn unstick(env: Env<'_>, forest: &mut Forest, id: Id) {
    if forest[id].ty == NONE || forest[id].is_interned() {
        return;
    }
    let Role::Stuck(ty) = env.shape(&forest[id]).role else { return };
    let (shape, mut bound) = (env.layout.shape(ty), forest.args(id).to_vec().into_iter());
    let name = |position| match shape.binds(position) {
        true => bound.next(),
        false => single_name(env, forest, child_with(env, forest, id, Role::Argument(position))),
    };
    let Some(names) = (0..shape.links).map(name).collect::<Option<Vec<Link>>>() else { return };
    let rest = (shape.body != Body::None).then(|| child_with(env, forest, id, Role::Rest));
    forest.rehang(id, |_, _| None);
    if let Some(rest) = rest {
        forest.open(env.templates, rest);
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
