//! Leaving out the outer boxes of a state that is wrapped in many.
//!
//! In `a[b[c[d[e[f[P]]]]]]` a rule that looks two boxes deep can take `a` only with `b` and `c`,
//! whatever `P` is. So if the boxes alone have no step, `a` stays as it is in every successor, and the
//! steps are those of `b[c[d[e[f[P]]]]]`.
//!
//! Trying the boxes empty is safe, as a condition can only forbid a match for what a box holds. And
//! they are transparent, so no owner edge leaves `P` for a place outside them.

use hashbrown::HashMap;

use super::rewriter::Rewriter;
use crate::storage::{SMALL, Written};

/// It forgets what it knows once that is so many chains of boxes.
const MAX_CHAINS: usize = 1 << 12;

#[derive(Default)]
pub(super) struct Wrappers {
    /// Whether a chain of boxes has no step and no private name.
    is_idle: HashMap<Vec<u8>, bool>,
    /// Where the body of each box starts.
    bodies: Vec<usize>,
}

impl Wrappers {
    /// Splits `state` into the boxes that can be left out, and the rest. Also says whether what all
    /// its boxes hold is one large leaf.
    #[inline]
    pub(super) fn split<'s>(
        &mut self,
        with: &mut Rewriter<'_>,
        state: &'s [u8],
    ) -> (&'s [u8], &'s [u8], bool) {
        let (Some(words), Some(plans)) = (&with.codec.words, &with.engine.item_plans) else {
            return (&[], state, true);
        };
        self.bodies.clear();
        let (mut at, mut is_leaf) = (0, false);
        while at < state.len() {
            let part = words.read(state, &mut at);
            is_leaf = matches!(part, Written::Long(_)) && at == state.len();
            let Written::Head(_, 1) = part else { break };
            self.bodies.push(at);
        }
        // So many stay that no step reaches past them, or makes one that is left out small.
        let Some(last) = self.bodies.len().checked_sub(plans.depth + SMALL as usize + 1) else {
            return (&[], state, is_leaf);
        };
        let (outer, rest) = state.split_at(self.bodies[last]);
        let chain = &state[..self.bodies[self.bodies.len() - 1]];
        if words.end_of_part(rest, 0) == rest.len() && self.is_idle(with, chain) {
            (outer, rest, is_leaf)
        } else {
            (&[], state, is_leaf)
        }
    }

    fn is_idle(&mut self, with: &mut Rewriter<'_>, chain: &[u8]) -> bool {
        if self.is_idle.len() > MAX_CHAINS {
            self.is_idle.clear();
        }
        *self.is_idle.entry_ref(chain).or_insert_with(|| {
            // The innermost box is emptied.
            with.load(&[&chain[..chain.len() - 1], &[0]].concat());
            let mut is_idle = with.source.links.iter().all(|link| link.as_constant().is_some());
            let stop = |_, _: &[u8]| {
                is_idle = false;
                false
            };
            with.steps(|_, _| true, stop).is_ok() && is_idle
        })
    }
}
