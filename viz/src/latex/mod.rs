//! The user's text in LaTeX, where it stays text. Tables, formulas and pictures all write it here.

mod letters;
mod math;

use unicode_normalization::char::is_combining_mark;

pub use math::Math;

/// What a document needs before it can hold text from this module.
pub const PREAMBLE: &str = concat!(
    "\\usepackage{graphicx}\n\\def\\codepoint#1#2{\\mbox{\\tiny[U+#1#2]}}\n",
    include_str!("macros.tex")
);

/// The same inside a picture, where a code point takes two rows, to fit the character's room.
pub(crate) const IN_PICTURE: &str = concat!(
    "\\def\\codepoint#1#2{\\resizebox{0.55em}{0.7em}{\\shortstack{#1\\\\#2}}}\n",
    include_str!("macros.tex")
);

/// `text` for LaTeX's text mode, in the current font.
pub fn escape(text: &str) -> String {
    pieces(text, false).collect()
}

/// `text` in a typewriter font, letter for letter. A line may break after `.` and `[`.
pub fn verbatim(text: &str) -> String {
    let mut out = String::from(r"\texttt{");
    for piece in pieces(text, true) {
        out += &piece;
        if piece == "." || piece == "[" {
            out += r"\allowbreak{}";
        }
        // TeX reads a line whole, into a buffer of fixed size.
        if out.len() - out.rfind('\n').unwrap_or(0) > 200 {
            out += "%\n{}";
        }
    }
    out + "}"
}

/// Each character of `text` with its accents. Only a `typewriter` font has all of ASCII.
pub(crate) fn pieces(mut text: &str, typewriter: bool) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        let c = text.chars().next()?;
        let rest = text[c.len_utf8()..].trim_start_matches(is_combining_mark);
        let accented = &text[..text.len() - rest.len()];
        text = rest;
        Some(match c {
            _ if c.is_control() => " ".to_owned(),
            _ if !accented.is_ascii() => letters::set(accented),
            '_' | '&' | '%' | '#' | '$' if !typewriter => format!(r"\{c}"),
            '\\' | '{' | '}' | '^' | '~' | '"' | '<' | '>' | '|' | '`' if !typewriter => {
                format!(r"\texttt{{\symbol{{{}}}}}", c as u32)
            }
            '_' | '&' | '%' | '#' | '$' | '\\' | '{' | '}' | '^' | '~' | '"' => {
                format!(r"\symbol{{{}}}", c as u32)
            }
            // The braces prevent ligatures.
            '-' | '<' | '>' | ',' | '\'' if rest.starts_with(c) => format!("{c}{{}}"),
            _ if rest.starts_with('`') => format!("{c}{{}}"),
            _ => c.to_string(),
        })
    })
}
