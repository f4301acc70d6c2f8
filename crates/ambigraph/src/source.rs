//! Text, and where it came from.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use ambigraph_syntax::{Diagnostic, MAX_BYTES};

use crate::{CodePage, Error, encoding};

/// A text to be read as rules, as a process or as a pattern. Errors and warnings quote it.
#[derive(Clone, Debug)]
pub struct Source {
    origin: String,
    text: Arc<String>,
    is_argument: bool,
}

impl Source {
    /// A text, and what messages call it.
    pub fn new(origin: impl Into<String>, text: impl Into<String>) -> Source {
        Source { origin: origin.into(), text: Arc::new(text.into()), is_argument: false }
    }

    /// A file in any form of Unicode, or else in the `legacy` code page.
    pub fn file(path: impl AsRef<Path>, legacy: Option<CodePage>) -> Result<Source, Error> {
        let origin = path.as_ref().display().to_string();
        Source::read(&origin, File::open(path).map_err(|error| unreadable(&origin, error))?, legacy)
    }

    /// The same, from any reader.
    pub fn read(origin: &str, from: impl Read, legacy: Option<CodePage>) -> Result<Source, Error> {
        let mut bytes = Vec::new();
        let read = from.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
        if read.map_err(|error| unreadable(origin, error))? > MAX_BYTES {
            let reason = format!("`{origin}` is too large: the limit is {MAX_BYTES} bytes");
            return Err(Error::input(reason));
        }
        let (text, doubt) = encoding::decode(&bytes, legacy);
        let source = Source::new(origin, text);
        doubt.map(|doubt| source.error(doubt)).map_or(Ok(source), Err)
    }

    /// Marks a text that was given where a file could be named. If it looks like the name of a
    /// file, messages then say that there is no such file.
    pub fn as_argument(self) -> Source {
        Source { is_argument: true, ..self }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What messages call it.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The error that `diagnostic` is, with its line and a caret.
    pub(crate) fn error(&self, diagnostic: Diagnostic) -> Error {
        let diagnostic = diagnostic.suggest_calculi(ambigraph_rules::BUILT_IN);
        let mut message = diagnostic.render(&self.origin, &self.text);
        if let Some(missing) = self.missing_file() {
            message = format!("{missing}\nnor can it be read as it stands: {message}");
        }
        Error { position: Some(diagnostic.position(&self.text)), ..Error::input(message) }
    }

    pub(crate) fn may_be_file(&self) -> bool {
        self.is_argument && self.text.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
    }

    /// For an argument that makes no sense as a process: what to say, if it looks like `name.ext`.
    pub(crate) fn missing_file(&self) -> Option<Error> {
        let (_, end) = self.text.rsplit_once('.').filter(|_| self.may_be_file())?;
        let is_word =
            end.starts_with(char::is_alphabetic) && end.chars().all(char::is_alphanumeric);
        is_word.then(|| unreadable(&self.text, io::ErrorKind::NotFound.into()))
    }
}

pub(crate) fn unreadable(origin: &str, error: io::Error) -> Error {
    Error::input(match error.kind() {
        io::ErrorKind::NotFound => format!("cannot read `{origin}`: no such file"),
        _ => format!("cannot read `{origin}`: {}", Error::from(error)),
    })
}
