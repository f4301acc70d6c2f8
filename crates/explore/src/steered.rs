//! The same search, for a caller that chooses which states to expand.
//!
//! A formula such as `<a>EF b[]` needs the labels of one state, and then the reductions of some
//! others. So its checker gives a list of states at a time, and gets their edges.

use crate::batch::Batches;
use crate::space::UNNUMBERED;
use crate::store::{Full, Place};
use crate::{Edge, MAX_STATES, Options, StateSpace, Stop, System, Watch};

/// States are numbered as they are met, in the same way on any number of threads.
pub struct Steered<'a, S: System + 'a> {
    batches: Batches<'a, S::Expander<'a>>,
    /// It has the store, and its own numbers are positions in the list being expanded.
    space: StateSpace,
    /// The place of each state, and the number at each place.
    places: Vec<Place>,
    numbers: Vec<u32>,
    max_states: usize,
}

impl<'a, S: System> Steered<'a, S> {
    /// Gives `work` a search that knows the first state, on threads with so much `stack`. `options`
    /// has their number, and the limit on states.
    pub fn run<T: Send>(
        (system, options, watch): (&'a S, &Options, &'a Watch),
        stack: usize,
        work: impl FnOnce(Self) -> T + Send,
    ) -> Result<T, Stop> {
        let pool = |threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(stack).build()
        };
        let pool =
            pool(options.affordable_threads()).or_else(|_| pool(1)).map_err(|_| Stop::MaxMemory)?;
        let expanders = (0..pool.current_num_threads()).map(|_| system.expander());
        let max_states = options.max_states.clamp(1, MAX_STATES) as usize;
        let batches = Batches::new(expanders, (max_states, true), watch);
        let (space, places, numbers) =
            (StateSpace::new(system.initial(), watch.limit), Vec::new(), Vec::new());
        let mut search = Steered { batches, space, places, numbers, max_states };
        search.add(system.initial())?;
        Ok(pool.install(|| work(search)))
    }

    /// The number of states.
    pub fn states(&self) -> u32 {
        self.places.len() as u32
    }

    /// The bytes of a state.
    pub fn state(&self, number: u32) -> &[u8] {
        self.space.store.get(self.places[number as usize])
    }

    /// The number of a state, which need not be a successor of any.
    pub fn add(&mut self, state: &[u8]) -> Result<u32, Stop> {
        let (place, _) = self.space.store.add(state).map_err(|Full| Stop::MaxMemory)?;
        self.number(place)
    }

    #[inline]
    fn number(&mut self, place: Place) -> Result<u32, Stop> {
        if self.numbers.len() <= place.index() {
            self.numbers.resize(place.index() + 1, UNNUMBERED);
        }
        if self.numbers[place.index()] == UNNUMBERED {
            if self.places.len() == self.max_states {
                return Err(Stop::MaxStates);
            }
            self.numbers[place.index()] = self.states();
            self.places.push(place);
        }
        Ok(self.numbers[place.index()])
    }

    /// Every thread's expander, so that the caller can say which steps it wants.
    pub fn expanders(&mut self) -> impl Iterator<Item = &mut S::Expander<'a>> {
        self.batches.expanders()
    }

    /// Calls `emit` with the edges of `sources` in their order. The source of an edge is a position
    /// in that list. At a limit, it gives the first position whose edges may be missing.
    pub fn expand(
        &mut self,
        sources: &[u32],
        mut emit: impl FnMut(Edge),
    ) -> Result<(), (usize, Stop)> {
        let end = sources.len() as u32;
        self.space.restart(sources.iter().map(|&state| self.places[state as usize]));
        while self.space.expanded < end {
            let first = self.space.expanded as usize;
            self.batches.advance(&mut self.space, end).map_err(|stop| (first, stop))?;
            self.space.roll_back(self.space.mark(), end);
            let mut kept = std::mem::take(&mut self.space.kept);
            for (source, rule, place) in kept.drain(..) {
                let target = self.number(place).map_err(|stop| (source as usize, stop))?;
                emit(Edge { source, rule, target });
            }
            self.space.kept = kept;
        }
        Ok(())
    }

    /// What `work` makes of each of some tasks, and of its state. They are done on all threads.
    pub fn map<T: Sync, R: Send>(
        &mut self,
        tasks: &[(u32, T)],
        work: impl Fn(&mut S::Expander<'a>, &[u8], &T) -> R + Sync,
    ) -> Vec<R> {
        let (store, places) = (&self.space.store, &self.places);
        self.batches.map(tasks, |expander, (state, task)| {
            work(expander, store.get(places[*state as usize]), task)
        })
    }
}
