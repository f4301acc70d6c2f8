//! The minimal transitions of a grammar (Bonchi, Gadducci and Monreale, Section 7.4).

use ambigraph_graph::Node;
use ambigraph_rewrite::textbook::minimal_step;
use ambigraph_rewrite::{PartialMatch, Roots, minimal_transitions, pruned_matches};

use super::named::Spelling;
use super::print::isolated;
use super::{Grammar, GraphLabel, GraphRule, NamedGraph};

/// The most subgraphs of one left side that are listed.
const MAX_MATCHES: usize = 100_000;

/// A left side has too many subgraphs to list.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the left side of `{0}` has more than {MAX_MATCHES} partial matches")]
pub struct TooManyMatches(String);

/// A minimal transition, in the notation of graphs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphMinimal {
    /// The rule's name, with a number after it unless nothing is borrowed.
    pub name: String,
    /// The position of the rule.
    pub rule: usize,
    /// `D`.
    pub part: PartialMatch,
    /// `J_D → D`.
    pub source: String,
    /// `J_D → F_D ← K_D`.
    pub label: String,
    /// `K_D → R`.
    pub target: String,
    /// What neither the graph nor its context may have.
    pub unless: Vec<String>,
    /// Whether it is a rule of the LTS. The others put a node of the interface in place of one of
    /// its name variables (Section 8.2).
    pub general: bool,
}

impl Grammar {
    /// The minimal transitions of every rule.
    pub fn minimal_transitions(&self) -> Result<Vec<GraphMinimal>, TooManyMatches> {
        self.rules.iter().try_for_each(check_size)?;
        let mut all = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let parts = minimal_transitions(self.types(), &rule.production, &Roots::default());
            all.extend((1..).zip(parts).map(|(number, part)| self.minimal(index, number, part)));
        }
        Ok(all)
    }

    /// The other subgraphs of the left sides: the position of the rule, and `J_D → D`.
    pub fn pruned_matches(&self) -> Result<Vec<(usize, String)>, TooManyMatches> {
        self.rules.iter().try_for_each(check_size)?;
        let mut all = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            for (part, _) in pruned_matches(self.types(), &rule.production, &Roots::default()) {
                all.push((index, self.minimal(index, 0, part).source));
            }
        }
        Ok(all)
    }

    fn minimal(&self, index: usize, number: usize, part: PartialMatch) -> GraphMinimal {
        let rule = &self.rules[index];
        let mut names = rule.left.names.clone();
        for node in rule.production.left.nodes().filter(|node| !part.nodes.contains(node)) {
            let mut variable = format!("?{}", rule.left.name(node).trim_start_matches('?'));
            while names.contains(&variable) {
                variable.push('\'');
            }
            names[node.index()] = variable;
        }
        let name = |node: Node| names[node.index()].clone();
        let step = minimal_step(&rule.production, &part, name);
        let (context, target) = step.transition(name);

        let source = NamedGraph::new(step.source.clone(), |n| {
            Spelling::Own(rule.left.name(step.d_l.node(n)))
        });
        let in_l = step.f_g_plus.factor_through(&step.l_g_plus).expect("`G⁺` is `L`");
        let label = GraphLabel {
            context,
            names: in_l.nodes.into_iter().map(name).collect(),
            unless: Vec::new(),
        };
        let in_r = step.r_h.preimages();
        let target = NamedGraph::new(target, |n| {
            Spelling::Own(rule.right.name(in_r.node(n).expect("`H` is `R`")))
        });

        let alone = isolated(&step.d);
        let total = part.is_total(&rule.production.left);
        GraphMinimal {
            name: if total { rule.name.clone() } else { format!("{}/{number}", rule.name) },
            rule: index,
            source: self.print(&source),
            label: self.print_context(&label),
            target: self.print(&target),
            unless: self.beyond_left(rule, &names),
            general: step.j_g.nodes.iter().all(|node| !alone[node.index()]),
            part,
        }
    }
}

fn check_size(rule: &GraphRule) -> Result<(), TooManyMatches> {
    let left = &rule.production.left;
    // Each set of edges comes with any set of the nodes that it does not touch.
    let subgraphs = |set: usize| {
        let (part, _) = left.subgraph(
            left.nodes().collect(),
            left.edges().filter(|e| set >> e.0 & 1 == 1).collect(),
        );
        2f64.powi(isolated(&part).into_iter().filter(|&alone| alone).count() as i32)
    };
    let fits = left.edge_count() <= MAX_MATCHES.ilog2() as usize
        && (0..1 << left.edge_count()).map(subgraphs).sum::<f64>() <= MAX_MATCHES as f64;
    if fits { Ok(()) } else { Err(TooManyMatches(rule.name.clone())) }
}
