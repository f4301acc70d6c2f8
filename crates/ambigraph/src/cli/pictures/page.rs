//! Filling the explorer's page with a state space, or with labelled transitions.

use std::cell::Cell;
use std::collections::HashMap;

use ambigraph_viz::{Engine, Options, Page, Step, spans};

use super::subject::Subject;
use super::walk::{Visit, walk};
use crate::cli::{Failure, Result};

/// The most states in a page.
const MAX_STATES: usize = 20_000;

/// The most nodes and edges in a page, in all its states together. It is then about 40 MB.
const MAX_ITEMS: usize = 3_000_000;

/// Whole diagrams are stored until their sources have this many nodes and edges together.
/// Any other step is shown by the span of its rule and its two graphs.
const DIAGRAM_BUDGET: usize = 1000;

/// Labels lead on for ever, so targets are expanded only until the page has this many.
const LABELS: usize = 24;

/// The page of a state space, and whether that is complete.
pub(super) fn space<S: Subject>(
    subject: &S,
    start: &S::State,
    max_states: usize,
    options: &Options,
) -> Result<(String, bool)> {
    let (mut filler, mut complete) = (Filler::new(subject, options), true);
    walk(
        subject,
        start,
        max_states,
        true,
        |state| subject.reducts(state),
        |visit| {
            complete &= visit.complete;
            filler.add(visit)
        },
    )?;
    Ok((filler.page.html(), complete))
}

/// The page of the labelled transitions of `start`, and of the first few of their targets.
pub(super) fn labels<S: Subject>(
    subject: &S,
    start: &S::State,
    options: &Options,
) -> Result<String> {
    let mut filler = Filler::new(subject, options);
    // These diagrams are what the page is for.
    filler.budget *= 10;
    let (mut count, expanded) = (0, Cell::new(true));
    let moves = |state: &S::State| {
        expanded.set(count < LABELS);
        let labels = if expanded.get() { subject.labels(state)? } else { Vec::new() };
        count += labels.len();
        Ok(labels)
    };
    walk(subject, start, usize::MAX, true, moves, |visit| {
        filler.add(Visit { complete: expanded.get(), ..visit })
    })?;
    Ok(filler.page.html())
}

struct Filler<'a, S> {
    subject: &'a S,
    options: Options,
    page: Page<'a>,
    /// The picture of each rule met so far, unless it is too large.
    spans: HashMap<String, Option<usize>>,
    items: usize,
    budget: usize,
}

impl<'a, S: Subject> Filler<'a, S> {
    fn new(subject: &'a S, options: &Options) -> Self {
        // Starting Graphviz for each graph of each diagram would take longer than all the rest.
        let engine =
            if options.engine == Engine::Graphviz { options.engine } else { Engine::Hasty };
        let (options, page) = (Options { engine, ..*options }, Page::new(subject.typing()));
        Filler { subject, options, page, spans: HashMap::new(), items: 0, budget: DIAGRAM_BUDGET }
    }

    fn add(&mut self, visit: Visit<S>) -> Result<()> {
        let (subject, view) = (self.subject, self.subject.view(visit.state));
        let size = view.figure.size();
        self.items += size;
        if visit.states.len() > MAX_STATES || self.items > MAX_ITEMS {
            return Err(Failure::Limit(format!(
                "a page holds at most {MAX_STATES} states, with {MAX_ITEMS} nodes and edges in all"
            )));
        }
        let mut steps = Vec::new();
        for (step, to) in visit.steps {
            let mut diagram = None;
            if let Some(left) = self.budget.checked_sub(size) {
                self.budget = left;
                diagram = match step.diagram(subject, visit.state, &self.options) {
                    Ok(picture) => Some(self.page.add_picture(&picture)),
                    Err(Failure::Limit(_)) => None,
                    Err(failure) => return Err(failure),
                };
            }
            let span = if diagram.is_none() { self.span(&step.production) } else { None };
            let shown = visit.states[to].as_ref().expect("the walk keeps its states");
            let (before, after) = subject.changes(visit.state, &step.target, shown);
            let label = step.label.map(|label| label.text);
            steps.push(Step { rule: step.rule, label, to, before, after, diagram, span });
        }
        self.page.add_state(
            subject.print(visit.state),
            (&view.figure, view.boxes.as_ref()),
            steps,
            visit.complete,
        );
        Ok(())
    }

    fn span(&mut self, name: &str) -> Option<usize> {
        *self.spans.entry(name.to_owned()).or_insert_with(|| {
            let mut rules = self.subject.rules();
            rules.retain(|rule| rule.production.name == name);
            spans(&rules, &self.options).ok().map(|picture| self.page.add_picture(&picture))
        })
    }
}
