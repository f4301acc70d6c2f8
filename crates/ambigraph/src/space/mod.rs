//! The states that a process reaches.

mod aut;
#[cfg(feature = "cluster")]
pub(crate) mod cluster;
pub(crate) mod lts;
mod names;
pub(crate) mod summary;
mod write;

use std::{fmt, marker::PhantomData, sync::Arc};

use ambigraph_calculus::{Barb, Space, State};
use ambigraph_explore::{self as inner, Bisimilarity, Edge, Lts, Options, Quotient, System, Watch};
use ambigraph_syntax::Diagnostic;

use crate::{Attacker, Error, Limits, Model, Pattern, Process, Reduct, Stop, Summary, Trace};

/// A reduction state space or an [LTS](Process::lts), up to structural congruence. It borrows
/// nothing: every function gives a `StateSpace<'static>`, and cloning one is cheap.
///
/// States are numbered breadth first, from 0 for the start, in the same way on every run.
///
/// ```
/// use ambigraph::{Limits, Model, Stop};
///
/// let ambients = Model::built_in("ambients")?;
/// let space = ambients.parse("open a | a[b[]] | a[c[]]")?.explore(&Limits::default())?;
/// let ends: Vec<_> = space.terminal().filter_map(|number| space.state(number)).collect();
/// assert_eq!(ends.len(), 2);
///
/// let endless = ambients.parse("!a[in a]")?;
/// assert_eq!(endless.explore(&Limits::default().max_states(100))?.stop(), Stop::MaxStates);
/// # Ok::<(), ambigraph::Error>(())
/// ```
#[derive(Clone)]
pub struct StateSpace<'a> {
    model: Model,
    system: Arc<Space>,
    explored: Arc<inner::StateSpace>,
    /// If there is one, the states are its classes.
    quotient: Option<Arc<Quotient<Barb>>>,
    limits: Limits,
    is_search: bool,
    attacker: Option<Attacker>,
    writes_barbs: bool,
    lifetime: PhantomData<&'a ()>,
}

impl Process {
    /// The states that it reaches. At a limit it gives those found so far, marked incomplete.
    pub fn explore(&self, limits: &Limits) -> Result<StateSpace<'static>, Error> {
        Ok(self.search(self.reductions(None, limits)?.into(), false, limits))
    }

    /// The same, but it stops at a nearest state that holds `pattern`: [`StateSpace::found`].
    pub fn find(&self, pattern: &Pattern, limits: &Limits) -> Result<StateSpace<'static>, Error> {
        Ok(self.search(self.reductions(Some(pattern), limits)?.into(), true, limits))
    }

    pub(crate) fn reductions(
        &self,
        find: Option<&Pattern>,
        limits: &Limits,
    ) -> Result<Space, Error> {
        if limits.partial_order && limits.max_depth.is_some() {
            return Err(Error::input(
                "a partial-order search has no limit on depth, as its runs are not the shortest",
            ));
        }
        let space = self.system(find, State::space)?.by_rule(limits.by_rule);
        Ok(if limits.partial_order { space.partial_order(false) } else { space })
    }

    fn search(&self, system: Arc<Space>, is_search: bool, limits: &Limits) -> StateSpace<'static> {
        let explore = |it: Options| inner::explore(&*system, &Options { find: is_search, ..it });
        StateSpace {
            model: self.model().clone(),
            explored: limits.with_options(explore).into(),
            system,
            quotient: None,
            limits: limits.clone(),
            is_search,
            attacker: None,
            writes_barbs: false,
            lifetime: PhantomData,
        }
    }

    /// What `build` makes of it: [`State::space`] or [`State::lts`].
    pub(crate) fn system(
        &self,
        find: Option<&Pattern>,
        build: fn(&State, Option<&ambigraph_calculus::Pattern>) -> Result<Space, Diagnostic>,
    ) -> Result<Space, Error> {
        let Some(Pattern { inner, source, model }) = find else {
            return build(&self.state, None).map_err(Error::input);
        };
        self.belongs_to(model)?;
        build(self.as_read(), Some(inner)).map_err(|error| source.error(error))
    }
}

impl StateSpace<'_> {
    /// The number of states.
    pub fn states(&self) -> u64 {
        let classes = self.quotient.as_ref().map(|it| it.representatives.len() as u64);
        classes.unwrap_or(self.explored.states().into())
    }

    /// The number of pairs of states with a step between them, once for each label in an LTS, and
    /// once for each rule with [`Limits::by_rule`].
    pub fn transitions(&self) -> u64 {
        self.quotient.as_ref().map_or(self.explored.transitions(), |it| it.edges.len() as u64)
    }

    /// Whether every reachable state is here.
    pub fn is_complete(&self) -> bool {
        self.explored.is_complete()
    }

    /// Why the exploration ended.
    pub fn stop(&self) -> Stop {
        self.explored.stop()
    }

    /// The number of the state at which [`Process::find`] stopped.
    pub fn found(&self) -> Option<u64> {
        self.explored.found().map(u64::from)
    }

    /// Its counts, and the run to what was found.
    pub fn summary(&self) -> Summary {
        let mut summary = Summary::new(self.stop(), self.counts(), self.is_search);
        let whole = StateSpace { quotient: None, ..self.clone() };
        summary.unreduced = self.quotient.as_ref().map(|_| whole.counts());
        summary.trace = self.found().and_then(|goal| self.run_to(goal));
        (summary.is_labelled, summary.is_conclusive) = (self.is_labelled(), self.is_conclusive());
        (summary.attacker, summary.notes) =
            (self.attacker.clone(), self.notes(summary.is_conclusive));
        summary.of(&self.system)
    }

    /// The numbers of the states known to have no successor.
    pub fn terminal(&self) -> impl Iterator<Item = u64> {
        self.ends().iter().map(|&state| state.into())
    }

    /// Calls `visit` with each of those and its process, in the start's own names.
    pub fn visit_terminal<E: From<Error>>(
        &self,
        mut visit: impl FnMut(u64, Process) -> Result<(), E>,
    ) -> Result<(), E> {
        let wanted: Vec<_> = self.terminal().filter_map(|state| self.member(state)).collect();
        self.watched(|watch| {
            let (mut numbers, read) = (self.terminal(), |_: &mut _, it: &_| self.read(it));
            for (process, number) in
                names::states(self, Some(&wanted), watch, read).zip(&mut numbers)
            {
                visit(number, process)?;
            }
            numbers.next().map_or(Ok(()), |_| Ok(watch.check().map_err(Error::stopped)?))
        })
    }

    /// Each transition: the number of its source, its rule, and the number of its target.
    pub fn edges(&self) -> impl Iterator<Item = (u64, &str, u64)> {
        let rule = |edge: Edge| self.system.rule_name(edge.rule);
        self.steps().map(move |edge| (edge.source.into(), rule(edge), edge.target.into()))
    }

    /// The same, with the label of each in an LTS. Elsewhere a transition is labelled by its rule.
    pub fn labelled_edges(&self) -> impl Iterator<Item = (u64, &str, u64)> {
        self.steps().map(|edge| (edge.source.into(), self.label(edge), edge.target.into()))
    }

    /// Whether it is an LTS.
    pub fn is_labelled(&self) -> bool {
        self.system.is_labelled()
    }

    /// The state with this number. Its private names are invented, and its parts in any order.
    pub fn state(&self, number: u64) -> Option<Process> {
        Some(self.read(&self.system.unpack(self.explored.state(self.member(number)?))))
    }

    /// A shortest run from the start to the state with this number, in the start's own names.
    pub fn trace(&self, number: u64) -> Option<Vec<Reduct>> {
        Some(self.run_to(number)?.steps().collect())
    }

    /// The same run, with each step spelled out only when it is asked for.
    pub fn run_to(&self, number: u64) -> Option<Trace> {
        Some(Trace::new(&self.model, &self.system, &self.explored, self.member(number)?))
    }

    /// The space with its bisimilar states merged. Each class is shown by its first member. In an
    /// LTS the labels are observed, and elsewhere the barbs.
    pub fn reduce(&self, relation: Bisimilarity) -> Result<Self, Error> {
        if !self.is_labelled() {
            self.model.require_barbs()?;
        }
        self.require_all_steps("merge bisimilar states")?;
        if !self.is_complete() {
            return Err(Error::limit("cannot reduce a space that is incomplete"));
        }
        let (system, explored) = (&*self.system, &self.explored);
        let quotient = self.watched(|watch| {
            let (states, edges) = (explored.states(), explored.edges(system));
            if self.is_labelled() {
                let lts = Lts::new(states, edges, system.labels(), watch)?;
                return Quotient::of(lts, relation, watch);
            }
            let mut expander = system.expander();
            let shown = (0..states).map(|state| expander.barbs(explored.state(state)));
            inner::reduce(shown, edges, relation, watch)
        });
        Ok(StateSpace { quotient: Some(quotient.map_err(Error::stopped)?.into()), ..self.clone() })
    }

    fn require_all_steps(&self, task: &str) -> Result<(), Error> {
        let refusal = || {
            Error::input(format!("cannot {task} in a partial-order space, which lacks some steps"))
        };
        self.system.reduction().map_or(Ok(()), |_| Err(refusal()))
    }

    /// Runs `work` under the limits of the search. What a cancelled search found can still be used.
    fn watched<T>(&self, work: impl FnOnce(&Watch) -> T) -> T {
        let cancel = self.limits.cancel.as_deref().filter(|_| self.stop() != Stop::Interrupted);
        self.explored.watched(cancel, work)
    }

    /// The explored state that stands for this one.
    fn member(&self, number: u64) -> Option<u32> {
        let number = u32::try_from(number).ok().filter(|_| number < self.states())?;
        Some(self.quotient.as_ref().map_or(number, |it| it.representatives[number as usize]))
    }

    fn read(&self, state: &ambigraph_calculus::Named) -> Process {
        self.model.process(self.system.read(state))
    }

    fn label(&self, edge: Edge) -> &str {
        let action = self.system.action(edge.rule);
        action.map_or_else(|| self.system.rule_name(edge.rule), |action| &action.text)
    }

    fn ends(&self) -> &[u32] {
        self.quotient.as_ref().map_or(self.explored.terminal(), |it| &it.terminal)
    }

    /// The edges, by source.
    fn steps(&self) -> impl Iterator<Item = Edge> {
        let own = self.quotient.is_none().then(|| self.explored.edges(&*self.system));
        own.into_iter()
            .flatten()
            .chain(self.quotient.iter().flat_map(|it| it.edges.iter().copied()))
    }

    fn counts(&self) -> summary::Counts {
        let (states, transitions) = (self.states(), self.transitions());
        summary::Counts { states, transitions, terminal: self.ends().len() as u64 }
    }
}

impl fmt::Debug for StateSpace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("StateSpace").field(&self.counts()).field(&self.stop()).finish()
    }
}
