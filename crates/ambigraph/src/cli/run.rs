//! `run`: one sequence of reductions, chosen at random.

use serde_json::json;

use super::{Outcome, Result, input::InputArg, model::ModelArgs, output};

/// Reduce a process until nothing more can happen, choosing each step at random
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph run 'a[in b.out b] | b[] | open a' --seed 7")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// The same seed gives the same run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Stop after this many steps, with exit code 3
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_steps: usize,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

/// Prints the run as it goes, so that a long one needs no memory.
pub(super) fn run(args: &Args) -> Result<Outcome> {
    let mut last = args.model.process(&args.model.load()?, &args.input.input)?;
    let (mut steps, mut limit) = (0, None);
    output::print(|out| {
        if args.json {
            write!(out, r#"{{"steps":["#)?
        } else {
            writeln!(out, "{last}")?
        }
        for step in last.run(args.seed) {
            limit = match &step {
                Err(error) => Some(error.to_string()),
                Ok(_) => (steps == args.max_steps).then(|| "`--max-steps` allows more".into()),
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
