//! Aligned columns, for people.

use std::io::{self, Write};

use ambigraph::Process;
use unicode_width::UnicodeWidthStr;

use super::Result;
use super::output::{self, Style};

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

/// Prints "`process` has 2 `noun`s", and the table of them if there are any.
pub(super) fn print_for<const N: usize>(
    process: &Process,
    noun: &str,
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<()> {
    let rows: Vec<_> = rows.collect();
    output::line(&format!("{process} has {}", output::count(rows.len(), noun)))?;
    output::print(|out| match rows.is_empty() {
        true => Ok(()),
        false => Ok(writeln!(out).and_then(|()| write(out, headings, &rows))?),
    })
}
