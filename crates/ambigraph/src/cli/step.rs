//! `step`: the one-step reducts of a process.

use serde_json::json;

use super::{
    Outcome, Result,
    input::InputArg,
    model::{Model, ModelArgs},
    output, table,
};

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
    let (process, rows): (String, Vec<_>) = match args.model.load()? {
        Model::Calculus(calculus) => {
            let process = args.model.process(&calculus, &args.input.input)?;
            let reducts = calculus.reducts(&process)?.into_iter();
            (
                calculus.print(&process),
                reducts.map(|r| [r.rule, calculus.print(&r.target)]).collect(),
            )
        }
        Model::Grammar(grammar) => {
            let graph = args.model.graph(&grammar, &args.input.input)?;
            let reducts = grammar.reducts(&graph)?.into_iter();
            (grammar.print(&graph), reducts.map(|r| [r.rule, grammar.print(&r.target)]).collect())
        }
    };
    if args.json {
        output::json(&json!({ "process": process, "reducts": table::json(HEADINGS, &rows) }))?;
    } else {
        output::print(|out| table::write_for(out, &process, "reduct", HEADINGS, &rows))?;
    }
    Ok(Outcome::Yes)
}
