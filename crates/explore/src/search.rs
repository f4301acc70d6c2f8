//! Breadth-first search, and where each limit cuts it.

use crate::batch::Batches;
use crate::watch::Watch;
use crate::{MAX_STATES, Options, StateSpace, Stop, System};

/// Explores a system breadth first, until nothing is left or a limit of `options` is reached.
///
/// States are numbered by their parent's number and then by their position among its successors.
/// Unless memory or an interrupt ends it, the result is the same on every run and for any number
/// of threads.
pub fn explore<S: System>(system: &S, options: &Options) -> StateSpace {
    let threads = options.affordable_threads();
    // Where the system grants no more threads, one gives the same result.
    let pool = (threads > 1)
        .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok())
        .flatten();
    Watch::over(options, |watch| {
        let mut space = StateSpace::new(system.initial(), watch.limit);
        space.stop = match pool {
            Some(pool) => pool.install(|| search(system, options, threads, watch, &mut space)),
            None => search(system, options, 1, watch, &mut space),
        };
        space
    })
}

fn search<S: System>(
    system: &S,
    options: &Options,
    threads: usize,
    watch: &Watch,
    space: &mut StateSpace,
) -> Stop {
    let max_states = options.max_states.clamp(1, MAX_STATES) as u32;
    let mut batches =
        Batches::new((0..threads).map(|_| system.expander()), max_states as usize, watch);
    if options.find && batches.first_goal(space, 0..1).is_some() {
        return Stop::Found;
    }
    for depth in 0.. {
        let (level, level_end) = (space.mark(), space.states());
        if space.expanded == level_end {
            break;
        }
        while space.expanded < level_end {
            watch.record(space.states().into(), depth);
            let (batch, known) = (space.mark(), space.states());
            let outcome = batches.advance(space, level_end);
            // The last level is expanded only to learn whether the limit cuts anything off.
            if options.max_depth == Some(depth) && space.states() > level_end {
                space.roll_back(level, level_end);
                return Stop::MaxDepth;
            }
            let kept = space.states().min(max_states);
            if let Some(goal) =
                options.find.then(|| batches.first_goal(space, known..kept)).flatten()
            {
                space.cut(system, batch, goal + 1, goal);
                return Stop::Found;
            }
            if space.states() > max_states {
                space.cut(system, batch, max_states, max_states);
                return Stop::MaxStates;
            }
            if let Err(stop) = outcome {
                return stop;
            }
        }
    }
    Stop::Complete
}
