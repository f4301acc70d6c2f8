//! Some instances of hoe bisimulation (Castagna and Zappa Nardelli, Definition 7). The attacker
//! has a few of the names, bodies and receiving contexts, and the defender has every answer.

use std::collections::HashSet;

use ambigraph_semantics::seal::{
    Action, Activity, Dialect, Label, Location, Name, Process, Transition, Verb,
};
use ambigraph_syntax::{Names, Term, fresh};
use itertools::Itertools;

use crate::kernel::hoe::{self, Labelled, SILENT};
use crate::kernel::lts::{Attack, Lts, OnTerms};
use crate::kernel::terms::free_names;
use crate::{Limit, Theory};

/// The most states that the defender may reach silently. With more, the attacker has no move.
const MAX_SILENT: usize = 64;

pub(crate) struct Receivers<'a>(pub &'a Theory);

impl Receivers<'_> {
    /// The instances of the transitions of `term`, each under its label.
    fn steps(&self, term: &Term, known: &Names) -> Result<Vec<(String, Term)>, Limit> {
        let all = Labelled::all(Dialect::Shared, &hoe::read(self.0, term)?).into_iter();
        Ok(all.flat_map(|labelled| instances(labelled, known)).collect())
    }

    /// Every `term ⇒ --ℓ-->`, and every `term ⇒` under the silent label.
    fn delayed(&self, term: &Term, known: &Names) -> Result<Vec<(String, Term)>, Limit> {
        let (mut seen, mut waiting) = (HashSet::from([self.key(term)]), vec![term.clone()]);
        let mut found = Vec::new();
        while let Some(state) = waiting.pop() {
            for (label, target) in self.steps(&state, known)? {
                if label != SILENT {
                    found.push((label, target));
                } else if seen.insert(self.key(&target)) {
                    waiting.push(target);
                }
            }
            found.push((SILENT.to_owned(), state));
            if seen.len() > MAX_SILENT {
                return Err(Limit::Size);
            }
        }
        Ok(found)
    }

    fn transitions(&self, pair: [&Term; 2], known: &Names) -> Result<Vec<Attack<Term>>, Limit> {
        let distinct = |all: Vec<(String, Term)>| {
            all.into_iter().unique_by(|(label, target)| (label.clone(), self.key(target)))
        };
        let answers = distinct(self.delayed(pair[1], known)?);
        let answers = answers.map(|(label, target)| (label, vec![target])).into_group_map();
        let attack = |(label, target): (String, Term)| Attack {
            answers: answers.get(&label).cloned().unwrap_or_default(),
            targets: vec![target],
            label,
        };
        Ok(distinct(self.steps(pair[0], known)?).map(attack).collect())
    }
}

/// New names are read and extruded, since clause 5 may later make them any others.
fn instances(Labelled { label, sent, step }: Labelled, known: &Names) -> Vec<(String, Term)> {
    let mut taken = known.clone();
    let mut new = || Name::free(fresh("c", &mut taken));
    let Transition { extruded, label: kind, target } = step;
    if let Some(body) = kind.body() {
        // The receiving contexts of Definition 6, in which `U` is `0`.
        let (names, parent) = ([new(), new()], new());
        let receive = |count: usize| {
            let copies = names[..count].iter().map(|name| body.copy().sealed(name.clone()));
            let (copies, rest) = (copies.fold(Process::default(), Process::par), target.clone());
            let whole = match &kind {
                Label::Activity(Activity { within: None, at: Location::Up, .. }) => {
                    rest.sealed(parent.clone()).par(copies)
                }
                Label::Activity(Activity { within: None, at: Location::Down(child), .. }) => {
                    rest.par(copies.sealed(child.clone()))
                }
                _ => rest.par(copies),
            };
            let names = names[..count].iter().map(Name::spelling).join(", ");
            (format!("{label} as {{{names}}}"), whole.restrict(extruded.clone()).to_term())
        };
        let counts: &[usize] = if matches!(kind, Label::Freeze(..)) { &[0, 2] } else { &[0, 1, 2] };
        return counts.iter().map(|&count| receive(count)).collect();
    }
    let bound = [&sent[..], kind.variables()].concat();
    let names = bound.iter().map(|_| new()).collect_vec();
    let signal = Action { channel: new(), at: Location::Up, verb: Verb::Output, names: Vec::new() };
    let label = match &names[..] {
        [] => label.replace("[X]", &format!("[{}@up!()]", signal.channel.spelling())),
        names => format!("{label} with {}", names.iter().map(Name::spelling).join(", ")),
    };
    let target = target.fill(&Process::default().after(signal)).substitute(&names, &bound);
    vec![(label, target.to_term())]
}

impl OnTerms for Receivers<'_> {
    fn theory(&self) -> &Theory {
        self.0
    }

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit> {
        let known = free_names(pair);
        let mut attacks = self.transitions(pair, &known).unwrap_or_default();
        let [own, other] = pair.map(|term| hoe::merges(term, &known, &known));
        attacks.extend(own.into_iter().zip(other).map(|(own, other)| Attack {
            label: own.rule,
            targets: vec![own.target],
            answers: vec![vec![other.target]],
        }));
        Ok(attacks)
    }
}
