//! What a run must be to count as evidence, by the semantics on terms.

use ambigraph_calculus::State;
use ambigraph_logic::{Answer, Question};

use crate::{
    case::Case,
    formula::{Formula, Formula::*, Quantifier::*},
    naive::Naive,
    terms::{Id, States},
};

/// What a path formula or its negation claims: `before` holds until `goal` does, or else throughout
/// a maximal run if that `suffices`.
struct Claim {
    before: Formula,
    goal: Formula,
    suffices: bool,
}

/// The claim of a verdict, if one run can show it and its operands are spatial.
fn claim(formula: &Formula, holds: bool) -> Option<Claim> {
    let not = |a: &Formula| Not(a.clone().into());
    let (before, goal, suffices) = match (formula, holds) {
        (Finally(Exists, a), true) => (Constant(true), *a.clone(), false),
        (Globally(Forall, a), false) => (Constant(true), not(a), false),
        (Until(Exists, a, b), true) => (*a.clone(), *b.clone(), false),
        (Globally(Exists, a), true) => (*a.clone(), Constant(false), true),
        (Finally(Forall, a), false) => (not(a), Constant(false), true),
        (Until(Forall, a, b), false) => (not(b), not(&Or(a.clone(), b.clone())), true),
        _ => return None,
    };
    (before.is_spatial() && goal.is_spatial()).then_some(Claim { before, goal, suffices })
}

/// Checks the run of an answer, and says what it has found. It gives `None` if that is too large.
pub(crate) fn examine(
    case: &Case<'_>,
    formula: &Formula,
    question: &Question,
    answer: &Answer,
    is_limited: bool,
) -> Option<Vec<&'static str>> {
    let (run, space, mut found) = (&answer.run, &question.subject.space, Vec::new());
    let replayed = Vec::from_iter(space.replay(&run.steps));
    assert_eq!(replayed.len(), run.steps.len(), "the run does not replay");
    if let Some(cycle) = run.cycle {
        assert!(cycle < replayed.len(), "the loop has no step");
        let first = cycle.checked_sub(1).map_or(&case.start, |at| &replayed[at].target);
        let last = &replayed.last().unwrap().target;
        assert_ne!(first.congruent(last), Some(false), "the loop goes from {first} to {last}");
        found.push("loop");
    }

    let (mut naive, start) = case.naive(formula)?;
    let claim = claim(formula, answer.holds.ok()?);
    // Congruent states may spell their private names differently, so a run may be at several.
    let mut current = States::from([start]);
    for (taken, step) in run.steps.iter().zip(&replayed) {
        if let Some(claim) = &claim {
            current = satisfying(&mut naive, &claim.before, &current)?;
            assert!(!current.is_empty(), "{} fails before {}", claim.before, step.target);
        }
        let label = taken.offering.as_ref().map(|_| &space.action(step.by).unwrap().text[..]);
        let mut next = States::new();
        for state in current {
            let steps = match label {
                Some(label) => naive.labelled(state, label)?,
                None => naive.terms.reductions(state)?,
            };
            let by = label.unwrap_or_else(|| space.rule_name(step.by));
            let fits = |(own, to): &(String, Id)| own == by && is(&naive, *to, &step.target);
            next.extend(steps.into_iter().filter(fits).map(|(_, to)| to));
        }
        assert!(!next.is_empty(), "no step {label:?} leads to {}", step.target);
        found.push(if label.is_some() { "visible step" } else { "reduction" });
        current = next;
    }

    let Some(claim) = claim else { return Some(found) };
    let arrives = !satisfying(&mut naive, &claim.goal, &current)?.is_empty();
    if !claim.suffices {
        assert!(arrives && run.cycle.is_none(), "the run does not end in {}", claim.goal);
        if !is_limited {
            let shortest = naive.distance(start, &claim.before, &claim.goal, run.steps.len())?;
            assert_eq!(run.steps.len(), shortest, "a shorter run would do");
            found.extend((run.steps.len() > 1).then_some("long shortest run"));
        }
    } else if !arrives {
        let last = satisfying(&mut naive, &claim.before, &current)?;
        assert!(!last.is_empty(), "{} fails at the end", claim.before);
        let ends = !satisfying(&mut naive, &Terminal, &last)?.is_empty();
        assert!(ends || run.cycle.is_some(), "the run is not maximal");
        found.extend((ends && !run.steps.is_empty()).then_some("run to a terminal state"));
    }
    Some(found)
}

fn satisfying(naive: &mut Naive<'_>, formula: &Formula, states: &States) -> Option<States> {
    naive.sat(formula, states, &Default::default())
}

/// Whether a state of the naive checker is congruent to `other`.
fn is(naive: &Naive<'_>, state: Id, other: &State) -> bool {
    let State::Term(calculus, other) = other else { unreachable!() };
    let (own, key) = (naive.terms.closed(state), |it| naive.terms.witness.read(it).unwrap().key());
    // Keys tell a call from its body, and miss some laws of replication.
    key(&own) == key(other) || calculus.congruent(&own, other) != Some(false)
}
