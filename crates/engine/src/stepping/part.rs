//! An item as the memo moves it about, and the buffer that it writes items to.

use std::ops::Range;

/// Most items are shorter than this, and copying a whole block is faster than copying them exactly.
const BLOCK: usize = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Part {
    /// What the packer orders it by.
    pub(super) hash: u64,
    /// It has so many bytes. They start `block` if they fit, and else lie at `start` in the buffer.
    pub(super) length: u32,
    block: [u8; BLOCK],
    start: u32,
    /// Its edges.
    pub(super) size: u32,
    /// Itself if it is a leaf, or else its head.
    pub(super) item: u32,
}

impl Part {
    /// One that is not in the buffer. Unless it [is short](Part::is_short), it must be placed there.
    pub(super) fn new(hash: u64, bytes: &[u8], size: u32, item: u32) -> Part {
        let block = std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
        Part { hash, length: bytes.len() as u32, block, start: 0, size, item }
    }

    #[inline]
    pub(super) fn is_short(&self) -> bool {
        self.length as usize <= BLOCK
    }

    /// The same, if its bytes lie at `start` in the buffer.
    #[inline]
    pub(super) fn at(self, start: usize) -> Part {
        Part { start: start as u32, ..self }
    }

    /// Where it lies in the buffer, if it does.
    #[inline]
    pub(super) fn run(&self) -> Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

/// The bytes before `end` are written. Those after it are room for a block to spill into.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    end: usize,
}

/// Appends to a [`Buffer`] that has room.
pub(super) struct Writer<'a> {
    bytes: &'a mut [u8],
    end: usize,
}

impl Buffer {
    pub(super) fn clear(&mut self) {
        self.end = 0;
    }

    #[inline]
    pub(super) fn get(&self, run: Range<usize>) -> &[u8] {
        &self.bytes[run]
    }

    /// The part whose bytes are `run`.
    #[inline(always)]
    pub(super) fn part(&self, hash: u64, run: Range<usize>, size: u32, item: u32) -> Part {
        let mut block = [0; BLOCK];
        block.copy_from_slice(&self.bytes[run.start..][..BLOCK]);
        Part {
            hash,
            length: (run.end - run.start) as u32,
            block,
            start: run.start as u32,
            size,
            item,
        }
    }

    pub(super) fn are_equal(&self, a: &Part, b: &Part) -> bool {
        are_equal(&self.bytes, a, b)
    }

    /// Lets `write` append at most `most` bytes, and gives their run.
    #[inline(always)]
    pub(super) fn append(
        &mut self,
        most: usize,
        write: impl FnOnce(&mut Writer<'_>) -> Option<()>,
    ) -> Option<Range<usize>> {
        if self.end + most + BLOCK > self.bytes.len() {
            self.bytes.resize(2 * (self.end + most + BLOCK), 0);
        }
        let mut writer = Writer { bytes: &mut self.bytes, end: self.end };
        write(&mut writer)?;
        let end = writer.end;
        Some(std::mem::replace(&mut self.end, end)..end)
    }

    /// Appends `bytes`, and gives where they start.
    pub(super) fn extend(&mut self, bytes: &[u8]) -> usize {
        self.append(bytes.len(), |out| {
            out.extend(bytes);
            Some(())
        });
        self.end - bytes.len()
    }
}

impl Writer<'_> {
    #[inline(always)]
    fn extend(&mut self, bytes: &[u8]) {
        self.bytes[self.end..][..bytes.len()].copy_from_slice(bytes);
        self.end += bytes.len();
    }

    /// As [`put`](crate::storage::put).
    #[inline(always)]
    pub(super) fn put(&mut self, mut value: u32) {
        while value >= 0x80 {
            self.extend(&[value as u8 | 0x80]);
            value >>= 7;
        }
        self.extend(&[value as u8]);
    }

    #[inline(always)]
    pub(super) fn write(&mut self, part: &Part) {
        if part.is_short() {
            self.bytes[self.end..][..BLOCK].copy_from_slice(&part.block);
        } else {
            repeat(self.bytes, part.run(), self.end);
        }
        self.end += part.length as usize;
    }

    #[inline(always)]
    pub(super) fn are_equal(&self, a: &Part, b: &Part) -> bool {
        are_equal(self.bytes, a, b)
    }
}

#[inline(never)]
fn repeat(bytes: &mut [u8], run: Range<usize>, to: usize) {
    bytes.copy_within(run, to);
}

#[inline(never)]
fn are_equal(bytes: &[u8], a: &Part, b: &Part) -> bool {
    let [a, b] = [a, b]
        .map(|it| if it.is_short() { &it.block[..it.length as usize] } else { &bytes[it.run()] });
    a.iter().eq(b)
}
