//! Bisimilarity on an LTS whose labels have no process variables. The game refutes, and where the
//! attacker has every move it also proves.

use std::rc::Rc;

use super::Evidence;
use crate::kernel::certificate::Proof;
use crate::kernel::game::{Choice, Game, Solution};
use crate::kernel::lts::{Attack, Lts};
use crate::{Budget, Counterexample, Limit, Move, Side};

/// The pairs of a bisimulation, or a play that the attacker wins.
pub(crate) fn decide<L: Lts>(
    lts: &L,
    pair: [L::State; 2],
    budget: &Budget,
) -> Result<Evidence, Limit> {
    let mut arena = Arena { lts, budget, cancels: true };
    let solution = Solution::of(&mut arena, vec![Node::Related(pair)])?;
    if !solution.is_won() {
        return Ok(Evidence::Counterexample(lost_play(lts, &solution)));
    }
    let pairs = solution.strategy().into_iter().filter_map(|at| match solution.node(at) {
        Node::Pair(pair) => Some(pair.each_ref().map(|state| lts.print(state))),
        _ => None,
    });
    Ok(Evidence::Proof(Proof::Bisimulation { pairs: pairs.collect() }))
}

/// A play that the attacker wins, in the game that sets no context aside.
pub(crate) fn attack<L: Lts>(
    lts: &L,
    pair: [L::State; 2],
    budget: &Budget,
) -> Result<Option<Counterexample>, Limit> {
    let mut arena = Arena { lts, budget, cancels: false };
    let solution = Solution::of(&mut arena, vec![Node::Related(pair)])?;
    Ok((!solution.is_won()).then(|| lost_play(lts, &solution)))
}

struct Arena<'a, L> {
    lts: &'a L,
    budget: &'a Budget,
    /// Whether the defender may use [`Lts::cancel`].
    cancels: bool,
}

enum Node<S> {
    /// The two must be congruent, or a pair of the relation, perhaps in a context.
    Related([S; 2]),
    /// The two are a pair of the relation.
    Pair([S; 2]),
    Attack(Side, Rc<Attack<S>>),
}

impl<L: Lts> Game for Arena<'_, L> {
    type Node = Node<L::State>;
    type Id = [L::Key; 2];
    type Note = usize;

    fn id(&self, node: &Self::Node) -> Option<Self::Id> {
        let Node::Pair(pair) = node else { return None };
        Some(pair.each_ref().map(|state| self.lts.key(state)))
    }

    fn choices(&mut self, node: &Self::Node) -> Result<Vec<Choice<Self>>, Limit> {
        self.budget.spend(1)?;
        let is_same = |[left, right]: &[L::State; 2]| self.lts.key(left) == self.lts.key(right);
        let choices: Vec<Vec<Self::Node>> = match node {
            Node::Related(pair) if is_same(pair) => vec![Vec::new()],
            Node::Related(pair) => {
                let smaller = self.cancels.then(|| self.lts.cancel(pair.each_ref())).flatten();
                let pairs = smaller.into_iter().chain([pair.clone()]);
                pairs
                    .map(|pair| Vec::from_iter((!is_same(&pair)).then_some(Node::Pair(pair))))
                    .collect()
            }
            Node::Pair(pair) => {
                let mut attacks = Vec::new();
                for side in Side::BOTH {
                    let own = self.lts.attacks(side.first(pair.each_ref()))?;
                    self.budget.spend(own.len())?;
                    attacks.extend(own.into_iter().map(|a| Node::Attack(side, Rc::new(a))));
                }
                vec![attacks]
            }
            Node::Attack(side, attack) => {
                self.budget.spend(attack.answers.len())?;
                let pairs = |answer: &Vec<L::State>| -> Vec<_> {
                    let pairs = attack.targets.iter().zip(answer);
                    pairs.map(|(one, two)| side.first([one.clone(), two.clone()])).collect()
                };
                let answers: Vec<_> = attack.answers.iter().map(pairs).collect();
                if answers.iter().any(|pairs| pairs.iter().all(is_same)) {
                    vec![Vec::new()]
                } else {
                    answers
                        .into_iter()
                        .map(|p| p.into_iter().map(Node::Related).collect())
                        .collect()
                }
            }
        };
        Ok(choices.into_iter().enumerate().collect())
    }
}

/// The play in which the defender holds out longest. Attacks and answers alternate in its run.
fn lost_play<L: Lts>(lts: &L, solution: &Solution<Arena<'_, L>>) -> Counterexample {
    let print = |states: &[L::State]| {
        states.iter().map(|state| lts.print(state)).collect::<Vec<_>>().join("  and  ")
    };
    let (mut run, mut last) = (Vec::new(), Side::Left);
    let mut next = Some(0);
    while let Some(at) = next {
        let refutations = solution.refutations(at);
        let Node::Attack(side, attack) = solution.node(at) else {
            // The last choice sets no context aside, and only a loss there refutes.
            next = refutations.last().map(|(_, node, _)| node);
            continue;
        };
        let step = |side, states| Move { side, rule: attack.label.clone(), target: print(states) };
        run.push(step(*side, &attack.targets));
        last = *side;
        let best = refutations.max_by_key(|&(.., when)| when);
        run.extend(best.map(|(&answer, ..)| step(side.other(), &attack.answers[answer])));
        next = best.map(|(_, node, _)| node);
    }
    let side = run.first().map_or(last, |step| step.side);
    let (Node::Related(root) | Node::Pair(root)) = solution.node(0) else {
        unreachable!("the root is a pair")
    };
    let others = if run.len() > 1 { " Every other answer loses as well." } else { "" };
    let reason = format!("The {} has no transition with this label.{others}", last.other());
    let (context, start) = ("-".into(), lts.print(&root[side as usize]));
    Counterexample { context, instance: Default::default(), side, start, run, barb: None, reason }
}
