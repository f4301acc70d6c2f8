//! The replicated bodies that can be unfolded at one place.
//!
//! A body is a multiset of *components*: its parallel parts, joined by the body's own private
//! names. Where one body contains another, their difference can be unfolded and absorbed too, and
//! takes the larger one's place. Absorbing is confluent if the bodies then share no component.
//!
//! The bodies of `!(a[] | b[]) | !a[]` reduce to `b[]` and `a[]`, which share none. Those of
//! `!(a[] | b[]) | !(a[] | c[])` stay as they are, and *overlap*.

use hashbrown::{HashMap, HashSet};

use super::workspace::{Key, Workspace};
use crate::forest::{Env, Forest, Id, ROOT, parts, replicates};

#[derive(Clone)]
pub(crate) struct Component {
    pub(crate) key: Key,
    /// The outline of each top edge, and the shared names at or below it.
    pub(super) tops: Vec<(u64, Vec<usize>)>,
    /// Whether it uses a name of an enclosing body, and so has no copy until that is unfolded.
    pub(super) enclosed: bool,
}

/// A copy of a replicated body, unfolded outside the tree to be compared.
pub(crate) struct Replicated {
    pub(super) components: Vec<Component>,
    /// How many of its own names it does not use, where such names are kept.
    pub(super) unused: usize,
}

pub(super) fn private_names(forest: &Forest, tops: &[Id]) -> Vec<usize> {
    let edges = forest.subtrees(tops.iter().copied());
    edges.iter().flat_map(|&id| forest.args(id)).filter_map(|link| link.as_private()).collect()
}

/// The outlines of the parts of each body that the replication `id` can unfold, nested ones too.
pub(super) fn outlines(env: Env<'_>, forest: &Forest, id: Id, outlines: &[u64]) -> Vec<Vec<u64>> {
    let (mut bodies, mut pending) = (Vec::new(), vec![id]);
    while let Some(id) = pending.pop() {
        if forest[id].is_interned() {
            bodies.extend_from_slice(&env.templates.get(forest[id].template).bodies);
        } else {
            bodies.push(parts(env, forest, id).map(|part| outlines[part as usize]).collect());
            pending.extend(forest.children(id).filter(|&part| replicates(env, forest, part)));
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
    /// The bodies of `replications` and of those nested in them, reduced.
    pub(super) fn bodies(
        &mut self,
        env: Env<'_>,
        forest: &mut Forest,
        replications: &[Id],
    ) -> Vec<Replicated> {
        let (mark, mut bodies, mut pending) = (forest.mark(), Vec::new(), replications.to_vec());
        while let Some(id) = pending.pop() {
            let (fresh, holder) = (forest.hints.len(), forest.holder());
            self.regions.copy(env, forest, id, holder);
            let tops: Vec<Id> = parts(env, forest, holder).collect();
            self.outline_all(env, forest, &tops);
            let used: HashSet<usize> = private_names(forest, &tops).into_iter().collect();
            let shared: HashSet<_> = used.iter().copied().filter(|&name| name < fresh).collect();
            let owners = forest.children(holder).filter(|&id| env.shape(&forest[id]).is_owner());
            let owned = owners.flat_map(|id| forest.bound(env, id));
            let unused = owned.filter(|name| !used.contains(name)).count();
            let describe = |work: &Workspace, top: Id| {
                let mut names = private_names(forest, &[top]);
                names.retain(|name| shared.contains(name));
                (work.outlines[top as usize], names)
            };
            let enclosing = |name: &usize| (mark.names..fresh).contains(name);
            let component = |group: Vec<Id>| Component {
                key: self.key(env, forest, &group, &shared),
                tops: group.iter().map(|&top| describe(self, top)).collect(),
                enclosed: private_names(forest, &group).iter().any(enclosing),
            };
            let groups = components(forest, &tops, &shared);
            let mut components: Vec<_> = groups.into_iter().map(component).collect();
            components.sort_unstable_by(|a, b| a.key.cmp(&b.key));
            bodies.push(Replicated { components, unused });
            pending.extend(tops.iter().filter(|&&top| replicates(env, forest, top)));
        }
        forest.truncate(mark);

        reduce(&mut bodies);
        bodies
    }
}

/// Takes from each body the others that it contains, until none contains another.
fn reduce(bodies: &mut Vec<Replicated>) {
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
pub(crate) fn overlaps(env: Env<'_>, forest: &mut Forest, work: &mut Workspace) -> bool {
    forest.subtrees([ROOT]).into_iter().any(|place| {
        let here: Vec<Id> =
            forest.children(place).filter(|&id| replicates(env, forest, id)).collect();
        let (bodies, mut holders) = (work.bodies(env, forest, &here), HashMap::new());
        bodies.iter().enumerate().any(|(at, Replicated { components, unused })| {
            // Two copies of an enclosing body would hold different bodies with a common component.
            let mixed =
                components.iter().any(|component| component.enclosed != components[0].enclosed);
            let mut shared = components.iter().map(|c| *holders.entry(&c.key).or_insert(at) != at);
            // An unused name could come from a body at any place.
            mixed || *unused > 0 || shared.any(|shared| shared)
        })
    })
}
