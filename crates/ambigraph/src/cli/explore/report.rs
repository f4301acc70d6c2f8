//! What `explore` prints, and its exit code.

use std::fmt;
use std::io::{self, Write};

use ambigraph_calculus::{Reading, Space};
use ambigraph_explore::{Overflow, StateSpace, Stop};
use serde_json::{Value, json};

use super::names::{self, Trace};
use super::{Args, write};
use crate::cli::output::{self, Style, count};
use crate::cli::{Outcome, Result};

/// The counts of an exploration, and why it ended.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub(super) stop: Stop,
    pub(super) states: u64,
    pub(super) transitions: u64,
    pub(super) terminal: u64,
}

impl From<&StateSpace> for Summary {
    fn from(explored: &StateSpace) -> Summary {
        Summary {
            stop: explored.stop(),
            states: explored.states().into(),
            transitions: explored.transitions(),
            terminal: explored.terminal().len() as u64,
        }
    }
}

impl Summary {
    pub(super) fn why_incomplete(&self) -> String {
        match self.stop {
            Stop::MaxStates => "the limit on states was reached; `--max-states` allows more".into(),
            Stop::MaxDepth => {
                "there are states beyond the depth limit; `--max-depth` allows more".into()
            }
            Stop::MaxMemory => "the memory limit was reached; `--max-memory` allows more".into(),
            Stop::Found => "the search ended at the pattern".into(),
            Stop::Overflow => Overflow.to_string(),
            stop => stop.name().into(),
        }
    }

    fn counts(&self) -> String {
        let counts = [
            (self.states, "state"),
            (self.transitions, "transition"),
            (self.terminal, "terminal state"),
        ];
        counts.map(|(number, noun)| count(number as usize, noun)).join(", ")
    }

    fn json(&self) -> Value {
        json!({ "states": self.states, "transitions": self.transitions, "terminal": self.terminal })
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.stop {
            Stop::Complete => write!(f, "{}", self.counts()),
            _ => write!(f, "{} so far\nincomplete: {}", self.counts(), self.why_incomplete()),
        }
    }
}

pub(super) struct Report<'a> {
    args: &'a Args,
    pub(super) summary: Summary,
    /// The counts before `--reduce`.
    pub(super) unreduced: Option<Summary>,
    /// The run to what `--find` found.
    pub(super) trace: Option<Trace>,
    /// What the processes of a cluster sent each other.
    pub(super) bytes_sent: Option<u64>,
}

impl<'a> Report<'a> {
    pub(super) fn new(summary: Summary, args: &'a Args) -> Self {
        Report { args, summary, unreduced: None, trace: None, bytes_sent: None }
    }

    pub(super) fn outcome(&self) -> Outcome {
        match self.summary.stop {
            Stop::Found => Outcome::Yes,
            Stop::Complete => self.args.find.is_none().into(),
            _ => Outcome::Unknown,
        }
    }

    /// Prints the report, with the terminal states of `explored` if that is given.
    pub(super) fn print<R: Reading>(
        &self,
        space: &Space<R>,
        explored: Option<&StateSpace>,
    ) -> Result<Outcome> {
        let ends = explored.map(|explored| {
            let (terminal, threads) =
                (explored.terminal(), self.args.limits.options().thread_count());
            let texts =
                names::states(space, explored, Some(terminal), threads, |end| space.print(end));
            texts.zip(terminal).map(move |(text, &state)| {
                (state, text, self.args.traces.then(|| names::trace_to(space, explored, state)))
            })
        });
        let start = || space.print(&space.start());
        output::print(|out| {
            if self.args.json { self.json(out, ends) } else { self.text(out, start, ends) }
        })?;
        Ok(self.outcome())
    }

    fn text(
        &self,
        out: &mut dyn Write,
        start: impl Fn() -> String,
        ends: Option<impl Iterator<Item = End>>,
    ) -> io::Result<()> {
        let run = |out: &mut dyn Write, trace: &Trace| {
            writeln!(out, "{}", start())?;
            trace.iter().try_for_each(|(rule, target)| {
                writeln!(out, "  --{}--> {target}", Style::Key.paint(rule))
            })
        };
        if let Some(trace) = &self.trace {
            run(out, trace)?;
            writeln!(out, "found after {}", count(trace.len(), "step"))?;
        } else if let Some(unreduced) = self.unreduced {
            writeln!(out, "{unreduced}\nreduced to {}", self.summary)?;
        } else if self.args.find.is_some() {
            writeln!(out, "not found in {}", self.summary)?;
        } else {
            writeln!(out, "{}", self.summary)?;
        }
        if let Some(bytes) = self.bytes_sent {
            writeln!(
                out,
                "{bytes} bytes sent, {:.1} for each transition",
                self.per_transition(bytes)
            )?;
        }
        for (index, (_, process, trace)) in ends.into_iter().flatten().enumerate() {
            if index == 0 || trace.is_some() {
                writeln!(out)?;
            }
            match trace {
                Some(trace) => run(out, &trace)?,
                None => writeln!(out, "{process}")?,
            }
        }
        Ok(())
    }

    fn json(&self, out: &mut dyn Write, ends: Option<impl Iterator<Item = End>>) -> io::Result<()> {
        let steps = |trace: &Trace| -> Value {
            trace.iter().map(|(rule, target)| json!({ "rule": rule, "target": target })).collect()
        };
        let mut json = self.summary.json();
        json["complete"] = (self.summary.stop == Stop::Complete).into();
        json["stopped"] = self.summary.stop.name().into();
        if self.args.find.is_some() {
            json["found"] = self.trace.is_some().into();
            json["trace"] = self.trace.as_ref().map_or(json!([]), steps);
        }
        if let Some(unreduced) = self.unreduced {
            json["unreduced"] = unreduced.json();
        }
        if let Some(bytes) = self.bytes_sent {
            json["bytes_sent"] = bytes.into();
            json["bytes_per_transition"] = self.per_transition(bytes).into();
        }
        write::open_object(out, &json)?;
        if let Some(ends) = ends {
            let end = |(id, process, trace): End| match trace {
                Some(trace) => json!({ "id": id, "process": process, "trace": steps(&trace) }),
                None => json!({ "id": id, "process": process }),
            };
            write::array(out, "terminal_states", ends.map(end))?;
        }
        writeln!(out, "}}")
    }

    fn per_transition(&self, bytes: u64) -> f64 {
        bytes as f64 / self.summary.transitions.max(1) as f64
    }
}

/// A terminal state: its number, its text, and a run to it if that is wanted.
type End = (u32, String, Option<Trace>);
