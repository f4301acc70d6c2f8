//! The minimal-context transitions of a process.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, Write};

use ambigraph_calculus::{BORROWED_LIST, Labelled, Origin, grammar::Listing};
use ambigraph_syntax::Proviso;
use ambigraph_viz::latex::{PREAMBLE, verbatim};
use serde::Serialize;

use crate::{Drawing, Error, Format, Process, format, pictures};

/// A reduction that a process can take part in, with the least context that it needs.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Transition {
    /// The derived rule, such as `InAmb`.
    pub rule: String,
    /// The context. That of a silent step is the hole `-` alone. For a graph it is what is
    /// borrowed, and is displayed as a cospan: `a |- link(a, ?x) -| a, ?x`.
    pub label: Process,
    /// What the process and the context become. It may hold the label's variables.
    pub target: Process,
    /// What the rule asks of the names, where the context could still break it: `?x != m`, `h free`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
    #[serde(skip)]
    pub(crate) source: Process,
    #[serde(skip)]
    pub(crate) origin: Origin,
}

/// A process with its transitions, to be written as a file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Labels {
    /// Their source.
    pub process: Process,
    /// Each transition, once.
    pub transitions: Vec<Transition>,
    /// If a label borrows a list of any length, the greatest length for which it is listed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub list_bound: Option<usize>,
}

impl Process {
    /// Every minimal-context transition, once.
    pub fn labels(&self) -> Result<Vec<Transition>, Error> {
        Ok(Labels::of(self)?.transitions)
    }
}

impl Transition {
    /// Whether it borrows nothing, and so is a reduction.
    pub fn is_silent(&self) -> bool {
        self.origin.is_silent(&self.label.state)
    }

    /// Its label with its conditions, as in `?x[- | X1] if ?x != m`.
    pub fn full_label(&self) -> String {
        Proviso::attach(&self.label, &self.conditions)
    }
}

impl fmt::Debug for Transition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Transition{:?}", (&self.rule, self.full_label(), &self.target))
    }
}

impl Labels {
    /// The formats of [`Labels::write`].
    pub const FORMATS: &[Format] = &[Format::Aut, Format::Tex, Format::Json, Format::Html];

    /// Those of [`Process::labels`].
    pub fn of(process: &Process) -> Result<Labels, Error> {
        Labels::list(process, Listing::General)
    }

    /// For a graph, also those in which an interface node stands for a borrowed one.
    pub fn with_instances(process: &Process) -> Result<Labels, Error> {
        Labels::list(process, Listing::Instances)
    }

    fn list(process: &Process, listing: Listing) -> Result<Labels, Error> {
        let model = process.model();
        model.require_borrowing()?;
        let found = process.state.labels(listing).map_err(|overflow| match model.is_grammar() {
            true => Error::limit("the graph has too many partial matches to list its transitions"),
            false => Error::limit(overflow),
        })?;
        let list_bound = found.iter().any(|it| it.origin.has_open_list()).then_some(BORROWED_LIST);
        let transition = |Labelled { rule, label, target, origin }| Transition {
            rule,
            label: Process { cospan: origin.cospan(), ..model.process(label) },
            target: model.process(target),
            conditions: origin.provisos().iter().map(ToString::to_string).collect(),
            source: process.clone(),
            origin,
        };
        let transitions = found.into_iter().map(transition).collect();
        Ok(Labels { process: process.clone(), transitions, list_bound })
    }

    /// Says that the listing stops at a length, if it does.
    pub fn note(&self) -> Option<String> {
        let bound = self.list_bound?;
        Some(format!("A borrowed list of open length is shown with up to {bound} names."))
    }

    /// Writes them. Only a page uses `drawing`; it has the diagram behind each label.
    pub fn write(
        &self,
        format: Format,
        drawing: Drawing,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        match format {
            Format::Aut => Ok(self.write_aut(out)?),
            Format::Tex => Ok(self.write_latex(out)?),
            Format::Json => format::json(self, out),
            Format::Html => pictures::page::labels(&self.process, drawing, out),
            _ => Err(format.unsuited("labels")),
        }
    }

    /// The process is state 0, and congruent targets share a number.
    fn write_aut(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut numbers = HashMap::from([(self.process.state.key(), 0)]);
        let number = |transition: &Transition| {
            let next = numbers.len();
            *numbers.entry(transition.target.state.key()).or_insert(next)
        };
        let targets: Vec<_> = self.transitions.iter().map(number).collect();
        writeln!(out, "des (0, {}, {})", targets.len(), numbers.len())?;
        // The format has no escapes. Neither a name nor a notation can hold a quotation mark.
        let mut rows = self.transitions.iter().zip(targets);
        rows.try_for_each(|(step, target)| {
            writeln!(out, "(0, \"{}\", {target})", step.full_label())
        })
    }

    fn write_latex(&self, out: &mut dyn Write) -> io::Result<()> {
        let column = |width| format!(r">{{\raggedright\arraybackslash}}p{{{width}\linewidth}}");
        let columns = [0.14, 0.32, 0.46].map(column).concat();
        let process = verbatim(&self.process.to_string());
        writeln!(out, "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}")?;
        writeln!(out, "\\usepackage{{array,longtable}}\n{PREAMBLE}\\begin{{document}}")?;
        writeln!(out, "{{\\raggedright The transitions of {process}:\\par}}")?;
        writeln!(out, "\\begin{{longtable}}{{@{{}}{columns}@{{}}}}")?;
        writeln!(out, r"Rule & Label & Target \\ \hline\noalign{{\smallskip}} \endhead")?;
        for step in &self.transitions {
            let cells = [step.rule.clone(), step.full_label(), step.target.to_string()];
            writeln!(out, r"{} \\", cells.map(|cell| verbatim(&cell)).join(" & "))?;
        }
        writeln!(out, "\\end{{longtable}}\n{}\n\\end{{document}}", self.note().unwrap_or_default())
    }
}
