//! `derive`: the labelled semantics of a calculus or a grammar, from its rules alone.

mod calculus;
mod grammar;
mod latex;
mod text;

use std::path::PathBuf;

use ambigraph_calculus::derive::{Inference, MAX_LISTED};
use serde_json::Value;

use super::{
    Outcome, Result,
    file::{self, OutputFile},
    model::{Model, ModelArgs},
    output,
};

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

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// The graph rules
    Spans,
    /// Their minimal transitions
    Minimal,
    /// The rules of the LTS
    Rules,
    /// The rules of its SOS presentation
    Sos,
}

/// What there is to say, before it is laid out.
struct Document {
    sections: Vec<Section>,
    /// The words that spell operators.
    keywords: Vec<String>,
    json: Value,
    /// Whether a list was cut short.
    truncated: bool,
}

struct Section {
    /// The part that it belongs to. One that was asked for by its own flag has none.
    part: Option<Part>,
    title: String,
    /// How to read it. Formulas stand in backquotes.
    notes: Vec<&'static str>,
    items: Vec<Item>,
}

enum Item {
    /// A name, a remark, and some formulas with their captions.
    Entry(String, String, Vec<(&'static str, String)>),
    /// A rule and a remark.
    Rule(Inference, String),
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let format =
        args.output.as_ref().map(|path| file::format(path, &["tex", "json"])).transpose()?;
    let model = args.model.load()?;
    let is_json = args.json || format == Some("json");
    let given = [("--only", !args.only.is_empty()), ("--coalesced", args.coalesced)];
    match model {
        _ if is_json => output::no_effect(&given, "on JSON, which holds every part"),
        Model::Grammar(_) => output::no_effect(&given[1..], "on a graph grammar"),
        Model::Calculus(_) => {}
    }
    let mut document = match model {
        Model::Calculus(calculus) => {
            let given = [("--keep-unused-names", args.model.keep_unused_names)];
            output::no_effect(&given, "on the derived rules");
            calculus::document(&calculus, args)
        }
        Model::Grammar(grammar) => grammar::document(&grammar, args)?,
    };
    let wanted = |part| args.only.is_empty() || args.only.contains(&part);
    document.sections.retain(|section| section.part.is_none_or(wanted));

    let write = |out: &mut dyn std::io::Write| match format {
        _ if is_json => writeln!(out, "{}", document.json),
        None if !args.latex => text::write(out, &document),
        _ => latex::write(out, &document),
    };
    match &args.output {
        Some(path) => OutputFile::open(path)?.write(write)?,
        None => output::print(write)?,
    }
    let lists_matches = wanted(Part::Minimal) || args.pruned || args.coalesced;
    if document.truncated && (lists_matches || format == Some("json")) {
        output::warning(&format!(
            "a rule has more than {MAX_LISTED} partial matches or variants, and not all are listed; \
             the LTS and SOS rules are complete"
        ));
        return Ok(Outcome::Unknown);
    }
    Ok(Outcome::Yes)
}
