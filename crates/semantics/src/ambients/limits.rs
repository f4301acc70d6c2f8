//! The largest processes that the papers' semantics take. The graph engine has no such limits.

use std::collections::HashMap;

use super::{Message, Name, Process, Refusal, Step};

/// The deepest nesting, counting what one message can add.
pub const MAX_DEPTH: usize = 250;

/// The most operators, counting one unfolding of each replication and what one message can add.
pub const MAX_SIZE: usize = 5_000;

/// The most operators in all the targets of a process's transitions. A transition is expected for
/// each running part, and for each pair of running parts that might react.
pub const MAX_TARGETS: usize = 500_000;

pub(super) fn within(count: usize, limit: usize, what: &'static str) -> Result<(), Refusal> {
    if count <= limit { Ok(()) } else { Err(Refusal::TooLarge { what, limit }) }
}

pub(super) const DEPTH: &str = "levels of nesting";
pub(super) const SIZE: &str = "operators";

/// Refuses a process whose next step could be past a limit. Call it on each state of a search.
pub fn check(process: &Process) -> Result<(), Refusal> {
    let mut measure = Measure::default();
    measure.add(process, Position { copies: 1, running: true, ..Position::default() });
    let growth = measure.longest_message.saturating_sub(1);
    within(measure.depth + growth * measure.receivers_on_a_branch, MAX_DEPTH, DEPTH)?;
    let size = measure.size + growth * measure.receivers;
    within(size, MAX_SIZE, SIZE)?;
    let transitions: usize = measure.partners.values().map(|[a, b]| a + b + a * b).sum();
    within(transitions * size, MAX_TARGETS, "operators in the targets of all its transitions")
}

#[derive(Default)]
struct Measure<'a> {
    depth: usize,
    size: usize,
    longest_message: usize,
    /// The variables of the enclosing inputs.
    inputs: Vec<&'a Name>,
    /// Occurrences of input variables.
    receivers: usize,
    receivers_on_a_branch: usize,
    /// Actions and ambients by spelling; inputs and outputs under the empty one.
    partners: HashMap<&'a str, [usize; 2]>,
}

#[derive(Clone, Copy, Default)]
struct Position {
    depth: usize,
    copies: usize,
    receivers: usize,
    running: bool,
}

impl<'a> Measure<'a> {
    fn add(&mut self, process: &'a Process, mut at: Position) {
        at.depth += usize::from(!matches!(process, Process::Par(_)));
        self.depth = self.depth.max(at.depth);
        self.size += at.copies * usize::from(!matches!(process, Process::Par(_)));
        for message in process.messages() {
            let receivers = message.names().iter().filter(|n| self.inputs.contains(n)).count();
            self.receivers += receivers;
            at.receivers += receivers;
            self.receivers_on_a_branch = self.receivers_on_a_branch.max(at.receivers);
            self.depth = self.depth.max(at.depth + length(message));
            self.size += at.copies * length(message).saturating_sub(2);
        }
        let partner = match (process, process.as_action(), process.as_ambient()) {
            (_, Some((_, n, _)), _) => Some((&**n.spelling(), 0)),
            (_, _, Some((n, _))) => Some((&**n.spelling(), 1)),
            (Process::Input(..), ..) => Some(("", 0)),
            (Process::Output(_), ..) => Some(("", 1)),
            _ => None,
        };
        if let Some((spelling, side)) = partner.filter(|_| at.running) {
            self.partners.entry(spelling).or_default()[side] += at.copies;
        }
        let enclosing = self.inputs.len();
        match process {
            Process::Output(m) => self.longest_message = self.longest_message.max(length(m)),
            Process::Bang(_) => at.copies += usize::from(at.running),
            Process::Input(x, _) => self.inputs.push(x),
            _ => {}
        }
        at.running &= !matches!(process, Process::Action(..) | Process::Input(..));
        process.children().iter().for_each(|child| self.add(child, at));
        self.inputs.truncate(enclosing);
    }
}

/// The names and capabilities in a message.
fn length(message: &Message) -> usize {
    let steps = message.0.iter().map(|step| match step {
        Step::Name(_) => 1,
        Step::Can(_, target) => 1 + length(target),
    });
    steps.sum()
}
