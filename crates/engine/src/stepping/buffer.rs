//! Bytes that are mostly written by repeating short runs of earlier ones.

use std::ops::Range;

/// Runs are copied in blocks of this size, which is much faster than copying their exact length.
const BLOCK: usize = 16;

/// The bytes before `end` are written. Those after it are room for a block to spill into.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    end: usize,
}

/// Appends to a [`Buffer`] that has room.
pub(super) struct Writer<'a> {
    bytes: &'a mut [u8],
    pub(super) end: usize,
}

impl Buffer {
    pub(super) fn clear(&mut self) {
        self.end = 0;
    }

    #[inline]
    pub(super) fn get(&self, run: Range<u32>) -> &[u8] {
        &self.bytes[run.start as usize..run.end as usize]
    }

    /// Lets `write` append at most `most` bytes, and gives their run.
    #[inline(always)]
    pub(super) fn append(
        &mut self,
        most: usize,
        write: impl FnOnce(&mut Writer<'_>),
    ) -> Range<u32> {
        if self.end + most + BLOCK > self.bytes.len() {
            self.bytes.resize(2 * (self.end + most + BLOCK), 0);
        }
        let mut writer = Writer { bytes: &mut self.bytes, end: self.end };
        write(&mut writer);
        let end = writer.end;
        std::mem::replace(&mut self.end, end) as u32..end as u32
    }
}

impl Writer<'_> {
    #[inline(always)]
    pub(super) fn extend(&mut self, bytes: &[u8]) {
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

    /// Appends the earlier bytes from `start` to `end`, if there are any.
    #[inline(always)]
    pub(super) fn repeat(&mut self, start: u32, end: u32) {
        let (start, length) = (start as usize, end.saturating_sub(start) as usize);
        if length <= BLOCK {
            let mut block = [0; BLOCK];
            block.copy_from_slice(&self.bytes[start..start + BLOCK]);
            self.bytes[self.end..self.end + BLOCK].copy_from_slice(&block);
        } else {
            repeat_long(self.bytes, start..start + length, self.end);
        }
        self.end += length;
    }
}

/// Apart, or the compiler would make one call of both cases.
#[inline(never)]
fn repeat_long(bytes: &mut [u8], run: Range<usize>, to: usize) {
    bytes.copy_within(run, to);
}
