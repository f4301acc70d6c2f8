//! The rules of the game on the derived LTS, which the prover follows and the checker enforces.

use ambigraph_syntax::{Head, Term};

use crate::laws::Law;
use crate::terms::{above_hole, binds, free_names, is_ground};
use crate::theory::Class;
use crate::{Relation, Theory};

/// What a proof of one relation may do in one calculus.
#[derive(Clone, Copy)]
pub(crate) struct Mode<'a> {
    pub theory: &'a Theory,
    pub relation: Relation,
}

impl Mode<'_> {
    /// Whether a transition must be answered by one with the same label. Otherwise the defender
    /// reduces inside the label, as in semi-saturated bisimulation, and barbs count.
    pub(crate) fn is_strong(self) -> bool {
        self.relation == Relation::Strong
    }

    /// Whether the relation must be symmetric. For may testing, two simulations are enough.
    pub(crate) fn is_symmetric(self) -> bool {
        self.relation != Relation::May
    }

    /// Whether a law preserves the relation.
    pub(crate) fn has(self, law: Law) -> bool {
        law.is_strong() || !self.is_strong()
    }

    /// Whether a relation closed under the derived LTS proves anything.
    pub(crate) fn has_lemmas(self) -> bool {
        self.theory.class >= if self.is_strong() { Class::Inspecting } else { Class::Copying }
    }

    /// Whether the defender may take several steps, and results may be rewritten. Copies of a
    /// pair have to be related one at a time, which is sound only when neither happens.
    pub(crate) fn is_lenient(self) -> bool {
        self.theory.class >= Class::Linear
    }

    /// The longest run that answers a step.
    pub(crate) fn longest_answer(self) -> usize {
        if self.is_lenient() { usize::MAX } else { 1 }
    }

    /// The longest run that answers a barb.
    pub(crate) fn longest_wait(self) -> usize {
        if self.is_lenient() { usize::MAX } else { 0 }
    }

    /// Whether a proved pair may be used inside `context`: no input there may bind its names.
    pub(crate) fn admits_lemma(self, context: &Term, pair: [&Term; 2]) -> bool {
        let Some(above) = above_hole(context) else { return false };
        let free = free_names(pair);
        let is_transparent = self.theory.class >= Class::Copying || context.nodes().len() == 1;
        is_transparent
            && pair.into_iter().all(is_ground)
            && self.admits_hole(&above)
            && !above.iter().flat_map(|head| binds(head)).any(|name| free.contains(name))
    }

    /// Whether a pair that is still being proved may be used inside `context`.
    pub(crate) fn admits_rest(self, context: &Term, pair: [&Term; 2]) -> bool {
        self.admits_lemma(context, pair)
            && above_hole(context).is_some_and(|above| self.theory.is_static(&above))
    }

    /// Whether a hole under these nodes stands for a process, not for a message or a summand.
    pub(crate) fn admits_hole(self, above: &[&Head]) -> bool {
        let owner = above.iter().rfind(|head| !matches!(head, Head::New(_)));
        !above.contains(&&Head::Message) && owner.is_none_or(|head| self.theory.takes_hole(head))
    }
}
