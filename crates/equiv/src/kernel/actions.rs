//! Action bisimulation (Hausmann, Mossakowski and Schröder, Definition 19).

use ambigraph_calculus::Key;
use ambigraph_semantics::ambients::{self, Concretion, Process, Substitution};
use ambigraph_semantics::hausmann::{Observation, observe};
use ambigraph_syntax::{Name, Term, fresh};
use itertools::Itertools;

use crate::kernel::failure::{Limit, MAX_NODES};
use crate::kernel::lts::{Attack, Lts, OnTerms};
use crate::kernel::terms::free_names;
use crate::kernel::theory::Theory;

/// The most private names that a concretion may share: each order of them is an answer.
const MAX_SHARED: usize = 6;

pub(crate) struct Actions<'a>(pub &'a Theory);

fn observation(term: &Term) -> Result<Observation, Limit> {
    let fits = Process::from_term(term).ok().filter(|_| term.nodes().len() <= MAX_NODES);
    fits.and_then(|process| observe(&process).ok()).ok_or(Limit::Size)
}

impl Actions<'_> {
    /// The two halves of a concretion, with `names` for the private names that they share.
    fn halves<'n>(
        &self,
        concretion: &Concretion,
        names: impl IntoIterator<Item = &'n Name>,
    ) -> Vec<Term> {
        let names = concretion.private.iter().zip(names);
        let spell = names.fold(Substitution::default(), |spell, (old, new)| {
            spell.name(old, &ambients::Name::from(new.clone()))
        });
        [&concretion.prime, &concretion.residue].map(|half| self.term(&spell.apply(half))).into()
    }

    fn term(&self, process: &Process) -> Term {
        self.0.calculus.normalise(&process.to_term())
    }
}

impl OnTerms for Actions<'_> {
    fn theory(&self) -> &Theory {
        self.0
    }

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit> {
        let (own, other) = (observation(pair[0])?, observation(pair[1])?);
        let mut attacks = Vec::new();
        for (action, targets) in &own.next {
            let distinct = |all: &[Process]| {
                let terms = all.iter().map(|process| self.term(process));
                terms.unique_by(|term| self.key(term)).map(|term| vec![term]).collect_vec()
            };
            let answers = other.next.get(action).map_or_else(Vec::new, |all| distinct(all));
            let attack =
                |targets| Attack { label: action.to_string(), targets, answers: answers.clone() };
            attacks.extend(distinct(targets).into_iter().map(attack));
        }
        for (hardening, concretions) in &own.harden {
            let keys = |halves: &Vec<Term>| halves.iter().map(|half| self.key(half)).collect_vec();
            for (shared, concretions) in concretions
                .iter()
                .into_group_map_by(|c| c.private.len())
                .into_iter()
                .sorted_by_key(|(shared, _)| *shared)
            {
                if shared > MAX_SHARED {
                    return Err(Limit::Size);
                }
                let mut taken = free_names(pair);
                let names = (0..shared).map(|_| fresh("p", &mut taken)).collect_vec();
                let answers = other.harden.get(hardening).into_iter().flatten();
                let answers =
                    answers.filter(|answer| answer.private.len() == shared).flat_map(|answer| {
                        names.iter().permutations(shared).map(|order| self.halves(answer, order))
                    });
                let answers = answers.unique_by(keys).collect_vec();
                let label = match shared {
                    0 => hardening.to_string(),
                    _ => format!("{hardening} (new {})", names.iter().join(", ")),
                };
                let attack =
                    |targets| Attack { label: label.clone(), targets, answers: answers.clone() };
                let targets = concretions.iter().map(|concretion| self.halves(concretion, &names));
                attacks.extend(targets.unique_by(keys).map(attack));
            }
        }
        Ok(attacks)
    }

    /// Action bisimilarity is a congruence (Corollary 22), and a bisimulation may work up to
    /// context (Remark 23). Common replications stay, since they may absorb the difference.
    fn cancel(&self, pair: [&Term; 2]) -> Option<[Term; 2]> {
        let [mut left, mut right] = pair.map(|term| {
            let parts = term.parts().map(|part| part.process().to_term());
            parts.map(|part| (self.key(&part), part)).collect_vec()
        });
        let before = left.len();
        left.retain(|(key, part)| {
            let twin = right.iter().position(|(other, _)| other == key);
            let replicates = part.nodes()[0].head == ambigraph_syntax::Head::Bang;
            twin.filter(|_| !replicates).map(|twin| right.remove(twin)).is_none()
        });
        let rest = |parts: Vec<(Key, Term)>| parts.into_iter().map(|(_, part)| part).collect();
        (left.len() < before).then(|| [left, right].map(rest))
    }
}
