//! Signatures, terms and rule files: reading and printing.
//!
//! This crate is internal to `ambigraph`, and may change in any release.
//!
//! A rule file declares a [`Signature`], and the signature drives both [`parse`] and [`print()`]:
//!
//! ```
//! use ambigraph_syntax::{RuleFile, parse, parse_rule_file, print};
//!
//! let RuleFile::Calculus(file) = parse_rule_file("box amb \n prefix push(name)")? else { panic!() };
//! let term = parse(&file.signature, "(νn)(m[push n.0] ∣ n[𝟎])")?.term;
//! assert_eq!(print(&file.signature, &term), "(new n)(m[push n] | n[])");
//! # Ok::<(), ambigraph_syntax::Diagnostic>(())
//! ```
//!
//! Depth is the user's to choose, so nothing here recurses on the shape of a term, apart from
//! [`Tree`], which takes small terms only. A [`formula`] has a limit on its depth.

mod abbreviation;
mod cursor;
mod declaration;
mod diagnostic;
mod foreign;
pub mod formula;
mod graph_text;
pub mod groove;
mod hygiene;
mod lexer;
mod limits;
mod name;
mod notation;
mod parser;
mod printer;
mod reader;
mod recursion;
mod rule_file;
mod shape;
mod signature;
mod substitution;
mod suggestion;
mod term;
mod tree;
mod walk;

pub use declaration::parse_rule_file;
pub use diagnostic::{Diagnostic, Span, count, quote};
pub use foreign::{Notation, first_non_ascii, wrong_calculus};
pub use graph_text::parse_graph;
pub use limits::{MAX_BYTES, MAX_CONDITION_DEPTH, MAX_NODES, MAX_OPERATORS, MAX_REPLICATION_DEPTH};
pub use name::{Name, Names, fresh};
pub use printer::{print, print_head};
pub use reader::{Parsed, Reader, is_letter, parse, parse_verbatim};
pub use recursion::{
    Definition, Definitions, identify_definitions, rename_definitions, share_among,
    share_definitions,
};
pub use rule_file::{
    Among, BarbDecl, CalculusFile, Condition, EdgeAtom, EdgeDecl, GrammarFile, GrammarRule,
    GraphText, Located, NameDecl, Proviso, RuleDecl, RuleFile, Unless, Word,
};
pub use signature::{Comparison, Kind, MAX_LIST, Operator, Param, Replication, Signature};
pub use term::{Arg, Builder, Head, Node, Part, Process, Term, Value};
pub use tree::Tree;
pub use walk::Edit;
