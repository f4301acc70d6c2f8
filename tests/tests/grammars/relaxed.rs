//! Random grammars with options, priorities, subsorts, wildcards and nested conditions.

use std::collections::BTreeSet;
use std::sync::Arc;

use ambigraph_calculus::{Grammar, grammar::NamedGraph};
use ambigraph_graph::Interfaced;
use ambigraph_random::{Rng, show};
use ambigraph_rewrite::textbook::relaxed_steps;

pub(crate) const OPTIONS: [&str; 5] =
    ["non-injective", "delete-dangling", "delete-shared", "edge-sets", "node-identity"];

const EDGES: &str = "edge flag(), mark(s), seen(s), link(s, s), next(s, s), idle()\n";
const SUBSORTS: &str = "sort s, p < s, q < s, r < p & q\nedge own(p)\n";

/// The rule and the key of the target of each step, by the definition.
pub(crate) fn textbook(grammar: &Grammar, graph: &NamedGraph) -> BTreeSet<(usize, Interfaced)> {
    let productions = Vec::from_iter(grammar.rules().iter().map(|rule| &rule.production));
    let steps = relaxed_steps(grammar.types(), &productions, (&graph.graph, &graph.names));
    let key = |target, names| {
        let mut named = NamedGraph::default();
        (named.graph, named.names) = (target, names);
        grammar.key(&named)
    };
    steps.into_iter().map(|step| (step.rule, key(step.target, step.names))).collect()
}

struct Writer<'a> {
    rng: &'a mut Rng,
    has_subsorts: bool,
}

impl Writer<'_> {
    fn pick<'b>(&mut self, all: &[&'b str]) -> &'b str {
        all[self.rng.usize(..all.len())]
    }

    fn chance(&mut self, one_in: u8) -> bool {
        self.rng.u8(..one_in) == 0
    }

    fn node(&mut self, name: &str) -> String {
        let sort = if self.has_subsorts { self.pick(&["s", "s", "s", "p", "q", "r"]) } else { "s" };
        format!("{name}: {sort}")
    }

    fn edges(&mut self, nodes: &[&str], most: usize, wildcards: &[&str]) -> Vec<String> {
        let edge = |_| {
            let [a, b] = [(); 2].map(|()| self.pick(nodes));
            match self.rng.u8(..14) {
                0 => "flag()".to_owned(),
                1 if self.has_subsorts => format!("own({a})"),
                2 | 3 if !wildcards.is_empty() => format!("{}({a}, {b})", self.pick(wildcards)),
                1..7 => format!("{}({a})", self.pick(&["mark", "seen"])),
                _ => format!("{}({a}, {b})", self.pick(&["link", "link", "next"])),
            }
        };
        Vec::from_iter((0..most).map(edge))
    }

    fn unless(&mut self, known: &[&str], depth: usize) -> String {
        let mut text = String::new();
        while depth < 3 && self.chance(3) {
            let further = [["e", "f"], ["g", "h"], ["x", "y"]][depth];
            let (nodes, count) =
                ([known, &further[..1 + self.rng.usize(..2)]].concat(), self.rng.usize(..3));
            let mut items = self.edges(&nodes, count, &["?v", "?w", "?w[^link]"]);
            if items.is_empty() || self.chance(5) {
                let name = self.pick(&nodes);
                items.push(self.node(name));
            }
            if self.chance(5) {
                items.push(format!("{} != {}", self.pick(known), further[0]));
            }
            text += &format!(" unless ({}{})", items.join(", "), self.unless(&nodes, depth + 1));
        }
        text
    }

    fn rule(&mut self, number: usize) -> String {
        let [before, after] = [self.rng.usize(..4), self.rng.usize(..3)];
        let mut left = self.edges(&["a", "b", "c"], before, &["?v", "?v[next]"]);
        let mut right = Vec::from_iter(
            left.iter().filter(|_| self.rng.u8(..3) == 0).map(|it| it.replace("[next]", "")),
        );
        right.extend(self.edges(&["a", "b", "c", "a", "b", "d"], after, &["?v"]));
        for name in ["a", "b", "c"] {
            let node = self.node(name);
            let is_left = self.chance(4)
                || left
                    .iter()
                    .any(|it| it.contains(&format!("{name})")) || it.contains(&format!("{name},")));
            left.extend(is_left.then(|| node.clone()));
            right.extend((is_left && !self.chance(4)).then_some(node));
        }
        left.extend(self.chance(6).then(|| "a != b".to_owned()));
        for merge in ["a = b", "c = b", "c = d"] {
            right.extend(self.chance(9).then(|| merge.to_owned()));
        }
        let mut own = vec![format!("priority {}", self.pick(&["0", "0", "0", "1", "-1"]))];
        for words in [
            ["injective", OPTIONS[0]],
            ["check-dangling", OPTIONS[1]],
            ["check-shared", OPTIONS[2]],
        ] {
            own.extend(self.chance(6).then(|| self.pick(&words).to_owned()));
        }
        let unless = self.unless(&["a", "b"], 0);
        format!(
            "rule r{number} [{}]: {} => {}{unless}\n",
            own.join(", "),
            left.join(", "),
            right.join(", ")
        )
    }
}

/// A grammar of up to so many rules, and a graph for it.
pub(crate) fn case(rng: &mut Rng, rules: usize) -> (Arc<Grammar>, NamedGraph) {
    let mut writer = Writer { has_subsorts: rng.u8(..3) == 0, rng };
    let mut text = format!("{}{EDGES}", if writer.has_subsorts { SUBSORTS } else { "sort s\n" });
    text.extend(OPTIONS.iter().filter(|_| writer.chance(2)).map(|it| format!("option {it}\n")));
    for number in 0..writer.rng.usize(1..=rules) {
        // Many are ill-sorted, or use a wildcard that is not bound.
        let mut tries = (0..20).map(|_| text.clone() + &writer.rule(number));
        text = tries.find(|text| Grammar::from_rules(text).is_ok()).unwrap_or(text.clone());
    }
    let grammar = Grammar::from_rules(&text).unwrap();

    let (names, count) =
        (&["i", "k", "_2", "j", "m"][..writer.rng.usize(2..6)], writer.rng.usize(..9));
    let mut items = writer.edges(names, count, &[]);
    items.retain(|it| !it.starts_with("own"));
    items.extend(names.iter().map(|name| writer.node(name)));
    // A renamed copy gives the graph automorphisms.
    if writer.chance(3) {
        items.extend(
            items
                .clone()
                .iter()
                .filter(|it| it.contains(" k") || it.contains("(k") || it.starts_with("k:"))
                .map(|it| format!(" {it}").replace("(k", "(n").replace(" k", " n")),
        );
    }
    let graph = format!("{}{}", writer.pick(&["", "", "i |- ", "k, i |- "]), items.join(", "));
    show(|| format!("{text}{graph}"));
    let graph = grammar.parse(&graph).unwrap();
    (Arc::new(grammar), graph)
}
