//! The generator that tests draw from.

use std::ops::{Bound, RangeBounds};

use crate::trial;

/// Gives what `fastrand::Rng` gives, except while a failure is shrunk or replayed.
#[derive(Clone, Debug)]
pub struct Rng {
    seeded: fastrand::Rng,
    seed: u64,
    /// The greatest number that the first draw could give.
    first: Option<u64>,
    drawn: usize,
}

macro_rules! integers {
    ($($type:ident),*) => {$(
        /// A number in `range`. It shrinks towards the start.
        pub fn $type(&mut self, range: impl RangeBounds<$type>) -> $type {
            let least = match range.start_bound() {
                Bound::Included(&start) => start,
                Bound::Excluded(&start) => start + 1,
                Bound::Unbounded => 0,
            };
            let most = match range.end_bound() {
                Bound::Included(&end) => end,
                Bound::Excluded(&end) => end.checked_sub(1).expect("a range that is not empty"),
                Bound::Unbounded => $type::MAX,
            };
            let seeded = self.seeded.$type(range) - least;
            least + self.draw(seeded as u64, (most - least) as u64) as $type
        }
    )*};
}

impl Rng {
    /// Two generators with one seed draw alike, in a shrunk case too.
    pub fn with_seed(seed: u64) -> Rng {
        Rng { seeded: fastrand::Rng::with_seed(seed), seed, first: None, drawn: 0 }
    }

    integers!(u8, u32, u64, usize);

    /// It shrinks towards `false`.
    pub fn bool(&mut self) -> bool {
        let seeded = self.seeded.bool();
        self.draw(seeded.into(), 1) == 1
    }

    /// One of `items`, if there are any. It shrinks towards the first.
    pub fn choice<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
    ) -> Option<I::Item> {
        let mut items = items.into_iter();
        let last = items.len().checked_sub(1)?;
        items.nth(self.usize(..=last))
    }

    /// Puts `items` in a random order. It shrinks towards the order that they had.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for at in 1..items.len() {
            let back = at - self.seeded.usize(..=at);
            items.swap(at, at - self.draw(back as u64, at as u64) as usize);
        }
    }

    fn draw(&mut self, seeded: u64, most: u64) -> u64 {
        let source = (self.seed, *self.first.get_or_insert(most));
        self.drawn += 1;
        trial::draw(source, self.drawn - 1, seeded, most)
    }
}
