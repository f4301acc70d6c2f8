//! Results go to standard output and everything else to standard error. Neither ever panics, as
//! `println!` does on a closed pipe.

use std::{
    env,
    io::{self, BufWriter, IsTerminal, Write},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use ambigraph::Reduct;
use serde::Serialize;

use super::{Result, exit::written};

const CLEAR_LINE: &str = "\r\x1b[K";

/// Whether an output file is standard output.
static STDOUT_TAKEN: AtomicBool = AtomicBool::new(false);

/// Leaves standard output to a file's data. Results then go to standard error.
pub(super) fn yield_stdout() {
    STDOUT_TAKEN.store(true, Relaxed);
}

/// Writes results.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let stream: Box<dyn Write> =
        if STDOUT_TAKEN.load(Relaxed) { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let mut out = BufWriter::new(stream);
    written(write(&mut out).and_then(|()| Ok(out.flush()?)), "the output")
}

/// Prints one line.
pub(super) fn line(text: &str) -> Result<()> {
    print(|out| Ok(writeln!(out, "{text}")?))
}

/// Prints one JSON value on one line.
pub(super) fn json(value: &impl Serialize) -> Result<()> {
    print(|out| {
        serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
        Ok(writeln!(out)?)
    })
}

/// Writes one step of a run.
pub(super) fn step(out: &mut dyn Write, step: &Reduct) -> io::Result<()> {
    let (arrow, target) = (step.label.as_ref().unwrap_or(&step.rule), &step.target);
    let moved = step.moved.as_ref().map(|moved| format!(": {moved}")).unwrap_or_default();
    let is_long = arrow.starts_with('-') || arrow.contains(" |") || !moved.is_empty();
    let (open, close) = if is_long { ("( ", " )") } else { ("", "") };
    writeln!(out, "  --{open}{}{moved}{close}--> {target}", Style::Key.paint(arrow))
}

pub(super) fn error(message: &str) {
    remark(Style::Bad, "error", message);
}

pub(super) fn warning(message: &str) {
    remark(Style::Caution, "warning", message);
}

/// Warns of each of some options that was given, where it does nothing.
pub(super) fn no_effect(options: &[(&str, bool)], why: &str) {
    for (option, _) in options.iter().filter(|(_, given)| *given) {
        warning(&format!("`{option}` has no effect {why}"));
    }
}

/// Replaces the progress line on a terminal. An empty text removes it, if there is one.
pub(super) fn progress(text: &str) {
    static SHOWN: AtomicBool = AtomicBool::new(false);
    if SHOWN.swap(!text.is_empty(), Relaxed) || !text.is_empty() {
        _ = io::stderr().write_all(format!("{CLEAR_LINE}{text}").as_bytes());
    }
}

fn remark(style: Style, kind: &str, message: &str) {
    let kind = style.paint_if(has_colour(&io::stderr()), kind);
    // With standard error gone too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// `no reducts`, `1 reduct`, `2 reducts`.
pub(super) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// The few ways in which text stands out on a terminal.
#[derive(Clone, Copy)]
pub(super) enum Style {
    Heading,
    /// The name of a rule.
    Key,
    Bad,
    Caution,
}

fn has_colour(stream: &impl IsTerminal) -> bool {
    let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
    !refused && stream.is_terminal()
}

/// Whether the results go to a terminal that takes colours.
pub(super) fn is_coloured() -> bool {
    if STDOUT_TAKEN.load(Relaxed) { has_colour(&io::stderr()) } else { has_colour(&io::stdout()) }
}

impl Style {
    /// `text` for the results.
    pub(super) fn paint(self, text: &str) -> String {
        self.paint_if(is_coloured(), text)
    }

    fn paint_if(self, has_colour: bool, text: &str) -> String {
        let code = match self {
            Style::Heading => "1",
            Style::Key => "36",
            Style::Bad => "1;31",
            Style::Caution => "1;33",
        };
        if has_colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.into() }
    }
}
