//! `lts`: every state that labelled transitions reach.

use super::{SpaceArgs, finish, terminal};
use crate::cli::{Outcome, Result};

/// Derive the whole labelled transition system, to count, search, minimise or write it
///
/// A silent step is `tau`. Where states keep the variables of their labels, as in `ambients`, it
/// stops at depth 3 unless `--max-depth` is given; with `--find`, at depth 12 or 100000 states.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  ambigraph lts --calculus ccs \"(new m)(!put.'m | m.'get)\" --max-depth 4 -o lts.svg
  ambigraph lts --calculus ccs 'a.tau.b + a.b' --reduce weak -o lts.aut
  ambigraph lts --calculus pi '(new k)(a<k> | k(x).[x=b]bad<>)' --find 'bad<>'",
    mut_arg("find", |it| it.help(
        "Show a shortest run to a state that holds this, and the context that it needs; exit 1 if none does"
    )),
    mut_arg("reduce", |it| it.help("Merge the states that are bisimilar on their labels"))
)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    space: SpaceArgs,
}

pub(in crate::cli) fn run(Args { space: args }: &Args) -> Result<Outcome> {
    let (start, pattern) = args.model.search(&args.input.input, args.find.as_deref())?;
    let (file, limits) = args.prepare(args.reduce.is_some())?;
    let space = terminal::supervise(limits, |limits| match &pattern {
        Some(pattern) => start.find_in_lts(pattern, limits),
        None => start.lts(limits),
    })?;
    finish(args, space, file)
}
