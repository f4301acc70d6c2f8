//! A process or a graph, and its reductions.

use std::{fmt, sync::Arc};

use ambigraph_calculus::{Space, State};
use serde::{Serialize, Serializer};

use crate::{Calculus, Error, Model};

/// A process, a context or a graph of some [`Model`]. Cloning one is cheap.
///
/// It is displayed, and serialised, as text that parses back, given its recursive definitions.
#[derive(Clone)]
pub struct Process {
    pub(crate) model: Calculus,
    pub(crate) state: Arc<State>,
    /// The state before its calls were unfolded, which may have respelled a private name.
    pub(crate) as_read: Option<Arc<State>>,
    /// How it is written, if it is a grammar's label.
    pub(crate) cospan: Option<String>,
}

/// One reduction, or one step of a run in an [LTS](Process::lts).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reduct {
    /// The rule's name in the rule file.
    pub rule: String,
    /// Its label, in an LTS.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Who moved: what the rule matched, as `a[in b] | b[]`. The reductions of a [`Finding`](crate::Finding) have it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub moved: Option<String>,
    /// The process after the step.
    pub target: Process,
}

/// The steps of a random run, until no rule applies. It may be endless.
#[derive(Clone, Debug)]
pub struct Run {
    pub(crate) now: Process,
    random: fastrand::Rng,
}

impl Process {
    /// The rules that it obeys.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The same, under the type that they have if it is no graph.
    pub fn calculus(&self) -> &Calculus {
        &self.model
    }

    /// Every distinct one-step reduct.
    pub fn reducts(&self) -> Result<Vec<Reduct>, Error> {
        let steps = self.state.reducts().map_err(Error::limit)?;
        Ok(steps.into_iter().map(|step| self.model.reduct(step.rule, step.target)).collect())
    }

    /// A run that chooses each step at random. The same seed gives the same run.
    pub fn run(&self, seed: u64) -> Run {
        Run { now: self.clone(), random: fastrand::Rng::with_seed(seed) }
    }

    /// Structural congruence, or isomorphism of graphs.
    ///
    /// It fails if the two belong to different models, or if replication or recursion puts the pair
    /// outside what is decided.
    pub fn is_congruent(&self, other: &Process) -> Result<bool, Error> {
        self.belongs_to(&other.model)?;
        let answer = self.state.congruent(&other.state);
        let recurs =
            |it: &Process| it.state.term().is_some_and(|term| term.definitions().is_some());
        let cause = if recurs(self) || recurs(other) { "recursion" } else { "replication" };
        answer
            .ok_or_else(|| Error::limit(format!("{cause} puts this pair outside what is decided")))
    }

    /// A graph in the JSON that [`Model::parse`] reads. A term has no such form.
    pub fn graph_json(&self) -> Option<String> {
        let State::Graph(grammar, graph) = &*self.state else { return None };
        Some(grammar.graph_to_json(graph).to_string())
    }

    /// Its state with the user's own spellings and calls.
    pub(crate) fn as_read(&self) -> &State {
        self.as_read.as_ref().unwrap_or(&self.state)
    }

    pub(crate) fn belongs_to(&self, model: &Model) -> Result<(), Error> {
        let is_same = self.model.rules() == model.rules();
        is_same.then_some(()).ok_or_else(|| Error::input("the two belong to different calculi"))
    }
}

impl Model {
    pub(crate) fn reduct(&self, rule: String, target: State) -> Reduct {
        Reduct { rule, label: None, moved: None, target: self.process(target) }
    }

    /// The step of `space` by the rule or the action with this number.
    pub(crate) fn step(&self, space: &Space, by: u32, target: State) -> Reduct {
        let label = space.action(by).map(|action| action.text.clone());
        Reduct { label, ..self.reduct(space.rule_name(by).into(), target) }
    }
}

impl Iterator for Run {
    type Item = Result<Reduct, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let step = self.now.state.reduct(|choices| self.random.u64(..choices as u64) as usize);
        let step = step.map_err(Error::limit).transpose()?;
        let reduct = step.map(|step| self.now.model.reduct(step.rule, step.target));
        Some(reduct.inspect(|reduct| self.now = reduct.target.clone()))
    }
}

impl fmt::Display for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cospan {
            Some(text) => text.fmt(f),
            None => self.state.fmt(f),
        }
    }
}

impl fmt::Debug for Process {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Process").field(&self.to_string()).finish()
    }
}

impl Serialize for Process {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
