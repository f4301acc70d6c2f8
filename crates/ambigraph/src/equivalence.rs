//! Behavioural equivalences, and their certificates.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use ambigraph_calculus::State;
use ambigraph_equiv::{Budget, Outcome, Rejection, Theory, decide, decide_graphs, distinguish};
use serde::ser::{Serialize, Serializer};
use serde_json::json;

use crate::{Certificate, Error, Limits, Model, Process, Progress, Relation, Source, Verdict};

/// Laws and games recurse on terms, whose size they bound.
const STACK: usize = 64 << 20;

const REPORT_EVERY: Duration = Duration::from_millis(200);

/// The answer to whether one process can replace another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Equivalence {
    /// The relation in question.
    pub relation: Relation,
    /// The answer, with its evidence.
    pub verdict: Verdict,
    /// If the two differ in their labels: a small formula that [`Process::check`] has found true of the
    /// first and false of the second.
    pub formula: Option<String>,
    /// What else a reader should know, as sentences.
    pub notes: Vec<String>,
}

/// What the checker makes of a certificate.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether the proof holds.
    pub valid: bool,
    /// If it does not, the step that fails.
    pub reason: Option<String>,
    /// The relation that is claimed.
    pub relation: Relation,
    /// The name of the rules that the certificate carries, if they are built in.
    pub calculus: Option<&'static str>,
    /// The first process.
    pub left: String,
    /// The second.
    pub right: String,
    /// The recursive definitions that they call, one on each line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definitions: Option<String>,
}

impl Process {
    /// Proves or refutes that it is related to `other`, within [`Limits::timeout`].
    ///
    /// ```
    /// use ambigraph::{Limits, Model, Relation, Verdict};
    ///
    /// let ambients = Model::built_in("ambients")?;
    /// let (firewall, nothing) = (ambients.parse("(new n)n[in k]")?, ambients.parse("0")?);
    /// let answer = firewall.equivalence(&nothing, Relation::Barbed, &Limits::default())?;
    /// assert!(matches!(answer.verdict, Verdict::Equivalent(_)));
    /// # Ok::<(), ambigraph::Error>(())
    /// ```
    pub fn equivalence(
        &self,
        other: &Process,
        relation: Relation,
        limits: &Limits,
    ) -> Result<Equivalence, Error> {
        self.belongs_to(other.model())?;
        let (timeout, start) = (limits.timeout.unwrap_or(Duration::from_secs(10)), Instant::now());
        let budget = Budget::time(timeout).cancelled_by(limits.cancel.clone().unwrap_or_default());
        let (spent, (searching, done)) = (budget.meter(), mpsc::channel::<()>());
        let (Outcome { verdict, notes, .. }, formula) = thread::scope(|scope| {
            let search = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
                let _searching = searching;
                let outcome = self.decide(other, relation, &budget)?;
                let is_different = matches!(outcome.verdict, Verdict::Different(_));
                let formula = is_different.then(|| self.formula_against(other, relation, &budget));
                Ok::<_, Error>((outcome, formula.flatten()))
            });
            let search =
                search.map_err(|it| Error::limit(format!("cannot start the search: {it}")))?;
            while done.recv_timeout(REPORT_EVERY) == Err(RecvTimeoutError::Timeout) {
                let mut now = Progress::default();
                (now.states, now.elapsed) = (spent.load(Relaxed), start.elapsed());
                limits.progress.iter().for_each(|listener| listener(now));
            }
            search.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
        })?;
        Ok(Equivalence { relation, verdict, formula, notes })
    }

    /// A formula that holds of this side only, as `check` confirms.
    fn formula_against(
        &self,
        other: &Process,
        relation: Relation,
        budget: &Budget,
    ) -> Option<String> {
        let is_weak = matches!(relation, Relation::Barbed | Relation::Observation);
        let space = (is_weak || relation == Relation::Strong)
            .then(|| self.as_read().joint_lts(other.as_read()))??;
        let formula = distinguish(&space, is_weak, budget)?;
        let read = self.model.formulas(&formula).ok()?;
        let holds = |side: &Process| {
            let question = read.about(side).ok()?;
            budget.with_options(1.0, |options| ambigraph_logic::check(&question, options)).answers
                [0]
            .holds
            .ok()
        };
        (holds(self)? && !holds(other)?).then_some(formula)
    }

    fn decide(
        &self,
        other: &Process,
        relation: Relation,
        budget: &Budget,
    ) -> Result<Outcome, Error> {
        let rules = self.model.rules();
        match (self.as_read(), other.as_read()) {
            (State::Term(_, left), State::Term(_, right)) => {
                let theory =
                    Theory::new(rules).map_err(|it| Source::new("<rules>", rules).error(it))?;
                decide(&theory, relation, [left, right], budget).map_err(Error::input)
            }
            (State::Graph(grammar, left), State::Graph(_, right))
                if relation == Relation::Strong =>
            {
                decide_graphs((grammar, rules), [left, right], budget).map_err(Error::input)
            }
            _ => Err(Error::input(format!(
                "a graph grammar has no barbs, and so no {relation}: use `--relation strong`"
            ))),
        }
    }
}

impl Equivalence {
    /// The answer of a caller that would wait no longer.
    pub fn unknown(relation: Relation, limit: crate::Limit) -> Equivalence {
        Equivalence { relation, verdict: Verdict::Unknown(limit), formula: None, notes: Vec::new() }
    }

    /// `equivalent`, `different` or `unknown`.
    pub fn word(&self) -> &'static str {
        match self.verdict {
            Verdict::Equivalent(_) => "equivalent",
            Verdict::Different(_) => "different",
            Verdict::Unknown(_) => "unknown",
        }
    }
}

impl Serialize for Equivalence {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let head =
            json!({ "verdict": self.word(), "relation": self.relation, "notes": self.notes });
        let evidence = match &self.verdict {
            Verdict::Equivalent(proof) => json!({ "certificate": proof }),
            Verdict::Different(counterexample) => json!(counterexample),
            Verdict::Unknown(limit) => json!({ "limit": limit.to_string() }),
        };
        let formula = json!(self.formula.as_ref().map(|it| json!({ "formula": it })));
        serializer.collect_map(
            [&head, &evidence, &formula].into_iter().flat_map(|it| it.as_object()).flatten(),
        )
    }
}

impl Verification {
    /// Checks a stored certificate. This follows its proof, or explores the LTS that it names.
    pub fn of(stored: &Source) -> Result<Verification, Error> {
        let unreadable =
            |error| Error::input(format!("cannot read `{}`: {error}", stored.origin()));
        let certificate = Certificate::from_json(stored.text()).map_err(unreadable)?;
        let reason = match certificate.verify() {
            Ok(()) => None,
            Err(Rejection::Limit(limit)) => return Err(Error::limit(limit)),
            Err(fault) => Some(format!(
                "{fault}\nThe two may or may not be equivalent: run `ambigraph equiv` again."
            )),
        };
        let calculus = Model::built_ins().map(|it| it.name).find(|it| certificate.is_about(it));
        let ([left, right], relation) =
            (certificate.pair().map(String::from), certificate.relation());
        let (valid, definitions) = (reason.is_none(), certificate.definitions().map(String::from));
        Ok(Verification { valid, reason, relation, calculus, left, right, definitions })
    }
}
