//! From a question to a verdict.

use ambigraph_calculus::grammar::{Grammar, NamedGraph};
use ambigraph_semantics::ambients::Process;
use ambigraph_semantics::seal::Dialect;
use ambigraph_semantics::{hausmann, merro_zappa_nardelli};
use ambigraph_syntax::{Head, Term};
use itertools::Itertools;

use crate::certificate::Proof;
use crate::mode::Mode;
use crate::plain::{self, Actions, Graphs, Lts};
use crate::search::Search;
use crate::terms::{constants, heads};
use crate::{
    Budget, Certificate, Counterexample, Limit, Outcome, Refusal, Rejection, Relation, Theory,
    Verdict,
};

/// Decides whether two processes are related, as far as `budget` allows.
///
/// A variable in the pair stands for every process or every name.
pub fn decide(
    theory: &Theory,
    relation: Relation,
    pair: [&Term; 2],
    budget: &Budget,
) -> Result<Outcome, Refusal> {
    admit(theory, relation, pair)?;
    let mode = Mode { theory, relation, constants: &constants(pair) };
    let mut search = Search { mode, pair, budget, notes: Vec::new() };
    let evidence = match relation {
        Relation::Action => play(&Actions(theory), pair.map(Term::clone), budget),
        _ => search.run(),
    };
    let texts = pair.map(|term| theory.print(term));
    let mut outcome = conclude(&theory.source, relation, texts, evidence);
    outcome.notes.append(&mut search.notes);
    outcome.notes.extend(match outcome.verdict {
        Verdict::Unknown(_) => theory.restriction().map(String::from),
        Verdict::Equivalent(_) if theory.sees_mentions() => one_sided_names(pair),
        _ => None,
    });
    Ok(outcome)
}

/// Warns of the contexts that the relation leaves out, where they would see a difference.
fn one_sided_names(pair: [&Term; 2]) -> Option<String> {
    let [left, right] = pair.map(Term::free_names);
    let names = left.symmetric_difference(&right).join(", ");
    (!names.is_empty()).then(|| {
        format!(
            "Free names are constants here. Only one side mentions {names}, and a context that \
             restricted such a name could tell which: a seal that mentions it could not leave."
        )
    })
}

/// Decides strong bisimilarity of two graphs. `rules` is the text that `grammar` was read from.
pub fn decide_graphs(
    (grammar, rules): (&Grammar, &str),
    pair: [&NamedGraph; 2],
    budget: &Budget,
) -> Result<Outcome, Refusal> {
    if !Graphs::have_one_interface(pair) {
        let reason =
            "bisimilarity relates graphs with the same interface: put the same nodes before `|-`";
        return Err(Refusal(reason.into()));
    }
    let evidence = play(&Graphs::new(grammar), pair.map(NamedGraph::clone), budget);
    Ok(conclude(rules, Relation::Strong, pair.map(|graph| grammar.print(graph)), evidence))
}

/// A proof, or a counterexample.
pub(crate) type Evidence = Result<Proof, Counterexample>;

fn play<L: Lts>(lts: &L, pair: [L::State; 2], budget: &Budget) -> Result<Evidence, Limit> {
    Ok(plain::play(lts, pair, budget)?.map(|pairs| Proof::Bisimulation { pairs }))
}

/// A proof counts only once the checker has accepted it.
fn conclude(
    rules: &str,
    relation: Relation,
    pair: [String; 2],
    evidence: Result<Evidence, Limit>,
) -> Outcome {
    let mut notes = Vec::new();
    let verdict = match evidence {
        Err(limit) => Verdict::Unknown(limit),
        Ok(Err(counterexample)) => Verdict::Different(counterexample),
        Ok(Ok(proof)) => {
            let certificate = Certificate::new(rules, relation, pair, proof);
            match certificate.verify() {
                Ok(()) => Verdict::Equivalent(certificate),
                Err(Rejection::Limit(limit)) => Verdict::Unknown(limit),
                Err(fault) => {
                    notes.push(format!("A proof was found, but the checker rejects it: {fault}"));
                    Verdict::Unknown(Limit::Method)
                }
            }
        }
    };
    Outcome { verdict, notes }
}

/// Refuses a question that has no meaning.
pub(crate) fn admit(theory: &Theory, relation: Relation, pair: [&Term; 2]) -> Result<(), Refusal> {
    let has = |test: fn(&Head) -> bool| pair.into_iter().flat_map(heads).any(test);
    if has(|head| *head == Head::Hole) {
        return Err(Refusal(
            "an equivalence relates processes, and `-` makes this a context".into(),
        ));
    }
    let in_fragment =
        |check: fn(&Process) -> Result<(), ambigraph_semantics::ambients::Refusal>| {
            theory.require_ambients(relation)?;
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
        Relation::Hoe if theory.seal == Some(Dialect::Shared) => Ok(()),
        Relation::Hoe => Err(Refusal(format!(
            "{relation} is defined for Seal with shared channels only: use `--calculus seal`"
        ))),
        Relation::Late => in_fragment(merro_zappa_nardelli::check_system),
        Relation::Action => in_fragment(|process| hausmann::observe(process).map(drop)),
    }
}
