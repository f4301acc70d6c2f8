//! Some instances of the derived LTS. A proof must cover them all, but to refute strong
//! bisimilarity it is enough to win on a few.

use std::collections::BTreeMap;

use ambigraph_syntax::{Head, Name, Term};

use super::{Attack, Lts, OnTerms};
use crate::challenge::Challenge;
use crate::refute::Moves;
use crate::terms::{fill, free_names, heads, hole, spellings};
use crate::{Limit, Theory};

pub(crate) struct Instances<'a>(pub &'a Theory);

/// What the attacker puts in place of the process variables: `0`, or one of the processes that
/// use what the label's input receives.
fn fillings(moves: &mut Moves<'_>, challenge: &Challenge) -> Vec<BTreeMap<Name, Term>> {
    let variables = &challenge.variables;
    let empty: BTreeMap<_, _> =
        variables.processes.iter().map(|x| (x.clone(), Term::nil())).collect();
    let mut fillings = vec![empty.clone()];
    let pending = heads(&challenge.target).filter_map(|head| match head {
        Head::Var(variable, pending) => Some(pending.iter().map(move |x| (variable, x))),
        _ => None,
    });
    for (variable, x) in pending.flatten() {
        let sent = moves.theory.signature().has_messages().then(|| crate::terms::message(x));
        for process in moves.witness(Some(x)).into_iter().chain(sent) {
            fillings.push(empty.clone().into_iter().chain([(variable.clone(), process)]).collect());
        }
    }
    fillings
}

impl OnTerms for Instances<'_> {
    fn theory(&self) -> &Theory {
        self.0
    }

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit> {
        let (calculus, known) = (&self.0.calculus, free_names(pair));
        let others = Challenge::all(calculus, pair[1], &known)?;
        let mut moves = Moves { theory: self.0, known: &known, taken: spellings(pair) };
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
                .filter(|(price, _)| *price < 2 || self.0.class < crate::theory::Class::Ambients);
            let fillings = fillings(&mut moves, &challenge);
            for (_, case) in cases {
                let answers = challenge.matches_in(calculus, &case, &others)?;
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

    fn context(&self, labels: &[&str]) -> String {
        let labels = labels.iter().filter_map(|label| self.read(label).ok());
        self.print(&labels.fold(hole(), |inner, label| label.plug(&inner)))
    }
}
