//! `check`: formulas of the ambient logic, CTL and the μ-calculus.

use std::{ffi::OsString, io::Write, path::PathBuf};

use ambigraph::{Check, Finding, Picture};
use clap::ValueHint;

use super::explore::{limits, terminal};
use super::output::{self, Style, count};
use super::{
    Outcome, Result, file, input::InputArg, model::ModelArgs, pictures::PictureArgs, table,
};

/// Check a property of space, time or actions, with a run as evidence
///
/// It exits with 0 if every formula is true, with 1 if one is false, and else with 3.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph check 'a[in b.out b] | b[]' 'AF (a[] | b[])'
  ambigraph check --calculus ccs 'a.b.0' '[a]<b>true'

Formulas:
  true  false  not A  A and B  A or B  A implies B
  0  n[A]  A | B  somewhere A  everywhere A  exists x. A  forall x. A  has(PATTERN)
  EX A  AX A  EF A  AF A  EG A  AG A  E(A U B)  A(A U B)  terminal
  <L>A  [L]A  <<L>>A  [[L]]A  min X. A  max X. A      L: labels, tau, rule NAME, or -")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// A formula, or a file of them with a line `NAME: FORMULA` for each, or `-` for standard input
    #[arg(allow_hyphen_values = true, value_hint = ValueHint::FilePath)]
    formula: OsString,

    /// Draw the run: .svg, .tikz or .tex. Of several, it is that of the first false formula
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    limits: limits::Args,

    #[command(flatten)]
    picture: PictureArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (process, formulas) = args.model.question(&args.input.input, &args.formula)?;
    let file = file::open(args.output.as_deref(), Picture::FORMATS)?;
    args.picture.warn_unless(file.is_some());
    let check =
        terminal::supervise(args.limits.limits(None), |limits| process.check(&formulas, limits))?;
    if args.json { output::json(&check) } else { output::print(|out| text(out, &check)) }?;
    match file {
        Some(_) if check.holds().is_none() => {
            output::warning("there is no verdict, so no run was drawn")
        }
        // The verdict stands even if its run is too large to draw.
        Some((file, format)) => match check.foremost().picture(args.picture.drawing()) {
            Ok(picture) => file.write(|out| picture.write(format, out))?,
            Err(error) if check.holds() == Some(false) => output::error(&error.to_string()),
            Err(error) => return Err(error.into()),
        },
        None => {}
    }
    Ok(check.holds().map_or(Outcome::Unknown, Outcome::from))
}

fn verdict(finding: &Finding) -> String {
    finding.holds().map_or("unknown".into(), |truth| truth.to_string())
}

fn text(out: &mut dyn Write, check: &Check) -> Result<()> {
    let states = count(check.states as usize, "state");
    if let [only] = &check.findings[..]
        && only.name().is_none()
    {
        writeln!(out, "{}, from {states}", Style::Heading.paint(&verdict(only)))?;
        return evidence(out, only);
    }
    let line = |it: &Finding| {
        Vec::from_iter(it.formula().split_whitespace())
            .join(" ")
            .replace(char::is_control, "\u{fffd}")
    };
    let name = |at: usize| check.findings[at].name().map_or((at + 1).to_string(), String::from);
    let rows = check.findings.iter().enumerate().map(|(at, it)| [name(at), verdict(it), line(it)]);
    table::write(out, ["name", "verdict", "formula"], &Vec::from_iter(rows))?;
    writeln!(out, "from {states}")?;
    for (at, finding) in
        check.findings.iter().enumerate().filter(|(_, it)| it.length() > 0 || it.holds().is_none())
    {
        writeln!(out, "\n{} is {}", Style::Heading.paint(&name(at)), verdict(finding))?;
        evidence(out, finding)?;
    }
    Ok(())
}

fn evidence(out: &mut dyn Write, finding: &Finding) -> Result<()> {
    finding.doubt().iter().try_for_each(|doubt| writeln!(out, "{doubt}"))?;
    if finding.length() == 0 {
        return Ok(());
    }
    writeln!(out, "{}", finding.start())?;
    for (at, step) in finding.steps().enumerate() {
        if finding.cycle() == Some(at) {
            writeln!(out, "and then, again and again:")?;
        }
        output::step(out, &step)?;
    }
    Ok(())
}
