//! What a rule matches, and the conditions on that.
//!
//! GROOVE marks forbidden nodes and edges in the rule's one graph. Those that hang together through
//! forbidden nodes are one `unless`, and a `!a` among them is an `unless` inside that.

use petgraph::unionfind::UnionFind;

use super::label::{Kind, Role, Test};
use super::roles::{Edge, Rule};
use super::settings::{Semantics, Settings};
use super::types::Types;
use super::unsupported;
use crate::Diagnostic;

/// A left side, or an `unless`.
#[derive(Default)]
pub(super) struct Pattern {
    /// Its new nodes, and the old ones that it asks to be of a subtype, each with its type.
    pub(super) nodes: Vec<(usize, Option<String>)>,
    pub(super) edges: Vec<Edge>,
    pub(super) apart: Vec<[usize; 2]>,
    pub(super) unless: Vec<Pattern>,
}

impl Edge {
    pub(super) fn creates(&self) -> bool {
        matches!(self.role, Role::New | Role::NotThenNew)
    }
}

pub(super) struct Conditions<'a> {
    pub(super) rule: &'a Rule,
    pub(super) settings: &'a Settings,
    pub(super) types: &'a Types,
}

impl Conditions<'_> {
    fn is_matched(&self, node: usize) -> bool {
        self.rule.node(node).role <= Role::Del
    }

    fn is_forbidden(&self, role: Role) -> bool {
        role >= Role::NotThenNew || role == Role::New && self.settings.right_is_forbidden
    }

    fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.rule.nodes.len()).filter(|&node| self.rule.nodes[node].is_some())
    }

    /// The left side, unless it never matches.
    pub(super) fn left(&self) -> Result<Option<Pattern>, Diagnostic> {
        let (mut tests, mut forbidden) = (Vec::new(), Vec::new());
        for edge in &self.rule.edges {
            let is_inside = edge.ends.iter().all(|&end| self.is_matched(end));
            let is_checked = edge.creates() && is_inside && self.settings.checks_creator_edges;
            let is_possible = edge
                .ends
                .iter()
                .all(|&it| self.is_matched(it) || self.is_forbidden(self.rule.node(it).role));
            if edge.role <= Role::Del {
                tests.push(edge.clone());
            } else if (self.is_forbidden(edge.role) || is_checked) && is_inside {
                tests.push(Edge { role: Role::Not, is_negated: !edge.is_negated, ..edge.clone() });
            } else if self.is_forbidden(edge.role) && is_possible {
                forbidden.push(edge.clone());
            }
        }
        let Some(mut left) =
            self.pattern(self.nodes().filter(|&it| self.is_matched(it)).collect(), tests)?
        else {
            return Ok(None);
        };

        let mut groups = UnionFind::new(self.rule.nodes.len());
        for &Edge { ends: [from, to], .. } in
            forbidden.iter().filter(|it| !it.ends.iter().any(|&end| self.is_matched(end)))
        {
            groups.union(from, to);
        }
        let members = |leader| {
            let all = self.nodes().filter(|&node| self.is_forbidden(self.rule.node(node).role));
            Vec::from_iter(all.filter(|&node| groups.find(node) == leader))
        };
        for nodes in self.nodes().map(members).filter(|nodes| !nodes.is_empty()) {
            let own =
                forbidden.iter().filter(|edge| edge.ends.iter().any(|end| nodes.contains(end)));
            let own = own.cloned().collect();
            left.unless.extend(self.pattern(nodes, own)?);
        }
        Ok(Some(left))
    }

    /// The pattern of some new `nodes` and tests, unless it never matches.
    fn pattern(
        &self,
        mut nodes: Vec<usize>,
        mut tests: Vec<Edge>,
    ) -> Result<Option<Pattern>, Diagnostic> {
        // `=` makes one node of two. In a left side that was done before.
        while let Some(at) = tests.iter().position(|it| it.test == Test::Same && !it.is_negated) {
            let Edge { ends: [one, other], span, .. } = tests.remove(at);
            let (from, to) = if nodes.contains(&one) { (one, other) } else { (other, one) };
            if from == to {
                continue;
            } else if self.rule.heading.is_injective {
                return Ok(None);
            } else if self.is_matched(from) || !self.has_one_type([from, to]) {
                return Err(unsupported(
                    span,
                    "`=` between nodes of different types, or through a forbidden node",
                ));
            }
            nodes.retain(|&node| node != from);
            tests
                .iter_mut()
                .flat_map(|it| &mut it.ends)
                .filter(|end| **end == from)
                .for_each(|end| *end = to);
        }

        let mut pattern = Pattern::default();
        let of_type = |node: usize, name: String| Pattern {
            nodes: vec![(node, Some(name))],
            ..Pattern::default()
        };
        for node in nodes {
            let own = self.rule.node(node);
            pattern.nodes.push((node, own.own_type.clone()));
            let below =
                own.own_type.iter().filter(|_| own.is_exact).flat_map(|it| self.types.below(it));
            pattern.unless.extend(below.map(|name| of_type(node, name.clone())));
        }
        for edge in tests {
            let (node, own_type) = (edge.ends[0], self.rule.node(edge.ends[0]).own_type.as_deref());
            match &edge.test {
                Test::Same if node == edge.ends[1] => return Ok(None),
                Test::Same => pattern.apart.push(edge.ends),
                Test::Label(label) if label.kind == Kind::Type && !self.types.is_empty() => {
                    if !edge.is_negated {
                        return Err(unsupported(edge.span, "asking a node for a second type"));
                    } else if own_type.is_some_and(|own| self.types.fits(own, &label.text)) {
                        return Ok(None);
                    }
                    pattern.unless.extend(
                        self.types
                            .meet(own_type, &label.text)
                            .into_iter()
                            .map(|it| of_type(node, it)),
                    );
                }
                _ if edge.is_negated => {
                    pattern.unless.push(Pattern { edges: vec![edge], ..Pattern::default() })
                }
                // `not:!a` asks for an edge, which is still no part of the match.
                _ if edge.role == Role::Not
                    && edge.ends.iter().all(|&it| self.is_matched(it))
                    && pattern.is_left(self) =>
                {
                    if self.settings.semantics != Semantics::Simple {
                        return Err(unsupported(edge.span, "`not:!` where edges may be parallel"));
                    }
                    let inner = Pattern { edges: vec![edge], ..Pattern::default() };
                    pattern.unless.push(Pattern { unless: vec![inner], ..Pattern::default() });
                }
                _ => pattern.edges.push(edge),
            }
        }
        Ok(Some(pattern))
    }

    fn has_one_type(&self, nodes: [usize; 2]) -> bool {
        let [one, other] = nodes.map(|node| self.rule.node(node));
        (&one.own_type, one.is_exact) == (&other.own_type, other.is_exact)
    }

    /// The rule with one node for any two matched ones that `=` joins. If it is injective, it then never matches.
    pub(super) fn identified(&self) -> Result<Rule, Diagnostic> {
        let (mut nodes, mut edges) = (self.rule.nodes.clone(), self.rule.edges.clone());
        let is_equation = |edge: &Edge| {
            let asks = if edge.role == Role::Not {
                edge.is_negated
            } else {
                !edge.is_negated && !edge.creates()
            };
            edge.test == Test::Same
                && asks
                && edge.ends.iter().all(|&end| self.is_matched(end))
                && !self.rule.heading.is_injective
        };
        while let Some(at) = edges.iter().position(is_equation) {
            let Edge { ends, span, .. } = edges.remove(at);
            if !self.has_one_type(ends) {
                return Err(unsupported(span, "`=` between nodes of different types"));
            }
            let [from, to] = ends;
            // GROOVE tests each of the two for dangling edges, and for being shared.
            if from != to && ends.iter().any(|&end| self.rule.node(end).role == Role::Del) {
                return Err(unsupported(span, "`=` at a node that is deleted"));
            }
            edges
                .iter_mut()
                .flat_map(|it| &mut it.ends)
                .filter(|end| **end == from)
                .for_each(|end| *end = to);
            nodes[from].take_if(|_| from != to);
        }
        Ok(Rule { heading: self.rule.heading.clone(), nodes, edges })
    }
}

impl Pattern {
    fn is_left(&self, conditions: &Conditions<'_>) -> bool {
        self.nodes.first().is_some_and(|&(node, _)| conditions.is_matched(node))
    }

    /// Whether it matches wherever what is around it does.
    pub(super) fn is_empty(&self) -> bool {
        self.nodes.is_empty()
            && self.edges.is_empty()
            && self.apart.is_empty()
            && self.unless.is_empty()
    }
}
