//! The labels that one exploration has met, shared by its threads.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use ambigraph_explore::SILENT;
use ambigraph_graph::Cospan;
use ambigraph_syntax::Term;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::Partner;
use crate::Barb;

/// A label, with a rule that gives it.
pub struct Action {
    /// A number that equal labels share. It differs from run to run, but for [`SILENT`].
    pub label: u32,
    /// How it is shown: `tau`, a short name, or the context.
    pub text: String,
    pub(crate) rule: usize,
    pub(crate) context: Context,
}

/// What an action borrows.
pub(crate) enum Context {
    Nothing,
    Beside(Partner),
    Around(Term),
    Graph(Cospan),
}

/// An action that has no number yet. Labels are equal if their `key`s are.
pub(crate) struct Draft {
    pub(crate) rule: usize,
    pub(crate) key: String,
    pub(crate) text: String,
    pub(crate) context: Context,
}

impl Action {
    /// What it needs beside the process, if it is visible and its variables are forgotten.
    pub fn partner(&self) -> Option<&Partner> {
        if let Context::Beside(partner) = &self.context { Some(partner) } else { None }
    }
}

impl Draft {
    pub(super) fn barb(barb: &Barb) -> Draft {
        let text = format!("barb({barb})");
        Draft { rule: 0, key: text.clone(), text, context: Context::Nothing }
    }
}

/// The first actions are silent, and have the numbers of their rules.
pub(super) struct Actions {
    list: boxcar::Vec<Action>,
    /// The actions of each label.
    numbers: Mutex<HashMap<String, Vec<u32>>>,
}

impl Actions {
    pub(super) fn new(rules: usize) -> Actions {
        let silent =
            |rule| Action { label: SILENT, text: "tau".into(), rule, context: Context::Nothing };
        Actions { list: (0..rules).map(silent).collect(), numbers: Mutex::default() }
    }

    pub(super) fn get(&self, number: u32) -> &Action {
        &self.list[number as usize]
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = u32> {
        self.list.iter().map(|(_, action)| action.label)
    }

    pub(super) fn number(&self, Draft { rule, key, text, context }: Draft) -> u32 {
        let mut numbers = self.numbers.lock().unwrap_or_else(PoisonError::into_inner);
        let next = numbers.len() as u32 + 1;
        let alike = numbers.entry(key).or_default();
        let is_it =
            |&number: &u32| (self.get(number).rule, &self.get(number).text) == (rule, &text);
        alike.iter().copied().find(is_it).unwrap_or_else(|| {
            let label = alike.first().map_or(next, |&first| self.get(first).label);
            let number = self.list.push(Action { label, text, rule, context }) as u32;
            alike.push(number);
            number
        })
    }
}

/// The labels and targets that one state has shown so far.
#[derive(Default)]
pub(super) struct Distinct {
    table: HashTable<(u32, Range<usize>)>,
    bytes: Vec<u8>,
    hasher: DefaultHashBuilder,
}

impl Distinct {
    pub(super) fn clear(&mut self) {
        self.table.clear();
        self.bytes.clear();
    }

    /// Whether the two are new together.
    pub(super) fn insert(&mut self, label: u32, target: &[u8]) -> bool {
        let Distinct { table, bytes, hasher } = self;
        let hash = hasher.hash_one((label, target));
        let is_it = |(own, at): &(u32, Range<usize>)| *own == label && bytes[at.clone()] == *target;
        if table.find(hash, is_it).is_some() {
            return false;
        }
        let start = bytes.len();
        bytes.extend_from_slice(target);
        let rehash =
            |(label, at): &(u32, Range<usize>)| hasher.hash_one((label, &bytes[at.clone()]));
        table.insert_unique(hash, (label, start..bytes.len()), rehash);
        true
    }
}
