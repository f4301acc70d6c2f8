//! Type graphs: the types of nodes, their subtypes, and the edges between them.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use super::gxl::Gxl;
use super::label::{Kind, Label, prefixes};
use super::unsupported;
use crate::{Diagnostic, Word, quote};

/// The most types of nodes.
const MAX_TYPES: usize = 999;

#[derive(Default)]
pub(super) struct Type {
    /// Its nearest supertypes.
    pub(super) above: BTreeSet<String>,
    pub(super) is_abstract: bool,
    /// Its number, and those of all its supertypes.
    number: usize,
    ancestors: FixedBitSet,
}

/// The type graphs in use, as one. It is empty if there is none.
#[derive(Default)]
pub(super) struct Types {
    pub(super) nodes: BTreeMap<String, Type>,
    /// The types at each end of the edges with a label.
    pub(super) edges: BTreeMap<Label, [BTreeSet<String>; 2]>,
}

impl Types {
    pub(super) fn add(
        &mut self,
        graph: &Gxl,
        ignores_multiplicities: bool,
    ) -> Result<(), Diagnostic> {
        let (nodes, edges) = graph.without_remarks();
        let edges = edges
            .map(|edge| Ok((edge, prefixes(&edge.label)?)))
            .collect::<Result<Vec<_>, Diagnostic>>()?;
        let mut names = vec![None; graph.nodes.len()];
        for (edge, prefixed) in &edges {
            let Label { kind: Kind::Type, text } = Label::new(prefixed.text) else { continue };
            let number = self.nodes.len();
            self.nodes.entry(text.clone()).or_insert_with(|| Type { number, ..Type::default() });
            if self.nodes.len() > MAX_TYPES {
                return Err(crate::limits::exceeded(edge.label.span, MAX_TYPES, "types"));
            } else if names[edge.ends[0]].replace(text).is_some() {
                return Err(Diagnostic::new(edge.label.span, "this node has a type already"));
            }
        }
        if let Some(&node) = nodes.iter().find(|&&node| names[node].is_none()) {
            return Err(untyped(&graph.nodes[node]));
        }
        for (edge, prefixed) in edges {
            let ([from, to], label) = (
                edge.ends.map(|end| names[end].clone().unwrap_or_default()),
                Label::new(prefixed.text),
            );
            let is_of_node = label.kind == Kind::Type || label.text.is_empty();
            match prefixed.mark {
                _ if prefixed.constrains && !ignores_multiplicities => {
                    return Err(unsupported(
                        edge.label.span,
                        "multiplicities and containment, unless `typePolicy=off`",
                    ));
                }
                Some("sub") if self.fits(&to, &from) => {
                    return Err(Diagnostic::new(
                        edge.label.span,
                        format!("this makes {} its own subtype", quote(&from)),
                    ));
                }
                Some("sub") => self.put_below(&from, to),
                Some("abs") if is_of_node => self.nodes.entry(from).or_default().is_abstract = true,
                Some("color" | "edge" | "import") => {}
                None if is_of_node => {}
                None | Some("abs") => {
                    let ends = self.edges.entry(label).or_default();
                    _ = (ends[0].insert(from), ends[1].insert(to));
                }
                _ => {
                    return Err(Diagnostic::new(
                        edge.label.span,
                        "this prefix has no meaning in a type graph",
                    ));
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Whether `own` is `wanted`, or one of its subtypes.
    pub(super) fn fits(&self, own: &str, wanted: &str) -> bool {
        let both = self.nodes.get(own).zip(self.nodes.get(wanted));
        own == wanted || both.is_some_and(|(own, wanted)| own.ancestors.contains(wanted.number))
    }

    fn put_below(&mut self, own: &str, above: String) {
        let (number, higher) = (self.nodes[own].number, &self.nodes[&above]);
        let gained = FixedBitSet::from_iter(higher.ancestors.ones().chain([higher.number]));
        let lower = self
            .nodes
            .values_mut()
            .filter(|it| it.number == number || it.ancestors.contains(number));
        lower.for_each(|it| it.ancestors.union_with(&gained));
        self.nodes.entry(own.into()).or_default().above.insert(above);
    }

    /// The nearest subtypes of `name`.
    pub(super) fn below<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a String> {
        self.nodes.iter().filter(move |(_, it)| it.above.contains(name)).map(|(name, _)| name)
    }

    /// The highest types that are both `one`, if that is given, and `other`.
    pub(super) fn meet(&self, one: Option<&str>, other: &str) -> Vec<String> {
        let is_both =
            |name: &str| one.is_none_or(|one| self.fits(name, one)) && self.fits(name, other);
        let highest = self
            .nodes
            .iter()
            .filter(|(name, it)| is_both(name) && !it.above.iter().any(|it| is_both(it)));
        highest.map(|(name, _)| name.clone()).collect()
    }

    /// The one of `names` that all others are subtypes of.
    pub(super) fn highest<'a>(&self, names: &'a BTreeSet<String>) -> Option<&'a str> {
        let high = names.iter().reduce(|high, it| if self.fits(high, it) { it } else { high })?;
        names.iter().all(|it| self.fits(it, high)).then_some(high)
    }

    /// Refuses a label that no type graph has. Without one, every label will do.
    pub(super) fn check(&self, label: &Label, word: &Word) -> Result<(), Diagnostic> {
        let is_known = if label.kind == Kind::Type {
            self.nodes.contains_key(&label.text)
        } else {
            self.edges.contains_key(label)
        };
        let unknown = || {
            Diagnostic::new(
                word.span,
                format!("the type graph has no {}", quote(&label.to_string())),
            )
        };
        if is_known || self.is_empty() { Ok(()) } else { Err(unknown()) }
    }

    /// Refuses a type that no node may have as its own.
    pub(super) fn check_concrete(&self, name: &str, word: &Word) -> Result<(), Diagnostic> {
        match self.nodes.get(name).is_some_and(|it| it.is_abstract) {
            true => {
                Err(Diagnostic::new(word.span, format!("the type {} is abstract", quote(name))))
            }
            false => Ok(()),
        }
    }
}

pub(super) fn untyped(node: &Word) -> Diagnostic {
    Diagnostic::new(
        node.span,
        format!(
            "the node {} needs exactly one `type:`, as there is a type graph",
            quote(&node.name)
        ),
    )
}
