//! Absorbing spare copies of replicated bodies: `P | !P` is `!P`, and `!0` is `0`.
//!
//! A body is a multiset of *components*: its parallel parts, joined by the body's own private
//! names. Absorption is confluent unless two different bodies share a component, which
//! [`overlaps`] detects.

use hashbrown::{HashMap, HashSet};

use super::Role;
use super::forest::{Context, Forest, Id, Link, NONE, ROOT};
use super::normalise::Workspace;

/// Names that a body shares with its surroundings are packed as constants from here up.
const SHARED: u32 = 1 << 30;

/// The canonical bytes of a component, with the shared names held fixed.
type Key = Vec<u8>;

/// A copy of a replicated body, unfolded outside the tree to be compared.
struct Body {
    components: Vec<Key>,
    /// The private names that it shares with its surroundings.
    shared: HashSet<usize>,
    /// How many of its own names it does not use.
    unused: usize,
    /// For each component, whether it uses a name of an enclosing body, and so has no spare copy
    /// until that body is unfolded.
    enclosed: Vec<bool>,
}

fn replicates(cx: Context<'_>, forest: &Forest, id: Id) -> bool {
    cx.shape(&forest[id]).role == Role::Replicate
}

fn parts<'a>(cx: Context<'a>, forest: &'a Forest, place: Id) -> impl Iterator<Item = Id> {
    forest.children(place).filter(move |&id| !cx.shape(&forest[id]).is_owner())
}

fn private_names(forest: &Forest, tops: &[Id]) -> Vec<usize> {
    let mut edges = tops.to_vec();
    forest.descend(&mut edges);
    edges.iter().flat_map(|&id| forest.args(id)).filter_map(|link| link.as_private()).collect()
}

/// The outlines of the parts of each body that the replication `id` can unfold, nested ones too.
pub(super) fn bodies(cx: Context<'_>, forest: &Forest, id: Id, outlines: &[u64]) -> Vec<Vec<u64>> {
    let (mut bodies, mut pending) = (Vec::new(), vec![id]);
    while let Some(id) = pending.pop() {
        if forest[id].is_folded() {
            bodies.extend_from_slice(&cx.templates.get(forest[id].template).bodies);
        } else {
            bodies.push(parts(cx, forest, id).map(|part| outlines[part as usize]).collect());
            pending.extend(forest.children(id).filter(|&part| replicates(cx, forest, part)));
        }
    }
    bodies
}

/// Groups `tops` by the private names that are not `shared`.
fn components(forest: &Forest, tops: &[Id], shared: &HashSet<usize>) -> Vec<Vec<Id>> {
    let names: Vec<Vec<usize>> = tops.iter().map(|&top| private_names(forest, &[top])).collect();
    let mut users: HashMap<usize, Vec<usize>> = HashMap::new();
    for (at, names) in names.iter().enumerate() {
        for &name in names.iter().filter(|name| !shared.contains(*name)) {
            users.entry(name).or_default().push(at);
        }
    }
    let (mut seen, mut groups) = (vec![false; tops.len()], Vec::new());
    for start in 0..tops.len() {
        let (mut group, mut pending) = (Vec::new(), vec![start]);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                group.push(tops[at]);
                pending.extend(names[at].iter().filter_map(|name| users.remove(name)).flatten());
            }
        }
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

impl Workspace {
    fn key(
        &mut self,
        cx: Context<'_>,
        forest: &Forest,
        tops: &[Id],
        shared: &HashSet<usize>,
    ) -> Key {
        let fixed = |name| shared.contains(&name).then(|| Link::constant(SHARED + name as u32));
        self.regions.extract(forest, tops, &mut self.piece, fixed);
        self.packer.pack(cx, &self.piece, &mut self.bytes);
        self.bytes.clone()
    }

    /// Unfolds the replication `id`, and those in its body, outside the tree.
    fn unfold_aside(&mut self, cx: Context<'_>, forest: &mut Forest, id: Id) -> Vec<Body> {
        let (outside, mut bodies, mut pending) = (forest.hints.len(), Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            let (fresh, holder) = (forest.hints.len(), forest.holder());
            self.regions.copy(cx, forest, id, holder);
            let tops: Vec<Id> = parts(cx, forest, holder).collect();
            let used: HashSet<usize> = private_names(forest, &tops).into_iter().collect();
            let shared = used.iter().copied().filter(|&name| name < fresh).collect();
            let owners = forest.children(holder).filter(|&id| cx.shape(&forest[id]).is_owner());
            let unused = owners
                .flat_map(|id| forest.bound(cx, id))
                .filter(|name| !used.contains(name))
                .count();
            let groups = components(forest, &tops, &shared);
            let enclosed = |group: &Vec<Id>| {
                private_names(forest, group).iter().any(|name| (outside..fresh).contains(name))
            };
            bodies.push(Body {
                components: groups
                    .iter()
                    .map(|group| self.key(cx, forest, group, &shared))
                    .collect(),
                enclosed: groups.iter().map(enclosed).collect(),
                shared,
                unused,
            });
            pending.extend(tops.iter().filter(|&&top| replicates(cx, forest, top)));
        }
        bodies
    }
}

/// Absorbs at each place of one forest in turn, from the leaves up.
#[derive(Default)]
pub(super) struct Absorber {
    /// For each private name, how often it is used and its owner edge. Counted when first needed.
    census: Option<Vec<(usize, Id)>>,
    gone: HashSet<Id>,
}

impl Absorber {
    /// Removes every spare copy at `place`. The outlines of all edges below it are known.
    pub(super) fn absorb(
        &mut self,
        cx: Context<'_>,
        forest: &mut Forest,
        place: Id,
        work: &mut Workspace,
    ) {
        let empty = |forest: &Forest, id: Id| {
            replicates(cx, forest, id) && !forest[id].is_folded() && forest[id].first == NONE
        };
        if forest.children(place).any(|id| empty(forest, id)) {
            forest.rehang(place, |forest, id| (!empty(forest, id)).then_some(place));
        }
        // In the order of their outlines, so that the result does not depend on the user's order.
        let mut siblings = std::mem::take(&mut work.siblings);
        siblings.clear();
        siblings.extend(parts(cx, forest, place).map(|id| (work.outlines[id as usize], id)));
        siblings.sort_unstable();
        // A copy may hold a replication with spare copies of its own, which must go first.
        let mut before = None;
        while before.replace(self.gone.len()) != Some(self.gone.len()) {
            for &(_, id) in &siblings {
                if replicates(cx, forest, id) && !self.gone.contains(&id) {
                    self.absorb_into(cx, forest, id, &siblings, work);
                }
            }
        }
        if !self.gone.is_empty() {
            // Owner edges hang at the scope, which may lie further up.
            for place in [place, forest.scope_of(cx, place)] {
                forest.rehang(place, |_, id| (!self.gone.contains(&id)).then_some(place));
            }
            self.gone.clear();
        }
        work.siblings = siblings;
    }

    fn absorb_into(
        &mut self,
        cx: Context<'_>,
        forest: &mut Forest,
        id: Id,
        siblings: &[(u64, Id)],
        work: &mut Workspace,
    ) {
        let gone = &self.gone;
        let alike = |outline: u64| {
            let from = siblings.partition_point(|&(other, _)| other < outline);
            let run = siblings[from..].iter().take_while(move |&&(other, _)| other == outline);
            run.map(|&(_, id)| id).filter(|id| !gone.contains(id))
        };
        let unfolded;
        let outlines = if forest[id].is_folded() {
            &cx.templates.get(forest[id].template).bodies
        } else {
            unfolded = bodies(cx, forest, id, &work.outlines);
            &unfolded
        };
        let likely =
            outlines.iter().filter(|body| body.iter().all(|&part| alike(part).next().is_some()));
        let mut wanted: Vec<u64> = likely.flatten().copied().collect();
        if wanted.is_empty() {
            return;
        }
        wanted.sort_unstable();
        wanted.dedup();
        let mut candidates: Vec<Id> = wanted.into_iter().flat_map(alike).collect();

        self.census.get_or_insert_with(|| census(cx, forest));
        let (mark, scope) = (forest.mark(), forest.scope_of(cx, forest[id].parent));
        for body in work.unfold_aside(cx, forest, id) {
            if !body.enclosed.contains(&true) && !body.components.is_empty() {
                candidates.retain(|id| !self.gone.contains(id));
                self.take_copies(cx, forest, &body, &candidates, scope, work);
            }
        }
        forest.truncate(mark);
    }

    /// Removes as many whole copies of `body` as `candidates` hold.
    fn take_copies(
        &mut self,
        cx: Context<'_>,
        forest: &Forest,
        body: &Body,
        candidates: &[Id],
        scope: Id,
        work: &mut Workspace,
    ) {
        let Some(census) = &mut self.census else { return };
        let mut spare: HashMap<Key, Vec<Vec<Id>>> = HashMap::new();
        for mut group in components(forest, candidates, &body.shared) {
            if let Some(owners) = own_names(cx, forest, &group, &body.shared, scope, census) {
                let key = work.key(cx, forest, &group, &body.shared);
                group.extend(owners);
                spare.entry(key).or_default().push(group);
            }
        }
        let mut unused: Vec<Id> = Vec::new();
        if body.unused > 0 {
            let idle = |id: &Id| {
                cx.shape(&forest[*id]).is_owner()
                    && forest.bound(cx, *id).all(|name| census[name].0 == 1)
            };
            unused.extend(forest.children(scope).filter(|id| idle(id) && !self.gone.contains(id)));
        }
        while let Some(keep) = unused.len().checked_sub(body.unused) {
            let take = body.components.iter().map(|key| spare.get_mut(key)?.pop());
            let Some(copy) = take.collect::<Option<Vec<Vec<Id>>>>() else { return };
            let copy = [copy.concat(), unused.split_off(keep)].concat();
            private_names(forest, &copy).into_iter().for_each(|name| census[name].0 -= 1);
            self.gone.extend(copy);
        }
    }
}

fn census(cx: Context<'_>, forest: &Forest) -> Vec<(usize, Id)> {
    let mut census = vec![(0, NONE); forest.hints.len()];
    let mut edges: Vec<Id> = forest.children(ROOT).collect();
    forest.descend(&mut edges);
    for id in edges {
        for name in forest.args(id).iter().filter_map(|link| link.as_private()) {
            census[name].0 += 1;
            if cx.shape(&forest[id]).is_owner() {
                census[name].1 = id;
            }
        }
    }
    census
}

/// The owner edges of a component's names, if every name that is not shared could be restricted
/// around the component alone.
fn own_names(
    cx: Context<'_>,
    forest: &Forest,
    group: &[Id],
    shared: &HashSet<usize>,
    scope: Id,
    census: &[(usize, Id)],
) -> Option<Vec<Id>> {
    let mut edges = group.to_vec();
    forest.descend(&mut edges);
    let bound: HashSet<usize> = edges.iter().flat_map(|&id| forest.bound(cx, id)).collect();
    let mut names = private_names(forest, group);
    names.retain(|name| !shared.contains(name) && !bound.contains(name));
    names.sort_unstable();
    let mut owners = Vec::new();
    for uses in names.chunk_by(|a, b| a == b) {
        match census[uses[0]] {
            (all, NONE) if all == uses.len() && scope == ROOT => {}
            (all, owner)
                if owner != NONE && all == uses.len() + 1 && forest[owner].parent == scope =>
            {
                owners.push(owner);
            }
            _ => return None,
        }
    }
    Some(owners)
}

/// Whether two different bodies that can be unfolded at one place share a component. If none do,
/// the normal form is the same for all congruent graphs.
pub(super) fn overlaps(cx: Context<'_>, forest: &mut Forest, work: &mut Workspace) -> bool {
    let mut places = vec![ROOT];
    forest.descend(&mut places);
    places.into_iter().any(|place| {
        let here: Vec<Id> =
            forest.children(place).filter(|&id| replicates(cx, forest, id)).collect();
        let mark = forest.mark();
        let mut bodies: Vec<Body> =
            here.into_iter().flat_map(|id| work.unfold_aside(cx, forest, id)).collect();
        forest.truncate(mark);
        // Two copies of an enclosing body hold different bodies with a component in common.
        let mixed = |body: &Body| body.enclosed.contains(&true) && body.enclosed.contains(&false);
        if bodies.iter().any(mixed) {
            return true;
        }
        bodies.iter_mut().for_each(|body| body.components.sort_unstable());
        let mut whole: Vec<(&[Key], usize)> =
            bodies.iter().map(|body| (&*body.components, body.unused)).collect();
        whole.sort_unstable();
        whole.dedup();
        // An unused name, where those are kept, could come from a body at any place.
        let mut holder = HashMap::new();
        whole.iter().enumerate().any(|(at, &(keys, unused))| {
            unused > 0 || keys.iter().any(|key| *holder.entry(key).or_insert(at) != at)
        })
    })
}
