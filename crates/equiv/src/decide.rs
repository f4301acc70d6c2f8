//! From a question to a verdict.

use ambigraph_calculus::grammar::{Grammar, NamedGraph};
use ambigraph_syntax::{Name, Names, Term, rename_definitions, share_definitions};

use crate::kernel::actions::Actions;
use crate::kernel::certificate::{Equations, Proof};
use crate::kernel::graphs::Graphs;
use crate::kernel::mode::Mode;
use crate::kernel::question::Question;
use crate::kernel::relation::admit;
use crate::kernel::terms::{constants, variables};
use crate::search::{Evidence, Search, notes, play};
use crate::{
    Budget, Certificate, Counterexample, Limit, Outcome, Refusal, Rejection, Relation, Theory,
    Verdict,
};

/// The steps that go into refuting a pair that has been proved.
const DOUBT: u64 = 2000;

/// The size from which an LTS is not explored a second time.
const LARGE: u64 = 5000;

/// Decides whether two processes are related, as far as `budget` allows.
///
/// A variable in the pair stands for every process or every name.
pub fn decide(
    theory: &Theory,
    relation: Relation,
    pair: [&Term; 2],
    budget: &Budget,
) -> Result<Outcome, Refusal> {
    // A certificate is text, in which a call must not be spelled as a variable is, or one of a label.
    let open = Names::from_iter(pair.into_iter().flat_map(variables));
    let is_variable =
        |name: &Name| open.contains(name) || name.trim_end_matches(char::is_numeric) == "X";
    let shared =
        share_definitions(pair).and_then(|it| rename_definitions(it.each_ref(), is_variable));
    let pair = shared.map_err(|error| Refusal(error.message))?;
    let pair = pair.each_ref();
    let theory = &theory.defining(pair.into_iter().find_map(Term::definitions).cloned());
    admit(theory, relation, pair)?;
    let question = match Question::new(theory, relation, pair) {
        Ok(question) => question,
        Err(limit) => return Ok(Verdict::Unknown(limit).into()),
    };
    let mode = Mode { theory, relation, constants: &constants(question.pair.each_ref()) };
    let mut search = Search::new(mode, &question, budget);
    let is_congruent = theory.key(pair[0]) == theory.key(pair[1]);
    let mut evidence = match relation {
        Relation::Action => play::decide(&Actions(theory), pair.map(Term::clone), budget),
        _ if pair[0] == pair[1] || is_congruent && theory.distrust().is_none() => {
            Ok(Evidence::Proof(Proof::Equations(Equations::default())))
        }
        _ => search.run(),
    };
    if let (Ok(evidence), Some(sum)) = (&mut evidence, &question.sum) {
        search.notes.extend(notes::in_the_sum(theory, sum, evidence));
    }
    let texts = pair.map(|term| theory.print(term));
    let doubt = || budget.briefly(DOUBT, |budget| search.doubt(budget)).flatten();
    let certify = |proof| {
        let mut certificate = Certificate::new(&theory.source, relation, texts, proof);
        certificate.definitions =
            theory.definitions.as_ref().map(|it| it.print(theory.signature()));
        certificate
    };
    let mut outcome = conclude(certify, evidence, budget, || (!is_congruent).then(doubt)?);
    outcome.notes.append(&mut search.notes);
    outcome.notes.extend(match outcome.verdict {
        Verdict::Unknown(Limit::Fault) | Verdict::Different(_) => Vec::new(),
        Verdict::Unknown(_) => theory.restrictions(),
        Verdict::Equivalent(_) => notes::on_equivalence(mode, pair, is_congruent, budget),
    });
    Ok(outcome)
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
    let (lts, states) = (Graphs::new(grammar).map_err(Refusal)?, pair.map(NamedGraph::clone));
    let mut evidence = play::decide(&lts, states.clone(), budget);
    // Labels of graphs are cospans, and the run shows them all. The first serves as the context.
    if let Ok(Evidence::Counterexample(found)) = &mut evidence
        && let Some(step) = found.run.iter().find(|step| step.rule != "-")
    {
        found.context = step.rule.clone();
    }
    let doubt = || budget.briefly(DOUBT, |budget| play::attack(&lts, states, budget)).flatten();
    let texts = pair.map(|graph| grammar.print(graph));
    let certify = |proof| Certificate::new(rules, Relation::Strong, texts, proof);
    Ok(conclude(certify, evidence, budget, doubt))
}

/// A proof counts only once the checker has accepted it. The checker shares its laws with the
/// prover, so `doubt` must also have failed to refute it.
fn conclude(
    certify: impl FnOnce(Proof) -> Certificate,
    evidence: Result<Evidence, Limit>,
    budget: &Budget,
    doubt: impl FnOnce() -> Option<Counterexample>,
) -> Outcome {
    let certificate = match evidence {
        Err(limit) => return Verdict::Unknown(limit).into(),
        Ok(Evidence::Counterexample(found)) => return Verdict::Different(found).into(),
        Ok(Evidence::Proof(proof)) => certify(proof),
    };
    let fault = match doubt() {
        Some(found) => format!("This refutes it:\n{found}"),
        None if budget.is_cancelled() => return Verdict::Unknown(Limit::Cancelled).into(),
        // The checker's own code has just found this, and would take as long again.
        None if matches!(
            certificate.proof,
            Proof::Partition { states: LARGE.. } | Proof::Game { positions: LARGE.. }
        ) =>
        {
            return Verdict::Equivalent(certificate).into();
        }
        None => match certificate.verify() {
            Ok(()) => return Verdict::Equivalent(certificate).into(),
            Err(Rejection::Limit(limit)) => return Verdict::Unknown(limit).into(),
            Err(fault) => format!("The checker rejects it: {fault}\n"),
        },
    };
    let note = format!("The proof was:\n{certificate}{fault}Please report this.");
    Outcome { verdict: Verdict::Unknown(Limit::Fault), notes: vec![note] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_law_gives_a_fault_and_no_verdict() {
        let rules = "box amb\nprefix open(name)\nprefix twice()\nbarb n: n[P]\n\
                     rule open: open n.P | n[Q] -> P | Q\nrule twice: twice.P -> P | P";
        let forgetful = Theory { sharing: None, ..Theory::new(rules).unwrap() };
        let pair = ["(new k)(k[] | open k.open k.a[])", "0"];
        let pair = pair.map(|text| forgetful.calculus.parse(&format!("twice.{text}")).unwrap());
        for relation in [Relation::Barbed, Relation::May] {
            let outcome = decide(&forgetful, relation, pair.each_ref(), &Budget::steps(10_000));
            let Outcome { verdict, notes } = outcome.unwrap();
            assert!(matches!(verdict, Verdict::Unknown(Limit::Fault)), "{verdict:?}");
            assert!(notes[0].contains("This shows the barb a"), "{notes:?}");
        }
    }
}
