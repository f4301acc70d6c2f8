//! A `.gst` file: a graph to rewrite.

use super::gxl::{self, Gxl};
use super::label::{Kind, Label, prefixes};
use super::types::{Types, untyped};
use super::unsupported;
use super::vocabulary::{Namer, Usage, Vocabulary};
use crate::{Diagnostic, EdgeAtom, GraphText, Name, Span, Word, quote};

pub(super) struct Host {
    /// Each node with its type. A remark is none.
    nodes: Vec<Option<(Word, Option<String>)>>,
    edges: Vec<([usize; 2], Label, Span)>,
}

impl Host {
    pub(super) fn read(text: &str, types: &Types) -> Result<Host, Diagnostic> {
        let graph: Gxl = gxl::read(text)?;
        let (real, edges) = graph.without_remarks();
        let mut host = Host { nodes: vec![None; graph.nodes.len()], edges: Vec::new() };
        real.iter().for_each(|&node| host.nodes[node] = Some((graph.nodes[node].clone(), None)));
        let mut ids = hashbrown::HashSet::new();
        for gxl::Labelled { ends, label: word } in edges {
            let Some((name, own_type)) = &mut host.nodes[ends[0]] else { continue };
            let prefixed = prefixes(word)?;
            let label = match prefixed.mark {
                _ if prefixed.role.is_some() || prefixed.constrains => None,
                None => Some(Label::new(prefixed.text)),
                Some("") => Some(Label { kind: Kind::Edge, text: prefixed.text.into() }),
                Some("color") => continue,
                Some("id") if !ids.insert(prefixed.text) => {
                    return Err(unsupported(word.span, "nodes that share an `id:`"));
                }
                Some("id") => {
                    name.name = prefixed.text.into();
                    continue;
                }
                _ => None,
            };
            let label = label.ok_or_else(|| {
                Diagnostic::new(word.span, "this prefix has no meaning in a graph to rewrite")
            })?;
            types.check(&label, word)?;
            if label.kind != Kind::Edge && ends[0] != ends[1] {
                return Err(Diagnostic::new(word.span, "a flag or a type belongs on one node"));
            } else if label.kind != Kind::Type || types.is_empty() {
                host.edges.push((*ends, label, word.span));
            } else {
                types.check_concrete(&label.text, word)?;
                if own_type.replace(label.text).is_some() {
                    return Err(untyped(name));
                }
            }
        }
        let lacks_type =
            host.nodes.iter().flatten().find(|(_, own)| own.is_none() && !types.is_empty());
        lacks_type.map(|(name, _)| untyped(name)).map_or(Ok(host), Err)
    }

    pub(super) fn note(&self, usage: &mut Usage) {
        self.edges.iter().for_each(|([from, to], label, _)| usage.note(label, from == to));
    }

    pub(super) fn to_graph(&self, vocabulary: &Vocabulary) -> Result<GraphText, Diagnostic> {
        let (mut namer, mut graph, mut names) =
            (Namer::default(), GraphText::default(), Vec::new());
        for node in &self.nodes {
            names.push(node.as_ref().map(|(Word { name, span }, own)| {
                let word = |name: Name| Word { name, span: *span };
                let node = word(namer.name(name).into());
                graph
                    .nodes
                    .push((node.clone(), Some(word(vocabulary.sort(own.as_deref()).into()))));
                node.name
            }));
        }
        for &(ends @ [from, to], ref label, span) in &self.edges {
            let known = vocabulary.edges.get(label).filter(|(_, arity)| *arity == 2 || from == to);
            let (name, arity) = known.ok_or_else(|| {
                Diagnostic::new(
                    span,
                    format!(
                        "the grammar was read without this graph, and has no such use of {}",
                        quote(&label.to_string())
                    ),
                )
            })?;
            let nodes = ends[..*arity]
                .iter()
                .filter_map(|&end| Some(Word { name: names[end].clone()?, span }));
            graph.edges.push(EdgeAtom {
                name: Word { name: name.as_str().into(), span },
                among: None,
                nodes: nodes.collect(),
            });
        }
        Ok(graph)
    }
}
