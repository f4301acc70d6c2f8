//! A hypergraph as DOT, for other tools to lay out or edit.

use ambigraph_graph::Edge;

use super::{Figure, Glyph};
use crate::output::dot::{Dot, attribute, attributes};
use crate::output::svg::escape;
use crate::style::{GOLD, INK};

impl Figure<'_> {
    /// The graph in DOT, whatever its size. Nodes are numbered first, then edges, then the
    /// interface, whose dotted arrows point into the graph.
    pub fn dot(&self) -> String {
        let graph = &self.graph;
        let rooted = self.typing.anchor.is_some();
        let layout = if rooted { "rankdir=LR" } else { "layout=neato overlap=false splines=true" };
        let text = "fontname=monospace fontsize=11";
        let mut dot = Dot::new(layout, text, &format!("{text} arrowsize=0.6"));
        for node in graph.nodes() {
            let mut look = attributes(match self.glyph(node) {
                Glyph::Circle => "shape=circle width=0.15",
                Glyph::Bullet => "shape=point width=0.11",
                Glyph::Diamond => "shape=diamond width=0.18 height=0.18",
                Glyph::Square => "shape=square width=0.13",
                Glyph::Triangle => "shape=triangle width=0.17 height=0.15",
                Glyph::Wedge => "shape=invtriangle width=0.17 height=0.15 style=filled",
            });
            look.extend(attributes("fixedsize=true label="));
            let label = self.node_label(node).0;
            if !label.is_empty() && !self.nodes[node.index()].exposed {
                look.push(attribute("xlabel", label));
            }
            dot.add(node.index(), look);
        }
        for edge in graph.edges() {
            let id = graph.node_count() + edge.index();
            let (tentacles, inputs) =
                (graph.tentacles(edge), self.typing.types.source_count(graph.edge_type(edge)));
            let ports = rooted && tentacles.len() > 1;
            let look = if ports {
                vec![attribute("shape", "plain"), format!("label=<{}>", self.table(edge, inputs))]
            } else {
                let dark = format!("style=filled fillcolor=#{:06x} fontcolor=white", INK.0);
                let dark = if self.is_anchor(edge) { &dark } else { "" };
                let mut look = attributes(&format!("shape=box width=0 height=0 {dark}"));
                look.push(attribute("label", self.edge_name(edge)));
                look
            };
            dot.add(id, look);
            for (position, &node) in tentacles.iter().enumerate() {
                let pen = self.glyph(node).wire();
                let mut look =
                    attributes(&format!("color=#{:06x} penwidth={}", pen.colour.0, pen.width));
                if !ports && tentacles.len() > 1 {
                    look.push(attribute("label", position + 1));
                }
                let port = |side: char| ports.then(|| format!("t{}:{side}", position + 1));
                if position < inputs {
                    look.push(attribute("dir", "none"));
                    dot.edge([(node.index(), None), (id, port('w'))], look);
                } else {
                    dot.edge([(id, port('e')), (node.index(), None)], look);
                }
            }
        }
        for (id, (name, node)) in (self.size()..).zip(&self.interface) {
            let look = "shape=box width=0 height=0 style=filled,rounded";
            let mut look = attributes(&format!("{look} fillcolor=#{:06x}", GOLD.fill.0));
            look.push(attribute("label", name));
            dot.add(id, look);
            dot.edge([(id, None), (node.index(), None)], attributes("style=dotted"));
        }
        dot.print()
    }

    /// An edge's box, with a numbered cell for each tentacle.
    fn table(&self, edge: Edge, inputs: usize) -> String {
        let all = self.graph.tentacles(edge).len();
        let rows = inputs.max(all - inputs);
        let cell = |position: usize, end: usize| match position + 1 {
            n if n <= end => format!("<td port=\"t{n}\"><font point-size=\"7\">{n}</font></td>"),
            _ => "<td></td>".to_owned(),
        };
        let mut name =
            Some(format!("<td rowspan=\"{rows}\">{}</td>", escape(self.edge_name(edge))));
        let rows = (0..rows).map(|row| {
            let name = name.take().unwrap_or_default();
            format!("<tr>{}{name}{}</tr>", cell(row, inputs), cell(inputs + row, all))
        });
        format!("<table cellborder=\"0\" cellspacing=\"0\">{}</table>", rows.collect::<String>())
    }
}
