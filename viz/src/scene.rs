//! Shapes and text at fixed places: what every picture comes down to, whatever its format.

use crate::geometry::{Point, Rect, point};
use crate::style::{FAINT, Font, PANEL, Pen, wrap};

/// The order of painting. Things on one layer do not hide each other.
pub(crate) mod layer {
    pub(crate) const PANEL: u32 = 0;
    pub(crate) const HALO: u32 = 1;
    pub(crate) const WIRE: u32 = 2;
    pub(crate) const BODY: u32 = 3;
    pub(crate) const BADGE: u32 = 4;
    pub(crate) const SIGN: u32 = 5;
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// With the radius of its corners.
    Rect(Rect, f64),
    Circle(Point, f64),
    Polygon(Vec<Point>),
    Curve(Curve),
}

/// Cubic Béziers end to end: a first point, then three points for each.
#[derive(Clone, Debug, Default)]
pub(crate) struct Curve(pub Vec<Point>);

impl Curve {
    pub(crate) fn line(from: Point, to: Point) -> Curve {
        Curve(vec![from, from, to, to])
    }

    pub(crate) fn start(&self) -> Point {
        self.0[0]
    }

    pub(crate) fn end(&self) -> Point {
        self.0[self.0.len() - 1]
    }

    pub(crate) fn line_to(&mut self, to: Point) {
        if (to - self.end()).length() > 0.01 {
            self.0.extend([self.end(), to, to]);
        }
    }

    /// Continues to `to`, leaving and arriving horizontally.
    pub(crate) fn swerve_to(&mut self, to: Point) {
        let from = self.end();
        let reach = point((to.x - from.x) / 2.0, 0.0);
        self.0.extend([from + reach, to - reach, to]);
    }

    pub(crate) fn reversed(mut self) -> Curve {
        self.0.reverse();
        self
    }

    /// Each Bézier's four points.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = [Point; 4]> {
        self.0.windows(4).step_by(3).map(|p| [p[0], p[1], p[2], p[3]])
    }

    /// Points along the curve, `steps` to a piece.
    pub(crate) fn samples(&self, steps: u32) -> impl Iterator<Item = Point> {
        let along = self.pieces().flat_map(move |[a, b, c, d]| {
            (1..=steps).map(move |step| {
                let t = f64::from(step) / f64::from(steps);
                let s = 1.0 - t;
                a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
            })
        });
        std::iter::once(self.start()).chain(along)
    }
}

impl Shape {
    fn bounds(&self) -> Option<Rect> {
        let dot = |at: Point| Rect { min: at, max: at };
        match self {
            Shape::Rect(rect, _) => Some(*rect),
            Shape::Circle(centre, radius) => Some(dot(*centre).grown(*radius)),
            Shape::Polygon(corners) => corners.iter().copied().map(dot).reduce(Rect::union),
            Shape::Curve(curve) => curve.samples(6).map(dot).reduce(Rect::union),
        }
    }

    fn shift(&mut self, by: Point) {
        match self {
            Shape::Rect(rect, _) => *rect = Rect::at(rect.min + by, rect.size()),
            Shape::Circle(centre, _) => *centre = *centre + by,
            Shape::Polygon(points) | Shape::Curve(Curve(points)) => {
                points.iter_mut().for_each(|at| *at = *at + by);
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stroke {
    pub layer: u32,
    pub pen: Pen,
    pub shape: Shape,
}

/// One line of text, painted above every shape.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub font: Font,
    /// Whether it stands in the middle of its room, or at the left.
    pub centred: bool,
    pub room: Rect,
    pub text: String,
}

impl Text {
    /// The point of the baseline that the text is aligned to.
    pub(crate) fn anchor(&self) -> Point {
        let centre = self.room.centre();
        let x = if self.centred { centre.x } else { self.room.min.x };
        point(x, centre.y + 0.32 * self.font.size)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scene {
    pub strokes: Vec<Stroke>,
    pub texts: Vec<Text>,
}

impl Scene {
    pub(crate) fn draw(&mut self, layer: u32, shape: Shape, pen: Pen) {
        self.strokes.push(Stroke { layer, pen, shape });
    }

    /// Draws the pale frame behind one picture of several.
    pub(crate) fn panel(&mut self, rect: Rect) {
        self.draw(layer::PANEL, Shape::Rect(rect, 8.0), Pen::line(FAINT, 1.0).filled(PANEL));
    }

    /// Draws a curve with an arrowhead at its end.
    pub(crate) fn arrow(&mut self, mut curve: Curve, pen: Pen) {
        let (tip, length) = (curve.end(), 4.0 + 1.6 * pen.width);
        let behind = curve.samples(16).filter(|&at| (tip - at).length() >= length).last();
        let way = (tip - behind.unwrap_or(curve.start())).unit();
        let (base, wing) = (tip - way * length, way.normal() * (length * 0.4));
        // The line stops inside the head, or its width would blunt the tip.
        for at in curve.0.iter_mut().rev().take_while(|at| **at == tip) {
            *at = tip - way * (length * 0.6);
        }
        let head = Shape::Polygon(vec![tip, base + wing, base - wing]);
        self.draw(layer::WIRE, Shape::Curve(curve), pen);
        self.draw(layer::BODY, head, Pen::solid(pen.colour));
    }

    /// Writes a line of text around `centre`.
    pub(crate) fn label(&mut self, centre: Point, text: &str, font: Font) {
        self.push_text(Rect::around(centre, font.measure(text)), text, font, true);
    }

    /// Writes a line of text from its top left corner.
    pub(crate) fn write(&mut self, corner: Point, text: &str, font: Font) {
        self.push_text(Rect::at(corner, font.measure(text)), text, font, false);
    }

    fn push_text(&mut self, room: Rect, text: &str, font: Font, centred: bool) {
        if !text.is_empty() {
            self.texts.push(Text { font, centred, room, text: text.to_owned() });
        }
    }

    /// Text broken into lines of at most `columns`.
    pub(crate) fn paragraph(text: &str, font: Font, columns: usize) -> Scene {
        let mut scene = Scene::default();
        for (row, line) in wrap(text, columns).into_iter().enumerate() {
            scene.write(point(0.0, row as f64 * font.size * 1.35), line, font);
        }
        scene
    }

    /// The same, cut short after about so many `lines`.
    pub(crate) fn abridged(text: &str, font: Font, columns: usize, lines: usize) -> Scene {
        let cut = text
            .char_indices()
            .nth(lines * columns)
            .map(|(end, _)| text[..end].to_owned() + " ...");
        Scene::paragraph(cut.as_deref().unwrap_or(text), font, columns)
    }

    pub(crate) fn bounds(&self) -> Rect {
        let shapes = self.strokes.iter().filter_map(|stroke| stroke.shape.bounds());
        shapes
            .chain(self.texts.iter().map(|text| text.room))
            .reduce(Rect::union)
            .unwrap_or_default()
    }

    pub(crate) fn size(&self) -> Point {
        self.bounds().size()
    }

    /// Adds `other` where it is.
    pub(crate) fn extend(&mut self, other: Scene) {
        self.strokes.extend(other.strokes);
        self.texts.extend(other.texts);
    }

    /// Adds `other`, moved so that its top left corner is at `corner`.
    pub(crate) fn place(&mut self, mut other: Scene, corner: Point) {
        let by = corner - other.bounds().min;
        other.strokes.iter_mut().for_each(|stroke| stroke.shape.shift(by));
        for text in &mut other.texts {
            text.room = Rect::at(text.room.min + by, text.room.size());
        }
        self.extend(other);
    }

    /// Adds `other`, moved so that its middle is at `centre`.
    pub(crate) fn centre(&mut self, other: Scene, centre: Point) {
        let corner = centre - other.size() * 0.5;
        self.place(other, corner);
    }

    /// Scenes one above the other, flush left. Empty ones take no room.
    pub(crate) fn stack(scenes: impl IntoIterator<Item = Scene>, gap: f64) -> Scene {
        let (mut whole, mut top) = (Scene::default(), 0.0);
        for scene in scenes {
            let height = scene.size().y;
            whole.place(scene, point(0.0, top));
            top += if height > 0.0 { height + gap } else { 0.0 };
        }
        whole
    }

    /// Scenes side by side, in rows no wider than `width`.
    pub(crate) fn rows(scenes: Vec<Scene>, width: f64, gap: Point) -> Scene {
        let sizes: Vec<Point> = scenes.iter().map(Scene::size).collect();
        let mut whole = Scene::default();
        for (scene, corner) in scenes.into_iter().zip(crate::geometry::flow(&sizes, width, gap).0) {
            whole.place(scene, corner);
        }
        whole
    }
}

impl FromIterator<Scene> for Scene {
    fn from_iter<I: IntoIterator<Item = Scene>>(scenes: I) -> Scene {
        let mut whole = Scene::default();
        scenes.into_iter().for_each(|scene| whole.extend(scene));
        whole
    }
}
