//! States in the user's own names. A packed state has forgotten them, so they are carried along
//! the steps that first reached it.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use ambigraph_calculus::{Named, Namer, Texts};
use ambigraph_explore::Watch;
use rayon::{ThreadPoolBuilder, prelude::*};

/// About how many states are named at once.
const BATCH: usize = 512;

/// What `show` makes of the states `wanted`, which are in order, or else of all. They end
/// early if `watch` halts.
///
/// It holds about one level at a time. Naming a state costs far more than finding it, so the
/// children of several parents are named at once, on all threads.
pub(super) fn states<'a, T: Send + 'a>(
    found: &'a crate::StateSpace<'_>,
    wanted: Option<&'a [u32]>,
    watch: &'a Watch,
    show: impl Fn(&mut Texts, &Named) -> T + Sync + 'a,
) -> impl Iterator<Item = T> + 'a {
    let (space, explored) = (&*found.system, &*found.explored);
    let threads = found.limits.with_options(|options| options.affordable_threads());
    let is_wanted = move |state| wanted.is_none_or(|wanted| wanted.binary_search(&state).is_ok());
    let mut is_ancestor = vec![false; explored.states() as usize];
    for state in (0..explored.states()).rev() {
        if let Some(parent) =
            explored.parent(state).filter(|_| is_ancestor[state as usize] || is_wanted(state))
        {
            is_ancestor[parent as usize] = true;
        }
    }
    let first = is_wanted(0).then(|| show(&mut Texts::default(), &space.start()));
    let mut ancestors = VecDeque::from_iter(is_ancestor[0].then(|| (0, space.start())));
    let pool =
        (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok()).flatten();
    let scratch =
        Vec::from_iter((0..threads).map(|_| Mutex::new((space.namer(), Texts::default()))));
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
            let own = &scratch[rayon::current_thread_index().unwrap_or(0) % threads];
            let (namer, texts) = &mut *own.lock().unwrap_or_else(PoisonError::into_inner);
            let child = |index: usize, named: Named| {
                let state = children[index];
                let shown = is_wanted(state).then(|| show(texts, &named));
                (is_ancestor[state as usize].then_some((state, named)), shown)
            };
            let packed: Vec<_> = children.iter().map(|&state| explored.state(state)).collect();
            let unpacked = |index: usize| space.unpack(packed[index]);
            successors(namer, parent, &packed, watch, unpacked, child)
        };
        let named: Vec<_> = match (&pool, families.len()) {
            (_, 0) => return None,
            (Some(pool), 2..) => pool.install(|| families.par_iter().flat_map_iter(name).collect()),
            _ => families.iter().flat_map(name).collect(),
        };
        watch.check().ok()?;
        let (kept, shown): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        ancestors.extend(kept.into_iter().flatten());
        Some(shown)
    });
    first.into_iter().chain(batches.flatten().flatten())
}

/// What `keep` makes of some packed successors of a state, each with its position and in that
/// state's names. `otherwise` gives one that no named step reaches. A halt leaves some out.
pub(super) fn successors<T>(
    namer: &mut Namer<'_>,
    state: &Named,
    targets: &[&[u8]],
    watch: &Watch,
    otherwise: impl Fn(usize) -> Named,
    mut keep: impl FnMut(usize, Named) -> T,
) -> Vec<T> {
    let mut kept: Vec<_> = targets.iter().map(|_| None).collect();
    if !targets.is_empty() {
        // All the successors of a wide state would not fit, so each is turned at once into what is kept.
        let halted = || watch.halted().is_some();
        namer.successors(state, targets, halted, |index, named| {
            kept[index] = Some(keep(index, named))
        });
    }
    let kept = kept.into_iter().enumerate().take_while(|_| watch.halted().is_none());
    kept.map(|(index, found)| found.unwrap_or_else(|| keep(index, otherwise(index)))).collect()
}
