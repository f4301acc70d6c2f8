//! A run that keeps only its last state.

use ambigraph_calculus::{End, Finished};
use ambigraph_explore::Watch;
use serde::Serialize;

use crate::{Limits, Process};

/// Where [`Process::run_to_end`] ended.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ending {
    /// The last state.
    #[serde(rename = "final")]
    pub last: Process,
    /// Whether no rule applies to it.
    pub complete: bool,
    /// The number of steps.
    pub count: u64,
    /// If it is not complete, why it ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Process {
    /// Takes the first step found until no rule applies, or for [`Limits::max_depth`] steps. A graph is
    /// rewritten in place, so that a step costs what it touches.
    ///
    /// ```
    /// use ambigraph::{Limits, Model};
    ///
    /// let rules = Model::from_rules("sort s; edge next(s, s); rule join: next(a, b) => a = b")?;
    /// let ending = rules.parse("next(a, b), next(b, c)")?.run_to_end(&Limits::default());
    /// assert_eq!((ending.last.to_string(), ending.count, ending.complete), ("a".into(), 2, true));
    /// # Ok::<(), ambigraph::Error>(())
    /// ```
    pub fn run_to_end(&self, limits: &Limits) -> Ending {
        let run = |watch: &std::sync::Arc<Watch>| {
            let may_step = |steps| {
                watch.record(steps, steps);
                watch.check().is_ok() && limits.max_depth.is_none_or(|most| steps < most)
            };
            (self.state.finish(&may_step), watch.halted())
        };
        let (Finished { last, steps, end }, stop) = limits.with_options(|it| Watch::over(&it, run));
        let (count, reason) = match (end, stop) {
            (End::Terminal, _) => (steps, None),
            // Such a step can be taken until the limit is reached.
            (End::Idle, _) => (
                limits.max_depth.unwrap_or(steps),
                Some("the steps that are left change nothing".into()),
            ),
            (End::TooLarge, _) => (steps, Some("the state grew past the size limit".into())),
            (End::Halted, Some(stop)) => (steps, Some(stop.to_string())),
            (End::Halted, None) => (steps, Some("the limit on steps was reached".into())),
        };
        Ending { last: self.model.process(last), complete: reason.is_none(), count, reason }
    }
}
