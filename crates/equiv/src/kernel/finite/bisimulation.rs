//! The bisimulation game on pairs of states (Milner): strong, weak, or rooted.

use ambigraph_explore::SILENT;

use crate::kernel::failure::Limit;
use crate::kernel::finite::moves::{Bound, Known, Moves, Step};
use crate::kernel::game::{Choice, Game, Solution};
use crate::kernel::relation::{Relation, Side};

pub(crate) struct Bisimulation<'a, M> {
    pub moves: &'a mut M,
    pub relation: Relation,
    pub bound: Bound<'a>,
    /// How many pairs have been played from.
    pub positions: usize,
}

pub(crate) enum Node {
    /// The flag marks the first pair of an observation congruence.
    Pair([u32; 2], bool),
    /// One side has taken a step, and the other must answer from its state.
    Attack { side: Side, step: Step, other: u32, known: Known, is_root: bool },
}

impl<M: Moves> Bisimulation<'_, M> {
    pub(crate) fn solve(&mut self, pair: [u32; 2]) -> Result<Solution<Self>, Limit> {
        let root = Node::Pair(pair, self.relation == Relation::Observation);
        Solution::of(self, vec![root])
    }

    /// The states in which an answer to `label` may end.
    fn answers(
        &mut self,
        from: u32,
        label: u32,
        known: &Known,
        is_root: bool,
    ) -> Result<Vec<u32>, Limit> {
        if self.relation == Relation::Strong {
            return self.moves.after(&[from], label, known);
        }
        let before = self.moves.closure(vec![from])?;
        if label == SILENT && !is_root {
            return Ok(before);
        }
        let after = self.moves.after(&before, label, known)?;
        self.moves.closure(after)
    }
}

impl<M: Moves> Game for Bisimulation<'_, M> {
    type Node = Node;
    type Id = ([u32; 2], bool);
    /// The state in which an answer ends.
    type Note = u32;

    fn id(&self, node: &Node) -> Option<Self::Id> {
        if let Node::Pair(pair, is_root) = *node { Some((pair, is_root)) } else { None }
    }

    fn choices(&mut self, node: &Node) -> Result<Vec<Choice<Self>>, Limit> {
        self.bound.admit(self.positions)?;
        match *node {
            Node::Pair(pair, is_root) => {
                self.positions += 1;
                let (known, mut attacks) = (self.moves.known(&pair), Vec::new());
                for side in Side::BOTH {
                    let [own, other] = side.first(pair);
                    let attack =
                        |&step| Node::Attack { side, step, other, known: known.clone(), is_root };
                    attacks.extend(self.moves.steps(own, &known)?.iter().map(attack));
                }
                Ok(vec![(0, attacks)])
            }
            Node::Attack { side, step, other, ref known, is_root } => {
                let answers = self.answers(other, step.label, known, is_root)?;
                let pair = |answer| side.first([step.target, answer]);
                if let Some(&same) = answers.iter().find(|&&it| self.moves.is_same(pair(it))) {
                    return Ok(vec![(same, Vec::new())]);
                }
                Ok(answers.into_iter().map(|it| (it, vec![Node::Pair(pair(it), false)])).collect())
            }
        }
    }
}
