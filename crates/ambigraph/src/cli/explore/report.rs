//! What `explore` prints, and its exit code.

use std::fmt;
use std::io::{self, Write};

use ambigraph_calculus::{Reading, Space};
use ambigraph_explore::{Overflow, StateSpace, Stop};
use serde_json::{Value, json};

use super::names::{self, Path};
use super::{Args, listing::Listing, write::fields};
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
    fn why_incomplete(&self) -> String {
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

/// Work after the search.
#[derive(Clone, Copy)]
pub(super) enum Phase {
    Reducing,
    Writing,
    Listing,
}

impl Phase {
    fn name(self) -> &'static str {
        match self {
            Phase::Reducing => "reducing",
            Phase::Writing => "writing",
            Phase::Listing => "listing",
        }
    }
}

pub(super) struct Report<'a> {
    args: &'a Args,
    pub(super) summary: Summary,
    /// The counts before `--reduce`.
    pub(super) unreduced: Option<Summary>,
    /// The work that the memory limit ended.
    pub(super) unfinished: Option<Phase>,
    /// The run to what `--find` found.
    pub(super) trace: Option<Path<'a>>,
    /// What the processes of a cluster sent each other.
    pub(super) bytes_sent: Option<u64>,
}

impl<'a> Report<'a> {
    pub(super) fn new(summary: Summary, args: &'a Args) -> Self {
        Report { args, summary, unreduced: None, unfinished: None, trace: None, bytes_sent: None }
    }

    pub(super) fn outcome(&self) -> Outcome {
        match self.summary.stop {
            _ if self.unfinished.is_some() => Outcome::Unknown,
            Stop::Found => Outcome::Yes,
            Stop::Complete => self.args.find.is_none().into(),
            _ => Outcome::Unknown,
        }
    }

    /// Prints the report, with the terminal states of `listing` if that is given.
    pub(super) fn print<R: Reading>(
        mut self,
        space: &Space<R>,
        listing: Option<&Listing<R>>,
    ) -> Result<Outcome> {
        let traces = self.args.traces;
        let ends = listing.map(|&Listing { explored, threads, watch, .. }| {
            let terminal = explored.terminal();
            let texts = names::states(space, explored, Some(terminal), threads, watch, |end| {
                space.print(end)
            });
            texts.zip(terminal).map(move |(text, &state)| {
                (state, text, traces.then(|| names::path(explored, state)))
            })
        });
        output::print(|out| {
            if self.args.json { self.json(out, space, ends) } else { self.text(out, space, ends) }
        })?;
        Ok(self.outcome())
    }

    /// Writes each terminal state with its position, and notes if the list ends early.
    fn list<'e>(
        &mut self,
        ends: impl Iterator<Item = End<'e>>,
        mut write: impl FnMut(u64, End<'e>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut listed = 0;
        for end in ends {
            write(listed, end)?;
            listed += 1;
        }
        self.unfinished =
            self.unfinished.or((listed < self.summary.terminal).then_some(Phase::Listing));
        Ok(())
    }

    fn text<'e, R: Reading>(
        &mut self,
        out: &mut dyn Write,
        space: &Space<R>,
        ends: Option<impl Iterator<Item = End<'e>>>,
    ) -> io::Result<()> {
        let run = |out: &mut dyn Write, path: &Path| {
            writeln!(out, "{}", space.print(&space.start()))?;
            names::trace(space, path).try_for_each(|(rule, target)| {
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
        if let Some(ends) = ends {
            self.list(ends, |index, (_, process, trace)| {
                if index == 0 || trace.is_some() {
                    writeln!(out)?;
                }
                match trace {
                    Some(trace) => run(out, &trace),
                    None => writeln!(out, "{process}"),
                }
            })?;
        }
        self.unfinished.map(Phase::name).map_or(Ok(()), |phase| {
            let advice = "`--max-memory` allows more";
            writeln!(out, "incomplete: the memory limit was reached while {phase}; {advice}")
        })
    }

    /// Lists are streamed, so whether all is complete can be said only after the terminal states.
    fn json<'e, R: Reading>(
        &mut self,
        out: &mut dyn Write,
        space: &Space<R>,
        ends: Option<impl Iterator<Item = End<'e>>>,
    ) -> io::Result<()> {
        let comma = |index| if index == 0 { "" } else { "," };
        let run = |out: &mut dyn Write, path: &Path| {
            write!(out, r#","trace":["#)?;
            for ((rule, target), index) in names::trace(space, path).zip(0..) {
                write!(out, "{}{}", comma(index), json!({ "rule": rule, "target": target }))?;
            }
            write!(out, "]")
        };
        write!(out, "{{{}", fields(&self.summary.json()))?;
        if let Some(ends) = ends {
            write!(out, r#","terminal_states":["#)?;
            self.list(ends, |index, (id, process, trace)| {
                let end = json!({ "id": id, "process": process });
                write!(out, "{}\n{{{}", comma(index), fields(&end))?;
                trace.map_or(Ok(()), |trace| run(out, &trace))?;
                write!(out, "}}")
            })?;
            write!(out, "]")?;
        }
        let stop = match self.summary.stop {
            Stop::Complete if self.unfinished.is_some() => Stop::MaxMemory,
            stop => stop,
        };
        let mut json = json!({ "complete": stop == Stop::Complete, "stopped": stop.name() });
        if let Some(phase) = self.unfinished {
            json["unfinished"] = phase.name().into();
        }
        if let Some(unreduced) = self.unreduced {
            json["unreduced"] = unreduced.json();
        }
        if let Some(bytes) = self.bytes_sent {
            json["bytes_sent"] = bytes.into();
            json["bytes_per_transition"] = self.per_transition(bytes).into();
        }
        write!(out, ",{}", fields(&json))?;
        if self.args.find.is_some() {
            write!(out, r#","found":{}"#, self.trace.is_some())?;
            run(out, self.trace.as_ref().unwrap_or(&Vec::new()))?;
        }
        writeln!(out, "}}")
    }

    fn per_transition(&self, bytes: u64) -> f64 {
        bytes as f64 / self.summary.transitions.max(1) as f64
    }
}

/// A terminal state: its number, its text, and a run to it if that is wanted.
type End<'a> = (u32, String, Option<Path<'a>>);
