//! Names, as the user spelled them.

use std::{borrow::Borrow, collections::BTreeSet, fmt, ops::Deref, sync::Arc};

/// A name, an operator or a variable. Cloning one is cheap.
///
/// A name variable keeps its `?`, and a list in a rule keeps its `*`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(Arc<str>);

impl Name {
    /// The spelling.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether it starts with a capital, as a process variable does.
    pub fn is_capitalised(&self) -> bool {
        self.0.starts_with(char::is_uppercase)
    }
}

/// A set of names.
pub type Names = BTreeSet<Name>;

/// The first of `stem`, `stem1`, `stem2`, … that is not taken. It is taken afterwards.
pub fn fresh(stem: &str, taken: &mut Names) -> Name {
    let mut name = Name::from(stem);
    let mut number = 0;
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{stem}{number}").into();
    }
    name
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Name(text.into())
    }
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        Name(text.into())
    }
}

impl Deref for Name {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}
