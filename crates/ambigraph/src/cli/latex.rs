//! The user's text in LaTeX, where it stays text.

use std::fmt::Write;

/// Defines `\unichar`. pdfLaTeX has fonts for few scripts, so there it shows the code point.
pub(super) const PREAMBLE: &str = r##"\usepackage{iftex}
\ifPDFTeX\newcommand{\unichar}[1]{\mbox{\tiny[U+#1]}}\else\newcommand{\unichar}[1]{\symbol{"#1}}\fi
"##;

/// `text` in a typewriter font, letter for letter.
pub(super) fn verbatim(text: &str) -> String {
    let mut out = String::from(r"\texttt{");
    for c in text.chars() {
        // Writing to a string cannot fail.
        let _ = match c {
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
                write!(out, r"\symbol{{{}}}", c as u32)
            }
            // The braces prevent ligatures.
            '-' | '<' | '>' | '`' | '\'' | ',' | '!' | '?' => write!(out, "{c}{{}}"),
            '.' | '[' => write!(out, r"{c}\allowbreak{{}}"),
            ' '..='~' => write!(out, "{c}"),
            _ => match ambigraph_viz::latex_letter(c) {
                Some(letter) => write!(out, "{letter}"),
                None => write!(out, r"\unichar{{{:04X}}}", c as u32),
            },
        };
        // TeX reads a line whole, into a buffer of fixed size.
        if out.len() - out.rfind('\n').unwrap_or(0) > 200 {
            out += "%\n{}";
        }
    }
    out + "}"
}
