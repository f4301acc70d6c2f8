//! The LTSs of the papers, which `labels --lts` lists and `compare` checks against.

use ambigraph_calculus::Calculus;
use ambigraph_semantics::{
    ambients::{self, Congruence, Process, Refusal},
    comparison::{Comparison, Line},
    correspondence::Lts,
};
use ambigraph_syntax::Term;
use clap::ValueEnum;

use super::{Failure, Result};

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
}

impl Paper {
    /// Its name on the command line.
    pub(super) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// The transitions of `term`, in the paper's notation.
    pub(super) fn lines(self, calculus: &Calculus, term: &Term) -> Result<Vec<Line>> {
        let (lts, process, congruence) = self.ambient(calculus, term)?;
        Ok(lts.lines(&process, congruence)?)
    }

    /// The derived transitions of `term` beside the paper's.
    pub(super) fn compare(self, calculus: &Calculus, term: &Term) -> Result<Comparison> {
        let (lts, process, congruence) = self.ambient(calculus, term)?;
        let derived = calculus.labels(term)?;
        let derived = derived.iter().map(|t| (t.rule.as_str(), &t.label, &t.target));
        Ok(lts.compare(&process, derived, congruence)?)
    }

    /// What the ambient papers work with. The rules may be the user's own, but not the operators.
    fn ambient(self, calculus: &Calculus, term: &Term) -> Result<(Lts, Process, Congruence)> {
        let lts = match self {
            Paper::D => Lts::D,
            Paper::S => Lts::S,
            Paper::RathkeSobocinski => Lts::RathkeSobocinski,
            Paper::GordonCardelli => Lts::GordonCardelli,
            Paper::MerroZappaNardelli => Lts::MerroZappaNardelli,
            Paper::Hausmann => Lts::Hausmann,
        };
        let known = ambients::signature();
        let mut operators = calculus.signature().operators.iter();
        let foreign = operators.find(|op| {
            known
                .operator(&op.name)
                .is_none_or(|own| (own.kind, &own.params) != (op.kind, &op.params))
        });
        if let Some(operator) = foreign {
            return Err(Failure::input(format!(
                "`{}` is an LTS for Mobile Ambients, which have no such operator as `{}`",
                self.name(),
                operator.name
            )));
        }
        let congruence = Congruence { keep_unused_names: calculus.keeps_unused_names() };
        Ok((lts, Process::from_term(term)?, congruence))
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Failure {
        match refusal {
            Refusal::TooLarge { .. } => Failure::Limit(refusal.to_string()),
            _ => Failure::Input(format!("{refusal}\n`gordon-cardelli` covers the full calculus")),
        }
    }
}
