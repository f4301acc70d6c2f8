//! An explored space or its quotient, as the writers of files see it. Nothing here holds it whole.

use std::ops::Range;

use ambigraph_calculus::{Barb, Named, Reading, Space};
use ambigraph_explore::{Edge, Quotient, StateSpace, System, Watch};

use super::{Barbs, names, report::Summary};

pub(super) struct Listing<'a, R> {
    pub(super) space: &'a Space<'a, R>,
    pub(super) explored: &'a StateSpace,
    /// If there is one, the states listed are its classes.
    pub(super) quotient: Option<Quotient<Barb>>,
    /// Present if the barbs are to be written.
    pub(super) barbs: Barbs<'a>,
    pub(super) threads: usize,
    /// Lists of states end early once this halts.
    pub(super) watch: &'a Watch,
}

impl<R: Reading> Listing<'_, R> {
    pub(super) fn summary(&self) -> Summary {
        let whole = Summary::from(self.explored);
        self.quotient.as_ref().map_or(whole, |quotient| Summary {
            states: quotient.representatives.len() as u64,
            transitions: quotient.edges.len() as u64,
            terminal: quotient.terminal.len() as u64,
            ..whole
        })
    }

    /// What `show` makes of each state, in the user's names. A class is given by its first member.
    pub(super) fn named<'a, T: Send + 'a>(
        &'a self,
        show: impl Fn(&Named) -> T + Sync + 'a,
    ) -> impl Iterator<Item = T> + 'a {
        let wanted = self.quotient.as_ref().map(|quotient| &quotient.representatives[..]);
        names::states(self.space, self.explored, wanted, self.threads, self.watch, show)
    }

    /// The text of each state.
    pub(super) fn texts(&self) -> impl Iterator<Item = String> {
        let space = self.space;
        self.named(|named| space.print(named))
    }

    /// The edges, by source.
    pub(super) fn edges(&self) -> Box<dyn Iterator<Item = Edge> + '_> {
        match &self.quotient {
            Some(quotient) => Box::new(quotient.edges.iter().copied()),
            None => Box::new(self.explored.edges(self.space)),
        }
    }

    pub(super) fn terminal(&self) -> &[u32] {
        self.quotient.as_ref().map_or(self.explored.terminal(), |quotient| &quotient.terminal)
    }

    /// The states that may have steps which are not listed.
    pub(super) fn open(&self) -> Range<u32> {
        if self.quotient.is_some() { 0..0 } else { self.explored.open() }
    }

    /// Tells whether a state does have steps which are not listed.
    pub(super) fn lacks_steps(&self) -> impl FnMut(u32) -> bool {
        let mut expander = self.space.expander();
        move |state| self.open().contains(&state) && self.explored.lacks_steps(&mut expander, state)
    }

    /// The barbs of a state, if they are to be written: `n`, or `n#2` for the second kind.
    pub(super) fn barbs(&self, state: u32) -> Option<Vec<String>> {
        let shown_by = self.barbs?;
        let barbs = match &self.quotient {
            Some(quotient) => quotient.barbs(state).into_iter().collect(),
            None => shown_by(self.explored.state(state)),
        };
        let spell = |Barb { kind, name }| {
            if kind == 0 { name.to_string() } else { format!("{name}#{}", kind + 1) }
        };
        Some(barbs.into_iter().map(spell).collect())
    }

    /// Each state with its steps, for drawing.
    pub(super) fn viz_states(&self) -> impl Iterator<Item = ambigraph_viz::State> {
        let (mut edges, mut lacks_steps) = (self.edges().peekable(), self.lacks_steps());
        self.texts().zip(0..).map(move |(mut text, state)| {
            text.extend(self.barbs(state).into_iter().flatten().map(|barb| format!(" ↓{barb}")));
            let steps = std::iter::from_fn(|| edges.next_if(|edge| edge.source == state));
            let steps = steps
                .map(|edge| (self.space.rule_name(edge.rule).to_owned(), edge.target as usize));
            ambigraph_viz::State { text, steps: steps.collect(), complete: !lacks_steps(state) }
        })
    }
}
