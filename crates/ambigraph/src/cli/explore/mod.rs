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

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use ambigraph_calculus::{Barb, Calculus, Grammar, Reading, Space};
use ambigraph_explore::{Bisimilarity, Options, StateSpace};
use clap::ValueHint;

use super::model::{Model, ModelArgs};
use super::pictures::{Canvas, PictureArgs, Subject};
use super::{
    Failure, Outcome, Result,
    input::{InputArg, Source},
};
use listing::Listing;
use report::{Report, Summary};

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
            let goal = pattern::parse(calculus, source, &start)?;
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
    let mut options = Options { find: args.find.is_some(), ..args.limits.options() };
    terminal::catch_interrupts();
    if args.cluster.is_wanted() {
        return cluster::run(args, space, goal, options);
    }
    let canvas = args.output.as_ref().map(|path| open(args, path)).transpose()?;
    if let Some(most) =
        canvas.as_ref().and_then(picture::capacity).filter(|_| args.reduce.is_none())
    {
        options.max_states = options.max_states.min(most + 1);
    }
    let explored =
        terminal::supervise(options, |options| ambigraph_explore::explore(space, options));

    let mut report = Report::new(Summary::from(&explored), args);
    let mut listing = Listing {
        space,
        explored: &explored,
        quotient: None,
        barbs: barbs.filter(|_| args.barbs),
        threads: options.thread_count(),
    };
    if let (Some(relation), Some(barbs)) = (args.reduce, barbs) {
        check_reducible(&explored)?;
        let relation = match relation {
            Relation::Strong => Bisimilarity::Strong,
            Relation::Branching => Bisimilarity::Branching,
            Relation::Weak => Bisimilarity::Weak,
        };
        let shown =
            (0..explored.states()).map(|state| BTreeSet::from_iter(barbs(explored.state(state))));
        listing.quotient = Some(ambigraph_explore::reduce(shown, explored.edges(space), relation));
        report.unreduced = Some(std::mem::replace(&mut report.summary, listing.summary()));
    }
    if let Some(canvas) = canvas {
        let work = || write::write(subject, &listing, canvas);
        terminal::announce("writing the file; Ctrl-C gives it up", work)?;
    }
    report.trace = explored.found().map(|goal| names::trace_to(space, &explored, goal));
    report.print(space, args.terminal.then_some(&explored))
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

fn check_reducible(explored: &StateSpace) -> Result<()> {
    let reason = if !explored.is_complete() {
        format!("that is incomplete: {}", Summary::from(explored).why_incomplete())
    } else if explored.transitions() >= u32::MAX.into() {
        format!("of {} transitions or more", u32::MAX)
    } else {
        return Ok(());
    };
    Err(Failure::Limit(format!("cannot reduce a space {reason}")))
}
