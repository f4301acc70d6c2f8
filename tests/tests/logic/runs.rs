//! Where the reductions of a state can lead.

use crate::terms::{Id, States, Terms};

impl Terms<'_> {
    pub(crate) fn future(&mut self, state: Id) -> Option<States> {
        self.through(state, &|_| true)
    }

    /// The ends of the runs from `state` whose other states all `pass`.
    pub(crate) fn through(&mut self, state: Id, pass: &dyn Fn(Id) -> bool) -> Option<States> {
        closure([state].into(), |p| if pass(p) { self.reducts(p) } else { Some([].into()) })
    }

    /// Whether all states of some maximal run `pass`: it comes to a terminal state or to a cycle.
    pub(crate) fn can_stay(&mut self, state: Id, pass: &dyn Fn(Id) -> bool) -> Option<bool> {
        let reached = self.through(state, pass)?;
        let ends = filter(&reached, |p| {
            let reducts = self.reducts(p)?;
            let back = filter(&reducts, |next| Some(self.through(next, pass)?.contains(&p)))?;
            Some(pass(p) && (reducts.is_empty() || !back.is_empty()))
        })?;
        Some(!ends.is_empty())
    }
}

pub(crate) fn filter(states: &States, mut keep: impl FnMut(Id) -> Option<bool>) -> Option<States> {
    let mut kept = States::new();
    for &state in states {
        kept.extend(keep(state)?.then_some(state));
    }
    Some(kept)
}

/// The least set that holds `states` and is closed under `next`.
pub(crate) fn closure(
    mut states: States,
    mut next: impl FnMut(Id) -> Option<States>,
) -> Option<States> {
    let mut pending = Vec::from_iter(states.clone());
    while let Some(state) = pending.pop() {
        pending.extend(next(state)?.into_iter().filter(|&it| states.insert(it)));
    }
    Some(states)
}
