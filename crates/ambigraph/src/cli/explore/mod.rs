//! `explore`: the reduction state space, on one machine or several. `lts` shares most of it.

mod cluster;
pub(super) mod limits;
pub(super) mod lts;
mod report;
pub(super) mod terminal;

use std::ffi::OsString;
use std::path::PathBuf;

use ambigraph::{Bisimilarity, ErrorKind, Format, Limits, StateSpace};
use clap::ValueHint;

use super::file::{self, OutputFile};
use super::{
    Failure, Outcome, Result, input::InputArg, model::ModelArgs, output, pictures::PictureArgs,
};
use report::Report;

/// Visit every state that a process can reach, to count them, search them or write them out
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph explore 'a[in b.out b] | b[] | open a' --terminal
  ambigraph explore 'a[in b.in c] | b[c[]]' --find 'c[a[]]'
  ambigraph explore 'a[in b.out b] | b[] | open a' -o space.html

Ctrl-C stops as a limit does: what was found is marked incomplete, and the exit code is 3.")]
pub(super) struct Args {
    #[command(flatten)]
    space: SpaceArgs,

    /// Put each state's barbs into the file; in .aut they are loops, and the steps are `tau`
    #[arg(long, requires = "output", help_heading = None)]
    barbs: bool,

    /// Keep one transition for each source, rule and target, not only the first between two states
    #[arg(long, conflicts_with_all = ["reduce", "barbs"], help_heading = None)]
    by_rule: bool,

    /// Skip orders of independent steps; the terminal states and the answer of --find stay
    #[arg(long, conflicts_with_all = ["reduce", "barbs", "max_depth"], help_heading = None)]
    partial_order: bool,

    #[command(flatten)]
    cluster: cluster::Args,
}

/// The options of both commands.
#[derive(clap::Args)]
#[group(skip)]
struct SpaceArgs {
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

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    limits: limits::Args,

    #[command(flatten)]
    picture: PictureArgs,
}

choices!(Relation for Bisimilarity {
    /// A step is answered by one step
    Strong,
    /// Steps that change nothing observable are skipped
    Branching,
    /// A step or a barb is answered by any number of steps
    Weak,
});

pub(super) fn run(
    Args { space: args, barbs, by_rule, partial_order, cluster }: &Args,
) -> Result<Outcome> {
    let (start, pattern) = args.model.search(&args.input.input, args.find.as_deref())?;
    let observes = args.reduce.is_some() || *barbs;
    let (file, limits) = args.prepare(observes)?;
    let limits = limits.by_rule(*by_rule).partial_order(*partial_order);
    if observes && !start.model().has_barbs() {
        let option = if *barbs { "--barbs" } else { "--reduce" };
        let rules = args.model.calculus.display();
        return Err(Failure::input(format!(
            "`{option}` needs barbs to observe, and `{rules}` declares none"
        )));
    }
    if let Some(joined) = cluster.join(&args.model)? {
        let explore = |limits: &_| joined.explore(&start, pattern.as_ref(), limits);
        let report = Report::new(terminal::supervise(limits, explore)?, args);
        return if cluster.prints() { report.print(None) } else { Ok(report.outcome()) };
    }
    let space = terminal::supervise(limits, |limits| match &pattern {
        Some(pattern) => start.find(pattern, limits),
        None => start.explore(limits),
    })?;
    finish(args, if *barbs { space.with_barbs() } else { space }, file)
}

impl SpaceArgs {
    /// Opens the output file, and gives the limits of the search.
    fn prepare(&self, observes: bool) -> Result<(Option<(OutputFile, Format)>, Limits)> {
        let file = file::open(self.output.as_deref(), StateSpace::FORMATS)?;
        let format = file.as_ref().map(|it| it.1);
        if observes && format == Some(Format::Html) {
            let option = if self.reduce.is_some() { "--reduce" } else { "--barbs" };
            return Err(Failure::input(format!(
                "a page shows the space itself, without `{option}`"
            )));
        }
        let capacity = format.and_then(|it| StateSpace::capacity(it, self.picture.drawing()));
        // Clap waives what an option requires if another option rules that out.
        output::no_effect(&[("--traces", self.traces && !self.terminal)], "without `--terminal`");
        self.picture.warn_unless(capacity.is_some());
        // To explore more than a picture can show would be in vain.
        Ok((file, self.limits.limits(capacity.filter(|_| self.reduce.is_none()))))
    }
}

/// Reduces, writes and prints a space. The counts are printed even if the memory runs out.
fn finish(
    args: &SpaceArgs,
    mut space: StateSpace,
    file: Option<(OutputFile, Format)>,
) -> Result<Outcome> {
    let mut report = Report::new(space.summary(), args);
    if let Some(relation) = args.reduce {
        match terminal::announce("reducing; Ctrl-C gives it up", || space.reduce(relation.into())) {
            Ok(reduced) => (report.summary, space) = (reduced.summary(), reduced),
            Err(error) if error.kind() == ErrorKind::Stopped => {
                report.unfinished = Some("reducing")
            }
            Err(error) => return report.print(None).and(Err(error.into())),
        }
    }
    if let Some((file, format)) = file.filter(|_| report.unfinished.is_none()) {
        let write = || file.write(|out| space.write(format, args.picture.drawing(), out));
        match terminal::announce("writing the file; Ctrl-C gives it up", write) {
            Err(Failure { kind: ErrorKind::Stopped, .. }) => report.unfinished = Some("writing"),
            written => written?,
        }
    }
    if let (Some(path), Some(_)) = (&args.output, report.unfinished) {
        output::warning(&format!("there was no memory left to write `{}`", path.display()));
    }
    report.print(args.terminal.then_some(&space))
}
