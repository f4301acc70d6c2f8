//! An `INPUT`: a file, `-` for standard input, or the text itself.

use std::{
    ffi::{OsStr, OsString},
    io,
    path::Path,
    sync::atomic::{AtomicBool, Ordering},
};

use ambigraph::{CodePage, Source};

use super::{Failure, Result};

/// The extensions that mark a file even where `model.ccs` could be read as two prefixes.
const EXTENSIONS: [&str; 10] =
    ["amb", "ccs", "graph", "gst", "json", "pi", "proc", "rules", "seal", "txt"];

/// The one input of most commands.
#[derive(clap::Args)]
pub(super) struct InputArg {
    /// A file, `-` for standard input, or the process itself
    #[arg(allow_hyphen_values = true, value_hint = clap::ValueHint::FilePath)]
    pub(super) input: OsString,
}

/// Reads a file, or standard input for `-`.
pub(super) fn file(name: &OsStr, legacy: Option<CodePage>) -> Result<Source> {
    static STDIN_TAKEN: AtomicBool = AtomicBool::new(false);
    if name != "-" {
        return Ok(Source::file(name, legacy)?);
    }
    if STDIN_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(Failure::input("only one input can be `-`, for standard input"));
    }
    Ok(Source::read("<stdin>", io::stdin().lock(), legacy)?)
}

/// Reads an `INPUT`. If it is the text itself, messages call it `origin`.
pub(super) fn read(
    input: &OsStr,
    origin: &str,
    legacy: Option<CodePage>,
    has_defs: bool,
) -> Result<Source> {
    if input == "-" || Path::new(input).symlink_metadata().is_ok() {
        return file(input, legacy);
    }
    let source = Source::read(origin, input.as_encoded_bytes(), legacy)?;
    let text = source.text();
    if text.starts_with('-') && text.trim_start_matches('-').starts_with(char::is_alphabetic) {
        return Err(Failure::input(format!("there is no option `{text}`: try `--help`")));
    }
    let is_path = is_plainly_a_path(text) && !(has_defs && may_call(text));
    Ok(if is_path { Source::file(input, legacy)? } else { source.as_argument() })
}

/// Reads a `FORMULA`. One that has a space or a bracket is no path, unless there is such a file.
pub(super) fn formulas(input: &OsStr, legacy: Option<CodePage>) -> Result<Source> {
    let is_text = input.to_string_lossy().contains([' ', '(', '[', '<', 'μ', 'ν'])
        && !Path::new(input).exists();
    if is_text {
        Ok(Source::read("<formula>", input.as_encoded_bytes(), legacy)?)
    } else {
        read(input, "<formula>", legacy, false)
    }
}

/// Whether `text` may be `a.Proc` or CAAL's `Impl\L`, whose capitals a file of definitions explains.
fn may_call(text: &str) -> bool {
    let starts_capital = |text: &str| text.starts_with(char::is_uppercase);
    match text.rsplit_once('.') {
        _ if text.contains(['/', ':']) => false,
        Some((_, end)) => starts_capital(end),
        None => starts_capital(text),
    }
}

/// Whether `text` names a file in any calculus.
fn is_plainly_a_path(text: &str) -> bool {
    let has_comment = text.contains("*/") || text.contains("//") && text.contains(' ');
    let is_process = has_comment || text.contains(['[', '|', '{', '<', '#', ';', '\n']);
    let is_known =
        |(_, end): (&str, &str)| EXTENSIONS.iter().any(|it| end.eq_ignore_ascii_case(it));
    !is_process
        && (text.contains('/')
            || is_windows_path(text)
            || text.rsplit_once('.').is_some_and(is_known))
}

/// Whether a backslash follows a folder, unlike those of `(\nu n)P`, `a \mid b` and `a.0\a`.
fn is_windows_path(text: &str) -> bool {
    let Some((folder, rest)) = text.split_once('\\') else { return false };
    let is_name = |c: char| c.is_alphanumeric() || " _-".contains(c);
    let is_folder = folder.ends_with(|c| c != ' ') && folder.chars().all(is_name);
    let is_root = matches!(folder, "." | "..") || folder.ends_with(':') || text.starts_with(r"\\");
    is_root || is_folder && rest.starts_with(char::is_alphanumeric) && !rest.contains([' ', '('])
}
