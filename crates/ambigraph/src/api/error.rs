//! The one error of the library.

use ambigraph_syntax::Diagnostic;

/// Why there is no answer. It is displayed as the command would print it.
///
/// ```
/// let error = ambigraph::Calculus::built_in("ambients")?.parse("a[in]").unwrap_err();
/// assert_eq!((error.kind(), error.position()), (ambigraph::ErrorKind::Input, Some((1, 5))));
/// # Ok::<(), ambigraph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    position: Option<(usize, usize)>,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text is wrong, or the question does not apply to it.
    Input,
    /// A limit came before the answer.
    Limit,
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

    pub(crate) fn in_text(diagnostic: Diagnostic, origin: &str, text: &str) -> Error {
        let diagnostic = diagnostic.suggest_calculi(ambigraph_rules::BUILT_IN);
        Error {
            position: Some(diagnostic.position(text)),
            ..Error::input(diagnostic.render(origin, text))
        }
    }
}
