//! Our names for GROOVE's labels and types.
//!
//! The label `'-20'` is no name here, and becomes `_-20_`. A label that is only ever a loop, as `boat` on a
//! node, becomes an edge with one node: `boat(n)`.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};

use super::label::{Kind, Label};
use super::types::Types;
use crate::declaration::keywords;
use crate::lexer::{Lexeme, Token, lex};

/// Hands out distinct names of our notation.
#[derive(Default)]
pub(super) struct Namer {
    taken: HashSet<String>,
    /// The last number that each stem was given.
    numbers: HashMap<String, usize>,
}

impl Namer {
    /// A name like `text`, which may start a line.
    pub(super) fn name(&mut self, text: &str) -> String {
        match keywords().any(|keyword| keyword == text) {
            true => self.applied(&format!("{text}_")),
            false => self.applied(text),
        }
    }

    /// One that is always followed by a bracket.
    pub(super) fn applied(&mut self, text: &str) -> String {
        let is_word = |name: &str| {
            let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric());
            is_plain
                || matches!(lex(name).as_deref(), Ok([Token { lexeme: Lexeme::Word(word), .. }]) if **word == *name)
        };
        let replaced = |keep: fn(char) -> bool| {
            String::from_iter(text.chars().map(|c| if keep(c) { c } else { '_' }))
        };
        let mild = replaced(|c| c.is_alphanumeric() || c == '-');
        let safe = format!("_{}", replaced(|c| c.is_ascii_alphanumeric()));
        let stem = [mild.clone(), format!("_{mild}")]
            .into_iter()
            .find(|it| is_word(it) && !["unless", "if"].contains(&&**it));
        let stem = stem.unwrap_or(safe);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry_ref(&stem).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// How the labels are used in all the graphs and rules.
#[derive(Default)]
pub(super) struct Usage {
    /// Each label, and whether it needs two nodes.
    labels: BTreeMap<Label, bool>,
    /// The lists of each wildcard for an edge.
    pub(super) wildcards: Vec<Vec<(bool, Vec<String>)>>,
}

impl Usage {
    pub(super) fn note(&mut self, label: &Label, is_loop: bool) {
        *self.labels.entry(label.clone()).or_default() |= label.kind == Kind::Edge && !is_loop;
    }
}

pub(super) fn admits(lists: &[(bool, Vec<String>)], text: &str) -> bool {
    lists.iter().all(|(is_negated, list)| list.iter().any(|it| it == text) != *is_negated)
}

pub(super) struct Vocabulary {
    pub(super) types: Types,
    /// Each label's name, and how many nodes it has.
    pub(super) edges: BTreeMap<Label, (String, usize)>,
    sorts: BTreeMap<String, String>,
    /// The sort above all types.
    top: String,
}

impl Vocabulary {
    pub(super) fn new(types: Types, mut usage: Usage) -> Vocabulary {
        types.edges.keys().for_each(|label| usage.note(label, false));
        let (mut namer, mut sorts) = (Namer::default(), Namer::default());
        // A label that is a name as it stands has the first claim to it.
        let mut labels = Vec::from_iter(usage.labels);
        labels.sort_by_cached_key(|(label, _)| Namer::default().applied(&label.text) != label.text);
        let edges = labels.into_iter().map(|(label, is_binary)| {
            let is_wild = label.kind == Kind::Edge
                && usage.wildcards.iter().any(|it| admits(it, &label.text));
            let name = namer.applied(&label.text);
            (label, (name, 1 + usize::from(is_binary || is_wild)))
        });
        let named = types.nodes.keys().map(|name| (name.clone(), sorts.name(name))).collect();
        Vocabulary { edges: edges.collect(), sorts: named, top: sorts.name("node"), types }
    }

    /// The sort of a type, or of a node that has none.
    pub(super) fn sort(&self, name: Option<&str>) -> &str {
        name.and_then(|name| self.sorts.get(name)).unwrap_or(&self.top)
    }

    /// The sorts and the edges, as the lines of a rule file.
    pub(super) fn declarations(&self) -> String {
        let mut text = format!("sort {}\n", self.top);
        for (name, own) in &self.types.nodes {
            let above = Vec::from_iter(own.above.iter().map(|it| self.sort(Some(it))));
            let above = if above.is_empty() { self.top.clone() } else { above.join(" & ") };
            text += &format!("sort {} < {above}\n", self.sort(Some(name)));
        }
        for (label, (name, arity)) in &self.edges {
            let ends = self.types.edges.get(label);
            let sort = |end: usize| {
                self.sort(ends.and_then(|ends: &[BTreeSet<_>; 2]| self.types.highest(&ends[end])))
            };
            text += &format!("edge {name}({})", Vec::from_iter((0..*arity).map(sort)).join(", "));
            text += &if *name == label.text {
                "\n".into()
            } else {
                format!("  // {}\n", comment(&label.to_string()))
            };
        }
        text
    }
}

/// Text that stays within one line.
pub(super) fn comment(text: &str) -> String {
    text.replace(|c: char| c.is_control() || crate::lexer::ends_line(c), " ")
}
