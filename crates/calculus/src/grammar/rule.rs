//! From a rule as written to its span.

use ambigraph_graph::Node;
use ambigraph_rewrite::{Condition, Options, Production};
use ambigraph_syntax::{Diagnostic, GrammarRule, GraphText, Name, Span, Unless, Word};
use hashbrown::HashSet;

use super::check::{Declarations, Sketch, Sorts, mentions};
use super::{NamedGraph, options};

/// The most nodes and edges in a side of a rule, in an `unless` with those around it, or in a pattern.
const MAX_ITEMS: usize = 1000;

/// A production with the names of its nodes. `I` is the nodes that both sides name, and the edges
/// that both have if its matches need not be injective.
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
    pub unless: Vec<Forbidden>,
    /// The nodes of `L` that `!=` keeps apart.
    pub(super) apart: Vec<[Node; 2]>,
}

/// An `unless`, with the names of its nodes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forbidden {
    /// It begins with the graph that is matched around it.
    pub graph: NamedGraph,
    /// What excuses it.
    pub unless: Vec<Forbidden>,
    pub(super) apart: Vec<[Node; 2]>,
}

impl GraphRule {
    pub(super) fn new(
        declarations: &mut Declarations,
        rule: &GrammarRule,
        inherited: Options,
    ) -> Result<GraphRule, Diagnostic> {
        let options = options::read(&rule.options, Some(inherited))?;
        check_matched(&rule.left, &rule.name, 0)?;
        check_side(&rule.right, &rule.name, 0)?;
        if let Some((word, _)) = rule.right.differences.first() {
            return Err(Diagnostic::new(word.span, "`!=` cannot stand on the right of a rule"));
        }
        let sorts = declarations.infer(Sorts::new(), &[&rule.left, &rule.right])?;
        let wildcards = declarations.bind(&rule.left, &sorts)?;
        declarations.check_created([&rule.left, &rule.right], &sorts)?;
        let mut unseen: HashSet<_> = mentions(&rule.right).map(|word| &word.name).collect();
        let on_left = mentions(&rule.left).map(|word| &word.name);
        let kept: Vec<&Name> = on_left.filter(|name| unseen.remove(name)).collect();

        let (mut left, mut right) = (Sketch::default(), Sketch::default());
        left.add(declarations, &sorts, &rule.left);
        kept.iter().for_each(|name| _ = right.node(&sorts, name));
        right.add(declarations, &sorts, &rule.right);

        let mut conditions = Conditions { declarations, rule: &rule.name, options };
        let (apart, unless) =
            (conditions.apart(&left, &rule.left), conditions.all(&left, &rule.unless, 0)?);
        declarations.unbind(wildcards);

        let [left, right] = [left, right].map(|side| side.finish(kept.iter().copied()));
        let ((interface, l), (_, r)) = (left.graph.input(), right.graph.input());
        let mut production = Production {
            name: rule.name.name.to_string(),
            left: left.graph.graph.clone(),
            interface,
            right: right.graph.graph.clone(),
            l,
            r,
            unless: compile(&apart, &unless),
            effects: Vec::new(),
            options,
            priority: rule.priority,
        };
        if options.non_injective {
            production.keep_read_edges();
        }
        Ok(GraphRule { name: production.name.clone(), production, left, right, unless, apart })
    }
}

fn compile(apart: &[[Node; 2]], unless: &[Forbidden]) -> Vec<Condition> {
    let extends = |it: &Forbidden| {
        Condition::Extends(it.graph.graph.graph.clone(), compile(&it.apart, &it.unless))
    };
    apart
        .iter()
        .map(|&[one, other]| Condition::Same(one, other))
        .chain(unless.iter().map(extends))
        .collect()
}

/// Checks the conditions of one rule.
struct Conditions<'a> {
    declarations: &'a mut Declarations,
    rule: &'a Word,
    options: Options,
}

impl Conditions<'_> {
    /// An injective match keeps all nodes apart.
    fn apart(&self, sketch: &Sketch, text: &GraphText) -> Vec<[Node; 2]> {
        let pairs = text.differences.iter().filter(|_| self.options.non_injective);
        pairs.map(|(a, b)| [a, b].map(|word| sketch.nodes[&word.name])).collect()
    }

    /// Those on a match of `matched`, which lie in others with so many nodes and edges.
    fn all(
        &mut self,
        matched: &Sketch,
        unless: &[Unless],
        around: usize,
    ) -> Result<Vec<Forbidden>, Diagnostic> {
        let mut all = Vec::new();
        for Unless { graph: text, unless } in unless {
            let around = check_matched(text, self.rule, around)?;
            let sorts = self.declarations.infer(matched.sorts(), &[text])?;
            let wildcards = self.declarations.bind(text, &sorts)?;
            let mut larger = matched.narrowed(&sorts);
            larger.add(self.declarations, &sorts, text);
            let (apart, unless) = (self.apart(&larger, text), self.all(&larger, unless, around)?);
            self.declarations.unbind(wildcards);
            if larger.graph == matched.graph && apart.is_empty() && unless.is_empty() {
                let message =
                    "this `unless` adds nothing to what is matched, so it forbids every match";
                return Err(Diagnostic::new(
                    mentions(text).next().unwrap_or(self.rule).span,
                    message,
                ));
            }
            all.push(Forbidden { graph: larger.finish([]), apart, unless });
        }
        Ok(all)
    }
}

fn check_matched(text: &GraphText, rule: &Word, around: usize) -> Result<usize, Diagnostic> {
    if let Some((word, _)) = text.merges.first() {
        let message = "`=` merges nodes, so it can stand only on the right of a rule";
        return Err(Diagnostic::new(word.span, message));
    }
    if let Some((_, word)) = text.differences.iter().find(|(a, b)| a.name == b.name) {
        return Err(Diagnostic::new(word.span, "a node never differs from itself"));
    }
    check_side(text, rule, around)
}

fn check_side(text: &GraphText, rule: &Word, around: usize) -> Result<usize, Diagnostic> {
    if let Some((word, _)) = text.interface.first() {
        let message = "a rule has no `|-`: it keeps the nodes that both sides name";
        return Err(Diagnostic::new(word.span, message));
    }
    check_size(text, around, rule.span, "a graph of this rule")
}

/// Counts on from `around`, and refuses a graph that is too large to plan a search for.
pub(super) fn check_size(
    text: &GraphText,
    around: usize,
    span: Span,
    what: &str,
) -> Result<usize, Diagnostic> {
    let nodes: HashSet<_> = mentions(text).map(|word| &word.name).collect();
    match around + nodes.len() + text.edges.len() {
        size @ ..=MAX_ITEMS => Ok(size),
        _ => {
            Err(Diagnostic::new(span, format!("{what} has more than {MAX_ITEMS} nodes and edges")))
        }
    }
}
