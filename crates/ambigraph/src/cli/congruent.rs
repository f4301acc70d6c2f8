//! `congruent`: structural congruence.

use std::ffi::OsString;

use serde_json::json;

use super::{Outcome, Result, model::ModelArgs, output};

/// Decide whether two processes are structurally congruent, or two graphs isomorphic
///
/// Exits with 0 if they are, 1 if they are not, and 3 if replication or recursion puts the pair
/// outside what is decided.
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
    let [a, b] = args.model.pair(&args.model.load(&[&args.a, &args.b])?, [&args.a, &args.b])?;
    let answer = a.is_congruent(&b);
    match &answer {
        _ if args.json => output::json(&json!({ "congruent": answer.as_ref().ok() }))?,
        Ok(true) => output::line("congruent")?,
        Ok(false) => output::line("not congruent")?,
        Err(limit) => output::line(&format!("unknown: {limit}"))?,
    }
    Ok(answer.map_or(Outcome::Unknown, Outcome::from))
}
