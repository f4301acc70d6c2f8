//! How much work a search may do.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// The most nodes in a term that a law or a game takes apart. It also bounds their recursion.
pub const MAX_NODES: usize = 600;

/// Why a search ended without a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Time(Duration),
    /// The steps ran out.
    #[error("the limit of {0} steps was reached")]
    Steps(u64),
    /// A process is too large to play with.
    #[error("the size limit was reached: a game takes processes of up to {MAX_NODES} operators")]
    Size,
    /// Every proof rule and every move was tried.
    #[error("the limit of the method was reached: no proof rule applies, and no move separates")]
    Method,
    /// A proof was found that fails its own checks. That is a fault of this program.
    #[error("internal fault: a proof was found and then failed its checks, so there is no verdict")]
    Fault,
}

impl From<ambigraph_explore::Overflow> for Limit {
    fn from(_: ambigraph_explore::Overflow) -> Limit {
        Limit::Size
    }
}

/// An allowance of time or of steps. A step is about one call to the engine, so a search with a
/// budget of steps gives the same verdict on every machine.
#[derive(Debug)]
pub struct Budget {
    time: Option<(Instant, Duration)>,
    steps: Cell<u64>,
    spent: Cell<u64>,
    cut: Cell<bool>,
    oversize: Cell<bool>,
}

impl Budget {
    /// A budget that lasts for `time`, from now.
    pub fn time(time: Duration) -> Budget {
        Budget { time: Some((Instant::now(), time)), ..Budget::steps(u64::MAX) }
    }

    /// A budget of so many steps.
    pub fn steps(steps: u64) -> Budget {
        let (spent, cut, oversize) = Default::default();
        Budget { time: None, steps: Cell::new(steps), spent, cut, oversize }
    }

    /// A little more of the same, to confirm what a search has found just before its end.
    pub(crate) fn for_confirmation(&self) -> Budget {
        match self.time {
            Some((_, time)) => Budget::time(time / 10),
            None => Budget::steps(u64::MAX),
        }
    }

    /// What `search` finds in `steps` steps, even if this budget is at its end.
    pub(crate) fn briefly<T>(
        &self,
        steps: u64,
        search: impl FnOnce(&Budget) -> Result<T, Limit>,
    ) -> Option<T> {
        search(&Budget { steps: Cell::new(steps), ..self.for_confirmation() }).ok()
    }

    /// Accounts for `steps` steps.
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Limit> {
        self.spent.set(self.spent.get().saturating_add(steps as u64));
        match self.time {
            Some((start, time)) if start.elapsed() >= time => Err(Limit::Time(time)),
            _ if self.spent.get() > self.steps.get() => Err(Limit::Steps(self.steps.get())),
            _ => Ok(()),
        }
    }

    /// Gives `search` a share of the budget. It finds nothing when it needs more than that, and
    /// fails only when the whole budget is gone.
    pub(crate) fn share<T>(
        &self,
        steps: u64,
        search: impl FnOnce() -> Result<Option<T>, Limit>,
    ) -> Result<Option<T>, Limit> {
        let whole = self.steps.get();
        self.steps.set(whole.min(self.spent.get().saturating_add(steps)));
        let found = search();
        self.steps.set(whole);
        found.or_else(|limit| {
            match limit {
                Limit::Size => self.oversize.set(true),
                _ => self.cut_short(),
            }
            self.spend(0).map(|()| None)
        })
    }

    /// Records that a search left something out, which more effort would take in.
    pub(crate) fn cut_short(&self) {
        self.cut.set(true);
    }

    /// Runs `search` with more and more effort, until it succeeds or leaves nothing out.
    pub(crate) fn deepen<T>(
        &self,
        mut search: impl FnMut(Effort) -> Result<Option<T>, Limit>,
    ) -> Result<T, Limit> {
        let mut effort = Effort::FIRST;
        loop {
            if let Some(found) = search(effort)? {
                return Ok(found);
            }
            if !self.cut.replace(false) {
                return Err(if self.oversize.get() { Limit::Size } else { Limit::Method });
            }
            self.spend(1)?;
            effort = Effort((effort.0 * 2).min(1 << 16));
        }
    }
}

/// How hard one round of a search tries. It doubles from round to round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort(usize);

impl Effort {
    pub(crate) const FIRST: Effort = Effort(1);

    /// A bound that is `first` in the first round.
    pub(crate) fn times(self, first: usize) -> usize {
        first.saturating_mul(self.0)
    }

    /// A number of steps that is `first` in the first round. Steps grow faster than the other
    /// bounds, so that a later round goes further as well as wider.
    pub(crate) fn steps(self, first: u64) -> u64 {
        first * (self.0 as u64).pow(2)
    }
}
