//! `congruent`: structural congruence.

use std::ffi::OsString;

use serde_json::json;

use super::{
    Outcome, Result,
    model::{Model, ModelArgs},
    output,
};

/// Decide whether two processes are structurally congruent, or two graphs isomorphic
///
/// Exits with 0 if they are, 1 if they are not, and 3 if replication puts the pair outside what is
/// decided.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ambigraph congruent '(new n)a[n[]] | b[]' 'b[] | a[(new m)m[]]'"
)]
pub(super) struct Args {
    /// A file, `-` for standard input, or the process itself
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    a: OsString,

    /// The other process, likewise
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    b: OsString,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (model, inputs) = (&args.model, [&args.a, &args.b]);
    let answer = match model.load()? {
        Model::Calculus(calculus) => {
            let [a, b] = inputs.map(|input| model.process(&calculus, input));
            calculus.congruent(&a?, &b?)
        }
        Model::Grammar(grammar) => {
            let [a, b] = inputs.map(|input| model.graph(&grammar, input));
            Some(a?.graph.canonical() == b?.graph.canonical())
        }
    };
    match answer {
        _ if args.json => output::json(&json!({ "congruent": answer }))?,
        Some(true) => output::line("congruent")?,
        Some(false) => output::line("not congruent")?,
        None => output::line("unknown: replication puts this pair outside what is decided")?,
    }
    Ok(answer.map_or(Outcome::Unknown, Outcome::from))
}
