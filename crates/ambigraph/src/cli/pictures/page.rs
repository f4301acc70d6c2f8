//! Filling the explorer's page with a state space, or with labelled transitions.

use std::collections::HashMap;
use std::io::{self, Write};

use ambigraph_viz::{Engine, Options, Page, Step, spans};

use super::subject::{Move, Subject};
use crate::cli::{Failure, Result};

/// The most nodes and edges of a process that gets a page of labels. Each target is as large again.
const MAX_LABELLED: usize = 2000;

/// The most states in a page.
pub(in crate::cli) const MAX_STATES: usize = 20_000;

/// The most nodes and edges in a page, in all its states together. It is then about 40 MB.
const MAX_ITEMS: usize = 3_000_000;

/// Whole diagrams are stored until their sources have this many nodes and edges together.
/// Any other step is shown by the span of its rule and its two graphs.
const DIAGRAM_BUDGET: usize = 1000;

/// Labels lead on for ever, so targets are expanded only until the page has this many.
const LABELS: usize = 24;

/// Refuses a page with this many states, and this many nodes and edges in them, if that is too much.
pub(in crate::cli) fn admit(states: usize, items: usize) -> Result<()> {
    if states <= MAX_STATES && items <= MAX_ITEMS {
        return Ok(());
    }
    Err(Failure::Limit(format!(
        "a page holds at most {MAX_STATES} states, with {MAX_ITEMS} nodes and edges in all"
    )))
}

/// The page of the labelled transitions of `start`, and of the first few of their targets.
pub(super) fn labels<'a, S: Subject>(
    subject: &'a S,
    start: &S::State,
    options: &Options,
) -> Result<Filler<'a, S>> {
    if subject.view(start).figure.size() > MAX_LABELLED {
        return Err(Failure::Limit(format!(
            "a page of labels starts from at most {MAX_LABELLED} nodes and edges; the other formats have no limit"
        )));
    }
    let mut filler = Filler::new(subject, options);
    // These diagrams are what the page is for.
    filler.budget *= 10;
    filler.admit(start)?;
    let mut numbers = HashMap::from([(subject.key(start), 0)]);
    let (mut states, mut count, mut next) = (vec![start.clone()], 0, 0);
    while next < states.len() {
        let is_expanded = count < LABELS;
        let moves = if is_expanded { subject.labels(&states[next])? } else { Vec::new() };
        count += moves.len();
        let mut steps = Vec::new();
        for step in moves {
            let to = *numbers.entry(subject.key(&step.target)).or_insert(states.len());
            if to == states.len() {
                filler.admit(&step.target)?;
                states.push(step.target.clone());
            }
            steps.push((step, to));
        }
        let steps = steps.into_iter().map(|(step, to)| (step, to, &states[to]));
        filler.add(&states[next], steps, is_expanded)?;
        next += 1;
    }
    Ok(filler)
}

/// A page that is being filled.
pub(in crate::cli) struct Filler<'a, S> {
    subject: &'a S,
    options: Options,
    page: Page<'a>,
    /// The picture of each rule met so far, unless it is too large.
    spans: HashMap<String, Option<usize>>,
    /// How many states were admitted, and how many nodes and edges they have.
    admitted: (usize, usize),
    budget: usize,
}

impl<'a, S: Subject> Filler<'a, S> {
    pub(in crate::cli) fn new(subject: &'a S, options: &Options) -> Self {
        // Starting Graphviz for each graph of each diagram would take longer than all the rest.
        let engine =
            if options.engine == Engine::Graphviz { options.engine } else { Engine::Hasty };
        let (options, page) = (Options { engine, ..*options }, Page::new(subject.typing()));
        Filler {
            subject,
            options,
            page,
            spans: HashMap::new(),
            admitted: (0, 0),
            budget: DIAGRAM_BUDGET,
        }
    }

    /// Counts a state that will be added, so that too large a page is refused before the work.
    pub(in crate::cli) fn admit(&mut self, state: &S::State) -> Result<()> {
        let (states, items) = &mut self.admitted;
        *states += 1;
        *items += self.subject.view(state).figure.size();
        admit(*states, *items)
    }

    /// Adds the next state. Each step comes with its target's number, and that state as it is shown.
    pub(in crate::cli) fn add<'s>(
        &mut self,
        state: &'s S::State,
        moves: impl Iterator<Item = (Move<S>, usize, &'s S::State)>,
        complete: bool,
    ) -> Result<()> {
        let (subject, view) = (self.subject, self.subject.view(state));
        let mut steps = Vec::new();
        for (step, to, shown) in moves {
            let mut diagram = None;
            if let Some(left) = self.budget.checked_sub(view.figure.size()) {
                self.budget = left;
                diagram = match step.diagram(subject, state, &self.options) {
                    Ok(picture) => Some(self.page.add_picture(&picture)),
                    Err(Failure::Limit(_)) => None,
                    Err(failure) => return Err(failure),
                };
            }
            let span = if diagram.is_none() { self.span(&step.production) } else { None };
            let (before, after) = subject.changes(state, &step.target, shown);
            let label = step.label.map(|label| label.text);
            steps.push(Step { rule: step.rule, label, to, before, after, diagram, span });
        }
        let views = (&view.figure, view.boxes.as_ref());
        self.page.add_state(subject.print(state), views, steps, complete);
        Ok(())
    }

    pub(in crate::cli) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.page.write(out)
    }

    fn span(&mut self, name: &str) -> Option<usize> {
        *self.spans.entry(name.to_owned()).or_insert_with(|| {
            let mut rules = self.subject.rules();
            rules.retain(|rule| rule.production.name == name);
            spans(&rules, &self.options).ok().map(|picture| self.page.add_picture(&picture))
        })
    }
}
