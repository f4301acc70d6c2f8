//! `explore`: the reduction state space, on one machine or several.

mod cluster;
mod limits;
mod listing;
mod names;
mod pattern;
mod picture;
mod report;
mod terminal;
mod write;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use ambigraph_calculus::{Barb, Calculus, Grammar, Reading, Space};
use ambigraph_explore::{Bisimilarity, Options, Stop};
use clap::ValueHint;

use super::model::{Model, ModelArgs};
use super::pictures::{Canvas, PictureArgs, Subject};
use super::{
    Failure, Outcome, Result,
    input::{InputArg, Source},
    output, signals,
};
use listing::Listing;
use report::{Phase, Report};

/// Visit every state that a process can reach, to count them, search them or write them out
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph explore 'a[in b.out b] | b[] | open a' --terminal
  ambigraph explore 'a[in b.in c] | b[c[]]' --find 'c[a[]]'
  ambigraph explore 'a[in b.out b] | b[] | open a' -o space.html

Ctrl-C stops as a limit does: what was found is marked incomplete, and the exit code is 3.")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// Show a shortest run to a state that holds this, active, at any depth; exit 1 if none does
    #[arg(long, value_name = "PATTERN")]
    find: Option<OsString>,

    /// List the states that have no successor
    #[arg(long, conflicts_with_all = ["find", "reduce"])]
    terminal: bool,

    /// Give each terminal state a shortest run
    #[arg(long, alias = "trace", requires = "terminal")]
    traces: bool,

    /// Merge the states that are bisimilar when only their barbs are observed
    #[arg(long, value_name = "RELATION", conflicts_with = "find")]
    reduce: Option<Relation>,

    /// Write the space to a file: .aut, .dot, .json, a picture (.svg, .tikz, .tex), or .html to explore it
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Put each state's barbs into the file; in .aut they are loops, and the steps are `tau`
    #[arg(long, requires = "output")]
    barbs: bool,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    limits: limits::Args,

    #[command(flatten)]
    cluster: cluster::Args,

    #[command(flatten)]
    picture: PictureArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Relation {
    /// A step is answered by one step
    Strong,
    /// Steps that change nothing observable are skipped
    Branching,
    /// A step or a barb is answered by any number of steps
    Weak,
}

impl From<Relation> for Bisimilarity {
    fn from(relation: Relation) -> Bisimilarity {
        match relation {
            Relation::Strong => Bisimilarity::Strong,
            Relation::Branching => Bisimilarity::Branching,
            Relation::Weak => Bisimilarity::Weak,
        }
    }
}

/// What a packed state shows, in a model that has barbs.
type Barbs<'a> = Option<&'a dyn Fn(&[u8]) -> Vec<Barb>>;

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let pattern = args.find.as_ref().map(|find| pattern::read(&args.model, find)).transpose()?;
    // The model is never freed: a cluster's threads may outlive this command.
    match &*Box::leak(Box::new(args.model.load()?)) {
        Model::Calculus(calculus) => explore_process(args, calculus, pattern.as_ref()),
        Model::Grammar(grammar) => explore_graph(args, grammar, pattern.as_ref()),
    }
}

fn explore_process(
    args: &Args,
    calculus: &'static Calculus,
    pattern: Option<&Source>,
) -> Result<Outcome> {
    let start = args.model.process(calculus, &args.input.input)?;
    let (space, goal) = match pattern {
        Some(source) => {
            let goal = pattern::parse(&args.model, calculus, source, &start)?;
            let space = calculus.space(&start, Some(&goal)).map_err(|error| source.error(error))?;
            (space, calculus.print(&goal))
        }
        None => (calculus.space(&start, None).map_err(Failure::input)?, String::new()),
    };
    let space = &*Box::leak(Box::new(space));
    let barbs = |state: &[u8]| space.barbs(state);
    explore(args, calculus, space, &goal, calculus.has_barbs().then_some(&barbs))
}

fn explore_graph(
    args: &Args,
    grammar: &'static Grammar,
    pattern: Option<&Source>,
) -> Result<Outcome> {
    let start = args.model.graph(grammar, &args.input.input)?;
    let space = match pattern {
        Some(source) => {
            args.model.graph_text(grammar, source)?;
            grammar.space(&start, Some(&source.text)).map_err(|error| source.error(error))?
        }
        None => grammar.space(&start, None).map_err(Failure::input)?,
    };
    let goal = pattern.map_or("", |source| source.text.trim());
    explore(args, grammar, Box::leak(Box::new(space)), goal, None)
}

fn explore<S: Subject, R: Reading<State = S::State>>(
    args: &Args,
    subject: &S,
    space: &'static Space<R>,
    goal: &str,
    barbs: Barbs,
) -> Result<Outcome> {
    if barbs.is_none() && (args.reduce.is_some() || args.barbs) {
        let (option, rules) =
            (if args.barbs { "--barbs" } else { "--reduce" }, args.model.calculus.display());
        return Err(Failure::input(format!(
            "`{option}` needs barbs to observe, and `{rules}` declares none"
        )));
    }
    let (find, interrupt) = (args.find.is_some(), Some(signals::interrupt()));
    let mut options = Options { find, interrupt, ..args.limits.options() };
    let canvas = args.output.as_ref().map(|path| open(args, path)).transpose()?;
    warn_of_idle_options(args, canvas.as_ref());
    if args.cluster.is_wanted() {
        return cluster::run(args, space, goal, options);
    }
    if let Some(most) =
        canvas.as_ref().and_then(picture::capacity).filter(|_| args.reduce.is_none())
    {
        options.max_states = options.max_states.min(most + 1);
    }
    let explored =
        terminal::supervise(options, |options| ambigraph_explore::explore(space, options));

    explored.watched(|watch| {
        let listing = Listing {
            space,
            explored: &explored,
            quotient: None,
            barbs: barbs.filter(|_| args.barbs),
            threads: options.affordable_threads(),
            watch,
        };
        finish(args, subject, listing, barbs, canvas)
    })
}

/// Reduces, writes and prints a space. The counts are printed even if the memory runs out.
fn finish<S: Subject, R: Reading<State = S::State>>(
    args: &Args,
    subject: &S,
    mut listing: Listing<R>,
    barbs: Barbs,
    canvas: Option<Canvas>,
) -> Result<Outcome> {
    let Listing { space, explored, watch, .. } = listing;
    let mut report = Report::new(listing.summary(), args);
    report.trace = explored.found().map(|goal| names::path(explored, goal));
    if let (Some(relation), Some(barbs)) = (args.reduce, barbs) {
        if report.summary.stop != Stop::Complete {
            report.print(space, None)?;
            return Err(Failure::Limit("cannot reduce a space that is incomplete".into()));
        }
        let shown = (0..explored.states()).map(|state| barbs(explored.state(state)));
        let work =
            || ambigraph_explore::reduce(shown, explored.edges(space), relation.into(), watch);
        listing.quotient = terminal::announce("reducing; Ctrl-C gives it up", work).ok();
        match listing.quotient {
            Some(_) => {
                report.unreduced = Some(std::mem::replace(&mut report.summary, listing.summary()))
            }
            None => report.unfinished = Some(Phase::Reducing),
        }
    }
    if let Some(canvas) = canvas.filter(|_| report.unfinished.is_none()) {
        let work = || write::write(subject, &listing, canvas);
        match terminal::announce("writing the file; Ctrl-C gives it up", work) {
            Err(_) if watch.halted().is_some() => report.unfinished = Some(Phase::Writing),
            written => written?,
        }
    }
    if let (Some(path), Some(_)) = (&args.output, report.unfinished) {
        output::warning(&format!("there was no memory left to write `{}`", path.display()));
    }
    report.print(space, args.terminal.then_some(&listing))
}

fn open(args: &Args, path: &Path) -> Result<Canvas> {
    let canvas = Canvas::open(path, write::FORMATS, &args.picture)?;
    if canvas.format == "html" && (args.reduce.is_some() || args.barbs) {
        return Err(Failure::input(
            "a page shows the space itself, without `--reduce` or `--barbs`",
        ));
    }
    Ok(canvas)
}

/// Clap waives what an option requires if another option rules that out.
fn warn_of_idle_options(args: &Args, canvas: Option<&Canvas>) {
    output::no_effect(&[("--traces", args.traces && !args.terminal)], "without `--terminal`");
    args.cluster.warn_if_idle();
    args.picture.warn_unless(canvas.and_then(picture::capacity).is_some());
}
