//! Aligned columns, for people.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::output::Style;

/// A cell wider than this pushes its own row aside, and leaves the others alone.
const WIDEST: usize = 60;

/// Writes `rows` under `headings`. The first column stands out, as it names the row.
pub(super) fn write<const N: usize>(
    out: &mut dyn Write,
    headings: [&str; N],
    rows: &[[String; N]],
) -> io::Result<()> {
    let mut widths = headings.map(UnicodeWidthStr::width);
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = Some(cell.width()).filter(|&own| own <= WIDEST).unwrap_or(0).max(*width);
        }
    }
    let mut line = |cells: [&str; N], style: fn(usize) -> Option<Style>| {
        let mut gap = 0;
        for (column, cell) in cells
            .into_iter()
            .enumerate()
            .filter(|(column, cell)| column + 1 < N || !cell.is_empty())
        {
            write!(out, "{:gap$}", "")?;
            match style(column) {
                Some(style) => out.write_all(style.paint(cell).as_bytes())?,
                None => out.write_all(cell.as_bytes())?,
            }
            gap = widths[column].saturating_sub(cell.width()) + 2;
        }
        writeln!(out)
    };
    line(headings, |_| Some(Style::Heading))?;
    rows.iter().try_for_each(|row| {
        line(row.each_ref().map(String::as_str), |column| (column == 0).then_some(Style::Key))
    })
}

/// Writes "`process` has 2 `noun`s", and the table of them if there are any.
pub(super) fn write_for<const N: usize>(
    out: &mut dyn Write,
    process: &str,
    noun: &str,
    headings: [&str; N],
    rows: &[[String; N]],
) -> io::Result<()> {
    writeln!(out, "{process} has {}", super::output::count(rows.len(), noun))?;
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(out)?;
    write(out, headings, rows)
}

/// The same rows as a JSON array of objects, with the headings as keys.
pub(super) fn json<const N: usize>(headings: [&str; N], rows: &[[String; N]]) -> serde_json::Value {
    let object = |row: &[String; N]| -> serde_json::Value {
        headings.into_iter().zip(row.iter().map(String::as_str)).collect()
    };
    rows.iter().map(object).collect()
}
