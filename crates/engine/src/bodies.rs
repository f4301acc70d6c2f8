//! The replicated bodies that can be unfolded at one place.
//!
//! A body is a multiset of *components*: its parallel parts, joined by the body's own private
//! names. Where one body contains another, their difference can be unfolded and absorbed too, and
//! takes the larger one's place. Absorbing is confluent if the bodies then share no component.

use hashbrown::{HashMap, HashSet};

use super::Role;
use super::forest::{Context, Forest, Id, Link, ROOT};
use super::normalise::Workspace;

/// Names that a body shares with its surroundings are packed as constants from here up.
const SHARED: u32 = 1 << 30;

/// The canonical bytes of a component, with the shared names held fixed.
pub(super) type Key = Vec<u8>;

#[derive(Clone)]
pub(super) struct Component {
    pub(super) key: Key,
    /// The outline of each top edge, and the shared names at or below it.
    pub(super) tops: Vec<(u64, Vec<usize>)>,
    /// Whether it uses a name of an enclosing body, and so has no copy until that is unfolded.
    pub(super) enclosed: bool,
}

/// A copy of a replicated body, unfolded outside the tree to be compared.
pub(super) struct Body {
    pub(super) components: Vec<Component>,
    /// How many of its own names it does not use, where such names are kept.
    pub(super) unused: usize,
}

pub(super) fn replicates(cx: Context<'_>, forest: &Forest, id: Id) -> bool {
    cx.shape(&forest[id]).role == Role::Replicate
}

pub(super) fn parts<'a>(
    cx: Context<'a>,
    forest: &'a Forest,
    place: Id,
) -> impl Iterator<Item = Id> {
    forest.children(place).filter(move |&id| !cx.shape(&forest[id]).is_owner())
}

pub(super) fn private_names(forest: &Forest, tops: &[Id]) -> Vec<usize> {
    let mut edges = tops.to_vec();
    forest.descend(&mut edges);
    edges.iter().flat_map(|&id| forest.args(id)).filter_map(|link| link.as_private()).collect()
}

/// The outlines of the parts of each body that the replication `id` can unfold, nested ones too.
pub(super) fn outlines(
    cx: Context<'_>,
    forest: &Forest,
    id: Id,
    outlines: &[u64],
) -> Vec<Vec<u64>> {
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
    pub(super) fn key(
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

    /// The bodies of `replications` and of those nested in them, reduced.
    pub(super) fn bodies(
        &mut self,
        cx: Context<'_>,
        forest: &mut Forest,
        replications: &[Id],
    ) -> Vec<Body> {
        let (mark, mut bodies, mut pending) = (forest.mark(), Vec::new(), replications.to_vec());
        while let Some(id) = pending.pop() {
            let (fresh, holder) = (forest.hints.len(), forest.holder());
            self.regions.copy(cx, forest, id, holder);
            let tops: Vec<Id> = parts(cx, forest, holder).collect();
            self.outline_all(cx, forest, &tops);
            let used: HashSet<usize> = private_names(forest, &tops).into_iter().collect();
            let shared: HashSet<usize> =
                used.iter().copied().filter(|&name| name < fresh).collect();
            let owners = forest.children(holder).filter(|&id| cx.shape(&forest[id]).is_owner());
            let unused = owners
                .flat_map(|id| forest.bound(cx, id))
                .filter(|name| !used.contains(name))
                .count();
            let shared_below = |top: Id| {
                let names = private_names(forest, &[top]).into_iter();
                names.filter(|name| shared.contains(name)).collect()
            };
            let component = |group: Vec<Id>| Component {
                key: self.key(cx, forest, &group, &shared),
                tops: group
                    .iter()
                    .map(|&top| (self.outlines[top as usize], shared_below(top)))
                    .collect(),
                enclosed: private_names(forest, &group)
                    .iter()
                    .any(|name| (mark.names..fresh).contains(name)),
            };
            let mut components: Vec<Component> =
                components(forest, &tops, &shared).into_iter().map(component).collect();
            components.sort_unstable_by(|a, b| a.key.cmp(&b.key));
            bodies.push(Body { components, unused });
            pending.extend(tops.iter().filter(|&&top| replicates(cx, forest, top)));
        }
        forest.truncate(mark);

        reduce(&mut bodies);
        bodies
    }
}

/// Takes from each body the others that it contains, until none contains another.
fn reduce(bodies: &mut Vec<Body>) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        bodies.retain(|body| !body.components.is_empty() || body.unused > 0);
        bodies.sort_by_key(|body| body.components.len());
        let mut holders: HashMap<Key, usize> = HashMap::new();
        for component in bodies.iter().flat_map(|body| &body.components) {
            *holders.entry_ref(&component.key[..]).or_default() += 1;
        }
        // Each body is filed under its rarest component, so that few others have to try it.
        let mut filed: HashMap<Key, Vec<usize>> = HashMap::new();
        for at in 0..bodies.len() {
            let keys = bodies[at].components.iter().map(|component| &component.key);
            let smaller: Vec<usize> =
                keys.filter_map(|key| filed.get(key)).flatten().copied().collect();
            for other in smaller {
                if let Some(rest) = without(&bodies[at].components, &bodies[other].components) {
                    bodies[at].components = rest;
                    changed = true;
                }
            }
            let rarest = bodies[at].components.iter().min_by_key(|c| holders[&c.key]);
            if let Some(rarest) = rarest.filter(|_| bodies[at].unused == 0) {
                filed.entry(rarest.key.clone()).or_default().push(at);
            }
        }
    }
}

/// The difference of two sorted multisets, if the first contains the second.
fn without(whole: &[Component], part: &[Component]) -> Option<Vec<Component>> {
    let mut part = part.iter().peekable();
    let stays = |component: &&Component| part.next_if(|other| other.key == component.key).is_none();
    let rest = whole.iter().filter(stays).cloned().collect();
    part.next().is_none().then_some(rest)
}

/// Whether at some place two reduced bodies share a component. If none do, all
/// congruent graphs have one normal form.
pub(super) fn overlaps(cx: Context<'_>, forest: &mut Forest, work: &mut Workspace) -> bool {
    let mut places = vec![ROOT];
    forest.descend(&mut places);
    places.into_iter().any(|place| {
        let here: Vec<Id> =
            forest.children(place).filter(|&id| replicates(cx, forest, id)).collect();
        let (bodies, mut holders) = (work.bodies(cx, forest, &here), HashMap::new());
        bodies.iter().enumerate().any(|(at, Body { components, unused })| {
            // Two copies of an enclosing body would hold different bodies with a common component.
            let mixed =
                components.iter().any(|component| component.enclosed != components[0].enclosed);
            let mut shared = components.iter().map(|c| *holders.entry(&c.key).or_insert(at) != at);
            // An unused name could come from a body at any place.
            mixed || *unused > 0 || shared.any(|shared| shared)
        })
    })
}
