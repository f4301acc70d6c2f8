//! A derivation as text.

use std::fmt::{self, Formatter};

use ambigraph_calculus::derive::Formula;
use unicode_width::UnicodeWidthStr;

use super::{Derivation, Item};

pub(super) fn write(out: &mut Formatter<'_>, document: &Derivation) -> fmt::Result {
    for (number, section) in document.sections.iter().enumerate() {
        let title = paint(out, "1", &section.title);
        writeln!(out, "{}{title}", if number == 0 { "" } else { "\n" })?;
        for sentence in section.notes.iter().flat_map(|note| note.split_inclusive(". ")) {
            writeln!(out, "{}", sentence.trim_end().replace('`', ""))?;
        }
        for item in &section.items {
            match item {
                Item::Entry(name, remark, fields) => {
                    heading(out, name, remark)?;
                    let width = fields.iter().map(|(caption, _)| caption.len()).max().unwrap_or(0);
                    for (caption, formula) in fields {
                        writeln!(out, "    {caption:width$}  {formula}")?;
                    }
                }
                Item::Rule(rule, remark) => {
                    heading(out, &rule.name, remark)?;
                    let above =
                        rule.above().map(Formula::to_string).collect::<Vec<_>>().join("    ");
                    let below = Formula::Step(rule.conclusion.clone()).to_string();
                    if !above.is_empty() {
                        let bar = "─".repeat(above.width().max(below.width()));
                        writeln!(out, "    {above}\n    {bar}")?;
                    }
                    writeln!(out, "    {below}")?;
                }
            }
        }
    }
    Ok(())
}

fn heading(out: &mut Formatter<'_>, name: &str, remark: &str) -> fmt::Result {
    let (name, gap) = (paint(out, "36", name), if remark.is_empty() { "" } else { "  " });
    writeln!(out, "\n  {name}{gap}{}", remark.replace('`', ""))
}

fn paint(out: &Formatter<'_>, colour: &str, text: &str) -> String {
    if out.alternate() { format!("\x1b[{colour}m{text}\x1b[0m") } else { text.into() }
}
