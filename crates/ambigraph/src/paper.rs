//! The LTSs of the papers, which are computed on terms, and the derived LTS beside them.

use std::fmt;

use ambigraph_calculus::{Calculus, State};
use ambigraph_semantics::{
    ambients::{self, Congruence, Refusal},
    comparison,
    correspondence::Lts,
    seal::{self, Dialect},
};
use ambigraph_syntax::{Head, Operator, RuleFile, Signature, Term, parse, parse_rule_file};
use serde::Serialize;

use crate::{Error, Process};

/// An LTS that is written on terms, as its paper gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Paper {
    /// Bonchi, Gadducci and Monreale's D: no replication or messages
    D,
    /// Their S, in the SOS style: no replication or messages
    S,
    /// Process view and context view: no replication or messages
    RathkeSobocinski,
    /// Hardening and transitions: the full calculus
    GordonCardelli,
    /// Pre-actions and actions: systems, which have only ambients at the top level
    MerroZappaNardelli,
    /// The GSOS LTS with labelled hardening: no messages
    Hausmann,
    /// Fig. 4 of The Seal Calculus Revisited: for `seal` and `located-seal`
    CastagnaZappaNardelli,
}

/// A transition as text, in the notation of its LTS.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// The rule that gives it.
    pub rule: String,
    /// Its label.
    pub label: String,
    /// Its target.
    pub target: String,
}

/// The derived transitions of a process, beside a paper's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The source of the transitions.
    pub process: Process,
    /// The paper's LTS.
    pub with: Paper,
    /// Whether the two correspond, or `None` if that rests on a congruence that is not decided.
    pub agree: Option<bool>,
    /// The derived transitions in their order, then what is left of the paper's.
    pub rows: Vec<Row>,
    /// What a reader must know before trusting the verdict.
    pub notes: Vec<&'static str>,
}

/// A transition of either LTS, with its counterpart if it has one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// `matched`, `only derived`, `only in the paper`, or `no counterpart` where none is expected.
    pub status: &'static str,
    /// The derived transition.
    pub derived: Option<Line>,
    /// The paper's.
    pub paper: Option<Line>,
}

fn line(comparison::Line { rule, label, target }: comparison::Line) -> Line {
    Line { rule, label, target }
}

fn row(row: comparison::Row) -> Row {
    let (status, derived, paper) = match row {
        comparison::Row::Matched(derived, paper) => ("matched", Some(derived), Some(paper)),
        comparison::Row::OnlyDerived(derived) => ("only derived", Some(derived), None),
        comparison::Row::OnlyPaper(paper) => ("only in the paper", None, Some(paper)),
        comparison::Row::NoCounterpart(paper) => ("no counterpart", None, Some(paper)),
    };
    Row { status, derived: derived.map(line), paper: paper.map(line) }
}

impl Process {
    /// Its transitions in a paper's LTS.
    pub fn labels_in(&self, paper: Paper) -> Result<Vec<Line>, Error> {
        let (calculus, ref term) = self.on_terms()?;
        let lines = match paper.witness(calculus)? {
            Witness::Ambients(lts, congruence) => {
                ambients::Process::from_term(term).and_then(|it| lts.lines(&it, congruence))
            }
            Witness::Seal(dialect) => seal::lines(dialect, calculus.signature(), term),
        };
        Ok(lines.map_err(|refusal| paper.failure(&refusal))?.into_iter().map(line).collect())
    }

    /// Its derived transitions beside a paper's: by default Rathke and Sobociński's, or Seal's.
    pub fn compare(&self, with: Option<Paper>) -> Result<Comparison, Error> {
        let (calculus, ref term) = self.on_terms()?;
        let with = with.unwrap_or_else(|| match foreign(calculus, &seal_signature()) {
            None => Paper::CastagnaZappaNardelli,
            Some(_) => Paper::RathkeSobocinski,
        });
        let compared = match with.witness(calculus)? {
            Witness::Ambients(lts, congruence) => {
                let process = ambients::Process::from_term(term).map_err(|it| with.failure(&it))?;
                let derived = calculus.labels(term).map_err(Error::limit)?;
                let derived = derived.iter().map(|t| (t.rule.as_str(), &t.label, &t.target));
                lts.compare(&process, derived, congruence)
            }
            Witness::Seal(dialect) => {
                let reducts = calculus.reducts(term).map_err(Error::limit)?;
                let silent = reducts.iter().map(|reduct| (reduct.rule.as_str(), &reduct.target));
                seal::compare(dialect, calculus.signature(), term, silent)
            }
        };
        let comparison::Comparison { rows, agree } = compared.map_err(|it| with.failure(&it))?;
        let (rows, notes) = (rows.into_iter().map(row).collect(), Vec::from_iter(with.caveat()));
        Ok(Comparison { process: self.clone(), with, agree, rows, notes })
    }

    /// No paper has recursion. A waiting call is to each what a variable is: it has names, and no step.
    fn on_terms(&self) -> Result<(&Calculus, Term), Error> {
        match &*self.state {
            State::Term(calculus, term) => Ok((calculus, term.with_calls_as_variables())),
            State::Graph(..) => {
                Err(Error::input("a paper's LTS is for calculi, not graph grammars"))
            }
        }
    }
}

impl fmt::Display for Paper {
    /// Its name on the command line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Paper {
    fn caveat(self) -> Option<&'static str> {
        match self {
            Paper::RathkeSobocinski => Some(
                "Part of Rathke and Sobociński's rules is completed by analogy: only six are as reported.",
            ),
            Paper::CastagnaZappaNardelli => {
                Some("Only silent steps are compared: the paper's other labels are not contexts.")
            }
            _ => None,
        }
    }

    /// The rules may be the user's own, but not the operators.
    fn witness(self, calculus: &Calculus) -> Result<Witness, Error> {
        let lts = match self {
            Paper::D => Lts::D,
            Paper::S => Lts::S,
            Paper::RathkeSobocinski => Lts::RathkeSobocinski,
            Paper::GordonCardelli => Lts::GordonCardelli,
            Paper::MerroZappaNardelli => Lts::MerroZappaNardelli,
            Paper::Hausmann => Lts::Hausmann,
            Paper::CastagnaZappaNardelli => {
                let subject = "Seal (`--calculus seal` or `--calculus located-seal`)";
                self.covers(calculus, &seal_signature(), subject)?;
                return Ok(Witness::Seal(dialect(calculus)));
            }
        };
        self.covers(calculus, ambients::signature(), "Mobile Ambients")?;
        Ok(Witness::Ambients(lts, Congruence { keep_unused_names: calculus.keeps_unused_names() }))
    }

    fn covers(self, calculus: &Calculus, known: &Signature, subject: &str) -> Result<(), Error> {
        foreign(calculus, known).map_or(Ok(()), |operator| {
            Err(Error::input(format!(
                "`{self}` is an LTS for {subject}, and does not know the operator `{}`",
                operator.name
            )))
        })
    }

    fn failure(self, refusal: &Refusal) -> Error {
        match (refusal, self) {
            (Refusal::TooLarge { .. }, _) => Error::limit(refusal),
            (_, Paper::GordonCardelli | Paper::CastagnaZappaNardelli) => Error::input(refusal),
            _ => Error::input(format!("{refusal}\n`gordon-cardelli` covers the full calculus")),
        }
    }
}

/// A paper's semantics on terms, set up for one calculus.
enum Witness {
    Ambients(Lts, Congruence),
    Seal(Dialect),
}

/// An operator of `calculus` that is not among the `known` ones.
fn foreign<'a>(calculus: &'a Calculus, known: &Signature) -> Option<&'a Operator> {
    calculus.signature().operators.iter().find(|op| {
        known.operator(&op.name).is_none_or(|own| (own.kind, &own.params) != (op.kind, &op.params))
    })
}

fn seal_signature() -> Signature {
    let rules = ambigraph_rules::built_in("seal").expect("Seal is built in");
    let Ok(RuleFile::Calculus(file)) = parse_rule_file(rules) else {
        unreachable!("it is a calculus")
    };
    file.signature
}

/// The dialects have the same operators, so the rules must tell: only with located channels does a
/// local action meet one in a child (Castagna and Zappa Nardelli, Definition 1).
fn dialect(calculus: &Calculus) -> Dialect {
    let meeting = parse(&seal_signature(), "x!() | y[x@up?()]").expect("this is Seal").term;
    let declared = |head: &Head| match head {
        Head::Op(name, _) => calculus.signature().operator(name).is_some(),
        _ => true,
    };
    let meets = meeting.nodes().iter().all(|node| declared(&node.head))
        && calculus.reducts(&meeting).is_ok_and(|reducts| !reducts.is_empty());
    if meets { Dialect::Located } else { Dialect::Shared }
}
