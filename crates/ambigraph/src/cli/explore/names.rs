//! States in the user's own names. A packed state has forgotten them, so they are carried along
//! the steps that first reached it.

use std::collections::{HashMap, VecDeque};

use ambigraph_calculus::{Named, Reading, Space};
use ambigraph_explore::StateSpace;

/// A run: each step's rule, and the state after it.
pub(super) type Trace = Vec<(String, String)>;

/// The run from the start through some packed states.
pub(super) fn trace<'a, R: Reading>(
    space: &Space<R>,
    states: impl Iterator<Item = &'a [u8]>,
) -> Trace {
    let mut current = space.start();
    let step = |state| {
        let rule;
        (rule, current) = space.follow(&current, state).expect("the explorer took this step");
        (space.rule_name(rule).to_owned(), space.print(&current))
    };
    states.map(step).collect()
}

/// A shortest run to a state.
pub(super) fn trace_to<R: Reading>(space: &Space<R>, explored: &StateSpace, state: u32) -> Trace {
    trace(space, explored.path(state)[1..].iter().map(|&state| explored.state(state)))
}

/// The states `wanted`, which are in order, or else all. It holds about one level at a time.
pub(super) fn states<'a, R: Reading>(
    space: &'a Space<R>,
    explored: &'a StateSpace,
    wanted: Option<&'a [u32]>,
) -> impl Iterator<Item = Named> + 'a {
    let is_wanted = move |state| wanted.is_none_or(|wanted| wanted.binary_search(&state).is_ok());
    let mut is_ancestor = vec![false; explored.states() as usize];
    for state in (0..explored.states()).rev() {
        if let Some(parent) =
            explored.parent(state).filter(|_| is_ancestor[state as usize] || is_wanted(state))
        {
            is_ancestor[parent as usize] = true;
        }
    }
    let mut ancestors = VecDeque::new();
    // The latest parent: its number, itself, and its successors by their packed form.
    let mut family = (None, space.start(), HashMap::new());
    (0..explored.states()).filter_map(move |state| {
        let (is_ancestor, is_wanted) = (is_ancestor[state as usize], is_wanted(state));
        if !is_ancestor && !is_wanted {
            return None;
        }
        let (parent, packed) = (explored.parent(state), explored.state(state));
        if parent != family.0 {
            let named = ancestors.pop_front().expect("parents come in order");
            let successors = space.named_successors(&named).unwrap_or_default().into_iter().rev();
            family =
                (parent, named, successors.map(|(_, named, packed)| (packed, named)).collect());
        }
        let named = match parent {
            None => space.start(),
            Some(_) => family.2.remove(packed).unwrap_or_else(|| space.unpack(packed)),
        };
        ancestors.extend(is_ancestor.then(|| named.clone()));
        is_wanted.then_some(named)
    })
}
