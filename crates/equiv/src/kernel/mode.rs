//! The rules of the game, which the prover follows and the checker enforces.

use ambigraph_syntax::{Head, Name, Names, Term};

use crate::kernel::challenge::{Case, Challenge};
use crate::kernel::class::{Class, is_static};
use crate::kernel::failure::Limit;
use crate::kernel::hoe;
use crate::kernel::laws::Law;
use crate::kernel::relation::Relation;
use crate::kernel::terms::{
    above_hole, above_variables, free_names, is_ground, is_name_variable, mentions, pending,
};
use crate::kernel::theory::Theory;

/// What a proof of one relation may do in one calculus.
#[derive(Clone, Copy)]
pub(crate) struct Mode<'a> {
    pub theory: &'a Theory,
    pub relation: Relation,
    /// The free names and process variables of the pair in question. No outer context binds them.
    pub constants: &'a Names,
}

impl Mode<'_> {
    /// Whether a transition must be answered by exactly one, with the same label.
    pub(crate) fn is_strong(self) -> bool {
        self.relation == Relation::Strong
    }

    fn is_seal(self) -> bool {
        self.theory.seal.is_some()
    }

    /// Whether an answer ends with a transition that has the challenge's label. Otherwise the
    /// defender reduces inside the label, as in semi-saturated bisimulation, and barbs count.
    pub(crate) fn is_labelled(self) -> bool {
        self.is_strong() || self.is_seal()
    }

    /// How many silent steps may come before the transition that answers `challenge`. There is no
    /// such transition if any run will do.
    pub(crate) fn delay(self, challenge: &Challenge) -> Option<usize> {
        if self.is_strong() || self.is_seal() && hoe::is_merge(challenge) {
            Some(0)
        } else {
            (self.is_seal() && challenge.rule != hoe::SILENT).then_some(usize::MAX)
        }
    }

    /// The attacker's moves from `process`, in a pair that [mentions] the `known` words.
    pub(crate) fn challenges(self, process: &Term, known: &Names) -> Result<Vec<Challenge>, Limit> {
        let Some(dialect) = self.theory.seal else {
            return Challenge::all(&self.theory.calculus, process, known);
        };
        let mut all = hoe::challenges(self.theory, dialect, process, self.constants)?;
        if self.relation == Relation::Hoe {
            all.extend(hoe::merges(process, known, self.constants));
        }
        Ok(all)
    }

    /// The targets of those `others` that have the label of `challenge`.
    pub(crate) fn matches(
        self,
        challenge: &Challenge,
        others: &[Challenge],
    ) -> Result<Vec<Term>, Limit> {
        if !self.is_seal() {
            return challenge.matches(&self.theory.calculus, others);
        }
        let alike = others.iter().filter(|other| other.rule == challenge.rule);
        Ok(alike.map(|other| other.target.clone()).collect())
    }

    /// The cases that `case` splits into, in a game on `pair`. The new name must mean nothing to its
    /// variables, and in Seal it must not pass for a constant.
    pub(crate) fn split(
        self,
        challenge: &Challenge,
        case: &Case,
        pair: [&Term; 2],
    ) -> Option<Vec<Case>> {
        let avoid = if self.is_seal() { self.constants } else { &formals(pair) };
        challenge.split(case, &free_names(pair), avoid)
    }

    /// Whether the relation must be symmetric. For may testing, two simulations are enough.
    pub(crate) fn is_symmetric(self) -> bool {
        self.relation != Relation::May
    }

    /// Whether a law preserves the relation.
    pub(crate) fn has(self, law: Law) -> bool {
        law.is_strong() || !self.is_strong()
    }

    /// Whether a relation that is closed under the challenges proves anything.
    pub(crate) fn has_lemmas(self) -> bool {
        let least = if self.is_strong() { Class::Inspecting } else { Class::Copying };
        self.theory.class >= least || self.is_seal()
    }

    /// Whether the defender may take several steps, and results may be rewritten. On the derived
    /// LTS, copies of a pair have to be related one at a time, which is sound only when neither
    /// happens. On Seal's own LTS each copy answers by itself.
    pub(crate) fn is_lenient(self) -> bool {
        self.theory.class >= Class::Linear || self.is_seal()
    }

    /// The longest run that answers a step.
    pub(crate) fn longest_answer(self) -> usize {
        if self.is_lenient() { usize::MAX } else { 1 }
    }

    /// The longest run that answers a barb.
    pub(crate) fn longest_wait(self) -> usize {
        if self.is_lenient() { usize::MAX } else { 0 }
    }

    /// Whether a law may turn one of `pair` into the other below the nodes `above`. Out of its
    /// context, a test would take a name that an input binds for a constant, and be decided.
    pub(crate) fn admits_law(self, above: &[&Head], pair: [&Term; 2]) -> bool {
        let may_test =
            |head: &Head| self.theory.signature().is_test(head) || head.callee().is_some();
        let has_test = pair.into_iter().flat_map(Term::heads).any(may_test);
        let mut inputs = above.iter().flat_map(|head| head.inputs());
        !(has_test && inputs.any(|name| free_names(pair).contains(name)))
            && self.admits_loss(above, pair)
    }

    /// Whether one of `pair` may replace the other below the nodes `above`. A seal cannot leave a
    /// parent whose private name it mentions, so in Seal the two may differ in constants alone.
    pub(crate) fn admits_loss(self, above: &[&Head], pair: [&Term; 2]) -> bool {
        if !self.is_seal() {
            return true;
        }
        let [left, right] = pair.map(mentions);
        let (names, is_under_input) =
            (free_names(pair), above.iter().any(|head| head.inputs().next().is_some()));
        // A process variable may use whatever an input above it binds.
        left.symmetric_difference(&right).all(|lost| {
            self.constants.contains(lost)
                && if names.contains(lost) { !is_bound(above, lost) } else { !is_under_input }
        })
    }

    /// A private name of a replicated body, which forbids any step from one of `pair` to the other
    /// inside `context`: the step might make or unmake a spare copy.
    pub(crate) fn replicated_name(self, context: &Term, pair: [&Term; 2]) -> Option<Name> {
        let sharing = self.theory.sharing.as_ref()?;
        pair.into_iter().find_map(|side| sharing.replicated(&context.plug(side)))
    }

    /// A private name of `pair` that its copies could use among themselves. No lemma has one.
    pub(crate) fn shared_name(self, pair: [&Term; 2]) -> Option<Name> {
        let sharing = self.theory.sharing.as_ref()?;
        pair.into_iter().find_map(|side| sharing.private(side.process()))
    }

    /// Whether a lemma may have this pair. Its process variables must wait behind prefixes: the
    /// labels are then the same for every instance, as no rule looks there.
    pub(crate) fn admits_pair(self, pair: [&Term; 2]) -> bool {
        let theory = self.theory;
        let takes_variables =
            theory.class == Class::Linear && theory.sharing.is_none() && !theory.puts_under_input();
        let is_open = |head: &Head| *head == Head::Hole || head.uses().any(is_name_variable);
        pair.into_iter().all(|side| match takes_variables {
            true => theory.guards_variables(side) && !side.heads().any(is_open),
            false => is_ground(side),
        })
    }

    /// Whether a proved pair may be used inside `context`. No input there may bind its names, and
    /// in Seal no restriction may bind one that its proof took for a constant.
    pub(crate) fn admits_lemma(self, context: &Term, pair: [&Term; 2]) -> bool {
        let Some(above) = above_hole(context) else { return false };
        // A variable hears an input of the context, unless one of the pair's own binds the same name.
        let free = free_names(pair);
        let fixed = &free | &formals(pair);
        let is_transparent = self.theory.class >= Class::Copying || self.is_seal();
        let shadows = || free.intersection(self.constants).any(|name| is_bound(&above, name));
        (is_transparent || context.nodes().len() == 1)
            && self.admits_pair(pair)
            && !pair.into_iter().any(|side| self.theory.is_beyond_seal(side))
            && self.admits_hole(&above)
            && self.admits_loss(&above, pair)
            && !above.iter().flat_map(|head| head.inputs()).any(|name| fixed.contains(name))
            && !(self.is_seal() && shadows())
            && self.shared_name(pair).is_none()
            && self.replicated_name(context, pair).is_none()
    }

    /// Whether a pair that is still being proved may be used inside `context`.
    pub(crate) fn admits_rest(self, context: &Term, pair: [&Term; 2]) -> bool {
        self.admits_lemma(context, pair)
            && above_hole(context).is_some_and(|above| is_static(self.theory.signature(), &above))
    }

    /// Whether a hole under these nodes stands for a process, not for an argument or a summand.
    pub(crate) fn admits_hole(self, above: &[&Head]) -> bool {
        let owner = above.iter().rfind(|head| !matches!(head, Head::New(_)));
        !above.iter().any(|head| head.is_argument())
            && owner.is_none_or(|head| self.theory.takes_hole(head))
    }
}

/// The names that an input or a substitution of the pair gives to a process variable.
fn formals(pair: [&Term; 2]) -> Names {
    let above = pair.into_iter().flat_map(above_variables).flat_map(|(_, above)| above);
    let heads = pair.into_iter().flat_map(Term::heads);
    above.flat_map(Head::inputs).chain(heads.flat_map(pending)).cloned().collect()
}

fn is_bound(above: &[&Head], name: &Name) -> bool {
    above.iter().flat_map(|head| head.binders()).any(|bound| bound == name)
}
