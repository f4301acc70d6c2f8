//! `draw`: pictures of a process or a graph, of its transitions, and of the rules.

use std::ffi::OsString;
use std::path::PathBuf;

use ambigraph::{Format, Picture, View};

use super::file::{self, OutputFile};
use super::{Outcome, Result, model::ModelArgs, output, pictures::PictureArgs};

/// Draw a process or a graph, one of its transitions, a run, or the rules
///
/// With no other option, it draws the hypergraph. `explore -o` draws a state space.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph draw '(new n)(n[in m] | m[out m])' -o graph.svg
  ambigraph draw '(new n)(n[in m] | m[out m])' --transition CoIn -o diagram.svg
  ambigraph draw --rule in -o span.tex")]
pub(super) struct Args {
    /// A file, `-` for standard input, or the process itself
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    #[arg(required_unless_present_any = ["rule", "rules"], conflicts_with_all = ["rule", "rules"])]
    input: Option<OsString>,

    /// The file: .svg, .tikz (a picture to input), .tex (a document), or .dot for a hypergraph
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The process as nested boxes
    #[arg(long, group = "picture")]
    boxes: bool,

    /// The borrowed-context diagram of a transition: its rule, or its row in `labels`, from 1
    #[arg(long, group = "picture", value_name = "RULE|N")]
    transition: Option<String>,

    /// One run, as a strip
    #[arg(long, group = "picture")]
    trace: bool,

    /// The span of a rule, or of a coalesced variant such as `in-c`
    #[arg(long, group = "picture", value_name = "NAME")]
    rule: Option<String>,

    /// The spans of all the rules
    #[arg(long, group = "picture")]
    rules: bool,

    /// Draw only the first steps of the run, with exit code 3 if it has more [default: 24]
    #[arg(long, value_name = "N", requires = "trace")]
    max_steps: Option<usize>,

    /// Draw the run that `run` makes with this seed [default: 0]
    #[arg(long, value_name = "N", requires = "trace")]
    seed: Option<u64>,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    picture: PictureArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let (model, drawing) =
        (args.model.load(args.input.as_deref().as_slice())?, args.picture.drawing());
    let process = args.input.as_ref().map(|input| args.model.process(&model, input)).transpose()?;
    let is_graph = process.is_some() && !args.boxes && !args.trace && args.transition.is_none();
    let formats = [Picture::FORMATS, if is_graph { &[Format::Dot] } else { &[] }].concat();
    let (format, file) = (file::format(&args.output, &formats)?, OutputFile::open(&args.output)?);
    warn_of_idle_options(args, model.is_grammar(), format);
    let mut is_whole = true;
    let picture = match (process, &args.transition) {
        (None, _) => model.picture(args.rule.as_deref(), drawing)?,
        (Some(process), Some(choice)) => process.diagram(choice, drawing)?,
        (Some(process), _) if args.trace => {
            let (run, steps) = (process.run(args.seed.unwrap_or(0)), args.max_steps.unwrap_or(24));
            run.picture(steps, drawing).inspect(|(_, is_over)| is_whole = *is_over)?.0
        }
        (Some(process), _) if format == Format::Dot => {
            return file
                .write(|out| out.write_all(process.dot().as_bytes()))
                .map(|()| Outcome::Yes);
        }
        (Some(process), _) => {
            process.picture(if args.boxes { View::Boxes } else { View::Graph }, drawing)?
        }
    };
    file.write(|out| picture.write(format, out))?;
    if !is_whole {
        output::warning(
            "the picture is incomplete: the run goes on, and `--max-steps N` draws more",
        );
    }
    Ok(if is_whole { Outcome::Yes } else { Outcome::Unknown })
}

fn warn_of_idle_options(args: &Args, is_grammar: bool, format: Format) {
    if !is_grammar && !args.trace && args.transition.is_none() {
        args.model.keeps_in_vain("on a picture without steps");
    }
    if args.input.is_none() {
        args.model.reads_no_input();
    }
    args.picture.warn_unless(format != Format::Dot);
    // Clap waives `--trace` for these when another picture rules it out.
    let given = [("--seed", args.seed.is_some()), ("--max-steps", args.max_steps.is_some())];
    if !args.trace {
        output::no_effect(&given, "without `--trace`");
    }
    if (args.boxes || args.trace) && !is_grammar {
        args.picture.warn_of_layout();
    }
}
