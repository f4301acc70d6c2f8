//! A calculus, as the library's user holds it.

use std::{fmt, sync::Arc};

use ambigraph_rules::BUILT_IN;
use ambigraph_syntax::Term;

use crate::{Error, Process};

/// Operators and their reduction rules, compiled. Cloning one is cheap.
#[derive(Clone)]
pub struct Calculus {
    pub(crate) rules: Arc<str>,
    pub(crate) engine: Arc<ambigraph_calculus::Calculus>,
}

impl Calculus {
    /// One of the calculi that `ambigraph calculi` lists, such as `ambients`, `ccs` or `seal`.
    /// A graph grammar is no calculus, and is refused.
    pub fn built_in(name: &str) -> Result<Calculus, Error> {
        let found = BUILT_IN.iter().find(|(known, _)| *known == name);
        let (_, rules) =
            found.ok_or_else(|| Error::input(format!("there is no calculus `{name}`")))?;
        Calculus::from_rules(rules)
    }

    /// The calculus that the text of a rule file declares.
    pub fn from_rules(rules: &str) -> Result<Calculus, Error> {
        let engine = ambigraph_calculus::Calculus::from_rules(rules);
        let engine = engine.map_err(|error| Error::in_text(error, "<rules>", rules))?;
        Ok(Calculus { rules: rules.into(), engine: Arc::new(engine) })
    }

    /// The text of its rule file.
    pub fn rules(&self) -> &str {
        &self.rules
    }

    /// Reads a process, or a context with the hole `-`.
    pub fn parse(&self, text: &str) -> Result<Process, Error> {
        let term =
            self.engine.parse(text).map_err(|error| Error::in_text(error, "<input>", text))?;
        Ok(self.process(term))
    }

    pub(crate) fn process(&self, term: Term) -> Process {
        Process { calculus: self.clone(), term }
    }
}

impl fmt::Debug for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules: Vec<_> = self.engine.file().rules.iter().map(|rule| &rule.name.name).collect();
        f.debug_struct("Calculus").field("rules", &rules).finish_non_exhaustive()
    }
}
