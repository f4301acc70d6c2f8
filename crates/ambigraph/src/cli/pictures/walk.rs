//! A breadth-first walk that keeps the user's own names, which the explorer's packed states forget.

use std::collections::HashMap;

use super::subject::{Move, Subject};
use crate::cli::Result;

/// One state of a walk, with its steps and the numbers of their targets.
pub(super) struct Visit<'a, S: Subject> {
    pub(super) state: &'a S::State,
    pub(super) steps: Vec<(Move<S>, usize)>,
    /// Whether every step's target is among the states of the walk.
    pub(super) complete: bool,
    /// Each state as it was first reached. Earlier ones are there only if the walk keeps them.
    pub(super) states: &'a [Option<S::State>],
}

/// Visits at most `max_states` states, in the order of their numbers.
pub(super) fn walk<S: Subject>(
    subject: &S,
    start: &S::State,
    max_states: usize,
    keep: bool,
    mut moves: impl FnMut(&S::State) -> Result<Vec<Move<S>>>,
    mut visit: impl FnMut(Visit<S>) -> Result<()>,
) -> Result<()> {
    let mut numbers = HashMap::from([(subject.key(start), 0)]);
    let mut states = vec![Some(start.clone())];
    let mut next = 0;
    while let Some(slot) = states.get_mut(next) {
        let state = if keep { slot.clone() } else { slot.take() }.expect("it has not been visited");
        let (mut steps, mut complete) = (Vec::new(), true);
        for step in moves(&state)? {
            let key = subject.key(&step.target);
            if let Some(&known) = numbers.get(&key) {
                steps.push((step, known));
            } else if states.len() < max_states {
                numbers.insert(key, states.len());
                states.push(Some(step.target.clone()));
                steps.push((step, states.len() - 1));
            } else {
                complete = false;
            }
        }
        visit(Visit { state: &state, steps, complete, states: &states })?;
        next += 1;
    }
    Ok(())
}
