//! An `INPUT`: a file, `-` for standard input, or the text itself.

use std::{
    ffi::{OsStr, OsString},
    fs::File,
    io::{self, ErrorKind, Read},
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
};

use ambigraph_syntax::{Diagnostic, MAX_BYTES};
use encoding_rs::Encoding;

use super::{
    Failure, Result, encoding,
    output::{self, reason},
};

/// The extensions that mark a file even where `model.ccs` could be read as two prefixes.
const EXTENSIONS: [&str; 9] = ["amb", "ccs", "graph", "json", "pi", "proc", "rules", "seal", "txt"];

/// How many warnings one text gets.
const MAX_WARNINGS: usize = 10;

/// The one input of most commands.
#[derive(clap::Args)]
pub(super) struct InputArg {
    /// A file, `-` for standard input, or the process itself
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    pub(super) input: OsString,
}

/// A text, and where it came from.
pub(super) struct Source {
    /// What an error calls it.
    pub(super) origin: String,
    pub(super) text: String,
    /// Whether it was the argument itself.
    pub(super) is_literal: bool,
}

impl Source {
    /// Reads an `INPUT`.
    pub(super) fn read(input: &OsStr, legacy: Option<&'static Encoding>) -> Result<Source> {
        static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
        if input == "-" {
            if STDIN_TAKEN.swap(true, Ordering::Relaxed) {
                return Err(Failure::input("only one input can be `-`, for standard input"));
            }
            return Source::decode("<stdin>".into(), io::stdin().lock(), legacy);
        }
        let path = Path::new(input);
        if path.symlink_metadata().is_ok() {
            return Source::file(path, legacy);
        }
        let source = Source::decode("<input>".into(), input.as_encoded_bytes(), legacy)?;
        let text = &source.text;
        if text
            .strip_prefix('-')
            .is_some_and(|rest| rest.trim_start_matches('-').starts_with(char::is_alphabetic))
        {
            return Err(Failure::input(format!("there is no option `{text}`: try `--help`")));
        }
        if is_plainly_a_path(text) {
            return Source::file(path, legacy);
        }
        Ok(Source { is_literal: true, ..source })
    }

    pub(super) fn file(path: &Path, legacy: Option<&'static Encoding>) -> Result<Source> {
        let origin = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&origin, &error))?;
        Source::decode(origin, file, legacy)
    }

    fn decode(
        origin: String,
        reader: impl Read,
        legacy: Option<&'static Encoding>,
    ) -> Result<Source> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
        if read.map_err(|error| unreadable(&origin, &error))? > MAX_BYTES {
            return Err(Failure::input(format!(
                "`{origin}` is too large: the limit is {MAX_BYTES} bytes"
            )));
        }
        let (text, doubt) = encoding::decode(&bytes, legacy);
        let source = Source { origin, text, is_literal: false };
        match doubt {
            Some(doubt) => Err(source.error(doubt)),
            None => Ok(source),
        }
    }

    /// The failure that `diagnostic` is, with its line and a caret.
    pub(super) fn error(&self, diagnostic: Diagnostic) -> Failure {
        let diagnostic = diagnostic.suggest_calculi(ambigraph_rules::BUILT_IN);
        let error = diagnostic.render(&self.origin, &self.text);
        Failure::Input(match self.missing_file() {
            Some(missing) => format!("{missing}\nnor can it be read as it stands: {error}"),
            None => error,
        })
    }

    /// Whether it is a literal that could as well be the name of a file.
    pub(super) fn may_be_file(&self) -> bool {
        self.is_literal && self.text.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
    }

    /// For a literal that makes no sense as a process: what to say, if it looks like `name.ext`.
    pub(super) fn missing_file(&self) -> Option<String> {
        (self.may_be_file() && extension(&self.text).is_some())
            .then(|| format!("cannot read `{}`: no such file", self.text))
    }

    pub(super) fn warn(&self, warnings: &[Diagnostic]) {
        for warning in warnings.iter().take(MAX_WARNINGS) {
            output::warning(&warning.render(&self.origin, &self.text));
        }
        if warnings.len() > MAX_WARNINGS {
            output::warning(&format!("and {} more", warnings.len() - MAX_WARNINGS));
        }
    }
}

fn extension(text: &str) -> Option<&str> {
    let (_, extension) = text.rsplit_once('.')?;
    let is_word =
        extension.starts_with(char::is_alphabetic) && extension.chars().all(char::is_alphanumeric);
    is_word.then_some(extension)
}

/// Whether `text` names a file in any calculus.
fn is_plainly_a_path(text: &str) -> bool {
    let has_comment = text.contains("*/") || text.contains("//") && text.contains(' ');
    let is_process = has_comment || text.contains(['[', '|', '{', '<', '#', '\n']);
    let known = |found: &str| EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known));
    !is_process
        && (text.contains('/') || is_windows_path(text) || extension(text).is_some_and(known))
}

/// Whether a backslash follows a folder, unlike those of `(\nu n)P`, `a \mid b` and `a.0\a`.
fn is_windows_path(text: &str) -> bool {
    let Some((folder, rest)) = text.split_once('\\') else { return false };
    let is_name = |c: char| c.is_alphanumeric() || " _-".contains(c);
    let is_folder = folder.ends_with(|c| c != ' ') && folder.chars().all(is_name);
    let is_root = matches!(folder, "." | "..") || folder.ends_with(':') || text.starts_with(r"\\");
    is_root || is_folder && rest.starts_with(char::is_alphanumeric) && !rest.contains([' ', '('])
}

fn unreadable(origin: &str, error: &io::Error) -> Failure {
    let reason = match error.kind() {
        ErrorKind::NotFound => "no such file".into(),
        _ => reason(error),
    };
    Failure::input(format!("cannot read `{origin}`: {reason}"))
}
