//! States in the user's own names. A packed state has forgotten them, so they are carried along
//! the steps that first reached it.

use std::collections::{HashMap, VecDeque};

use ambigraph_calculus::{Named, Reading, Space};
use ambigraph_explore::StateSpace;
use rayon::{ThreadPoolBuilder, prelude::*};

/// About how many states are named at once.
const BATCH: usize = 512;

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

/// What `show` makes of the states `wanted`, which are in order, or else of all.
///
/// It holds about one level at a time. Naming a state costs far more than finding it, so the
/// children of several parents are named at once, on `threads` threads.
pub(super) fn states<'a, R: Reading, T: Send + 'a>(
    space: &'a Space<R>,
    explored: &'a StateSpace,
    wanted: Option<&'a [u32]>,
    threads: usize,
    show: impl Fn(&Named) -> T + Sync + 'a,
) -> impl Iterator<Item = T> + 'a {
    let is_wanted = move |state| wanted.is_none_or(|wanted| wanted.binary_search(&state).is_ok());
    let mut is_ancestor = vec![false; explored.states() as usize];
    for state in (0..explored.states()).rev() {
        if let Some(parent) =
            explored.parent(state).filter(|_| is_ancestor[state as usize] || is_wanted(state))
        {
            is_ancestor[parent as usize] = true;
        }
    }
    let first = is_wanted(0).then(|| show(&space.start()));
    let mut ancestors = VecDeque::from_iter(is_ancestor[0].then(|| (0, space.start())));
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().ok();
    let mut next = 1;
    let batches = std::iter::from_fn(move || {
        let is_needed = |&state: &u32| is_ancestor[state as usize] || is_wanted(state);
        let (mut families, mut size) = (Vec::new(), 0);
        while size < BATCH
            && let Some((parent, named)) = ancestors.pop_front()
        {
            // Later states never have earlier parents.
            let start = next;
            next = (start..explored.states())
                .find(|&state| explored.parent(state) > Some(parent))
                .unwrap_or(explored.states());
            let children: Vec<u32> = (start..next).filter(is_needed).collect();
            size += children.len();
            families.push((named, children));
        }
        let name = |(parent, children): &(Named, Vec<u32>)| {
            let mut successors = successors(space, parent);
            let child = |&state: &u32| {
                let packed = explored.state(state);
                let named = successors.remove(packed).unwrap_or_else(|| space.unpack(packed));
                let shown = is_wanted(state).then(|| show(&named));
                (is_ancestor[state as usize].then_some((state, named)), shown)
            };
            children.iter().map(child).collect::<Vec<_>>()
        };
        let named: Vec<_> = match (&pool, families.len()) {
            (_, 0) => return None,
            (Some(pool), 2..) => pool.install(|| families.par_iter().flat_map_iter(name).collect()),
            _ => families.iter().flat_map(name).collect(),
        };
        let (kept, shown): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        ancestors.extend(kept.into_iter().flatten());
        Some(shown)
    });
    first.into_iter().chain(batches.flatten().flatten())
}

/// The successors of a state in its own names, by their packed form.
pub(super) fn successors<R: Reading>(space: &Space<R>, state: &Named) -> HashMap<Vec<u8>, Named> {
    let successors = space.named_successors(state).unwrap_or_default().into_iter().rev();
    successors.map(|(_, named, packed)| (packed, named)).collect()
}
