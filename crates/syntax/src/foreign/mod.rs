//! Other tools' files: those of CAAL and the Concurrency Workbench, and those of pifra.
//!
//! A file becomes tokens of our notation whose spans point into the file. Our parser does the rest,
//! so its limits, checks and carets serve these too.
//!
//! ```text
//! Cell = a.'b.Cell;                        let Cell = a.'b.Cell;
//! Two = (Cell[m/b] | Cell[m/a]) \ {m};     let Two = (new m)(((Cell){m/b} | (Cell){m/a}));
//!
//! P(a) = $b.a'<b>.P(b)                     let P(a) = (new b)a<b>.P(b);
//! ```
//!
//! `scanner` cuts the text into words, and `caal` or `pifra` makes a `Program` of those. `link`
//! joins it to the texts around it, has `relabelling` and `scope` settle what depends on other
//! definitions, and writes the tokens. `recognition` tells which notation a text is in.

mod caal;
mod link;
mod pifra;
mod program;
mod recognition;
mod relabelling;
mod scanner;
mod scope;

use crate::{
    Diagnostic, Signature, Span, cursor::Cursor, lexer::Token, parse_verbatim, reader::TAU,
};
pub(crate) use link::{Linked, Part, link};
pub(crate) use program::Program;
pub use recognition::{first_non_ascii, wrong_calculus};
pub(crate) use recognition::{other_reading, recognise, redirect};

pub(crate) const EMPTY: &str = "the input is empty: the process that does nothing is `0`";

/// A way to write processes and their definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Ours, for every calculus.
    Ambigraph,
    /// That of CAAL and the Concurrency Workbench, for CCS.
    Caal,
    /// That of pifra, for the π-calculus.
    Pifra,
}

/// A notation that is not ours.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Foreign {
    Caal,
    Pifra,
}

impl Foreign {
    const ALL: [Foreign; 2] = [Foreign::Caal, Foreign::Pifra];

    pub(crate) fn of(notation: Notation) -> Option<Foreign> {
        Foreign::ALL.into_iter().find(|tool| tool.notation() == notation)
    }

    pub(crate) fn notation(self) -> Notation {
        match self {
            Foreign::Caal => Notation::Caal,
            Foreign::Pifra => Notation::Pifra,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Foreign::Caal => "CAAL",
            Foreign::Pifra => "pifra",
        }
    }

    /// Whether the calculus has the operators, whatever it is called.
    pub(crate) fn suits(self, signature: &Signature) -> bool {
        match self {
            Foreign::Caal => {
                signature.reserves(TAU) && parse_verbatim(signature, "tau.a.'a.0").is_ok()
            }
            Foreign::Pifra => parse_verbatim(signature, "a(x).x<x>.a<x>.0").is_ok(),
        }
    }

    /// The way out, in a calculus that it does not suit.
    fn flag(self) -> &'static str {
        match self {
            Foreign::Caal => "`--calculus ccs`",
            Foreign::Pifra => "`--calculus pi`",
        }
    }

    fn unsuited(self, span: Span) -> Diagnostic {
        let (name, flag) = (self.name(), self.flag());
        Diagnostic::new(span, format!("{name}'s notation is for another calculus: use {flag}"))
    }

    pub(crate) fn check(self, signature: &Signature, span: Span) -> Result<(), Diagnostic> {
        if self.suits(signature) { Ok(()) } else { Err(self.unsuited(span)) }
    }

    /// Reads `source` from the byte `start` on.
    pub(crate) fn parse(self, source: &str, start: usize) -> Result<Program, Diagnostic> {
        self.program(&scanner::scan(self, source, start)?, start)
    }

    fn program(self, tokens: &[Token], start: usize) -> Result<Program, Diagnostic> {
        let program = Program::new(tokens.last().map_or(start, |token| token.span().end));
        let read = match self {
            Foreign::Caal => caal::read(Cursor::new(tokens), program),
            Foreign::Pifra => pifra::read(Cursor::new(tokens), program),
        };
        read.map_err(|mut error| {
            error.message += &format!(" (read in {}'s notation)", self.name());
            error
        })
    }
}
