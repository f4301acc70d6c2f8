//! The one error of the library.

use std::io;

use crate::Stop;

/// Why there is no answer. It is displayed as the command would print it.
///
/// ```
/// let error = ambigraph::Model::built_in("ambients")?.parse("a[in]").unwrap_err();
/// assert_eq!((error.kind(), error.position()), (ambigraph::ErrorKind::Input, Some((1, 5))));
/// # Ok::<(), ambigraph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) position: Option<(usize, usize)>,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text is wrong, or the question does not apply to it.
    Input,
    /// A limit on size came before the answer.
    Limit,
    /// Work on a state space was cancelled, or ran out of memory.
    Stopped,
    /// The writer that was given failed.
    Io,
    /// The writer that was given is a pipe whose reader has left.
    BrokenPipe,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line and column of a mistake in a text, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }

    pub(crate) fn input(reason: impl ToString) -> Error {
        Error { kind: ErrorKind::Input, message: reason.to_string(), position: None }
    }

    pub(crate) fn limit(reason: impl ToString) -> Error {
        Error { kind: ErrorKind::Limit, ..Error::input(reason) }
    }

    pub(crate) fn stopped(stop: Stop) -> Error {
        Error { kind: ErrorKind::Stopped, ..Error::input(stop) }
    }

    /// Adds a way out to the message of a limit.
    pub(crate) fn offer(mut self, advice: &str) -> Error {
        if self.kind == ErrorKind::Limit {
            self.message = format!("{}\n{advice}", self.message);
        }
        self
    }
}

impl From<io::Error> for Error {
    /// What the system said, without its error number.
    fn from(error: io::Error) -> Error {
        let (text, has_left) = (error.to_string(), error.kind() == io::ErrorKind::BrokenPipe);
        let kind = if has_left { ErrorKind::BrokenPipe } else { ErrorKind::Io };
        Error { kind, ..Error::input(text.split(" (os error").next().unwrap_or("").to_lowercase()) }
    }
}
