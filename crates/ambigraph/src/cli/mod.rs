//! The command line. Each command has a file with its `Args` and its `run`; the other files hold
//! what the commands share.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;
/// Declares `$choice`, the values of an option, for the library's variants of the same names.
macro_rules! choices {
    ($choice:ident for $library:ty { $($(#[$help:meta])* $value:ident,)* }) => {
        #[derive(Clone, Copy, clap::ValueEnum)]
        pub(super) enum $choice { $($(#[$help])* $value,)* }

        impl From<$choice> for $library {
            fn from(choice: $choice) -> Self {
                match choice { $($choice::$value => <$library>::$value,)* }
            }
        }
    };
}

mod barbs;
mod calculi;
mod check;
mod compare;
mod completions;
mod conflicts;
mod congruent;
mod convert;
mod derive;
mod draw;
mod equiv;
mod exit;
mod explore;
mod file;
mod input;
mod labels;
mod model;
mod output;
mod pictures;
mod run;
mod signals;
mod step;
mod table;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use exit::{Failure, Outcome, Result};

/// Labelled transition systems, state spaces and equivalences from reduction rules
#[derive(Parser)]
#[command(name = "ambigraph", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Example:
  ambigraph labels '(new n)(n[in m] | m[out m])'

Exit codes: 0 done or yes, 1 no, 2 bad usage or input, 3 a limit came before the answer.";

#[derive(Subcommand)]
enum Command {
    Labels(labels::Args),
    Step(step::Args),
    Run(run::Args),
    Explore(Box<explore::Args>),
    Lts(Box<explore::lts::Args>),
    Check(Box<check::Args>),
    Congruent(congruent::Args),
    Convert(convert::Args),
    Barbs(barbs::Args),
    Compare(compare::Args),
    Draw(draw::Args),
    Equiv(equiv::Args),
    Verify(verify::Args),
    Derive(derive::Args),
    Conflicts(conflicts::Args),
    Calculi(calculi::Args),
    Completions(completions::Args),
}

pub(crate) fn main() -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    allocator::fit_address_limit();
    exit::code(match Cli::parse().command {
        Command::Labels(args) => labels::run(&args),
        Command::Step(args) => step::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Explore(args) => explore::run(&args),
        Command::Lts(args) => explore::lts::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Congruent(args) => congruent::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Barbs(args) => barbs::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Draw(args) => draw::run(&args),
        Command::Equiv(args) => equiv::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Conflicts(args) => conflicts::run(&args),
        Command::Derive(args) => derive::run(&args),
        Command::Calculi(args) => calculi::run(&args),
        Command::Completions(args) => completions::run(&args),
    })
}
