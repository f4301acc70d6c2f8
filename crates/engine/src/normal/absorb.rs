//! Absorbing spare copies of replicated bodies: `P | !P` is `!P`, and `!0` is `0`.
//!
//! In `(new k)(put k | k[]) | !(new l)(put l | l[])`, outlines show that the replication may
//! absorb something. Its body has one component, and the edges that `k` connects have the same key.
//! Nothing else uses `k`, so they are a *spare* copy, and go.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::bodies::{Replicated, outlines, private_names};
use super::spares::{Census, Spares};
use super::workspace::{Key, Workspace};
use crate::forest::{Env, Forest, Id, NONE, parts, replicates};

/// Absorbs at each place of one forest in turn, from the leaves up.
#[derive(Default)]
pub(super) struct Absorber {
    /// Taken when first needed.
    census: Option<Census>,
    gone: HashSet<Id>,
    /// The places where an edge that is gone still hangs.
    untidy: HashSet<Id>,
}

/// Judging by outlines alone: the replications that may absorb something, or whose bodies may
/// overlap those of others.
fn suspects(env: Env<'_>, forest: &Forest, siblings: &[(u64, Id)], known: &[u64]) -> Vec<Id> {
    let bodies = |id: Id| match forest[id].template {
        NONE => Cow::Owned(outlines(env, forest, id, known)),
        number => Cow::Borrowed(&env.templates.get(number).bodies),
    };
    let replications =
        || siblings.iter().map(|&(_, id)| id).filter(|&id| replicates(env, forest, id));
    let present = |part: &u64| siblings.binary_search_by_key(part, |&(outline, _)| outline).is_ok();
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
    let suspect = |body: &Vec<u64>| body.iter().all(present) || body.iter().any(common);
    replications().filter(|&id| bodies(id).iter().any(suspect)).collect()
}

impl Absorber {
    /// Removes every spare copy at `place`. The outlines of all edges below it are known.
    pub(super) fn absorb(
        &mut self,
        env: Env<'_>,
        forest: &mut Forest,
        place: Id,
        work: &mut Workspace,
    ) {
        let empty = |forest: &Forest, id: Id| {
            replicates(env, forest, id) && !forest[id].is_interned() && forest[id].first == NONE
        };
        if forest.children(place).any(|id| empty(forest, id)) {
            forest.rehang(place, |forest, id| (!empty(forest, id)).then_some(place));
        }
        // In the order of their outlines, so that the result does not depend on the user's order.
        work.siblings.clear();
        work.siblings.extend(parts(env, forest, place).map(|id| (work.outlines[id as usize], id)));
        work.siblings.sort_unstable();
        let suspects = suspects(env, forest, &work.siblings, &work.outlines);
        if suspects.is_empty() {
            return;
        }

        work.has_suspects = true;
        let mut bodies = work.bodies(env, forest, &suspects);
        bodies.retain(|body| body.components.iter().all(|component| !component.enclosed));
        let tops = bodies.iter().flat_map(|body| &body.components).flat_map(|c| &c.tops);
        let wanted: HashSet<u64> = tops.map(|&(outline, _)| outline).collect();
        let mut census = self.census.take().unwrap_or_else(|| Census::new(env, forest));
        // A copy may hold a replication with spare copies of its own, which must go first.
        let mut before = None;
        while before.replace(self.gone.len()) != Some(self.gone.len()) {
            work.siblings
                .retain(|(outline, id)| wanted.contains(outline) && !self.gone.contains(id));
            let (spares, mut found) = (Spares::new(forest, place, &work.siblings), HashMap::new());
            for body in &bodies {
                for component in &body.components {
                    let find = || spares.copies(env, forest, &census, component, work);
                    found.entry(&component.key).or_insert_with(find);
                }
                self.take_copies(env, forest, body, &mut found, census.scope(place), &mut census);
            }
        }
        self.census = Some(census);
        self.sweep(forest, place);
    }

    /// Removes as many whole copies of `body` as were `found` of its components.
    fn take_copies<'a>(
        &mut self,
        env: Env<'_>,
        forest: &Forest,
        body: &'a Replicated,
        found: &mut HashMap<&'a Key, Vec<Vec<Id>>>,
        scope: Id,
        census: &mut Census,
    ) {
        let idle = |id: &Id| census.is_idle(env, forest, *id) && !self.gone.contains(id);
        let mut unused: Vec<Id> =
            forest.children(scope).take_while(|_| body.unused > 0).filter(idle).collect();
        while let Some(keep) = unused.len().checked_sub(body.unused) {
            let mut groups = Vec::new();
            for component in &body.components {
                let copies = found.entry(&component.key).or_default();
                let whole = |copy: &Vec<Id>| !copy.iter().any(|id| self.gone.contains(id));
                let copy = std::iter::from_fn(|| copies.pop()).find(whole);
                groups.extend(copy.map(|copy| (&component.key, copy)));
            }
            if groups.len() < body.components.len() {
                // Another body may want them.
                groups.into_iter().for_each(|(key, copy)| found.entry(key).or_default().push(copy));
                return;
            }
            let edges = groups.into_iter().flat_map(|(_, copy)| copy);
            let copy: Vec<Id> = edges.chain(unused.split_off(keep)).collect();
            census.count(&private_names(forest, &copy), -1);
            self.untidy.extend(copy.iter().map(|&id| forest[id].parent));
            self.gone.extend(copy);
        }
    }

    /// Unhooks what is gone from `place`. An owner edge hangs at its scope, and waits there until
    /// the climb arrives, so that a wide scope is swept once.
    #[inline]
    pub(super) fn sweep(&mut self, forest: &mut Forest, place: Id) {
        if !self.untidy.is_empty() && self.untidy.remove(&place) {
            forest.rehang(place, |_, id| (!self.gone.contains(&id)).then_some(place));
        }
    }

    /// Keeps the census true while `change` alters the uses of names at and below `id`.
    pub(super) fn recounting<T>(
        &mut self,
        forest: &mut Forest,
        id: Id,
        change: impl FnOnce(&mut Forest) -> T,
    ) -> T {
        let Some(census) = &mut self.census else { return change(forest) };
        census.count(&private_names(forest, &[id]), -1);
        let result = change(forest);
        census.count(&private_names(forest, &[id]), 1);
        result
    }
}
