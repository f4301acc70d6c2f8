//! The rules: a calculus or a graph grammar, compiled.

use std::{fmt, ops::Deref, sync::Arc};

use ambigraph_calculus::{self as inner, State};
use ambigraph_rules::BUILT_IN;
use ambigraph_syntax::{RuleFile, groove::Translation, parse_rule_file};
use serde::Serialize;

use crate::{Error, Process, Reader, Source};

/// A calculus or a graph grammar. Cloning one is cheap.
#[derive(Clone)]
pub struct Model {
    pub(crate) rules: Arc<str>,
    pub(crate) inner: inner::Model,
    /// If it is a grammar of GROOVE's, what reads its graphs.
    pub(crate) groove: Option<Arc<Translation>>,
}

/// A [`Model`] whose constructors refuse graph grammars.
#[derive(Clone, Debug)]
pub struct Calculus(Model);

/// A rule file that comes with the library.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BuiltIn {
    /// Its name for [`Model::built_in`].
    pub name: &'static str,
    /// `calculus` or `grammar`.
    pub kind: &'static str,
    /// Its first line.
    pub description: &'static str,
}

impl Model {
    /// The built-in rule files.
    pub fn built_ins() -> impl Iterator<Item = BuiltIn> {
        BUILT_IN.iter().map(|&(name, rules)| {
            let is_grammar = matches!(parse_rule_file(rules), Ok(RuleFile::Grammar(_)));
            let description =
                rules.lines().next().unwrap_or("").trim_start_matches(['/', '#', ' ']);
            BuiltIn { name, kind: if is_grammar { "grammar" } else { "calculus" }, description }
        })
    }

    /// One of those, such as `ambients`, `ccs`, `seal` or `token-ring`.
    pub fn built_in(name: &str) -> Result<Model, Error> {
        Model::from_rules(built_in_rules(name)?)
    }

    /// What the text of a rule file declares.
    pub fn from_rules(rules: &str) -> Result<Model, Error> {
        Model::from_source(&Source::new("<rules>", rules))
    }

    /// The same, with errors that say where the text came from. A grammar may also be in JSON.
    pub fn from_source(rules: &Source) -> Result<Model, Error> {
        let inner = inner::Model::from_rules(rules.text()).map_err(|error| rules.error(error))?;
        Ok(Model { rules: rules.text().into(), inner, groove: None })
    }

    /// Tells `(new n)0` from `0`, as Bonchi, Gadducci and Monreale do. A grammar always does so.
    #[must_use]
    pub fn keep_unused_names(self) -> Model {
        let inner::Model::Calculus(calculus) = &self.inner else { return self };
        let again = inner::Calculus::new(calculus.file().clone()).expect("it compiled before");
        Model { inner: inner::Model::Calculus(again.keep_unused_names(true).into()), ..self }
    }

    /// The text of its rule file.
    pub fn rules(&self) -> &str {
        &self.rules
    }

    /// Whether its states are plain graphs.
    pub fn is_grammar(&self) -> bool {
        matches!(self.inner, inner::Model::Grammar(_))
    }

    /// Whether it says what an observer sees, as barbs, reducing and most equivalences need.
    pub fn has_barbs(&self) -> bool {
        self.inner.has_barbs()
    }

    /// Reads a process, a context with the hole `-`, or a graph. A [`Reader`] gives warnings too.
    pub fn parse(&self, text: &str) -> Result<Process, Error> {
        Reader::new(self).process(&Source::new("<input>", text))
    }

    /// A grammar in its notation, without its comments. A calculus has no such form.
    pub fn grammar_text(&self) -> Option<String> {
        let translation = self.groove.as_ref().map(|it| it.rules.clone());
        translation.or_else(|| self.grammar().map(inner::Grammar::to_rules))
    }

    /// A grammar in the JSON that [`Model::from_rules`] reads.
    pub fn grammar_json(&self) -> Option<String> {
        self.grammar().map(|grammar| grammar.to_json().to_string())
    }

    pub(crate) fn require_barbs(&self) -> Result<(), Error> {
        self.has_barbs().then_some(()).ok_or_else(|| Error::input("the rules declare no `barb`"))
    }

    pub(crate) fn require_borrowing(&self) -> Result<(), Error> {
        self.inner.require_borrowing().map_err(Error::input)
    }

    fn grammar(&self) -> Option<&inner::Grammar> {
        if let inner::Model::Grammar(grammar) = &self.inner { Some(grammar) } else { None }
    }

    pub(crate) fn process(&self, state: State) -> Process {
        Process { model: Calculus(self.clone()), state: state.into(), as_read: None, cospan: None }
    }
}

fn built_in_rules(name: &str) -> Result<&'static str, Error> {
    ambigraph_rules::built_in(name).ok_or_else(|| {
        let names = Vec::from_iter(BUILT_IN.iter().map(|(name, _)| *name)).join(", ");
        Error::input(format!("there is no calculus `{name}`: the built-in ones are {names}"))
    })
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.rules).finish()
    }
}

impl Calculus {
    /// One of the calculi that `ambigraph calculi` lists, such as `ambients`, `ccs` or `seal`.
    pub fn built_in(name: &str) -> Result<Calculus, Error> {
        Calculus::from_rules(built_in_rules(name)?)
    }

    /// The calculus that the text of a rule file declares.
    pub fn from_rules(rules: &str) -> Result<Calculus, Error> {
        let calculus = inner::Calculus::from_rules(rules);
        let calculus = calculus.map_err(|error| Source::new("<rules>", rules).error(error))?;
        let inner = inner::Model::Calculus(calculus.into());
        Ok(Calculus(Model { rules: rules.into(), inner, groove: None }))
    }

    /// As [`Model::rules`].
    pub fn rules(&self) -> &str {
        self.0.rules()
    }

    /// As [`Model::parse`].
    pub fn parse(&self, text: &str) -> Result<Process, Error> {
        self.0.parse(text)
    }
}

impl Deref for Calculus {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.0
    }
}
