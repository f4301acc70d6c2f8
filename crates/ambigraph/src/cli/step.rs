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

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let process = args.model.process(&args.model.load(&[&args.input.input])?, &args.input.input)?;
    let reducts = process.reducts()?;
    if args.json {
        output::json(&json!({ "process": process, "reducts": reducts }))?;
    } else {
        let rows = reducts.into_iter().map(|reduct| [reduct.rule, reduct.target.to_string()]);
        table::print_for(&process, "reduct", ["rule", "target"], rows)?;
    }
    Ok(Outcome::Yes)
}
