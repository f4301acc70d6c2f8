//! A state space with fewer orders of independent steps.
//!
//! Finding out that a step is safe takes far longer than taking it. So a few runs are tried first, and if they
//! can skip little, the search takes every step.

use std::collections::BTreeSet;

use ambigraph_engine::{Independence, Query};
use ambigraph_explore::System;

use super::{Goal, Rules, Space};

/// The most states in those runs, and in one of them.
const TRIAL_STATES: usize = 96;
const TRIAL_DEPTH: usize = 48;

/// The most steps with no alternative that are passed over before those runs.
const MAX_PRELUDE: usize = 256;

/// The runs must skip this share of their choices, counted in bits. A state with no choice costs time too,
/// and counts as a fraction of one.
const WORTHWHILE: f64 = 0.2;
const LEAST_BITS: f64 = 0.25;

/// How a space was asked to be reduced, and what came of it.
pub enum Reduction {
    /// It takes safe steps where it finds some.
    Safe(Independence),
    /// It takes every step, as the trial runs could skip little.
    Needless,
    /// It takes every step, as this feature is not analysed.
    Unknown(&'static str),
}

impl Space {
    /// The same, with fewer orders of steps. It keeps every terminal state, and a goal if there is one. Unless
    /// it `must_try`, it takes every step where that seems quicker.
    pub fn partial_order(self, must_try: bool) -> Space {
        let reduction = match self.independence() {
            Ok(rules) if must_try || self.can_skip(&rules) => Reduction::Safe(rules),
            Ok(_) => Reduction::Needless,
            Err(feature) => Reduction::Unknown(feature),
        };
        Space { reduction: Some(reduction), ..self }
    }

    /// What [`Space::partial_order`] did, if it was called.
    pub fn reduction(&self) -> Option<&Reduction> {
        self.reduction.as_ref()
    }

    fn independence(&self) -> Result<Independence, &'static str> {
        let watched = self.goal.iter().map(|(Goal::Holds(query) | Goal::Passes(_, query))| query);
        let watched: Vec<&Query> = watched.collect();
        match &self.rules {
            Rules::Calculus(it, _) => {
                Independence::new(&it.engine, it.rules.iter().map(|it| &it.production), &watched)
            }
            Rules::Grammar(it, _) => {
                Independence::new(&it.engine, it.rules().iter().map(|it| &it.production), &watched)
            }
        }
    }

    /// The runs depend on the start alone, so every thread and machine decides alike.
    fn can_skip(&self, rules: &Independence) -> bool {
        let (mut stepper, mut start) = (self.stepper(), self.initial().to_vec());
        for _ in 0..MAX_PRELUDE {
            let mut targets = Vec::new();
            _ = stepper.successors(&start, &mut |_, target| {
                targets.push(target.to_vec());
                targets.len() < 2
            });
            match &mut targets[..] {
                [only] if only.len() < 1 << 16 => start = std::mem::take(only),
                _ => break,
            }
        }
        let (mut state, mut depth) = (start.clone(), 0);
        let (mut all, mut skipped, mut random) = (0.0, 0.0, 0_usize);
        for _ in 0..TRIAL_STATES {
            let (mut targets, mut bytes) = (BTreeSet::new(), 0);
            _ = stepper.successors(&state, &mut |_, target| {
                targets.insert(target.to_vec());
                bytes += target.len();
                targets.len() < 64 && bytes < 1 << 20
            });
            if bytes >= 1 << 20 {
                break;
            }
            let bits = |targets: &BTreeSet<_>| (targets.len().max(1) as f64).log2();
            let choices = bits(&targets);
            if targets.len() > 1
                && let Some(steps) = stepper.ample(rules, &state, self.goal.is_some())
            {
                targets = steps.into_iter().map(|(_, target)| target).collect();
            }
            (all, skipped) = (all + choices.max(LEAST_BITS), skipped + choices - bits(&targets));
            random = (random * 75 + 74) % 65537;
            let next = random.checked_rem(targets.len()).filter(|_| depth < TRIAL_DEPTH);
            let next = next.and_then(|at| targets.into_iter().nth(at));
            (state, depth) = next.map_or((start.clone(), 0), |target| (target, depth + 1));
        }
        skipped > WORTHWHILE * all
    }
}
