//! `verify`: checks a certificate.

use std::ffi::OsString;

use ambigraph::Verification;

use super::{Outcome, Result, input, output};

/// Check a certificate that `equiv --certificate` wrote
///
/// The checker follows the proof, or explores the LTS that it names.
/// Exits with 0 if the proof holds, and 1
/// if it does not.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph equiv '(x).<x>' 0 --certificate proof.json\n  \
                        ambigraph verify proof.json")]
pub(super) struct Args {
    /// The certificate, or `-` for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: OsString,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let source = input::file(&args.file, None)?;
    let checked = Verification::of(&source)?;
    let Verification { reason, relation, calculus, left, right, definitions, .. } = &checked;
    match reason {
        _ if args.json => output::json(&checked)?,
        Some(fault) => output::line(&format!("invalid: {fault}"))?,
        None => {
            let rules = calculus.unwrap_or("the certificate's own rules, which are not built in");
            let claim = format!("{left}\n  {right}\nare equivalent under {relation} in {rules}");
            let lines = definitions.iter().flat_map(|it| it.lines());
            let definitions: String = lines.map(|line| format!("{line}\n  ")).collect();
            output::line(&format!("valid:\n  {definitions}{claim}"))?;
        }
    }
    Ok(checked.valid.into())
}
