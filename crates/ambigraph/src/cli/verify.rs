//! `verify`: checks a certificate.

use std::{ffi::OsString, path::Path};

use ambigraph_equiv::{Certificate, Rejection};
use ambigraph_rules::BUILT_IN;
use serde_json::json;

use super::{Failure, Outcome, Result, input::Source, output};

/// Check a certificate that `equiv --certificate` wrote
///
/// The checker follows the proof and searches for nothing. Exits with 0 if the proof holds, and 1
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
    let source = match args.file == "-" {
        true => Source::read(&args.file, None)?,
        false => Source::file(Path::new(&args.file), None)?,
    };
    let unreadable = |error| Failure::input(format!("cannot read `{}`: {error}", source.origin));
    let certificate = Certificate::from_json(&source.text).map_err(unreadable)?;
    let fault = match certificate.verify() {
        Ok(()) => None,
        Err(Rejection::Limit(limit)) => return Err(Failure::Limit(limit.to_string())),
        Err(fault) => Some(format!(
            "{fault}\nThe two may or may not be equivalent: run `ambigraph equiv` again."
        )),
    };
    // The claim is about the rules that the certificate carries, so say which those are.
    let built_in = BUILT_IN.iter().map(|(name, _)| *name).find(|name| certificate.is_about(name));
    let ([left, right], relation) = (certificate.pair(), certificate.relation());
    match &fault {
        _ if args.json => output::json(&json!({
            "valid": fault.is_none(),
            "reason": fault,
            "relation": relation,
            "calculus": built_in,
            "left": left,
            "right": right,
        }))?,
        Some(fault) => output::line(&format!("invalid: {fault}"))?,
        None => {
            let rules = built_in.unwrap_or("the certificate's own rules, which are not built in");
            let claim = format!("{left}\n  {right}\nare equivalent under {relation} in {rules}");
            output::line(&format!("valid:\n  {claim}"))?;
        }
    }
    Ok(fault.is_none().into())
}
