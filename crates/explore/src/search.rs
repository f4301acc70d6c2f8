//! Breadth-first search, and where each limit cuts it.

use rayon::ThreadPool;

use crate::batch::Batches;
use crate::space::Mark;
use crate::{Expander, MAX_STATES, Options, StateSpace, Stop, System, Watch};

/// Explores a system breadth first, until nothing is left or a limit of `options` is reached.
///
/// States are numbered by their parent's number and then by their position among its successors.
/// Unless memory or an interrupt ends it, the result is the same on every run and for any number
/// of threads.
pub fn explore<S: System>(system: &S, options: &Options) -> StateSpace {
    Watch::over(options, |watch| {
        let mut search = Search::new(system, options, watch);
        if options.find {
            search.find(|expander, state| expander.is_goal(state));
            return search.finish();
        }
        search.exhaust()
    })
}

/// A breadth-first search that goes only as far as it is asked to, and can be asked again.
///
/// With `threads: 1` and `Watch::default()` it starts no thread and reads no file, so it is cheap
/// enough for thousands of tiny systems.
pub struct Search<'a, S: System> {
    system: &'a S,
    watch: &'a Watch,
    max_states: u32,
    max_depth: Option<u64>,
    pool: Option<ThreadPool>,
    batches: Batches<'a, S::Expander<'a>>,
    space: StateSpace,
    /// The distance from the first state of those being expanded, and the first that is further.
    depth: u64,
    level_end: u32,
    /// The counts before this level and before the last batch, to which a limit may go back.
    before_level: Mark,
    before_batch: Mark,
    /// The first state that `find` has yet to test, and what it last gave.
    untested: u32,
    found: Option<u32>,
    /// Why no more states can be expanded.
    stop: Option<Stop>,
}

impl<'a, S: System> Search<'a, S> {
    /// A search that knows the first state. `options` gives its threads and its limits on states
    /// and depth. Memory, the interrupt and progress are left to `watch`.
    pub fn new(system: &'a S, options: &Options, watch: &'a Watch) -> Self {
        let threads = options.affordable_threads();
        // Where the system grants no more threads, one gives the same result.
        let pool = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok())
            .flatten();
        let expanders = (0..if pool.is_some() { threads } else { 1 }).map(|_| system.expander());
        let max_states = options.max_states.clamp(1, MAX_STATES) as u32;
        let space = StateSpace::new(system.initial(), watch.limit);
        Search {
            system,
            watch,
            max_states,
            max_depth: options.max_depth,
            pool,
            batches: Batches::new(expanders, (max_states as usize, options.keep_edges), watch),
            depth: 0,
            level_end: 1,
            before_level: space.mark(),
            before_batch: space.mark(),
            space,
            untested: 0,
            found: None,
            stop: None,
        }
    }

    /// The first state that passes `test`, among those after the last one found. There is none if
    /// the space or a limit ends first. States are tested on all threads, in any order.
    pub fn find(
        &mut self,
        test: impl Fn(&mut S::Expander<'a>, &[u8]) -> bool + Sync,
    ) -> Option<u32> {
        self.on_all_threads(|search| {
            loop {
                let states = search.untested..search.space.states().min(search.max_states);
                search.found = search.batches.first(&search.space, states.clone(), &test);
                search.untested = search.found.map_or(states.end, |state| state + 1);
                if search.found.is_some() || !search.advance(u32::MAX) {
                    break;
                }
            }
        });
        self.found
    }

    /// Expands one more state, if it can, for a caller that keeps a budget of its own. Gives its
    /// distinct successors. [`Search::find`] passes over all the states known by then.
    pub fn step(&mut self) -> Option<Vec<Vec<u8>>> {
        let source = self.space.expanded;
        self.advance(1);
        (self.untested, self.found) = (self.space.states().min(self.max_states), None);
        (self.space.expanded > source).then(|| self.batches.last_successors())
    }

    /// The bytes of a state that was found.
    pub fn state(&self, number: u32) -> &[u8] {
        self.space.state(number)
    }

    /// Goes on until the space or a limit ends.
    pub fn exhaust(mut self) -> StateSpace {
        self.on_all_threads(|search| while search.advance(u32::MAX) {});
        self.finish()
    }

    /// What was explored. If the last [`Search::find`] gave a state, the space ends with that one.
    /// A search that is otherwise left before its end counts as interrupted.
    pub fn finish(self) -> StateSpace {
        let Search { system, mut space, before_batch, max_states, .. } = self;
        space.stop = self.found.map(|_| Stop::Found).or(self.stop).unwrap_or(Stop::Interrupted);
        match self.found {
            Some(0) => {}
            Some(goal) => space.cut(system, before_batch, goal + 1, goal),
            None if space.stop == Stop::MaxStates => {
                space.cut(system, before_batch, max_states, max_states);
            }
            None => {}
        }
        space
    }

    fn on_all_threads(&mut self, work: impl FnOnce(&mut Self) + Send) {
        let pool = self.pool.take();
        match &pool {
            Some(pool) => pool.install(|| work(self)),
            None => work(self),
        }
        self.pool = pool;
    }

    /// Expands one batch of at most `most` states, unless the search has stopped.
    fn advance(&mut self, most: u32) -> bool {
        if self.stop.is_some() {
            return false;
        }
        let space = &mut self.space;
        if space.expanded == self.level_end {
            self.depth += 1;
            (self.before_level, self.level_end) = (space.mark(), space.states());
        }
        self.watch.record(space.states().into(), self.depth);
        self.before_batch = space.mark();
        let end = self.level_end.min(space.expanded.saturating_add(most));
        let outcome = self.batches.advance(space, end);
        // The last level is expanded only to learn whether the limit cuts anything off.
        self.stop = if self.max_depth == Some(self.depth) && space.states() > self.level_end {
            space.roll_back(self.before_level, self.level_end);
            Some(Stop::MaxDepth)
        } else if space.states() > self.max_states {
            Some(Stop::MaxStates)
        } else {
            outcome.err().or((space.expanded == space.states()).then_some(Stop::Complete))
        };
        true
    }
}
