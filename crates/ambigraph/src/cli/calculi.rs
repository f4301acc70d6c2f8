//! `calculi`: the built-in rule files.

use std::ffi::OsString;

use ambigraph_rules::BUILT_IN;
use ambigraph_syntax::{RuleFile, parse_rule_file};
use serde_json::json;

use super::{Outcome, Result, model, output, table};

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

const HEADINGS: [&str; 3] = ["name", "kind", "description"];

pub(super) fn run(args: &Args) -> Result<Outcome> {
    if let Some(name) = &args.name {
        let rules = model::built_in(name)?;
        if args.json {
            output::json(&json!({ "name": name.to_string_lossy(), "rules": rules }))?;
        } else {
            output::line(rules.trim_end())?;
        }
        return Ok(Outcome::Yes);
    }
    let rows: Vec<_> = BUILT_IN.iter().map(|(name, rules)| describe(name, rules)).collect();
    if args.json {
        output::json(&json!({ "calculi": table::json(HEADINGS, &rows) }))?;
    } else {
        output::print(|out| table::write(out, HEADINGS, &rows))?;
    }
    Ok(Outcome::Yes)
}

fn describe(name: &str, rules: &str) -> [String; 3] {
    let is_grammar = matches!(parse_rule_file(rules), Ok(RuleFile::Grammar(_)));
    let comment = rules.lines().next().unwrap_or("").trim_start_matches(['/', '#', ' ']);
    [name, if is_grammar { "grammar" } else { "calculus" }, comment].map(String::from)
}
