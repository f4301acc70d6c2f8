//! Conditions on the names of a match: `n != m` and `n free`.

use ambigraph_rewrite::Condition;

use super::pattern::Var;
use super::search::Binding;
use crate::forest::Link;

/// A condition that a context could still break, on constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Open {
    /// The two must differ, and one is a name variable.
    Differ(u32, u32),
    /// It must not be restricted.
    Free(u32),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NameChecks {
    different: Vec<[Var; 2]>,
    free: Vec<Var>,
}

impl NameChecks {
    pub(super) fn new(conditions: &[Condition]) -> NameChecks {
        let mut checks = NameChecks::default();
        for condition in conditions {
            match condition {
                Condition::Same(one, other) => checks.different.push([one.index(), other.index()]),
                Condition::Private(name) => checks.free.push(name.index()),
                Condition::Extends(..) | Condition::Knows { .. } => {}
            }
        }
        checks
    }

    #[inline]
    pub(super) fn admit(&self, binding: &Binding) -> bool {
        self.different.iter().all(|&[one, other]| binding.nodes[one] != binding.nodes[other])
            && self.free.iter().all(|&name| Link(binding.nodes[name]).as_constant().is_some())
    }

    /// What is left of them at an admitted match.
    pub(crate) fn open(&self, binding: &Binding, is_unknown: impl Fn(u32) -> bool) -> Vec<Open> {
        let constant = |var: Var| Link(binding.nodes[var]).as_constant();
        let pairs =
            self.different.iter().filter_map(|&[one, other]| constant(one).zip(constant(other)));
        let pairs = pairs.filter(|&(one, other)| is_unknown(one) || is_unknown(other));
        let free = self.free.iter().filter_map(|&name| constant(name)).map(Open::Free);
        pairs.map(|(one, other)| Open::Differ(one, other)).chain(free).collect()
    }
}
