//! Structural congruence, decided by a canonical form on terms.
//!
//! The axioms are those of Bonchi, Gadducci and Monreale, Table 2, with `(νn)0 ≡ 0`,
//! `!P ≡ P | !P`, `!0 ≡ 0` and flat paths. A restriction passes through every operator but `!`.
//!
//! The form gives each restriction its least scope, so that the processes side by side in one place
//! fall into *molecules* that share no private name. It numbers a molecule's names in the order
//! that gives the least form. A place is then a vector that counts molecules, and `!P ≡ P | !P`
//! says that vectors are equal modulo those of the replicated bodies.

mod form;
mod part;

use std::collections::BTreeSet;

use super::Process;

/// A structural congruence. The default has `(νn)0 ≡ 0`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Congruence {
    /// Leaves out `(νn)0 ≡ 0`, as Bonchi, Gadducci and Monreale do.
    pub keep_unused_names: bool,
}

/// A canonical form. Processes with equal keys are congruent.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    place: form::Place,
    exact: bool,
}

impl Key {
    /// Whether every congruent process with an exact key has this one.
    ///
    /// A key is inexact in three cases: a replicated body has a replication that ties the body's
    /// own private name to a part without it, as in `!(νn)!(n[] | a[])`; a replicated body has an
    /// unused name that is kept; or there are too many symmetric names to try every order.
    pub fn is_exact(&self) -> bool {
        self.exact
    }
}

impl Congruence {
    /// The canonical form of a process or a context.
    pub fn key(self, process: &Process) -> Key {
        let region = part::Region::new(&process.refreshed(), self.keep_unused_names);
        let mut search = form::Search::default();
        let place = search.region(&region, &BTreeSet::new(), 0);
        Key { place, exact: !search.inexact }
    }

    /// Whether `P ≡ Q`, or `None` if their keys differ and one is [inexact](Key::is_exact).
    pub fn congruent(self, p: &Process, q: &Process) -> Option<bool> {
        let (p, q) = (self.key(p), self.key(q));
        let same = p.place == q.place;
        (same || (p.exact && q.exact)).then_some(same)
    }
}
