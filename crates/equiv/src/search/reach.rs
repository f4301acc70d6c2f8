//! The states that a term reduces to, searched in order of promise.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use ambigraph_calculus::Key;
use ambigraph_syntax::Term;

use crate::{Budget, Limit, MAX_NODES, Theory};

pub(crate) struct State {
    pub term: Term,
    pub key: Key,
    pub steps: usize,
    parent: usize,
}

/// A search that yields one state at a time.
pub(crate) struct Reach<'a, F> {
    theory: &'a Theory,
    budget: &'a Budget,
    /// How far a state seems to be from what is wanted.
    distance: F,
    /// The longest run.
    longest: usize,
    /// How many more states may be expanded.
    allowance: usize,
    pub states: Vec<State>,
    seen: HashSet<Key>,
    yielded: usize,
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
}

impl<'a, F: FnMut(&Term) -> Result<usize, Limit>> Reach<'a, F> {
    pub(crate) fn new(
        (theory, budget): (&'a Theory, &'a Budget),
        start: Term,
        allowance: usize,
        distance: F,
    ) -> Self {
        let key = theory.key(&start);
        Reach {
            theory,
            budget,
            distance,
            longest: usize::MAX,
            allowance,
            seen: HashSet::from([key.clone()]),
            states: vec![State { term: start, key, steps: 0, parent: 0 }],
            yielded: 0,
            waiting: BinaryHeap::from([Reverse((0, 0))]),
        }
    }

    /// Keeps to runs of at most `longest` steps.
    pub(crate) fn within(self, longest: usize) -> Self {
        Reach { longest, ..self }
    }

    /// The number of a state not yet returned, starting with the first.
    pub(crate) fn next(&mut self) -> Result<Option<usize>, Limit> {
        while self.yielded == self.states.len() {
            let Some(Reverse((_, parent))) = self.waiting.pop() else { return Ok(None) };
            let State { term, steps, .. } = &self.states[parent];
            if *steps >= self.longest || term.nodes().len() > 2 * MAX_NODES {
                continue;
            }
            if self.allowance == 0 {
                self.budget.cut_short();
                return Ok(None);
            }
            self.allowance -= 1;
            let steps = steps + 1;
            self.budget.spend(1)?;
            for reduct in self.theory.calculus.reducts(term)? {
                self.budget.spend(1)?;
                let (key, term) = (self.theory.key(&reduct.target), reduct.target);
                if self.seen.insert(key.clone()) {
                    let distance = (self.distance)(&term)? + steps;
                    self.waiting.push(Reverse((distance, self.states.len())));
                    self.states.push(State { term, key, steps, parent });
                }
            }
        }
        self.yielded += 1;
        Ok(Some(self.yielded - 1))
    }

    /// The states after each step of the run to `state`, printed.
    pub(crate) fn run(&self, state: usize) -> Vec<String> {
        let back = std::iter::successors(Some(state), |&at| Some(self.states[at].parent));
        let back =
            back.take_while(|&at| at != 0).map(|at| self.theory.print(&self.states[at].term));
        let mut run: Vec<_> = back.collect();
        run.reverse();
        run
    }
}
