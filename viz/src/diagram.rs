//! One step with a borrowed context, as the diagram of Bonchi, Gadducci and Monreale's
//! Definition 4.3.

use ambigraph_graph::Node;
use ambigraph_rewrite::textbook::BorrowedStep;

use crate::geometry::point;
use crate::hypergraph::{Figure, heading};
use crate::mark::Mark;
use crate::panels::Grid;
use crate::picture::{Error, Options, Picture};
use crate::scene::Scene;
use crate::span::{Numbers, beyond_the_span};

/// A transition, ready to draw.
#[derive(Clone, Debug)]
pub struct Diagram<'a> {
    /// Its graphs and morphisms.
    pub step: BorrowedStep<'a>,
    /// The step's `J → G`, with its labels.
    pub source: Figure<'a>,
    /// Labels for the nodes of `L` that are borrowed. The others are numbered.
    pub borrowed: Vec<(Node, String)>,
    /// The lines to write above it, below the name of the production.
    pub caption: String,
}

impl Diagram<'_> {
    /// All eleven graphs. A node has one label throughout, and `D`, `I`, `G` and `C` are drawn
    /// where they lie in `L` and in `G⁺`.
    pub fn picture(&self, options: &Options) -> Result<Picture, Error> {
        let (step, rule) = (&self.step, self.step.production);
        options.admit(step.g_plus.node_count() + step.g_plus.edge_count(), "nodes and edges")?;

        // Everything takes its labels and marks from G⁺.
        let borrowed = self.borrowed.iter().map(|(node, name)| (step.l_g_plus.node(*node), name));
        let mut g_plus = self.source.push(&step.g_plus, &step.g_g_plus).named(borrowed);
        g_plus.mark_outside(&step.g_g_plus, |mark| *mark = Mark::BORROWED);
        g_plus.mark_outside(&step.c_g_plus, |mark| mark.deleted = true);
        let mut numbers = Numbers::default();
        numbers.fill(&mut g_plus);
        let l = g_plus.pull(&rule.left, &step.l_g_plus);
        let mut r = l.pull(&rule.interface, &rule.l).push(&rule.right, &rule.r);
        numbers.fill(&mut r);
        let created = step.r_h.nodes.iter().zip(&r.nodes);
        let created = created.map(|(&node, look)| (node, &look.names[0]));
        let h = g_plus.pull(&step.c, &step.c_g_plus).push(&step.h, &step.c_h).named(created);
        let f = g_plus.pull(&step.f, &step.f_g_plus);
        let (j, k) = (f.pull(&step.j, &step.j_f), f.pull(&step.k, &step.k_f));

        let whole = g_plus.place_with(options.engine, None)?;
        let place = |figure: &Figure| figure.place_with(options.engine, Some(&whole));
        let left = place(&l)?;
        let context = match f.graph.edge_count() {
            0 => f.discrete(8),
            _ => place(&f)?.whole(),
        };
        let rows = [
            vec![
                ("D", left.image(&step.d_l)),
                ("L", left.whole()),
                ("I", left.image(&rule.l)),
                ("R", place(&r)?.whole()),
            ],
            vec![
                ("G", whole.image(&step.g_g_plus)),
                ("G⁺", whole.whole()),
                ("C", whole.image(&step.c_g_plus)),
                ("H", place(&h)?.whole()),
            ],
            vec![("J", j.discrete(8)), ("F", context), ("K", k.discrete(8))],
        ];
        let mut grid = Grid::default();
        for (row, panels) in rows.into_iter().enumerate() {
            for (column, (title, scene)) in panels.into_iter().enumerate() {
                grid.panel((row, column), title, scene);
            }
            grid.arrow((row, 0), (row, 1));
            grid.arrow((row, 2), (row, 1));
            grid.arrow((row, 2), (row.min(1), 3));
        }
        (0..4).for_each(|column| grid.arrow((0, column), (1, column)));
        for column in 0..3 {
            grid.arrow((2, column), (1, column));
            grid.square((0, column), "PO");
        }
        grid.square((1, 0), "PO");
        grid.square((1, 1), "PB");
        let marks = [(Mark::BORROWED, "borrowed"), (Mark::DELETED, "deleted"), (Mark::NEW, "new")];
        let marks = Scene::stack(marks.map(|(mark, meaning)| mark.entry(meaning)), 6.0);
        let sorts = Scene::stack(self.source.typing.entries(), 6.0);
        grid.aside((2, 3), Scene::rows(vec![marks, sorts], f64::MAX, point(10.0, 0.0)));

        let body = grid.finish();
        let width = body.size().x;
        let title = format!("rule {}\n{}", rule.name, self.caption);
        let caption = Scene::stack(title.lines().map(|line| heading(line, width)), 2.0);
        let scene = Scene::stack([caption, body, beyond_the_span(rule, &l, &r, width)], 10.0);
        Ok(Picture::new(&title, scene))
    }
}
