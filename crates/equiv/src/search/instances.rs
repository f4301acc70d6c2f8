//! Some instances of the derived LTS. A proof must cover them all, but to refute strong
//! bisimilarity it is enough to win on a few.

use std::collections::BTreeMap;

use ambigraph_calculus::Calculus;
use ambigraph_syntax::{Head, Name, Term};
use itertools::Itertools;

use super::play;
use crate::kernel::challenge::{Case, Challenge, Variables};
use crate::kernel::conditions::is_built_in;
use crate::kernel::lts::{Attack, Lts, OnTerms};
use crate::kernel::terms::{above_variables, fill, free_names, spellings};
use crate::search::refute::Moves;
use crate::{Budget, Counterexample, Limit, Theory};

/// The most instances of one label that are compared with another.
const MAX_INSTANCES: usize = 1 << 12;

/// A play that refutes strong bisimilarity, in the context that its labels make up.
pub(super) fn attack(
    theory: &Theory,
    pair: [Term; 2],
    budget: &Budget,
) -> Result<Option<Counterexample>, Limit> {
    let is_ambients = is_built_in(theory.file(), "ambients");
    Ok(play::attack(&Instances { theory, is_ambients }, pair, budget)?.map(|found| {
        let labels = found.run.iter().step_by(2).filter_map(|step| theory.read(&step.rule).ok());
        let context = labels.fold(Term::hole(), |inner, label| label.plug(&inner));
        Counterexample { context: theory.print(&context), ..found }
    }))
}

struct Instances<'a> {
    theory: &'a Theory,
    /// In `ambients` the attacker does without the dearer cases of a label.
    is_ambients: bool,
}

/// What the attacker puts in place of the process variables: `0`, or one of the processes that
/// use what the label's input receives, or one for the label to send.
fn fillings(moves: &mut Moves<'_>, challenge: &Challenge) -> Vec<BTreeMap<Name, Term>> {
    let variables = &challenge.variables;
    let empty: BTreeMap<_, _> =
        variables.processes.iter().map(|x| (x.clone(), Term::nil())).collect();
    let with = |variable: &Name, process| {
        empty.clone().into_iter().chain([(variable.clone(), process)]).collect()
    };
    let mut fillings = vec![empty.clone()];
    let pending = challenge.target.heads().filter_map(|head| match head {
        Head::Var(variable, pending) => Some(pending.iter().map(move |x| (variable, x))),
        _ => None,
    });
    for (variable, x) in pending.flatten() {
        let sent = moves.theory.signature().has_messages().then(|| moves.running(x, Term::nil()));
        let users = match moves.is_process(x) {
            true => moves.probes(x),
            false => moves.witness(Some(x)).into_iter().chain(sent).collect(),
        };
        fillings.extend(users.into_iter().map(|process| with(variable, process)));
    }
    for (variable, _) in
        above_variables(&challenge.label).filter(|(_, above)| above.contains(&&Head::Quote))
    {
        fillings.extend(moves.witness(None).into_iter().take(1).map(|sent| with(variable, sent)));
    }
    fillings
}

impl OnTerms for Instances<'_> {
    fn theory(&self) -> &Theory {
        self.theory
    }

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit> {
        let (calculus, known) = (&self.theory.calculus, free_names(pair));
        let others = Challenge::all(calculus, pair[1], &known)?;
        let mut moves = Moves { theory: self.theory, known: &known, taken: spellings(pair) };
        let mut attacks = Vec::new();
        for challenge in Challenge::all(calculus, pair[0], &known)? {
            let answers = challenge.matches(calculus, &others)?;
            let key = self.key(&challenge.target);
            if answers.iter().any(|answer| self.key(answer) == key) {
                continue;
            }
            let cases = moves
                .cases(&challenge)
                .into_iter()
                .filter(|(price, _)| *price < 2 || !self.is_ambients);
            let fillings = fillings(&mut moves, &challenge);
            for (_, case) in cases {
                let answers = matches_in(&challenge, calculus, &case, &others)?;
                let (label, target) = challenge.instance(&case);
                attacks.extend(fillings.iter().map(|filling| Attack {
                    label: self.print(&fill(&label, filling)),
                    targets: vec![fill(&target, filling)],
                    answers: answers.iter().map(|answer| vec![fill(answer, filling)]).collect(),
                }));
            }
        }
        Ok(attacks)
    }
}

/// The targets of those `others` that have an instance with the label of `challenge` in `case`.
/// A more general label counts, and so does one that names what `case` chose.
fn matches_in(
    challenge: &Challenge,
    calculus: &Calculus,
    case: &Case,
    others: &[Challenge],
) -> Result<Vec<Term>, Limit> {
    let concrete = |challenge: &Challenge, case: &Case| {
        let (label, target) = challenge.instance(case);
        let variables = Variables { names: Vec::new(), ..challenge.variables.clone() };
        Challenge { rule: String::new(), label, target, variables, provisos: Vec::new() }
    };
    let (own, mut instances) = (concrete(challenge, case), Vec::new());
    let (operators, places) = (operators(&challenge.label), places(&own.label));
    for other in others.iter().filter(|other| self::operators(&other.label) == operators) {
        // A variable can only stand for what this label has in a place of the same kind.
        let values = |variable: &Name| -> Vec<Term> {
            let wanted = self::places(&other.label).into_iter().find(|(_, x)| *x == variable);
            let Some((place, _)) = wanted else {
                let names = own.label.free_names().into_iter().map(Term::name);
                return names.chain(case.values().cloned()).unique().collect();
            };
            let names = places.iter().filter(|(kind, _)| *kind == place);
            names.map(|&(_, name)| Term::name(name.clone())).unique().collect()
        };
        let open = &other.variables.names;
        let values = open.iter().map(values).collect_vec();
        if values.iter().map(Vec::len).fold(1, usize::saturating_mul) > MAX_INSTANCES {
            return Err(Limit::Size);
        }
        for choice in values.into_iter().multi_cartesian_product() {
            instances.push(concrete(other, &open.iter().cloned().zip(choice).collect()));
        }
    }
    own.matches(calculus, &instances)
}

/// The operators of a label, each with its number of arguments.
fn operators(label: &Term) -> Vec<(&Name, usize)> {
    let operators = label.heads().filter_map(|head| match head {
        Head::Op(op, args) => Some((op, args.len())),
        _ => None,
    });
    operators.sorted().collect()
}

/// The names that a label's operators use, each with its operator and its position there.
fn places(label: &Term) -> Vec<((&Name, usize), &Name)> {
    let mut places = Vec::new();
    for head in label.heads() {
        if let Head::Op(op, _) = head {
            places.extend(head.uses().enumerate().map(|(at, name)| ((op, at), name)));
        }
    }
    places
}
