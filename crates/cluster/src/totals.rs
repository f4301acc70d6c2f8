//! Adding up what the workers found.

use ambigraph_explore::Stop;
use serde::{Deserialize, Serialize};

use crate::share::Address;

/// What all the processes of a run found together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Why the run ended.
    pub stop: Stop,
    /// The number of states.
    pub states: u64,
    /// The number of distinct pairs of an expanded state and a successor.
    pub transitions: u64,
    /// The number of expanded states without a successor.
    pub terminal: u64,
    /// The most steps that it takes to reach a state.
    pub depth: u64,
    /// The bytes that the processes sent each other, with timely's own messages.
    pub bytes_sent: u64,
    /// Under [`Stop::Found`], the states after each step of a shortest run to the goal, in this process's form.
    pub trace: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    pub(crate) transitions: u64,
    pub(crate) terminal: u64,
}

/// What one worker found.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) states: u64,
    pub(crate) counts: Counts,
    pub(crate) before_level: Counts,
    pub(crate) depth: u64,
    pub(crate) bytes_sent: u64,
    pub(crate) stop: Option<Stop>,
    pub(crate) goal: Option<Address>,
}

impl Totals {
    /// The sums, without a trace.
    pub(crate) fn of(reports: &[Report], max_states: u64) -> Totals {
        // Where several reasons hold at once, a goal counts most and an overflow least.
        let rank = |&stop: &Stop| (stop != Stop::Found, stop == Stop::Overflow, stop as u8);
        let stop = reports.iter().filter_map(|report| report.stop).min_by_key(rank);
        let stop = stop.unwrap_or(Stop::Complete);
        // As on one machine, the last level was expanded only to learn whether anything lies beyond it.
        let counts = || {
            reports.iter().map(|report| {
                if stop == Stop::MaxDepth { report.before_level } else { report.counts }
            })
        };
        Totals {
            stop,
            states: reports.iter().map(|report| report.states).sum::<u64>().min(max_states),
            transitions: counts().map(|counts| counts.transitions).sum(),
            terminal: counts().map(|counts| counts.terminal).sum(),
            depth: reports.iter().map(|report| report.depth).max().unwrap_or(0),
            bytes_sent: reports.iter().map(|report| report.bytes_sent).sum(),
            trace: Vec::new(),
        }
    }
}
