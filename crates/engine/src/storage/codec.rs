//! From a forest to a stored state and back: fixing names, packing, and abbreviating.

use super::dictionary::{Dictionary, Words};
use super::pack::Packer;
use super::unpack::Unpacker;
use super::witnesses::Witnesses;
use crate::forest::{Env, Forest};

/// One thread's scratch space for that.
pub(crate) struct Codec<'a> {
    pub(crate) witnesses: &'a Witnesses,
    /// Absent where states are stored in full.
    pub(crate) words: Option<Words<'a>>,
    pub(crate) packer: Packer,
    unpacker: Unpacker,
    full: Vec<u8>,
    state: Vec<u8>,
}

impl<'a> Codec<'a> {
    pub(crate) fn new(witnesses: &'a Witnesses, dictionary: Option<&'a Dictionary>) -> Codec<'a> {
        let (mut packer, mut unpacker) = (Packer::default(), Unpacker::default());
        packer.fixable = witnesses.pins.len();
        unpacker.fixed.clone_from(&witnesses.pins);
        let words = dictionary.map(Words::new);
        Codec { witnesses, words, packer, unpacker, full: Vec::new(), state: Vec::new() }
    }

    /// The state of `forest`. If it is only a part of one, its shared names keep their numbers.
    pub(crate) fn encode(&mut self, env: Env<'_>, forest: &Forest) -> &[u8] {
        self.pack(env, forest);
        let Some(words) = &mut self.words else { return &self.full };
        words.abbreviate(env, &self.full, &mut self.state);
        &self.state
    }

    /// The same, in full.
    pub(crate) fn pack(&mut self, env: Env<'_>, forest: &Forest) -> &[u8] {
        let numbers = &mut self.packer.fixed;
        if env.shared == 0 {
            self.witnesses.identify(env, forest, numbers);
        } else {
            numbers.clear();
            numbers.extend(0..env.shared as u32);
        }
        self.packer.pack(env, forest, &mut self.full);
        &self.full
    }

    /// Replaces `forest` by that of `state`.
    pub(crate) fn decode(&mut self, env: Env<'_>, state: &[u8], forest: &mut Forest) {
        let Some(words) = &self.words else { return self.unpack(env, state, forest) };
        words.expand(state, &mut self.full);
        self.unpacker.unpack(env, &self.full, forest);
    }

    /// The same for a state in full.
    pub(crate) fn unpack(&mut self, env: Env<'_>, full: &[u8], forest: &mut Forest) {
        self.unpacker.unpack(env, full, forest);
    }

    /// `state` in full.
    pub(crate) fn expand<'s>(&'s mut self, state: &'s [u8]) -> &'s [u8] {
        let Some(words) = &self.words else { return state };
        words.expand(state, &mut self.full);
        &self.full
    }

    /// The inverse of that.
    pub(crate) fn abbreviate<'s>(&'s mut self, env: Env<'_>, full: &'s [u8]) -> &'s [u8] {
        let Some(words) = &mut self.words else { return full };
        words.abbreviate(env, full, &mut self.state);
        &self.state
    }
}
