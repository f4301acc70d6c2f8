//! Abbreviating canonical bytes, so that a state is a few numbers.
//!
//! A small item is one *word* of a dictionary that all threads share. A larger box is the word for
//! its *head*, which is its type and names, and then its items. So `a[b[in c] | d[] | open e]` is
//! five numbers: the head `a`, the count 3, and a word for each item.
//!
//! ```text
//! state = part*
//! part  = word  |  word count part*  |  0 length item          the last is any other item, in full
//! ```
//!
//! An item is abbreviated alike wherever it stands, so equal states still have equal bytes. Large
//! items get no word, because they seldom recur and the dictionary would grow with the space.

use hashbrown::HashTable;

use super::bytes::{put, take};
use super::pack::MOLECULE;
use crate::forest::{Body, Env, Interner, Role};

/// The token before an item that is written in full. Any other is one more than a word's number.
pub(crate) const LONG: u32 = 0;

/// An item is small if it has at most so many edges. A template counts as one.
pub(crate) const SMALL: u32 = 3;

pub(crate) type Dictionary = Interner<Word>;

pub(crate) struct Word {
    pub(crate) bytes: Box<[u8]>,
    pub(crate) is_head: bool,
}

impl AsRef<[u8]> for Word {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// A part of a stored state, without the parts inside it.
pub(crate) enum Written<'a> {
    /// The number of a word for a whole item.
    Word(u32),
    /// The number of a head, and the count of the parts in its box.
    Head(u32, u32),
    Long(&'a [u8]),
}

/// What follows the token of an edge in canonical bytes.
#[derive(Clone, Copy)]
struct Token {
    names: u32,
    has_place: bool,
    is_transparent: bool,
    /// What it adds to the size of its item.
    size: u32,
}

/// One thread's access to a dictionary.
pub(crate) struct Words<'a> {
    pub(crate) dictionary: &'a Dictionary,
    seen: HashTable<u32>,
    tokens: Vec<Token>,
}

impl<'a> Words<'a> {
    pub(super) fn new(dictionary: &'a Dictionary) -> Words<'a> {
        Words { dictionary, seen: HashTable::new(), tokens: Vec::new() }
    }

    /// Replaces `out` by the abbreviation of the canonical bytes `full`.
    pub(super) fn abbreviate(&mut self, env: Env<'_>, full: &[u8], out: &mut Vec<u8>) {
        out.clear();
        let mut at = 0;
        let is_alone = take(full, &mut at) == 1;
        let first = at;
        while at < full.len() {
            let (start, head_end) = (at, self.head_end(env, full, at));
            let is_all = is_alone && start == first;
            let enough = if head_end.is_some() || is_all { SMALL } else { u32::MAX };
            if self.skim(env, full, &mut at, enough) <= SMALL {
                put(out, self.token_of(&full[start..at], false));
            } else if let Some(end) = head_end {
                put(out, self.token_of(&full[start..end], true));
                at = end;
                put(out, take(full, &mut at));
            } else {
                at = if is_all { full.len() } else { at };
                put_long(out, &full[start..at]);
            }
        }
    }

    /// The inverse of that.
    pub(super) fn expand(&self, state: &[u8], full: &mut Vec<u8>) {
        full.clear();
        // The parts at the root so far, and those that the open boxes still lack.
        let (mut at, mut count, mut inside) = (0, 0, 0u32);
        while at < state.len() {
            count += u32::from(inside == 0);
            inside = inside.saturating_sub(1);
            match self.read(state, &mut at) {
                Written::Long(item) => full.extend_from_slice(item),
                Written::Word(word) => full.extend_from_slice(&self.dictionary.get(word).bytes),
                Written::Head(word, items) => {
                    full.extend_from_slice(&self.dictionary.get(word).bytes);
                    put(full, items);
                    inside += items;
                }
            }
        }
        let length = full.len();
        put(full, count);
        let digits = full.len() - length;
        full.rotate_right(digits);
    }

    /// Reads what is written at `at`, and moves past it.
    #[inline]
    pub(crate) fn read<'s>(&self, state: &'s [u8], at: &mut usize) -> Written<'s> {
        match take(state, at) {
            LONG => {
                let length = take(state, at) as usize;
                *at += length;
                Written::Long(&state[*at - length..*at])
            }
            token if self.dictionary.get(token - 1).is_head => {
                Written::Head(token - 1, take(state, at))
            }
            token => Written::Word(token - 1),
        }
    }

    /// Where the part that starts at `at` ends, with all that is in it.
    #[inline]
    pub(crate) fn end_of_part(&self, state: &[u8], mut at: usize) -> usize {
        let mut pending = 1;
        while pending > 0 {
            pending -= 1;
            if let Written::Head(_, items) = self.read(state, &mut at) {
                pending += items;
            }
        }
        at
    }

    /// Whether `state` is written with the first `count` words alone.
    pub(crate) fn uses_only(&self, state: &[u8], count: usize) -> bool {
        let mut at = 0;
        let mut parts =
            std::iter::from_fn(|| (at < state.len()).then(|| self.read(state, &mut at)));
        parts.all(|it| matches!(it, Written::Word(word) | Written::Head(word, _) if (word as usize) < count))
    }

    fn token_of(&mut self, bytes: &[u8], is_head: bool) -> u32 {
        1 + self.dictionary.intern(&mut self.seen, bytes, || Word { bytes: bytes.into(), is_head })
    }

    /// If the item at `at` is a transparent box, where its head ends.
    fn head_end(&mut self, env: Env<'_>, full: &[u8], mut at: usize) -> Option<usize> {
        let token = self.read_token(env, full, &mut at);
        token.is_transparent.then_some(at)
    }

    /// Moves `at` past one item and gives its size, or stops once that is more than `enough`.
    fn skim(&mut self, env: Env<'_>, full: &[u8], at: &mut usize, enough: u32) -> u32 {
        let (mut pending, mut size) = (1, 0);
        while pending > 0 && size <= enough {
            let token = self.read_token(env, full, at);
            pending += if token.has_place { take(full, at) } else { 0 };
            (pending, size) = (pending - 1, size + token.size);
        }
        size
    }

    /// Moves `at` past the start of an edge or a molecule, up to the count of its items.
    #[inline]
    fn read_token(&mut self, env: Env<'_>, full: &[u8], at: &mut usize) -> Token {
        let token = match take(full, at) {
            MOLECULE => {
                let header = take(full, at);
                let pins = (header & 1) * (header >> 1);
                Token { names: pins, has_place: true, is_transparent: false, size: 0 }
            }
            token => match self.tokens.get(token as usize - 1) {
                Some(&known) => known,
                None => self.learn(env, token as usize - 1),
            },
        };
        (0..token.names).for_each(|_| _ = take(full, at));
        token
    }

    #[cold]
    fn learn(&mut self, env: Env<'_>, token: usize) -> Token {
        let shapes = &env.layout.shapes;
        self.tokens.extend((self.tokens.len()..=token).map(|token| match shapes.get(token) {
            Some(shape) => Token {
                names: shape.links as u32,
                has_place: shape.body != Body::None,
                is_transparent: env.layout.is_transparent(shape),
                // It stands for any number of edges.
                size: if shape.role == Role::Remainder { SMALL + 1 } else { 1 },
            },
            None => {
                let names = env.templates.get((token - shapes.len()) as u32).arity as u32;
                Token { names, has_place: false, is_transparent: false, size: 1 }
            }
        }));
        self.tokens[token]
    }
}

/// Appends an item in full.
pub(crate) fn put_long(out: &mut Vec<u8>, item: &[u8]) {
    put(out, LONG);
    put(out, item.len() as u32);
    out.extend_from_slice(item);
}
