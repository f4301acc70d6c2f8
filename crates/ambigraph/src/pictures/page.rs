//! Filling the explorer's page with a state space, or with labelled transitions.

use std::collections::HashMap;
use std::io::Write;

use ambigraph_calculus as inner;
use ambigraph_viz::{Engine, Options, Page, Step};

use super::view::{self, Views};
use super::{changes, diagram::no_diagram};
use crate::{Drawing, Error, ErrorKind, Model, Picture, Process, Reduct, Transition};

/// The most nodes and edges of a process that gets a page of labels. Each target is as large again.
const MAX_LABELLED: usize = 2000;

/// The most states in a page.
pub(crate) const MAX_STATES: usize = 20_000;

/// The most nodes and edges in a page, in all its states together. It is then about 40 MB.
const MAX_ITEMS: usize = 3_000_000;

/// Whole diagrams are stored until their sources have this many nodes and edges together.
/// Any other step is shown by the span of its rule and its two graphs.
const DIAGRAM_BUDGET: usize = 1000;

/// Labels lead on for ever, so targets are expanded only until the page has this many.
const LABELS: usize = 24;

/// Refuses a page with this many states, and this many nodes and edges in them, if that is too much.
pub(crate) fn admit(states: usize, items: usize) -> Result<(), Error> {
    if states <= MAX_STATES && items <= MAX_ITEMS {
        return Ok(());
    }
    Err(Error::limit(format!(
        "a page holds at most {MAX_STATES} states, with {MAX_ITEMS} nodes and edges in all"
    )))
}

/// Writes the page of the labelled transitions of `start`, and of the first few of their targets.
pub(crate) fn labels(start: &Process, drawing: Drawing, out: &mut dyn Write) -> Result<(), Error> {
    if Views::of(&start.state).figure.size() > MAX_LABELLED {
        return Err(Error::limit(format!(
            "a page of labels starts from at most {MAX_LABELLED} nodes and edges; the other formats have no limit"
        )));
    }
    let mut filler = Filler::new(start.model(), drawing);
    // These diagrams are what the page is for.
    filler.budget *= 10;
    filler.admit(start)?;
    let mut numbers = HashMap::from([(start.state.key(), 0)]);
    let (mut states, mut count, mut next) = (vec![start.clone()], 0, 0);
    while next < states.len() {
        let (is_expanded, mut moves) = (count < LABELS, Vec::new());
        for step in if is_expanded { states[next].labels()? } else { Vec::new() } {
            let to = *numbers.entry(step.target.state.key()).or_insert(states.len());
            if to == states.len() {
                filler.admit(&step.target)?;
                states.push(step.target.clone());
            }
            moves.push((Move::Labelled(step.into()), to, states[to].clone()));
        }
        count += moves.len();
        filler.add(&states[next], moves.into_iter(), is_expanded)?;
        next += 1;
    }
    Ok(filler.page.write(out)?)
}

/// A step on a page.
pub(crate) enum Move {
    /// A reduction, or a step of an LTS.
    Step(Reduct),
    Labelled(Box<Transition>),
}

impl Move {
    /// A visible step of an LTS has a target that no diagram ends in, so it is shown by its span.
    fn has_diagram(&self) -> bool {
        !matches!(self, Move::Step(Reduct { label: Some(label), .. }) if label != "tau")
    }

    /// The diagram of this step of `source`. That of a reduction is its silent transition's.
    fn diagram(&self, source: &Process, drawing: Drawing) -> Result<Picture, Error> {
        let (rule, key) = match self {
            Move::Labelled(transition) => return transition.picture(drawing),
            Move::Step(Reduct { rule, target, .. }) => (rule, target.state.key()),
        };
        Views::of(&source.state).figure.admit(&drawing.0).map_err(super::refusal)?;
        let is_this = |it: &Transition| {
            it.origin.production() == rule && it.is_silent() && it.target.state.key() == key
        };
        source.labels()?.into_iter().find(is_this).ok_or_else(no_diagram)?.picture(drawing)
    }
}

/// A page that is being filled.
pub(crate) struct Filler<'a> {
    model: &'a Model,
    drawing: Drawing,
    pub page: Page<'a>,
    /// The picture of each rule met so far, unless it is too large.
    spans: HashMap<String, Option<usize>>,
    /// How many states were admitted, and how many nodes and edges they have.
    admitted: (usize, usize),
    budget: usize,
}

impl<'a> Filler<'a> {
    pub(crate) fn new(model: &'a Model, Drawing(options): Drawing) -> Self {
        // Starting Graphviz for each graph of each diagram would take longer than all the rest.
        let engine =
            if options.engine == Engine::Graphviz { options.engine } else { Engine::Hasty };
        let page = Page::new(match &model.inner {
            inner::Model::Calculus(calculus) => view::of_terms(calculus),
            inner::Model::Grammar(grammar) => view::of_graphs(grammar),
        });
        let (drawing, spans) = (Drawing(Options { engine, ..options }), HashMap::new());
        Filler { model, drawing, page, spans, admitted: (0, 0), budget: DIAGRAM_BUDGET }
    }

    /// Counts a state that will be added, so that too large a page is refused before the work.
    pub(crate) fn admit(&mut self, state: &Process) -> Result<(), Error> {
        let (states, items) = &mut self.admitted;
        *states += 1;
        *items += Views::of(&state.state).figure.size();
        admit(*states, *items)
    }

    /// Adds the next state. Each step comes with its target's number, and that state as it is shown.
    pub(crate) fn add(
        &mut self,
        state: &Process,
        moves: impl Iterator<Item = (Move, usize, Process)>,
        complete: bool,
    ) -> Result<(), Error> {
        let (Views { figure, boxes }, mut steps) = (Views::of(&state.state), Vec::new());
        for (step, to, shown) in moves {
            let mut diagram = None;
            if let Some(left) = self
                .budget
                .checked_sub(figure.size())
                .filter(|_| step.has_diagram() && self.model.require_borrowing().is_ok())
            {
                self.budget = left;
                diagram = match step.diagram(state, self.drawing) {
                    Ok(picture) => Some(self.page.add_picture(&picture.0)),
                    Err(error) if error.kind() == ErrorKind::Limit => None,
                    Err(error) => return Err(error),
                };
            }
            let (rule, production, label, target) = match &step {
                Move::Step(it) => (&it.rule, it.rule.as_str(), it.label.clone(), &it.target),
                Move::Labelled(it) => {
                    (&it.rule, it.origin.production(), Some(it.full_label()), &it.target)
                }
            };
            let span = if diagram.is_none() { self.span(production) } else { None };
            let (before, after) = changes::between(&state.state, &target.state, &shown.state);
            steps.push(Step { rule: rule.clone(), label, to, before, after, diagram, span });
        }
        self.page.add_state(state.to_string(), (&figure, boxes.as_ref()), steps, complete);
        Ok(())
    }

    fn span(&mut self, name: &str) -> Option<usize> {
        *self.spans.entry(name.to_owned()).or_insert_with(|| {
            let picture = self.model.picture(Some(name), self.drawing).ok()?;
            Some(self.page.add_picture(&picture.0))
        })
    }
}
