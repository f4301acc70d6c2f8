//! A derivation for the terminal.

use std::io::{self, Write};

use ambigraph_calculus::derive::Formula;
use unicode_width::UnicodeWidthStr;

use super::{Document, Item};
use crate::cli::output::Style;

pub(super) fn write(out: &mut dyn Write, document: &Document) -> io::Result<()> {
    for (number, section) in document.sections.iter().enumerate() {
        writeln!(
            out,
            "{}{}",
            if number == 0 { "" } else { "\n" },
            Style::Heading.paint(&section.title)
        )?;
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
                    let above: Vec<_> = rule
                        .premises
                        .iter()
                        .chain(&rule.conditions)
                        .map(Formula::to_string)
                        .collect();
                    let (above, below) =
                        (above.join("    "), Formula::Step(rule.conclusion.clone()).to_string());
                    if !above.is_empty() {
                        writeln!(
                            out,
                            "    {above}\n    {}",
                            "─".repeat(above.width().max(below.width()))
                        )?;
                    }
                    writeln!(out, "    {below}")?;
                }
            }
        }
    }
    Ok(())
}

fn heading(out: &mut dyn Write, name: &str, remark: &str) -> io::Result<()> {
    let gap = if remark.is_empty() { "" } else { "  " };
    writeln!(out, "\n  {}{gap}{}", Style::Key.paint(name), remark.replace('`', ""))
}
