//! Telling that two matches edit a flat forest alike, before either result is labelled.
//!
//! The rule `a, b => link(a, b), link(b, a)` adds the same two edges for `a, b` as for `b, a`.

use hashbrown::HashSet;

use crate::drive::Derivation;
use crate::forest::{Id, NONE};

/// The edits that one source has had.
#[derive(Default)]
pub(super) struct Edits {
    /// Each is a rule, the edges that went, then `NONE`, then the types and names of those that came.
    seen: HashSet<Vec<u32>>,
    added: Vec<Id>,
}

impl Edits {
    pub(super) fn clear(&mut self) {
        self.seen.clear();
    }

    /// Whether no earlier target of its rule is this very forest, but for hints. One in which names were merged counts as new.
    pub(super) fn is_new(
        &mut self,
        &Derivation { rule, source, target, .. }: &Derivation<'_>,
    ) -> bool {
        let renamed = source.links.iter().zip(&target.links).fold(0, |any, (a, b)| any | a.0 ^ b.0);
        if renamed != 0 {
            return true;
        }
        let (old, all) = (source.edges.len() as Id, target.edges.len() as Id);
        self.added.clear();
        self.added.extend((old..all).filter(|&id| target[id].ty != NONE));
        self.added.sort_unstable_by_key(|&id| (target[id].ty, target.args(id)));
        let mut edit = Vec::with_capacity(16);
        edit.push(rule as u32);
        edit.extend((1..old).filter(|&id| target[id].ty == NONE).chain([NONE]));
        for &id in &self.added {
            edit.push(target[id].ty);
            edit.extend(target.args(id).iter().map(|link| link.0));
        }
        self.seen.insert(edit)
    }
}
