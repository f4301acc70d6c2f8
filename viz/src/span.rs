//! A production as its span `L ← I → R` (Bonchi, Gadducci and Monreale, Definition 4.1).

use ambigraph_graph::{Graph, Morphism, Node};
use ambigraph_rewrite::{Condition, Effect, Production};

use crate::geometry::point;
use crate::hypergraph::{Figure, NodeLook, Typing, heading};
use crate::mark::{Mark, legend};
use crate::panels::Grid;
use crate::picture::{Error, Options, Picture};
use crate::scene::Scene;
use crate::style::NOTE;

/// A production, ready to draw.
#[derive(Clone, Debug)]
pub struct Rule<'a> {
    /// The types of its graphs.
    pub typing: Typing<'a>,
    /// The span.
    pub production: &'a Production,
    /// Labels for nodes of `L`. A node may have several, and one with none is numbered.
    pub names: Vec<(Node, String)>,
    /// What to write above it, after its name.
    pub caption: String,
}

/// Spans one above the other. A node has the same label in all three graphs, and the same place
/// in `L` and `I`.
pub fn spans(rules: &[Rule], options: &Options) -> Result<Picture, Error> {
    let mut scenes: Vec<_> =
        rules.iter().map(|rule| rule.scene(options)).collect::<Result<_, _>>()?;
    if let Some(rule) = rules.first() {
        let mut entries = rule.typing.entries();
        entries.extend([Mark::DELETED.entry("deleted"), Mark::NEW.entry("new")]);
        scenes.push(legend(entries, 700.0));
    }
    let names: Vec<&str> = rules.iter().map(|rule| rule.production.name.as_str()).collect();
    Ok(Picture::new(&names.join(", "), Scene::stack(scenes, 20.0)))
}

impl Rule<'_> {
    fn scene(&self, options: &Options) -> Result<Scene, Error> {
        let production = self.production;
        let mut numbers = Numbers::default();
        let mut left = Figure::bare(self.typing, production.left.clone());
        self.names
            .iter()
            .for_each(|(node, name)| left.nodes[node.index()].names.push(name.clone()));
        numbers.fill(&mut left);
        left.mark_outside(&production.l, |mark| mark.deleted = true);
        let mut right =
            left.pull(&production.interface, &production.l).push(&production.right, &production.r);
        numbers.fill(&mut right);

        let placed = left.place(options, None)?;
        let mut grid = Grid::default();
        grid.panel((0, 0), "L", placed.whole());
        grid.panel((0, 1), "I", placed.image(&production.l));
        grid.panel((0, 2), "R", right.place(options, Some(&placed))?.whole());
        grid.arrow((0, 1), (0, 0));
        grid.arrow((0, 1), (0, 2));
        let body = grid.finish();
        let width = body.size().x;

        let (mut forbidden, mut waiting) = (Vec::new(), Vec::new());
        waiting.extend(production.unless.iter().rev().map(|condition| (condition, 0)));
        while let Some((condition, depth)) = waiting.pop() {
            if let Condition::Extends(graph, inner) = condition {
                let mut figure = Figure::bare(self.typing, graph.clone());
                let names = left.nodes.iter().map(|look| look.names.clone());
                figure.nodes.iter_mut().zip(names).for_each(|(look, names)| look.names = names);
                let (mut grid, title) =
                    (Grid::default(), if depth == 0 { "unless" } else { "… unless" });
                grid.panel((0, 0), title, figure.place(options, Some(&placed))?.whole());
                forbidden.push(grid.finish());
                waiting.extend(inner.iter().rev().map(|condition| (condition, depth + 1)));
            }
        }
        let forbidden = Scene::rows(forbidden, width, point(12.0, 12.0));
        let notes = beyond_the_span(production, &left, &right, width);
        let title = heading(&format!("rule {}: {}", production.name, self.caption), width);
        Ok(Scene::stack([title, body, forbidden, notes], 8.0))
    }
}

/// Says in words what a production does or requires that its span does not show.
pub(crate) fn beyond_the_span(
    rule: &Production,
    left: &Figure,
    right: &Figure,
    width: f64,
) -> Scene {
    let label = |node: Node| left.node_label(node).0;
    let effects = rule.effects.iter().map(|effect| match *effect {
        Effect::Discard { region } => format!("discards what hangs below {}", label(region)),
        Effect::Copy { region, into } => {
            format!("copies what hangs below {} to {}", label(region), right.node_label(into).0)
        }
        Effect::Move { region, into } => {
            format!("moves what hangs below {} to {}", label(region), right.node_label(into).0)
        }
        Effect::Substitute { region, name } => {
            let what =
                if label(name).starts_with(char::is_uppercase) { "process" } else { "message" };
            format!("puts the {what} below {} wherever {} is used", label(region), label(name))
        }
    });
    let conditions = rule.unless.iter().filter_map(|condition| match *condition {
        Condition::Extends(..) => None,
        Condition::Same(one, other) => {
            Some(format!("asks that {} and {} differ", label(one), label(other)))
        }
        Condition::Private(name) => Some(format!("asks that {} is free", label(name))),
        Condition::Knows { region, scope } => Some(format!(
            "does not apply if what hangs below {} uses a name private to {}",
            label(region),
            label(scope)
        )),
    });
    let clauses: Vec<String> = effects.chain(conditions).collect();
    if clauses.is_empty() {
        return Scene::default();
    }
    let text = format!("Only the span's part is drawn. The rule also {}.", clauses.join(", and "));
    Scene::paragraph(&text, NOTE, (width / NOTE.measure("x").x).max(40.0) as usize)
}

/// Hands out numbers to the nodes that have no label.
#[derive(Default)]
pub(crate) struct Numbers(usize);

impl Numbers {
    pub(crate) fn fill(&mut self, figure: &mut Figure) {
        for look in figure.nodes.iter_mut().filter(|look| look.names.is_empty()) {
            self.0 += 1;
            look.names.push(format!("({})", self.0));
        }
    }
}

/// Labels and marks travel along morphisms, which is what makes corresponding items look alike.
impl<'a> Figure<'a> {
    /// The domain of a morphism into this graph, each item looking like its image.
    pub(crate) fn pull(&self, domain: &Graph, morphism: &Morphism) -> Figure<'a> {
        Figure {
            nodes: morphism.nodes.iter().map(|node| self.nodes[node.index()].clone()).collect(),
            edges: morphism.edges.iter().map(|edge| self.edges[edge.index()]).collect(),
            ..Figure::bare(self.typing, domain.clone())
        }
    }

    /// The codomain of a morphism from this graph. What the morphism misses is new.
    pub(crate) fn push(&self, codomain: &Graph, morphism: &Morphism) -> Figure<'a> {
        let mut figure = Figure::bare(self.typing, codomain.clone());
        for (NodeLook { names, mark, .. }, image) in self.nodes.iter().zip(&morphism.nodes) {
            let look = &mut figure.nodes[image.index()];
            // A merged node is borrowed only if all of it is.
            look.mark =
                if look.names.is_empty() || look.mark == *mark { *mark } else { Mark::NONE };
            look.names.extend(names.iter().cloned());
        }
        for (&mark, image) in self.edges.iter().zip(&morphism.edges) {
            figure.edges[image.index()] = mark;
        }
        figure.mark_outside(morphism, |mark| mark.new = true);
        figure
    }

    /// Changes the mark of each item outside the image of a morphism into this graph.
    pub(crate) fn mark_outside(&mut self, morphism: &Morphism, change: impl Fn(&mut Mark)) {
        for node in self.graph.nodes().filter(|node| !morphism.nodes.contains(node)) {
            change(&mut self.nodes[node.index()].mark);
        }
        for edge in self.graph.edges().filter(|edge| !morphism.edges.contains(edge)) {
            change(&mut self.edges[edge.index()]);
        }
    }
}
