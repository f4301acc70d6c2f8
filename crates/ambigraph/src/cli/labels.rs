//! `labels`: the minimal-context transitions of a process.

use std::path::PathBuf;

use ambigraph::{Format, Labels};
use serde_json::json;

use super::compare::{Paper, warn_of_names};
use super::file;
use super::{
    Failure, Outcome, Result, input::InputArg, model::ModelArgs, output, pictures::PictureArgs,
    table,
};

/// List the transitions of a process, each labelled with the least context that it needs
///
/// A label is a context with the hole `-`, and the label of a silent step is `-` alone. `X1` stands
/// for any process, and `?x` for any name. For a graph grammar, a label is a cospan:
/// `a |- link(a, ?x) -| a, ?x`.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ambigraph labels '(new n)(n[in m] | m[out m])'")]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArg,

    /// Write the transitions to a file: .aut, .tex, .json, or .html to explore them
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// For a graph grammar, also list the transitions in which an interface node stands for a borrowed one
    #[arg(long)]
    instances: bool,

    /// List the transitions of a paper's LTS instead, in its notation
    #[arg(long, value_name = "LTS", conflicts_with = "output")]
    lts: Option<Paper>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    picture: PictureArgs,
}

const HEADINGS: [&str; 3] = ["rule", "label", "target"];

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let file = file::open(args.output.as_deref(), Labels::FORMATS)?;
    let format = file.as_ref().map(|it| it.1);
    args.picture.warn_unless(format == Some(Format::Html));
    let model = args.model.load(&[&args.input.input])?;
    if args.instances && !model.is_grammar() {
        return Err(Failure::input("`--instances` is for graph grammars"));
    } else if args.instances && format == Some(Format::Html) {
        return Err(Failure::input(
            "a page shows the derived labels, without `--instances` or `--lts`",
        ));
    } else if args.lts.is_some() && model.is_grammar() {
        return Err(Failure::input("`--lts` is for calculi, not graph grammars"));
    }
    let process = args.model.process(&model, &args.input.input)?;
    if let Some(paper) = args.lts.map(Into::into) {
        warn_of_names(&args.model, paper);
        let lines = process.labels_in(paper)?;
        if args.json {
            output::json(&json!({ "process": process, "transitions": lines }))?;
        } else {
            let rows = lines.into_iter().map(|line| [line.rule, line.label, line.target]);
            table::print_for(&process, "transition", HEADINGS, rows)?;
        }
        return Ok(Outcome::Yes);
    }
    let labels =
        if args.instances { Labels::with_instances(&process) } else { Labels::of(&process) }?;
    if let Some((file, format)) = file {
        file.write(|out| labels.write(format, args.picture.drawing(), out))?;
    }
    if args.json {
        output::json(&labels)?;
    } else {
        let (note, steps) = (labels.note(), labels.transitions.into_iter());
        let rows =
            steps.map(|step| [step.rule.clone(), step.full_label(), step.target.to_string()]);
        table::print_for(&process, "transition", HEADINGS, rows)?;
        note.map_or(Ok(()), |note| output::line(&format!("\n{note}")))?;
    }
    Ok(Outcome::Yes)
}
