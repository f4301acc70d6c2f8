//! How much work a search may do.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use ambigraph_explore::{Options, Progress, Watch};

use crate::Limit;

/// An allowance of time or of steps. A step is about one call to the engine, so a search with a
/// budget of steps gives the same verdict on every machine.
#[derive(Debug)]
pub struct Budget {
    time: Option<(Instant, Duration)>,
    steps: Cell<u64>,
    spent: Cell<u64>,
    cut: Cell<bool>,
    oversize: Cell<bool>,
    cancel: Arc<AtomicBool>,
    /// Counts the steps of this budget and of those that it has given out.
    meter: Arc<AtomicU64>,
}

impl Budget {
    /// A budget that lasts for `time`, from now.
    pub fn time(time: Duration) -> Budget {
        Budget { time: Some((Instant::now(), time)), ..Budget::steps(u64::MAX) }
    }

    /// A budget of so many steps.
    pub fn steps(steps: u64) -> Budget {
        let (spent, cut, oversize, cancel, meter) = Default::default();
        Budget { time: None, steps: Cell::new(steps), spent, cut, oversize, cancel, meter }
    }

    /// The same budget, which ends with [`Limit::Cancelled`] once any thread sets `cancel`.
    pub fn cancelled_by(self, cancel: Arc<AtomicBool>) -> Budget {
        Budget { cancel, ..self }
    }

    /// The number of steps spent so far, which any thread may read.
    pub fn meter(&self) -> Arc<AtomicU64> {
        self.meter.clone()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Relaxed)
    }

    /// A little more of the same, to confirm what a search has found just before its end.
    pub(crate) fn for_confirmation(&self) -> Budget {
        let time = self.time.map(|(_, time)| (Instant::now(), time / 10));
        let (cancel, meter) = (self.cancel.clone(), self.meter());
        Budget { time, cancel, meter, ..Budget::steps(u64::MAX) }
    }

    /// What `search` finds in `steps` steps, even if this budget is at its end.
    pub(crate) fn briefly<T>(
        &self,
        steps: u64,
        search: impl FnOnce(&Budget) -> Result<T, Limit>,
    ) -> Option<T> {
        search(&Budget { steps: Cell::new(steps), ..self.for_confirmation() }).ok()
    }

    /// The steps that are left.
    pub(crate) fn left(&self) -> u64 {
        self.steps.get().saturating_sub(self.spent.get())
    }

    /// Runs `work` under a watch that halts at the memory limit, or on cancelling, or when `share`
    /// of the time that is left has passed.
    pub(crate) fn watched<T>(&self, share: f64, work: impl FnOnce(&Watch) -> T) -> T {
        self.with_options(share, |options| Watch::over(options, |watch| work(watch)))
    }

    /// The share of the time that is left which is twice the time so far, or at `least` so much, but no more than half.
    pub(crate) fn share_for(&self, least: Duration) -> f64 {
        let share = |(start, time): (Instant, Duration)| {
            (2 * start.elapsed()).max(least).div_duration_f64(time.saturating_sub(start.elapsed()))
        };
        self.time.map_or(0.5, share).min(0.5)
    }

    /// As `watched`, for `work` that keeps its own watch.
    pub fn with_options<T>(&self, share: f64, work: impl FnOnce(&Options<'_>) -> T) -> T {
        let time =
            self.time.map(|(start, time)| time.saturating_sub(start.elapsed()).mul_f64(share));
        let (is_over, cancel) = (AtomicBool::new(false), &self.cancel);
        let look = |now: Progress| {
            let is_late = time.is_some_and(|time| now.elapsed >= time);
            is_over.store(is_late || cancel.load(Relaxed), Relaxed);
        };
        let options =
            Options { interrupt: Some(&is_over), progress: Some(&look), ..Options::default() };
        work(&options)
    }

    /// Accounts for `steps` steps.
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Limit> {
        self.spent.set(self.spent.get().saturating_add(steps as u64));
        self.meter.fetch_add(steps as u64, Relaxed);
        match self.time {
            _ if self.is_cancelled() => Err(Limit::Cancelled),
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
