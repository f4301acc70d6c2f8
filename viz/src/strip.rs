//! A trace as a strip: its states in reading order, with an arrow for each step.

use crate::boxes::Boxes;
use crate::geometry::{Point, Rect, point};
use crate::hypergraph::Figure;
use crate::mark::{Mark, legend};
use crate::picture::{Error, Options, Picture};
use crate::scene::{Curve, Scene};
use crate::style::{INK, NOTE, Pen, SMALL};

/// How wide a row of frames may grow.
const WIDTH: f64 = 1000.0;

/// The picture of one state.
#[derive(Clone, Debug)]
pub enum Still<'a> {
    /// A process.
    Boxes(Boxes),
    /// A graph.
    Graph(Figure<'a>),
}

impl Still<'_> {
    /// Refuses a state that is too large to draw.
    pub fn admit(&self, options: &Options) -> Result<(), Error> {
        match self {
            Still::Boxes(boxes) => boxes.admit(options),
            Still::Graph(figure) => figure.admit(options),
        }
    }
}

/// A run.
#[derive(Clone, Debug)]
pub struct Trace<'a> {
    /// Its first state.
    pub start: Still<'a>,
    /// Each step's rule and target.
    pub steps: Vec<(String, Still<'a>)>,
    /// What to say of its last state.
    pub ending: String,
}

impl Trace<'_> {
    /// The strip. The limit holds for each state.
    pub fn picture(&self, title: &str, options: &Options) -> Result<Picture, Error> {
        let stills = [(None, &self.start)].into_iter();
        let stills = stills.chain(self.steps.iter().map(|(rule, still)| (Some(rule), still)));
        let arrow =
            self.steps.iter().map(|(rule, _)| SMALL.measure(rule).x + 18.0).fold(44.0, f64::max);
        let (mut rows, mut left, mut before) = (vec![Vec::new()], 0.0, None);
        for (number, (rule, still)) in stills.enumerate() {
            let scene = match still {
                Still::Boxes(boxes) => boxes.scene(options)?,
                Still::Graph(figure) => {
                    before.insert(figure.place(options, before.as_ref())?).whole()
                }
            };
            let width = scene.size().x + 24.0;
            if rule.is_some() && left + arrow + width > WIDTH {
                rows.push(Vec::new());
                left = 0.0;
            }
            left += if rule.is_some() { arrow } else { 0.0 };
            rows.last_mut().expect("there is a first row").push((number, rule, scene, left));
            left += width;
        }

        let (mut strip, mut top) = (Scene::default(), 0.0);
        for row in rows {
            let height = row.iter().map(|(.., scene, _)| scene.size().y).fold(0.0, f64::max) + 36.0;
            for (number, rule, scene, left) in row {
                let rect = Rect::at(point(left, top), point(scene.size().x + 24.0, height));
                strip.panel(rect);
                strip.write(rect.min + point(7.0, 4.0), &number.to_string(), NOTE);
                strip.centre(scene, rect.centre() + point(0.0, 6.0));
                if let Some(rule) = rule {
                    step(&mut strip, point(left, rect.centre().y), arrow, rule);
                }
            }
            top += height + 16.0;
        }
        let ending = Scene::paragraph(&self.ending, NOTE, 80);
        let legend = legend(vec![Mark::MOVED.entry("moved or changed by the step"), ending], WIDTH);
        Ok(Picture::new(title, Scene::stack([strip, legend], 10.0)))
    }
}

/// An arrow of this length that ends at `to`, under the rule's name.
fn step(scene: &mut Scene, to: Point, length: f64, rule: &str) {
    let line = Curve::line(to - point(length - 5.0, 0.0), to - point(4.0, 0.0));
    scene.arrow(line, Pen::line(INK, 1.5));
    scene.label(to - point(length / 2.0, 11.0), rule, SMALL.coloured(INK));
}
