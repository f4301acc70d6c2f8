//! Exploring what the formulas demand, breadth first.
//!
//! A round takes the positions at the front of the queue. It decides their atoms, goes down through
//! their junctions, expands the states at which it meets a modality, and queues what those lead to.

use std::collections::VecDeque;

use ambigraph_explore::{Steered, Stop, Watch};
use hashbrown::HashSet;

use super::instances::{DEMANDED, Instances, Key, Kind, Position, QUEUED, known};
pub(crate) use super::relation::Asking;
use crate::Doubt;
use crate::space::residual::{Obligation, Residual};

/// The most positions in one round.
const ROUND: usize = 1 << 14;

/// One residual of a spatial operator can be large, so only so many are held at once.
const FEW: usize = 256;

/// A position, and its distance from the start in steps.
type Entry = (Position, u32);

pub(crate) struct Demand<'a, 'q> {
    pub(crate) search: Steered<'a, Asking<'q>>,
    pub(crate) instances: Instances<'q>,
    /// For each property its position at the start, and the first thing that kept a position open.
    pub(crate) roots: Vec<Position>,
    pub(crate) doubts: Vec<Option<Doubt>>,
    /// How many positions have left the queue.
    pub(crate) done: usize,
    queue: VecDeque<Entry>,
    /// For each instance, the atoms below it at the same state, once they are needed.
    atoms: Vec<Option<Vec<u32>>>,
    max_depth: u32,
    /// The limit after which no state is expanded.
    stop: Option<Stop>,
    watch: &'a Watch,
}

/// The positions of a round that need more than their own state's atoms.
#[derive(Default)]
struct Needs {
    spatial: Vec<Entry>,
    modal: Vec<Entry>,
}

impl<'a, 'q> Demand<'a, 'q> {
    pub(crate) fn new(
        search: Steered<'a, Asking<'q>>,
        Asking(question): &Asking<'q>,
        max_depth: Option<u64>,
        watch: &'a Watch,
    ) -> Self {
        let (mut instances, properties) = (Instances::new(question), &question.formulas.properties);
        let key = |property, formula| Key { property, formula, is_positive: true, env: Vec::new() };
        let roots = Vec::from_iter(
            properties.iter().enumerate().map(|(at, it)| (instances.number(key(at, it.root)), 0)),
        );
        let (queue, doubts) =
            (roots.iter().map(|&root| (root, 0)).collect(), vec![None; roots.len()]);
        let max_depth = max_depth.and_then(|it| it.try_into().ok()).unwrap_or(u32::MAX);
        Demand {
            search,
            instances,
            roots,
            doubts,
            done: 0,
            queue,
            atoms: Vec::new(),
            max_depth,
            stop: None,
            watch,
        }
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
    }

    /// Demands nothing more for the properties that are not `wanted`.
    pub(crate) fn retain(&mut self, wanted: impl Fn(usize) -> bool) {
        self.queue.retain(|&((instance, _), _)| wanted(self.instances[instance].key.property));
    }

    /// Goes on until so many positions are done, or none is left.
    pub(crate) fn explore(&mut self, until: usize) -> Result<(), Stop> {
        while self.done < until && !self.is_exhausted() {
            let count = self.queue.len().min(until - self.done).min(ROUND);
            let (round, mut needs) = (Vec::from_iter(self.queue.drain(..count)), Needs::default());
            self.done += count;
            self.watch.record(self.search.states().into(), round[0].1.into());
            self.decide_atoms(&round);
            round.iter().for_each(|&entry| self.descend(entry, &mut needs));
            self.split(&needs.spatial);
            self.step(&needs.modal);
            self.watch.check()?;
        }
        Ok(())
    }

    fn doubt(&mut self, instance: u32, doubt: Doubt) {
        self.doubts[self.instances[instance].key.property].get_or_insert(doubt);
    }

    /// The residuals of some instances at some states, on all threads.
    fn residuals(&mut self, tasks: &[(u32, u32)]) -> Vec<Residual> {
        let (all, watch) = (&self.instances.all, self.watch);
        let tasks = Vec::from_iter(
            tasks.iter().map(|&(state, instance)| (state, &all[instance as usize].key)),
        );
        self.search.map(&tasks, |worker, state, key| match watch.halted() {
            Some(stop) => Residual::Unknown(Doubt::Stopped(stop)),
            None if key.is_positive => worker.evaluator.residual(state, key.formula, &key.env),
            None => worker.evaluator.residual(state, key.formula, &key.env).negated(),
        })
    }

    fn decide_atoms(&mut self, round: &[Entry]) {
        self.atoms.resize(self.instances.all.len(), None);
        let mut tasks = Vec::new();
        for &((instance, state), _) in round {
            for &atom in self.atoms[instance as usize]
                .get_or_insert_with(|| atoms(&self.instances, instance))
                .iter()
            {
                tasks.extend(
                    self.instances[atom].set(state, DEMANDED, true).then_some((state, atom)),
                );
            }
        }
        // The atoms of one state then follow each other, and it is opened once.
        tasks.sort_unstable();
        for (residual, &(state, atom)) in self.residuals(&tasks).into_iter().zip(&tasks) {
            match residual {
                Residual::Known(truth) => _ = self.instances[atom].set(state, known(truth), true),
                Residual::Unknown(doubt) => self.doubt(atom, doubt),
                _ => unreachable!("an atom has no temporal operator"),
            }
        }
    }

    /// Demands a position and those below it at the same state, unless an atom makes them needless.
    fn descend(&mut self, entry @ ((instance, state), depth): Entry, needs: &mut Needs) {
        if !self.instances[instance].set(state, DEMANDED, true) {
            return;
        }
        let (instances, own) = (&self.instances, &self.instances[instance]);
        let decides = |&it: &u32, truth| {
            matches!(instances[it].kind, Kind::Atom | Kind::Truth(_))
                && instances.is((it, state), truth)
        };
        match own.kind {
            Kind::Junction(is_all) if own.operands.iter().any(|it| decides(it, !is_all)) => {}
            Kind::Spatial(_) => needs.spatial.push(entry),
            Kind::Modality(_) => needs.modal.push(entry),
            _ => (0..own.operands.len()).for_each(|at| {
                self.descend(((self.instances[instance].operands[at], state), depth), needs)
            }),
        }
    }

    /// Finds the residuals of spatial operators, and queues their parts.
    fn split(&mut self, entries: &[Entry]) {
        let tasks = Vec::from_iter(entries.iter().map(|&((instance, state), _)| (state, instance)));
        for (tasks, entries) in tasks.chunks(FEW).zip(entries.chunks(FEW)) {
            for (residual, &((instance, state), depth)) in self.residuals(tasks).iter().zip(entries)
            {
                let Demand { search, instances, queue, doubts, .. } = self;
                let property = instances[instance].key.property;
                let mut position = |Obligation { formula, is_positive, env, part }: &Obligation| {
                    let state = part
                        .as_ref()
                        .map_or(Ok(state), |it| search.add(it))
                        .map_err(Doubt::Stopped)?;
                    let inner = instances.number(Key {
                        property,
                        formula: *formula,
                        is_positive: *is_positive,
                        env: env.clone(),
                    });
                    if !instances[instance].operands.contains(&inner) {
                        instances[instance].operands.push(inner);
                    }
                    queue.extend(
                        instances[inner]
                            .set(state, QUEUED, true)
                            .then_some(((inner, state), depth)),
                    );
                    Ok((inner, state))
                };
                let residual = residual.map(&mut |it| position(it), &mut doubts[property]);
                if let Kind::Spatial(residuals) = &mut instances[instance].kind {
                    residuals.insert(state, residual);
                }
            }
        }
    }

    /// Expands the states of modalities, and queues their operands at the targets.
    fn step(&mut self, entries: &[Entry]) {
        let relation = |instances: &Instances<'_>, instance| match &instances[instance].kind {
            Kind::Modality(modality) => modality.relation,
            _ => unreachable!("only a modality takes a step"),
        };
        let mut needed = Vec::from_iter(
            entries.iter().map(|&((it, state), _)| (relation(&self.instances, it), state)),
        );
        needed.sort_by_key(|it| it.0);
        for alike in needed.chunk_by(|a, b| a.0 == b.0) {
            let relation = &mut self.instances.relations[alike[0].0];
            self.stop = self
                .stop
                .or_else(|| relation.expand(&mut self.search, alike.iter().map(|it| it.1)).err());
        }

        let (space, mut targets) = (&self.instances.question.subject.space, Vec::new());
        for &((instance, state), depth) in entries {
            let Instances { all, relations, .. } = &mut self.instances;
            let then = all[instance as usize].operands[0];
            let Kind::Modality(modality) = &mut all[instance as usize].kind else { continue };
            let relation = &relations[modality.relation];
            modality.meet(space, relation.steps(state).map(|(action, _)| action));
            targets.extend(relation.steps(state).filter(|it| modality.admits(it.0)).map(|it| it.1));
            let mut doubt =
                (!relation.is_whole(state)).then(|| self.stop.unwrap_or(Stop::Overflow));
            let operand = &mut all[then as usize];
            for target in targets.drain(..) {
                if operand.has(target, QUEUED | DEMANDED) {
                } else if depth < self.max_depth {
                    operand.set(target, QUEUED, true);
                    self.queue.push_back(((then, target), depth + 1));
                } else {
                    doubt = doubt.or(Some(Stop::MaxDepth));
                }
            }
            doubt.into_iter().for_each(|stop| self.doubt(instance, Doubt::Stopped(stop)));
        }
    }
}

/// The atoms that `instance` reaches through junctions and fixed points.
fn atoms(instances: &Instances<'_>, instance: u32) -> Vec<u32> {
    let (mut seen, mut waiting, mut atoms) =
        (HashSet::<u32>::from([instance]), vec![instance], Vec::new());
    while let Some(next) = waiting.pop() {
        match instances[next].kind {
            Kind::Atom => atoms.push(next),
            Kind::Junction(_) | Kind::Fixed(_) => {
                waiting.extend(instances[next].operands.iter().filter(|&&it| seen.insert(it)))
            }
            _ => {}
        }
    }
    atoms
}
