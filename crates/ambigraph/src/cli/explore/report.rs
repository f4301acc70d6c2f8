//! What `explore` and `lts` print, and their exit code.

use std::io::Write;

use ambigraph::{Attacker, ErrorKind, Process, StateSpace, Stop, Summary, Trace};
use serde_json::{Value, json};

use super::SpaceArgs;
use crate::cli::output::{self, count};
use crate::cli::{Failure, Outcome, Result};

pub(super) struct Report<'a> {
    args: &'a SpaceArgs,
    pub(super) summary: Summary,
    /// The work after the search that the memory limit ended.
    pub(super) unfinished: Option<&'static str>,
}

impl<'a> Report<'a> {
    pub(super) fn new(summary: Summary, args: &'a SpaceArgs) -> Self {
        Report { args, summary, unfinished: None }
    }

    pub(super) fn outcome(&self) -> Outcome {
        match self.summary.stop {
            _ if self.unfinished.is_some() || !self.summary.is_conclusive => Outcome::Unknown,
            Stop::Found => Outcome::Yes,
            Stop::Complete => self.args.find.is_none().into(),
            _ => Outcome::Unknown,
        }
    }

    /// Prints the report, with the terminal states of `space` if that is given.
    pub(super) fn print(mut self, space: Option<&StateSpace>) -> Result<Outcome> {
        output::print(
            |out| if self.args.json { self.json(out, space) } else { self.text(out, space) },
        )?;
        Ok(self.outcome())
    }

    fn text(&mut self, out: &mut dyn Write, space: Option<&StateSpace>) -> Result<()> {
        let run = |out: &mut dyn Write, trace: &Trace| {
            writeln!(out, "{}", trace.start())?;
            trace.steps().try_for_each(|step| output::step(out, &step))
        };
        let summary = &self.summary;
        if let Some(trace) = &summary.trace {
            run(out, trace)?;
            writeln!(out, "found after {}", count(trace.length(), "step"))?;
            if let Some(Attacker { context, is_confirmed, .. }) = &summary.attacker {
                let verdict = match is_confirmed {
                    true => "confirmed: in this context, reductions alone reach the pattern",
                    false => "not confirmed: in this context, no run of reductions was found",
                };
                writeln!(out, "context: {context}\n{verdict}")?;
            }
        } else if let Some(unreduced) = summary.unreduced {
            writeln!(out, "{unreduced}\nreduced to {summary}")?;
        } else {
            writeln!(
                out,
                "{}{summary}",
                if self.args.find.is_some() { "not found in " } else { "" }
            )?;
        }
        if let Some((bytes, each)) = summary.bytes_sent.zip(summary.bytes_per_transition()) {
            writeln!(out, "{bytes} bytes sent, {each:.1} for each transition")?;
        }
        summary.notes.iter().try_for_each(|note| writeln!(out, "{note}"))?;
        self.list(space, |is_first, _, process, trace| {
            if is_first || trace.is_some() {
                writeln!(out)?;
            }
            Ok(if let Some(trace) = trace { run(out, &trace) } else { writeln!(out, "{process}") }?)
        })?;
        if let Some(phase) = self.unfinished {
            let advice = "`--max-memory` allows more";
            writeln!(out, "incomplete: the memory limit was reached while {phase}; {advice}")?;
        }
        Ok(())
    }

    /// The terminal states are streamed, so whether all is complete can be said only after them.
    fn json(&mut self, out: &mut dyn Write, space: Option<&StateSpace>) -> Result<()> {
        let fields = |object: Value| {
            let text = object.to_string();
            text[1..text.len() - 1].to_owned()
        };
        if space.is_none() && self.unfinished.is_none() {
            serde_json::to_writer(&mut *out, &self.summary).map_err(std::io::Error::from)?;
            return Ok(writeln!(out)?);
        }
        write!(out, "{{{}", fields(json!(self.summary.counts)))?;
        if space.is_some() {
            write!(out, r#","terminal_states":["#)?;
            self.list(space, |is_first, id, process, trace| {
                let mut end = json!({ "id": id, "process": process });
                if let Some(trace) = trace {
                    end["trace"] = json!(trace);
                }
                Ok(write!(out, "{}\n{end}", if is_first { "" } else { "," })?)
            })?;
            write!(out, "]")?;
        }
        if self.unfinished.is_some() && self.summary.stop == Stop::Complete {
            self.summary.stop = Stop::MaxMemory;
        }
        let mut rest = json!(self.summary);
        if let Some(rest) = rest.as_object_mut() {
            rest.retain(|field, _| {
                !["states", "transitions", "terminal"].contains(&field.as_str())
            });
            rest.extend(self.unfinished.map(|phase| ("unfinished".into(), phase.into())));
        }
        Ok(writeln!(out, ",{}}}", fields(rest))?)
    }

    /// Writes each terminal state, with a run to it if that is wanted. The list may end early.
    fn list(
        &mut self,
        space: Option<&StateSpace>,
        mut write: impl FnMut(bool, u64, Process, Option<Trace>) -> Result<()>,
    ) -> Result<()> {
        let (Some(space), traces) = (space, self.args.traces) else { return Ok(()) };
        let first = space.terminal().next();
        let run = |id| traces.then(|| space.run_to(id)).flatten();
        match space.visit_terminal(|id, process| write(Some(id) == first, id, process, run(id))) {
            Err(Failure { kind: ErrorKind::Stopped, .. }) => {
                _ = self.unfinished.get_or_insert("listing")
            }
            listed => listed?,
        }
        Ok(())
    }
}
