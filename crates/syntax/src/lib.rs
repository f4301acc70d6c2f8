//! Signatures, terms and rule files: reading and printing.

mod diagnostic;
mod name;
mod rule_file;
mod signature;
mod term;

pub use diagnostic::{Diagnostic, Span};
pub use name::Name;
pub use rule_file::{
    BarbDecl, CalculusFile, Condition, EdgeAtom, EdgeDecl, GrammarFile, GrammarRule, GraphText,
    Located, NameDecl, RuleDecl, RuleFile, Word,
};
pub use signature::{Kind, MAX_LIST, Operator, Param, Replication, Signature};
pub use term::{Arg, Builder, Head, Node, Part, Process, Term, Value};
