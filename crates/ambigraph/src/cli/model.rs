//! The rules that a command works with, and its inputs read in their syntax.

use std::{
    cell::RefCell,
    ffi::{OsStr, OsString},
    path::Path,
};

use ambigraph::{CodePage, Formulas, Model, Pattern, Process, Reader, Source};

use super::{Failure, Result, input, output};

/// The options that choose the rules and say how text is read.
#[derive(clap::Args)]
#[group(skip)]
pub(super) struct ModelArgs {
    /// A built-in calculus or grammar (`ambigraph calculi` lists them), a rule file, or GROOVE's NAME.gps
    #[arg(long, value_name = "NAME|FILE", default_value = "ambients", value_hint = clap::ValueHint::FilePath)]
    pub(super) calculus: OsString,

    /// A file whose definitions every INPUT, pattern and formula may use; may be repeated
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    defs: Vec<OsString>,

    /// The notation of an INPUT [default: recognised by its content]
    #[arg(long, value_name = "NAME")]
    notation: Option<Notation>,

    /// Tell `(new n)0` from `0`, as Bonchi, Gadducci and Monreale do
    #[arg(long)]
    pub(super) keep_unused_names: bool,

    /// The code page of files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME")]
    pub(super) encoding: Option<CodePage>,

    /// The inputs that were read before the rules, as standard input can be read only once.
    #[arg(skip)]
    early: RefCell<Vec<(OsString, Source)>>,
}

choices!(Notation for ambigraph::Notation {
    /// Ours, for every calculus
    Ambigraph,
    /// CAAL's and the Concurrency Workbench's, for CCS
    Caal,
    /// pifra's, for the pi-calculus
    Pifra,
});

impl ModelArgs {
    /// The chosen calculus or grammar, for these `inputs`. A built-in name comes before a file of that name.
    pub(super) fn load(&self, inputs: &[&OsStr]) -> Result<Model> {
        let name = self.calculus.to_string_lossy();
        let may_be_file = Path::new(&self.calculus).exists() || name.contains(['.', '/', '\\']);
        let model = match Model::built_in(&name) {
            // GROOVE's graphs bring labels of their own.
            Err(_) if Path::new(&self.calculus).is_dir() => {
                let graphs = inputs
                    .iter()
                    .map(|input| self.text(input, "<input>"))
                    .collect::<Result<Vec<_>>>()?;
                self.early
                    .replace(inputs.iter().map(|&it| it.to_owned()).zip(graphs.clone()).collect());
                Model::from_groove(&self.calculus, &graphs, self.encoding)?
            }
            Err(_) if may_be_file => {
                Model::from_source(&Source::file(&self.calculus, self.encoding)?)?
            }
            built_in => built_in?,
        };
        if model.is_grammar() {
            self.keeps_in_vain("on a graph grammar, which keeps every node");
        }
        Ok(if self.keep_unused_names { model.keep_unused_names() } else { model })
    }

    /// The same, for a command that needs a calculus.
    pub(super) fn calculus(&self) -> Result<Model> {
        let (model, name) = (self.load(&[])?, self.calculus.display());
        let wrong = format!("`{name}` is a graph grammar, and this command needs a calculus");
        if model.is_grammar() { Err(Failure::input(wrong)) } else { Ok(model) }
    }

    /// Warns of `--keep-unused-names`, if it was given.
    pub(super) fn keeps_in_vain(&self, why: &str) {
        output::no_effect(&[("--keep-unused-names", self.keep_unused_names)], why);
    }

    /// Warns of the options that say how an `INPUT` is read, in a command line that has none.
    pub(super) fn reads_no_input(&self) {
        let given = [("--defs", !self.defs.is_empty()), ("--notation", self.notation.is_some())];
        output::no_effect(&given, "without an INPUT");
    }

    /// An `INPUT` as a process or a graph. Its warnings are printed.
    pub(super) fn process(&self, model: &Model, input: &OsStr) -> Result<Process> {
        self.read(&mut self.reader(model)?, input)
    }

    /// Two of them, each read in the light of the other.
    pub(super) fn pair(&self, model: &Model, [a, b]: [&OsStr; 2]) -> Result<[Process; 2]> {
        let reader = &mut self.reader(model)?;
        Ok([self.read(reader, a)?, self.read(reader, b)?])
    }

    /// One, and a pattern to look for in its states.
    pub(super) fn search(
        &self,
        input: &OsStr,
        find: Option<&OsStr>,
    ) -> Result<(Process, Option<Pattern>)> {
        let find = find.map(|find| self.text(find, "<pattern>")).transpose()?;
        let reader = &mut self.reader(&self.load(&[input])?)?;
        let process = self.read(reader, input)?;
        let pattern = find.map(|source| reader.pattern(&source)).transpose()?;
        reader.warnings().iter().for_each(|warning| output::warning(warning));
        Ok((process, pattern))
    }

    /// One, and formulas about it.
    pub(super) fn question(&self, input: &OsStr, formulas: &OsStr) -> Result<(Process, Formulas)> {
        let reader = &mut self.reader(&self.load(&[input])?)?;
        let process = self.read(reader, input)?;
        let formulas = reader.formulas(&input::formulas(formulas, self.encoding)?)?;
        reader.warnings().iter().for_each(|warning| output::warning(warning));
        Ok((process, formulas))
    }

    /// A reader that has read the files of `--defs`. Their warnings are printed.
    fn reader(&self, model: &Model) -> Result<Reader> {
        let mut reader = Reader::new(model);
        if model.is_grammar() {
            output::no_effect(&[("--notation", self.notation.is_some())], "on a graph grammar");
        } else if let Some(notation) = self.notation {
            reader = reader.notation(notation.into());
        }
        for file in &self.defs {
            reader.definitions(&input::file(file, self.encoding)?)?;
            reader.warnings().iter().for_each(|warning| output::warning(warning));
        }
        Ok(reader)
    }

    fn text(&self, input: &OsStr, origin: &str) -> Result<Source> {
        input::read(input, origin, self.encoding, !self.defs.is_empty())
    }

    fn read(&self, reader: &mut Reader, input: &OsStr) -> Result<Process> {
        let early = self.early.borrow().iter().find(|it| it.0 == input).map(|it| it.1.clone());
        let process = reader.process(&early.map_or_else(|| self.text(input, "<input>"), Ok)?)?;
        reader.warnings().iter().for_each(|warning| output::warning(warning));
        Ok(process)
    }
}
