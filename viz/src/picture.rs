//! A finished picture, and what can stand in the way of one.

use std::cmp::Ordering;

use crate::geometry::{Point, point};
use crate::layout::Engine;
use crate::scene::Scene;

/// How many items a picture holds unless [`Options::limit`] says otherwise.
pub const DEFAULT_LIMIT: usize = 300;

/// The highest [`Options::limit`] that counts. Laying out more takes minutes.
pub const MAX_LIMIT: usize = 5000;

/// How pictures are made.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// What places the nodes of a graph.
    pub engine: Engine,
    /// The most items to draw: nodes and edges, boxes and prefixes, or states and transitions.
    pub limit: usize,
}

impl Default for Options {
    fn default() -> Self {
        Options { engine: Engine::Auto, limit: DEFAULT_LIMIT }
    }
}

impl Options {
    /// Refuses a picture of `size` items if that is past the limit.
    pub fn admit(&self, size: usize, items: &'static str) -> Result<(), Error> {
        let limit = self.limit.min(MAX_LIMIT);
        if size > limit { Err(Error::TooLarge { items, limit }) } else { Ok(()) }
    }
}

/// Why there is no picture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It would be too large to read.
    #[error("the picture would have more than {limit} {items}, too many to read")]
    TooLarge {
        /// What it has too many of.
        items: &'static str,
        /// How many are allowed.
        limit: usize,
    },
    /// It is longer than the largest length that TeX has.
    #[error("the picture is over five metres across, which is more than TeX can measure")]
    TooLargeForTex,
    /// Graphviz was asked for, and is missing or failed.
    #[error("Graphviz could not lay the graph out: {0}")]
    Graphviz(String),
}

/// A drawing that can be written in several formats.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(crate) title: String,
    pub(crate) size: Point,
    pub(crate) scene: Scene,
}

impl Picture {
    pub(crate) fn new(title: &str, content: Scene) -> Picture {
        let margin = point(10.0, 10.0);
        let size = content.size() + margin * 2.0;
        let mut scene = Scene::default();
        scene.place(content, margin);
        // With like things together, a format states each style once.
        scene.strokes.sort_by(|a, b| order((a.layer, a.pen), (b.layer, b.pen)));
        scene.texts.sort_by(|a, b| order((a.font, a.centred), (b.font, b.centred)));
        Picture { title: title.to_owned(), size: point(size.x.ceil(), size.y.ceil()), scene }
    }
}

fn order<T: PartialOrd>(a: T, b: T) -> Ordering {
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}
