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

/// A directed graph with numbered nodes, printed a statement at a time: it may have millions.
pub(crate) struct Dot {
    text: String,
    context: PrinterContext,
}

impl Dot {
    /// Takes the [`attributes`] of the graph, and those that all its nodes and edges have.
    pub(crate) fn new(graph: &str, nodes: &str, edges: &str) -> Dot {
        let stmts = vec![
            GraphAttributes::Graph(attributes(graph)).into(),
            GraphAttributes::Node(attributes(nodes)).into(),
            GraphAttributes::Edge(attributes(edges)).into(),
        ];
        let mut context = PrinterContext::default();
        let id = Id::Plain("ambigraph".to_owned());
        let whole = Graph::DiGraph { id, strict: false, stmts }.print(&mut context);
        Dot { text: whole.trim_end_matches('}').to_owned(), context }
    }

    pub(crate) fn node(&mut self, node: usize, attributes: Vec<Attribute>) {
        self.add(Node::new(id(node, None), attributes).into());
    }

    /// Adds an edge between two nodes, each with an optional `port:side`.
    pub(crate) fn edge(&mut self, ends: [(usize, Option<String>); 2], attributes: Vec<Attribute>) {
        let [tail, head] = ends.map(|(node, port)| Vertex::N(id(node, port)));
        self.add(Edge { ty: EdgeTy::Pair(tail, head), attributes }.into());
    }

    fn add(&mut self, statement: Stmt) {
        self.text.extend(["  ", statement.print(&mut self.context).trim(), "\n"]);
    }

    pub(crate) fn caption(&mut self, caption: &str) {
        self.add(GraphAttributes::Graph(vec![attribute("label", caption)]).into());
    }

    /// Writes and forgets what was added so far.
    pub(crate) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(std::mem::take(&mut self.text).as_bytes())
    }

    /// All that has not been flushed.
    pub(crate) fn print(self) -> String {
        self.text + "}\n"
    }
}

fn id(node: usize, port: Option<String>) -> NodeId {
    NodeId(Id::Plain(node.to_string()), port.map(|port| Port(None, Some(port))))
}
