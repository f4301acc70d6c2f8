//! A run that shows a verdict.
//!
//! The verdict is a winning strategy in Stirling's model-checking game. The winner chooses at `or`
//! and `<L>` if the formula is true, and at `and` and `[L]` if it is false. One run shows its
//! choices for as long as the loser has no real one. So it ends at an atom, or where all steps would
//! have to be tried, or it goes round a cycle that the winner's kind of fixed point governs.

use std::collections::VecDeque;

use ambigraph_calculus::Taken;
use ambigraph_syntax::formula::{Formula, Id};
use hashbrown::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::demand::Demand;
use super::instances::{Instances, Kind, Position};
use crate::space::residual::Residual;

/// A run from the start. It has no step if no run shows anything.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// Its steps.
    pub steps: Vec<Taken>,
    /// If it is endless: its last state is the one after so many steps.
    pub cycle: Option<usize>,
}

/// A move of the game, to a position. It has an action if it is a step.
type Move = (Position, Option<u32>);

/// The positions that a search has reached, nearest first, each with the move to it and the number
/// of the position before that.
type Tree = Vec<(Move, usize)>;

struct Game<'a, 'q> {
    instances: &'a Instances<'q>,
    verdict: bool,
}

impl Demand<'_, '_> {
    /// A shortest run that ends, if there is one, or else one with a cycle.
    pub(crate) fn evidence(&self, root: Position, verdict: bool) -> Run {
        let game = Game { instances: &self.instances, verdict };
        let taken = |((from, _), ((_, state), action)): (Position, Move)| {
            let (Kind::Modality(modality), Some(action)) = (&self.instances[from].kind, action)
            else {
                return None;
            };
            let offering = self.instances.relations[modality.relation].offering.clone();
            let by = (modality.chooses() || offering.is_some()).then_some(action);
            Some(Taken { by, offering, target: self.search.state(state).to_vec() })
        };
        let steps = |tree: &Tree, last: usize| Vec::from_iter(path(tree, last).filter_map(taken));
        let (tree, has_ended) = game.search(root, |_| true, |at, _| game.moves(at).is_none());
        if has_ended {
            return Run { steps: steps(&tree, tree.len() - 1), cycle: None };
        }
        let Some((at, cycle)) = game.cycle(&tree) else { return Run::default() };
        let (stem, cycle) = (steps(&tree, at), steps(&cycle, cycle.len() - 1));
        Run { cycle: (!cycle.is_empty()).then_some(stem.len()), steps: [stem, cycle].concat() }
    }
}

/// The moves from the root of `tree` to its entry `last`, each with the position before it.
fn path(tree: &Tree, last: usize) -> impl Iterator<Item = (Position, Move)> {
    let back = std::iter::successors(Some(last), |&at| Some(tree[at].1)).take_while(|&at| at != 0);
    Vec::from_iter(back).into_iter().rev().map(|at| (tree[tree[at].1].0.0, tree[at].0))
}

impl Game<'_, '_> {
    /// The moves that a run can follow, unless it ends here.
    fn moves(&self, position @ (instance, state): Position) -> Option<Vec<Move>> {
        let (instances, own) = (self.instances, &self.instances[instance]);
        if self.is_shown(position) {
            return None;
        }
        let mut operands = Vec::from_iter(own.operands.iter().map(|&it| ((it, state), None)));
        match &own.kind {
            Kind::Modality(modality) if modality.is_box == self.verdict => return None,
            Kind::Modality(modality) => {
                let steps = instances.steps(modality, state);
                operands = steps
                    .map(|(action, target)| ((own.operands[0], target), Some(action)))
                    .collect();
            }
            Kind::Spatial(_) => operands = self.named(position),
            // The loser chooses. The run follows the one operand that goes on, and prefers one that recurs.
            Kind::Junction(is_all) if *is_all == self.verdict => {
                operands.retain(|&(it, _)| !self.is_shown(it));
                let recurs = |&((it, _), _): &Move| self.recurs(instance, it);
                if operands.iter().any(recurs) {
                    operands.retain(recurs);
                }
                return (operands.len() == 1).then_some(operands);
            }
            _ => {}
        }
        operands.retain(|&(it, _)| instances.is(it, self.verdict));
        Some(operands)
    }

    /// The winner's choices at a quantifier. No run of the whole process shows what a part does alone.
    fn named(&self, (instance, state): Position) -> Vec<Move> {
        let Kind::Spatial(residuals) = &self.instances[instance].kind else { return Vec::new() };
        let (mut waiting, mut moves) = (Vec::from_iter(residuals.get(&state)), Vec::new());
        while let Some(residual) = waiting.pop() {
            match residual {
                Residual::Leaf(it) if it.1 == state && self.instances.is(*it, self.verdict) => {
                    moves.push((*it, None))
                }
                Residual::Junction(is_all, all) if *is_all != self.verdict => waiting.extend(all),
                _ => {}
            }
        }
        moves
    }

    /// Whether `operand` leads back to a fixed point around `junction`.
    fn recurs(&self, junction: u32, operand: u32) -> bool {
        let (formulas, [outer, inner]) = (
            &self.instances.question.formulas,
            [junction, operand].map(|it| self.instances[it].key.formula),
        );
        formulas[inner].recurs() || inner > outer
    }

    /// Whether a position that the winner wins needs no step of the whole process to show that.
    fn is_shown(&self, (instance, state): Position) -> bool {
        let (instances, own) = (self.instances, &self.instances[instance]);
        let is_test = |it: u32| {
            matches!(
                instances.question.formulas[instances[it].key.formula].formula,
                Formula::Diamond(_, None)
            )
        };
        match &own.kind {
            Kind::Truth(_) | Kind::Atom => true,
            Kind::Spatial(_) => self.named((instance, state)).is_empty(),
            Kind::Modality(_) => is_test(instance),
            Kind::Junction(is_all) if *is_all != self.verdict => own.operands.iter().any(|&it| {
                instances.is((it, state), self.verdict)
                    && (matches!(instances[it].kind, Kind::Truth(_) | Kind::Atom) || is_test(it))
            }),
            Kind::Junction(_) | Kind::Fixed(_) => false,
        }
    }

    /// Searches by the number of steps among the positions that are `allowed`, until one is the goal.
    /// `is_goal` also hears whether a move has been made. `root` can be reached a second time.
    fn search(
        &self,
        root: Position,
        allowed: impl Fn(Position) -> bool,
        is_goal: impl Fn(Position, bool) -> bool,
    ) -> (Tree, bool) {
        let (mut tree, mut seen, mut waiting) =
            (Tree::new(), HashSet::new(), VecDeque::from([((root, None), 0)]));
        while let Some(entry @ ((position, _), _)) = waiting.pop_front() {
            let is_goal = is_goal(position, !tree.is_empty());
            if !seen.insert(position) && !is_goal {
                continue;
            }
            tree.push(entry);
            if is_goal {
                return (tree, true);
            }
            for next @ (to, action) in self.moves(position).into_iter().flatten() {
                match action {
                    _ if !allowed(to) || to != root && seen.contains(&to) => {}
                    Some(_) => waiting.push_back((next, tree.len() - 1)),
                    None => waiting.push_front((next, tree.len() - 1)),
                }
            }
        }
        (tree, false)
    }

    /// The outermost fixed point on a cycle governs it.
    fn rank(&self, (instance, _): Position) -> Option<(Id, bool)> {
        self.instances[instance].rank()
    }

    /// The first entry of `tree` that governs a cycle for the winner, and a shortest such cycle.
    fn cycle(&self, tree: &Tree) -> Option<(usize, Tree)> {
        let (position, numbers) = (
            |at: usize| tree[at].0.0,
            HashMap::<_, _>::from_iter(tree.iter().map(|it| it.0.0).zip(0u32..)),
        );
        let mut ranks = Vec::from_iter(
            (0..tree.len())
                .filter_map(|at| self.rank(position(at)))
                .filter(|it| it.1 == self.verdict),
        );
        ranks.sort_unstable();
        ranks.dedup();
        let first = |rank: (Id, bool)| {
            let inner = (0..tree.len()).filter(|&at| self.rank(position(at)) <= Some(rank));
            let edges = inner.flat_map(|at| {
                self.moves(position(at)).into_iter().flatten().map(move |(to, _)| (at as u32, to))
            });
            let graph = DiGraph::<(), ()>::from_edges(edges.map(|(from, to)| (from, numbers[&to])));
            let is_cycle = |members: &Vec<NodeIndex>| {
                members.len() > 1 || graph.contains_edge(members[0], members[0])
            };
            let members = kosaraju_scc(&graph).into_iter().filter(is_cycle).flatten();
            members.map(NodeIndex::index).filter(|&at| self.rank(position(at)) == Some(rank)).min()
        };
        let at = ranks.into_iter().filter_map(first).min()?;
        let is_inner = |it| self.rank(it) <= self.rank(position(at));
        Some((
            at,
            self.search(position(at), is_inner, |it, has_moved| has_moved && it == position(at)).0,
        ))
    }
}
