//! Verdicts, and the evidence for a difference.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::{Certificate, Limit, Side};

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// What else a reader should know, as sentences.
    pub notes: Vec<String>,
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Outcome {
        Outcome { verdict, notes: Vec::new() }
    }
}

/// One of the three answers, with its evidence.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The two are related. The certificate has passed [`Certificate::verify`].
    Equivalent(Certificate),
    /// The two are not related.
    Different(Counterexample),
    /// The search stopped first.
    Unknown(Limit),
}

/// What tells two processes apart.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// A process with one hole.
    pub context: String,
    /// What stands for the pair's process variables, if it has any.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub instance: BTreeMap<String, String>,
    /// The side whose run the other cannot match.
    pub side: Side,
    /// Where the run starts.
    pub start: String,
    /// The run.
    pub run: Vec<Move>,
    /// The name that is observed, where a single one makes the difference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub barb: Option<String>,
    /// Why the other side cannot match the run.
    pub reason: String,
}

/// One step of a run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// The side that moves.
    pub side: Side,
    /// The rule, or the label in a game on labels.
    pub rule: String,
    /// The state after it.
    pub target: String,
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "context: {}", self.context)?;
        for (variable, process) in &self.instance {
            writeln!(f, "with {variable} = {process}")?;
        }
        writeln!(f, "{}: {}", self.side, self.start)?;
        let alone = self.run.iter().all(|step| step.side == self.side);
        for Move { side, rule, target } in &self.run {
            let who = if alone { String::new() } else { format!("{side}: ") };
            let is_word = rule.starts_with(char::is_alphabetic) && !rule.contains(' ');
            let (open, close) = if is_word { ("", "") } else { ("( ", " )") };
            writeln!(f, "  {who}--{open}{rule}{close}--> {target}")?;
        }
        writeln!(f, "{}", self.reason)
    }
}
