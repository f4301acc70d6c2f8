//! One more run of a case that failed, on choices that we give it.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::choices::{Choices, Source};

#[derive(Default)]
struct Trial {
    /// What to draw in place of the seeded numbers. Past their end, each draw gives 0.
    given: Option<Choices>,
    drawn: Choices,
    /// Whether this is the run for people to read.
    aloud: bool,
    panicked_at: Option<String>,
}

thread_local! {
    /// Properties start their generators deep inside, from a seed alone, so the trial waits here.
    static TRIAL: RefCell<Option<Trial>> = const { RefCell::new(None) };
}

/// How many draws past the given ones stop a trial, since a generator may loop on zeros.
const OVERRUN: usize = 200;

pub(crate) struct Failure {
    pub(crate) drawn: Choices,
    /// The line that panicked, unless it was on another thread.
    pub(crate) place: Option<String>,
}

/// Prints a part of the case, if it is the small one. For what the assertions do not print.
pub fn show<T: std::fmt::Display>(part: impl FnOnce() -> T) {
    if TRIAL.with_borrow(|trial| trial.as_ref().is_some_and(|trial| trial.aloud)) {
        eprintln!("with {}", part());
    }
}

/// Draw number `at` of `source`, which is no greater than `most`.
pub(crate) fn draw(source: Source, at: usize, seeded: u64, most: u64) -> u64 {
    let number = TRIAL.with_borrow_mut(|trial| {
        let Some(trial) = trial else { return Some(seeded) };
        let given = trial.given.as_ref().map(|all| all.get(&source).map_or(&[][..], Vec::as_slice));
        let number = given.map_or(seeded, |given| given.get(at).map_or(0, |&n| n.min(most)));
        let drawn = trial.drawn.entry(source).or_default();
        drawn.resize(drawn.len().max(at + 1), 0);
        drawn[at] = drawn[at].max(number);
        given.is_none_or(|given| at < given.len() + OVERRUN).then_some(number)
    });
    number.expect("the choices are too few for this case")
}

/// Runs `case` in silence, on `given` or else on its seeds.
pub(crate) fn attempt(given: Option<Choices>, case: &mut dyn FnMut()) -> Option<Failure> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let kept = TRIAL.try_with(|trial| {
                let mut trial = trial.borrow_mut();
                let silent = trial.as_mut().filter(|trial| !trial.aloud)?;
                silent.panicked_at = info.location().map(ToString::to_string);
                Some(())
            });
            if kept != Ok(Some(())) {
                usual(info);
            }
        }));
    });
    let (result, trial) = run(Trial { given, ..Trial::default() }, case);
    result.err().map(|_| Failure { drawn: trial.drawn, place: trial.panicked_at })
}

/// Runs `case` on `given`, and lets it print and panic.
pub(crate) fn replay(given: Choices, case: &mut dyn FnMut()) {
    let (result, _) = run(Trial { given: Some(given), aloud: true, ..Trial::default() }, case);
    result.unwrap_or_else(|payload| panic::resume_unwind(payload));
}

fn run(trial: Trial, case: &mut dyn FnMut()) -> (std::thread::Result<()>, Trial) {
    let outer = TRIAL.replace(Some(trial));
    let result = panic::catch_unwind(AssertUnwindSafe(case));
    (result, TRIAL.replace(outer).unwrap_or_default())
}
