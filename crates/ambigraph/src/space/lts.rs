//! The labelled transition system of a process.

use ambigraph_calculus::{self as inner, BORROWED_LIST, State};
use ambigraph_explore::SILENT;

use crate::{Error, Limits, Pattern, Process, StateSpace, Stop};

/// Where states keep their variables: the default depth, and the default limits of a search.
const DEPTH: u64 = 3;
const SEARCH_DEPTH: u64 = 12;
pub(crate) const SEARCH_STATES: u64 = 100_000;

/// The context that the labels of a run compose to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attacker {
    /// A process with one hole and no variable, or a cospan.
    pub context: String,
    /// Whether reductions alone were seen to take the process, in this context, to the pattern.
    pub is_confirmed: bool,
}

impl Process {
    /// The states that its labelled transitions reach.
    ///
    /// Where states keep the variables of labels, as in `ambients`, that is seldom finite. It then
    /// stops at depth 3 unless `limits` gives a depth. [`Summary::notes`](crate::Summary) says so.
    ///
    /// ```
    /// use ambigraph::{Bisimilarity, Limits, Model};
    ///
    /// let cells = "let Cell(i, o) = i.'o.Cell(i, o); (new m)(Cell(put, m) | Cell(m, get))";
    /// let lts = Model::built_in("ccs")?.parse(cells)?.lts(&Limits::default())?;
    /// assert_eq!((lts.states(), lts.transitions()), (4, 5));
    /// assert_eq!(lts.labelled_edges().next(), Some((0, "put", 1)));
    /// assert_eq!(lts.reduce(Bisimilarity::Weak)?.states(), 3);
    /// # Ok::<(), ambigraph::Error>(())
    /// ```
    pub fn lts(&self, limits: &Limits) -> Result<StateSpace<'static>, Error> {
        self.search_lts(None, limits)
    }

    /// The same, but it stops at a nearest state that holds `pattern`, and its summary has the
    /// [`Attacker`]. Where states keep variables, the default limits are depth 12 and 100,000 states.
    pub fn find_in_lts(
        &self,
        pattern: &Pattern,
        limits: &Limits,
    ) -> Result<StateSpace<'static>, Error> {
        let mut space = self.search_lts(Some(pattern), limits)?;
        let Some(run) = space.found().and_then(|goal| space.run_to(goal)) else { return Ok(space) };
        let actions = Vec::from_iter(run.system.trace(0, &run.path).map(|(action, _)| action));
        if let Some(inner::Attacker { context, system }) =
            run.system.attacker(self.as_read(), &actions)
        {
            let limits = limits.clone().max_depth(run.length() as u64);
            let is_confirmed = self.model.process(system).find(pattern, &limits)?.found().is_some();
            space.attacker = Some(Attacker { context, is_confirmed });
        }
        Ok(space)
    }

    fn search_lts(
        &self,
        find: Option<&Pattern>,
        limits: &Limits,
    ) -> Result<StateSpace<'static>, Error> {
        let (system, is_search) =
            (std::sync::Arc::new(self.system(find, State::lts)?), find.is_some());
        if limits.max_depth.is_some() || !self.model.inner.keeps_variables() {
            return Ok(self.search(system, is_search, limits));
        }
        let mut limits = limits.clone().max_depth(if is_search { SEARCH_DEPTH } else { DEPTH });
        limits.max_states = limits.max_states.or(is_search.then_some(SEARCH_STATES));
        loop {
            let space = self.search(system.clone(), is_search, &limits);
            // Until something is borrowed there is no variable, and no reason to stop early.
            if space.stop() != Stop::MaxDepth || space.has_visible_step() {
                return Ok(space);
            }
            limits.max_depth = limits.max_depth.map(|depth| 2 * depth);
        }
    }
}

impl StateSpace<'_> {
    fn has_visible_step(&self) -> bool {
        self.steps().any(|edge| self.system.action(edge.rule).is_some_and(|it| it.label != SILENT))
    }

    /// Whether nothing is left in doubt: the space is whole, or the pattern was found for certain.
    pub(super) fn is_conclusive(&self) -> bool {
        if !self.is_labelled() || !self.is_search {
            return matches!(self.stop(), Stop::Complete | Stop::Found);
        }
        let mut states = (0..self.explored.states()).map(|it| self.explored.state(it));
        let has_idle_variable = self.model.inner.keeps_variables()
            && self.is_complete()
            && states.any(|it| self.system.has_idle_variable(it));
        self.attacker
            .as_ref()
            .map_or(self.is_complete() && !has_idle_variable, |it| it.is_confirmed)
    }

    /// What the counts of an LTS do not say.
    pub(super) fn notes(&self, is_conclusive: bool) -> Vec<String> {
        let calculus = match &self.model.inner {
            _ if !self.is_labelled() => return Vec::new(),
            inner::Model::Calculus(calculus) => Some(calculus),
            inner::Model::Grammar(_) => None,
        };
        let keeps = self.model.inner.keeps_variables();
        let depth = self.limits.max_depth.filter(|_| keeps && self.stop() == Stop::MaxDepth);
        let kept =
            if calculus.is_some() { "the variables of labels" } else { "what labels borrow" };
        let depth = depth.map(|depth| {
            format!(
                "States keep {kept} here, so the LTS is seldom finite. It stops at depth {depth}."
            )
        });
        let opaque = (keeps && self.is_search && self.found().is_none() && !is_conclusive).then(|| {
            "A variable of a label never acts here, so a context that does more than its labels ask \
             may still reach the pattern."
                .into()
        });
        let has_names = keeps || calculus.is_some_and(|it| it.passes_names());
        let reduced = (has_names && self.quotient.is_some()).then(|| {
            "The quotient preserves the labels as they are spelled, and no more. Labels bring names \
             here, so its classes are not those of bisimilar processes: `equiv` compares those."
                .into()
        });
        let lists = calculus
            .is_some_and(|it| it.minimal().iter().any(|it| it.open))
            .then(|| format!("A borrowed list of open length has up to {BORROWED_LIST} names."));
        [depth, opaque, reduced, lists].into_iter().flatten().collect()
    }
}
