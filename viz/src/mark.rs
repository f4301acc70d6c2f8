//! What a step does to an item, shown by colour and, for print in grey, by dashes and signs.

use crate::geometry::{Point, Rect, point};
use crate::scene::{Curve, Scene, Shape, layer};
use crate::style::{BLUE, Dash, GREEN, Hue, INK, NOTE, PAPER, Pen, RED};

/// An item may be borrowed and then deleted, so these are independent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    pub borrowed: bool,
    pub deleted: bool,
    pub new: bool,
    /// It has changed its place or its form since the picture before.
    pub moved: bool,
}

impl Mark {
    pub(crate) const NONE: Mark =
        Mark { borrowed: false, deleted: false, new: false, moved: false };
    pub(crate) const BORROWED: Mark = Mark { borrowed: true, ..Mark::NONE };
    pub(crate) const DELETED: Mark = Mark { deleted: true, ..Mark::NONE };
    pub(crate) const NEW: Mark = Mark { new: true, ..Mark::NONE };
    pub(crate) const MOVED: Mark = Mark { moved: true, ..Mark::NONE };

    pub(crate) fn hue(self) -> Option<Hue> {
        let hues = [(self.borrowed, BLUE), (self.deleted, RED), (self.new || self.moved, GREEN)];
        hues.into_iter().find_map(|(marked, hue)| marked.then_some(hue))
    }

    /// A wire's pen, marked.
    pub(crate) fn wire(self, pen: Pen) -> Pen {
        let dash = if self.borrowed { Dash::Dashed } else { pen.dash };
        Pen { colour: self.hue().map_or(pen.colour, |hue| hue.line), dash, ..pen }
    }

    /// A box's pen, marked.
    pub(crate) fn body(self, pen: Pen) -> Pen {
        let Some(hue) = self.hue() else { return pen };
        let width = if self.new || self.moved { 2.2 } else { 1.3 };
        Pen { width, ..self.wire(pen) }.filled(hue.fill)
    }

    /// Puts a minus on what is deleted and a plus on what is new.
    pub(crate) fn sign(self, scene: &mut Scene, at: Point) {
        if self.deleted || self.new {
            let hue = if self.deleted { RED } else { GREEN };
            scene.draw(layer::BADGE, Shape::Circle(at, 4.6), Pen::solid(hue.line));
            for &arm in &[point(2.8, 0.0), point(0.0, 2.8)][..if self.new { 2 } else { 1 }] {
                let bar = Shape::Curve(Curve::line(at - arm, at + arm));
                scene.draw(layer::SIGN, bar, Pen::line(PAPER, 1.4));
            }
        }
    }

    /// One line of a legend.
    pub(crate) fn entry(self, meaning: &str) -> Scene {
        let mut sample = Scene::default();
        let rect = Rect::around(Point::default(), point(24.0, 14.0));
        sample.draw(layer::BODY, Shape::Rect(rect, 3.0), self.body(Pen::line(INK, 1.0)));
        self.sign(&mut sample, point(rect.max.x, rect.min.y + 2.0));
        entry(sample, 22.0, meaning)
    }
}

/// A sample drawn around the origin, with its meaning `indent` to the right.
pub(crate) fn entry(mut sample: Scene, indent: f64, meaning: &str) -> Scene {
    sample.write(point(indent, -NOTE.measure(meaning).y / 2.0), meaning, NOTE);
    sample
}

/// Entries in rows no wider than `width`.
pub(crate) fn legend(entries: Vec<Scene>, width: f64) -> Scene {
    Scene::rows(entries, width, point(12.0, 6.0))
}
