//! GXL, the XML in which GROOVE stores every graph. No entity is read but the five that XML itself has.

use std::error::Error;

use hashbrown::{HashMap, HashSet};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape::resolve_xml_entity};

use crate::limits::{MAX_NODES, exceeded};
use crate::{Diagnostic, Span, Word, quote};

/// The most elements that lie one inside the other. GROOVE writes five.
const MAX_DEPTH: usize = 32;

/// A graph whose edges have labels. All that is said of a node is a loop on it.
#[derive(Default)]
pub(super) struct Gxl {
    /// The settings of the graph, each with its value.
    pub(super) settings: Vec<(Word, String)>,
    pub(super) nodes: Vec<Word>,
    pub(super) edges: Vec<Labelled>,
}

#[derive(Clone)]
pub(super) struct Labelled {
    pub(super) ends: [usize; 2],
    pub(super) label: Word,
}

/// An element that is open.
enum Open {
    Gxl,
    Graph,
    Edge([Word; 2], Option<Word>),
    /// An `attr`, and the text of its value.
    Setting(Word, Option<Word>),
    Value(String),
    Other,
}

#[derive(Default)]
struct Reading {
    graph: Gxl,
    open: Vec<(Open, Span)>,
    edges: Vec<([Word; 2], Word)>,
    has_graph: bool,
    /// Whether edges with one label and the same ends are still several.
    has_edge_ids: bool,
}

pub(super) fn read(text: &str) -> Result<Gxl, Diagnostic> {
    let (mut reader, mut reading) = (Reader::from_str(text), Reading::default());
    reader.config_mut().expand_empty_elements = true;
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            let start = reader.error_position() as usize;
            malformed(Span { start, end: start }, error)
        })?;
        let span = Span { start, end: reader.buffer_position() as usize };
        match event {
            Event::Start(element) => reading.start(&element, span)?,
            Event::End(_) => reading.end(start)?,
            Event::Text(text) => reading.text(&text),
            Event::CData(text) => reading.text(&text),
            Event::GeneralRef(name) => {
                match name.resolve_char_ref().map_err(|it| malformed(span, it))? {
                    Some(letter) => reading.text(letter.encode_utf8(&mut [0; 4])),
                    None => reading.text(resolve_xml_entity(&name).ok_or_else(|| entities(span))?),
                }
            }
            Event::DocType(text) if text.contains("<!") => return Err(entities(span)),
            Event::Eof => return reading.finish(span),
            _ => {}
        }
    }
}

fn malformed(span: Span, error: impl Error) -> Diagnostic {
    let causes = std::iter::successors(Some(&error as &dyn Error), |&it| it.source());
    let reason = causes.last().map(ToString::to_string).unwrap_or_default();
    Diagnostic::new(span, format!("this is not well-formed XML: {reason}"))
}

fn entities(span: Span) -> Diagnostic {
    Diagnostic::new(span, "XML entities and declarations are never read")
}

impl Reading {
    fn start(&mut self, element: &BytesStart<'_>, span: Span) -> Result<(), Diagnostic> {
        if self.open.len() == MAX_DEPTH {
            return Err(exceeded(span, MAX_DEPTH, "elements, one inside the other"));
        }
        if self.graph.nodes.len() + self.edges.len() == MAX_NODES {
            return Err(exceeded(span, MAX_NODES, "nodes and edges"));
        }
        let optional = |name: &str| -> Result<Option<Word>, Diagnostic> {
            let Some(found) = element.try_get_attribute(name).map_err(|it| malformed(span, it))?
            else {
                return Ok(None);
            };
            let value = found
                .normalized_value(XmlVersion::Explicit1_0)
                .map_err(|it| malformed(span, it))?;
            Ok(Some(Word { name: (*value).into(), span }))
        };
        let field = |name: &str| {
            optional(name)?
                .ok_or_else(|| Diagnostic::new(span, format!("this element has no `{name}`")))
        };
        let is = |name: &str, value: &str| {
            Ok::<_, Diagnostic>(optional(name)?.is_some_and(|it| it.name.ends_with(value)))
        };
        let open = match (self.open.last().map(|it| &it.0), element.local_name().into_inner()) {
            (None, "gxl") => Open::Gxl,
            (None, _) => {
                return Err(Diagnostic::new(span, "expected `<gxl>`, as GROOVE's graphs begin"));
            }
            (Some(Open::Gxl), "graph") if !self.has_graph => {
                if is("edgemode", "undirected")? {
                    return Err(super::unsupported(span, "undirected edges"));
                }
                (self.has_graph, self.has_edge_ids) = (true, is("edgeids", "true")?);
                Open::Graph
            }
            (_, "graph") => return Err(super::unsupported(span, "several graphs in one file")),
            (_, "rel") => return Err(super::unsupported(span, "GXL relations")),
            (Some(Open::Graph), "node") => {
                self.graph.nodes.push(field("id")?);
                Open::Other
            }
            (Some(Open::Graph), "edge") => Open::Edge([field("from")?, field("to")?], None),
            (_, "node" | "edge") => {
                return Err(Diagnostic::new(span, "this belongs directly in `<graph>`"));
            }
            (Some(Open::Graph | Open::Edge(..)), "attr") => Open::Setting(field("name")?, None),
            (Some(Open::Setting(..)), _) => Open::Value(String::new()),
            _ => Open::Other,
        };
        self.open.push((open, span));
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some((Open::Value(value), _)) = self.open.last_mut() {
            value.push_str(text);
        }
    }

    fn end(&mut self, end: usize) -> Result<(), Diagnostic> {
        let Some((closed, span)) = self.open.pop() else { return Ok(()) };
        match (closed, self.open.last_mut().map(|it| &mut it.0)) {
            (Open::Value(text), Some(Open::Setting(_, value))) => {
                *value = Some(Word { name: text.into(), span: Span { start: span.end, end } });
            }
            (Open::Setting(name, value), Some(Open::Graph)) => {
                self.graph
                    .settings
                    .push((name, value.map_or(String::new(), |it| it.name.trim().into())));
            }
            (Open::Setting(name, value), Some(Open::Edge(_, label)))
                if name.name.as_str() == "label" =>
            {
                *label = value
            }
            (Open::Edge(ends, label), _) => {
                self.edges.push((
                    ends,
                    label.ok_or_else(|| Diagnostic::new(span, "this edge has no label"))?,
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self, end: Span) -> Result<Gxl, Diagnostic> {
        if let Some(&(_, span)) = self.open.last() {
            return Err(Diagnostic::new(span, "this element is never closed"));
        } else if !self.has_graph {
            return Err(Diagnostic::new(end, "this file has no `<graph>`"));
        }
        let (mut numbers, mut seen) = (HashMap::new(), HashSet::new());
        for (number, Word { name, span }) in self.graph.nodes.iter().enumerate() {
            if numbers.insert(name, number).is_some() {
                return Err(Diagnostic::new(
                    *span,
                    format!("the node {} is declared twice", quote(name)),
                ));
            }
        }
        let number = |Word { name, span }: &Word| {
            numbers
                .get(name)
                .copied()
                .ok_or_else(|| Diagnostic::new(*span, format!("there is no node {}", quote(name))))
        };
        for ([from, to], label) in self.edges {
            let ends = [number(&from)?, number(&to)?];
            if self.has_edge_ids || seen.insert((ends, label.name.clone())) {
                self.graph.edges.push(Labelled { ends, label });
            }
        }
        drop(numbers);
        Ok(self.graph)
    }
}

impl Gxl {
    /// The nodes that are no remarks, and the edges between them.
    pub(super) fn without_remarks(&self) -> (Vec<usize>, impl Iterator<Item = &Labelled>) {
        let mut is_remark = vec![false; self.nodes.len()];
        let marks = self.edges.iter().filter(|edge| edge.label.name.as_str() == "rem:");
        marks
            .filter(|edge| edge.ends[0] == edge.ends[1])
            .for_each(|edge| is_remark[edge.ends[0]] = true);
        let nodes = (0..self.nodes.len()).filter(|&node| !is_remark[node]).collect();
        let is_real = move |edge: &&Labelled| {
            !edge.label.name.starts_with("rem:") && edge.ends.iter().all(|&end| !is_remark[end])
        };
        (nodes, self.edges.iter().filter(is_real))
    }
}
