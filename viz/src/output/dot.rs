//! Building DOT. graphviz-rust prints what it is given, so all quoting happens here.

use std::io::{self, Write};

use graphviz_rust::dot_structures::{
    Attribute, Edge, EdgeTy, Graph, GraphAttributes, Id, Node, NodeId, Port, Stmt, Vertex,
};
use graphviz_rust::printer::{DotPrinter, PrinterContext};

/// An attribute whose value Graphviz shows as it is written. A line break stays one.
pub(crate) fn attribute(key: &str, value: impl ToString) -> Attribute {
    let mut quoted = String::from('"');
    let mut run = 0;
    for c in value.to_string().chars() {
        match c {
            '\\' | '"' => quoted.extend(['\\', c]),
            '&' => quoted += "&amp;",
            '\n' => quoted += "\\n",
            c if c.is_control() => quoted.push(' '),
            c => quoted.push(c),
        }
        // Graphviz's scanner gives up on a string of 16 KiB, but joins shorter ones.
        run += 1;
        if run % 2000 == 0 {
            quoted += "\" + \"";
        }
    }
    Attribute(Id::Plain(key.to_owned()), Id::Escaped(quoted + "\""))
}

/// Attributes written as `key=value key=value`.
pub(crate) fn attributes(list: &str) -> Vec<Attribute> {
    let pairs = list.split_whitespace().filter_map(|pair| pair.split_once('='));
    pairs.map(|(key, value)| attribute(key, value)).collect()
}

/// A label in Graphviz's HTML, whose text the caller has escaped.
pub(crate) fn html_label(html: &str) -> Attribute {
    Attribute(Id::Plain("label".to_owned()), Id::Html(format!("<{html}>")))
}

/// A directed graph under construction. Its nodes are numbered.
pub(crate) struct Dot(Vec<Stmt>);

impl Dot {
    /// Takes the [`attributes`] of the graph, and those that all its nodes and edges have.
    pub(crate) fn new(graph: &str, nodes: &str, edges: &str) -> Dot {
        Dot(vec![
            GraphAttributes::Graph(attributes(graph)).into(),
            GraphAttributes::Node(attributes(nodes)).into(),
            GraphAttributes::Edge(attributes(edges)).into(),
        ])
    }

    pub(crate) fn node(&mut self, node: usize, attributes: Vec<Attribute>) {
        self.0.push(Node::new(id(node, None), attributes).into());
    }

    /// Adds an edge between two nodes, each with an optional `port:side`.
    pub(crate) fn edge(&mut self, ends: [(usize, Option<String>); 2], attributes: Vec<Attribute>) {
        let [tail, head] = ends.map(|(node, port)| Vertex::N(id(node, port)));
        self.0.push(Edge { ty: EdgeTy::Pair(tail, head), attributes }.into());
    }

    /// Starts to write a graph that is too large to hold, under a caption.
    pub(crate) fn open(&mut self, out: &mut dyn Write, caption: &str) -> io::Result<()> {
        self.0.push(GraphAttributes::Graph(vec![attribute("label", caption)]).into());
        writeln!(out, "digraph ambigraph {{")
    }

    /// Writes and forgets what was added so far.
    pub(crate) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let context = &mut PrinterContext::default();
        self.0.drain(..).try_for_each(|statement| writeln!(out, "  {}", statement.print(context)))
    }

    pub(crate) fn close(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.flush(out)?;
        writeln!(out, "}}")
    }

    pub(crate) fn print(self) -> String {
        let id = Id::Plain("ambigraph".to_owned());
        let graph = Graph::DiGraph { id, strict: false, stmts: self.0 };
        graphviz_rust::print(graph, &mut PrinterContext::default()) + "\n"
    }
}

fn id(node: usize, port: Option<String>) -> NodeId {
    NodeId(Id::Plain(node.to_string()), port.map(|port| Port(None, Some(port))))
}
