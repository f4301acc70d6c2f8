//! `compare`: the derived LTS beside a paper's.

use std::io::{self, Write};

use ambigraph_semantics::comparison::{Comparison, Line, Row};
use serde_json::{Value, json};

use super::{Outcome, Result, input::InputArg, model::ModelArgs, output, paper::Paper, table};

/// Check the derived transitions of a process against those of a paper's LTS
///
/// The paper's LTS is computed on terms, without graphs. Each of its transitions is shown below the
/// derived one that it stands for. Exits with 1 if one side has a transition that the other should
/// have and lacks.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph compare '(new n)(n[in m] | m[out m])'
  ambigraph compare --with gordon-cardelli '<a> | !(x).x[]'
  ambigraph compare --calculus seal 'x!{a} | a[] | x?{b, c}'")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// The paper's LTS [default: rathke-sobocinski, or for Seal castagna-zappa-nardelli]
    #[arg(long, value_name = "LTS")]
    with: Option<Paper>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let calculus = args.model.calculus()?;
    let process = args.model.process(&calculus, &args.input.input)?;
    let paper = args.with.unwrap_or_else(|| Paper::default_for(&calculus));
    let comparison = paper.compare(&calculus, &process)?;
    let process = calculus.print(&process);
    if args.json {
        let rows: Vec<Value> = comparison.rows.iter().map(row_json).collect();
        let (lts, agree) = (paper.name(), comparison.agree);
        let mut json = json!({ "process": process, "with": lts, "agree": agree, "rows": rows });
        json["notes"] = Value::from_iter(caveat(paper));
        output::json(&json)?;
    } else {
        output::print(|out| write(out, &process, paper, &comparison))?;
    }
    Ok(comparison.agree.map_or(Outcome::Unknown, Outcome::from))
}

/// What a reader must know before trusting the verdict.
fn caveat(paper: Paper) -> Option<&'static str> {
    match paper {
        Paper::RathkeSobocinski => Some(
            "Part of Rathke and Sobociński's rules is completed by analogy: only six are as reported.",
        ),
        Paper::CastagnaZappaNardelli => {
            Some("Only silent steps are compared: the paper's other labels are not contexts.")
        }
        _ => None,
    }
}

/// A row's status, its derived transition and the paper's.
fn sides(row: &Row) -> (&'static str, Option<&Line>, Option<&Line>) {
    match row {
        Row::Matched(derived, paper) => ("matched", Some(derived), Some(paper)),
        Row::OnlyDerived(derived) => ("only derived", Some(derived), None),
        Row::OnlyPaper(paper) => ("only in the paper", None, Some(paper)),
        Row::NoCounterpart(paper) => ("no counterpart", None, Some(paper)),
    }
}

fn row_json(row: &Row) -> Value {
    let line = |l: &Line| json!({ "rule": l.rule, "label": l.label, "target": l.target });
    let (status, derived, paper) = sides(row);
    json!({ "status": status, "derived": derived.map(line), "paper": paper.map(line) })
}

fn write(
    out: &mut dyn Write,
    process: &str,
    paper: Paper,
    comparison: &Comparison,
) -> io::Result<()> {
    let verdict = match comparison.agree {
        Some(true) => "agrees with",
        Some(false) => "differs from",
        None => "may or may not agree with",
    };
    writeln!(out, "On {process}, the derived LTS {verdict} {}", paper.name())?;
    if let Some(caveat) = caveat(paper) {
        writeln!(out, "{caveat}")?;
    }
    if comparison.agree.is_none() {
        writeln!(out, "Whether the unmatched targets are congruent is not decided.")?;
    }
    let mut rows = Vec::new();
    for (mut status, derived, paper) in comparison.rows.iter().map(sides) {
        for (side, line) in [("derived", derived), ("paper", paper)] {
            let Some(Line { rule, label, target }) = line else { continue };
            rows.push([std::mem::take(&mut status), side, rule, label, target].map(String::from));
        }
    }
    if rows.is_empty() {
        return writeln!(out, "Neither has a transition.");
    }
    writeln!(out)?;
    table::write(out, ["status", "LTS", "rule", "label", "target"], &rows)
}
