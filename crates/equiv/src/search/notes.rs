//! What a reader should know of a true verdict, which its words alone would hide.

use ambigraph_syntax::{Head, Name, Names, Replication, Term, fresh};
use itertools::Itertools;

use super::Evidence;
use crate::kernel::certificate::Proof;
use crate::kernel::finite::joint::Joint;
use crate::kernel::mode::Mode;
use crate::kernel::question::Question;
use crate::kernel::terms::spellings;
use crate::search::budget::Effort;
use crate::search::finite::Finite;
use crate::search::prove::Prover;
use crate::{Budget, Limit, MAX_NODES, Relation, Theory};

/// The contexts and instances that "equivalent" leaves out, where they might see a difference.
pub(crate) fn on_equivalence(
    mode: Mode<'_>,
    pair: [&Term; 2],
    is_congruent: bool,
    budget: &Budget,
) -> Vec<String> {
    let behavioural = || [one_sided_names(mode, pair), in_a_sum(mode, pair, budget), spares(mode)];
    let behavioural = (!is_congruent).then(behavioural).into_iter().flatten();
    behavioural.chain([unused_by_variables(pair), decided_tests(mode)]).flatten().collect()
}

/// Says that the evidence is about the pair inside `sum`, or puts that into its context.
pub(crate) fn in_the_sum(theory: &Theory, sum: &Term, evidence: &mut Evidence) -> Option<String> {
    match evidence {
        Evidence::Proof(Proof::Equations(proof)) if proof.is_empty() => None,
        Evidence::Proof(_) => Some(format!(
            "The proof is that the two are weakly bisimilar even as summands, in {}.",
            theory.print(sum)
        )),
        Evidence::Counterexample(found) => {
            found.context = theory.print(&theory.read(&found.context).ok()?.plug(sum));
            None
        }
    }
}

fn decided_tests(mode: Mode<'_>) -> Option<String> {
    let note = "Different free names stay different here, so a test on two of them is decided. \
                Under an input that binds one, the two sides may differ.";
    mode.theory.signature().has_tests().then(|| note.into())
}

fn one_sided_names(mode: Mode<'_>, pair: [&Term; 2]) -> Option<String> {
    let [left, right] = pair.map(Term::free_names);
    let names = left.symmetric_difference(&right).join(", ");
    (mode.theory.sees_mentions() && !names.is_empty()).then(|| {
        format!(
            "Free names are constants here. Only one side mentions {names}, and a context that \
             restricted such a name could tell which: a seal that mentions it could not leave."
        )
    })
}

/// Weakly bisimilar processes differ as summands just when one alone can take a silent step and
/// stay equivalent to itself.
fn in_a_sum(mode: Mode<'_>, pair: [&Term; 2], budget: &Budget) -> Option<String> {
    if mode.relation != Relation::Barbed || !mode.theory.signature().choice {
        return None;
    }
    let why = match on_the_lts(mode, pair, budget) {
        Some(Evidence::Proof(_)) => return None,
        Some(Evidence::Counterexample(found)) => format!("the {}", found.side),
        None => match pair.map(|term| idles(mode, term, budget)) {
            [Some(left), Some(right)] if left == right => return None,
            [Some(true), Some(_)] => "the left".into(),
            [Some(_), Some(true)] => "the right".into(),
            _ => "one side".into(),
        },
    };
    let advice = match mode.theory.handshake {
        Some(_) => "use `--relation observation`",
        None => "add the same new summand to both",
    };
    Some(format!(
        "No context puts its hole in a sum, and as summands the two may differ: a silent step of \
         {why} that changes nothing here would resolve the choice there. To find out, {advice}."
    ))
}

/// Whether the two are observation congruent, if a small LTS says.
fn on_the_lts(mode: Mode<'_>, pair: [&Term; 2], budget: &Budget) -> Option<Evidence> {
    let theory = Some(mode.theory).filter(|theory| theory.handshake.is_some())?;
    let question =
        Question { relation: Relation::Observation, pair: pair.map(Term::clone), sum: None };
    let joint = Joint::new(theory, &question)?;
    budget
        .briefly(8000, |budget| Finite { theory, joint, budget }.attempt(u64::MAX, 1.0))??
        .evidence
}

/// Whether a silent step is seen to lead to an equivalent process, unless the search is cut short.
fn idles(mode: Mode<'_>, term: &Term, budget: &Budget) -> Option<bool> {
    budget.briefly(8000, |budget| {
        if term.nodes().len() > MAX_NODES {
            return Err(Limit::Size);
        }
        let mut prover = Prover::new(mode, budget);
        for reduct in mode.theory.calculus.reducts(term)? {
            if prover.prove([term, &reduct.target], Effort::FIRST)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    })
}

fn spares(mode: Mode<'_>) -> Option<String> {
    let sharing = mode.theory.sharing.as_ref()?;
    (mode.theory.signature().replication != Replication::None).then(|| {
        format!(
            "The rule `{}` copies a process, so contexts in which `!` has a private name of its own \
             are left out: they can tell apart any two processes that are not congruent.",
            sharing.rule
        )
    })
}

/// `(new a)P` is `P`, since `P` cannot use `a`.
fn unused_by_variables(pair: [&Term; 2]) -> Option<String> {
    let (variable, name) = pair.into_iter().find_map(first_hidden)?;
    let formal = fresh("x", &mut spellings(pair));
    Some(format!(
        "{variable} stands only for processes that do not use the private name {name}. To let it, \
         write {variable}{{{name}/{formal}}}."
    ))
}

/// A process variable, and a name that is restricted around it but not passed to it.
fn first_hidden(term: &Term) -> Option<(Name, Name)> {
    let mut above: Vec<(usize, &Vec<Name>)> = Vec::new();
    for (at, part) in term.process().descendants().enumerate() {
        while above.pop_if(|(end, _)| *end <= at).is_some() {}
        match part.head() {
            Head::New(names) => above.push((at + part.process().nodes().len(), names)),
            Head::Var(variable, _) => {
                let passed = part.children().nodes().iter().flat_map(|node| node.head.uses());
                let passed: Names = passed.cloned().collect();
                let mut private = above.iter().rev().flat_map(|(_, names)| *names);
                if let Some(name) = private.find(|name| !passed.contains(*name)) {
                    return Some((variable.clone(), name.clone()));
                }
            }
            _ => {}
        }
    }
    None
}
