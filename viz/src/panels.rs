//! Commutative diagrams whose objects are pictures.

use crate::geometry::{Point, Rect, point};
use crate::scene::{Curve, Scene};
use crate::style::{Font, INK, NOTE, Pen, TITLE};

/// A row and a column.
pub(crate) type Cell = (usize, usize);

const GAP: Point = point(40.0, 38.0);
const PADDING: Point = point(14.0, 12.0);

#[derive(Default)]
pub(crate) struct Grid {
    /// A scene with no title has no frame either.
    panels: Vec<(Cell, Option<&'static str>, Scene)>,
    arrows: Vec<(Cell, Cell)>,
    squares: Vec<(Cell, &'static str)>,
}

impl Grid {
    pub(crate) fn panel(&mut self, cell: Cell, title: &'static str, scene: Scene) {
        self.panels.push((cell, Some(title), scene));
    }

    pub(crate) fn aside(&mut self, cell: Cell, scene: Scene) {
        self.panels.push((cell, None, scene));
    }

    /// An arrow between neighbours, which may be diagonal ones.
    pub(crate) fn arrow(&mut self, from: Cell, to: Cell) {
        self.arrows.push((from, to));
    }

    /// Says what kind of square has its top left corner in `cell`.
    pub(crate) fn square(&mut self, cell: Cell, kind: &'static str) {
        self.squares.push((cell, kind));
    }

    pub(crate) fn finish(self) -> Scene {
        // A title has a strip to itself: down the left side, or along the top of a tall picture.
        let strip = |title: Option<&str>, scene: &Scene| match (title, scene.size()) {
            (None, _) => Point::default(),
            (_, size) if size.y > 1.5 * size.x => point(0.0, 16.0),
            (Some(title), _) => point(TITLE.measure(title).x, 0.0),
        };
        let (mut widths, mut heights) = ([0.0_f64; 8], Vec::<f64>::new());
        for &((row, column), title, ref scene) in &self.panels {
            let size = scene.size() + PADDING * 2.0 + strip(title, scene);
            let size = size.max(title.map_or(size, |title| TITLE.measure(title) + PADDING));
            heights.resize(heights.len().max(row + 1), 0.0);
            widths[column] = widths[column].max(size.x);
            heights[row] = heights[row].max(size.y).max(48.0);
        }
        let frame = |(row, column): Cell| {
            let left: f64 = widths[..column].iter().map(|width| width + GAP.x).sum();
            let top: f64 = heights[..row].iter().map(|height| height + GAP.y).sum();
            Rect::at(point(left, top), point(widths[column], heights[row]))
        };
        let mut whole = Scene::default();
        for (cell, title, scene) in self.panels {
            let rect = frame(cell);
            if let Some(title) = title {
                whole.panel(rect);
                whole.write(rect.min + point(8.0, 4.0), title, TITLE);
            }
            let centre = rect.centre() + strip(title, &scene) * 0.5;
            whole.centre(scene, centre);
        }
        for (from, to) in self.arrows {
            let way = point(to.1 as f64 - from.1 as f64, to.0 as f64 - from.0 as f64);
            let side = |rect: Rect, way: Point| {
                let half = rect.size() * 0.5 + point(4.0, 4.0);
                rect.centre() + point(half.x * way.x, half.y * way.y)
            };
            let line = Curve::line(side(frame(from), way), side(frame(to), way * -1.0));
            whole.arrow(line, Pen::line(INK, 1.6));
        }
        for (cell, kind) in self.squares {
            whole.label(frame(cell).max + GAP * 0.5, kind, Font { size: 12.0, ..NOTE });
        }
        whole
    }
}
