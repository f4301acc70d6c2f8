//! The formats of files.

use crate::Error;

/// A format in which something is written. Each writer lists those that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Aldebaran, for mCRL2 and CADP.
    Aut,
    /// For Graphviz.
    Dot,
    /// JSON.
    Json,
    /// A picture.
    Svg,
    /// A page that needs no server and no network.
    Html,
    /// A picture to `\input`.
    Tikz,
    /// A whole LaTeX document.
    Tex,
}

impl Format {
    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        ["aut", "dot", "json", "svg", "html", "tikz", "tex"][self as usize]
    }

    pub(crate) fn unsuited(self, what: &str) -> Error {
        Error::input(format!("{what} cannot be written as .{}", self.extension()))
    }
}

/// Writes `value` as JSON on one line.
pub(crate) fn json(
    value: &impl serde::Serialize,
    out: &mut dyn std::io::Write,
) -> Result<(), Error> {
    serde_json::to_writer(&mut *out, value).map_err(std::io::Error::from)?;
    Ok(writeln!(out)?)
}
