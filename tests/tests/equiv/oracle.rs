//! Weak barbed bisimilarity of two closed systems, naively and on terms. It uses no graph.

use std::collections::{BTreeSet, HashMap};

use ambigraph_equiv::Relation;
use ambigraph_semantics::generic::Witness;
use ambigraph_syntax::{Head, Name, Term};

/// The most states of a space, and the most nodes of a state, in one of many random contexts.
pub(crate) const QUICK: usize = 40;
/// The same, in the one context of a counterexample.
pub(crate) const THOROUGH: usize = 150;
/// The witness tries every order of alike private names.
const MAX_PRIVATE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Observed {
    Apart,
    Alike,
    /// A space is too large.
    Open,
}

type Barbs = BTreeSet<(usize, Name)>;

struct Space {
    /// For each state, those that it reaches in any number of steps.
    reach: Vec<BTreeSet<usize>>,
    weak_barbs: Vec<Barbs>,
    is_complete: bool,
}

fn is_small(state: &Term, most: usize) -> bool {
    let private = state.nodes().iter().map(|node| match &node.head {
        Head::New(names) => names.len(),
        _ => 0,
    });
    state.nodes().len() <= most && private.sum::<usize>() <= MAX_PRIVATE
}

fn explore(witness: &Witness, system: &Term, most: usize) -> Space {
    let mut states = vec![witness.read(system).unwrap()];
    let mut numbers = HashMap::from([(states[0].key(), 0)]);
    let mut next: Vec<Vec<usize>> = Vec::new();
    while let Some(state) = states.get(next.len())
        && states.len() <= most
        && is_small(&state.to_term(), most)
    {
        let targets = witness.reducts(state).into_iter().map(|(key, (target, _))| {
            *numbers.entry(key).or_insert_with(|| {
                states.push(target);
                states.len() - 1
            })
        });
        next.push(targets.collect());
    }
    let closure = |start| {
        let (mut seen, mut waiting) = (BTreeSet::from([start]), vec![start]);
        while let Some(at) = waiting.pop() {
            let targets: &[usize] = next.get(at).map_or(&[], Vec::as_slice);
            waiting.extend(targets.iter().filter(|&&target| seen.insert(target)));
        }
        seen
    };
    let reach: Vec<_> = (0..states.len()).map(closure).collect();
    let barbs: Vec<_> = states.iter().map(|state| witness.barbs(state)).collect();
    let weak = |all: &BTreeSet<usize>| all.iter().flat_map(|&at| barbs[at].clone()).collect();
    Space {
        weak_barbs: reach.iter().map(weak).collect(),
        reach,
        is_complete: next.len() == states.len(),
    }
}

fn are_bisimilar(one: &Space, two: &Space) -> bool {
    let row = |own: &Barbs| two.weak_barbs.iter().map(|other| own == other).collect();
    let mut related: Vec<Vec<bool>> = one.weak_barbs.iter().map(row).collect();
    loop {
        let before = related.clone();
        for (row, own) in related.iter_mut().zip(&one.reach) {
            for (cell, other) in row.iter_mut().zip(&two.reach) {
                *cell = *cell
                    && own.iter().all(|&p| other.iter().any(|&q| before[p][q]))
                    && other.iter().all(|&q| own.iter().any(|&p| before[p][q]));
            }
        }
        if related == before {
            return related[0][0];
        }
    }
}

/// Compares the pair inside `context`. May testing compares the weak barbs alone.
pub(crate) fn observe(
    witness: &Witness,
    relation: Relation,
    context: &Term,
    pair: &[Term; 2],
    most: usize,
) -> Observed {
    let [one, two] = pair.each_ref().map(|side| explore(witness, &context.plug(side), most));
    let lacks = |own: &Space, other: &Space| {
        own.is_complete && !own.weak_barbs[0].is_superset(&other.weak_barbs[0])
    };
    if lacks(&one, &two) || lacks(&two, &one) {
        Observed::Apart
    } else if !one.is_complete || !two.is_complete {
        Observed::Open
    } else if relation == Relation::May || are_bisimilar(&one, &two) {
        Observed::Alike
    } else {
        Observed::Apart
    }
}
