//! `derive`: the labelled semantics of a calculus or a grammar, from its rules alone.

use std::path::PathBuf;

use ambigraph::{Derivation, Detail, Format};

use super::file::{self, OutputFile};
use super::{Outcome, Result, model::ModelArgs, output};

/// Derive a calculus's minimal transitions, LTS rules and SOS rules from its reductions
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ambigraph derive --calculus ccs --only sos
  ambigraph derive -o rules.tex && pdflatex rules.tex")]
pub(super) struct Args {
    /// Print just these parts, as text or LaTeX
    #[arg(long, value_name = "PART", value_delimiter = ',', conflicts_with = "json")]
    only: Vec<Part>,

    /// Also list the partial matches that were pruned, and why
    #[arg(long)]
    pruned: bool,

    /// Spell out the variants of each span in which two names are one
    #[arg(long)]
    coalesced: bool,

    /// Write to a file: .tex or .json
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["json", "latex"])]
    output: Option<PathBuf>,

    /// Print a LaTeX document
    #[arg(long, conflicts_with = "json")]
    latex: bool,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,
}

choices!(Part for ambigraph::Part {
    /// The graph rules
    Spans,
    /// Their minimal transitions
    Minimal,
    /// The rules of the LTS
    Rules,
    /// The rules of its SOS presentation
    Sos,
});

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let format = args.output.as_ref().map(|path| file::format(path, Derivation::FORMATS));
    let format = format
        .transpose()?
        .or(args.json.then_some(Format::Json))
        .or(args.latex.then_some(Format::Tex));
    let model = args.model.load(&[])?;
    args.model.reads_no_input();
    let given = [("--only", !args.only.is_empty()), ("--coalesced", args.coalesced)];
    if format == Some(Format::Json) {
        output::no_effect(&given, "on JSON, which holds every part");
    } else if model.is_grammar() {
        output::no_effect(&given[1..], "on a graph grammar");
    }
    if !model.is_grammar() {
        args.model.keeps_in_vain("on the derived rules");
    }
    let mut detail = Detail::default();
    (detail.pruned, detail.coalesced) = (args.pruned, args.coalesced);
    detail.only.extend(args.only.iter().map(|&part| ambigraph::Part::from(part)));
    let derivation = model.derive(&detail)?;
    match (format, &args.output) {
        (Some(format), Some(path)) => {
            OutputFile::open(path)?.write(|out| derivation.write(format, out))?
        }
        (Some(format), None) => output::print(|out| Ok(derivation.write(format, out)?))?,
        (None, _) if output::is_coloured() => {
            output::print(|out| Ok(write!(out, "{derivation:#}")?))?
        }
        (None, _) => output::print(|out| Ok(write!(out, "{derivation}")?))?,
    }
    let lists_matches = detail.only.is_empty() || detail.only.contains(&ambigraph::Part::Minimal);
    let is_affected =
        lists_matches || args.pruned || args.coalesced || format == Some(Format::Json);
    let note = derivation.note().filter(|_| is_affected).inspect(|note| output::warning(note));
    Ok(if note.is_some() { Outcome::Unknown } else { Outcome::Yes })
}
