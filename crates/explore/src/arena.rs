//! Byte strings packed into pages, so that a long list is never copied to grow.

const OFFSET_BITS: u32 = 16;
const PAGE_BYTES: usize = 1 << OFFSET_BITS;
const MAX_PAGES: usize = 1 << (u32::BITS - OFFSET_BITS);

/// A list of byte strings that costs four bytes for each, beyond their contents.
#[derive(Default)]
pub(crate) struct Arena {
    /// A string longer than a page has a page of its own size.
    pages: Vec<Vec<u8>>,
    /// The page of each string, above its offset there.
    starts: Vec<u32>,
}

impl Arena {
    pub(crate) fn len(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u8] {
        let start = self.starts[index] as usize;
        let page = &self.pages[start / PAGE_BYTES];
        let end = match self.starts.get(index + 1) {
            Some(&next) if next as usize / PAGE_BYTES == start / PAGE_BYTES => {
                next as usize % PAGE_BYTES
            }
            _ => page.len(),
        };
        &page[start % PAGE_BYTES..end]
    }

    /// The memory that its strings take.
    pub(crate) fn bytes(&self) -> usize {
        self.pages.iter().map(Vec::len).sum::<usize>() + size_of_val(&self.starts[..])
    }

    /// Appends a string, or returns `None` when no page is left.
    #[inline(always)]
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Option<()> {
        if self.pages.last().is_none_or(|page| page.len() + bytes.len() >= PAGE_BYTES) {
            self.add_page(bytes.len())?;
        }
        let last = self.pages.len() - 1;
        let page = &mut self.pages[last];
        self.starts.push((last * PAGE_BYTES + page.len()) as u32);
        page.extend_from_slice(bytes);
        Some(())
    }

    #[cold]
    fn add_page(&mut self, least: usize) -> Option<()> {
        // The first page grows with its contents, so that a tiny search stays tiny.
        let room = if self.pages.is_empty() { 0 } else { PAGE_BYTES };
        (self.pages.len() < MAX_PAGES).then(|| self.pages.push(Vec::with_capacity(room.max(least))))
    }

    /// Forgets every string, and keeps one page for the next.
    pub(crate) fn clear(&mut self) {
        self.starts.clear();
        self.pages.truncate(1);
        self.pages.iter_mut().for_each(Vec::clear);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_of_any_length_come_back() {
        let lengths =
            [0, 1, PAGE_BYTES - 2, 0, 1, 0, PAGE_BYTES, 0, 3 * PAGE_BYTES, 7, PAGE_BYTES - 7, 0];
        let strings: Vec<_> =
            lengths.iter().zip(0..).map(|(&length, byte)| vec![byte; length]).collect();
        let mut arena = Arena::default();
        for _ in 0..2 {
            strings.iter().for_each(|string| arena.push(string).unwrap());
            assert!(strings.iter().enumerate().all(|(index, string)| arena.get(index) == string));
            arena.clear();
        }
    }
}
