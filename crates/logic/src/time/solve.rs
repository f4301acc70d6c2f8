//! Solving the fixed points on what has been explored (Emerson and Lei).
//!
//! One pass finds the positions that are surely true, and its dual those that are surely false. In
//! both, a position that is not yet demanded is neither, and a state whose steps may be missing
//! could step anywhere. The equations are monotone, so that can only lose conclusions.
//!
//! Fixed points of one kind that depend on each other are solved together, in one sweep backwards
//! along the steps. Where kinds alternate, the outermost is iterated around the others.

use ambigraph_explore::{Stop, Watch};
use hashbrown::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::instances::{DEMANDED, Instances, Kind, Position, known};

/// The most positions that [`Instances::is_pending`] looks at.
const GLANCE: usize = 1 << 10;

/// Instances that depend on each other. Its fixed points are greatest ones if the flag is set.
enum Block {
    Uniform(Vec<u32>, bool),
    /// The instances of the outermost fixed point, and all the others.
    Alternating(Vec<u32>, bool, Vec<Block>),
}

/// For a spatial instance and a position, the states whose residuals have that position.
type Askers = HashMap<(u32, Position), Vec<u32>>;

struct Solver<'a, 'q> {
    instances: &'a mut Instances<'q>,
    goal: bool,
    watch: &'a Watch,
}

impl Instances<'_> {
    /// Marks the positions of a property that are surely `goal`.
    pub(crate) fn solve(&mut self, property: usize, goal: bool, watch: &Watch) -> Result<(), Stop> {
        let is_open = |&it: &u32| {
            self[it].key.property == property
                && !matches!(self[it].kind, Kind::Atom | Kind::Truth(_))
        };
        let blocks = self.blocks(&Vec::from_iter((0..self.all.len() as u32).filter(is_open)));
        Solver { instances: self, goal, watch }.solve(&blocks)
    }

    /// Whether `root` cannot yet be `goal`, because that needs a position which is still to be explored.
    /// It looks only a short way, and towards the latest states. That spares an invariant most passes.
    pub(crate) fn is_pending(&self, root: Position, goal: bool) -> bool {
        let (mut seen, mut waiting) = (HashSet::new(), vec![root]);
        while let Some((instance, state)) = waiting.pop().filter(|_| seen.len() < GLANCE) {
            let (own, before) = (&self[instance], waiting.len());
            match &own.kind {
                _ if !own.has(state, DEMANDED) => return true,
                _ if !seen.insert((instance, state)) => {}
                Kind::Modality(it) if it.is_box == goal => waiting
                    .extend(self.steps(it, state).map(|(_, target)| (own.operands[0], target))),
                Kind::Junction(is_all) if *is_all != goal => {}
                Kind::Junction(_) | Kind::Fixed(_) => {
                    waiting.extend(own.operands.iter().map(|&it| (it, state)))
                }
                _ => {}
            }
            waiting[before..].sort_by_key(|it| it.1);
        }
        false
    }

    /// Marks each position of a property that is not false as true. Nothing must have been left open.
    pub(crate) fn complete(&mut self, property: usize) {
        for own in self.all.iter_mut().filter(|it| it.key.property == property) {
            for state in 0..own.extent() {
                own.set(
                    state,
                    known(true),
                    own.has(state, DEMANDED) && !own.has(state, known(false)),
                );
            }
        }
    }

    /// Frees what solving has built, before more steps are found.
    pub(crate) fn rest(&mut self) {
        self.relations.iter_mut().for_each(|it| it.forget_sources());
    }

    /// The verdict on a position, if it is known.
    pub(crate) fn truth(&self, position: Position) -> Option<bool> {
        [true, false].into_iter().find(|&truth| self.is(position, truth))
    }

    /// The blocks of some instances, which are in order. Each comes after those that it depends on.
    fn blocks(&self, among: &[u32]) -> Vec<Block> {
        let mut graph = DiGraphMap::<u32, ()>::new();
        for &instance in among {
            graph.add_node(instance);
            let operands =
                self[instance].operands.iter().filter(|it| among.binary_search(it).is_ok());
            operands.for_each(|&it| _ = graph.add_edge(instance, it, ()));
        }
        let fixed = |&it: &u32| self[it].rank();
        let block = |mut members: Vec<u32>| {
            members.sort_unstable();
            let outermost = members.iter().filter_map(fixed).max().unwrap_or_default();
            if members.iter().filter_map(fixed).all(|it| it.1 == outermost.1) {
                return Block::Uniform(members, outermost.1);
            }
            let (outer, inner): (Vec<_>, Vec<_>) =
                members.into_iter().partition(|it| fixed(it) == Some(outermost));
            Block::Alternating(outer, outermost.1, self.blocks(&inner))
        };
        kosaraju_scc(&graph).into_iter().map(block).collect()
    }

    /// Whether the operands of a position make it surely `goal`.
    #[inline]
    fn follows(&self, (instance, state): Position, goal: bool) -> bool {
        let own = &self[instance];
        let mut operands = own.operands.iter().map(|&it| self.is((it, state), goal));
        match &own.kind {
            Kind::Junction(is_all) if *is_all == goal => operands.all(|it| it),
            Kind::Junction(_) | Kind::Fixed(_) => operands.any(|it| it),
            Kind::Modality(modality) => {
                let then = &self[own.operands[0]];
                let mut targets =
                    self.steps(modality, state).map(|(_, target)| then.has(target, known(goal)));
                match modality.is_box == goal {
                    true => {
                        matches!(then.kind, Kind::Truth(it) if it == goal)
                            || self.relations[modality.relation].is_whole(state)
                                && targets.all(|it| it)
                    }
                    false => targets.any(|it| it),
                }
            }
            Kind::Spatial(residuals) => residuals
                .get(&state)
                .is_some_and(|it| it.is_surely(goal, &|&part| self.is(part, goal))),
            Kind::Atom | Kind::Truth(_) => own.has(state, known(goal)),
        }
    }
}

impl Solver<'_, '_> {
    fn solve(&mut self, blocks: &[Block]) -> Result<(), Stop> {
        for block in blocks {
            let (Block::Uniform(members, is_greatest)
            | Block::Alternating(members, is_greatest, _)) = block;
            // A greatest fixed point is true until it is refuted, and a least one is false.
            let (assumed, bit) = (*is_greatest == self.goal, known(self.goal));
            members.iter().for_each(|&it| self.instances[it].set_all(bit, assumed));
            let Block::Alternating(.., inner) = block else {
                if assumed || self.has_ground(members) {
                    self.sweep(members, assumed)?;
                }
                continue;
            };
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                self.solve(inner)?;
                for &instance in members {
                    (0..self.instances[instance].extent())
                        .for_each(|state| has_changed |= self.refute((instance, state), assumed));
                }
            }
        }
        self.watch.check()
    }

    /// Whether anything outside these instances could start to make one of them the goal. Of an
    /// invariant that holds so far, nothing does.
    fn has_ground(&self, members: &[u32]) -> bool {
        let (instances, bit) = (&*self.instances, known(self.goal));
        members.iter().map(|&it| &instances[it]).any(|own| {
            let mut outside = own.operands.iter().filter(|it| members.binary_search(it).is_err());
            matches!(&own.kind, Kind::Modality(it) if it.is_box == self.goal)
                || matches!(own.kind, Kind::Spatial(_))
                || outside.any(|&it| instances[it].has_anywhere(bit))
        })
    }

    /// Drops the assumption about a position if its operands no longer bear it out.
    #[inline]
    fn refute(&mut self, position @ (instance, state): Position, assumed: bool) -> bool {
        let (own, bit) = (&self.instances[instance], known(self.goal));
        own.has(state, DEMANDED)
            && own.has(state, bit) == assumed
            && self.instances.follows(position, self.goal) != assumed
            && self.instances[instance].set(state, bit, !assumed)
    }

    /// Tries each position once, and again whenever one that it depends on has changed.
    fn sweep(&mut self, members: &[u32], assumed: bool) -> Result<(), Stop> {
        let (users, askers) = self.dependents(members);
        let (mut waiting, mut sources) = (Vec::new(), Vec::new());
        for &instance in members.iter().rev() {
            for state in (0..self.instances[instance].extent()).rev() {
                waiting
                    .extend(self.refute((instance, state), assumed).then_some((instance, state)));
                while let Some(changed @ (instance, state)) = waiting.pop() {
                    self.watch.check()?;
                    for &user in &users[members.partition_point(|&it| it < instance)] {
                        match &self.instances[user].kind {
                            Kind::Modality(it) => {
                                sources.extend(self.instances.relations[it.relation].sources(state))
                            }
                            Kind::Spatial(_) => {
                                sources.extend(askers.get(&(user, changed)).into_iter().flatten())
                            }
                            _ => sources.push(state),
                        }
                        waiting.extend(
                            sources
                                .drain(..)
                                .map(|it| (user, it))
                                .filter(|&it| self.refute(it, assumed)),
                        );
                    }
                }
            }
        }
        Ok(())
    }

    /// For each member, those that have it as an operand.
    fn dependents(&self, members: &[u32]) -> (Vec<Vec<u32>>, Askers) {
        let (mut users, mut askers) = (vec![Vec::new(); members.len()], Askers::new());
        for &user in members {
            let operands = self.instances[user]
                .operands
                .iter()
                .filter_map(|it| members.binary_search(it).ok());
            operands.for_each(|at| users[at].push(user));
            let Kind::Spatial(residuals) = &self.instances[user].kind else { continue };
            for (&state, residual) in residuals.iter().filter(|_| members.len() > 1) {
                residual.each(&mut |&part| askers.entry((user, part)).or_default().push(state));
            }
        }
        (users, askers)
    }
}
