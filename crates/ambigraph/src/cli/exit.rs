//! How a command ends, and the exit code that says so.

use std::process::ExitCode;

use ambigraph::{Error, ErrorKind};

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
pub(super) struct Failure {
    pub(super) kind: ErrorKind,
    pub(super) message: String,
}

impl Failure {
    /// Bad usage or input.
    pub(super) fn input(message: impl ToString) -> Self {
        Failure { kind: ErrorKind::Input, message: message.to_string() }
    }
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error: Error = error.into();
        Failure { kind: error.kind(), message: error.to_string() }
    }
}

/// The result of writing to `place`. A reader that has left, like `head`, ends the writing quietly.
pub(super) fn written(result: Result<()>, place: &str) -> Result<()> {
    match result {
        Err(Failure { kind: ErrorKind::BrokenPipe, .. }) => Ok(()),
        Err(Failure { kind: ErrorKind::Io, message }) => {
            Err(Failure::input(format!("cannot write {place}: {message}")))
        }
        other => other,
    }
}

/// Reports a failure, if there was one, and gives the exit code.
pub(super) fn code(result: Result<Outcome>) -> ExitCode {
    let Failure { kind, message } = match result {
        Ok(outcome) => return ExitCode::from(outcome as u8),
        Err(failure) => failure,
    };
    output::error(&message);
    let is_limit = matches!(kind, ErrorKind::Limit | ErrorKind::Stopped);
    ExitCode::from(if is_limit { Outcome::Unknown as u8 } else { 2 })
}
