//! `barbs`: what a process shows to an observer, now or after some reductions.

use std::io::Write;

use ambigraph::{Barb, Barbs, Limits};

use super::output::{self, count};
use super::{Failure, Outcome, Result, input::InputArg, model::ModelArgs, table};

/// List the names that a process shows now (strong barbs) or can come to show (weak barbs)
///
/// For ambients, a barb is a top-level ambient with a free name. Each barb that is only weak comes
/// with a shortest run that shows it. Exits with 3 if the search ends at a limit, since there may
/// then be more.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph barbs 'a[b[out a.c[out b]]]'
  ambigraph barbs --name c 'a[b[out a.c[out b]]]'")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// Ask whether the process converges to this name; exit with 1 if it does not
    #[arg(long, value_name = "NAME")]
    name: Option<String>,

    /// Give up after this many states
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1..))]
    max_states: u64,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let model = args.model.calculus()?;
    if !model.has_barbs() {
        let name = args.model.calculus.display();
        return Err(Failure::input(format!("`{name}` has no `barb` declaration")));
    }
    let process = args.model.process(&model, &args.input.input)?;
    let found =
        process.barbs(args.name.as_deref(), &Limits::default().max_states(args.max_states))?;
    if args.json {
        output::json(&found)?;
    } else {
        output::print(|out| write(out, args.name.as_deref(), &found))?;
    }
    Ok(match (&args.name, found.barbs.is_empty()) {
        (Some(_), false) => Outcome::Yes,
        _ if !found.complete => Outcome::Unknown,
        (asked, _) => Outcome::from(asked.is_none()),
    })
}

fn write(out: &mut dyn Write, asked: Option<&str>, found: &Barbs) -> Result<()> {
    let Barbs { process, barbs, complete, stopped, .. } = found;
    let on = asked.map(|name| format!(" on {name}")).unwrap_or_default();
    let so_far = if *complete { "" } else { " so far" };
    writeln!(out, "{process} has {}{on}{so_far}", count(barbs.len(), "barb"))?;
    if !barbs.is_empty() {
        let row = |barb: &Barb| {
            let when = match barb.trace.length() {
                0 => "now (strong)".into(),
                steps => format!("after {} (weak)", count(steps, "step")),
            };
            [barb.name.clone(), barb.shape.clone(), when]
        };
        writeln!(out)?;
        table::write(out, ["name", "shape", "shown"], &Vec::from_iter(barbs.iter().map(row)))?;
    }
    for barb in barbs.iter().filter(|barb| barb.trace.length() > 0) {
        let rows = barb.trace.steps().map(|step| [step.rule, step.target.to_string()]);
        writeln!(out, "\nA shortest run to {}:", barb.shape)?;
        table::write(out, ["rule", "target"], &Vec::from_iter(rows))?;
    }
    if let Some((stop, states)) = stopped {
        let states = count(*states as usize, "state");
        writeln!(out, "\nIncomplete: the search stopped after {states} ({}).", stop.name())?;
    }
    Ok(())
}
