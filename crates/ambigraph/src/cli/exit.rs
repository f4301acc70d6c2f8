//! How a command ends, and the exit code that says so.

use std::process::ExitCode;

use ambigraph_explore::{Overflow, Stop};

use super::output;

pub(super) type Result<T> = std::result::Result<T, Failure>;

/// The answer of a command that ran to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// Done, or yes.
    Yes = 0,
    No = 1,
    /// A limit came first: what was printed is incomplete, or says "unknown".
    Unknown = 3,
}

impl From<bool> for Outcome {
    fn from(yes: bool) -> Self {
        if yes { Outcome::Yes } else { Outcome::No }
    }
}

/// Why a command has no answer.
#[derive(Debug)]
pub(super) enum Failure {
    /// Bad usage or input, or a file that cannot be read or written.
    Input(String),
    /// A limit was reached, with nothing to show.
    Limit(String),
}

impl Failure {
    pub(super) fn input(message: impl ToString) -> Self {
        Failure::Input(message.to_string())
    }
}

impl From<Overflow> for Failure {
    fn from(overflow: Overflow) -> Self {
        Failure::Limit(overflow.to_string())
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Failure::Limit(stop.name().into())
    }
}

/// Reports a failure, if there was one, and gives the exit code.
pub(super) fn code(result: Result<Outcome>) -> ExitCode {
    let (message, code) = match result {
        Ok(outcome) => return ExitCode::from(outcome as u8),
        Err(Failure::Input(message)) => (message, 2),
        Err(Failure::Limit(message)) => (message, Outcome::Unknown as u8),
    };
    output::error(&message);
    ExitCode::from(code)
}
