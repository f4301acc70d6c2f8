//! The parent of each state, in about two bits.
//!
//! Later states never have earlier parents, so the parents are written in unary: a 0 for each step
//! to the next parent, and a 1 for each state. The parents 0, 0, 0, 2, 3 are `1 1 1 001 01`, and
//! that of state `n` is the number of zeros before its 1.

/// The position of every so many ones is kept, so that a look-up counts few words.
const SAMPLE: usize = 128;

#[derive(Default)]
pub(crate) struct Parents {
    words: Vec<u64>,
    samples: Vec<u64>,
    len: usize,
}

impl Parents {
    /// Adds a state. `parent` is at least that of the one before.
    #[inline]
    pub(crate) fn push(&mut self, parent: u32) {
        let position = self.len as u64 + u64::from(parent);
        let word = (position / 64) as usize;
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (position % 64);
        if self.len.is_multiple_of(SAMPLE) {
            self.samples.push(position);
        }
        self.len += 1;
    }

    pub(crate) fn get(&self, state: u32) -> u32 {
        let (sample, mut ones) = (self.samples[state as usize / SAMPLE], state % SAMPLE as u32);
        let mut at = (sample / 64) as usize;
        let mut word = self.words[at] & u64::MAX << (sample % 64);
        while ones >= word.count_ones() {
            ones -= word.count_ones();
            at += 1;
            word = self.words[at];
        }
        (0..ones).for_each(|_| word &= word - 1);
        (at as u64 * 64 + u64::from(word.trailing_zeros()) - u64::from(state)) as u32
    }

    /// Keeps the first `states`, of which there is at least one.
    pub(crate) fn truncate(&mut self, states: u32) {
        let last = u64::from(states - 1) + u64::from(self.get(states - 1));
        self.words.truncate((last / 64) as usize + 1);
        self.words[(last / 64) as usize] &= u64::MAX >> (63 - last % 64);
        self.len = states as usize;
        self.samples.truncate(self.len.div_ceil(SAMPLE));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parents_come_back_also_after_a_cut() {
        let steps =
            (0..1000u32).map(|at| [0, 0, 1, 0, 2, 0, 0][at as usize % 7] + at % 97 / 96 * 300);
        let all =
            Vec::from_iter(steps.scan(0, |sum, step| Some(std::mem::replace(sum, *sum + step))));
        for cut in [1, 63, 128, 129, 700, 1000] {
            let mut parents = Parents::default();
            all.iter().for_each(|&parent| parents.push(parent));
            parents.truncate(cut);
            let later = all[cut as usize..].iter().map(|parent| parent + 1);
            later.clone().for_each(|parent| parents.push(parent));
            let expected = all[..cut as usize].iter().copied().chain(later);
            assert!((0..1000).map(|state| parents.get(state)).eq(expected));
        }
    }
}
