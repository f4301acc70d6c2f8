//! The rules that a command works with, and its inputs read in their syntax.

use std::{
    ffi::{OsStr, OsString},
    path::Path,
    sync::{Mutex, MutexGuard, PoisonError},
};

use ambigraph_calculus::{Calculus, Grammar, grammar::NamedGraph};
use ambigraph_rules::BUILT_IN;
use ambigraph_syntax::{
    GraphText, Head, Parsed, Reader, RuleFile, Term, is_letter, parse_rule_file,
};
use encoding_rs::Encoding;

use super::{Failure, Result, encoding, input::Source, output};

/// The options that choose the rules and say how text is read.
#[derive(clap::Args)]
#[group(skip)]
pub(super) struct ModelArgs {
    /// A built-in calculus or grammar (`ambigraph calculi` lists them), or a rule file
    #[arg(long, value_name = "NAME|FILE", default_value = "ambients", value_hint = clap::ValueHint::FilePath)]
    pub(super) calculus: OsString,

    /// Tell `(new n)0` from `0`, as Bonchi, Gadducci and Monreale do
    #[arg(long)]
    pub(super) keep_unused_names: bool,

    /// The code page of files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME", value_parser = encoding::named)]
    pub(super) encoding: Option<&'static Encoding>,

    /// What the command's inputs so far have named and defined.
    #[arg(skip)]
    reader: Mutex<Reader>,
}

/// What a rule file describes.
#[allow(clippy::large_enum_variant, reason = "a command has one")]
pub(super) enum Model {
    Calculus(Box<Calculus>),
    Grammar(Grammar),
}

impl ModelArgs {
    /// The text of the rules. A built-in name comes before a file of that name.
    pub(super) fn rules(&self) -> Result<Source> {
        let path = Path::new(&self.calculus);
        match built_in(&self.calculus) {
            Ok(text) => {
                let origin = format!("{}.rules", path.display());
                Ok(Source { origin, text: text.into(), is_literal: false })
            }
            Err(unknown)
                if !path.exists() && !path.to_string_lossy().contains(['.', '/', '\\']) =>
            {
                Err(unknown)
            }
            Err(_) => Source::file(path, self.encoding),
        }
    }

    /// The chosen calculus or grammar.
    pub(super) fn load(&self) -> Result<Model> {
        let source = self.rules()?;
        let compile = || match parse_rule_file(&source.text)? {
            RuleFile::Calculus(file) => Ok(Model::Calculus(Box::new(
                Calculus::new(file)?.keep_unused_names(self.keep_unused_names),
            ))),
            RuleFile::Grammar(file) => Grammar::new(file).map(Model::Grammar),
        };
        let is_json = Grammar::is_json(&source.text);
        let model =
            if is_json { Grammar::from_rules(&source.text).map(Model::Grammar) } else { compile() };
        if let Ok(Model::Grammar(_)) = model {
            let given = [("--keep-unused-names", self.keep_unused_names)];
            output::no_effect(&given, "on a graph grammar, which keeps every node");
        }
        model.map_err(|error| source.error(error))
    }

    /// The chosen calculus.
    pub(super) fn calculus(&self) -> Result<Calculus> {
        match self.load()? {
            Model::Calculus(calculus) => Ok(*calculus),
            Model::Grammar(_) => Err(Failure::input(format!(
                "`{}` is a graph grammar, and this command needs a calculus",
                self.calculus.display()
            ))),
        }
    }

    pub(super) fn reader(&self) -> MutexGuard<'_, Reader> {
        self.reader.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An `INPUT` as a graph. Its warnings are printed.
    pub(super) fn graph(&self, grammar: &Grammar, input: &OsStr) -> Result<NamedGraph> {
        let source = self.read(input)?;
        let graph = grammar.check(&self.graph_text(grammar, &source)?);
        let graph = graph.map_err(|error| source.error(error))?;
        if source.may_be_file() && !is_letter(&source.text) && source.text != "0" {
            output::warning(&format!(
                "there is no file `{0}`, so this is the node `{0}`",
                source.text
            ));
        }
        Ok(graph)
    }

    /// A graph or a pattern, as it was written. Its warnings are printed.
    pub(super) fn graph_text(&self, grammar: &Grammar, source: &Source) -> Result<GraphText> {
        let read = grammar.read(&mut self.reader(), &source.text);
        let (text, warnings) = read.map_err(|error| source.error(error))?;
        source.warn(&warnings);
        Ok(text)
    }

    /// The text of an `INPUT`.
    pub(super) fn read(&self, input: &OsStr) -> Result<Source> {
        Source::read(input, self.encoding)
    }

    /// An `INPUT` as a process. Its warnings are printed.
    pub(super) fn process(&self, calculus: &Calculus, input: &OsStr) -> Result<Term> {
        let source = self.read(input)?;
        let parsed = self.reader().process(calculus.signature(), &source.text);
        let parsed = parsed.map_err(|error| source.error(error))?;
        if source.may_be_file() {
            check_not_a_file(calculus, &source, &parsed)?;
        }
        source.warn(&parsed.warnings);
        Ok(parsed.term)
    }
}

/// `impl.cwb` is a process where names are prefixes, but more likely a file that is not there.
fn check_not_a_file(calculus: &Calculus, source: &Source, parsed: &Parsed) -> Result<()> {
    let Parsed { term, warnings } = parsed;
    let (text, printed) = (&source.text, calculus.print(term));
    let is_inert = !term.nodes().is_empty()
        && term.nodes().iter().all(|node| matches!(node.head, Head::Exec(_)));
    if is_inert && let Some(missing) = source.missing_file() {
        return Err(Failure::Input(missing));
    }
    // Nobody calls a file `tau.a.b`, and what is printed ends in `.0` or in a variable.
    let is_terse = |word| is_letter(word) || word == "0" || calculus.signature().reserves(word);
    let is_capitals = text.contains('.') && text.chars().all(|c| c.is_uppercase() || c == '.');
    let is_explained = text.contains('.') && !warnings.is_empty();
    if !is_explained && !text.split('.').all(is_terse) && (*text != printed || is_capitals) {
        output::warning(&format!("there is no file `{text}`, so this is the process `{printed}`"));
    }
    Ok(())
}

/// The text of the built-in rule file called `name`.
pub(super) fn built_in(name: &OsStr) -> Result<&'static str> {
    BUILT_IN.iter().find(|(known, _)| name == *known).map(|(_, text)| *text).ok_or_else(|| {
        let names: Vec<_> = BUILT_IN.iter().map(|(name, _)| *name).collect();
        let (name, names) = (name.display(), names.join(", "));
        Failure::input(format!("there is no calculus `{name}`: the built-in ones are {names}"))
    })
}
