//! `calculi`: the built-in rule files.

use std::ffi::OsString;

use ambigraph::Model;
use serde_json::json;

use super::{Outcome, Result, output, table};

/// List the built-in calculi and grammars, or print one's rule file to start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph calculi ambients > mine.rules")]
pub(super) struct Args {
    /// The one to print
    name: Option<OsString>,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    match (args.name.as_ref().map(|name| name.to_string_lossy()), args.json) {
        (Some(name), true) => {
            output::json(&json!({ "name": name, "rules": Model::built_in(&name)?.rules() }))?;
        }
        (Some(name), false) => output::line(Model::built_in(&name)?.rules().trim_end())?,
        (None, true) => output::json(&json!({ "calculi": Vec::from_iter(Model::built_ins()) }))?,
        (None, false) => {
            let rows =
                Model::built_ins().map(|it| [it.name, it.kind, it.description].map(String::from));
            let rows: Vec<_> = rows.collect();
            output::print(|out| Ok(table::write(out, ["name", "kind", "description"], &rows)?))?;
        }
    }
    Ok(Outcome::Yes)
}
