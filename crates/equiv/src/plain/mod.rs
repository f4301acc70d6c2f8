//! Bisimilarity on an LTS whose labels have no process variables. The game refutes, and where the
//! attacker has every move it also proves.

mod actions;
mod graphs;
mod instances;
mod receivers;

use std::collections::HashSet;
use std::hash::Hash;
use std::rc::Rc;

use ambigraph_calculus::Key;
use ambigraph_syntax::Term;

pub(crate) use self::actions::Actions;
pub(crate) use self::graphs::Graphs;
pub(crate) use self::instances::Instances;
pub(crate) use self::receivers::Receivers;
use crate::certificate::require;
use crate::game::{Choice, Game, Solution};
use crate::verdict::{Counterexample, Move, Side};
use crate::{Budget, Limit, Rejection, Theory};

/// A transition of one state, and the other state's transitions with the same label.
pub(crate) struct Attack<S> {
    pub label: String,
    /// Where it leads: to one state, or to the two halves of a concretion.
    pub targets: Vec<S>,
    /// For each answer, the states that must match the targets.
    pub answers: Vec<Vec<S>>,
}

pub(crate) trait Lts {
    type State: Clone;
    type Key: Clone + Eq + Hash;

    fn key(&self, state: &Self::State) -> Self::Key;

    fn print(&self, state: &Self::State) -> String;

    fn read(&self, text: &str) -> Result<Self::State, Rejection>;

    fn attacks(&self, pair: [&Self::State; 2]) -> Result<Vec<Attack<Self::State>>, Limit>;

    /// A smaller pair whose bisimilarity implies that of this one: it lacks a common context for
    /// which bisimilarity is a congruence, or garbage.
    fn cancel(&self, pair: [&Self::State; 2]) -> Option<[Self::State; 2]>;

    /// The context that the labels of a play make up.
    fn context(&self, labels: &[&str]) -> String;
}

/// An [`Lts`] whose states are the terms of a calculus.
pub(crate) trait OnTerms {
    fn theory(&self) -> &Theory;

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit>;

    fn cancel(&self, _: [&Term; 2]) -> Option<[Term; 2]> {
        None
    }

    fn context(&self, _: &[&str]) -> String {
        "-".into()
    }
}

impl<L: OnTerms> Lts for L {
    type State = Term;
    type Key = Key;

    fn key(&self, state: &Term) -> Key {
        self.theory().key(state)
    }

    fn print(&self, state: &Term) -> String {
        self.theory().print(state)
    }

    fn read(&self, text: &str) -> Result<Term, Rejection> {
        self.theory().read(text)
    }

    fn attacks(&self, pair: [&Term; 2]) -> Result<Vec<Attack<Term>>, Limit> {
        OnTerms::attacks(self, pair)
    }

    fn cancel(&self, pair: [&Term; 2]) -> Option<[Term; 2]> {
        OnTerms::cancel(self, pair)
    }

    fn context(&self, labels: &[&str]) -> String {
        OnTerms::context(self, labels)
    }
}

/// The pairs of a bisimulation, or a play that the attacker wins.
pub(crate) fn play<L: Lts>(
    lts: &L,
    pair: [L::State; 2],
    budget: &Budget,
) -> Result<Result<Vec<[String; 2]>, Counterexample>, Limit> {
    let mut arena = Arena { lts, budget, cancels: true };
    let solution = Solution::of(&mut arena, vec![Node::Related(pair)])?;
    if !solution.is_won() {
        return Ok(Err(lost_play(lts, &solution)));
    }
    let pairs = solution.strategy().into_iter().filter_map(|at| match solution.node(at) {
        Node::Pair(pair) => Some(pair.each_ref().map(|state| lts.print(state))),
        _ => None,
    });
    Ok(Ok(pairs.collect()))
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

/// Checks that `pairs` is a bisimulation up to context that holds `root`.
pub(crate) fn check<L: Lts>(
    lts: &L,
    root: [&str; 2],
    pairs: &[[String; 2]],
) -> Result<(), Rejection> {
    let read = |[left, right]: [&str; 2]| Ok::<_, Rejection>([lts.read(left)?, lts.read(right)?]);
    let keys = |pair: [&L::State; 2]| pair.map(|state| lts.key(state));
    let states = pairs.iter().map(|[left, right]| read([left, right]));
    let states = states.collect::<Result<Vec<_>, _>>()?;
    let listed: HashSet<_> = states.iter().map(|pair| keys(pair.each_ref())).collect();
    let is_listed = |[left, right]: [L::Key; 2]| left == right || listed.contains(&[left, right]);
    let is_related = |pair: [&L::State; 2]| {
        is_listed(keys(pair)) || lts.cancel(pair).is_some_and(|p| is_listed(keys(p.each_ref())))
    };
    require(is_related(read(root)?.each_ref()), || "the two are not among the pairs".into())?;
    for (pair, [left, right]) in states.iter().zip(pairs) {
        for side in Side::BOTH {
            for Attack { label, targets, answers } in lts.attacks(side.first(pair.each_ref()))? {
                let holds = |answer: &Vec<L::State>| {
                    targets.iter().zip(answer).all(|(one, two)| is_related(side.first([one, two])))
                };
                require(answers.iter().any(holds), || {
                    format!("the pair of {left} and {right}: the {side}'s {label} has no answer")
                })?;
            }
        }
    }
    Ok(())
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

/// The play in which the defender holds out longest.
fn lost_play<L: Lts>(lts: &L, solution: &Solution<Arena<'_, L>>) -> Counterexample {
    let print = |states: &[L::State]| {
        states.iter().map(|state| lts.print(state)).collect::<Vec<_>>().join("  and  ")
    };
    let (mut run, mut labels, mut last) = (Vec::new(), Vec::new(), Side::Left);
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
        labels.push(attack.label.as_str());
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
    let (context, start) = (lts.context(&labels), lts.print(&root[side as usize]));
    Counterexample { context, instance: Default::default(), side, start, run, barb: None, reason }
}
