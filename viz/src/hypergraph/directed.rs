//! A graph with a root, from left to right. Sources enter an edge's box on the left and targets
//! leave it on the right, each in order from the top.

use super::glyph::NUMERAL;
use super::{Figure, Placed};
use crate::geometry::{Point, point};
use crate::layout::{Engine, Network};
use crate::picture::Error;
use crate::scene::{Curve, Scene, Shape, layer};

/// The distance between columns.
const GAP: f64 = 26.0;

pub(super) fn place(figure: &Figure, network: &Network, engine: Engine) -> Result<Placed, Error> {
    let graph = &figure.graph;
    let layout = network.layered(engine, GAP)?;
    let mut placed = Placed::default();
    for node in graph.nodes() {
        placed.nodes.push(figure.node_scene(node, layout.centres[node.index()], None));
    }
    let mut routes = layout.routes.into_iter();
    for edge in graph.edges() {
        let block = graph.node_count() + edge.index();
        let (rect, tentacles) = (network.rect(block, &layout.centres), graph.tentacles(edge));
        let mut scene = figure.edge_scene(edge, rect);
        for ((position, &node), mut route) in tentacles.iter().enumerate().zip(&mut routes) {
            let (glyph, centre) = (figure.glyph(node), layout.centres[node.index()]);
            let pen = figure.edges[edge.index()].wire(glyph.wire());
            let rim = point(glyph.radius(), 0.0);
            let numeral = |scene: &mut Scene, at: Point| {
                if tentacles.len() > 1 {
                    scene.label(at, &(position + 1).to_string(), NUMERAL);
                }
            };
            if position < network.blocks[block].inputs {
                numeral(&mut scene, route.end() + point(5.0, 0.0));
                let mut wire = Curve(vec![centre + rim]);
                wire.line_to(route.start());
                wire.0.extend(&route.0[1..]);
                scene.draw(layer::WIRE, Shape::Curve(wire), pen);
            } else {
                numeral(&mut scene, route.start() - point(5.0, 0.0));
                route.line_to(centre - rim);
                scene.arrow(route, pen);
            }
        }
        placed.edges.push(scene);
    }
    Ok(placed)
}
