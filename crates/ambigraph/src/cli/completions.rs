//! `completions`: a script with which a shell completes commands and options.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Outcome, Result, output};

/// Print the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(ambigraph completions bash)")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Result<Outcome> {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ambigraph", &mut script);
    output::print(|out| Ok(out.write_all(&script)?))?;
    Ok(Outcome::Yes)
}
