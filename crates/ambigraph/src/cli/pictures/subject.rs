//! What pictures need to know of a calculus or a grammar.

use std::hash::Hash;

use ambigraph_viz::{Boxes, Changes, Figure, Options, Picture, Rule, Still, Typing};

use crate::cli::Result;

/// A set of rules whose states can be drawn.
pub(in crate::cli) trait Subject {
    /// A process or a graph.
    type State: Clone;
    /// Equal for states that are the same.
    type Key: Eq + Hash;
    /// What the diagram of a labelled transition is found from.
    type Witness;

    fn typing(&self) -> Typing<'_>;

    fn print(&self, state: &Self::State) -> String;

    fn key(&self, state: &Self::State) -> Self::Key;

    fn view(&self, state: &Self::State) -> View<'_>;

    /// The reduction that `run` makes, given the same `pick`.
    fn reduct(
        &self,
        state: &Self::State,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<(String, Self::State)>>;

    /// The labelled transitions, as `labels` lists them.
    fn labels(&self, state: &Self::State) -> Result<Vec<Move<Self>>>;

    /// What a step from `source` to `target` changes in the source, and in `shown`, which is the
    /// target as another path wrote it.
    fn changes(
        &self,
        source: &Self::State,
        target: &Self::State,
        shown: &Self::State,
    ) -> (Changes, Changes);

    /// The span of each rule.
    fn rules(&self) -> Vec<Rule<'_>>;

    /// Nodes of a rule's left side that may coincide in a match.
    fn coalescible(&self, rule: &Rule) -> Vec<ambigraph_graph::Node>;

    /// The diagram of a labelled transition, under `caption`.
    fn diagram(
        &self,
        state: &Self::State,
        witness: &Self::Witness,
        caption: String,
        options: &Options,
    ) -> Result<Picture>;
}

/// A reduction, or a labelled transition.
pub(in crate::cli) struct Move<S: Subject + ?Sized> {
    /// Its name in a listing.
    pub(in crate::cli) rule: String,
    /// The name of the reduction rule that it comes from.
    pub(super) production: String,
    pub(super) label: Option<Label<S::Witness>>,
    pub(super) target: S::State,
}

pub(super) struct Label<W> {
    pub(super) text: String,
    pub(super) is_silent: bool,
    pub(super) witness: W,
}

impl<S: Subject> Move<S> {
    pub(in crate::cli) fn reduction(rule: String, target: S::State) -> Self {
        Move { production: rule.clone(), rule, label: None, target }
    }

    /// The diagram of this transition of `state`. That of a reduction is its silent transition's.
    pub(in crate::cli) fn diagram(
        &self,
        subject: &S,
        state: &S::State,
        options: &Options,
    ) -> Result<Picture> {
        subject.view(state).figure.admit(options)?;
        let Some(label) = &self.label else {
            let is_this = |other: &Move<S>| {
                other.production == self.production
                    && other.label.as_ref().is_some_and(|label| label.is_silent)
                    && subject.key(&other.target) == subject.key(&self.target)
            };
            let silent = subject.labels(state)?.into_iter().find(is_this).ok_or_else(no_diagram)?;
            return silent.diagram(subject, state, options);
        };
        let [source, target] = [state, &self.target].map(|state| subject.print(state));
        let mut caption = format!("source: {source}\nlabel: {}\ntarget: {target}", label.text);
        if self.rule != self.production {
            caption = format!("transition: {}\n{caption}", self.rule);
        }
        subject.diagram(state, &label.witness, caption, options)
    }
}

pub(super) fn no_diagram() -> crate::cli::Failure {
    crate::cli::Failure::Limit("no match of the rule's span was found for this transition".into())
}

/// The ways to draw one state.
pub(in crate::cli) struct View<'a> {
    pub(in crate::cli) figure: Figure<'a>,
    /// A plain graph has none.
    pub(in crate::cli) boxes: Option<Boxes>,
}

impl<'a> View<'a> {
    pub(super) fn moved(self, changes: &Changes) -> Self {
        let boxes = self.boxes.map(|boxes| boxes.moved(&changes.boxes));
        View { figure: self.figure.moved(changes.edges.iter().copied()), boxes }
    }

    pub(in crate::cli) fn still(self) -> Still<'a> {
        self.boxes.map_or(Still::Graph(self.figure), Still::Boxes)
    }
}
