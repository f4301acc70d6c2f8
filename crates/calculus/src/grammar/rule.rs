//! From a rule as written to its span.

use ambigraph_rewrite::{Condition, Production};
use ambigraph_syntax::{Diagnostic, GrammarRule, GraphText, Name, Span};
use hashbrown::HashSet;

use super::NamedGraph;
use super::check::{Declarations, Sketch, Sorts, mentions};

/// The most nodes and edges in one graph of a rule, or in a pattern.
const MAX_ITEMS: usize = 1000;

/// A production with the names of its nodes. `I` is the nodes that both sides name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphRule {
    /// The rule's name.
    pub name: String,
    /// `L ← I → R`.
    pub production: Production,
    /// `I → L`.
    pub left: NamedGraph,
    /// `I → R`.
    pub right: NamedGraph,
    /// Each graph that forbids a match. It begins with `L`.
    pub unless: Vec<NamedGraph>,
}

impl GraphRule {
    pub(super) fn new(
        declarations: &Declarations,
        rule: &GrammarRule,
    ) -> Result<GraphRule, Diagnostic> {
        check_shape(rule)?;
        let sorts = declarations.infer(Sorts::new(), &[&rule.left, &rule.right])?;
        let mut unseen: HashSet<_> = mentions(&rule.right).map(|word| &word.name).collect();
        let on_left = || mentions(&rule.left).map(|word| &word.name);
        let kept: Vec<&Name> = on_left().filter(|name| unseen.remove(name)).collect();

        let (mut left, mut right) = (Sketch::default(), Sketch::default());
        left.add(declarations, &sorts, &rule.left);
        kept.iter().for_each(|name| _ = right.node(&sorts, name));
        right.add(declarations, &sorts, &rule.right);

        let mut unless = Vec::new();
        for text in &rule.unless {
            let known = on_left().map(|name| (name.clone(), sorts[name])).collect();
            let sorts = declarations.infer(known, &[text])?;
            if text.edges.is_empty()
                && mentions(text).all(|word| on_left().any(|n| *n == word.name))
            {
                let word = mentions(text).next().unwrap_or(&rule.name);
                let message =
                    "this `unless` adds nothing to the left side, so it forbids every match";
                return Err(Diagnostic::new(word.span, message));
            }
            let mut larger = left.clone();
            larger.add(declarations, &sorts, text);
            unless.push(larger.finish([]));
        }

        let [left, right] = [left, right].map(|side| side.finish(kept.iter().copied()));
        let ((interface, l), (_, r)) = (left.graph.input(), right.graph.input());
        let production = Production {
            name: rule.name.name.to_string(),
            left: left.graph.graph.clone(),
            interface,
            right: right.graph.graph.clone(),
            l,
            r,
            unless: unless.iter().map(|n| Condition::Extends(n.graph.graph.clone())).collect(),
            ..Production::default()
        };
        Ok(GraphRule { name: production.name.clone(), production, left, right, unless })
    }
}

fn check_shape(rule: &GrammarRule) -> Result<(), Diagnostic> {
    let matched = || rule.unless.iter().chain([&rule.left]);
    if let Some((word, _)) = matched().flat_map(|text| &text.merges).next() {
        let message = "matches are injective, so `=` can stand only on the right of a rule";
        return Err(Diagnostic::new(word.span, message));
    }
    for text in matched().chain([&rule.right]) {
        if let Some((word, _)) = text.interface.first() {
            let message = "a rule has no `|-`: it keeps the nodes that both sides name";
            return Err(Diagnostic::new(word.span, message));
        }
        check_size(text, rule.name.span, "a graph of this rule")?;
    }
    Ok(())
}

/// Refuses a graph that is too large to plan a search for.
pub(super) fn check_size(text: &GraphText, span: Span, what: &str) -> Result<(), Diagnostic> {
    let nodes: HashSet<_> = mentions(text).map(|word| &word.name).collect();
    match nodes.len() + text.edges.len() > MAX_ITEMS {
        true => {
            Err(Diagnostic::new(span, format!("{what} has more than {MAX_ITEMS} nodes and edges")))
        }
        false => Ok(()),
    }
}
