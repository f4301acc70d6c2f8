//! The transitions that a game asks for: of an LTS that is held whole, or of one that unfolds.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use ambigraph_calculus::{Space, SpaceExpander};
use ambigraph_explore::{Lts, SILENT, System, Watch};
use itertools::Itertools;

use crate::kernel::failure::Limit;

/// A transition, by the numbers of its action, its label and its target.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub action: u32,
    pub label: u32,
    pub target: u32,
}

/// The names that a context may give, beside a new one.
pub(crate) type Known = Rc<[u32]>;

pub(crate) trait Moves {
    /// The free names of some states, where names are passed.
    fn known(&mut self, _states: &[u32]) -> Known {
        Known::default()
    }

    fn steps(&mut self, state: u32, known: &Known) -> Result<Rc<[Step]>, Limit>;

    /// The targets of the silent steps, which need no names.
    fn silent(&mut self, state: u32) -> Result<Rc<[u32]>, Limit> {
        Ok(self.after(&[state], SILENT, &Known::default())?.into())
    }

    /// Whether two states are already known to be related.
    fn is_same(&self, [one, two]: [u32; 2]) -> bool {
        one == two
    }

    /// Where one step with `label` leads from some states.
    fn after(&mut self, states: &[u32], label: u32, known: &Known) -> Result<Vec<u32>, Limit> {
        let mut targets = Vec::new();
        for &state in states {
            let steps = self.steps(state, known)?;
            targets.extend(steps.iter().filter(|it| it.label == label).map(|it| it.target));
        }
        Ok(targets.into_iter().unique().collect())
    }

    /// Some different states, and then those that they reach silently.
    fn closure(&mut self, mut states: Vec<u32>) -> Result<Vec<u32>, Limit> {
        let (mut seen, mut done) = (HashSet::<u32>::from_iter(states.iter().copied()), 0);
        while let Some(&state) = states.get(done) {
            states.extend(self.silent(state)?.iter().filter(|&&next| seen.insert(next)));
            done += 1;
        }
        Ok(states)
    }
}

/// How far a game may go.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'a> {
    /// The most states, and the most positions.
    pub size: u64,
    pub watch: &'a Watch,
}

impl Bound<'_> {
    pub(crate) fn admit(self, size: usize) -> Result<(), Limit> {
        if size as u64 > self.size { Err(Limit::States) } else { Ok(self.watch.check()?) }
    }
}

/// An LTS that is held whole, and the classes of its states if they are known.
pub(crate) struct Whole<'a>(pub &'a Lts, pub Option<&'a [u32]>);

impl Moves for Whole<'_> {
    fn steps(&mut self, state: u32, _: &Known) -> Result<Rc<[Step]>, Limit> {
        let step = |it| Step { label: self.0.label(it), action: it.rule, target: it.target };
        Ok(self.0.edges(state).map(step).collect())
    }

    fn is_same(&self, pair: [u32; 2]) -> bool {
        let [one, two] = pair.map(|state| self.1.map_or(state, |class| class[state as usize]));
        one == two
    }
}

/// An LTS whose states are numbered as they are met.
pub(crate) struct Unfolding<'a> {
    space: &'a Space,
    expander: SpaceExpander<'a>,
    bound: Bound<'a>,
    /// Each state's bytes and free names.
    states: Vec<(Rc<[u8]>, Vec<u32>)>,
    numbers: HashMap<Rc<[u8]>, u32>,
    steps: HashMap<(u32, Known), Rc<[Step]>>,
    silent: HashMap<u32, Rc<[u32]>>,
}

impl<'a> Unfolding<'a> {
    /// One with the numbers of the space's two starts.
    pub(crate) fn new(space: &'a Space, bound: Bound<'a>) -> (Self, [u32; 2]) {
        let (states, numbers, steps, silent) = Default::default();
        let mut this =
            Unfolding { space, expander: space.expander(), bound, states, numbers, steps, silent };
        let starts = [0, 1].map(|start| this.number(space.packed_start(start).into()));
        (this, starts)
    }

    fn number(&mut self, state: Rc<[u8]>) -> u32 {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push((state.clone(), self.expander.known_names(state)));
            self.states.len() as u32 - 1
        })
    }

    /// The steps of a state, or only the silent ones, which come first.
    fn expand(&mut self, state: u32, known: &[u32], only_silent: bool) -> Result<Vec<Step>, Limit> {
        let (space, bound, mut found) = (self.space, self.bound, Vec::new());
        self.expander.transitions(
            &self.states[state as usize].0,
            known,
            &mut |action, target| {
                let label = space.action(action).map_or(SILENT, |action| action.label);
                let is_wanted = label == SILENT || !only_silent;
                found.extend(is_wanted.then(|| (action, label, Rc::from(target))));
                is_wanted && bound.watch.halted().is_none()
            },
        )?;
        let step = |(action, label, target)| Step { action, label, target: self.number(target) };
        let steps = found.into_iter().map(step).collect();
        bound.admit(self.states.len()).map(|()| steps)
    }

    /// The number of states met so far.
    pub(crate) fn size(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn state(&self, number: u32) -> &[u8] {
        &self.states[number as usize].0
    }
}

impl Moves for Unfolding<'_> {
    fn known(&mut self, states: &[u32]) -> Known {
        states
            .iter()
            .flat_map(|&it| &self.states[it as usize].1)
            .copied()
            .sorted()
            .dedup()
            .collect()
    }

    fn steps(&mut self, state: u32, known: &Known) -> Result<Rc<[Step]>, Limit> {
        if let Some(steps) = self.steps.get(&(state, known.clone())) {
            return Ok(steps.clone());
        }
        let steps = self.expand(state, known, false)?.into();
        Ok(self.steps.entry((state, known.clone())).or_insert(steps).clone())
    }

    fn silent(&mut self, state: u32) -> Result<Rc<[u32]>, Limit> {
        if let Some(targets) = self.silent.get(&state) {
            return Ok(targets.clone());
        }
        let targets = self.expand(state, &[], true)?.iter().map(|step| step.target).collect();
        Ok(self.silent.entry(state).or_insert(targets).clone())
    }
}
