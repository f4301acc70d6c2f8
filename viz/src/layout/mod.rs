//! Placing blocks and routing the links between them, with Graphviz or without it.

mod columns;
mod dagre;
mod graphviz;
mod ranks;
mod spring;

pub(crate) use spring::{align, spread};

use self::columns::Columns;
use crate::geometry::{Point, Rect, point};
use crate::picture::Error;
use crate::scene::Curve;

/// What places the nodes of a graph. The drawing around them is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Graphviz if it is installed, and the built-in layout if not.
    #[default]
    Auto,
    /// Graphviz's `dot`, or its `neato` for a graph with no direction.
    Graphviz,
    /// Needs no other program, and gives the same picture on every machine.
    BuiltIn,
    /// The built-in layout, content with its first attempt: for many pictures at once.
    Hasty,
}

impl Engine {
    /// The greatest [`ranks::length`] of a network that it is given.
    fn patience(self) -> usize {
        match self {
            Engine::Graphviz => usize::MAX,
            Engine::Auto | Engine::BuiltIn => 1200,
            Engine::Hasty => 250,
        }
    }

    fn choose<T>(
        self,
        graphviz: impl FnOnce() -> Result<T, Error>,
        built_in: impl FnOnce() -> T,
    ) -> Result<T, Error> {
        match self {
            Engine::Auto => Ok(graphviz().unwrap_or_else(|_| built_in())),
            Engine::Graphviz => graphviz(),
            Engine::BuiltIn | Engine::Hasty => Ok(built_in()),
        }
    }
}

/// Something to place, with evenly spaced ports down its left and right sides.
/// Links meet a side that has no ports wherever suits them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub size: Point,
    /// Room to keep free above it, for a label.
    pub headroom: f64,
    pub inputs: usize,
    pub outputs: usize,
}

/// How far below the middle of a side of this height its port number `port` of `count` lies.
fn port_offset(height: f64, port: usize, count: usize) -> f64 {
    height * ((port as f64 + 0.5) / count.max(1) as f64 - 0.5)
}

/// From an output to an input, each given as a block and a port.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub from: (usize, usize),
    pub to: (usize, usize),
    /// How much it matters that the link is short and straight.
    pub weight: i32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Network {
    pub blocks: Vec<Block>,
    pub links: Vec<Link>,
}

/// An engine's layered layout: blocks in columns, and points along each link.
struct Sketch {
    centres: Vec<Point>,
    passes: Vec<Vec<Point>>,
}

/// Where each block is, and how each link runs from the side of one to the side of another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub centres: Vec<Point>,
    pub routes: Vec<Curve>,
}

impl Network {
    /// Lays a network with no cycle out from left to right, with `gap` between columns.
    pub(crate) fn layered(&self, engine: Engine, gap: f64) -> Result<Layout, Error> {
        if self.blocks.is_empty() {
            return Ok(Layout::default());
        }
        let is_slow = |ranks: &Vec<usize>| ranks::length(self, ranks) > engine.patience();
        let sketches = match ranks::ranks(self).filter(is_slow) {
            Some(ranks) => vec![ranks::sketch(self, &ranks)],
            None => engine
                .choose(|| Ok(vec![graphviz::sketch(self)?]), || dagre::sketches(self, engine))?,
        };
        let finished = sketches
            .iter()
            .flat_map(|sketch| [true, false].map(|comb| Columns::new(self, sketch, comb)));
        let best = finished.min_by_key(|columns| (columns.untidiness() * 10.0) as u64);
        Ok(best.map(|columns| columns.layout(gap)).unwrap_or_default())
    }

    /// Places blocks as if the links were springs, far enough apart not to overlap.
    pub(crate) fn springs(&self, engine: Engine) -> Result<Vec<Point>, Error> {
        if self.blocks.is_empty() {
            return Ok(Vec::new());
        }
        engine.choose(|| graphviz::springs(self), || spring::layout(self))
    }

    /// With its headroom below it too, since a layout with no direction may put the label there.
    pub(crate) fn rect(&self, block: usize, centres: &[Point]) -> Rect {
        let Block { size, headroom, .. } = self.blocks[block];
        Rect::around(centres[block], size + point(0.0, 2.0 * headroom))
    }

    /// Whether the links can all point the same way.
    pub(crate) fn is_acyclic(&self) -> bool {
        ranks::ranks(self).is_some()
    }
}
