//! Writing DOT. All quoting happens here.

use std::fmt::Write as _;
use std::io::{self, Write};

/// An attribute whose value Graphviz shows as it is written. A line break stays one.
pub(crate) fn attribute(key: &str, value: impl ToString) -> String {
    let (value, mut run) = (value.to_string(), 0);
    let mut quoted = String::with_capacity(key.len() + value.len() + 32);
    quoted.extend([key, "=\""]);
    for c in value.chars() {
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
    quoted + "\""
}

/// Attributes written as `key=value key=value`.
pub(crate) fn attributes(list: &str) -> Vec<String> {
    let pairs = list.split_whitespace().filter_map(|pair| pair.split_once('='));
    pairs.map(|(key, value)| attribute(key, value)).collect()
}

/// A directed graph with numbered nodes, printed a statement at a time: it may have millions.
pub(crate) struct Dot(String);

impl Dot {
    /// Takes the [`attributes`] of the graph, and those that all its nodes and edges have.
    pub(crate) fn new(graph: &str, nodes: &str, edges: &str) -> Dot {
        let mut dot = Dot("digraph ambigraph {\n".to_owned());
        for (subject, list) in [("graph", graph), ("node", nodes), ("edge", edges)] {
            dot.add(subject, attributes(list));
        }
        dot
    }

    /// Adds a node by its number, or more attributes of the `"graph"`.
    pub(crate) fn add(&mut self, subject: impl std::fmt::Display, attributes: Vec<String>) {
        _ = writeln!(self.0, "  {subject}[{}]", attributes.join(" "));
    }

    /// Adds an edge between two nodes, each with an optional `port:side`.
    pub(crate) fn edge(&mut self, ends: [(usize, Option<String>); 2], attributes: Vec<String>) {
        let [tail, head] =
            ends.map(|(node, port)| port.map_or(node.to_string(), |port| format!("{node}:{port}")));
        self.add(format_args!("{tail} -> {head} "), attributes);
    }

    /// The same without ports and with one attribute, which is far faster.
    pub(crate) fn plain_edge(&mut self, tail: usize, head: usize, attribute: &str) {
        let [mut a, mut b] = [itoa::Buffer::new(); 2];
        self.0.extend(["  ", a.format(tail), " -> ", b.format(head), " [", attribute, "]\n"]);
    }

    /// Writes and forgets what was added so far.
    pub(crate) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.0.as_bytes()).map(|()| self.0.clear())
    }

    /// All that has not been flushed.
    pub(crate) fn print(self) -> String {
        self.0 + "}\n"
    }
}
