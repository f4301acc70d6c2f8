//! Formulas that have been read.

use ambigraph_calculus as inner;
use ambigraph_logic::Question;
use ambigraph_syntax::formula;

use crate::{Error, Model, Process, Reader, Source};

/// One formula, or several named ones, for [`Process::check`].
#[derive(Clone, Debug)]
pub struct Formulas {
    pub(crate) inner: formula::Formulas,
    pub(crate) patterns: Vec<inner::Pattern>,
    pub(crate) source: Source,
    pub(crate) model: Model,
}

impl Formulas {
    /// What they ask of `process`.
    pub(crate) fn about(&self, process: &Process) -> Result<Question, Error> {
        process.belongs_to(&self.model)?;
        Question::new(process.as_read(), self.inner.clone(), &self.patterns)
            .map_err(|error| self.source.error(error))
    }
}

impl Model {
    /// Reads formulas whose patterns use no definition. A [`Reader`] reads those that do, and warns of slips.
    pub fn formulas(&self, text: &str) -> Result<Formulas, Error> {
        Reader::new(self).formulas(&Source::new("<formula>", text))
    }
}
