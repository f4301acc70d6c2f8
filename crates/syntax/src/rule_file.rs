//! What a rule file says, with the places that errors point to.

use std::fmt;

use crate::{Name, Signature, Span, Term};

/// A rule file of either kind.
#[derive(Clone, Debug)]
pub enum RuleFile {
    /// Operators, and reductions as terms.
    Calculus(CalculusFile),
    /// Sorts, edge types, and spans.
    Grammar(GrammarFile),
}

/// A word and its place.
#[derive(Clone, Debug)]
pub struct Word {
    /// The word.
    pub name: Name,
    /// Where it stands.
    pub span: Span,
}

/// A term and the place of each of its nodes.
#[derive(Clone, Debug)]
pub struct Located {
    /// The term.
    pub term: Term,
    /// One span for each node.
    pub spans: Vec<Span>,
    /// The whole term.
    pub span: Span,
}

/// The declarations of a calculus.
#[derive(Clone, Debug)]
pub struct CalculusFile {
    /// Its operators.
    pub signature: Signature,
    /// Its reductions.
    pub rules: Vec<RuleDecl>,
    /// What an observer sees.
    pub barbs: Vec<BarbDecl>,
    /// The names of derived rules.
    pub names: Vec<NameDecl>,
}

/// `rule NAME: LEFT -> RIGHT`.
#[derive(Clone, Debug)]
pub struct RuleDecl {
    /// The rule's name.
    pub name: Word,
    /// Whether it was declared `extra`, to be listed apart.
    pub extra: bool,
    /// The redex.
    pub left: Located,
    /// The reactum.
    pub right: Located,
    /// What its processes may not know.
    pub unless: Vec<Condition>,
    /// What it asks of its names.
    pub provisos: Vec<Proviso<Word>>,
}

/// A condition on names, as written after `if`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Proviso<N = Name> {
    /// `n != m`.
    Differ(N, N),
    /// `n free`: no restriction binds it.
    Free(N),
}

impl<N> Proviso<N> {
    /// The names that it speaks of.
    pub fn names(&self) -> impl Iterator<Item = &N> {
        match self {
            Proviso::Differ(one, other) => [Some(one), Some(other)].into_iter().flatten(),
            Proviso::Free(name) => [Some(name), None].into_iter().flatten(),
        }
    }

    /// The same condition on other names.
    pub fn map<M>(&self, mut new: impl FnMut(&N) -> M) -> Proviso<M> {
        match self {
            Proviso::Differ(one, other) => Proviso::Differ(new(one), new(other)),
            Proviso::Free(name) => Proviso::Free(new(name)),
        }
    }
}

impl Proviso {
    /// `text if n != m, h free`, or `text` alone if there are no `conditions`.
    pub fn attach(text: impl fmt::Display, conditions: &[impl fmt::Display]) -> String {
        let conditions = Vec::from_iter(conditions.iter().map(ToString::to_string)).join(", ");
        if conditions.is_empty() { text.to_string() } else { format!("{text} if {conditions}") }
    }
}

impl Proviso<Word> {
    /// The same, without its places.
    pub fn spelled(&self) -> Proviso {
        self.map(|word| word.name.clone())
    }
}

impl fmt::Display for Proviso {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Proviso::Differ(one, other) => write!(f, "{one} != {other}"),
            Proviso::Free(name) => write!(f, "{name} free"),
        }
    }
}

/// `unless R knows y`: the process `R` must use no name that is private to the box named `y`.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The process variable.
    pub variable: Word,
    /// The name of a `scope` box on the left.
    pub scope: Word,
}

/// `barb n: PATTERN`: a process with the pattern at its top level shows the free name `n`.
#[derive(Clone, Debug)]
pub struct BarbDecl {
    /// The observed name.
    pub name: Word,
    /// The pattern.
    pub pattern: Located,
    /// What it asks of its names.
    pub provisos: Vec<Proviso<Word>>,
}

/// `name NAME of RULE: PART`: names the derived rule in which the process has that part of the
/// redex, or all of it when no part is given.
#[derive(Clone, Debug)]
pub struct NameDecl {
    /// The derived rule's name.
    pub name: Word,
    /// The `"a<b>"` of `name Output = "a<b>" of …`: how an LTS shows its labels.
    pub short: Option<Word>,
    /// The reduction that it comes from.
    pub rule: Word,
    /// The part of the redex.
    pub part: Option<Located>,
}

/// The declarations of a plain graph grammar.
#[derive(Clone, Debug, Default)]
pub struct GrammarFile {
    /// The words after `option`.
    pub options: Vec<Word>,
    /// The sorts of nodes.
    pub sorts: Vec<Word>,
    /// Each `SUBSORT < SORT`.
    pub subsorts: Vec<(Word, Word)>,
    /// The types of edges.
    pub edges: Vec<EdgeDecl>,
    /// The productions.
    pub rules: Vec<GrammarRule>,
}

/// `edge NAME(SORT, ...)`.
#[derive(Clone, Debug)]
pub struct EdgeDecl {
    /// The type's name.
    pub name: Word,
    /// The sort of each tentacle.
    pub sorts: Vec<Word>,
}

/// `rule NAME [priority 1, OPTION]: LEFT => RIGHT unless GRAPH`.
#[derive(Clone, Debug)]
pub struct GrammarRule {
    /// The rule's name.
    pub name: Word,
    /// It applies only if no rule with a higher one does.
    pub priority: i32,
    /// The other words in its brackets.
    pub options: Vec<Word>,
    /// What it matches.
    pub left: GraphText,
    /// What it leaves.
    pub right: GraphText,
    /// What must not be there.
    pub unless: Vec<Unless>,
}

/// `unless GRAPH`, or `unless (GRAPH unless …)`.
#[derive(Clone, Debug)]
pub struct Unless {
    /// What must not be there.
    pub graph: GraphText,
    /// What excuses it.
    pub unless: Vec<Unless>,
}

/// A graph as written: `a |- link(a, b), c: station, a = d`.
#[derive(Clone, Debug, Default)]
pub struct GraphText {
    /// The nodes before `|-`, each with its sort if given.
    pub interface: Vec<(Word, Option<Word>)>,
    /// The nodes written alone, each with its sort if given.
    pub nodes: Vec<(Word, Option<Word>)>,
    /// The edges.
    pub edges: Vec<EdgeAtom>,
    /// The pairs joined by `=`.
    pub merges: Vec<(Word, Word)>,
    /// The pairs kept apart by `!=`.
    pub differences: Vec<(Word, Word)>,
}

/// `link(a, b)`, or in a rule `?x(a, b)`.
#[derive(Clone, Debug)]
pub struct EdgeAtom {
    /// The edge's type, or a variable for one.
    pub name: Word,
    /// What a variable may stand for.
    pub among: Option<Box<Among>>,
    /// Its tentacles.
    pub nodes: Vec<Word>,
}

/// The `[a, b]` or `[^a, b]` after a variable.
#[derive(Clone, Debug)]
pub struct Among {
    /// Whether it stands for all types but these.
    pub is_negated: bool,
    /// The types.
    pub types: Vec<Word>,
}
