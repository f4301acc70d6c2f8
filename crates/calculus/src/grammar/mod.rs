//! Plain graph grammars: spans given directly, over any type graph.
//!
//! ```
//! use ambigraph_calculus::Grammar;
//!
//! let ring = Grammar::from_rules(
//!     "sort station
//!      edge link(station, station)
//!      edge token(station)
//!      rule pass: token(a), link(a, b) => link(a, b), token(b)",
//! )?;
//! let reducts = ring.reducts(&ring.parse("a |- link(a, b), token(a)")?)?;
//! assert_eq!(ring.print(&reducts[0].target), "a |- link(a, b), token(b)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod derive;
mod json;
mod label;
mod lts;
mod named;
mod print;
mod rule;
mod space;
mod steps;
mod transitions;

use ambigraph_engine::{Engine, Layout};
use ambigraph_graph::TypeGraph;
use ambigraph_syntax::{
    Diagnostic, GrammarFile, GraphText, Reader, RuleFile, Span, parse_graph, parse_rule_file,
};

use check::Declarations;
pub use derive::{GraphMinimal, TooManyMatches};
pub use label::GraphLabel;
pub use named::NamedGraph;
pub use rule::GraphRule;
pub(crate) use space::{Pattern, spell};
pub use transitions::{GraphTransition, Listing};

/// A typed graph transformation system (Bonchi, Gadducci and Monreale, Definition 4.1).
pub struct Grammar {
    declarations: Declarations,
    rules: Vec<GraphRule>,
    pub(crate) engine: Engine,
}

impl Grammar {
    /// Checks a grammar and compiles its rules.
    pub fn new(file: GrammarFile) -> Result<Grammar, Diagnostic> {
        let declarations = Declarations::new(&file)?;
        let rules = file.rules.iter().map(|rule| GraphRule::new(&declarations, rule));
        let rules = rules.collect::<Result<Vec<_>, _>>()?;
        let layout = Layout::flat(declarations.types.clone());
        let engine = Engine::new(layout, rules.iter().map(|rule| &rule.production));
        Ok(Grammar { declarations, rules, engine })
    }

    /// Reads a grammar from a rule file, or from JSON.
    pub fn from_rules(source: &str) -> Result<Grammar, Diagnostic> {
        if Grammar::is_json(source) {
            return Grammar::new(json::read_grammar(source)?);
        }
        match parse_rule_file(source)? {
            RuleFile::Grammar(file) => Grammar::new(file),
            RuleFile::Calculus(_) => {
                Err(Diagnostic::new(Span::default(), "this is a calculus, not a graph grammar"))
            }
        }
    }

    /// Whether a grammar or a graph is meant as JSON. Neither notation starts with a brace.
    pub fn is_json(source: &str) -> bool {
        source.trim_start().starts_with('{')
    }

    /// The type graph. An edge's first tentacle is its source, and the others its targets.
    pub fn types(&self) -> &TypeGraph {
        &self.declarations.types
    }

    /// The rules, in the order of the file.
    pub fn rules(&self) -> &[GraphRule] {
        &self.rules
    }

    /// Reads a graph from its notation, or from JSON.
    pub fn parse(&self, source: &str) -> Result<NamedGraph, Diagnostic> {
        self.check(&self.read(&mut Reader::default(), source)?.0)
    }

    /// Reads a graph that a program stored. No word is corrected.
    pub fn parse_verbatim(&self, source: &str) -> Result<NamedGraph, Diagnostic> {
        self.check(&read_graph(source)?)
    }

    /// A graph or a pattern as it was written, and what looks like a slip in it.
    pub fn read(
        &self,
        reader: &mut Reader,
        source: &str,
    ) -> Result<(GraphText, Vec<Diagnostic>), Diagnostic> {
        let mut text = read_graph(source)?;
        let warnings = reader.graph(&mut text, |word| self.declarations.declares(word));
        Ok((text, warnings))
    }

    /// The graph that `text` describes, if it fits the type graph.
    pub fn check(&self, text: &GraphText) -> Result<NamedGraph, Diagnostic> {
        self.declarations.graph(text)
    }
}

fn read_graph(source: &str) -> Result<GraphText, Diagnostic> {
    if Grammar::is_json(source) { json::read_graph(source) } else { parse_graph(source) }
}
