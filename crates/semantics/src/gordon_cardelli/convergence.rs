//! Exhibition of a name, and convergence to it: Section 3.

use std::collections::HashSet;

use super::{Act, hardenings, transitions};
use crate::ambients::{Congruence, Name, Process, limits};

/// `P ↓ n`, by Proposition 4: `P > (νp̃)⟨n[P']⟩P''` and `n ∉ p̃`.
pub fn exhibits(process: &Process, name: &Name) -> bool {
    // The names of `p̃` are fresh, so `name` is none of them.
    hardenings(process).iter().any(|c| c.prime.as_ambient().is_some_and(|(n, _)| n == name))
}

/// Whether `P ⇓ n`.
#[derive(Clone, Debug)]
pub enum Convergence {
    /// It does, by this shortest run, which starts after `P`.
    Yes(Vec<Process>),
    /// No reachable process exhibits the name.
    No,
    /// A limit ended the search.
    Unknown,
}

/// `P ⇓ n`, by a search through at most `max_states` processes.
pub fn converges(process: &Process, name: &Name, max_states: usize) -> Convergence {
    let key = |p: &Process| Congruence::default().key(p);
    let mut seen = HashSet::from([key(process)]);
    // Each state after the position of its predecessor.
    let mut states = vec![(0, process.clone())];
    let mut next = 0;
    while let Some((_, state)) = states.get(next) {
        if next >= max_states || limits::check(state).is_err() {
            return Convergence::Unknown;
        }
        if exhibits(state, name) {
            let back = std::iter::successors(Some(next), |&i| Some(states[i].0));
            let mut run: Vec<_> =
                back.take_while(|&i| i > 0).map(|i| states[i].1.clone()).collect();
            run.reverse();
            return Convergence::Yes(run);
        }
        for (_, act, target) in transitions(state) {
            if act == Act::Tau && seen.insert(key(&target)) {
                states.push((next, target));
            }
        }
        next += 1;
    }
    Convergence::No
}
