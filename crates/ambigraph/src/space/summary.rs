//! What an exploration found, in brief.

use std::{fmt, sync::Arc};

use ambigraph_calculus::{Reduction, Space};
use ambigraph_explore::StateSpace;
use ambigraph_syntax::count;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Attacker, Model, Process, Reduct, Stop};

/// The size of a state space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// The number of states.
    pub states: u64,
    /// The number of pairs of states with a step between them, once for each label in an LTS.
    pub transitions: u64,
    /// The number of states known to have no successor.
    pub terminal: u64,
}

/// The result of an exploration, without its states. It is displayed as its counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Why it ended.
    pub stop: Stop,
    /// What it found.
    pub counts: Counts,
    /// The counts before the space was reduced, if it was.
    pub unreduced: Option<Counts>,
    /// A shortest run to the pattern, if there was one and it was found.
    pub trace: Option<Trace>,
    /// In an LTS, the context that the labels of that run compose to.
    pub attacker: Option<Attacker>,
    /// Whether it leaves nothing in doubt. It does at a limit, if an attacker was not confirmed, and
    /// if a pattern was not found among states whose variables might have led to it.
    pub is_conclusive: bool,
    /// Whether orders of steps were to be skipped, so that the counts are of a reduced space.
    pub partial_order: bool,
    /// What else a reader should know of an LTS or of such a space, as sentences.
    pub notes: Vec<String>,
    /// What the processes of a cluster sent each other.
    pub bytes_sent: Option<u64>,
    is_search: bool,
    pub(super) is_labelled: bool,
}

/// A run from the start of a space. It holds its states packed, and is serialised as its steps.
#[derive(Clone)]
pub struct Trace {
    pub(crate) model: Model,
    pub(crate) system: Arc<Space>,
    pub(crate) path: Vec<Vec<u8>>,
}

impl Summary {
    pub(super) fn new(stop: Stop, counts: Counts, is_search: bool) -> Summary {
        let is_conclusive = matches!(stop, Stop::Complete | Stop::Found);
        let (unreduced, trace, attacker, notes, bytes_sent, is_labelled) = Default::default();
        Summary {
            stop,
            counts,
            unreduced,
            trace,
            attacker,
            is_conclusive,
            partial_order: false,
            notes,
            bytes_sent,
            is_search,
            is_labelled,
        }
    }

    /// The same, saying what `system` has skipped.
    pub(super) fn of(mut self, system: &Space) -> Summary {
        let note = system.reduction().map(|reduction| match reduction {
            Reduction::Safe(_) if self.stop == Stop::Found => "Orders of independent steps were skipped, so this run may not be a shortest one.".into(),
            Reduction::Safe(_) => "These counts are of a reduced space: orders of independent steps were skipped.".into(),
            Reduction::Needless => "The reduced space is the whole one: trial runs could skip little, so every step was taken.".into(),
            Reduction::Unknown(feature) => format!("The reduced space is the whole one: independence is not worked out for {feature}."),
        });
        self.partial_order = note.is_some();
        self.notes.extend(note);
        self
    }

    /// [`Summary::bytes_sent`] for each transition.
    pub fn bytes_per_transition(&self) -> Option<f64> {
        Some(self.bytes_sent? as f64 / self.counts.transitions.max(1) as f64)
    }
}

impl Trace {
    /// A shortest run to `state`.
    pub(crate) fn new(
        model: &Model,
        system: &Arc<Space>,
        explored: &StateSpace,
        state: u32,
    ) -> Trace {
        let path =
            explored.path(state)[1..].iter().map(|&at| explored.state(at).to_vec()).collect();
        Trace { model: model.clone(), system: system.clone(), path }
    }

    /// Its first state.
    pub fn start(&self) -> Process {
        self.model.process(self.system.read(&self.system.start()))
    }

    /// Its steps, in the start's own names.
    pub fn steps(&self) -> impl Iterator<Item = Reduct> {
        self.system.trace(0, &self.path).map(|(by, to)| self.model.step(&self.system, by, to))
    }

    /// The number of its steps.
    pub fn length(&self) -> usize {
        self.path.len()
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.steps()).finish()
    }
}

impl Serialize for Trace {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.steps())
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Counts { states, transitions, terminal } = *self;
        let all = [(states, "state"), (transitions, "transition"), (terminal, "terminal state")];
        f.write_str(&all.map(|(number, noun)| count(number as usize, noun)).join(", "))
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stop {
            Stop::Complete => self.counts.fmt(f),
            stop => write!(f, "{} so far\nincomplete: {stop}", self.counts),
        }
    }
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("states", &self.counts.states)?;
        map.serialize_entry("transitions", &self.counts.transitions)?;
        map.serialize_entry("terminal", &self.counts.terminal)?;
        map.serialize_entry("complete", &(self.stop == Stop::Complete))?;
        map.serialize_entry("stopped", self.stop.name())?;
        self.unreduced.iter().try_for_each(|counts| map.serialize_entry("unreduced", counts))?;
        if let Some(bytes) = self.bytes_sent {
            map.serialize_entry("bytes_sent", &bytes)?;
            map.serialize_entry("bytes_per_transition", &self.bytes_per_transition())?;
        }
        if self.is_search {
            map.serialize_entry("found", &self.trace.is_some())?;
            match &self.trace {
                Some(trace) => map.serialize_entry("trace", trace)?,
                None => map.serialize_entry("trace", &[(); 0])?,
            }
        }
        if self.is_search && self.is_labelled {
            let attacker = self.attacker.as_ref();
            map.serialize_entry("context", &attacker.map(|it| &it.context))?;
            map.serialize_entry("confirmed", &attacker.map(|it| it.is_confirmed))?;
            map.serialize_entry("conclusive", &self.is_conclusive)?;
        }
        if self.partial_order {
            map.serialize_entry("partial_order", &true)?;
        }
        if self.is_labelled || self.partial_order {
            map.serialize_entry("notes", &self.notes)?;
        }
        map.end()
    }
}
