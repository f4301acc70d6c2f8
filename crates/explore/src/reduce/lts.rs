//! A finite labelled transition system, held whole, and its classes of bisimilar states.

use hashbrown::HashSet;

use super::lists::{Lists, sorted_set};
use super::{Bisimilarity, cycles, refine, renumber};
use crate::{Edge, Stop, Watch};

/// The number of the label `tau`.
pub const SILENT: u32 = 0;

/// States that are numbered from 0, and their labelled steps.
#[derive(Clone, Debug, Default)]
pub struct Lts {
    pub(super) targets: Lists,
    /// The rule of each step, in the order of `targets`.
    rules: Vec<u32>,
    labels: Vec<u32>,
}

impl Lts {
    /// `edges` come in the order of their sources. `labels` has the label of each rule, and a rule
    /// that it lacks is silent.
    pub fn new(
        states: u32,
        edges: impl Iterator<Item = Edge>,
        labels: Vec<u32>,
        watch: &Watch,
    ) -> Result<Lts, Stop> {
        let (mut targets, mut rules, mut edges) = (Lists::default(), Vec::new(), edges.peekable());
        for state in 0..states {
            watch.check()?;
            let own = std::iter::from_fn(|| edges.next_if(|edge| edge.source == state));
            targets.push(own.inspect(|edge| rules.push(edge.rule)).map(|edge| edge.target));
        }
        assert!(edges.next().is_none(), "the edges come by source");
        // Spare capacity counts towards `ulimit -v`.
        targets.shrink_to_fit();
        rules.shrink_to_fit();
        Ok(Lts { targets, rules, labels })
    }

    /// The number of states.
    pub fn states(&self) -> u32 {
        self.targets.len()
    }

    /// The edges that leave `source`.
    pub fn edges(&self, source: u32) -> impl Iterator<Item = Edge> {
        let steps = self.rules[self.targets.span(source)].iter().zip(&self.targets[source]);
        steps.map(move |(&rule, &target)| Edge { source, rule, target })
    }

    /// The label and the target of each.
    pub fn steps(&self, source: u32) -> impl Iterator<Item = (u32, u32)> {
        self.edges(source).map(|edge| (self.label(edge), edge.target))
    }

    /// The label of an edge.
    pub fn label(&self, edge: Edge) -> u32 {
        self.labels.get(edge.rule as usize).copied().unwrap_or(SILENT)
    }

    /// The class of each state. Classes are numbered in the order of their first members.
    pub fn classes(&self, relation: Bisimilarity, watch: &Watch) -> Result<Vec<u32>, Stop> {
        let alike = std::iter::repeat(0);
        let compose = |first: Vec<u32>, then: Vec<u32>| {
            first.into_iter().map(|class| then[class as usize]).collect()
        };
        let mut classes: Vec<u32> = match relation {
            Bisimilarity::Strong => refine::blocks(self, alike, false, watch)?,
            Bisimilarity::Branching => {
                let cycles = self.silent_cycles(watch)?;
                let acyclic = self.quotient(&cycles, relation, watch)?;
                compose(cycles, refine::blocks(&acyclic, alike, true, watch)?)
            }
            // Saturation can square the number of steps, so it starts from the finer quotient.
            Bisimilarity::Weak => {
                let finer = self.classes(Bisimilarity::Branching, watch)?;
                let saturated = self.quotient(&finer, relation, watch)?.saturated(watch)?;
                compose(finer, saturated.classes(Bisimilarity::Strong, watch)?)
            }
        };
        renumber(&mut classes);
        Ok(classes)
    }

    /// The system with one state for each class. Only `Strong` keeps silent steps within a class.
    pub fn quotient(
        &self,
        class_of: &[u32],
        relation: Bisimilarity,
        watch: &Watch,
    ) -> Result<Lts, Stop> {
        let members = members(class_of, watch)?;
        let edges = self.between(&members, class_of, relation, watch)?;
        Lts::new(members.len(), edges.into_iter(), self.labels.clone(), watch)
    }

    /// The system of weak steps (Milner): a label with any silent steps before and after it, or any
    /// number of silent steps alone. Its rules are its labels.
    pub fn saturated(&self, watch: &Watch) -> Result<Lts, Stop> {
        let mut closures = Lists::default();
        for state in 0..self.states() {
            watch.check()?;
            let (mut reached, mut waiting) = (HashSet::<u32>::from([state]), vec![state]);
            while let Some(state) = waiting.pop() {
                waiting.extend(self.silent(state).filter(|&next| reached.insert(next)));
            }
            closures.push(reached);
        }
        let weak = |source: u32| {
            let steps = closures[source].iter().flat_map(|&before| self.steps(before));
            let visible = sorted_set(steps.filter(|&(label, _)| label != SILENT));
            let steps = visible.into_iter().chain([(SILENT, source)]).flat_map(|(rule, after)| {
                closures[after].iter().map(move |&target| Edge { source, rule, target })
            });
            sorted_set(steps)
        };
        let labels = (0..=self.labels.iter().copied().max().unwrap_or(SILENT)).collect();
        Lts::new(self.states(), (0..self.states()).flat_map(weak), labels, watch)
    }

    fn silent(&self, state: u32) -> impl Iterator<Item = u32> {
        self.steps(state).filter_map(|(label, next)| (label == SILENT).then_some(next))
    }

    /// For each state a number that those on a silent cycle share. Other silent steps lower it.
    fn silent_cycles(&self, watch: &Watch) -> Result<Vec<u32>, Stop> {
        let mut silent = Lists::default();
        (0..self.states()).for_each(|state| silent.push(self.silent(state)));
        let (mut numbers, mut count) = (vec![0; self.states() as usize], 0);
        cycles::for_each(&silent, |cycle| {
            cycle.iter().for_each(|&state| numbers[state as usize] = count);
            count += 1;
            watch.check()
        })?;
        Ok(numbers)
    }

    /// For each state, the sources of the steps to it whose label is `wanted`.
    pub(super) fn predecessors(
        &self,
        wanted: impl Fn(u32) -> bool,
        watch: &Watch,
    ) -> Result<Lists, Stop> {
        let edges = || (0..self.states()).flat_map(|state| self.edges(state));
        let pairs =
            || edges().filter(|&it| wanted(self.label(it))).map(|it| (it.target, it.source));
        Lists::grouped(self.states(), pairs, watch)
    }

    /// The first step with each label between each pair of classes.
    pub(super) fn between(
        &self,
        members: &Lists,
        class_of: &[u32],
        relation: Bisimilarity,
        watch: &Watch,
    ) -> Result<Vec<Edge>, Stop> {
        let (mut edges, mut last_silent) = (Vec::new(), vec![None; members.len() as usize]);
        for source in 0..members.len() {
            watch.check()?;
            let mut visible = HashSet::new();
            for edge in members[source].iter().flat_map(|&state| self.edges(state)) {
                let target = class_of[edge.target as usize];
                let is_first = match self.label(edge) {
                    SILENT if source == target && relation != Bisimilarity::Strong => false,
                    SILENT => last_silent[target as usize].replace(source) != Some(source),
                    label => visible.insert((label, target)),
                };
                edges.extend(is_first.then_some(Edge { source, target, ..edge }));
            }
        }
        Ok(edges)
    }
}

/// The states of each class.
pub(super) fn members(class_of: &[u32], watch: &Watch) -> Result<Lists, Stop> {
    let classes = class_of.iter().max().map_or(0, |last| last + 1);
    Lists::grouped(classes, || class_of.iter().copied().zip(0..), watch)
}
