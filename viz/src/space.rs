//! A state space, from its start at the top downwards.

use std::io::{self, Write};

use crate::geometry::{Point, Rect, point};
use crate::layout::{Block, Link, Network};
use crate::mark::{entry, legend};
use crate::output::dot::{Dot, attribute, attributes};
use crate::picture::{Error, Options, Picture};
use crate::scene::{Curve, Scene, Shape, layer};
use crate::style::{CODE, Dash, Font, GOLD, GREY, INK, PAPER, Pen, SHADE, SMALL, wrap};

/// States and the steps between them, in the order of a breadth-first search from state 0.
#[derive(Clone, Debug, Default)]
pub struct Space {
    /// The states.
    pub states: Vec<State>,
}

/// One state of a [`Space`].
#[derive(Clone, Debug)]
pub struct State {
    /// How it is written.
    pub text: String,
    /// Each step's rule and target.
    pub steps: Vec<(String, usize)>,
    /// Whether those are all of its steps.
    pub complete: bool,
}

impl State {
    fn is_terminal(&self) -> bool {
        self.complete && self.steps.is_empty()
    }
}

/// The most text that a picture of a space holds. Past it, states show their numbers alone,
/// but for the first and the terminal ones.
const MOST_TEXT: usize = 2400;

/// The most text that one state shows.
const MOST_LINES: usize = 8;
const COLUMNS: usize = 34;

impl Space {
    /// The picture.
    pub fn picture(&self, options: &Options) -> Result<Picture, Error> {
        let steps = || {
            let states = self.states.iter().enumerate();
            states.flat_map(|(from, state)| {
                state.steps.iter().map(move |(rule, to)| (from, rule, *to))
            })
        };
        options.admit(self.states.len() + steps().count(), "states and transitions")?;
        let written = self.states.iter().map(|state| state.text.len()).sum::<usize>() <= MOST_TEXT;
        let mut blocks: Vec<Scene> = Vec::new();
        for (number, state) in self.states.iter().enumerate() {
            let shown = written || number == 0 || state.is_terminal();
            let text = if shown { &state.text } else { &number.to_string() };
            let look =
                Look { start: number == 0, terminal: state.is_terminal(), open: !state.complete };
            blocks.push(look.around(text));
        }
        // A step is a block for its label between two links. Both point from the earlier state
        // to the later, whichever way the step goes, so the network has no cycle.
        let mut network = Network::default();
        for (from, rule, to) in steps() {
            let (label, first, last) = (blocks.len(), from.min(to), from.max(to));
            // The label keeps close to the state below it.
            let link = |from, to| Link {
                from: (from, 0),
                to: (to, 0),
                weight: if from == label { 3 } else { 1 },
            };
            network.links.extend([
                link(first, label),
                if from == to { link(first, label) } else { link(label, last) },
            ]);
            blocks.push(Scene::paragraph(rule, SMALL, 24));
        }
        // Layouts run from left to right, so turn everything on its side and back.
        let block = |(index, scene): (usize, &Scene)| {
            let ports = usize::from(index >= self.states.len());
            Block { size: scene.size().transposed(), headroom: 0.0, inputs: ports, outputs: ports }
        };
        network.blocks = blocks.iter().enumerate().map(block).collect();
        let layout = network.layered(options.engine, 16.0)?;

        let mut scene = Scene::default();
        let upright = |route: &Curve| Curve(route.0.iter().map(|at| at.transposed()).collect());
        let pen = Pen::line(GREY, 1.1);
        for ((from, _, to), routes) in steps().zip(layout.routes.chunks(2)) {
            let (upper, lower) = (upright(&routes[0]), upright(&routes[1]));
            let (out, back) = match from.cmp(&to) {
                std::cmp::Ordering::Less => (upper, lower),
                std::cmp::Ordering::Equal => (upper, lower.reversed()),
                std::cmp::Ordering::Greater => (lower.reversed(), upper.reversed()),
            };
            scene.draw(layer::WIRE, Shape::Curve(out), pen);
            scene.arrow(back, pen);
        }
        for (block, centre) in blocks.into_iter().zip(&layout.centres) {
            scene.centre(block, centre.transposed());
        }

        let mut entries = vec![
            entry(Look { start: true, ..Look::default() }.around(""), 18.0, "start"),
            entry(Look { terminal: true, ..Look::default() }.around(""), 21.0, "terminal"),
        ];
        if self.states.iter().any(|state| !state.complete) {
            let open = Look { open: true, ..Look::default() };
            entries.push(entry(open.around(""), 18.0, "has steps that are not drawn"));
        }
        let title = self.states.first().map_or("", |start| &start.text);
        Ok(Picture::new(title, Scene::stack([scene, legend(entries, 600.0)], 14.0)))
    }
}

/// Writes a space in DOT state by state, so that its size does not matter. `title` is its caption.
pub fn write_dot(
    out: &mut dyn Write,
    title: &str,
    states: impl Iterator<Item = State>,
) -> io::Result<()> {
    let text = "fontname=monospace fontsize=10";
    let mut dot =
        Dot::new("rankdir=TB labelloc=t", &format!("{text} shape=box style=rounded"), text);
    dot.add("graph", vec![attribute("label", title)]);
    let mut labels = std::collections::BTreeMap::new();
    for (number, state) in states.enumerate() {
        let mut look = vec![attribute("label", wrap(&state.text, 48).join("\n"))];
        let dashed = if state.complete { "" } else { ",dashed" };
        if number == 0 {
            let start = format!("penwidth=2 fillcolor=#{:06x}", GOLD.fill.0);
            look.extend(attributes(&format!("{start} style=rounded,filled{dashed}")));
        } else if !state.complete {
            look.push(attribute("style", "rounded,dashed"));
        }
        look.extend(state.is_terminal().then(|| attribute("peripheries", 2)));
        dot.add(number, look);
        for (rule, to) in state.steps {
            dot.plain_edge(
                number,
                to,
                labels.entry(rule).or_insert_with_key(|it| attribute("label", it)),
            );
        }
        dot.flush(out)?;
    }
    out.write_all(dot.print().as_bytes())
}

#[derive(Default)]
struct Look {
    start: bool,
    terminal: bool,
    open: bool,
}

impl Look {
    /// A state's box, around the origin.
    fn around(&self, text: &str) -> Scene {
        let text = Scene::abridged(text, Font { size: 11.0, ..CODE }, COLUMNS, MOST_LINES);
        let rect = Rect::around(
            Point::default(),
            (text.size() + point(16.0, 10.0)).max(point(24.0, 14.0)),
        );
        let mut pen = match (self.start, self.terminal) {
            (true, _) => Pen::line(INK, 2.2).filled(GOLD.fill),
            (_, true) => Pen::line(INK, 1.0).filled(SHADE),
            _ => Pen::line(INK, 1.0).filled(PAPER),
        };
        if self.open {
            pen = pen.dashed(Dash::Dashed);
        }
        let mut scene = Scene::default();
        scene.draw(layer::BODY, Shape::Rect(rect, 6.0), pen);
        if self.terminal {
            scene.draw(layer::BODY, Shape::Rect(rect.grown(3.0), 9.0), Pen::line(INK, 1.0));
        }
        scene.centre(text, Point::default());
        scene
    }
}
