//! Hypergraphs in the manner of Bonchi, Gadducci and Monreale: a shape for each sort of node,
//! and a box with ordered tentacles for each edge.

mod directed;
mod dot;
mod glyph;
mod undirected;

use ambigraph_graph::{Edge, EdgeType, Graph, Interfaced, Morphism, Node, TypeGraph};

pub(crate) use glyph::Glyph;

use crate::geometry::{Point, point};
use crate::layout::{Block, Engine, Link, Network};
use crate::mark::{Mark, entry, legend};
use crate::panels::Grid;
use crate::picture::{Error, Options, Picture};
use crate::scene::Scene;
use crate::style::CODE;

/// What the graphs of one calculus or grammar have in common.
#[derive(Clone, Copy, Debug)]
pub struct Typing<'a> {
    /// Their sorts and types of edge.
    pub types: &'a TypeGraph,
    /// The type of the edge that marks their root. It is drawn dark, and makes them read from
    /// left to right. Graphs with none are laid out with no direction.
    pub anchor: Option<EdgeType>,
}

impl Typing<'_> {
    /// Which shape is which sort.
    pub(crate) fn entries(self) -> Vec<Scene> {
        let sorts = self.types.sorts().map(|sort| {
            let sample = Glyph::of(self.types, sort).draw(Point::default(), Mark::NONE, false);
            entry(sample, 10.0, &format!("sort {}", self.types.sort_name(sort)))
        });
        sorts.collect()
    }
}

/// A graph with an interface, ready to draw.
#[derive(Clone, Debug)]
pub struct Figure<'a> {
    pub(crate) typing: Typing<'a>,
    pub(crate) graph: Graph,
    pub(crate) interface: Vec<(String, Node)>,
    pub(crate) nodes: Vec<NodeLook>,
    pub(crate) edges: Vec<Mark>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NodeLook {
    /// More than one where nodes were merged.
    pub names: Vec<String>,
    pub exposed: bool,
    pub mark: Mark,
}

impl<'a> Figure<'a> {
    /// Labels each node of the interface with its name. A name in parentheses, such as `(a)`,
    /// is no name of the user's, and is set in italics without them.
    pub fn new(typing: Typing<'a>, graph: Interfaced) -> Self {
        let mut figure = Figure::bare(typing, graph.graph);
        for (name, node) in &graph.interface {
            figure.nodes[node.index()].names.push(name.clone());
            figure.nodes[node.index()].exposed = true;
        }
        Figure { interface: graph.interface, ..figure }
    }

    pub(crate) fn bare(typing: Typing<'a>, graph: Graph) -> Self {
        let nodes = vec![NodeLook::default(); graph.node_count()];
        let edges = vec![Mark::NONE; graph.edge_count()];
        Figure { typing, graph, interface: Vec::new(), nodes, edges }
    }

    /// Labels nodes that have no label yet, such as private names.
    pub fn named(mut self, names: impl IntoIterator<Item = (Node, impl ToString)>) -> Self {
        for (node, name) in names {
            let names = &mut self.nodes[node.index()].names;
            if names.is_empty() {
                names.push(name.to_string());
            }
        }
        self
    }

    /// Marks edges as what the last step changed.
    pub fn moved(mut self, edges: impl IntoIterator<Item = Edge>) -> Self {
        edges.into_iter().for_each(|edge| self.edges[edge.index()] = Mark::MOVED);
        self
    }

    /// The picture of `J → G`, under a caption.
    pub fn picture(&self, caption: &str, options: &Options) -> Result<Picture, Error> {
        let graph = self.place(options, None)?.whole();
        let mut entries = self.typing.entries();
        let mut grid = Grid::default();
        if self.interface.is_empty() {
            grid.panel((0, 0), "G", graph);
        } else {
            let rows = (graph.size().y / 36.0).max(3.0) as usize;
            grid.panel((0, 0), "J", self.interface_scene(self.interface.len().div_ceil(rows)));
            grid.panel((0, 1), "G", graph);
            grid.arrow((0, 0), (0, 1));
            entries.push(entry(glyph::halo(Point::default()), 14.0, "in the interface"));
        }
        let body = grid.finish();
        let width = body.size().x.max(360.0);
        let parts = [heading(caption, width), body, legend(entries, width)];
        Ok(Picture::new(caption, Scene::stack(parts, 10.0)))
    }

    /// The nodes of the interface on their own.
    fn interface_scene(&self, columns: usize) -> Scene {
        let mut graph = Graph::default();
        let copy =
            |(name, node): &(String, _)| (name.clone(), graph.add_node(self.graph.sort(*node)));
        let interface = self.interface.iter().map(copy).collect();
        Figure::new(self.typing, Interfaced { graph, interface }).discrete(columns)
    }

    /// The nodes alone, in columns.
    pub(crate) fn discrete(&self, columns: usize) -> Scene {
        let widest =
            self.graph.nodes().map(|node| self.node_block(node).size.x).fold(0.0, f64::max);
        let mut scene = Scene::default();
        for node in self.graph.nodes() {
            let (row, column) = (node.index() / columns, node.index() % columns);
            let centre = point(column as f64 * (widest + 10.0), row as f64 * 40.0);
            scene.extend(self.node_scene(node, centre, None));
        }
        scene
    }

    /// The number of nodes and edges.
    pub fn size(&self) -> usize {
        self.graph.node_count() + self.graph.edge_count()
    }

    /// Refuses a graph that is too large to draw.
    pub fn admit(&self, options: &Options) -> Result<(), Error> {
        options.admit(self.size(), "nodes and edges")
    }

    /// Lays the graph out. If it has no direction, it is turned to resemble `like`.
    pub(crate) fn place(&self, options: &Options, like: Option<&Placed>) -> Result<Placed, Error> {
        self.admit(options)?;
        self.place_with(options.engine, like)
    }

    pub(crate) fn place_with(
        &self,
        engine: Engine,
        like: Option<&Placed>,
    ) -> Result<Placed, Error> {
        let network = self.network(true);
        if self.typing.anchor.is_some() && network.is_acyclic() {
            directed::place(self, &network, engine)
        } else {
            undirected::place(self, &self.network(false), engine, like)
        }
    }

    /// A block for each node and then for each edge, and a link for each tentacle in turn.
    fn network(&self, ports: bool) -> Network {
        let mut network = Network::default();
        network.blocks.extend(self.graph.nodes().map(|node| self.node_block(node)));
        for edge in self.graph.edges() {
            let (block, tentacles) = (network.blocks.len(), self.graph.tentacles(edge));
            let inputs = self.typing.types.source_count(self.graph.edge_type(edge));
            let outputs = tentacles.len() - inputs;
            let mut size = point(CODE.measure(self.edge_name(edge)).x + 12.0, 20.0);
            if ports && tentacles.len() > 1 {
                size = size.max(point(size.x + 10.0, 10.0 * inputs.max(outputs) as f64 + 2.0));
            }
            network.blocks.push(Block { size, headroom: 0.0, inputs, outputs });
            for (position, &node) in tentacles.iter().enumerate() {
                let weight = self.glyph(node).weight();
                network.links.push(match position.checked_sub(inputs) {
                    None => Link { from: (node.index(), 0), to: (block, position), weight },
                    Some(port) => Link { from: (block, port), to: (node.index(), 0), weight },
                });
            }
        }
        network
    }

    pub(crate) fn edge_name(&self, edge: Edge) -> &'a str {
        self.typing.types.edge_name(self.graph.edge_type(edge))
    }

    fn is_anchor(&self, edge: Edge) -> bool {
        Some(self.graph.edge_type(edge)) == self.typing.anchor
    }

    fn glyph(&self, node: Node) -> Glyph {
        Glyph::of(self.typing.types, self.graph.sort(node))
    }
}

/// A caption that fits above a picture of this width. A very long one is cut short.
pub(crate) fn heading(caption: &str, width: f64) -> Scene {
    Scene::abridged(caption, CODE, (width / CODE.measure("x").x) as usize, 6)
}

/// Each item of a graph, drawn at its place, so that a subgraph can be shown where it lies.
#[derive(Debug, Default)]
pub(crate) struct Placed {
    nodes: Vec<Scene>,
    edges: Vec<Scene>,
    /// Where each name is.
    landmarks: Vec<(String, Point)>,
}

impl Placed {
    pub(crate) fn whole(&self) -> Scene {
        self.nodes.iter().chain(&self.edges).cloned().collect()
    }

    /// The image of a morphism into the graph.
    pub(crate) fn image(&self, morphism: &Morphism) -> Scene {
        let nodes = morphism.nodes.iter().map(|node| &self.nodes[node.index()]);
        nodes.chain(morphism.edges.iter().map(|edge| &self.edges[edge.index()])).cloned().collect()
    }
}
