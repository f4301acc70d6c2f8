//! What the stored states of one search refer to, and the choice of its fixed names.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};

use crate::drive::Engine;
use crate::forest::{Env, Forest, NONE, Program, ROOT, Regions, Rooted, TOP, Templates};
use crate::normal::Workspace;
use crate::storage::{Dictionary, MAX_FIXED, Specimen, Witnesses};

/// The survey of what a search may meet ends after this many edges.
const MAX_SURVEYED: usize = 20_000;

/// The templates, words and witnesses of one search, shared by its threads.
#[derive(Default)]
pub struct Tables {
    pub(super) templates: Templates,
    pub(super) dictionary: Dictionary,
    pub(super) witnesses: Witnesses,
}

/// A forest, and the number that each of its private names would be fixed as, or `NONE`.
type Numbered = (Forest, Vec<u32>);

impl Tables {
    /// Tables for a search from `starts`.
    ///
    /// It fixes the names that tie most of a start together, if it has lasting witnesses for them. Small
    /// molecules recur as they are, and a name that loses its witness makes a step slow.
    pub fn new(engine: &Engine, program: &Program, starts: &[Rooted]) -> Tables {
        let mut tables = Tables::default();
        if engine.item_plans.is_none() || engine.layout.keep_isolated {
            return tables;
        }
        let env = Env::new(&engine.layout, &tables.templates, program);
        let (mut work, mut pins, mut numbers) = (Workspace::default(), Vec::new(), HashMap::new());
        let mut number = |start: &Rooted| {
            let mut forest = Forest::from_graph(env.layout, start);
            if forest.hints.is_empty() {
                return None;
            }
            work.normalise(env, &mut forest).ok()?;
            work.packer.pack(env, &forest, &mut work.bytes);
            let (mut own, mut namesakes) = (vec![NONE; forest.hints.len()], HashMap::new());
            // Starts that are compared often have the same names in the same roles.
            for &name in work.packer.dominant_names() {
                let nth =
                    *namesakes.entry(forest.hints[name]).and_modify(|it| *it += 1).or_insert(0);
                own[name] = *numbers.entry((forest.hints[name], nth)).or_insert_with(|| {
                    pins.push(forest.pin(name));
                    pins.len() as u32 - 1
                });
            }
            Some((forest, own))
        };
        let starts: Vec<Numbered> = starts.iter().filter_map(&mut number).collect();
        let mut specimens = survey(env, &mut work, &starts);

        let all = Witnesses::new(pins, &specimens);
        let (mut kept, mut pins) = (vec![NONE; all.pins.len()], Vec::new());
        for number in starts.iter().flat_map(|(start, _)| all.lasting(env, start)) {
            if kept[number as usize] == NONE && pins.len() < MAX_FIXED {
                kept[number as usize] = pins.len() as u32;
                pins.push(all.pins[number as usize]);
            }
        }
        let numbers = specimens.iter_mut().flat_map(|it| &mut it.numbers);
        numbers.for_each(|it| *it = kept.get(*it as usize).copied().unwrap_or(NONE));
        tables.witnesses = Witnesses::new(pins, &specimens);
        tables
    }

    /// How many templates and words there are so far.
    pub fn counts(&self) -> [usize; 2] {
        [self.templates.count(), self.dictionary.count()]
    }

    /// The bytes of the first so many, in the order of their numbers.
    pub fn contents(&self, counts: [usize; 2]) -> Vec<u8> {
        let [templates, words] = counts.map(|count| 0..count as u32);
        let templates = templates.map(|number| self.templates.get(number).as_ref());
        let words = words.map(|number| self.dictionary.get(number).as_ref());
        templates.chain(words).flatten().copied().collect()
    }

    /// How many names can be fixed.
    pub fn fixed_names(&self) -> usize {
        self.witnesses.pins.len()
    }
}

/// The edges with private names that `starts` have, or come to have as waiting edges are opened.
fn survey(env: Env<'_>, work: &mut Workspace, starts: &[Numbered]) -> Vec<Specimen> {
    let is_numbered = |(_, numbers): &&Numbered| numbers.iter().any(|&it| it != NONE);
    let mut waiting = VecDeque::from_iter(starts.iter().filter(is_numbered).cloned());
    let (mut seen, mut regions, mut surveyed) = (HashSet::new(), Regions::default(), 0);
    while let Some((forest, numbers)) = waiting.pop_front() {
        for id in forest.subtrees(forest.children(ROOT)) {
            let is_new = seen.insert(Specimen::of(env, &forest, id, &numbers));
            if !is_new || !forest[id].is_interned() || surveyed > MAX_SURVEYED {
                continue;
            }
            let mut body = Forest::default();
            let origins = regions.extract(&forest, &[id], &mut body, |_| None).iter();
            let numbers = origins.map(|&name| numbers.get(name).copied().unwrap_or(NONE)).collect();
            body.detach(TOP);
            body.instantiate(env.templates, TOP, ROOT);
            body[TOP].ty = NONE;
            let is_sound = work.normalise(env, &mut body).is_ok();
            surveyed += body.edges.len();
            waiting.extend(is_sound.then_some((body, numbers)));
        }
    }
    seen.into_iter().collect()
}
