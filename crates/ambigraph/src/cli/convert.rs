//! `convert`: graphs and grammars, between their notation and JSON.

use std::{ffi::OsString, path::Path};

use super::{Failure, Outcome, Result, model::ModelArgs, output};

/// Write a graph grammar, or one of its graphs, in its notation or as JSON
///
/// Every command reads both forms. The grammar may be GROOVE's folder NAME.gps, and the graph its .gst file.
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
    let model = args.model.load(args.input.as_deref().as_slice())?;
    if !model.is_grammar() {
        return Err(Failure::input(format!(
            "`{}` is a calculus, and this command needs a graph grammar: name one with `--calculus`",
            args.model.calculus.display()
        )));
    }
    if args.input.is_none() {
        args.model.reads_no_input();
    }
    let graph = args.input.as_ref().map(|input| args.model.process(&model, input)).transpose()?;
    if graph.is_some()
        && Path::new(&args.model.calculus).is_dir()
        && args.model.load(&[])?.rules() != model.rules()
    {
        output::warning(
            "this graph uses labels as no file of the grammar does: put it into that folder before you convert the grammar",
        );
    }
    let text = match (graph, args.json) {
        (Some(graph), true) => graph.graph_json(),
        (Some(graph), false) => Some(graph.to_string()),
        (None, true) => model.grammar_json(),
        (None, false) => model.grammar_text().map(|text| text.trim_end().into()),
    };
    output::line(&text.unwrap_or_default())?;
    Ok(Outcome::Yes)
}
