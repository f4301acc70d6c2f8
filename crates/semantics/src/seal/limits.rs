//! The largest processes that the term semantics of Seal takes. The graph engine has no such limits.

use std::collections::BTreeMap;

use super::process::{Name, Part, Process, Verb};
use crate::ambients::Refusal;

/// The deepest nesting.
pub const MAX_DEPTH: usize = 200;

/// The most operators.
pub const MAX_SIZE: usize = 2_000;

/// The most operators in all the targets of a process's transitions, as estimated beforehand.
pub const MAX_OUTPUT: usize = 4_000_000;

pub(super) fn within(count: usize, limit: usize, what: &'static str) -> Result<(), Refusal> {
    if count <= limit { Ok(()) } else { Err(Refusal::TooLarge { what, limit }) }
}

/// Refuses a process that has too many transitions to list. A move takes three parties, so their
/// number can be cubic.
pub fn check(process: &Process) -> Result<(), Refusal> {
    let mut channels: BTreeMap<&Name, [usize; 4]> = BTreeMap::new();
    let mut seals: BTreeMap<&Name, usize> = BTreeMap::new();
    let (mut copies, mut running) = (1, process.parts.iter().collect::<Vec<_>>());
    while let Some(part) = running.pop() {
        match part {
            Part::Prefix(action, _) => {
                channels.entry(&action.channel).or_default()[action.verb as usize] += 1;
                if action.verb == Verb::Receive {
                    copies = copies.max(action.names.len());
                }
                continue;
            }
            Part::Seal(name, _) => *seals.entry(name).or_default() += 1,
            _ => {}
        }
        running.extend(part.children());
    }
    let (alike, all) = (seals.values().max().unwrap_or(&0), seals.values().sum::<usize>());
    let meetings = channels.values().map(|[outputs, inputs, sends, receives]| {
        outputs * inputs + (sends * (receives + 1) * (alike + 1) + all * receives) * copies
    });
    let output = meetings.sum::<usize>().saturating_mul(process.size());
    within(output, MAX_OUTPUT, "operators in the targets of its transitions")
}
