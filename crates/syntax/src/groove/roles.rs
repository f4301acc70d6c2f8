//! A `.gpr` file: one graph that is a whole rule, as each node and edge has a role.

use super::gxl::{Gxl, Labelled};
use super::label::{Kind, Role, Test, prefixes, test};
use super::settings::{Settings, truth};
use super::types::{Types, untyped};
use super::unsupported;
use super::vocabulary::Usage;
use crate::limits::exceeded;
use crate::{Diagnostic, Span, Word, quote};

/// The most nodes and edges in a rule.
const MAX_ITEMS: usize = 1000;

#[derive(Clone)]
pub(super) struct Node {
    pub(super) name: Word,
    pub(super) role: Role,
    /// Its type, if there is a type graph and the rule names one, and whether subtypes are ruled out.
    pub(super) own_type: Option<String>,
    pub(super) is_exact: bool,
}

#[derive(Clone)]
pub(super) struct Edge {
    pub(super) ends: [usize; 2],
    pub(super) role: Role,
    pub(super) is_negated: bool,
    pub(super) test: Test,
    pub(super) span: Span,
}

/// What a rule's file says before its graph.
#[derive(Clone, Default)]
pub(super) struct Heading {
    pub(super) priority: i32,
    pub(super) is_injective: bool,
    pub(super) remark: String,
}

pub(super) struct Rule {
    pub(super) heading: Heading,
    /// A remark is none.
    pub(super) nodes: Vec<Option<Node>>,
    pub(super) edges: Vec<Edge>,
}

pub(super) fn is_enabled(graph: &Gxl) -> Result<bool, Diagnostic> {
    let setting = graph
        .settings
        .iter()
        .find(|(key, value)| key.name.as_str() == "enabled" && !value.is_empty());
    setting.map_or(Ok(true), |(key, value)| truth(&key.name, value, key.span))
}

fn heading(graph: &Gxl, settings: &Settings) -> Result<Heading, Diagnostic> {
    let mut heading = Heading { is_injective: settings.injective, ..Heading::default() };
    for (Word { name, span }, value) in graph.settings.iter().filter(|it| !it.1.is_empty()) {
        match (name.as_str(), value.as_str()) {
            ("priority", _) => {
                let wrong = |_| {
                    Diagnostic::new(
                        *span,
                        format!("the priority {} is no whole number", quote(value)),
                    )
                };
                heading.priority = value.parse().map_err(wrong)?;
            }
            ("injective", _) => heading.is_injective |= truth(name, value, *span)?,
            ("remark", _) => heading.remark.clone_from(value),
            ("enabled" | "transitionLabel" | "printFormat" | "layout", _)
            | ("$version", "curly") => {}
            ("actionRole", "transformer" | "condition") => {}
            _ => {
                let message = format!(
                    "the rule's setting {} could change the result, and is not supported",
                    quote(&format!("{name}={value}"))
                );
                return Err(Diagnostic::new(*span, message));
            }
        }
    }
    Ok(heading)
}

impl Rule {
    pub(super) fn read(
        graph: &Gxl,
        settings: &Settings,
        types: &Types,
    ) -> Result<Rule, Diagnostic> {
        let (real, edges) = graph.without_remarks();
        let edges = edges
            .map(|edge| Ok((edge, prefixes(&edge.label)?)))
            .collect::<Result<Vec<_>, Diagnostic>>()?;
        if real.len() + edges.len() > MAX_ITEMS {
            return Err(exceeded(Span::default(), MAX_ITEMS, "nodes and edges in a rule"));
        }
        let mut rule = Rule {
            heading: heading(graph, settings)?,
            nodes: vec![None; graph.nodes.len()],
            edges: Vec::new(),
        };
        for node in real {
            rule.nodes[node] = Some(Node {
                name: graph.nodes[node].clone(),
                role: Role::Use,
                own_type: None,
                is_exact: false,
            });
        }
        let mut tests = Vec::new();
        for (edge @ Labelled { ends, label }, prefixed) in edges {
            let Some(node) = &mut rule.nodes[ends[0]] else { continue };
            let is_of_node = matches!(prefixed.mark, Some("id" | "color" | "par" | "parout"))
                || prefixed.mark.is_none() && prefixed.text.is_empty();
            let role = prefixed.role.unwrap_or(node.role);
            match prefixed.mark {
                _ if is_of_node && [Role::Use, role].contains(&node.role) => node.role = role,
                None | Some("" | "path") if !is_of_node && !prefixed.constrains => {
                    tests.push((edge, prefixed.role, test(label, &prefixed)?))
                }
                _ => return Err(Diagnostic::new(label.span, "this label has no meaning here")),
            }
            if prefixed.mark == Some("id") {
                node.name.name = prefixed.text.into();
            }
        }
        let mut is_typed = vec![types.is_empty(); graph.nodes.len()];
        for (&Labelled { ends, ref label }, role, (is_negated, test)) in tests {
            let edge = Edge {
                ends,
                role: rule.role(ends, role, label.span)?,
                is_negated,
                test,
                span: label.span,
            };
            if rule.add(edge, label, types)? && std::mem::replace(&mut is_typed[ends[0]], true) {
                return Err(untyped(&graph.nodes[ends[0]]));
            }
        }
        let lacks_type =
            (0..graph.nodes.len()).find(|&node| rule.nodes[node].is_some() && !is_typed[node]);
        lacks_type.map_or(Ok(rule), |node| Err(untyped(&graph.nodes[node])))
    }

    pub(super) fn node(&self, node: usize) -> &Node {
        self.nodes[node].as_ref().expect("no edge is at a remark")
    }

    /// An edge with no role of its own takes that of an end.
    fn role(&self, ends: [usize; 2], own: Option<Role>, span: Span) -> Result<Role, Diagnostic> {
        let ends = ends.map(|end| self.node(end).role);
        let role = own.unwrap_or(ends[0].max(ends[1]));
        let allowed: &[Role] = match role {
            Role::New => &[Role::NotThenNew],
            Role::Not => &[Role::Del, Role::NotThenNew],
            _ => &[],
        };
        match ends.iter().all(|end| [Role::Use, role].contains(end) || allowed.contains(end)) {
            true => Ok(role),
            false => Err(Diagnostic::new(span, "the roles of this edge and of its nodes conflict")),
        }
    }

    /// Adds an edge, or else the type of a node, and says whether it was that.
    fn add(&mut self, mut edge: Edge, word: &Word, types: &Types) -> Result<bool, Diagnostic> {
        let kind = match &edge.test {
            Test::Label(label) | Test::Exactly(label) => {
                types.check(label, word).map(|()| label.kind)?
            }
            Test::Wildcard { kind, .. } => *kind,
            Test::Same => Kind::Edge,
        };
        let (creates, span) = (matches!(edge.role, Role::New | Role::NotThenNew), edge.span);
        if kind != Kind::Edge && edge.ends[0] != edge.ends[1] {
            return Err(Diagnostic::new(span, "a flag or a type belongs on one node"));
        } else if creates
            && (edge.is_negated
                || matches!(&edge.test, Test::Wildcard { name, .. } if name.is_empty()))
        {
            return Err(Diagnostic::new(span, "this says no label to create"));
        }
        let node = self.nodes[edge.ends[0]].as_mut().expect("no edge is at a remark");
        let is_own = edge.role == node.role && !edge.is_negated;
        match edge.test {
            Test::Exactly(label) if types.is_empty() => edge.test = Test::Label(label),
            _ if kind != Kind::Type || types.is_empty() => {}
            Test::Wildcard { name, lists, .. } if is_own && name.is_empty() && lists.is_empty() => {
                return Ok(true);
            }
            Test::Label(ref label) | Test::Exactly(ref label) if is_own => {
                creates.then(|| types.check_concrete(&label.text, word)).transpose()?;
                (node.own_type, node.is_exact) =
                    (Some(label.text.clone()), matches!(edge.test, Test::Exactly(_)));
                return Ok(true);
            }
            Test::Label(_) if edge.is_negated || edge.role == Role::Not => {}
            Test::Label(_) => {
                return Err(Diagnostic::new(span, "a node that stays keeps its type"));
            }
            _ => {
                return Err(unsupported(
                    span,
                    "wildcards and exact tests on the types of a type graph",
                ));
            }
        }
        self.edges.push(edge);
        Ok(false)
    }

    pub(super) fn note(&self, usage: &mut Usage, types: &Types) {
        for Edge { ends: [from, to], test, .. } in &self.edges {
            match test {
                Test::Label(label) if label.kind != Kind::Type || types.is_empty() => {
                    usage.note(label, from == to)
                }
                Test::Wildcard { kind: Kind::Edge, lists, .. } => {
                    usage.wildcards.push(lists.clone())
                }
                _ => {}
            }
        }
    }
}
