//! The relations, and the pairs that each is defined for.

use std::fmt;

use ambigraph_semantics::ambients::Process;
use ambigraph_semantics::seal::Dialect;
use ambigraph_semantics::{hausmann, merro_zappa_nardelli};
use ambigraph_syntax::{Head, Term};
use serde::{Deserialize, Serialize};

use crate::kernel::failure::Refusal;
use crate::kernel::theory::Theory;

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
    /// Observation congruence (Milner): weak bisimilarity, where a first silent step is answered by
    /// at least one. It is for calculi like CCS and the π-calculus.
    Observation,
    /// Weak trace equivalence on the derived LTS, where its states keep no variables.
    Traces,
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
            Relation::Observation => "observation congruence",
            Relation::Traces => "weak trace equivalence",
        })
    }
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

/// Refuses a question that has no meaning.
pub(crate) fn admit(theory: &Theory, relation: Relation, pair: [&Term; 2]) -> Result<(), Refusal> {
    let has = |test: fn(&Head) -> bool| pair.into_iter().flat_map(Term::heads).any(test);
    if has(|head| *head == Head::Hole) {
        return Err(Refusal(
            "an equivalence relates processes, and `-` makes this a context".into(),
        ));
    }
    if pair.iter().any(|side| theory.calculus.may_capture_a_variable(side)) {
        return Err(Refusal(
            "a process variable is an argument of a recursive call, and an input of the definitions \
             would seem to bind in it: put a process in its place"
                .into(),
        ));
    }
    let in_fragment =
        |check: fn(&Process) -> Result<(), ambigraph_semantics::ambients::Refusal>| {
            if !theory.ambients.is_conservative {
                return Err(Refusal(format!(
                    "{relation} is defined for the calculus `ambients` only"
                )));
            }
            if has(|head| matches!(head, Head::Var(..))) {
                return Err(Refusal(format!("{relation} relates processes without variables")));
            }
            let check = |term| check(&Process::from_term(term)?);
            pair.into_iter().try_for_each(check).map_err(|refusal| Refusal(refusal.to_string()))
        };
    match relation {
        Relation::Strong => Ok(()),
        Relation::Barbed | Relation::May if theory.calculus.has_barbs() => Ok(()),
        Relation::Barbed | Relation::May => Err(Refusal(format!(
            "this calculus declares no barb, so {relation} would equate everything: add a `barb` \
             line to its rule file, or use `--relation strong`"
        ))),
        Relation::Hoe if pair.iter().any(|term| theory.is_beyond_seal(term)) => Err(Refusal(
            format!("{relation} is defined for the operators of Seal only, without recursion"),
        )),
        Relation::Hoe if theory.seal == Some(Dialect::Shared) => Ok(()),
        Relation::Hoe => Err(Refusal(format!(
            "{relation} is defined for Seal with shared channels only: use `--calculus seal`"
        ))),
        Relation::Observation if theory.handshake.is_some() => Ok(()),
        Relation::Observation => Err(Refusal(format!(
            "{relation} is defined for calculi like `ccs` and `pi`, with choice, barbs, and prefixes \
             that meet in pairs: use `--relation barbed`"
        ))),
        Relation::Traces if !theory.calculus.keeps_variables() => Ok(()),
        Relation::Traces => Err(Refusal(format!(
            "the states of this calculus's LTS keep the variables of its labels, so {relation} is not \
             defined: use `--relation may`"
        ))),
        Relation::Late => in_fragment(merro_zappa_nardelli::check_system),
        Relation::Action => in_fragment(|process| hausmann::observe(process).map(drop)),
    }
}
