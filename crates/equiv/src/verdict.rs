//! Questions and their answers.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Certificate, Limit};

/// A behavioural equivalence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Relation {
    /// Weak reduction barbed congruence (Merro and Zappa Nardelli, Definition 1.4), with the free
    /// names held as distinct constants.
    #[default]
    Barbed,
    /// Strong bisimilarity on the derived LTS.
    Strong,
    /// Late bisimilarity on systems (Merro and Zappa Nardelli, Definition 3.2).
    Late,
    /// Contextual equivalence, or may testing (Gordon and Cardelli, Section 3).
    May,
    /// Action bisimilarity (Hausmann, Mossakowski and Schröder, Definition 19).
    Action,
    /// Hoe bisimilarity (Castagna and Zappa Nardelli, Definition 7), for Seal with shared channels.
    Hoe,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Relation::Barbed => "weak reduction barbed congruence",
            Relation::Strong => "strong bisimilarity on the derived LTS",
            Relation::Late => "late bisimilarity",
            Relation::May => "may testing",
            Relation::Action => "action bisimilarity",
            Relation::Hoe => "hoe bisimilarity",
        })
    }
}

/// The relation is not defined for this calculus or these processes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub(crate) String);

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

/// One of the two processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

impl Side {
    pub(crate) const BOTH: [Side; 2] = [Side::Left, Side::Right];

    pub(crate) fn other(self) -> Side {
        Side::BOTH[1 - self as usize]
    }

    /// This side's element of `pair`, then the other's. Doing it twice restores the order.
    pub(crate) fn first<T>(self, [left, right]: [T; 2]) -> [T; 2] {
        match self {
            Side::Left => [left, right],
            Side::Right => [right, left],
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["left", "right"][*self as usize])
    }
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
