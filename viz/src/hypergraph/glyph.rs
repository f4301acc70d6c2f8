//! How one node and one edge look.

use ambigraph_graph::{Edge, Node, Sort, TypeGraph};
use serde::Serialize;

use super::Figure;
use crate::geometry::{Point, Rect, point};
use crate::layout::Block;
use crate::mark::Mark;
use crate::scene::{Scene, Shape, layer};
use crate::style::{CODE, Dash, FAINT, Face, Font, GOLD, GREY, INK, PAPER, Pen};

/// Half the width of the square behind a node of the interface.
const HALO: f64 = 9.5;

/// The shape of a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Glyph {
    Circle,
    Bullet,
    Diamond,
    Square,
    Triangle,
    Wedge,
}

const GLYPHS: [Glyph; 6] =
    [Glyph::Circle, Glyph::Bullet, Glyph::Diamond, Glyph::Square, Glyph::Triangle, Glyph::Wedge];

impl Glyph {
    /// Shapes are handed out from the last sort back. So a lone sort is a circle, and the three
    /// of a process's graph are the paper's diamond, bullet and circle.
    pub(crate) fn of(types: &TypeGraph, sort: Sort) -> Glyph {
        GLYPHS[(types.sorts().len() - 1 - sort.0 as usize) % GLYPHS.len()]
    }

    /// How far from its centre a wire stops.
    pub(super) fn radius(self) -> f64 {
        match self {
            Glyph::Bullet => 4.2,
            Glyph::Diamond => 6.5,
            _ => 5.2,
        }
    }

    /// The wires of a sort look alike. Those to bullets stand out: in a process they are its tree.
    pub(super) fn wire(self) -> Pen {
        match self {
            Glyph::Bullet => Pen::line(INK, 1.4),
            Glyph::Diamond => Pen::line(FAINT, 0.8),
            _ => Pen::line(GREY, 1.0),
        }
    }

    /// The more a wire stands out, the more it matters that it is straight and crosses nothing.
    pub(super) fn weight(self) -> i32 {
        match self {
            Glyph::Bullet => 4,
            Glyph::Diamond => 1,
            _ => 2,
        }
    }

    pub(super) fn draw(self, at: Point, mark: Mark, exposed: bool) -> Scene {
        let mut scene = if exposed { halo(at) } else { Scene::default() };
        let r = self.radius();
        let polygon = |corners: &[(f64, f64)]| {
            Shape::Polygon(corners.iter().map(|&(x, y)| at + point(x, y) * r).collect())
        };
        let shape = match self {
            Glyph::Circle | Glyph::Bullet => Shape::Circle(at, r - 0.4),
            Glyph::Diamond => polygon(&[(-1.0, 0.0), (0.0, -1.0), (1.0, 0.0), (0.0, 1.0)]),
            Glyph::Square => Shape::Rect(Rect::around(at, point(r, r) * 1.7), 0.0),
            Glyph::Triangle => polygon(&[(-1.1, 0.8), (0.0, -1.1), (1.1, 0.8)]),
            Glyph::Wedge => polygon(&[(-1.1, -0.8), (0.0, 1.1), (1.1, -0.8)]),
        };
        let colour = mark.hue().map_or(INK, |hue| hue.line);
        let solid = matches!(self, Glyph::Bullet | Glyph::Wedge);
        let fill = if solid { colour } else { PAPER };
        scene.draw(layer::BODY, shape, Pen::line(colour, 1.2).filled(fill));
        if let Some(hue) = mark.hue() {
            let dash = if mark.borrowed { Dash::Dashed } else { Dash::Solid };
            let ring = Pen::line(hue.line, 0.8).dashed(dash).filled(hue.fill);
            scene.draw(layer::HALO, Shape::Circle(at, HALO - 0.6), ring);
            mark.sign(&mut scene, at + point(7.5, 8.5));
        }
        scene
    }
}

/// What marks a node as part of the interface.
pub(super) fn halo(at: Point) -> Scene {
    let mut scene = Scene::default();
    let square = Shape::Rect(Rect::around(at, point(HALO, HALO) * 2.0), 3.0);
    scene.draw(layer::HALO, square, Pen::line(GOLD.line, 0.8).filled(GOLD.fill));
    scene
}

impl Figure<'_> {
    /// A node's label, and whether it is ours and so in italics, not the user's.
    pub(crate) fn node_label(&self, node: Node) -> (String, bool) {
        let names = &self.nodes[node.index()].names;
        let ours = |name: &'_ String| Some(name.strip_prefix('(')?.strip_suffix(')')?.to_owned());
        let bare: Vec<String> =
            names.iter().map(|name| ours(name).unwrap_or(name.clone())).collect();
        let (label, sort) = (bare.join("="), self.graph.sort(node));
        // A shape that stands for several sorts does not say which.
        if self.typing.types.sorts().len() > GLYPHS.len() {
            return (format!("{label}:{}", self.typing.types.sort_name(sort)), false);
        }
        (label, names.iter().all(|name| ours(name).is_some()))
    }

    fn node_font(&self, node: Node) -> Font {
        let ours = self.node_label(node).1;
        if ours { Font { face: Face::Math, size: 13.0, colour: INK } } else { CODE }
    }

    /// The room that a node's shape takes, and that which its label takes.
    pub(super) fn node_sizes(&self, node: Node) -> (Point, Point) {
        let look = &self.nodes[node.index()];
        let ringed = look.exposed || look.mark != Mark::NONE;
        let reach = if ringed { HALO } else { self.glyph(node).radius() };
        let label = self.node_label(node).0;
        let text =
            if label.is_empty() { Point::default() } else { self.node_font(node).measure(&label) };
        (point(reach, reach) * 2.0, text)
    }

    pub(super) fn node_block(&self, node: Node) -> Block {
        let (shape, text) = self.node_sizes(node);
        let size = point(shape.x.max(text.x), shape.y);
        Block { size, headroom: (text.y - 3.0).max(0.0), inputs: 1, outputs: 1 }
    }

    /// The node at `at`, with its label around `label`, or else above it.
    pub(super) fn node_scene(&self, node: Node, at: Point, label: Option<Point>) -> Scene {
        let look = &self.nodes[node.index()];
        let (shape, text) = self.node_sizes(node);
        let mut scene = self.glyph(node).draw(at, look.mark, look.exposed);
        let label = label.unwrap_or(at - point(0.0, (shape.y + text.y) / 2.0));
        scene.label(label, &self.node_label(node).0, self.node_font(node));
        scene
    }

    /// The box of an edge, without its tentacles.
    pub(super) fn edge_scene(&self, edge: Edge, rect: Rect) -> Scene {
        let mark = self.edges[edge.index()];
        let (pen, font) = match self.is_anchor(edge) && mark == Mark::NONE {
            true => (Pen::solid(INK), Font { face: Face::Bold, ..CODE.coloured(PAPER) }),
            false => (mark.body(Pen::line(INK, 1.1).filled(PAPER)), CODE),
        };
        let mut scene = Scene::default();
        scene.draw(layer::BODY, Shape::Rect(rect, 3.0), pen);
        scene.label(rect.centre(), self.edge_name(edge), font);
        mark.sign(&mut scene, point(rect.centre().x, rect.min.y - 1.5));
        scene
    }
}

/// The font of the numbers of tentacles.
pub(super) const NUMERAL: Font = Font { face: Face::Prose, size: 7.0, colour: GREY };
