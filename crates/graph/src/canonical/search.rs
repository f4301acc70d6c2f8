//! The search through the ways of breaking ties, pruned by the automorphisms that it finds.

use std::{cmp::Ordering, ops::Range};

use super::{
    components::Components,
    incidence::Incidence,
    leaves::{Leaf, Leaves},
    partition::Partition,
    twins::Twins,
};
use crate::classes::Classes;

/// A cell whose nodes are singled out in turn.
#[derive(Debug, Default)]
struct Choice {
    positions: Range<usize>,
    /// Its nodes, in ascending order.
    candidates: Vec<u32>,
    /// The orbits on `candidates` of the automorphisms found below this choice.
    orbits: Classes,
    tried: usize,
    /// The least trace that a candidate has given.
    record: Vec<u32>,
    /// The partition's moment and the trace's length before the choice.
    moment: usize,
    trace: usize,
}

impl Choice {
    fn next_candidate(&mut self) -> Option<u32> {
        let mut untried = self.tried as u32..self.candidates.len() as u32;
        let index = untried.find(|&index| self.orbits.least(index) == index)? as usize;
        self.tried = index + 1;
        Some(self.candidates[index])
    }
}

/// Labels `graph`, starting from the equitable `partition`.
#[derive(Debug, Default)]
pub(super) struct Search {
    pub(super) graph: Incidence,
    pub(super) partition: Partition,
    /// The orbits on nodes of all the automorphisms found.
    pub(super) orbits: Classes,
    components: Components,
    twins: Twins,
    leaves: Leaves,
    /// The first `depth` are open. The rest keep their memory.
    choices: Vec<Choice>,
    depth: usize,
    path: Vec<u32>,
    trace: Vec<u32>,
}

impl Search {
    pub(super) fn run(&mut self) {
        self.orbits.reset(self.graph.nodes);
        self.leaves.clear();
        self.trace.clear();
        self.arrive();
        while let Some(choice) = self.choices[..self.depth].last_mut() {
            let Some(node) = choice.next_candidate() else {
                self.depth -= 1;
                continue;
            };
            self.partition.undo(choice.moment);
            self.trace.truncate(choice.trace);
            self.path.truncate(self.depth - 1);
            self.path.push(node);
            match self.partition.individualise(&self.graph, node, &mut self.trace, &choice.record) {
                Ordering::Greater => continue,
                Ordering::Equal => {}
                Ordering::Less => self.trace[choice.trace..].clone_into(&mut choice.record),
            }
            self.arrive();
        }
    }

    /// The vertices in canonical order.
    pub(super) fn labelling(&self) -> &[u32] {
        self.leaves.best().map_or(self.partition.order(), |leaf| leaf.order)
    }

    /// Appends the graph as the canonical order numbers it.
    pub(super) fn certify(&self, certificate: &mut Vec<u32>) {
        match self.leaves.best() {
            Some(leaf) => certificate.extend_from_slice(leaf.key),
            None => relabel(&self.graph, &self.partition, certificate),
        }
    }

    /// Goes on from a newly equitable partition, to a further choice or to a leaf.
    fn arrive(&mut self) {
        loop {
            let (open, orbits) = (&mut self.choices[..self.depth], &mut self.orbits);
            let alike = |partition: &Partition, a, b| relate(open, orbits, partition, a, b);
            self.components.settle(&self.graph, &mut self.partition, alike);
            match self.target_cell() {
                Some(cell) if self.twins.fill(&self.graph, &self.partition, cell) => {
                    self.part_twins();
                }
                Some(cell) => return self.open_choice(cell),
                None if self.depth > 0 => return self.reach_leaf(),
                None => return,
            }
        }
    }

    /// Puts every cell of twins in any order, and refines.
    fn part_twins(&mut self) {
        let mut cell = 0;
        while cell < self.graph.nodes {
            let positions = self.partition.range(cell as u32);
            if self.twins.fill(&self.graph, &self.partition, cell as u32) {
                for last in positions.clone().skip(1).rev() {
                    let [a, b] = [cell, last].map(|at| self.partition.order()[at]);
                    relate(
                        &mut self.choices[..self.depth],
                        &mut self.orbits,
                        &self.partition,
                        a,
                        b,
                    );
                    self.partition.single_out(b);
                }
            }
            cell = positions.end;
        }
        self.partition.make_equitable(&self.graph);
    }

    /// The largest tied cell of nodes of the highest degree. Once hubs are singled out, what
    /// hangs from them falls apart.
    fn target_cell(&self) -> Option<u32> {
        let nodes = self.partition.order()[..self.graph.nodes].iter();
        let tied = nodes.filter(|&&node| self.partition.is_tied(node));
        let cells = tied.map(|&node| (self.graph.arcs(node).len(), self.partition.cell(node)));
        let best = cells.max_by_key(|&(degree, cell)| (degree, self.partition.range(cell).len()));
        best.map(|(_, cell)| cell)
    }

    fn open_choice(&mut self, cell: u32) {
        if self.choices.len() == self.depth {
            self.choices.push(Choice::default());
        }
        let choice = &mut self.choices[self.depth];
        self.depth += 1;
        choice.positions = self.partition.range(cell);
        self.partition.order()[choice.positions.clone()].clone_into(&mut choice.candidates);
        choice.candidates.sort_unstable();
        choice.orbits.reset(choice.candidates.len());
        choice.tried = 0;
        choice.record.clear();
        choice.moment = self.partition.moment();
        choice.trace = self.trace.len();
    }

    /// Two leaves with one key differ by an automorphism. It takes the earlier branch from their
    /// last shared choice, which is done with, to the present one, which is thus abandoned.
    fn reach_leaf(&mut self) {
        relabel(&self.graph, &self.partition, &mut self.trace);
        let leaf = Leaf { key: &self.trace, order: self.partition.order(), path: &self.path };
        let Some(earlier) = self.leaves.meet(leaf) else { return };
        self.depth = 1 + earlier.path.iter().zip(leaf.path).take_while(|(a, b)| a == b).count();
        for (&a, &b) in leaf.order[..self.graph.nodes].iter().zip(earlier.order) {
            if a != b {
                relate(&mut self.choices[..self.depth], &mut self.orbits, &self.partition, a, b);
            }
        }
    }
}

/// Notes that `a` goes to `b` under an automorphism that fixes the way to every open choice.
fn relate(open: &mut [Choice], orbits: &mut Classes, partition: &Partition, a: u32, b: u32) {
    orbits.join(a, b);
    let position = partition.position(a) as usize;
    for choice in open.iter_mut().filter(|choice| choice.positions.contains(&position)) {
        let [a, b] = [a, b].map(|node| choice.candidates.partition_point(|&other| other < node));
        choice.orbits.join(a as u32, b as u32);
    }
}

/// Appends the positions of each edge's nodes. Positions already fix sorts, types and arities.
fn relabel(graph: &Incidence, partition: &Partition, words: &mut Vec<u32>) {
    for &edge in &partition.order()[graph.nodes..] {
        words.extend(graph.arcs(edge).iter().map(|arc| partition.position(arc.to)));
    }
}
