//! What one worker sends another in a round.

use serde::{Deserialize, Serialize};

/// Keeps the choice of an owner apart from the hash by which the owner stores a state.
const OWNER_SEED: u64 = 1;

/// The worker that keeps a state, given in its exported form.
pub(crate) fn owner(wire: &[u8], workers: usize) -> usize {
    (((xxhash_rust::xxh3::xxh3_64_with_seed(wire, OWNER_SEED) >> 32) * workers as u64) >> 32)
        as usize
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Parcel {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// The number of states that the sender keeps.
    pub(crate) kept: u64,
    /// Whether the sender ends the search.
    pub(crate) halt: bool,
    /// Exported states, each after its length in LEB128.
    #[serde(with = "serde_bytes")]
    states: Vec<u8>,
    /// For each state, the sender's number for its parent. Only a search for a goal sends these.
    pub(crate) parents: Vec<u32>,
}

impl Parcel {
    pub(crate) fn new(from: usize, to: usize) -> Parcel {
        Parcel { from, to, ..Parcel::default() }
    }

    pub(crate) fn push(&mut self, wire: &[u8]) {
        let mut length = wire.len();
        while length >= 0x80 {
            self.states.push(length as u8 | 0x80);
            length >>= 7;
        }
        self.states.push(length as u8);
        self.states.extend_from_slice(wire);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.states.len()
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.states[..];
        std::iter::from_fn(move || {
            let digits = rest.split_off(..=rest.iter().position(|&byte| byte < 0x80)?)?;
            rest.split_off(
                ..digits.iter().rfold(0, |length, &digit| length << 7 | usize::from(digit & 0x7f)),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_of_any_length_come_back() {
        let states = [0, 1, 127, 128, 0, 16_383, 16_384, 70_000].map(|length| vec![0xff; length]);
        let mut parcel = Parcel::default();
        states.iter().for_each(|state| parcel.push(state));
        assert!(parcel.states().eq(&states));
    }
}
