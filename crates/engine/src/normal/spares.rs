//! Finding the copies of a body's component among the edges at one place.

use hashbrown::{HashMap, HashSet};

use super::bodies::{Component, private_names};
use super::workspace::Workspace;
use crate::forest::{Env, Forest, Id, NONE, ROOT};

/// Where the private names of a whole forest are used and owned.
pub(super) struct Census {
    /// For each name, how often it is used, by its owner edge too, and that edge.
    names: Vec<(usize, Id)>,
    /// For each place, the nearest scope at or above it.
    scopes: Vec<Id>,
}

impl Census {
    pub(crate) fn new(env: Env<'_>, forest: &Forest) -> Census {
        let mut names = vec![(0, NONE); forest.hints.len()];
        names[..env.shared].iter_mut().for_each(|(uses, _)| *uses = 1);
        let mut scopes = vec![ROOT; forest.edges.len()];
        for id in forest.subtrees(forest.children(ROOT)) {
            let shape = env.shape(&forest[id]);
            scopes[id as usize] = if shape.scope { id } else { scopes[forest[id].parent as usize] };
            for name in forest.args(id).iter().filter_map(|link| link.as_private()) {
                names[name].0 += 1;
                if shape.is_owner() {
                    names[name].1 = id;
                }
            }
        }
        Census { names, scopes }
    }

    pub(crate) fn scope(&self, place: Id) -> Id {
        self.scopes[place as usize]
    }

    /// Adds `change` to the uses of each of `names`.
    pub(crate) fn count(&mut self, names: &[usize], change: isize) {
        for &name in names {
            self.names[name].0 = self.names[name].0.strict_add_signed(change);
        }
    }

    /// Whether `id` owns a name that nothing uses.
    pub(super) fn is_idle(&self, env: Env<'_>, forest: &Forest, id: Id) -> bool {
        env.shape(&forest[id]).is_owner()
            && forest.bound(env, id).all(|name| self.names[name].0 == 1)
    }

    /// The owner edges of a group's names, if every name that is not shared could be restricted
    /// around the group alone.
    fn owners(
        &self,
        env: Env<'_>,
        forest: &Forest,
        group: &[Id],
        shared: &HashSet<usize>,
        scope: Id,
    ) -> Option<Vec<Id>> {
        let edges = forest.subtrees(group.iter().copied());
        let bound: HashSet<usize> = edges.iter().flat_map(|&id| forest.bound(env, id)).collect();
        let mut names = private_names(forest, group);
        names.retain(|name| !shared.contains(name) && !bound.contains(name));
        names.sort_unstable();
        let mut owners = Vec::new();
        for uses in names.chunk_by(|a, b| a == b) {
            let (all, owner) = self.names[uses[0]];
            let owned_at = if owner == NONE { ROOT } else { forest[owner].parent };
            if owned_at != scope || all != uses.len() + usize::from(owner != NONE) {
                return None;
            }
            owners.extend((owner != NONE).then_some(owner));
        }
        Some(owners)
    }
}

/// Some children of one place, filed so that a component meets only those that resemble it.
pub(super) struct Spares {
    place: Id,
    /// By outline, and by outline with a private name that they use.
    alike: HashMap<(u64, Option<usize>), Vec<Id>>,
    users: HashMap<usize, Vec<Id>>,
}

impl Spares {
    /// Files `siblings`, each given with its outline.
    pub(crate) fn new(forest: &Forest, place: Id, siblings: &[(u64, Id)]) -> Spares {
        let mut spares = Spares { place, alike: HashMap::new(), users: HashMap::new() };
        for &(outline, id) in siblings {
            let mut names = private_names(forest, &[id]);
            names.sort_unstable();
            names.dedup();
            for name in names.iter().copied().map(Some).chain([None]) {
                spares.alike.entry((outline, name)).or_default().push(id);
            }
            names.into_iter().for_each(|name| spares.users.entry(name).or_default().push(id));
        }
        spares
    }

    /// Each copy of `component`: its top edges, and the owner edges of its names.
    pub(crate) fn copies(
        &self,
        env: Env<'_>,
        forest: &Forest,
        census: &Census,
        component: &Component,
        work: &mut Workspace,
    ) -> Vec<Vec<Id>> {
        let shared = component.tops.iter().flat_map(|(_, names)| names).copied().collect();
        let clues = component.tops.iter().flat_map(|(outline, names)| {
            names.iter().copied().map(Some).chain([None]).map(|name| (*outline, name))
        });
        let lists = clues.map(|clue| self.alike.get(&clue).map_or(&[][..], Vec::as_slice));
        let (mut seen, scope) = (HashSet::new(), census.scope(self.place));
        let copy = |&seed: &Id| {
            let mut group = self.group(forest, seed, &shared, component.tops.len(), &mut seen)?;
            let owners = census.owners(env, forest, &group, &shared, scope)?;
            (work.key(env, forest, &group, &shared) == component.key).then(|| {
                group.extend(owners);
                group
            })
        };
        lists.min_by_key(|list| list.len()).into_iter().flatten().filter_map(copy).collect()
    }

    /// The siblings that names other than `shared` connect to `seed`, if `size` and not `seen`.
    fn group(
        &self,
        forest: &Forest,
        seed: Id,
        shared: &HashSet<usize>,
        size: usize,
        seen: &mut HashSet<Id>,
    ) -> Option<Vec<Id>> {
        let (mut group, mut followed, mut done) = (vec![seed], HashSet::new(), 0);
        if !seen.insert(seed) {
            return None;
        }
        while let Some(&id) = group.get(done) {
            for name in private_names(forest, &[id]) {
                if !shared.contains(&name) && followed.insert(name) {
                    let users = Some(&self.users[&name]).filter(|users| users.len() <= size)?;
                    group.extend(users.iter().filter(|&&user| seen.insert(user)));
                }
            }
            done += 1;
        }
        (group.len() == size).then_some(group)
    }
}
