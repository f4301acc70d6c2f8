//! The results, as Markdown tables.

use std::ops::{Bound, RangeBounds};

/// Starts a table. Its rows are printed as they are measured.
pub(crate) fn table(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub(crate) fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

/// A number to about three digits.
pub(crate) fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

/// The figures that the project holds itself to.
pub(crate) struct Targets {
    judge: bool,
    rows: Vec<[String; 4]>,
    all_met: bool,
}

impl Targets {
    pub(crate) fn new(judge: bool) -> Targets {
        Targets { judge, rows: Vec::new(), all_met: true }
    }

    pub(crate) fn check(&mut self, what: &str, value: f64, wanted: impl RangeBounds<f64>) {
        let bound = match (wanted.start_bound(), wanted.end_bound()) {
            (Bound::Included(least), _) => format!("at least {least}"),
            (_, Bound::Included(most)) => format!("at most {most}"),
            _ => unreachable!("a target is `least..` or `..=most`"),
        };
        let verdict = match (self.judge, wanted.contains(&value)) {
            (false, _) => "not judged",
            (true, true) => "met",
            (true, false) => "MISSED",
        };
        self.all_met &= !self.judge || wanted.contains(&value);
        self.rows.push([what.into(), figure(value), bound, verdict.into()]);
    }

    /// Prints the table, and returns whether nothing was missed.
    pub(crate) fn print(&self) -> bool {
        table("Targets", &["Figure", "Measured", "Target", "Verdict"]);
        self.rows.iter().for_each(|cells| row(cells));
        self.all_met
    }
}
