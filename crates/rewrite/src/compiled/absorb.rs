//! Absorbing spare copies of replicated bodies: `P | !P` is `!P`, and `!0` is `0`.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::bodies::{Body, Key, components, outlines, parts, private_names, replicates};
use super::forest::{Context, Forest, Id, NONE, ROOT};
use super::normalise::Workspace;

/// Absorbs at each place of one forest in turn, from the leaves up.
#[derive(Default)]
pub(super) struct Absorber {
    /// For each private name, how often it is used and its owner edge. Counted when first needed.
    census: Option<Vec<(usize, Id)>>,
    gone: HashSet<Id>,
}

/// The siblings that have `outline`.
fn alike(siblings: &[(u64, Id)], outline: u64) -> impl Iterator<Item = Id> {
    let from = siblings.partition_point(|&(other, _)| other < outline);
    siblings[from..].iter().take_while(move |&&(other, _)| other == outline).map(|&(_, id)| id)
}

/// Judging by outlines alone: the replications that may absorb something, each with the siblings
/// that it may absorb. Replications whose bodies may overlap come together.
fn suspects(
    cx: Context<'_>,
    forest: &Forest,
    siblings: &[(u64, Id)],
    known: &[u64],
) -> Vec<(Vec<Id>, Vec<Id>)> {
    let bodies = |id: Id| match forest[id].template {
        NONE => Cow::Owned(outlines(cx, forest, id, known)),
        number => Cow::Borrowed(&cx.templates.get(number).bodies),
    };
    let replications =
        || siblings.iter().map(|&(_, id)| id).filter(|&id| replicates(cx, forest, id));
    let present = |part: &u64| alike(siblings, *part).next().is_some();
    if !replications().any(|id| bodies(id).iter().flatten().any(present)) {
        return Vec::new();
    }

    // How many bodies have each outline, and whether one of them has other parts too.
    let mut holders: HashMap<u64, (usize, bool)> = HashMap::new();
    for mut body in replications().flat_map(|id| bodies(id).into_owned()) {
        let several = body.len() > 1;
        body.sort_unstable();
        body.dedup();
        for part in body {
            let holder = holders.entry(part).or_default();
            *holder = (holder.0 + 1, holder.1 || several);
        }
    }
    let common = |part: &u64| holders[part].0 > 1 && holders[part].1;
    let (entangled, apart): (Vec<Id>, Vec<Id>) =
        replications().partition(|&id| bodies(id).iter().flatten().any(common));
    let with_candidates = |group: Vec<Id>| {
        let bodies = group.iter().flat_map(|&id| bodies(id).into_owned());
        let mut wanted: Vec<u64> = bodies
            .filter(|body| body.iter().all(|part| present(part) || common(part)))
            .flatten()
            .collect();
        wanted.sort_unstable();
        wanted.dedup();
        let candidates: Vec<Id> =
            wanted.into_iter().flat_map(|part| alike(siblings, part)).collect();
        (!candidates.is_empty()).then_some((group, candidates))
    };
    apart.into_iter().map(|id| vec![id]).chain([entangled]).filter_map(with_candidates).collect()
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
        work.siblings.clear();
        work.siblings.extend(parts(cx, forest, place).map(|id| (work.outlines[id as usize], id)));
        work.siblings.sort_unstable();
        let suspects = suspects(cx, forest, &work.siblings, &work.outlines);
        if suspects.is_empty() {
            return;
        }

        self.census.get_or_insert_with(|| census(cx, forest));
        let scope = forest.scope_of(cx, place);
        let unfold =
            |(group, candidates): (Vec<Id>, _)| (work.bodies(cx, forest, &group), candidates);
        let mut suspects: Vec<(Vec<Body>, Vec<Id>)> = suspects.into_iter().map(unfold).collect();
        // A copy may hold a replication with spare copies of its own, which must go first.
        let mut before = None;
        while before.replace(self.gone.len()) != Some(self.gone.len()) {
            for (bodies, candidates) in &mut suspects {
                for body in bodies.iter().filter(|body| body.components.iter().all(|c| !c.enclosed))
                {
                    candidates.retain(|id| !self.gone.contains(id));
                    self.take_copies(cx, forest, body, candidates, scope, work);
                }
            }
        }
        if !self.gone.is_empty() {
            // Owner edges hang at the scope, which may lie further up.
            for place in [place, scope] {
                forest.rehang(place, |_, id| (!self.gone.contains(&id)).then_some(place));
            }
            self.gone.clear();
        }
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
            let take = body.components.iter().map(|component| spare.get_mut(&component.key)?.pop());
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
