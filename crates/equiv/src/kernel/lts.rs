//! An LTS whose labels have no process variables, and the check of a bisimulation on it.

use std::collections::HashSet;
use std::hash::Hash;

use ambigraph_calculus::Key;
use ambigraph_syntax::Term;

use crate::kernel::failure::{Limit, Rejection, require};
use crate::kernel::relation::Side;
use crate::kernel::theory::Theory;

/// A transition of one state, and the other state's transitions with the same label.
pub(crate) struct Attack<S> {
    pub label: String,
    /// Where it leads: to one state, or to the two halves of a concretion.
    pub targets: Vec<S>,
    /// For each answer, the states that must match the targets.
    pub answers: Vec<Vec<S>>,
}

pub(crate) trait Lts {
    type State: Clone;
    type Key: Clone + Eq + Hash;

    fn key(&self, state: &Self::State) -> Self::Key;

    fn print(&self, state: &Self::State) -> String;

    fn read(&self, text: &str) -> Result<Self::State, Rejection>;

    fn attacks(&self, pair: [&Self::State; 2]) -> Result<Vec<Attack<Self::State>>, Limit>;

    /// A smaller pair whose bisimilarity implies that of this one: it lacks a common context for
    /// which bisimilarity is a congruence, or garbage.
    fn cancel(&self, pair: [&Self::State; 2]) -> Option<[Self::State; 2]>;
}

/// An [`Lts`] whose states are the terms of a calculus.
pub(crate) trait OnTerms {
    fn theory(&self) -> &Theory;

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit>;

    fn cancel(&self, _: [&Term; 2]) -> Option<[Term; 2]> {
        None
    }
}

impl<L: OnTerms> Lts for L {
    type State = Term;
    type Key = Key;

    fn key(&self, state: &Term) -> Key {
        self.theory().key(state)
    }

    fn print(&self, state: &Term) -> String {
        self.theory().print(state)
    }

    fn read(&self, text: &str) -> Result<Term, Rejection> {
        self.theory().read(text)
    }

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit> {
        OnTerms::attacks(self, pair)
    }

    fn cancel(&self, pair: [&Term; 2]) -> Option<[Term; 2]> {
        OnTerms::cancel(self, pair)
    }
}

/// Checks that `pairs` is a bisimulation up to context that holds `root`.
pub(crate) fn check<L: Lts>(
    lts: &L,
    root: [&str; 2],
    pairs: &[[String; 2]],
) -> Result<(), Rejection> {
    let read = |[left, right]: [&str; 2]| Ok::<_, Rejection>([lts.read(left)?, lts.read(right)?]);
    let keys = |pair: [&L::State; 2]| pair.map(|state| lts.key(state));
    let states = pairs.iter().map(|[left, right]| read([left, right]));
    let states = states.collect::<Result<Vec<_>, _>>()?;
    let listed: HashSet<_> = states.iter().map(|pair| keys(pair.each_ref())).collect();
    let is_listed = |[left, right]: [L::Key; 2]| left == right || listed.contains(&[left, right]);
    let is_related = |pair: [&L::State; 2]| {
        is_listed(keys(pair)) || lts.cancel(pair).is_some_and(|p| is_listed(keys(p.each_ref())))
    };
    require(is_related(read(root)?.each_ref()), || "the two are not among the pairs".into())?;
    for (pair, [left, right]) in states.iter().zip(pairs) {
        for side in Side::BOTH {
            for Attack { label, targets, answers } in lts.attacks(side.first(pair.each_ref()))? {
                let holds = |answer: &Vec<L::State>| {
                    targets.iter().zip(answer).all(|(one, two)| is_related(side.first([one, two])))
                };
                require(answers.iter().any(holds), || {
                    format!("the pair of {left} and {right}: the {side}'s {label} has no answer")
                })?;
            }
        }
    }
    Ok(())
}
