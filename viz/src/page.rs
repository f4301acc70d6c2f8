//! The explorer: one HTML page that needs no server and no network.
//!
//! The page holds each state as data and lays it out when it is shown. `page/data.d.ts` describes
//! that data for the script.

use std::collections::HashMap;
use std::io::{self, Write};

use ambigraph_graph::Edge;
use serde::Serialize;
use serde_json::{Serializer, json, ser::Formatter};

use crate::boxes::Boxes;
use crate::hypergraph::{Figure, Glyph, Typing};
use crate::picture::Picture;

const TEMPLATE: &str = include_str!("../page/index.html");
const STYLE: &str = include_str!("../page/style.css");
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("../page/layout.js"),
    include_str!("../page/views.js"),
    include_str!("../page/explorer.js"),
);

/// A page under construction. Its first state is the start.
pub struct Page<'a> {
    typing: Typing<'a>,
    /// Each distinct label is stored once.
    words: HashMap<String, usize>,
    pictures: Vec<String>,
    states: Vec<StoredState>,
}

/// A transition of a [`Page`].
#[derive(Clone, Debug)]
pub struct Step {
    /// The rule's name.
    pub rule: String,
    /// The context that it borrows, if it is a labelled transition.
    pub label: Option<String>,
    /// The number of its target.
    pub to: usize,
    /// What it changes in its source.
    pub before: Changes,
    /// What it has changed in its target.
    pub after: Changes,
    /// The number of the picture of its whole diagram.
    pub diagram: Option<usize>,
    /// The number of the picture of its rule, which is shown if it has no diagram.
    pub span: Option<usize>,
}

/// Some of a state's boxes and edges.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    /// From [`Boxes::changes`].
    pub boxes: Vec<usize>,
    /// Edges of its graph.
    pub edges: Vec<Edge>,
}

#[derive(Serialize)]
struct StoredState {
    text: String,
    boxes: Option<Vec<[usize; 3]>>,
    nodes: Vec<[usize; 4]>,
    edges: Vec<Vec<u32>>,
    steps: Vec<StoredStep>,
    complete: bool,
}

#[derive(Serialize)]
struct StoredStep {
    rule: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<usize>,
    to: usize,
    before: [Vec<usize>; 2],
    after: [Vec<usize>; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    diagram: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    span: Option<usize>,
}

#[derive(Serialize)]
struct Data<'a> {
    title: &'a str,
    words: Vec<&'a str>,
    sorts: Vec<serde_json::Value>,
    types: Vec<serde_json::Value>,
    pictures: &'a [String],
    states: &'a [StoredState],
}

impl<'a> Page<'a> {
    /// An empty page for graphs of these types.
    pub fn new(typing: Typing<'a>) -> Self {
        Page { typing, words: HashMap::new(), pictures: Vec::new(), states: Vec::new() }
    }

    /// Stores a picture for steps to refer to, and returns its number.
    pub fn add_picture(&mut self, picture: &Picture) -> usize {
        self.pictures.push(picture.svg());
        self.pictures.len() - 1
    }

    /// Adds the next state. `complete` says whether `steps` are all that it has.
    pub fn add_state(
        &mut self,
        text: String,
        (figure, boxes): (&Figure, Option<&Boxes>),
        steps: Vec<Step>,
        complete: bool,
    ) {
        let graph = &figure.graph;
        let boxes = boxes.map(|boxes| {
            let items = boxes.items.iter().map(|it| (format!("{:?}", it.frame).to_lowercase(), it));
            items.map(|(class, it)| [self.word(&class), self.word(&it.label), it.below]).collect()
        });
        let nodes = graph.nodes().map(|node| {
            let (label, italic) = figure.node_label(node);
            let exposed = figure.nodes[node.index()].exposed;
            [graph.sort(node).0 as usize, self.word(&label), italic.into(), exposed.into()]
        });
        let nodes = nodes.collect();
        let edges = graph.edges().map(|edge| {
            let tentacles = graph.tentacles(edge).iter().map(|node| node.0);
            [graph.edge_type(edge).0].into_iter().chain(tentacles).collect()
        });
        let store =
            |changes: Changes| [changes.boxes, changes.edges.iter().map(|e| e.index()).collect()];
        let steps = steps.into_iter().map(|step| StoredStep {
            rule: self.word(&step.rule),
            label: step.label.map(|label| self.word(&label)),
            to: step.to,
            before: store(step.before),
            after: store(step.after),
            diagram: step.diagram,
            span: step.span,
        });
        let (edges, steps) = (edges.collect(), steps.collect());
        self.states.push(StoredState { text, boxes, nodes, edges, steps, complete });
    }

    fn word(&mut self, text: &str) -> usize {
        let next = self.words.len();
        let known = self.words.get(text).copied();
        known.unwrap_or_else(|| *self.words.entry(text.to_owned()).or_insert(next))
    }

    /// Writes the page.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Typing { types, anchor } = self.typing;
        let mut words = vec![""; self.words.len()];
        self.words.iter().for_each(|(word, &index)| words[index] = word);
        let sort = |sort| json!({"name": types.sort_name(sort), "glyph": Glyph::of(types, sort)});
        let ty = |ty| {
            let inputs = types.source_count(ty);
            json!({"name": types.edge_name(ty), "inputs": inputs, "anchor": Some(ty) == anchor})
        };
        let data = Data {
            title: self.states.first().map_or("", |start| &start.text),
            words,
            sorts: types.sorts().map(sort).collect(),
            types: types.edge_types().map(ty).collect(),
            pictures: &self.pictures,
            states: &self.states,
        };
        let parts: Vec<_> = TEMPLATE.split("@@").collect();
        write!(out, "{}{STYLE}{}", parts[0], parts[1])?;
        data.serialize(&mut Serializer::with_formatter(&mut *out, InScript))?;
        write!(out, "{}{SCRIPT}{}", parts[2], parts[3])
    }
}

/// JSON with no `<` left, so that nothing that the user wrote can end the script element.
struct InScript;

impl Formatter for InScript {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        out.write_all(text.replace('<', "\\u003c").as_bytes())
    }
}
