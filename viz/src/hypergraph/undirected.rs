//! A graph with no root, spread over the plane. A line leads from an edge's first node to its
//! box, and arrows lead on to the others, numbered where that leaves their order open.

use ambigraph_graph::Node;

use super::glyph::NUMERAL;
use super::{Figure, Placed};
use crate::geometry::{Point, Rect, point};
use crate::layout::{Engine, Network, align, spread};
use crate::picture::Error;
use crate::scene::{Curve, Shape, layer};
use crate::style::{Font, PAPER, Pen};

pub(super) fn place(
    figure: &Figure,
    network: &Network,
    engine: Engine,
    like: Option<&Placed>,
) -> Result<Placed, Error> {
    let names = || {
        let looks = figure.nodes.iter().enumerate();
        looks.flat_map(|(node, look)| look.names.iter().map(move |name| (node, name)))
    };
    let landmarks = like.map_or(&[][..], |like| &like.landmarks);
    let before = names().filter_map(|(node, name)| {
        landmarks.iter().find(|(other, _)| other == name).map(|&(_, at)| (node, at))
    });
    let mut centres = network.springs(engine)?;
    align(&mut centres, &before.collect::<Vec<_>>());
    spread(network, &mut centres);

    // A crowded graph is enlarged until every label has a place of its own.
    let (mut placed, mut crowded) = draw(figure, network, &centres);
    for _ in 0..12 {
        if crowded {
            centres.iter_mut().for_each(|at| *at = *at * 1.15);
            (placed, crowded) = draw(figure, network, &centres);
        }
    }
    placed.landmarks = names().map(|(node, name)| (name.clone(), centres[node])).collect();
    Ok(placed)
}

/// The drawing, and whether some label found no room.
fn draw(figure: &Figure, network: &Network, centres: &[Point]) -> (Placed, bool) {
    let graph = &figure.graph;
    let mut placed = Placed::default();
    let mut room = Room::default();
    for node in graph.nodes() {
        room.taken.push(Rect::around(centres[node.index()], figure.node_sizes(node).0));
    }
    room.taken
        .extend((graph.node_count()..centres.len()).map(|block| network.rect(block, centres)));

    let mut numerals = Vec::new();
    for edge in graph.edges() {
        let block = graph.node_count() + edge.index();
        let (rect, tentacles) = (room.taken[block], graph.tentacles(edge));
        let (inputs, outputs) = (network.blocks[block].inputs, network.blocks[block].outputs);
        let mut scene = figure.edge_scene(edge, rect);
        for (position, &node) in tentacles.iter().enumerate() {
            // Several tentacles to one node bow apart.
            let count =
                |nodes: &[Node]| nodes.iter().filter(|&&other| other == node).count() as f64;
            let bow = 26.0 * (count(&tentacles[..position]) - (count(tentacles) - 1.0) / 2.0);
            let glyph = figure.glyph(node);
            let route = |bow| wire(rect, centres[node.index()], glyph.radius(), bow);
            // A lone tentacle goes round what lies in its way.
            let detours =
                if count(tentacles) > 1.0 { &[bow][..] } else { &[0.0, 24.0, -24.0, 48.0, -48.0] };
            let routes = detours.iter().map(|&bow| route(bow));
            let wire = routes
                .min_by_key(|wire| room.obstacles(wire, [block, node.index()]))
                .unwrap_or_default();
            room.wires.extend(wire.samples(24));
            if inputs > 1 || outputs > 1 {
                numerals.push((edge, position, wire.clone()));
            }
            let pen = figure.edges[edge.index()].wire(glyph.wire());
            if position < inputs {
                scene.draw(layer::WIRE, Shape::Curve(wire), pen);
            } else {
                scene.arrow(wire, pen);
            }
        }
        placed.edges.push(scene);
    }
    for node in graph.nodes() {
        let (centre, (shape, text)) = (centres[node.index()], figure.node_sizes(node));
        let reach = (shape + text) * 0.5 + point(2.0, 0.0);
        let sides = [(0.0, -1.0), (0.0, 1.0), (-1.0, 0.0), (1.0, 0.0)];
        let corners = [(-0.9, -1.0), (0.9, -1.0), (-0.9, 1.0), (0.9, 1.0)];
        let spots = sides.into_iter().chain(corners);
        let label = room.take(spots.map(|(x, y)| centre + point(x * reach.x, y * reach.y)), text);
        placed.nodes.push(figure.node_scene(node, centre, Some(label)));
    }
    room.wires.clear();
    for (edge, position, wire) in numerals {
        let spots = wire.samples(24).filter(|&at| (at - wire.start()).length() > 8.0);
        let at = room.take(spots, point(10.0, 10.0));
        let scene = &mut placed.edges[edge.index()];
        scene.draw(layer::BADGE, Shape::Circle(at, 4.5), Pen::solid(PAPER));
        scene.label(at, &(position + 1).to_string(), Font { size: 8.0, ..NUMERAL });
    }
    (placed, room.crowded)
}

/// From a box to the rim of a node, `bow` off the straight line.
fn wire(rect: Rect, node: Point, radius: f64, bow: f64) -> Curve {
    let bend = (rect.exit(node) + node) * 0.5 + (node - rect.centre()).unit().normal() * bow;
    let (from, to) = (rect.exit(bend), node + (bend - node).unit() * radius);
    if bow == 0.0 {
        return Curve::line(from, to);
    }
    Curve(vec![from, from + (bend - from) * 0.67, to + (bend - to) * 0.67, to])
}

/// What a label should keep clear of.
#[derive(Default)]
struct Room {
    taken: Vec<Rect>,
    wires: Vec<Point>,
    crowded: bool,
}

impl Room {
    /// How many nodes and boxes a wire runs through, besides those at its `ends`.
    fn obstacles(&self, wire: &Curve, ends: [usize; 2]) -> usize {
        let along: Vec<Rect> =
            wire.samples(24).map(|at| Rect { min: at, max: at }.grown(2.0)).collect();
        let others = self.taken.iter().enumerate().filter(|(block, _)| !ends.contains(block));
        others.filter(|(_, rect)| along.iter().any(|&at| rect.overlaps(at))).count()
    }

    /// Claims the first of the least crowded `spots` for a label of this size.
    fn take(&mut self, spots: impl Iterator<Item = Point>, size: Point) -> Point {
        let crowding = |&at: &Point| {
            let rect = Rect::around(at, size).grown(-0.01);
            // An arrow's head is wider than its wire.
            let near = rect.grown(2.0);
            let crossed = self.wires.iter().filter(|&&at| near.overlaps(Rect { min: at, max: at }));
            (self.taken.iter().filter(|taken| taken.overlaps(rect)).count(), crossed.count())
        };
        let best = spots.min_by_key(crowding).unwrap_or_default();
        self.crowded |= size.x > 0.0 && crowding(&best).0 > 0;
        self.taken.push(Rect::around(best, size));
        best
    }
}
