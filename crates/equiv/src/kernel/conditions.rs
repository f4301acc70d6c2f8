//! What the laws of ambients and of Seal need of a rule file. The manual has the arguments.
//!
//! A rule can break a law only by matching an operator that the law speaks of. Added to `ambients`:
//!
//! ```text
//! tick.P -> P                  matches none, so all laws stay
//! n[burst.P | Q] -> P | Q      matches an ambient, so a firewall leaks; dead capabilities stay dead
//! in n.P | flip -> out n.P     matches a capability, so neither law holds
//! ```
//!
//! This relies on the rule files: a left side names each operator that it matches, so it has no
//! `M.P` or `M[P]` for a message variable `M`, and no process variable inside a message. A
//! calculus with tests or process parameters, which would break this, has none of these laws.

use ambigraph_semantics::seal::Dialect;
use ambigraph_syntax::{
    CalculusFile, Head, Name, Proviso, Replication, RuleFile, Term, Word, parse_rule_file,
};
use itertools::Itertools;

use crate::kernel::terms::{respell, words};

pub(crate) const CAPABILITIES: [&str; 3] = ["in", "out", "open"];
pub(crate) const MOBILITY: [&str; 4] = ["amb", "in", "out", "open"];

/// How much of Mobile Ambients a calculus keeps.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ambients {
    /// No rule or barb but those of `ambients` matches a capability.
    pub capabilities: bool,
    /// Nor does one match an ambient.
    pub boundaries: bool,
    /// It has all of `ambients`, and what it adds does nothing to the processes of `ambients`.
    pub is_conservative: bool,
}

impl Ambients {
    /// For a calculus in which no rule inspects or copies a process.
    pub(crate) fn of(file: &CalculusFile) -> Option<Ambients> {
        let base = built_in("ambients")?;
        let shape = |file: &CalculusFile, name| {
            file.signature.operator(name).map(|op| (op.kind, op.params.clone()))
        };
        let is_sent = |name| file.signature.operator(name).is_some_and(|op| op.capability);
        // The laws write `!0` and `0` for any part, and `in` for any dead capability in a message.
        let fits = MOBILITY.iter().all(|name| shape(file, name) == shape(&base, name))
            && (!file.signature.choice && file.signature.replication != Replication::Guarded)
            && (is_sent("in") || !CAPABILITIES.into_iter().any(is_sent));
        let added = added(file, &base);
        let spares =
            |ops| !added.iter().flat_map(|left| left.heads()).any(|head| is_among(head, ops));
        let is_new =
            |head: &Head| matches!(head, Head::Op(op, _) if base.signature.operator(op).is_none());
        fits.then(|| Ambients {
            capabilities: spares(&CAPABILITIES),
            boundaries: spares(&MOBILITY),
            is_conservative: extends(file, &base)
                && added.iter().all(|left| left.heads().any(is_new)),
        })
    }
}

/// Whether a node is one of these operators.
pub(crate) fn is_among(head: &Head, operators: &[&str]) -> bool {
    matches!(head, Head::Op(op, _) if operators.contains(&op.as_str()))
}

/// The dialect of Seal whose rules and barbs are just those of `file`, and the operators that
/// `file` adds to it. No rule matches those, so they are dead code.
pub(crate) fn seal(file: &CalculusFile) -> Option<(Dialect, Vec<Name>)> {
    let dialects = [("seal", Dialect::Shared), ("located-seal", Dialect::Located)];
    // A test acts without a rule.
    dialects.into_iter().filter(|_| !file.signature.has_tests()).find_map(|(name, dialect)| {
        let base =
            built_in(name).filter(|base| extends(file, base) && added(file, base).is_empty())?;
        let operators = file.signature.operators.iter().map(|op| op.name.clone());
        Some((dialect, operators.filter(|op| base.signature.operator(op).is_none()).collect()))
    })
}

/// Whether the operators, rules and barbs are those of a built-in calculus, in whatever order and
/// with whatever variables.
pub(crate) fn is_built_in(file: &CalculusFile, name: &str) -> bool {
    built_in(name).is_some_and(|base| extends(file, &base) && extends(&base, file))
}

pub(crate) fn calculus_file(rules: &str) -> Option<CalculusFile> {
    if let Ok(RuleFile::Calculus(file)) = parse_rule_file(rules) { Some(file) } else { None }
}

fn built_in(name: &str) -> Option<CalculusFile> {
    calculus_file(ambigraph_rules::built_in(name)?)
}

/// Whether `file` has every operator, rule and barb of `base`, and the same `!` and `+`.
fn extends(file: &CalculusFile, base: &CalculusFile) -> bool {
    let (own, other) = (&file.signature, &base.signature);
    (own.replication, own.choice) == (other.replication, other.choice)
        && other.operators.iter().all(|op| own.operators.contains(op))
        && added(base, file).is_empty()
}

/// The patterns of the rules and barbs that `file` has and `base` lacks.
fn added(file: &CalculusFile, base: &CalculusFile) -> Vec<Term> {
    let known = declarations(base).collect_vec();
    declarations(file)
        .filter(|own| !known.contains(own))
        .map(|(mut terms, ..)| terms.remove(0))
        .collect()
}

fn declarations(file: &CalculusFile) -> impl Iterator<Item = Declaration> {
    let rules = file.rules.iter().map(|rule| {
        let unless = rule.unless.iter().flat_map(|c| [&c.variable.name, &c.scope.name]);
        numbered(&[&rule.left.term, &rule.right.term], &unless.collect_vec(), &rule.provisos)
    });
    let barbs = file.barbs.iter();
    rules.chain(barbs.map(|it| numbered(&[&it.pattern.term], &[&it.name.name], &it.provisos)))
}

/// A rule or a barb with its names and variables numbered: its terms, the names that its `unless`
/// or its observation speaks of, and its `if`.
type Declaration = (Vec<Term>, Vec<Name>, Vec<Proviso>);

fn numbered(terms: &[&Term], mentioned: &[&Name], provisos: &[Proviso<Word>]) -> Declaration {
    let all = terms.iter().flat_map(|term| term.heads()).flat_map(words).unique().collect_vec();
    let number = |name: &Name| {
        let position = all.iter().position(|other| *other == name);
        Name::from(format!("{position:?}{}", if name.ends_with('*') { "*" } else { "" }))
    };
    let terms = terms.iter().map(|term| term.edit(|_, head| respell(head, number)));
    let provisos = provisos.iter().map(|proviso| proviso.map(|word| number(&word.name)));
    (terms.collect(), mentioned.iter().copied().map(number).collect(), provisos.collect())
}
