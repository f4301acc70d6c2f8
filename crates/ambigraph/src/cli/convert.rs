//! `convert`: graphs and grammars, between their notation and JSON.

use std::ffi::OsString;

use super::{
    Failure, Outcome, Result,
    model::{Model, ModelArgs},
    output,
};

/// Write a graph grammar, or one of its graphs, in its notation or as JSON
///
/// Every command reads both forms.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ambigraph convert --calculus token-ring 'a |- token(a)' --json"
)]
pub(super) struct Args {
    /// A file, `-` for standard input, or the graph itself; without it, the grammar is written
    #[arg(value_hint = clap::ValueHint::FilePath)]
    input: Option<OsString>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let Model::Grammar(grammar) = args.model.load()? else {
        return Err(Failure::input(format!(
            "`{}` is a calculus, and this command needs a graph grammar: name one with `--calculus`",
            args.model.calculus.display()
        )));
    };
    let graph = args.input.as_ref().map(|input| args.model.graph(&grammar, input)).transpose()?;
    match (graph, args.json) {
        (Some(graph), true) => output::json(&grammar.graph_to_json(&graph))?,
        (Some(graph), false) => output::line(&grammar.print(&graph))?,
        (None, true) => output::json(&grammar.to_json())?,
        (None, false) => output::line(grammar.to_rules().trim_end())?,
    }
    Ok(Outcome::Yes)
}
