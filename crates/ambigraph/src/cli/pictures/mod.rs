//! What `draw`, `explore -o` and `labels -o` share: from processes and graphs to picture files.

mod graph;
pub(super) mod page;
mod process;
mod subject;

use std::path::Path;

use ambigraph_viz::{DEFAULT_LIMIT, Engine, Error, MAX_LIMIT, Options, Picture, Trace};
use clap::builder::RangedU64ValueParser;

pub(super) use self::subject::{Move, Subject};
use super::file::{self, OutputFile};
use super::{Failure, Result, output};

/// The options of every command that draws.
#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Pictures")]
pub(super) struct PictureArgs {
    /// What lays graphs out [default: auto]
    #[arg(long, value_enum)]
    layout: Option<Layout>,

    /// The most items in a picture: nodes and edges, boxes and prefixes, or states and transitions [default: 300]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_LIMIT as u64))]
    limit: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Layout {
    /// Graphviz if it is installed, and the built-in layout if not
    Auto,
    /// Fails if Graphviz is not installed
    Graphviz,
    /// The same on every machine
    BuiltIn,
}

impl PictureArgs {
    pub(super) fn options(&self) -> Options {
        let engine = match self.layout.unwrap_or(Layout::Auto) {
            Layout::Auto => Engine::Auto,
            Layout::Graphviz => Engine::Graphviz,
            Layout::BuiltIn => Engine::BuiltIn,
        };
        Options { engine, limit: self.limit.unwrap_or(DEFAULT_LIMIT) }
    }

    /// Warns of these options if they were given, and no picture is drawn.
    pub(super) fn warn_unless(&self, is_drawn: bool) {
        let given = [("--layout", self.layout.is_some()), ("--limit", self.limit.is_some())];
        if !is_drawn {
            output::no_effect(&given, "unless `-o` names a picture or a page");
        }
    }

    /// Warns of `--layout` if it was given, for a picture that has only boxes.
    pub(super) fn warn_of_layout(&self) {
        output::no_effect(&[("--layout", self.layout.is_some())], "on nested boxes");
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::TooLarge { .. } => {
                Failure::Limit(format!("{error}\n`--limit N` allows more, up to {MAX_LIMIT}"))
            }
            Error::Graphviz(_) => {
                Failure::input(format!("{error}\n`--layout built-in` needs no Graphviz"))
            }
            _ => Failure::Limit(error.to_string()),
        }
    }
}

/// Adds another way out to the message of a limit.
pub(super) fn offer<T>(result: Result<T>, advice: &str) -> Result<T> {
    result.map_err(|failure| match failure {
        Failure::Limit(message) => Failure::Limit(format!("{message}\n{advice}")),
        other => other,
    })
}

/// The formats of any picture, and of a graph.
pub(super) const PICTURE_FORMATS: &[&str] = &["svg", "tikz", "tex"];
pub(super) const GRAPH_FORMATS: &[&str] = &["svg", "tikz", "tex", "dot"];

/// A file to draw in.
pub(super) struct Canvas {
    pub(super) file: OutputFile,
    pub(super) format: &'static str,
    pub(super) options: Options,
}

impl Canvas {
    pub(super) fn open(path: &Path, formats: &[&'static str], args: &PictureArgs) -> Result<Self> {
        let format = file::format(path, formats)?;
        Ok(Canvas { file: OutputFile::open(path)?, format, options: args.options() })
    }

    pub(super) fn write(self, text: &str) -> Result<()> {
        self.file.write(|out| out.write_all(text.as_bytes()))
    }

    pub(super) fn picture(self, picture: &Picture) -> Result<()> {
        let text = match self.format {
            "tikz" => picture.tikz()?,
            "tex" => picture.latex()?,
            _ => picture.svg(),
        };
        self.write(&text)
    }

    /// Writes the page of the labelled transitions of `start`.
    pub(super) fn labels<S: Subject>(self, subject: &S, start: &S::State) -> Result<()> {
        let page = page::labels(subject, start, &self.options)?;
        self.file.write(|out| page.write(out))
    }

    /// Draws a run as a strip, with what each step moved marked.
    pub(super) fn trace<S: Subject>(
        self,
        subject: &S,
        start: &S::State,
        steps: &[(String, S::State)],
        ending: &'static str,
    ) -> Result<()> {
        self.options.admit(steps.len(), "steps")?;
        let mut trace = Trace { start: subject.view(start).still(), steps: Vec::new(), ending };
        let mut before = start;
        for (rule, after) in steps {
            let changes = subject.changes(before, after, after).1;
            trace.steps.push((rule.clone(), subject.view(after).moved(&changes).still()));
            before = after;
        }
        let picture = trace.picture(&subject.print(start), &self.options)?;
        self.picture(&picture)
    }
}
