//! One definition of a table, as a call holds it.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Definitions, Equation};
use crate::{Head, Name, Names, Param, Term, hygiene::untag};

/// One recursive definition. Cloning one is cheap.
#[derive(Clone)]
pub struct Definition {
    pub(super) table: Arc<Definitions>,
    pub(super) number: u32,
}

impl Definition {
    pub(super) fn equation(&self) -> &Equation {
        &self.table.equations[self.number as usize]
    }

    /// Its name.
    pub fn name(&self) -> &Name {
        &self.equation().name
    }

    /// Its parameters, each of which takes a [`Param::Name`] or a [`Param::Process`].
    pub fn params(&self) -> &[(Name, Param)] {
        &self.equation().params
    }

    /// What a call has arguments for: its parameters, and then its other free names in order.
    pub fn formals(&self) -> impl Iterator<Item = &Name> {
        self.params().iter().map(|(name, _)| name).chain(self.table.free(self.name()))
    }

    /// What it stands for. The free names of that are among the [`Definition::formals`].
    pub fn body(&self) -> Term {
        untag(&self.table.link(&self.equation().body))
    }

    /// The same as it is stored: a call is a variable, which lists its parameters and then the
    /// names that it replaces, and a bound name has a [tag](Name::untagged).
    pub fn unlinked_body(&self) -> &Term {
        &self.equation().body
    }

    /// Its parameters, and then those of its free names that are among `names`, in order.
    pub fn formals_among<'a>(&'a self, names: &'a Names) -> Vec<&'a Name> {
        let (free, params) =
            (&self.table.free[self.number()], self.params().iter().map(|(it, _)| it));
        if free.count_ones(..) < names.len() {
            return params
                .chain(self.table.free(self.name()).filter(|it| names.contains(*it)))
                .collect();
        }
        params
            .chain(
                names
                    .iter()
                    .filter(|it| self.table.word(it).is_some_and(|word| free.contains(word))),
            )
            .collect()
    }

    /// The definitions that were read with it.
    pub fn table(&self) -> &Arc<Definitions> {
        &self.table
    }

    /// Its position among those.
    pub fn number(&self) -> usize {
        self.number as usize
    }

    fn identity(&self) -> (u64, u32) {
        (self.table.serial, self.number)
    }
}

impl Term {
    /// The definitions that its calls are of, if it has a call.
    pub fn definitions(&self) -> Option<&Arc<Definitions>> {
        self.heads().find_map(Head::callee).map(Definition::table)
    }
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Definition {}

impl PartialOrd for Definition {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Definition {
    fn cmp(&self, other: &Self) -> Ordering {
        self.identity().cmp(&other.identity())
    }
}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}

impl fmt::Debug for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.name(), f)
    }
}
