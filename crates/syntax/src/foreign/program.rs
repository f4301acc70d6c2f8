//! Another tool's text, in the order of our notation. It is flat, so no depth can overflow a stack.

use hashbrown::{HashMap, HashSet};

use super::{EMPTY, Foreign};
use crate::{Diagnostic, Name, Span, Word, diagnostic::quote, reader::Slip};

/// One step of a process. Names are spelled as in the file.
pub(super) enum Piece {
    Symbol(char),
    Zero,
    /// `tau` or `new`, as a word of our notation.
    Keyword(&'static str),
    Call(Name),
    /// CAAL's `a`.
    Input(Name),
    /// CAAL's `'a`.
    Output(Name),
    /// The start of the operand of one of CAAL's operators.
    Open(Box<Postfix>),
    /// The end of that operand.
    Close,
    /// The use of a name in pifra.
    Name(Name),
    /// A name that pifra binds, up to the matching `Unbind` or the end of the definition.
    Bind(Name),
    Unbind,
}

/// An operator that CAAL writes after its operand.
pub(super) enum Postfix {
    /// `\ {a, b}`.
    Restriction(Vec<Name>),
    /// `\ L`.
    SetRestriction(Word),
    /// `[new/old, …]`, and its place.
    Relabelling(Vec<Renaming>, Span),
}

#[derive(Clone)]
pub(super) struct Renaming {
    pub(super) new: Name,
    pub(super) old: Name,
}

/// Pieces, with places that never go back: our parser takes a span from a first and a last token.
pub(super) type Pieces = Vec<(Piece, Span)>;

pub(super) struct Definition {
    pub(super) name: Word,
    /// All that follows the name: any parameters, `=`, and the body.
    pub(super) pieces: Pieces,
}

pub(crate) struct Program {
    pub(super) definitions: Vec<Definition>,
    pub(super) sets: HashMap<Name, Vec<Name>>,
    pub(super) process: Option<Pieces>,
    pub(super) warnings: Vec<Slip>,
    defined: HashSet<Name>,
    /// The place just past the last token.
    end: Span,
}

impl Program {
    pub(super) fn new(end: usize) -> Program {
        let (definitions, sets, process, warnings, defined) = Default::default();
        Program { definitions, sets, process, warnings, defined, end: Span { start: end, end } }
    }

    pub(super) fn define(&mut self, name: Word, pieces: Pieces) -> Result<(), Diagnostic> {
        if !self.defined.insert(name.name.clone()) {
            return Err(defined_twice(&name));
        }
        self.definitions.push(Definition { name, pieces });
        Ok(())
    }

    pub(crate) fn has_definitions(&self) -> bool {
        !self.definitions.is_empty()
    }

    pub(crate) fn without_process(self) -> Program {
        Program { process: None, ..self }
    }

    /// Makes `0` its process, for a file that is read for its definitions.
    pub(crate) fn run_nothing(&mut self) {
        self.process = Some(vec![(Piece::Zero, self.end)]);
    }

    /// Sees that it has a process. A file of CAAL has none, so if one `may_guess`, its last
    /// definition runs and is returned.
    pub(crate) fn run_last(
        &mut self,
        tool: Foreign,
        may_guess: bool,
    ) -> Result<Option<Word>, Diagnostic> {
        match self.definitions.last() {
            _ if self.process.is_some() => Ok(None),
            Some(Definition { name, .. }) if may_guess && tool == Foreign::Caal => {
                self.process = Some(vec![(Piece::Call(name.name.clone()), name.span)]);
                Ok(Some(name.clone()))
            }
            Some(_) => Err(Diagnostic::new(
                self.end,
                "expected a process after the definitions: add one, or give this file with `--defs`",
            )),
            None => Err(Diagnostic::new(self.end, EMPTY)),
        }
    }

    /// The name and the pieces of each definition, and then the process.
    pub(super) fn bodies(&mut self) -> impl Iterator<Item = Body<'_>> {
        let definitions =
            self.definitions.iter_mut().map(|it| (Some(&it.name.name), &mut it.pieces));
        definitions.chain(self.process.iter_mut().map(|pieces| (None, pieces)))
    }
}

/// The pieces of the definition of a name, or of the process.
pub(super) type Body<'a> = (Option<&'a Name>, &'a mut Pieces);

pub(super) fn defined_twice(word: &Word) -> Diagnostic {
    Diagnostic::new(word.span, format!("{} is defined twice", quote(&word.name)))
}

/// The empty place where `span` starts.
pub(super) fn start_of(span: Span) -> Span {
    Span { start: span.start, end: span.start }
}

/// The empty place where `span` ends.
pub(super) fn end_of(span: Span) -> Span {
    Span { start: span.end, end: span.end }
}
