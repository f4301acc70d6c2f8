//! Pictures of processes, runs, transitions and rules.

mod changes;
mod diagram;
pub(crate) mod page;
mod rules;
mod view;

use std::io::Write;

use ambigraph_viz::{self as viz, Engine, Options, Trace};

use self::view::Views;
use crate::{Conflict, Error, Format, Process, Reduct, Run};

/// What a picture of a process shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// The hypergraph that encodes it, laid out by Graphviz if that is installed.
    Graph,
    /// Nested boxes.
    Boxes,
}

/// What places the nodes of a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Graphviz if it is installed, and the built-in layout if not.
    #[default]
    Auto,
    /// Fails if Graphviz is not installed.
    Graphviz,
    /// The same on every machine.
    BuiltIn,
}

/// How pictures are made. The default is that of the command.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Drawing(pub(crate) Options);

impl Drawing {
    /// The highest [`Drawing::limit`] that counts. Laying out more takes minutes.
    pub const MAX_LIMIT: usize = viz::MAX_LIMIT;

    /// Lays graphs out in this way.
    pub fn layout(self, layout: Layout) -> Drawing {
        let engine = match layout {
            Layout::Auto => Engine::Auto,
            Layout::Graphviz => Engine::Graphviz,
            Layout::BuiltIn => Engine::BuiltIn,
        };
        Drawing(Options { engine, ..self.0 })
    }

    /// Refuses more nodes and edges, boxes and prefixes, or states and transitions than this.
    pub fn limit(self, limit: usize) -> Drawing {
        Drawing(Options { limit, ..self.0 })
    }
}

/// A finished picture.
#[derive(Clone, Debug)]
pub struct Picture(pub(crate) viz::Picture);

impl Picture {
    /// The formats of [`Picture::write`].
    pub const FORMATS: &[Format] = &[Format::Svg, Format::Tikz, Format::Tex];

    /// An SVG document.
    pub fn svg(&self) -> String {
        self.0.svg()
    }

    /// Writes it.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        let text = match format {
            Format::Svg => self.svg(),
            Format::Tikz => self.0.tikz().map_err(refusal)?,
            Format::Tex => self.0.latex().map_err(refusal)?,
            _ => return Err(format.unsuited("a picture")),
        };
        Ok(out.write_all(text.as_bytes())?)
    }
}

pub(crate) fn refusal(error: viz::Error) -> Error {
    match error {
        viz::Error::TooLarge { .. } => {
            Error::limit(format!("{error}\n`--limit N` allows more, up to {}", viz::MAX_LIMIT))
        }
        viz::Error::Graphviz(_) => {
            Error::input(format!("{error}\n`--layout built-in` needs no Graphviz"))
        }
        _ => Error::limit(error),
    }
}

impl Process {
    /// A picture, as an SVG document. It fails if that would be too large to read.
    pub fn draw(&self, view: View) -> Result<String, Error> {
        Ok(self.picture(view, Drawing::default())?.svg())
    }

    /// The same, in any format.
    pub fn picture(&self, view: View, Drawing(options): Drawing) -> Result<Picture, Error> {
        let (Views { figure, boxes }, caption) = (Views::of(&self.state), self.to_string());
        match (view, boxes) {
            (View::Graph, _) => (figure.picture(&caption, &options).map(Picture))
                .map_err(|error| refusal(error).offer("a .dot file has no limit")),
            (_, Some(boxes)) => boxes.picture(&caption, &options).map(Picture).map_err(refusal),
            (_, None) => Err(Error::input("a plain graph has no boxes: leave `--boxes` out")),
        }
    }

    /// Its hypergraph for Graphviz, of any size.
    pub fn dot(&self) -> String {
        Views::of(&self.state).figure.dot()
    }
}

impl Run {
    /// Its next steps as a strip, with what each moved marked, and whether the run ends there.
    pub fn picture(mut self, steps: usize, drawing: Drawing) -> Result<(Picture, bool), Error> {
        let (start, options, mut run) = (self.now.clone(), &drawing.0, Vec::new());
        let is_over = loop {
            Views::of(&self.now.state).still().admit(options).map_err(refusal)?;
            options.admit(run.len(), "steps").map_err(refusal)?;
            match self.next().transpose()? {
                Some(step) if run.len() < steps => run.push(step),
                next => break next.is_none(),
            }
        };
        let ending = if is_over { "The last state is terminal." } else { "The run goes on." };
        Ok((strip(&start, &run, ending.into(), drawing)?, is_over))
    }
}

impl Conflict {
    /// Its source between its two results, with what each step moved marked.
    pub fn picture(&self, Drawing(options): Drawing) -> Result<Picture, Error> {
        let steps = [0, 1].map(|at| {
            let after = &self.targets[at].state;
            let (_, moved) = changes::between(&self.source.state, after, after);
            (self.rules[at].clone(), Views::of(after).moved(&moved).still())
        });
        let (source, title) =
            (Views::of(&self.source.state).still(), format!("{}: {}", self.heading(), self.source));
        let fork =
            viz::Fork { source, steps, title, ending: format!("The results {}.", self.verdict()) };
        fork.picture(&options).map(Picture).map_err(refusal)
    }
}

/// A run, with what each step moved marked.
pub(crate) fn strip(
    start: &Process,
    run: &[Reduct],
    ending: String,
    Drawing(options): Drawing,
) -> Result<Picture, Error> {
    let mut trace = Trace { start: Views::of(&start.state).still(), steps: Vec::new(), ending };
    let sources = [start].into_iter().chain(run.iter().map(|step| &step.target));
    for (before, step) in sources.zip(run) {
        let (after, arrow) = (&step.target.state, step.label.as_ref().unwrap_or(&step.rule));
        let (_, moved) = changes::between(&before.state, after, after);
        trace.steps.push((arrow.clone(), Views::of(after).moved(&moved).still()));
    }
    Ok(Picture(trace.picture(&start.to_string(), &options).map_err(refusal)?))
}
