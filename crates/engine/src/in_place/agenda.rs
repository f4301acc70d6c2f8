//! The searches that are still to be made. Between them they find every step of the graph.

use super::incidence::Incidence;
use super::search::{Search, alive};
use super::triggers::{GOES, Trigger, Triggers};
use crate::drive::Engine;
use crate::forest::{Forest, Id, Link};
use crate::matching::{Binding, Probe};

/// An entry, an edge to start it from, and how far along that edge its names are.
#[derive(Clone, Copy)]
struct Seed {
    entry: u32,
    edge: Id,
    shift: u32,
}

/// What is left to do for one rule.
#[derive(Default)]
struct Pending {
    /// Whether the whole graph is to be searched, which covers all else.
    everywhere: bool,
    seeds: Vec<Seed>,
    search: Search,
    /// The entry of the search, if it is under way.
    entry: Option<usize>,
    /// Whether its match was a step, and so may be one again.
    repeats: bool,
    /// When it last got a seed.
    woken: u64,
}

pub(super) struct Agenda<'a> {
    engine: &'a Engine,
    triggers: &'a Triggers,
    rules: Vec<Pending>,
    clock: u64,
    walk: Search,
}

impl<'a> Agenda<'a> {
    pub(super) fn new(engine: &'a Engine, triggers: &'a Triggers) -> Agenda<'a> {
        let rules =
            engine.scripts.iter().map(|_| Pending { everywhere: true, ..Pending::default() });
        Agenda { engine, triggers, rules: rules.collect(), clock: 0, walk: Search::default() }
    }

    /// Notes a `change` to an edge, while the forest and its index both have it.
    pub(super) fn wake(&mut self, change: usize, forest: &Forest, index: &Incidence, edge: Id) {
        let triggers = self.triggers;
        self.clock += 1;
        for trigger in &triggers.by_type[change][forest[edge].ty as usize] {
            match *trigger {
                Trigger::Direct(entry) => self.sow(forest, entry, edge, 0),
                Trigger::Anywhere(rule) => {
                    (self.rules[rule].everywhere, self.rules[rule].woken) = (true, self.clock)
                }
                Trigger::Beyond(entry, ref plan, last) => {
                    self.walk.begin(plan, Some(edge));
                    while self.walk.advance(plan, forest, index, |_, _| false) {
                        self.sow(forest, entry, self.walk.binding.edges[last], 0);
                    }
                }
            }
        }
        for &(entry, most) in triggers.guarded.iter().filter(|_| change == GOES) {
            for (shift, &name) in (0..).zip(forest.args(edge)) {
                if index.degree(name) <= most + forest.args(edge).len() {
                    self.sow(forest, entry, edge, shift);
                }
            }
        }
    }

    fn sow(&mut self, forest: &Forest, entry: usize, edge: Id, shift: u32) {
        let pending = &mut self.rules[self.triggers.entries[entry].rule];
        pending.woken = self.clock;
        pending.everywhere |= pending.seeds.len() > 4 * forest.edges.len();
        if !pending.everywhere {
            pending.seeds.push(Seed { entry: entry as u32, edge, shift });
        }
    }

    /// The rule to search next: of those with the highest priority, the one that was woken last. A search
    /// of the whole graph waits for the others, which might call for it again.
    pub(super) fn due(&self) -> Option<usize> {
        let has_work = |it: &Pending| it.everywhere || it.entry.is_some() || !it.seeds.is_empty();
        let rules = (0..self.rules.len()).rev().filter(|&rule| has_work(&self.rules[rule]));
        rules.max_by_key(|&rule| {
            (self.engine.priorities[rule], !self.rules[rule].everywhere, self.rules[rule].woken)
        })
    }

    /// Makes the next search of `rule` give the same match again, if it is still there.
    pub(super) fn repeat(&mut self, rule: usize) {
        self.rules[rule].repeats = true;
    }

    /// The next match of `rule` that may have become a step.
    pub(super) fn next(
        &mut self,
        rule: usize,
        forest: &Forest,
        index: &Incidence,
    ) -> Option<&Binding> {
        if std::mem::take(&mut self.rules[rule].everywhere) {
            self.restart(rule, index);
        }
        let (engine, entries, pending) =
            (self.engine, &self.triggers.entries, &mut self.rules[rule]);
        let guarded = self.triggers.guarded.iter().filter(|it| entries[it.0].rule == rule);
        let must_dangle = |probe: &Probe, id: Id| {
            let mut names =
                engine.scripts[rule].left.edges[probe.edge].links.iter().zip(forest.args(id));
            names.any(|(&var, &name)| {
                guarded.clone().any(|&(entry, most)| {
                    entries[entry].given[0].1 == var && index.degree(name) > most
                })
            })
        };
        let Pending { search, seeds, repeats, .. } = pending;
        if std::mem::take(repeats) && alive(forest, &search.binding) == search.binding.taken.len() {
            return Some(&search.binding);
        }
        while !pending.entry.is_some_and(|entry| {
            search.advance(entries[entry].plan(engine), forest, index, must_dangle)
        }) {
            pending.entry = None;
            let seed = seeds.pop()?;
            let entry = &entries[seed.entry as usize];
            search.begin(entry.plan(engine), entry.lead.map(|_| seed.edge));
            let name = |position: usize| -> Link {
                forest.link(seed.edge, position + seed.shift as usize)
            };
            let mut may_match = true;
            for (nth, &(position, var)) in entry.given.iter().enumerate() {
                search.binding.nodes[var] = name(position).0;
                let is_taken =
                    entry.given[..nth].iter().any(|&(other, _)| name(other) == name(position));
                may_match &= !is_taken || engine.scripts[rule].left.may_share;
            }
            pending.entry = may_match.then_some(seed.entry as usize);
        }
        Some(&search.binding)
    }

    /// Searches the whole graph, from the edge of the left side whose type is rarest now.
    fn restart(&mut self, rule: usize, index: &Incidence) {
        let (layout, left) = (&self.engine.layout, &self.engine.scripts[rule].left.edges);
        let count = |&at: &usize| {
            let types = layout.alternatives(left[at].ty).into_iter().chain([left[at].ty.0]);
            types.map(|ty| index.count(ty)).sum::<usize>()
        };
        let entry = self.triggers.leads[rule] + (0..left.len()).min_by_key(count).unwrap_or(0);
        let pending = &mut self.rules[rule];
        pending.seeds.clear();
        (pending.entry, pending.repeats) = (Some(entry), false);
        pending.search.begin(self.triggers.entries[entry].plan(self.engine), None);
    }
}
