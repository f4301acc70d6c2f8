//! Equivalence relations on `0..n`, by union and find.

/// An equivalence relation in which the least member of a class stands for it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classes {
    parent: Vec<u32>,
}

impl Classes {
    /// Becomes the identity on `0..size`.
    pub(crate) fn reset(&mut self, size: usize) {
        self.parent.clear();
        self.parent.extend(0..size as u32);
    }

    pub(crate) fn least(&mut self, mut member: u32) -> u32 {
        while self.parent[member as usize] != member {
            let grandparent = self.parent[self.parent[member as usize] as usize];
            self.parent[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    pub(crate) fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.least(a), self.least(b));
        self.parent[a.max(b) as usize] = a.min(b);
    }
}
