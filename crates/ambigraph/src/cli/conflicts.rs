//! `conflicts`: the critical pairs of the rules.

use std::path::PathBuf;

use ambigraph::{Conflicts, Format, Picture};
use serde_json::json;

use super::file::{self, OutputFile};
use super::{Failure, Outcome, Result, model::ModelArgs, output, pictures::PictureArgs};

/// List the least ways in which two steps interfere, and whether their results join again
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ambigraph conflicts --calculus safe-ambients
  ambigraph conflicts --pair 3 -o pair.svg")]
pub(super) struct Args {
    /// Write the list as .tex or .json; with --pair, draw that as .svg, .tikz or .tex
    #[arg(short, long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// The number of the pair to draw
    #[arg(long, value_name = "N", requires = "output")]
    pair: Option<usize>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    picture: PictureArgs,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    let formats = if args.pair.is_some() {
        Picture::FORMATS
    } else {
        &[Format::Tex, Format::Json, Format::Svg, Format::Tikz]
    };
    let format = args.output.as_ref().map(|it| file::format(it, formats)).transpose()?;
    if args.pair.is_none() && format.is_some_and(|it| !Conflicts::FORMATS.contains(&it)) {
        return Err(Failure::input("a picture shows one pair: choose it with `--pair N`"));
    }
    let file = args.output.as_deref().map(OutputFile::open).transpose()?;
    args.model.reads_no_input();
    args.model.keeps_in_vain("on conflicts, which have no private names");
    args.picture.warn_unless(args.pair.is_some());
    let conflicts = args.model.load(&[])?.conflicts()?;
    match (file.zip(format), args.pair) {
        (Some((file, format)), Some(number)) => {
            let missing = || {
                Failure::input(format!(
                    "there is no pair {number}: the rules have {}",
                    conflicts.pairs.len()
                ))
            };
            let picture = conflicts
                .pairs
                .get(number.wrapping_sub(1))
                .ok_or_else(missing)?
                .picture(args.picture.drawing())?;
            file.write(|out| picture.write(format, out))?;
        }
        (Some((file, format)), None) => file.write(|out| conflicts.write(format, out))?,
        (None, _) => {}
    }
    match (args.json, &args.output) {
        (true, _) => output::line(&json!(conflicts).to_string())?,
        (_, None) => output::line(&conflicts.to_string())?,
        _ => conflicts.notes.iter().for_each(|note| output::warning(note)),
    }
    Ok(if conflicts.truncated { Outcome::Unknown } else { Outcome::Yes })
}
