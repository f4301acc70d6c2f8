//! The least ways in which two steps interfere.

use std::fmt;
use std::io::{self, Write};

use ambigraph_calculus::conflicts::Interference;
use ambigraph_syntax::count;
use ambigraph_viz::latex::{PREAMBLE, verbatim};
use serde::Serialize;

use crate::{Error, Format, Model, Process, format};

/// A critical pair: two steps from one state, which are not independent.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The names of their rules.
    pub rules: [String; 2],
    /// How they interfere.
    pub kind: ConflictKind,
    /// The least state that has both. A process has variables for all else, and any of its names may be equal.
    pub source: Process,
    /// What each step gives.
    pub targets: [Process; 2],
    /// Whether those reach one state again, while the variables do nothing. There is no answer at a limit.
    pub joinable: Option<bool>,
}

/// How one step stands in the way of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ConflictKind {
    /// It deletes, moves or changes something that the other matches.
    Overlap,
    /// It copies, discards or freezes a process that the other changes.
    Region,
    /// It fills a place that the other needs to be empty.
    Empty,
    /// It makes something that the other's `unless` forbids.
    Unless,
    /// It merges nodes that the other needs apart.
    Merge,
}

/// The critical pairs of a [`Model`]. It is displayed as the command prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Conflicts {
    /// In the order of their rules.
    pub pairs: Vec<Conflict>,
    /// Whether every conflict is an instance of one of those.
    pub complete: bool,
    /// Whether a limit has cut the list short.
    pub truncated: bool,
    /// What is not listed, as sentences.
    pub notes: Vec<String>,
}

impl Model {
    /// Its critical pairs. A grammar with options beyond priorities is refused.
    ///
    /// ```
    /// let conflicts = ambigraph::Model::built_in("ambients")?.conflicts()?;
    /// let choice = conflicts.pairs.iter().find(|it| it.rules == ["open", "open"]).unwrap();
    /// assert_eq!(choice.joinable, Some(false));
    /// # Ok::<(), ambigraph::Error>(())
    /// ```
    pub fn conflicts(&self) -> Result<Conflicts, Error> {
        let found = self.inner.conflicts().map_err(Error::input)?;
        let pairs = found.pairs.into_iter().map(|pair| Conflict {
            joinable: pair.is_joinable(),
            rules: pair.names,
            kind: match pair.kind {
                Interference::Overlap => ConflictKind::Overlap,
                Interference::Region => ConflictKind::Region,
                Interference::Empty => ConflictKind::Empty,
                Interference::Unless => ConflictKind::Unless,
                Interference::Merge => ConflictKind::Merge,
            },
            source: self.process(pair.source),
            targets: pair.targets.map(|target| self.process(target)),
        });
        let (mut notes, truncated) = (found.unanalysed, !found.cut.is_empty());
        notes.extend(found.cut.first().map(|[one, other]| {
            let rules = count(found.cut.len(), "pair");
            format!("The list is incomplete: {rules} of rules had too many overlaps, first `{one}` and `{other}`.")
        }));
        Ok(Conflicts { pairs: pairs.collect(), complete: notes.is_empty(), truncated, notes })
    }
}

impl Conflict {
    /// Its rules, and its kind unless that is an overlap.
    pub(crate) fn heading(&self) -> String {
        let why = match self.kind {
            ConflictKind::Overlap => "",
            ConflictKind::Region => " (one copies, discards or freezes what the other changes)",
            ConflictKind::Empty => " (one fills a place that the other needs empty)",
            ConflictKind::Unless => " (one makes what the other's `unless` forbids)",
            ConflictKind::Merge => " (one merges nodes that the other needs apart)",
        };
        format!("{} and {}{why}", self.rules[0], self.rules[1])
    }

    pub(crate) fn verdict(&self) -> &'static str {
        match self.joinable {
            Some(true) => "join again",
            Some(false) => "do not join",
            None => "may or may not join: a limit was reached",
        }
    }
}

impl Conflicts {
    /// The formats of [`Conflicts::write`].
    pub const FORMATS: &[Format] = &[Format::Tex, Format::Json];

    /// Writes the list.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        match format {
            Format::Tex => Ok(self.write_latex(out)?),
            Format::Json => format::json(self, out),
            _ => Err(format.unsuited("conflicts")),
        }
    }

    fn write_latex(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}")?;
        writeln!(
            out,
            "\\usepackage{{array,longtable}}\n{PREAMBLE}\\begin{{document}}\n\\section*{{Critical pairs}}"
        )?;
        writeln!(
            out,
            r"\begin{{longtable}}{{@{{}}r>{{\raggedright\arraybackslash}}p{{0.24\linewidth}}>{{\raggedright\arraybackslash}}p{{0.65\linewidth}}@{{}}}}"
        )?;
        for (number, pair) in (1..).zip(&self.pairs) {
            let kind = serde_json::to_value(pair.kind).unwrap_or_default();
            writeln!(
                out,
                r"{number} & {} & {} \\*",
                kind.as_str().unwrap_or(""),
                verbatim(&pair.source.to_string())
            )?;
            for (rule, target) in pair.rules.iter().zip(&pair.targets) {
                writeln!(
                    out,
                    r"& $\to$ {} & {} \\*",
                    verbatim(rule),
                    verbatim(&target.to_string())
                )?;
            }
            writeln!(out, r"& & \emph{{The results {}.}} \\[1.5ex]", pair.verdict())?;
        }
        writeln!(out, "\\end{{longtable}}")?;
        self.notes
            .iter()
            .try_for_each(|note| writeln!(out, "\n{{\\raggedright {}\\par}}", verbatim(note)))?;
        writeln!(out, "\\end{{document}}")
    }
}

impl fmt::Display for Conflicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joinable = self.pairs.iter().filter(|it| it.joinable == Some(true)).count();
        write!(f, "{}", count(self.pairs.len(), "critical pair"))?;
        if !self.pairs.is_empty() {
            write!(
                f,
                ", of which {joinable} {} again",
                if joinable == 1 { "joins" } else { "join" }
            )?;
        }
        for (number, pair) in (1..).zip(&self.pairs) {
            write!(
                f,
                "\n\n{number}. {}: the results {}\n{}",
                pair.heading(),
                pair.verdict(),
                pair.source
            )?;
            pair.rules
                .iter()
                .zip(&pair.targets)
                .try_for_each(|(rule, target)| write!(f, "\n  --{rule}--> {target}"))?;
        }
        self.notes
            .iter()
            .enumerate()
            .try_for_each(|(at, note)| write!(f, "{}\n{note}", if at == 0 { "\n" } else { "" }))
    }
}
