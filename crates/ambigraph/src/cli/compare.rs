//! `compare`: the derived LTS beside a paper's.

use std::io::Write;

use ambigraph::{Comparison, Line};

use super::{Outcome, Result, input::InputArg, model::ModelArgs, output, table};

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

choices!(Paper for ambigraph::Paper {
    /// Bonchi, Gadducci and Monreale's D: no replication or messages
    D,
    /// Their S, in the SOS style: no replication or messages
    S,
    /// Process view and context view: no replication or messages
    RathkeSobocinski,
    /// Hardening and transitions: the full calculus
    GordonCardelli,
    /// Pre-actions and actions: systems, which have only ambients at the top level
    MerroZappaNardelli,
    /// The GSOS LTS with labelled hardening: no messages
    Hausmann,
    /// Fig. 4 of The Seal Calculus Revisited: for `seal` and `located-seal`
    CastagnaZappaNardelli,
});

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let process = args.model.process(&args.model.calculus()?, &args.input.input)?;
    let comparison = process.compare(args.with.map(Into::into))?;
    warn_of_names(&args.model, comparison.with);
    if args.json {
        output::json(&comparison)
    } else {
        output::print(|out| write(out, &comparison))
    }?;
    Ok(comparison.agree.map_or(Outcome::Unknown, Outcome::from))
}

pub(super) fn warn_of_names(model: &ModelArgs, paper: ambigraph::Paper) {
    if paper == ambigraph::Paper::CastagnaZappaNardelli {
        model.keeps_in_vain("on the paper's LTS for Seal");
    }
}

fn write(out: &mut dyn Write, comparison: &Comparison) -> Result<()> {
    let Comparison { process, with, agree, notes, .. } = comparison;
    let verdict = match agree {
        Some(true) => "agrees with",
        Some(false) => "differs from",
        None => "may or may not agree with",
    };
    writeln!(out, "On {process}, the derived LTS {verdict} {with}")?;
    notes.iter().try_for_each(|note| writeln!(out, "{note}"))?;
    if agree.is_none() {
        writeln!(out, "Whether the unmatched targets are congruent is not decided.")?;
    }
    let mut rows = Vec::new();
    for row in &comparison.rows {
        let mut status = row.status;
        for (side, line) in [("derived", &row.derived), ("paper", &row.paper)] {
            let Some(Line { rule, label, target, .. }) = line else { continue };
            rows.push([std::mem::take(&mut status), side, rule, label, target].map(String::from));
        }
    }
    if rows.is_empty() {
        return Ok(writeln!(out, "Neither has a transition.")?);
    }
    writeln!(out)?;
    Ok(table::write(out, ["status", "LTS", "rule", "label", "target"], &rows)?)
}
