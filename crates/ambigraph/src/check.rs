//! Checking formulas, and the evidence for a verdict.

use std::{fmt, sync::Arc};

use ambigraph_calculus::Replayed;
use ambigraph_logic::{Answer, Question};
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::space::lts::SEARCH_STATES;
use crate::{Drawing, Error, Formulas, Limits, Picture, Process, Reduct, pictures};

/// What [`Process::check`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// One for each formula, in order. There is at least one.
    pub findings: Vec<Finding>,
    /// How many states were met, the parts that a formula runs alone among them.
    pub states: u64,
}

/// The verdict on one formula, with a run as evidence where one can show it.
#[derive(Clone)]
pub struct Finding {
    start: Process,
    question: Arc<Question>,
    position: usize,
    answer: Answer,
}

impl Process {
    /// Checks formulas in one search, which ends as soon as all are decided.
    ///
    /// Where visible steps are asked for and states keep the variables of labels, the default limit is
    /// 100,000 states.
    ///
    /// ```
    /// use ambigraph::{Limits, Model};
    ///
    /// let ambients = Model::built_in("ambients")?;
    /// let (post, formulas) = (ambients.parse("a[in b | in c] | b[] | c[]")?, ambients.formulas("AF has(b[a[]])")?);
    /// let check = post.check(&formulas, &Limits::default())?;
    /// assert_eq!(check.holds(), Some(false));
    /// let step = check.findings[0].steps().next().unwrap();
    /// assert_eq!(step.moved.as_deref(), Some("a[in c] | c[]"));
    /// # Ok::<(), ambigraph::Error>(())
    /// ```
    pub fn check(&self, formulas: &Formulas, limits: &Limits) -> Result<Check, Error> {
        let (question, mut limits) = (Arc::new(formulas.about(self)?), limits.clone());
        limits.max_states =
            limits.max_states.or(question.subject.space.keeps_variables().then_some(SEARCH_STATES));
        let checked = limits.with_options(|options| ambigraph_logic::check(&question, &options));
        let space = &question.subject.space;
        let start = self.model.process(space.read(&space.start()));
        let finding = |(position, answer)| Finding {
            start: start.clone(),
            question: question.clone(),
            position,
            answer,
        };
        Ok(Check {
            findings: checked.answers.into_iter().enumerate().map(finding).collect(),
            states: checked.states,
        })
    }
}

impl Check {
    /// Whether all the formulas hold. It is `None` if none is false, and one is unknown.
    pub fn holds(&self) -> Option<bool> {
        self.foremost().holds()
    }

    /// The first formula that is false, or else the first that is unknown, or else the first with a run.
    pub fn foremost(&self) -> &Finding {
        let rank = |it: &&Finding| {
            (
                it.holds() != Some(false),
                it.holds().is_some(),
                it.holds() == Some(true) && it.length() == 0,
            )
        };
        self.findings.iter().min_by_key(rank).expect("a text has a formula")
    }
}

impl Finding {
    /// The name of its formula, if that has one.
    pub fn name(&self) -> Option<&str> {
        self.question.formulas.properties[self.position].name.as_deref()
    }

    /// The formula, as it is written.
    pub fn formula(&self) -> &str {
        &self.question.formulas.properties[self.position].text
    }

    /// The verdict, unless it is unknown.
    pub fn holds(&self) -> Option<bool> {
        self.answer.holds.ok()
    }

    /// Why it is unknown, as a sentence.
    pub fn doubt(&self) -> Option<String> {
        self.answer.holds.err().map(|it| it.to_string())
    }

    /// Where the run starts.
    pub fn start(&self) -> &Process {
        &self.start
    }

    /// The steps of the run, in the start's own names.
    pub fn steps(&self) -> impl Iterator<Item = Reduct> {
        let space = &self.question.subject.space;
        let step = |Replayed { by, moved, target }| Reduct {
            moved,
            ..self.start.model.step(space, by, target)
        };
        space.replay(&self.answer.run.steps).map(step)
    }

    /// The number of those. It is 0 if the start itself is the evidence, or if no single run is.
    pub fn length(&self) -> usize {
        self.answer.run.steps.len()
    }

    /// If the run is endless, the number of its steps before the cycle. Its last state is the one after those.
    pub fn cycle(&self) -> Option<usize> {
        self.answer.run.cycle
    }

    /// The run as a strip, with what each step moved marked.
    pub fn picture(&self, drawing: Drawing) -> Result<Picture, Error> {
        drawing.0.admit(self.length(), "steps").map_err(pictures::refusal)?;
        let verdict = match self.holds() {
            Some(truth) => format!("{} is {truth}.", self.name().unwrap_or(self.formula())),
            None => return Err(Error::limit("a verdict that is unknown has no run")),
        };
        let cycle = self.cycle().map(|at| {
            format!(" State {} is state {at} again, so the run can go on for ever.", self.length())
        });
        pictures::strip(
            &self.start,
            &Vec::from_iter(self.steps()),
            verdict + &cycle.unwrap_or_default(),
            drawing,
        )
    }

    fn fields<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        map.serialize_entry("holds", &self.holds())?;
        map.serialize_entry("trace", &Steps(self))?;
        self.cycle().iter().try_for_each(|at| map.serialize_entry("loop", at))?;
        self.name().iter().try_for_each(|name| map.serialize_entry("name", name))?;
        map.serialize_entry("formula", self.formula())?;
        self.answer
            .holds
            .err()
            .iter()
            .try_for_each(|doubt| map.serialize_entry("stopped", doubt.name()))
    }
}

struct Steps<'a>(&'a Finding);

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.steps())
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.fields(&mut map)?;
        map.end()
    }
}

impl Serialize for Check {
    /// The fields of its foremost finding, and then all findings if they are named or several.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.foremost().fields(&mut map)?;
        map.serialize_entry("states", &self.states)?;
        if self.findings.len() > 1 || self.foremost().name().is_some() {
            map.serialize_entry("formulas", &self.findings)?;
        }
        map.end()
    }
}

impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Finding")
            .field(&self.formula())
            .field(&self.answer.holds)
            .field(&self.length())
            .finish()
    }
}
