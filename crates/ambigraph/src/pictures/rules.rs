//! The spans of the rules.

use ambigraph_calculus::{self as inner, Calculus, Grammar, grammar::GraphRule};
use ambigraph_graph::Node;
use ambigraph_rewrite::textbook::coalesced_variants;
use ambigraph_syntax::Proviso;
use ambigraph_viz::{Rule, spans};

use super::{refusal, view};
use crate::{Drawing, Error, Model, Picture};

/// How many of a rule's coalesced variants can be asked for. They multiply fast with its names.
const MAX_VARIANTS: usize = 200;

impl Model {
    /// The span of the rule `name`, or of a coalesced variant such as `in-c`, or of every rule.
    pub fn picture(&self, name: Option<&str>, drawing: Drawing) -> Result<Picture, Error> {
        let (rules, mut variants) = (all(self), Vec::new());
        for (rule, names) in &rules {
            if name.is_some_and(|name| name.starts_with(&rule.production.name)) {
                let all = coalesced_variants(rule.production, names).take(MAX_VARIANTS);
                variants.extend(all.map(|variant| (rule, variant)));
            }
        }
        let mut rules: Vec<_> = rules.iter().map(|(rule, _)| rule.clone()).collect();
        rules.extend(variants.iter().map(|&(rule, ref variant)| {
            let names = rule.names.iter().map(|(at, it)| (variant.quotient.node(*at), it.clone()));
            Rule { production: &variant.production, names: names.collect(), ..rule.clone() }
        }));
        let mut chosen = &rules[..];
        if let Some(name) = name {
            let known: Vec<&str> = rules.iter().map(|rule| rule.production.name.as_str()).collect();
            let unknown = format!("there is no rule `{name}`: the rules are {}", known.join(", "));
            let at = known.iter().position(|it| *it == name).ok_or(Error::input(unknown))?;
            chosen = &rules[at..=at];
        }
        spans(chosen, &drawing.0).map(Picture).map_err(refusal)
    }
}

/// Each rule, with the nodes of its left side that may coincide in a match.
fn all(model: &Model) -> Vec<(Rule<'_>, Vec<Node>)> {
    match &model.inner {
        inner::Model::Calculus(calculus) => {
            let rules = calculus.rules().iter().filter(|it| it.length.is_none_or(|it| it == 1));
            rules.map(|rule| on_terms(calculus, rule)).collect()
        }
        inner::Model::Grammar(grammar) => {
            grammar.rules().iter().map(|rule| (on_graphs(grammar, rule), Vec::new())).collect()
        }
    }
}

fn on_terms<'a>(calculus: &'a Calculus, rule: &'a inner::Rule) -> (Rule<'a>, Vec<Node>) {
    let (production, free) = (&rule.production, rule.left.free_names());
    let (left, right) = (calculus.print(&rule.left), calculus.print(&rule.right));
    let provisos = calculus.file().rules[rule.declaration].provisos.iter();
    let right = Proviso::attach(right, &Vec::from_iter(provisos.map(Proviso::spelled)));
    let lists = if rule.length.is_some() { ", with lists of one name" } else { "" };
    let nodes = production.left.nodes().zip(&rule.node_names);
    let nodes: Vec<_> = nodes.collect();
    let is_place = |node| calculus.roots().sorts.contains(&production.left.sort(node));
    // The rule's own names and variables are set as the user's, and the rest as ours.
    let label = |&(node, name): &(Node, &String)| {
        let is_ours = is_place(node) && !name.starts_with(char::is_uppercase);
        (node, if is_ours { format!("({name})") } else { name.clone() })
    };
    let (names, caption) = (nodes.iter().map(label).collect(), format!("{left} -> {right}{lists}"));
    let alike =
        nodes.iter().filter(|(node, name)| !is_place(*node) && free.contains(name.as_str()));
    let alike = alike.map(|&(node, _)| node).collect();
    (Rule { typing: view::of_terms(calculus), production, names, caption }, alike)
}

fn on_graphs<'a>(grammar: &'a Grammar, rule: &'a GraphRule) -> Rule<'a> {
    let options = grammar.options().into_iter().map(String::from).chain(grammar.rule_options(rule));
    let options = Some(Vec::from_iter(options).join(", ")).filter(|it| !it.is_empty());
    Rule {
        typing: view::of_graphs(grammar),
        production: &rule.production,
        names: view::names(&rule.left).map(|(node, name)| (node, name.clone())).collect(),
        caption: grammar.print_rule(rule)
            + &options.map_or(String::new(), |it| format!("  [{it}]")),
    }
}
