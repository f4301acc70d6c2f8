//! Two steps from one state, side by side.

use crate::hypergraph::heading;
use crate::mark::{Mark, legend};
use crate::panels::Grid;
use crate::picture::{Error, Options, Picture};
use crate::scene::Scene;
use crate::strip::Still;
use crate::style::{INK, NOTE, SMALL};

/// A state between its two results.
#[derive(Clone, Debug)]
pub struct Fork<'a> {
    /// The state.
    pub source: Still<'a>,
    /// Each step's rule and target.
    pub steps: [(String, Still<'a>); 2],
    /// What to write above it.
    pub title: String,
    /// What to say of the results.
    pub ending: String,
}

impl Fork<'_> {
    /// The picture. The limit holds for each state.
    pub fn picture(&self, options: &Options) -> Result<Picture, Error> {
        let (mut grid, mut before) = (Grid::default(), None);
        let stills = [
            (1, "source", &self.source),
            (0, &self.steps[0].0, &self.steps[0].1),
            (2, &self.steps[1].0, &self.steps[1].1),
        ];
        for (column, rule, still) in stills {
            let scene = match still {
                Still::Boxes(boxes) => boxes.scene(options)?,
                Still::Graph(figure) => {
                    let placed = figure.place(options, before.as_ref())?;
                    let scene = placed.whole();
                    before.get_or_insert(placed);
                    scene
                }
            };
            let caption = if column == 1 { rule.to_owned() } else { format!("after {rule}") };
            grid.panel(
                (0, column),
                "",
                Scene::stack([Scene::paragraph(&caption, SMALL.coloured(INK), 60), scene], 8.0),
            );
        }
        grid.arrow((0, 1), (0, 0));
        grid.arrow((0, 1), (0, 2));
        let (body, ending) = (grid.finish(), Scene::paragraph(&self.ending, NOTE, 80));
        let (title, width) = (heading(&self.title, body.size().x), body.size().x);
        let legend = legend(vec![Mark::MOVED.entry("moved or changed by the step"), ending], width);
        Ok(Picture::new(&self.title, Scene::stack([title, body, legend], 10.0)))
    }
}
