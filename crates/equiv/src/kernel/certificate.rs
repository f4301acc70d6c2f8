//! Certificates: proofs as versioned JSON, with all that is needed to check them.
//!
//! Terms are held as text, so what is checked is what a reader sees.

use std::collections::BTreeMap;
use std::fmt;

use ambigraph_syntax::Term;
use serde::{Deserialize, Serialize};

use crate::kernel::conditions::{calculus_file, is_built_in};
use crate::kernel::failure::Rejection;
use crate::kernel::laws::Law;
use crate::kernel::relation::Relation;
use crate::kernel::theory::Theory;

const FORMAT: &str = "ambigraph-certificate";
const VERSION: u64 = 1;

/// A proof that two processes are related. It prints as a proof for a person to follow.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    format: String,
    version: u64,
    pub(crate) relation: Relation,
    pub(crate) left: String,
    pub(crate) right: String,
    /// The recursive definitions that its terms call.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) definitions: Option<String>,
    pub(crate) proof: Proof,
    /// The text of the rule file.
    pub(crate) rules: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "method", rename_all = "kebab-case")]
pub(crate) enum Proof {
    /// Both processes are rewritten, by laws and lemmas, until they are congruent.
    Equations(Equations),
    /// A bisimulation on an LTS whose labels have no process variables.
    Bisimulation { pairs: Vec<[String; 2]> },
    /// The LTS of the two is finite, with so many states in all, and its classes relate them.
    Partition { states: u64 },
    /// The defender wins the game on the LTS, which has so many positions.
    Game { positions: u64 },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Equations {
    /// Each lemma is a relation, which may use those before it.
    pub lemmas: Vec<Vec<Pair>>,
    pub left: Vec<Rewrite>,
    pub right: Vec<Rewrite>,
}

/// `context[from]` becomes `context[to]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rewrite {
    pub context: String,
    pub from: String,
    pub to: String,
    pub by: Reason,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Reason {
    Law(Law),
    /// A lemma, counted from 1.
    Lemma(usize),
}

/// `right` simulates `left`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Pair {
    pub left: String,
    pub right: String,
    pub barbs: Vec<BarbAnswer>,
    pub answers: Vec<Answer>,
}

/// In `context`, the left shows the barb `name`, and so does the right after `run`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BarbAnswer {
    pub context: String,
    pub name: String,
    pub kind: usize,
    pub run: Vec<String>,
}

/// How the right answers one case of one transition of the left.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Answer {
    pub rule: String,
    pub label: String,
    /// What stands for the label's name variables.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub case: BTreeMap<String, String>,
    pub target: String,
    /// The laws that simplify the target.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub expansions: Vec<Rewrite>,
    /// The states that the right goes through, inside the label.
    pub run: Vec<String>,
    /// The laws and lemmas that rewrite its last state.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub then: Vec<Rewrite>,
    /// How the two results are related, unless they are congruent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rest: Option<Rest>,
}

/// The results are `context[left]` and `context[right]`, for a pair of the same relation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Rest {
    pub context: String,
    pub left: String,
    pub right: String,
}

impl Equations {
    /// Whether it has no step, and so claims that the two are congruent.
    pub(crate) fn is_empty(&self) -> bool {
        self.lemmas.is_empty() && self.left.is_empty() && self.right.is_empty()
    }
}

impl Rewrite {
    pub(crate) fn new(theory: &Theory, terms: [&Term; 3], by: Reason) -> Rewrite {
        let [context, from, to] = terms.map(|term| theory.print(term));
        Rewrite { context, from, to, by }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Law(law) => law.fmt(f),
            Reason::Lemma(number) => write!(f, "lemma {number}"),
        }
    }
}

/// How a proof names a transition.
pub(crate) fn transition(rule: &str, label: &str) -> String {
    if label == "-" { rule.to_owned() } else { format!("{rule} in {label}") }
}

impl Certificate {
    pub(crate) fn new(rules: &str, relation: Relation, pair: [String; 2], proof: Proof) -> Self {
        let ([left, right], rules, format) = (pair, rules.to_owned(), FORMAT.to_owned());
        Certificate {
            format,
            version: VERSION,
            relation,
            left,
            right,
            definitions: None,
            proof,
            rules,
        }
    }

    /// Reads a certificate, without checking its proof.
    pub fn from_json(text: &str) -> Result<Certificate, Rejection> {
        let unreadable = |error| Rejection::Unreadable(format!("not a certificate: {error}"));
        let value: serde_json::Value = serde_json::from_str(text).map_err(unreadable)?;
        match (value["format"].as_str(), value["version"].as_u64()) {
            (Some(FORMAT), Some(VERSION)) => serde_json::from_str(text).map_err(unreadable),
            (Some(FORMAT), Some(version)) => Err(Rejection::Unreadable(format!(
                "this certificate has version {version}, and this program reads version {VERSION}"
            ))),
            _ => Err(Rejection::Unreadable(format!(
                "not a certificate: it needs \"format\": \"{FORMAT}\" and a \"version\""
            ))),
        }
    }

    /// The certificate as JSON.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// The relation that it is about.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The two processes.
    pub fn pair(&self) -> [&str; 2] {
        [&self.left, &self.right]
    }

    /// The recursive definitions that the two call, one on each line.
    pub fn definitions(&self) -> Option<&str> {
        self.definitions.as_deref()
    }

    /// Whether the rules that it carries are those of the built-in calculus or grammar `name`.
    pub fn is_about(&self, name: &str) -> bool {
        ambigraph_rules::BUILT_IN.contains(&(name, &self.rules))
            || calculus_file(&self.rules).is_some_and(|file| is_built_in(&file, name))
    }
}
