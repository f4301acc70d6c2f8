//! The search on stored states, step by step against the plain path and the semantics on terms.

use std::collections::{BTreeMap, BTreeSet};

use ambigraph_calculus::{Space, SpaceExpander, State};
use ambigraph_explore::{Expander, System};
use ambigraph_syntax::{Head, Part, Term};
use ambigraph_tests::named_successors;
use itertools::Itertools;

use crate::subject::Subject;

/// A state whose steps are compared has at most so many more nodes than the start.
const GROWTH: usize = 40;

pub(crate) type Stored = Vec<u8>;

/// States, each with its steps.
pub(crate) type Walk = Vec<(Stored, Vec<(u32, Stored)>)>;

pub(crate) fn steps(expander: &mut SpaceExpander<'_>, state: &[u8]) -> Vec<(u32, Stored)> {
    let mut all = Vec::new();
    expander.successors(state, |by, to| all.push((by, to.to_vec()))).unwrap();
    all
}

pub(crate) fn term(space: &Space, state: &[u8]) -> Term {
    space.read(&space.unpack(state)).term().unwrap().clone()
}

fn send(from: &mut SpaceExpander<'_>, to: &mut SpaceExpander<'_>, state: &[u8]) -> Stored {
    let (mut wire, mut received) = (Vec::new(), Vec::new());
    from.export(state, &mut wire);
    to.import(&wire, &mut received);
    received
}

/// What a step is by: a rule, or the text of a label.
fn cause(space: &Space, by: u32) -> String {
    space.action(by).map_or(space.rule_name(by), |it| &it.text).to_owned()
}

/// Whether `state` has one normal form. It may have more if replicated bodies overlap.
fn is_decided(space: &Space, state: &[u8]) -> bool {
    let State::Term(calculus, term) = space.read(&space.unpack(state)) else { return true };
    calculus.congruent(&term, &term.clone().par(term.clone())).is_some()
}

/// The witness tries every order of alike private names, and takes no differences of replicated bodies.
fn suits_the_witness(term: &Term) -> bool {
    let bodies = Vec::from_iter(term.process().descendants().filter(|it| *it.head() == Head::Bang));
    let is_compound = |it: &Part<'_>| {
        let top = it.body().parts().next().filter(|it| matches!(it.head(), Head::New(_)));
        it.body().parts().count() > 1 || top.is_some_and(|it| it.body().parts().count() > 1)
    };
    term.heads().flat_map(Head::binders).count() <= 12
        && (bodies.len() < 2 || !bodies.iter().any(is_compound))
}

impl Subject {
    /// Walks from `start` through at most `limit` states. Their steps must be those of the plain path,
    /// and come in one order on a new thread and in `remote`, which stands for another machine.
    pub(crate) fn walk(&self, [space, remote]: &[Space; 2], start: usize, limit: usize) -> Walk {
        let (mut warm, mut far) = (space.expander(), remote.expander());
        // The other machine runs ahead along one path, and so numbers words and templates otherwise.
        let mut ahead = remote.packed_start(start).to_vec();
        for _ in 0..4 {
            ahead = steps(&mut far, &ahead).pop().map_or(ahead, |(_, it)| it);
        }
        let (mut pending, mut seen) = (vec![space.packed_start(start).to_vec()], BTreeSet::new());
        let (mut walked, largest) = (Vec::new(), term(space, &pending[0]).nodes().len() + GROWTH);
        // Depth first, as a name takes some steps to lose its witnesses.
        while let Some(state) = pending.pop().filter(|_| walked.len() < limit) {
            let source = term(space, &state);
            if source.nodes().len() > largest || !seen.insert(state.clone()) {
                continue;
            }
            let (found, shown) = (steps(&mut warm, &state), self.show(&source));
            assert!(found == steps(&mut space.expander(), &state), "the order at {shown}");

            let plain = named_successors(space, &space.unpack(&state));
            let plain = BTreeSet::from_iter(plain.into_iter().map(|(.., it)| it));
            let own = BTreeSet::from_iter(found.iter().map(|(_, it)| it.clone()));
            if own != plain {
                if own.union(&plain).chain([&state]).any(|it| !is_decided(space, it)) {
                    continue;
                }
                let keyed = |all: BTreeSet<Stored>| {
                    all.iter().map(|it| (format!("{it:?}"), self.show(&term(space, it)))).collect()
                };
                self.assert_same("the stored steps", &source, &keyed(own), &keyed(plain));
            }

            let sent = send(&mut warm, &mut far, &state);
            let there = steps(&mut far, &sent).into_iter();
            let there = there.map(|(by, it)| (cause(remote, by), send(&mut far, &mut warm, &it)));
            let here = found.iter().map(|(by, it)| (cause(space, *by), it.clone()));
            assert!(here.eq(there), "the steps of {shown} on another machine");
            pending.extend(found.iter().map(|(_, it)| it.clone()));
            walked.push((state, found));
        }
        walked
    }

    /// The same for the reductions of `process`. They must be those on terms too, rule by rule, and
    /// congruent states must be stored alike.
    pub(crate) fn check_stored(&self, process: &Term, limit: usize) -> (Space, Walk) {
        let spaces = [(); 2].map(|()| self.calculus.space(process, None).unwrap());
        let (walked, [space, _]) = (self.walk(&spaces, 0, limit), spaces);
        let all = walked.iter().flat_map(|(from, to)| to.iter().map(|it| &it.1).chain([from]));
        let terms = BTreeMap::from_iter(all.unique().map(|it| (it, term(&space, it))));
        let easy = terms.iter().filter(|(_, it)| suits_the_witness(it));
        let keys = BTreeMap::from_iter(easy.map(|(&state, it)| (state, self.read(it).key())));
        if let Some(key) = keys.values().duplicates().next() {
            let state = keys.iter().find(|(_, it)| *it == key).unwrap().0;
            assert!(!is_decided(&space, state), "{} is stored twice", self.show(&terms[state]));
        }
        for (state, found) in &walked {
            let step = |(by, to): &(u32, Stored)| {
                let rule = space.rule_name(*by);
                let text = format!("{rule}: {}", self.show(&terms[to]));
                Some((format!("{rule} {}", keys.get(to)?), text))
            };
            let own: Option<_> = found.iter().map(step).collect();
            let Some(own) = own.filter(|_| keys.contains_key(state)) else { continue };
            let reducts = self.witness.reducts(&self.read(&terms[state]));
            let on_terms = reducts.iter().flat_map(|(key, (tree, rules))| {
                let text = self.show(&tree.to_term());
                rules.iter().map(move |rule| (format!("{rule} {key}"), format!("{rule}: {text}")))
            });
            self.assert_same("the steps by rule", &terms[state], &own, &on_terms.collect());
        }
        (space, walked)
    }
}
