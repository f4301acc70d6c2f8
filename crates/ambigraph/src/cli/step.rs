//! `step`: the one-step reducts of a process.

use serde_json::json;

use super::{Outcome, Result, input::InputArg, model::ModelArgs, output, table};

/// List what a process can become in one reduction
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph step 'a[in b | in c] | b[] | c[]'")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

const HEADINGS: [&str; 2] = ["rule", "target"];

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let calculus = args.model.calculus()?;
    let process = args.model.process(&calculus, &args.input.input)?;
    let reducts = calculus.reducts(&process)?.into_iter();
    let rows: Vec<_> =
        reducts.map(|reduct| [reduct.rule, calculus.print(&reduct.target)]).collect();
    let process = calculus.print(&process);
    if args.json {
        output::json(&json!({ "process": process, "reducts": table::json(HEADINGS, &rows) }))?;
    } else {
        output::print(|out| table::write_for(out, &process, "reduct", HEADINGS, &rows))?;
    }
    Ok(Outcome::Yes)
}
