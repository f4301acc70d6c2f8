//! `explore`: the reduction state space, on one machine or several.

mod cluster;
mod limits;
mod report;
mod terminal;

use std::ffi::OsString;
use std::path::PathBuf;

use ambigraph::{Bisimilarity, ErrorKind, Format, StateSpace};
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

choices!(Relation for Bisimilarity {
    /// A step is answered by one step
    Strong,
    /// Steps that change nothing observable are skipped
    Branching,
    /// A step or a barb is answered by any number of steps
    Weak,
});

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (start, pattern) = args.model.search(&args.input.input, args.find.as_deref())?;
    let format =
        args.output.as_ref().map(|path| file::format(path, StateSpace::FORMATS)).transpose()?;
    let file = args.output.as_deref().map(OutputFile::open).transpose()?;
    let capacity = format.and_then(|format| StateSpace::capacity(format, args.picture.drawing()));
    check_options(args, start.model().has_barbs(), format, capacity.is_some())?;

    if let Some(cluster) = args.cluster.join(&args.model)? {
        let explore = |limits: &_| cluster.explore(&start, pattern.as_ref(), limits);
        let report = Report::new(terminal::supervise(args.limits.limits(None), explore)?, args);
        return if args.cluster.prints() { report.print(None) } else { Ok(report.outcome()) };
    }
    // To explore more than a picture can show would be in vain.
    let limits = args.limits.limits(capacity.filter(|_| args.reduce.is_none()));
    let space = terminal::supervise(limits, |limits| match &pattern {
        Some(pattern) => start.find(pattern, limits),
        None => start.explore(limits),
    })?;
    finish(args, if args.barbs { space.with_barbs() } else { space }, file.zip(format))
}

/// Reduces, writes and prints a space. The counts are printed even if the memory runs out.
fn finish(
    args: &Args,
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

fn check_options(args: &Args, has_barbs: bool, format: Option<Format>, draws: bool) -> Result<()> {
    let observes = args.reduce.is_some() || args.barbs;
    if observes && !has_barbs {
        let option = if args.barbs { "--barbs" } else { "--reduce" };
        let rules = args.model.calculus.display();
        return Err(Failure::input(format!(
            "`{option}` needs barbs to observe, and `{rules}` declares none"
        )));
    } else if observes && format == Some(Format::Html) {
        return Err(Failure::input(
            "a page shows the space itself, without `--reduce` or `--barbs`",
        ));
    }
    // Clap waives what an option requires if another option rules that out.
    output::no_effect(&[("--traces", args.traces && !args.terminal)], "without `--terminal`");
    args.picture.warn_unless(draws);
    Ok(())
}
