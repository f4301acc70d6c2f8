//! The search for fewer and smaller choices on which a case still fails, at the same line.

use std::time::{Duration, Instant};

use crate::choices::{Choices, Source, count};
use crate::trial::{Failure, attempt};

/// After this long, the smallest case so far will do.
const PATIENCE: Duration = Duration::from_secs(60);

/// The edits to try at one place of a generator's numbers.
type Pass = for<'a> fn(&'a [u64], usize) -> Box<dyn Iterator<Item = Vec<u64>> + 'a>;

/// The cheap ones come first, and a later one runs only when those before it find nothing.
const PASSES: [Pass; 5] = [
    // Cut out half, a quarter, and so on. Only aligned pieces, so that long cases shrink quickly.
    |numbers, at| {
        let lengths = (0..=numbers.len().ilog2()).rev().map(|power| 1 << power);
        let aligned = lengths.filter(move |length| at % length == 0);
        Box::new(aligned.map(move |length| without(numbers, at, length)))
    },
    // Lower a number: to 0, by half, by a quarter, and at last by 1.
    |numbers, at| {
        let steps = (0..u64::BITS).map(move |shift| numbers[at] >> shift).take_while(|&by| by > 0);
        Box::new(steps.map(move |by| with(numbers, at, numbers[at] - by)))
    },
    // Cut out any piece, which can put a subterm in the place of its parent.
    |numbers, at| {
        Box::new((1..=numbers.len() - at).rev().map(move |length| without(numbers, at, length)))
    },
    // Take another branch. The first is not always the simplest.
    |numbers, at| Box::new((0..32).map(move |number| with(numbers, at, number))),
    // Drop an item of a list, and lower its length, which was drawn earlier.
    |numbers, at| {
        let starts = (at + 1..numbers.len()).filter(move |_| numbers[at] > 0);
        Box::new(starts.flat_map(move |start| {
            let shorter = with(numbers, at, numbers[at] - 1);
            (1..=numbers.len() - start).map(move |length| without(&shorter, start, length))
        }))
    },
];

fn without(numbers: &[u64], at: usize, length: usize) -> Vec<u64> {
    [&numbers[..at], &numbers[numbers.len().min(at + length)..]].concat()
}

fn with(numbers: &[u64], at: usize, number: u64) -> Vec<u64> {
    [&numbers[..at], &[number], &numbers[at + 1..]].concat()
}

/// The least choices found on which `case` fails, unless it does not fail again.
pub(crate) fn smallest(case: &mut dyn FnMut()) -> Option<Choices> {
    let best = attempt(None, case)?;
    let mut search = Search { case, best, deadline: Instant::now() + PATIENCE };
    while PASSES.iter().any(|&pass| search.sweep(pass)) {}
    Some(search.best.drawn)
}

struct Search<'a> {
    case: &'a mut dyn FnMut(),
    best: Failure,
    deadline: Instant,
}

impl Search<'_> {
    /// Tries `pass` at every place, and returns whether that helped.
    fn sweep(&mut self, pass: Pass) -> bool {
        let before = self.best.drawn.clone();
        for &source in before.keys() {
            let mut at = 0;
            while let Some(numbers) = self.best.drawn.get(&source).filter(|all| at < all.len())
                && Instant::now() < self.deadline
            {
                let numbers = numbers.clone();
                let deadline = self.deadline;
                let mut edits = pass(&numbers, at).take_while(|_| Instant::now() < deadline);
                // What helped once at a place may help there again.
                at += usize::from(!edits.any(|edit| self.improves(source, edit)));
            }
        }
        self.best.drawn != before
    }

    fn improves(&mut self, source: Source, numbers: Vec<u64>) -> bool {
        let mut given = self.best.drawn.clone();
        given.insert(source, numbers);
        let is_better = |new: &Failure| {
            let (new_size, size) = (count(&new.drawn), count(&self.best.drawn));
            new.place == self.best.place && (new_size, &new.drawn) < (size, &self.best.drawn)
        };
        let better = attempt(Some(given), self.case).filter(is_better);
        better.map(|failure| self.best = failure).is_some()
    }
}
