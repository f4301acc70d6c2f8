//! The LTSs of the papers, which `labels --lts` lists and `compare` checks against.

use ambigraph_calculus::Calculus;
use ambigraph_semantics::{
    ambients::{self, Congruence, Process, Refusal},
    comparison::{Comparison, Line},
    correspondence::Lts,
    seal::{self, Dialect},
};
use ambigraph_syntax::{Head, Operator, RuleFile, Signature, Term, parse, parse_rule_file};
use clap::ValueEnum;

use super::{Failure, Result, model::built_in, output};

/// An LTS that is written on terms, as its paper gives it.
#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Paper {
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

impl Paper {
    /// The one that `compare` takes unless it is told.
    pub(super) fn default_for(calculus: &Calculus) -> Paper {
        match foreign(calculus, &seal_signature()) {
            None => Paper::CastagnaZappaNardelli,
            Some(_) => Paper::RathkeSobocinski,
        }
    }

    /// Its name on the command line.
    pub(super) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// The transitions of `term`, in the paper's notation.
    pub(super) fn lines(self, calculus: &Calculus, term: &Term) -> Result<Vec<Line>> {
        let lines = match self.witness(calculus)? {
            Witness::Ambients(lts, congruence) => {
                Process::from_term(term).and_then(|process| lts.lines(&process, congruence))
            }
            Witness::Seal(dialect) => seal::lines(dialect, calculus.signature(), term),
        };
        lines.map_err(|refusal| self.failure(&refusal))
    }

    /// The derived transitions of `term` beside the paper's.
    pub(super) fn compare(self, calculus: &Calculus, term: &Term) -> Result<Comparison> {
        let comparison = match self.witness(calculus)? {
            Witness::Ambients(lts, congruence) => {
                let process = Process::from_term(term).map_err(|refusal| self.failure(&refusal))?;
                let derived = calculus.labels(term)?;
                let derived = derived.iter().map(|t| (t.rule.as_str(), &t.label, &t.target));
                lts.compare(&process, derived, congruence)
            }
            Witness::Seal(dialect) => {
                let reducts = calculus.reducts(term)?;
                let silent = reducts.iter().map(|reduct| (reduct.rule.as_str(), &reduct.target));
                seal::compare(dialect, calculus.signature(), term, silent)
            }
        };
        comparison.map_err(|refusal| self.failure(&refusal))
    }

    /// The rules may be the user's own, but not the operators.
    fn witness(self, calculus: &Calculus) -> Result<Witness> {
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
                let given = [("--keep-unused-names", calculus.keeps_unused_names())];
                output::no_effect(&given, "on the paper's LTS for Seal");
                return Ok(Witness::Seal(dialect(calculus)));
            }
        };
        self.covers(calculus, ambients::signature(), "Mobile Ambients")?;
        Ok(Witness::Ambients(lts, Congruence { keep_unused_names: calculus.keeps_unused_names() }))
    }

    fn covers(self, calculus: &Calculus, known: &Signature, subject: &str) -> Result<()> {
        foreign(calculus, known).map_or(Ok(()), |operator| {
            Err(Failure::input(format!(
                "`{}` is an LTS for {subject}, and does not know the operator `{}`",
                self.name(),
                operator.name
            )))
        })
    }

    fn failure(self, refusal: &Refusal) -> Failure {
        match (refusal, self) {
            (Refusal::TooLarge { .. }, _) => Failure::Limit(refusal.to_string()),
            (_, Paper::GordonCardelli | Paper::CastagnaZappaNardelli) => Failure::input(refusal),
            _ => Failure::Input(format!("{refusal}\n`gordon-cardelli` covers the full calculus")),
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
    match built_in("seal".as_ref()).map(parse_rule_file) {
        Ok(Ok(RuleFile::Calculus(file))) => file.signature,
        _ => unreachable!("Seal is a built-in calculus"),
    }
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
