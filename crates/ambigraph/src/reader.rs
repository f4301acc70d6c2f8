//! Reading what a person wrote, with a warning for what was probably not meant.

use std::collections::BTreeSet;

use ambigraph_calculus::{self as inner, State};
use ambigraph_syntax::{Diagnostic, Head, Signature, formula, groove, is_letter, wrong_calculus};

use crate::stack::with_stack;
use crate::{Error, Formulas, Model, Notation, Process, Source};

/// How many warnings one text gets.
const MAX_WARNINGS: usize = 10;

/// Reads the inputs of one question, each in the light of those before it.
///
/// ```
/// use ambigraph::{Model, Reader, Source};
///
/// let mut reader = Reader::new(&Model::built_in("ambients")?);
/// reader.process(&Source::new("model.amb", "a[inb] | b[]"))?;
/// assert!(reader.warnings()[0].contains("in b"));
/// # Ok::<(), ambigraph::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader {
    model: Model,
    inner: ambigraph_syntax::Reader,
    /// The files of definitions, and the last process with its text.
    files: Vec<Source>,
    last: Option<(Process, Source)>,
    warnings: Vec<String>,
}

/// What [`Process::find`] looks for: part of a process, running at any depth, or a subgraph.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) inner: inner::Pattern,
    pub(crate) source: Source,
    pub(crate) model: Model,
}

impl Reader {
    /// A reader that has read nothing.
    pub fn new(model: &Model) -> Reader {
        let (inner, files, warnings) = Default::default();
        Reader { model: model.clone(), inner, files, last: None, warnings }
    }

    /// Reads every process in this notation. Otherwise each is recognised by its content, as
    /// definitions and patterns still are when this notation cannot read them.
    #[must_use]
    pub fn notation(mut self, notation: Notation) -> Reader {
        self.inner.notation = Some(notation);
        self
    }

    /// Reads definitions that every later process and pattern may use, or replace. They may be in
    /// another tool's [`Notation`], and a process after them is ignored.
    ///
    /// ```
    /// use ambigraph::{Model, Reader, Source};
    ///
    /// let mut reader = Reader::new(&Model::built_in("ccs")?);
    /// reader.definitions(&Source::new("shop.ccs", "Buyer = 'pay.0; Seller = pay.'tea.0;"))?;
    /// let shop = reader.process(&Source::new("<input>", r"(Buyer | Seller) \ {pay}"))?;
    /// assert_eq!(shop.reducts()?[0].target.to_string(), "'tea.0");
    /// # Ok::<(), ambigraph::Error>(())
    /// ```
    pub fn definitions(&mut self, source: &Source) -> Result<(), Error> {
        let inner::Model::Calculus(calculus) = &self.model.inner else {
            let error = Diagnostic::new(Default::default(), "a graph grammar has no definitions");
            return Err(self.error(source, error));
        };
        let read = self.inner.definitions(calculus.signature(), source.text());
        let slips = read.map_err(|error| self.error(source, error))?;
        self.warn(source, &slips);
        self.files.push(source.clone());
        self.last = None;
        Ok(())
    }

    /// Reads a process, a context or a graph.
    pub fn process(&mut self, source: &Source) -> Result<Process, Error> {
        if let (inner::Model::Grammar(grammar), true) =
            (&self.model.inner, groove::is_graph(source.text()))
        {
            let alone = "this is a graph of GROOVE's: read it with its `.gps` folder as the grammar, or `convert` it";
            let translation = self
                .model
                .groove
                .as_ref()
                .ok_or_else(|| Diagnostic::new(Default::default(), alone));
            let graph = translation.and_then(|it| grammar.check(&it.graph(source.text())?));
            let process = self
                .model
                .process(State::Graph(grammar.clone(), graph.map_err(|it| source.error(it))?));
            self.last = Some((process.clone(), source.clone()));
            return Ok(process);
        }
        let read = self.model.inner.read(&mut self.inner, source.text());
        let (state, slips) = read.map_err(|error| self.error(source, error))?;
        let too_large =
            "too large: its running calls unfold past the limit on size, or on nested replications";
        let unfolded = state
            .unfolded()
            .map_err(|_| source.error(Diagnostic::new(Default::default(), too_large)))?;
        let process = match unfolded {
            Some(unfolded) => {
                Process { as_read: Some(state.into()), ..self.model.process(unfolded) }
            }
            None => self.model.process(state),
        };
        self.last = Some((process.clone(), source.clone()));
        let is_call = source.text().rsplit('.').next().is_some_and(|it| self.inner.defines(it));
        if source.may_be_file() && !is_call {
            self.warnings.extend(not_a_file(source, &process.state, &slips)?);
        }
        self.warn(source, &slips);
        Ok(process)
    }

    /// Reads a pattern for the last process, whose definitions it may use. `?x` is any name.
    pub fn pattern(&mut self, source: &Source) -> Result<Pattern, Error> {
        let read = self.model.inner.pattern(&mut self.inner, source.text());
        let (pattern, slips) = read.map_err(|error| self.error(source, error))?;
        self.warn(source, &slips);
        let last = self.last.as_ref().and_then(|(process, _)| process.as_read().term());
        if let (inner::Pattern::Term(pattern), Some(last)) = (&pattern, last) {
            let known: BTreeSet<_> =
                last.heads().flat_map(|it| it.uses().chain(it.binders())).collect();
            let is_defined =
                |name: &str| last.definitions().is_some_and(|it| it.word(name).is_some());
            let names = pattern.free_names().into_iter();
            let unknown = names.filter(|name| {
                !name.starts_with('?') && !known.contains(name) && !is_defined(name)
            });
            let warn = |name| format!("the pattern has `{name}`, and the process has no such name");
            self.warnings.extend(unknown.map(warn));
        }
        Ok(Pattern { inner: pattern, source: source.clone(), model: self.model.clone() })
    }

    /// Reads a formula, or a file of named ones, for the last process. Their patterns may use its
    /// definitions, and a name, a label or a rule that it lacks gets a warning.
    pub fn formulas(&mut self, source: &Source) -> Result<Formulas, Error> {
        let signature = match &self.model.inner {
            inner::Model::Calculus(calculus) => calculus.signature(),
            inner::Model::Grammar(_) => &Signature::default(),
        };
        let read = with_stack(|| formula::parse(signature, source.text()))?;
        let (inner, mut patterns, mut slips) =
            (read.map_err(|error| source.error(error))?, Vec::new(), Vec::new());
        for &formula::Pattern { span, .. } in &inner.patterns {
            let read =
                self.model.inner.pattern(&mut self.inner, &source.text()[span.start..span.end]);
            let (pattern, own) = read.map_err(|error| self.error(source, error.within(span)))?;
            patterns.push(pattern);
            slips.extend(own.into_iter().map(|slip| slip.within(span)));
        }
        let formulas =
            Formulas { inner, patterns, source: source.clone(), model: self.model.clone() };
        if let Some((process, _)) = &self.last {
            slips.extend(formulas.about(process)?.warnings);
        }
        self.warn(source, &slips);
        Ok(formulas)
    }

    /// Takes the warnings so far.
    pub fn warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    /// The error that `diagnostic` is, in `source` or in the definitions that this inherits.
    fn error(&self, source: &Source, diagnostic: Diagnostic) -> Error {
        if self.model.is_grammar() {
            return source.error(wrong_calculus(source.text(), diagnostic));
        }
        let mut kept = self.files.iter().chain(self.last.iter().map(|(_, source)| source));
        diagnostic.inherited.and_then(|index| kept.nth(index)).unwrap_or(source).error(diagnostic)
    }

    fn warn(&mut self, source: &Source, slips: &[Diagnostic]) {
        let (shown, more) = slips.split_at(slips.len().min(MAX_WARNINGS));
        self.warnings.extend(shown.iter().map(|slip| slip.render(source.origin(), source.text())));
        self.warnings.extend((!more.is_empty()).then(|| format!("and {} more", more.len())));
    }
}

impl Model {
    /// Reads a pattern that uses no definition. A [`Reader`] reads one that does.
    pub fn pattern(&self, text: &str) -> Result<Pattern, Error> {
        Reader::new(self).pattern(&Source::new("<pattern>", text))
    }
}

/// `impl.cwb` is a process where names are prefixes, but more likely a file that is not there.
fn not_a_file(
    source: &Source,
    state: &State,
    slips: &[Diagnostic],
) -> Result<Option<String>, Error> {
    let (text, printed) = (source.text(), state.to_string());
    let warning =
        |what, it: &str| format!("there is no file `{text}`, so this is the {what} `{it}`");
    let State::Term(calculus, term) = state else {
        return Ok((!is_letter(text) && text != "0").then(|| warning("node", text)));
    };
    let is_inert = !term.nodes().is_empty()
        && term.nodes().iter().all(|node| matches!(node.head, Head::Exec(_)));
    if let Some(missing) = source.missing_file().filter(|_| is_inert) {
        return Err(missing);
    }
    // Nobody calls a file `tau.a.b`, and what is printed ends in `.0` or in a variable.
    let is_terse = |word| is_letter(word) || word == "0" || calculus.signature().reserves(word);
    let is_capitals = text.contains('.') && text.chars().all(|c| c.is_uppercase() || c == '.');
    let is_explained = text.contains('.') && !slips.is_empty();
    let is_odd =
        !is_explained && !text.split('.').all(is_terse) && (text != printed || is_capitals);
    Ok(is_odd.then(|| warning("process", &printed)))
}
