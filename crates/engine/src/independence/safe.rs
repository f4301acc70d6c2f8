//! The steps of a state, in groups that conflict now, and which of those groups are safe.
//!
//! A safe group is a persistent set (Godefroid, 1996): no run outside it has a step that conflicts with it.

use std::ops::ControlFlow::{Break, Continue};

use hashbrown::HashMap;

use super::footprint::{Independence, Use};
use super::future::{Future, Held};
use super::survey::{Context, Survey};
use crate::drive::{Engine, Machine, Step};
use crate::editing::TooLarge;
use crate::forest::{Body, Env, Forest, Id, NONE, ROOT, Role, Symmetry, parts};
use crate::matching::{Binding, Searcher};

/// How many edges the futures of one state may try, and the most matches that it may have.
const BUDGET: usize = 2_000_000;
const MAX_MATCHES: usize = 4096;

/// A rule, and each running edge that it takes: one of the state, or the replication that it is a copy from.
type Key = (usize, Vec<Id>);

pub(crate) struct Groups<'a> {
    engine: &'a Engine,
    rules: &'a Independence,
    /// How many edges the forest has of its own.
    loaded: Id,
    /// The smallest first. A step that could not be safe is in none.
    pub(crate) all: Vec<Vec<Key>>,
    /// Whether a match is in no group.
    pub(crate) has_others: bool,
}

impl<'a> Groups<'a> {
    pub(crate) fn of(
        (engine, rules): (&'a Engine, &'a Independence),
        env: Env<'_>,
        searcher: &mut Searcher,
        forest: &mut Forest,
    ) -> Groups<'a> {
        // A step that is like another may still conflict with it.
        forest.edges.iter_mut().for_each(|edge| edge.symmetry = Symmetry::UNKNOWN);
        let loaded = forest.edges.len() as Id;
        let (mut groups, mut keys) =
            (Groups { engine, rules, loaded, all: Vec::new(), has_others: false }, Vec::new());
        let mut matches = 0;
        engine.matches(env, searcher, forest, &engine.plans, |rule, forest, binding| {
            match groups.key(env, rule, forest, binding) {
                Some(key) => keys.push(key),
                None => groups.has_others = true,
            }
            matches += 1;
            if matches > MAX_MATCHES { Break(()) } else { Continue(()) }
        });
        keys.retain(|_| matches <= MAX_MATCHES);
        keys.sort_unstable();
        keys.dedup();

        // Steps that share an edge which one of them changes belong together.
        let mut users: HashMap<Id, (Use, Vec<usize>)> = HashMap::new();
        for (at, (rule, edges)) in keys.iter().enumerate() {
            for (&(_, usage), &id) in rules.footprints[*rule].uses.iter().zip(edges) {
                let (most, steps) = users.entry(id).or_insert((Use::Read, Vec::new()));
                *most = if env.shape(&forest[id]).role == Role::Replicate {
                    Use::Read
                } else {
                    usage.max(*most)
                };
                steps.push(at);
            }
        }
        let mut is_grouped = vec![false; keys.len()];
        for first in 0..keys.len() {
            let (mut group, mut waiting) = (Vec::new(), vec![first]);
            while let Some(at) = waiting.pop() {
                if !std::mem::replace(&mut is_grouped[at], true) {
                    let shared = keys[at].1.iter().filter_map(|id| users.remove(id));
                    waiting.extend(
                        shared.filter(|(most, _)| *most > Use::Read).flat_map(|(_, steps)| steps),
                    );
                    group.push(keys[at].clone());
                }
            }
            groups.all.extend((!group.is_empty()).then_some(group));
        }
        groups.all.sort_by_key(Vec::len);
        groups
    }

    /// There is none if the step handles a running region, or takes from a replication more than its one prefix.
    fn key(&self, env: Env<'_>, rule: usize, forest: &Forest, binding: &Binding) -> Option<Key> {
        let footprint = &self.rules.footprints[rule];
        let is_server = |&id: &Id| {
            let (body, top) = env.body(forest, id);
            let mut all = parts(env, body, top).map(|part| env.shape(&body[part]));
            let only = all
                .next()
                .filter(|it| it.body != Body::Runs && matches!(it.role, Role::Plain | Role::Sum));
            id < self.loaded && !self.rules.keeps_waiting && only.is_some() && all.next().is_none()
        };
        if !footprint.regions.is_empty() || !binding.unfolded.iter().all(is_server) {
            return None;
        }
        // Copies are made in the order in which their edges are taken.
        let edges = || footprint.uses.iter().map(|&(slot, _)| binding.edges[slot]);
        let copies =
            || binding.taken.iter().filter(|&&id| id >= self.loaded && edges().any(|it| it == id));
        let own = |id: Id| {
            copies()
                .position(|&it| it == id)
                .map_or(Some(id), |at| binding.unfolded.get(at).copied())
        };
        Some((rule, edges().map(own).collect::<Option<_>>()?))
    }

    /// Whether a match is in the group with this position.
    pub(crate) fn has(
        &self,
        group: usize,
        env: Env<'_>,
        (rule, forest, binding): (usize, &Forest, &Binding),
    ) -> bool {
        self.key(env, rule, forest, binding).is_some_and(|key| self.all[group].contains(&key))
    }

    /// Those of some groups that are safe, in order.
    pub(crate) fn safe<'s>(
        &'s self,
        (env, forest): (Env<'s>, &'s Forest),
        context: Context<'s>,
        groups: impl Iterator<Item = usize> + 's,
    ) -> impl Iterator<Item = usize> + 's {
        let (mut survey, mut budget) = (None, BUDGET);
        groups.filter(move |&group| {
            let Some(survey) = survey.get_or_insert_with(|| Survey::of(env, forest, context))
            else {
                return false;
            };
            let surveyed =
                |ids: &[Id]| Vec::from_iter(ids.iter().map(|&id| survey.edges[id as usize]));
            let held: Vec<Held> =
                self.all[group].iter().map(|(rule, ids)| (*rule, surveyed(ids))).collect();
            let copies =
                |(rule, _): &Held| self.rules.sees_spare_copies(*rule, survey.has_replication);
            budget = budget.saturating_sub(survey.outlook.facts.len());
            held.iter().all(|it| !it.1.contains(&NONE) && !copies(it))
                && budget > 0
                && Future::spares((self.engine, self.rules), survey, &held, &mut budget)
        })
    }
}

impl Machine<'_> {
    /// The steps that are safe in every context. Each comes with whether it takes only replicated prefixes. A
    /// constant that `is_unknown` may be any name or message.
    pub fn safe_steps(
        &mut self,
        forest: &mut Forest,
        rules: &Independence,
        is_unknown: &dyn Fn(u32) -> bool,
    ) -> Result<Vec<(Step, bool)>, TooLarge> {
        let Machine { engine, env, searcher, editor, work } = self;
        let (env, groups) = (*env, Groups::of((engine, rules), *env, searcher, forest));
        let alone = (0..groups.all.len()).filter(|&group| groups.all[group].len() == 1);
        let safe = Vec::from_iter(groups.safe((env, forest), Context::Any(is_unknown), alone));
        // Where a path can take the place of a name, the step needs its names to be known.
        let has_paths = env.layout.shapes.iter().any(|shape| matches!(shape.role, Role::Stuck(_)));
        let is_certain = |forest: &Forest, &id: &Id| {
            let mut around = std::iter::successors(Some(id), |&id| {
                Some(forest[id].parent).filter(|&it| it != ROOT)
            });
            !has_paths
                || around.all(|id| {
                    !forest.args(id).iter().any(|it| it.as_constant().is_some_and(is_unknown))
                })
        };
        let mut steps = Vec::new();
        for group in safe {
            let (mut found, mut keys, mut is_sure) = (None, Vec::new(), true);
            let wanted = |rule, forest: &Forest, binding: &Binding| {
                groups.has(group, env, (rule, forest, binding))
            };
            engine.derivations::<()>(
                env,
                (searcher, editor, work),
                forest,
                wanted,
                |step, work| {
                    is_sure &= step.binding.taken.iter().all(|id| is_certain(step.source, id));
                    let mut key = Vec::new();
                    work.packer.pack(env, step.target, &mut key);
                    keys.push(key);
                    found = Some(Step::new(engine, step));
                    Continue(())
                },
            )?;
            let is_endless = groups.all[group][0]
                .1
                .iter()
                .all(|&id| env.shape(&forest[id]).role == Role::Replicate);
            // Two summands of one sum are one group.
            steps.extend(
                found
                    .filter(|_| is_sure && keys.iter().all(|it| *it == keys[0]))
                    .map(|it| (it, is_endless)),
            );
        }
        Ok(steps)
    }
}
