//! The critical pairs of a calculus or a grammar, and whether their results join again.

mod graphs;
mod terms;

use std::collections::VecDeque;

use ambigraph_graph::Edge;
pub use ambigraph_rewrite::textbook::Interference;
use ambigraph_syntax::{Diagnostic, Head};
use hashbrown::{HashMap, HashSet};

pub use self::terms::shared_edges;
use crate::{Model, State};

/// The most overlaps that are tried for two rules, and the most pairs that are listed.
const MAX_OVERLAPS: usize = 50_000;
const MAX_PAIRS: usize = 5_000;

/// The most states that are sought from each result, and the most nodes or edges in one.
const MAX_STATES: usize = 500;
const MAX_SIZE: usize = 200;

/// Two steps from one state that interfere.
pub struct Conflict {
    /// The positions of their rules.
    pub rules: [usize; 2],
    /// The names of those.
    pub names: [String; 2],
    /// How they interfere.
    pub kind: Interference,
    /// The edges of the two left sides that are matched as one, without the anchor. A symmetry of a rule gives
    /// several such lists.
    pub shared: Vec<Vec<(Edge, Edge)>>,
    /// The least state that has both steps.
    pub source: State,
    /// What each gives.
    pub targets: [State; 2],
}

/// The conflicts of a model.
#[derive(Default)]
pub struct Conflicts {
    /// By their rules, and then with the fewest shared edges first.
    pub pairs: Vec<Conflict>,
    /// Each feature whose conflicts are not listed, in a sentence.
    pub unanalysed: Vec<String>,
    /// The rules whose pairs a limit has cut off.
    pub cut: Vec<[String; 2]>,
}

impl Model {
    /// Its critical pairs. A grammar whose steps are no plain double pushouts is refused.
    pub fn conflicts(&self) -> Result<Conflicts, Diagnostic> {
        match self {
            Model::Calculus(calculus) => Ok(calculus.conflicts()),
            Model::Grammar(grammar) => grammar.conflicts(),
        }
    }
}

impl Conflicts {
    /// Adds those of two rules, unless there are too many.
    fn add<E>(
        &mut self,
        names: [&String; 2],
        find: impl FnOnce(&mut usize) -> Result<Vec<Conflict>, E>,
    ) {
        let found =
            (self.pairs.len() < MAX_PAIRS).then(|| find(&mut { MAX_OVERLAPS }).ok()).flatten();
        match found.map(distinct).filter(|found| self.pairs.len() + found.len() <= MAX_PAIRS) {
            Some(found) => self.pairs.extend(found),
            None => self.cut.push(names.map(String::clone)),
        }
    }
}

/// Joins the pairs that have one source and the same results.
fn distinct(found: Vec<Conflict>) -> Vec<Conflict> {
    let (mut pairs, mut positions) = (Vec::<Conflict>::new(), HashMap::<_, usize>::new());
    for pair in found {
        let (source, [one, other]) = (pair.source.key(), pair.targets.each_ref().map(State::key));
        match positions.get(&(source.clone(), one.clone(), other.clone())) {
            Some(&at) => pairs[at].shared.extend(pair.shared),
            None => {
                if pair.names[0] == pair.names[1] {
                    positions.insert((source.clone(), other.clone(), one.clone()), pairs.len());
                }
                positions.insert((source, one, other), pairs.len());
                pairs.push(pair);
            }
        }
    }
    pairs
}

impl Conflict {
    /// Whether the two results reach one state, while their variables do nothing. There is no answer at a limit.
    pub fn is_joinable(&self) -> Option<bool> {
        let mut sides = self
            .targets
            .clone()
            .map(|it| (HashSet::<_>::from_iter([it.key()]), VecDeque::from([it])));
        let (mut is_whole, mut turn) = (true, 0);
        if !sides[0].0.is_disjoint(&sides[1].0) {
            return Some(true);
        }
        while sides.iter().any(|(_, waiting)| !waiting.is_empty()) {
            turn = 1 - turn;
            let Some(state) = sides[turn].1.pop_front() else { continue };
            let size = state
                .term()
                .map(|it| it.nodes().len())
                .or(state.graph().map(|it| it.names.len() + it.graph.graph.edge_count()));
            let steps = (size <= Some(MAX_SIZE) && sides[turn].0.len() < MAX_STATES)
                .then(|| state.reducts().ok())
                .flatten();
            // With replication, congruent states may have two keys.
            is_whole &= steps.is_some()
                && !state.term().is_some_and(|it| it.heads().any(|head| *head == Head::Bang));
            for step in steps.into_iter().flatten() {
                let key = step.target.key();
                if sides[1 - turn].0.contains(&key) {
                    return Some(true);
                } else if sides[turn].0.insert(key) {
                    sides[turn].1.push_back(step.target);
                }
            }
        }
        is_whole.then_some(false)
    }
}
