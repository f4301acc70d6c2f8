//! The steps that have been found. All formulas share them.

use std::cell::OnceCell;

use ambigraph_calculus::{Offering, Space};
use ambigraph_explore::{Edge, Expander, Overflow, Steered, Stop, System};

use crate::Question;
use crate::space::satisfaction::Evaluator;

/// The action of an edge that stands for the steps of a state that are too large to take.
const LOST: u32 = u32::MAX;

/// The reductions, or the visible steps for one choice of names.
#[derive(Default)]
pub(super) struct Relation {
    pub(super) offering: Option<Offering>,
    /// The run of `targets` for each state, and how far it has come.
    rows: Vec<[u32; 2]>,
    progress: Vec<Progress>,
    targets: Vec<u32>,
    /// The action of each step, if any formula tells them apart.
    actions: Option<Vec<u32>>,
    /// For each state the start of its sources, and those. They are made when first needed.
    sources: OnceCell<(Vec<u32>, Vec<u32>)>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Progress {
    #[default]
    None,
    /// Some steps may be missing.
    Begun,
    Whole,
}

/// An evaluator that takes the steps of one relation.
pub(crate) struct Worker<'a> {
    pub(super) evaluator: Evaluator<'a>,
    offering: Option<Offering>,
    is_labelled: bool,
}

/// A question, as the explorer sees it.
pub(crate) struct Asking<'a>(pub(crate) &'a Question);

impl<'q> System for Asking<'q> {
    type Expander<'a>
        = Worker<'q>
    where
        Self: 'a;

    fn initial(&self) -> &[u8] {
        self.0.subject.space.initial()
    }

    fn expander(&self) -> Worker<'q> {
        Worker { evaluator: Evaluator::new(self.0), offering: None, is_labelled: false }
    }
}

impl Expander for Worker<'_> {
    /// It never fails, so that one state's overflow leaves the others alone.
    fn successors_while(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        if self.evaluator.probe.steps(state, self.offering.as_ref(), &mut emit).is_err() {
            emit(LOST, Space::NO_STATE);
        }
        Ok(())
    }

    fn is_labelled(&self) -> bool {
        self.is_labelled
    }
}

impl Relation {
    pub(super) fn new(offering: Option<Offering>, has_actions: bool) -> Relation {
        Relation { offering, actions: has_actions.then(Vec::new), ..Relation::default() }
    }

    /// The action and the target of each step that is known.
    #[inline]
    pub(super) fn steps(&self, state: u32) -> impl Iterator<Item = (u32, u32)> {
        let [start, end] = self.rows.get(state as usize).copied().unwrap_or_default();
        let action = |at: usize| self.actions.as_ref().map_or(0, |all| all[at]);
        (start as usize..)
            .zip(&self.targets[start as usize..end as usize])
            .map(move |(at, &target)| (action(at), target))
    }

    /// Whether those are all.
    #[inline]
    pub(super) fn is_whole(&self, state: u32) -> bool {
        self.progress.get(state as usize) == Some(&Progress::Whole)
    }

    /// Finds the steps of those of `states` that have not been expanded.
    pub(super) fn expand(
        &mut self,
        search: &mut Steered<'_, Asking<'_>>,
        states: impl Iterator<Item = u32>,
    ) -> Result<(), Stop> {
        self.rows.resize(search.states() as usize, [0; 2]);
        self.progress.resize(search.states() as usize, Progress::None);
        let mut sources = Vec::new();
        for state in states {
            if self.progress[state as usize] == Progress::None {
                self.progress[state as usize] = Progress::Begun;
                sources.push(state);
            }
        }
        for worker in search.expanders() {
            (worker.offering, worker.is_labelled) = (self.offering.clone(), self.actions.is_some());
        }
        let mut lost = Vec::new();
        let end = search.expand(&sources, |Edge { source, rule, target }| {
            let (source, at) = (sources[source as usize], self.targets.len() as u32);
            if rule == LOST || at == u32::MAX {
                return lost.push(source);
            }
            let [start, end] = &mut self.rows[source as usize];
            (*start, *end) = (if *end == 0 { at } else { *start }, at + 1);
            self.targets.push(target);
            self.actions.iter_mut().for_each(|all| all.push(rule));
        });
        let whole = &sources[..end.map_or_else(|(first, _)| first, |()| sources.len())];
        whole.iter().for_each(|&state| self.progress[state as usize] = Progress::Whole);
        lost.iter().for_each(|&state| self.progress[state as usize] = Progress::Begun);
        end.map_err(|(_, stop)| stop)
    }

    /// The states that have a step to `state`.
    #[inline]
    pub(super) fn sources(&self, state: u32) -> &[u32] {
        let (starts, sources) = self.sources.get_or_init(|| self.reversed());
        starts
            .get(state as usize..state as usize + 2)
            .map_or(&[], |it| &sources[it[0] as usize..it[1] as usize])
    }

    /// Frees those, since further steps would outdate them.
    pub(super) fn forget_sources(&mut self) {
        self.sources.take();
    }

    /// A counting sort.
    fn reversed(&self) -> (Vec<u32>, Vec<u32>) {
        let mut starts = vec![0; self.targets.iter().max().map_or(0, |&last| last as usize + 2)];
        self.targets.iter().for_each(|&target| starts[target as usize] += 1);
        let mut sum = 0;
        for start in &mut starts {
            sum += *start;
            *start = sum;
        }
        let mut sources = vec![0; self.targets.len()];
        for source in 0..self.rows.len() as u32 {
            for (_, target) in self.steps(source) {
                starts[target as usize] -= 1;
                sources[starts[target as usize] as usize] = source;
            }
        }
        (starts, sources)
    }
}
