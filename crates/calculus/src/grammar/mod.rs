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
mod options;
mod print;
mod rule;
mod space;
mod steps;
mod subsorts;
mod transitions;
mod wildcards;

use ambigraph_engine::{Engine, Layout};
use ambigraph_graph::{Interfaced, TypeGraph};
use ambigraph_rewrite::Options;
use ambigraph_syntax::{
    Diagnostic, GrammarFile, GraphText, Reader, RuleFile, Span, parse_graph, parse_rule_file,
};

use check::Declarations;
pub use derive::{GraphMinimal, TooManyMatches};
pub use label::GraphLabel;
pub use named::NamedGraph;
pub(crate) use named::Spelling;
pub use rule::{Forbidden, GraphRule};
pub(crate) use space::{Pattern, spell};
pub use transitions::{GraphTransition, Listing};

/// A typed graph transformation system (Bonchi, Gadducci and Monreale, Definition 4.1).
pub struct Grammar {
    declarations: Declarations,
    rules: Vec<GraphRule>,
    options: Options,
    /// Why it has no labels, if it has none.
    beyond_dpo: Option<String>,
    pub(crate) engine: Engine,
}

impl Grammar {
    /// Checks a grammar and compiles its rules.
    pub fn new(file: GrammarFile) -> Result<Grammar, Diagnostic> {
        let (options, mut declarations) =
            (options::read(&file.options, None)?, Declarations::new(&file)?);
        let rules = file.rules.iter().map(|rule| GraphRule::new(&mut declarations, rule, options));
        let rules = rules.collect::<Result<Vec<_>, _>>()?;
        let layout = Layout::flat(declarations.types.clone());
        let engine = Engine::new(layout, rules.iter().map(|rule| &rule.production));
        let grammar = Grammar { declarations, rules, options, beyond_dpo: None, engine };
        Ok(Grammar { beyond_dpo: grammar.feature(true), ..grammar })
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
        let mut interface = text.interface.iter().map(|(word, _)| word);
        if let Some(word) =
            interface.find(|it| self.options.node_identity && steps::numbered(&it.name).is_some())
        {
            let message = "under `node-identity` such names are for the nodes that rules create, so none is in the interface";
            return Err(Diagnostic::new(word.span, message));
        }
        let mut named = self.declarations.graph(text)?;
        if self.options.edge_sets {
            let (graph, mut seen) = (&named.graph.graph, hashbrown::HashSet::new());
            let edges =
                graph.edges().filter(|&it| seen.insert((graph.edge_type(it), graph.tentacles(it))));
            let edges = edges.collect();
            drop(seen);
            named.graph.graph = graph.subgraph(graph.nodes().collect(), edges).0;
        }
        Ok(named)
    }

    /// Whether graphs are equal only if their nodes have the same names.
    pub fn has_node_identity(&self) -> bool {
        self.options.node_identity
    }

    /// A canonical form, which two graphs share exactly when they are one state.
    pub fn key(&self, named: &NamedGraph) -> Interfaced {
        if !self.options.node_identity {
            return named.graph.canonical();
        }
        let mut fixed = named.graph.clone();
        let mut is_private = vec![true; named.names.len()];
        fixed.interface.iter().for_each(|(_, node)| is_private[node.index()] = false);
        // No name has a space, so a private node is never taken for one of the interface.
        let private = named.graph.graph.nodes().filter(|node| is_private[node.index()]);
        fixed.interface.extend(private.map(|node| (format!(" {}", named.name(node)), node)));
        fixed.canonical()
    }
}

fn read_graph(source: &str) -> Result<GraphText, Diagnostic> {
    if Grammar::is_json(source) { json::read_graph(source) } else { parse_graph(source) }
}
