//! The numbers that the engine knows names by.

use std::sync::Arc;

use ambigraph_engine::{PINNED, Program, Rooted};
use ambigraph_graph::Node;
use ambigraph_syntax::{Definitions, Name, Names, Term};
use hashbrown::HashMap;

use crate::encode::{Encoding, encode_body};
use crate::vocabulary::Vocabulary;

/// The spellings of one process: first those of its definitions, then its own. Numbers start from
/// 1: a hint of 0 is no hint.
#[derive(Clone, Default)]
pub(crate) struct Symbols {
    pub(crate) definitions: Option<Arc<Definitions>>,
    names: Vec<Name>,
    numbers: HashMap<Name, u32>,
    /// The private names that keep their identity.
    pub(crate) pinned: Names,
    /// The free names of definitions that any call replaces, if calls leave the others out.
    pub(crate) replaced: Option<Names>,
    /// The stems of the names that labels bring. Their numbers follow all others, stem by stem.
    stems: Vec<Name>,
}

impl Symbols {
    /// Those of the definitions that `terms` call.
    ///
    /// # Panics
    /// If these are not all in one table.
    pub(crate) fn of(terms: &[&Term]) -> Symbols {
        let callees = terms.iter().flat_map(|term| term.heads()).filter_map(|head| head.callee());
        let mut tables = callees.map(|callee| callee.table());
        let first = tables.next();
        assert!(
            tables.all(|it| first.is_some_and(|first| Arc::ptr_eq(first, it))),
            "definitions must be shared"
        );
        Symbols { definitions: first.cloned(), ..Symbols::default() }
    }

    fn words(&self) -> &[Name] {
        self.definitions.as_ref().map_or(&[], |table| table.words())
    }

    pub(crate) fn get(&self, name: &str) -> Option<u32> {
        let word = self.definitions.as_ref().and_then(|table| table.word(name));
        word.map(|word| word as u32 + 1).or_else(|| self.numbers.get(name).copied())
    }

    pub(crate) fn number(&mut self, name: &Name) -> u32 {
        if let Some(word) = self.definitions.as_ref().and_then(|table| table.word(name)) {
            return word as u32 + 1;
        }
        let fresh = self.fresh();
        *self.numbers.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            fresh
        })
    }

    /// The spelling of a constant or a hint.
    pub(crate) fn name(&self, number: u32) -> Option<&Name> {
        let (at, words) = (((number & !PINNED) as usize).checked_sub(1)?, self.words());
        words.get(at).or_else(|| self.names.get(at - words.len()))
    }

    /// The same, for a [generated](Symbols::generated) name too.
    pub(crate) fn spell(&self, number: u32) -> Option<Name> {
        self.name(number).cloned().or_else(|| {
            let (stem, nth) = self.stem_of(number)?;
            Some(format!("{}{}", self.stems[stem], nth + 1).into())
        })
    }

    /// Reserves `stem1`, `stem2` and so on, with `_` after the stem if any of those is taken.
    pub(crate) fn reserve(&mut self, stem: &str) {
        let is_taken = |stem: &str| {
            let numbered = |word: &Name| {
                word.strip_prefix(stem).is_some_and(|rest| rest.parse::<u128>().is_ok())
            };
            stem.ends_with(char::is_numeric)
                || self.stems.iter().any(|other| **other == *stem)
                || self.words().iter().chain(&self.names).any(numbered)
        };
        let mut stem = stem.to_owned();
        while is_taken(&stem) {
            stem.push('_');
        }
        self.stems.push(stem.into());
    }

    /// The number of the `nth` name with a stem, both counted from 0.
    pub(crate) fn generated(&self, stem: usize, nth: u32) -> u32 {
        self.fresh() + nth * self.stems.len() as u32 + stem as u32
    }

    /// The inverse of that.
    pub(crate) fn stem_of(&self, number: u32) -> Option<(usize, u32)> {
        let (at, stems) = (number.checked_sub(self.fresh())?, self.stems.len() as u32);
        Some((at.checked_rem(stems)? as usize, at / stems))
    }

    /// The same symbols, with the generated ones up to `last` as if the process had written them.
    pub(crate) fn including(&self, last: u32) -> Symbols {
        let mut all = Symbols { stems: Vec::new(), ..self.clone() };
        (self.fresh()..=last).filter_map(|it| self.spell(it)).for_each(|it| _ = all.number(&it));
        all
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The first number not in use.
    pub(crate) fn fresh(&self) -> u32 {
        (self.words().len() + self.names.len()) as u32 + 1
    }

    /// Numbers the names of `encoding`, the free ones first and in order, so that congruent terms
    /// get the same constants.
    pub(crate) fn root(&mut self, encoding: Encoding) -> Rooted {
        let pinned = std::mem::take(&mut self.pinned);
        let rooted = root(encoding, &pinned, |name| self.number(name));
        self.pinned = pinned;
        rooted
    }

    /// What the engine needs to know of these names. It unfolds calls under up to `reach` prefixes.
    pub(crate) fn program(&self, vocabulary: &Arc<Vocabulary>, reach: u32) -> Program {
        let all = (1..).zip(self.words().iter().chain(&self.names));
        let unknown = all.filter(|(_, name)| name.starts_with('?')).map(|(number, _)| number);
        let program = Program::new(unknown.collect(), self.fresh());
        let Some(table) = self.definitions.clone() else { return program };
        let (definitions, pinned, replaced) =
            (Some(table.clone()), self.pinned.clone(), self.replaced.clone());
        let symbols = Symbols { definitions, pinned, replaced, ..Symbols::default() };
        let (vocabulary, limit) = (vocabulary.clone(), symbols.fresh());
        let body = move |callee| {
            let callee = symbols.name(callee).and_then(|name| table.get(name));
            let callee = callee.expect("a call names a definition");
            let (formals, body) = encode_body(&vocabulary, &callee, symbols.replaced.as_ref());
            let number = |name: &Name| symbols.get(name.untagged()).unwrap_or(0);
            (formals.iter().map(number).collect(), root(body, &symbols.pinned, number))
        };
        program.defining(limit, reach, Box::new(body))
    }
}

fn root(encoding: Encoding, pinned: &Names, mut number: impl FnMut(&Name) -> u32) -> Rooted {
    let constant = |(name, node): &(Name, Node)| (number(name), *node);
    let constants = encoding.free.iter().map(constant).collect();
    let mut hints = vec![0; encoding.graph.node_count()];
    for (name, node) in &encoding.restricted {
        hints[node.index()] =
            number(name) | if pinned.contains(name.untagged()) { PINNED } else { 0 };
    }
    for (name, node) in &encoding.bound {
        hints[node.index()] = number(name);
    }
    Rooted { graph: encoding.graph, constants, hints }
}
