//! `run`: one sequence of reductions, chosen at random or as they are found.

use ambigraph::{Limits, Process};
use serde_json::json;

use super::explore::terminal;
use super::{Outcome, Result, input::InputArg, model::ModelArgs, output};

/// Reduce a process until nothing more can happen, choosing each step at random
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph run 'a[in b.out b] | b[] | open a' --seed 7")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// Rewrite in place by the first match found, and print only the last state
    #[arg(long = "final")]
    only_final: bool,

    /// The same seed gives the same run [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Stop after this many steps, with exit code 3 [default: 1000, and no limit with --final]
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

/// Prints the run as it goes, so that a long one needs no memory.
pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut last =
        args.model.process(&args.model.load(&[&args.input.input])?, &args.input.input)?;
    if args.only_final {
        return finish(args, &last);
    }
    let (mut steps, mut limit) = (0, None);
    output::print(|out| {
        if args.json {
            write!(out, r#"{{"steps":["#)?
        } else {
            writeln!(out, "{last}")?
        }
        for step in last.run(args.seed.unwrap_or(0)) {
            limit = match &step {
                Err(error) => Some(error.to_string()),
                Ok(_) => (steps == args.max_steps.unwrap_or(1000))
                    .then(|| "`--max-steps` allows more".into()),
            };
            let (Ok(step), None) = (step, &limit) else { break };
            match args.json {
                true => write!(out, "{}{}", if steps == 0 { "" } else { "," }, json!(step))?,
                false => output::step(out, &step)?,
            }
            (last, steps) = (step.target, steps + 1);
        }
        let steps = output::count(steps, "step");
        Ok(match &limit {
            _ if args.json => {
                writeln!(out, r#"],"final":{},"complete":{}}}"#, json!(last), limit.is_none())
            }
            None => writeln!(out, "ended after {steps}"),
            Some(reason) => writeln!(out, "incomplete: stopped after {steps}; {reason}"),
        }?)
    })?;
    Ok(if limit.is_none() { Outcome::Yes } else { Outcome::Unknown })
}

fn finish(args: &Args, start: &Process) -> Result<Outcome> {
    output::no_effect(&[("--seed", args.seed.is_some())], "with `--final`");
    let limits =
        args.max_steps.map(|it| it as u64).into_iter().fold(Limits::default(), Limits::max_depth);
    let ending = terminal::supervise(limits, |limits| start.run_to_end(limits));
    output::print(|out| {
        let (last, steps) = (&ending.last, output::count(ending.count as usize, "step"));
        Ok(match &ending.reason {
            _ if args.json => writeln!(out, "{}", json!(ending)),
            None => writeln!(out, "{last}\nended after {steps}"),
            Some(reason) => writeln!(out, "{last}\nincomplete: stopped after {steps}; {reason}"),
        }?)
    })?;
    Ok(if ending.complete { Outcome::Yes } else { Outcome::Unknown })
}
