//! Solves a bisimulation game on the fly, as a greatest fixed point.
//!
//! The defender wins at a node if it has a choice whose nodes it all wins. Every node is taken to
//! be won until it runs out of choices, and only the nodes that current choices need are visited.
//! This is Liu and Smolka's local algorithm, breadth first so that a loss at any finite depth is
//! found even in an infinite game.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use crate::kernel::failure::Limit;

/// One way for the defender to go on: a note for the proof, and the nodes that it must then win.
pub(crate) type Choice<G> = (<G as Game>::Note, Vec<<G as Game>::Node>);

pub(crate) trait Game {
    type Node;
    type Id: Eq + Hash;
    type Note;

    /// What identifies a node that may be met again.
    fn id(&self, node: &Self::Node) -> Option<Self::Id>;

    /// The defender's choices, best first.
    fn choices(&mut self, node: &Self::Node) -> Result<Vec<Choice<Self>>, Limit>;
}

struct Entry<G: Game> {
    node: G::Node,
    choices: Option<Vec<(G::Note, Vec<usize>)>>,
    chosen: usize,
    /// How many nodes were lost before this one.
    lost: Option<usize>,
    /// The nodes that rely on this one, each with the choice that does.
    dependents: Vec<(usize, usize)>,
}

/// A solved game. Nodes are known by number, and the roots come first.
pub(crate) struct Solution<G: Game> {
    entries: Vec<Entry<G>>,
    numbers: HashMap<G::Id, usize>,
    roots: Vec<usize>,
}

impl<G: Game> Solution<G> {
    /// Plays until the defender has won every root or lost one.
    pub(crate) fn of(game: &mut G, roots: Vec<G::Node>) -> Result<Self, Limit> {
        let mut this = Solution { entries: Vec::new(), numbers: HashMap::new(), roots: Vec::new() };
        this.roots = roots.into_iter().map(|root| this.number(game, root)).collect();
        let mut waiting: VecDeque<usize> = this.roots.iter().copied().collect();
        let mut losses = 0;
        while let Some(next) = waiting.pop_front().filter(|_| this.is_won()) {
            if this.entries[next].choices.is_some() || !this.is_needed(next) {
                continue;
            }
            let choices = game.choices(&this.entries[next].node)?.into_iter();
            let choices = choices.map(|(note, nodes)| {
                (note, nodes.into_iter().map(|node| this.number(game, node)).collect())
            });
            this.entries[next].choices = Some(choices.collect());
            let mut unsettled = vec![(next, 0)];
            while let Some((at, choice)) = unsettled.pop() {
                if this.entries[at].chosen == choice && this.entries[at].lost.is_none() {
                    if let Some(needs) = this.choose(at) {
                        waiting.extend(needs);
                    } else {
                        this.entries[at].lost = Some(losses);
                        losses += 1;
                        unsettled.append(&mut this.entries[at].dependents);
                    }
                }
            }
        }
        Ok(this)
    }

    fn number(&mut self, game: &G, node: G::Node) -> usize {
        let next = self.entries.len();
        let number = game.id(&node).map_or(next, |id| *self.numbers.entry(id).or_insert(next));
        if number == next {
            let dependents = Vec::new();
            self.entries.push(Entry { node, choices: None, chosen: 0, lost: None, dependents });
        }
        number
    }

    fn is_needed(&self, at: usize) -> bool {
        let relies = |&(other, choice): &(usize, usize)| self.entries[other].chosen == choice;
        self.roots.contains(&at) || self.entries[at].dependents.iter().any(relies)
    }

    /// Moves to the first choice that needs no lost node, and returns what it needs.
    fn choose(&mut self, at: usize) -> Option<Vec<usize>> {
        let open = |needs: &[usize]| needs.iter().all(|&need| self.entries[need].lost.is_none());
        let found = self.choices(at).iter().position(|(_, needs)| open(needs));
        self.entries[at].chosen = found.unwrap_or(usize::MAX);
        let chosen = found?;
        let needs = self.choices(at)[chosen].1.clone();
        needs.iter().for_each(|&need| self.entries[need].dependents.push((at, chosen)));
        Some(needs)
    }

    fn choices(&self, at: usize) -> &[(G::Note, Vec<usize>)] {
        self.entries[at].choices.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_won(&self) -> bool {
        self.roots.iter().all(|&root| self.entries[root].lost.is_none())
    }

    pub(crate) fn node(&self, at: usize) -> &G::Node {
        &self.entries[at].node
    }

    /// The defender's choice at a node of [`Solution::strategy`].
    pub(crate) fn chosen(&self, at: usize) -> &(G::Note, Vec<usize>) {
        &self.choices(at)[self.entries[at].chosen]
    }

    /// The nodes that the defender's strategy reaches in a game that is won, nearest first.
    pub(crate) fn strategy(&self) -> Vec<usize> {
        let mut seen = vec![false; self.entries.len()];
        let (mut order, mut waiting) = (Vec::new(), VecDeque::from(self.roots.clone()));
        while let Some(at) = waiting.pop_front() {
            if !std::mem::replace(&mut seen[at], true) {
                order.push(at);
                waiting.extend(&self.chosen(at).1);
            }
        }
        order
    }

    /// For each choice at a lost node: its note, the node that refutes it, and when that was lost.
    pub(crate) fn refutations(&self, at: usize) -> impl Iterator<Item = (&G::Note, usize, usize)> {
        self.choices(at).iter().filter_map(|(note, needs)| {
            let lost = needs.iter().filter_map(|&need| Some((self.entries[need].lost?, need)));
            lost.min().map(|(when, need)| (note, need, when))
        })
    }
}
