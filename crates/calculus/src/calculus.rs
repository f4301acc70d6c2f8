//! A calculus: its rule file, compiled.

use std::fmt;
use std::sync::{Arc, OnceLock};

use ambigraph_engine::{Engine, Forest, Independence, Machine, Partials, Query, Rooted};
use ambigraph_explore::Overflow;
use ambigraph_graph::{Interfaced, Node, TypeGraph};
use ambigraph_rewrite::Roots;
use ambigraph_syntax::{
    BarbDecl, CalculusFile, Diagnostic, Name, RuleFile, Signature, Span, Term, parse_rule_file,
};

use crate::Step;
use crate::conditions::name_conditions;
use crate::decode::{Spelling, decode, decode_spelled};
use crate::derive::name_twins_alike;
use crate::encode::{Mode, ROOTS, encode};
use crate::lists::{expand, takes_list};
use crate::lts::Beside;
use crate::minimal::{Minimal, Names, declared_names, minimal, roots};
use crate::rule::{Rule, check_pattern, instances, reach};
use crate::symbols::Symbols;
use crate::vocabulary::{PROCESS, Vocabulary};

/// A process calculus. Its methods take terms over its own signature.
pub struct Calculus {
    file: CalculusFile,
    pub(crate) vocabulary: Arc<Vocabulary>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) engine: Engine,
    /// Each kind of barb, with a query for each length of its lists.
    pub(crate) barbs: Vec<(usize, Query)>,
    /// Under how many prefixes a rule or a barb looks.
    pub(crate) reach: u32,
    keeps_unused_names: bool,
    names: Names,
    /// Only labels need these, so they are derived on first use.
    derived: OnceLock<(Vec<Minimal>, Partials)>,
    pub(crate) beside: OnceLock<Option<Beside>>,
    independence: OnceLock<Option<Independence>>,
}

/// One term, in the engine.
pub(crate) struct Loaded<'a> {
    pub(crate) machine: Machine<'a>,
    pub(crate) forest: Forest,
    pub(crate) symbols: &'a Symbols,
}

/// Something that a process shows to an observer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Barb {
    /// Which `barb` declaration it matches.
    pub kind: usize,
    /// The free name that it shows.
    pub name: Name,
}

impl fmt::Display for Barb {
    /// One of the second `barb` declaration is `a#2`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            0 => write!(f, "{}", self.name),
            kind => write!(f, "{}#{}", self.name, kind + 1),
        }
    }
}

/// A term's graph, with what a picture needs to relate the two.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The graph.
    pub graph: Interfaced,
    /// The spelling of each private or bound name.
    pub names: Vec<(Node, Name)>,
    /// For each edge, the index of the term's node that it encodes; `go` has none.
    pub origins: Vec<Option<usize>>,
}

impl Calculus {
    /// Compiles the declarations of a rule file.
    pub fn new(file: CalculusFile) -> Result<Calculus, Diagnostic> {
        let signature = &file.signature;
        let vocabulary = Arc::new(Vocabulary::new(signature));
        let mut rules = Vec::new();
        for (at, decl) in file.rules.iter().enumerate() {
            rules.extend(instances(signature, &vocabulary, at, decl)?);
        }
        let names = declared_names(&file, &vocabulary, &rules)?;
        let engine =
            Engine::new(vocabulary.layout.clone(), rules.iter().map(|rule| &rule.production));
        let mut barbs = Vec::new();
        for (kind, decl) in file.barbs.iter().enumerate() {
            barbs.extend(
                barb_queries(signature, &vocabulary, &engine, decl)?
                    .into_iter()
                    .map(|query| (kind, query)),
            );
        }
        let redexes = rules.iter().map(|rule| reach(signature, &rule.left, true));
        let patterns = file.barbs.iter().map(|barb| reach(signature, &barb.pattern.term, false));
        Ok(Calculus {
            reach: redexes.chain(patterns).max().unwrap_or(0),
            file,
            vocabulary,
            rules,
            engine,
            barbs,
            keeps_unused_names: false,
            names,
            derived: OnceLock::new(),
            beside: OnceLock::new(),
            independence: OnceLock::new(),
        })
    }

    /// Reads and compiles a rule file.
    pub fn from_rules(text: &str) -> Result<Calculus, Diagnostic> {
        match parse_rule_file(text)? {
            RuleFile::Calculus(file) => Calculus::new(file),
            RuleFile::Grammar(_) => {
                Err(Diagnostic::new(Span::default(), "this is a graph grammar, not a calculus"))
            }
        }
    }

    /// The built-in calculus of this name.
    pub fn built_in(name: &str) -> Option<Calculus> {
        Calculus::from_rules(ambigraph_rules::built_in(name)?).ok()
    }

    /// Drops `(new n)0 = 0` from the congruence, as Bonchi, Gadducci and Monreale do.
    pub fn keep_unused_names(mut self, keep: bool) -> Calculus {
        if std::mem::replace(&mut self.keeps_unused_names, keep) != keep {
            let layout = self.vocabulary.layout.clone().keep_isolated(keep);
            self.engine = Engine::new(layout, self.rules.iter().map(|rule| &rule.production));
        }
        self
    }

    /// Whether `(new n)0` differs from `0`.
    pub fn keeps_unused_names(&self) -> bool {
        self.keeps_unused_names
    }

    /// What its rule file declares.
    pub fn file(&self) -> &CalculusFile {
        &self.file
    }

    /// Its operators.
    pub fn signature(&self) -> &Signature {
        &self.file.signature
    }

    /// Its type graph. The sorts are activation, process and name, in that order.
    pub fn types(&self) -> &TypeGraph {
        self.vocabulary.layout.types()
    }

    /// Its rules, in the order of the file.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// What holds of the interface of every encoded process.
    pub fn roots(&self) -> Roots {
        roots()
    }

    /// The minimal transitions that [`Calculus::labels`] runs: one for each set of edges.
    pub fn minimal(&self) -> &[Minimal] {
        &self.derived().0
    }

    pub(crate) fn derived(&self) -> &(Vec<Minimal>, Partials) {
        self.derived.get_or_init(|| {
            let mut all = minimal(&self.file, &self.vocabulary, &self.rules, &self.names);
            name_twins_alike(self, &mut all);
            let parts = all
                .iter()
                .map(|minimal| (minimal.rule, &self.rules[minimal.rule].production, &minimal.part));
            let partials = self.engine.partials(parts);
            (all, partials)
        })
    }

    /// Reads a process.
    pub fn parse(&self, text: &str) -> Result<Term, Diagnostic> {
        Ok(ambigraph_syntax::parse(self.signature(), text)?.term)
    }

    /// Writes a process so that it parses back.
    pub fn print(&self, term: &Term) -> String {
        ambigraph_syntax::print(self.signature(), term)
    }

    /// The enriched encoding (Definition 5.1). The interface is `(a)`, `(p)` and the free names.
    pub fn encode(&self, term: &Term) -> Interfaced {
        self.encode_traced(term).graph
    }

    /// The same, with the spellings and the origin of each edge.
    pub fn encode_traced(&self, term: &Term) -> Encoded {
        let encoding = encode(&self.vocabulary, term, Mode::Process);
        let roots = [("(a)".to_owned(), ROOTS.0), ("(p)".to_owned(), ROOTS.1)];
        let free = encoding.free.iter().map(|(name, node)| (name.to_string(), *node));
        let graph = Interfaced {
            graph: encoding.graph,
            interface: roots.into_iter().chain(free).collect(),
        };
        let names =
            encoding.restricted.into_iter().chain(encoding.bound).map(|(name, node)| (node, name));
        Encoded { graph, names: names.collect(), origins: encoding.origins }
    }

    /// The process that `graph` encodes, with a variable for each call. Its root is the first
    /// process node of its interface.
    pub fn decode(&self, graph: &Interfaced) -> Term {
        let mut free = vec![None; graph.graph.node_count()];
        graph
            .interface
            .iter()
            .rev()
            .for_each(|(name, node)| free[node.index()] = Some(name.as_str()));
        let spelling = |node: Node| {
            free[node.index()].map_or(Spelling::Private(None), |name| Spelling::Free(name.into()))
        };
        let root = graph.interface.iter().find(|(_, node)| graph.graph.sort(*node) == PROCESS);
        root.map_or_else(Term::nil, |&(_, root)| {
            decode((&self.vocabulary, None), &graph.graph, root, spelling)
        })
    }

    /// Gives `work` a machine with `term` loaded, and the numbers of its names.
    pub(crate) fn load<T>(&self, term: &Term, work: impl FnOnce(Loaded<'_>) -> T) -> T {
        self.load_reaching(term, self.reach, work)
    }

    /// The same, with calls unfolded under up to `reach` prefixes.
    pub(crate) fn load_reaching<T>(
        &self,
        term: &Term,
        reach: u32,
        work: impl FnOnce(Loaded<'_>) -> T,
    ) -> T {
        let mut symbols = Symbols::of(&[term]);
        let rooted = symbols.root(encode(&self.vocabulary, term, Mode::Process));
        let program = symbols.program(&self.vocabulary, reach);
        let mut machine = Machine::of(&self.engine, &program);
        let forest = machine.load(&rooted);
        drop(rooted);
        work(Loaded { machine, forest, symbols: &symbols })
    }

    /// The term of a graph that the engine gave back.
    pub(crate) fn read(&self, rooted: &Rooted, symbols: &Symbols) -> Term {
        self.read_spelling(rooted, symbols, |number| symbols.spell(number)).0
    }

    /// The same, with `spell` for its constants and hints. It also gives how each name node is written.
    pub(crate) fn read_spelling(
        &self,
        rooted: &Rooted,
        symbols: &Symbols,
        spell: impl Fn(u32) -> Option<Name>,
    ) -> (Term, Vec<Option<Name>>) {
        let mut constants = vec![None; rooted.graph.node_count()];
        rooted.constants.iter().for_each(|&(number, node)| constants[node.index()] = Some(number));
        let spelling = |node: Node| match (
            constants[node.index()].and_then(&spell),
            rooted.hints[node.index()],
        ) {
            (Some(name), _) => Spelling::Free(name),
            (None, hint) => Spelling::Private(match self.engine.creator(hint) {
                Some((rule, node)) => self.rules[rule].created[node.index()].clone(),
                None => spell(hint),
            }),
        };
        decode_spelled(
            (&self.vocabulary, symbols.definitions.as_ref()),
            &rooted.graph,
            ROOTS.1,
            spelling,
        )
    }

    /// Every distinct one-step reduct (Theorem 6.1).
    pub fn reducts(&self, term: &Term) -> Result<Vec<Step<Term>>, Overflow> {
        self.load(term, |Loaded { mut machine, mut forest, symbols }| {
            let steps = machine.steps(&mut forest).map_err(|_| Overflow)?;
            Ok(steps.into_iter().map(|step| self.reduct_of(step, symbols)).collect())
        })
    }

    /// The step at every match, with the position of its rule.
    pub fn steps_by_rule(&self, term: &Term) -> Result<Vec<(usize, Step<Term>)>, Overflow> {
        self.load(term, |Loaded { mut machine, mut forest, symbols }| {
            let steps = machine.all_steps(&mut forest).map_err(|_| Overflow)?;
            Ok(steps.into_iter().map(|step| (step.rule, self.reduct_of(step, symbols))).collect())
        })
    }

    /// The results of the steps that no context can disturb and that remove no barb, each with whether it
    /// takes only replicated prefixes. A name that `is_unknown` may be any name or message.
    pub fn safe_steps(
        &self,
        term: &Term,
        is_unknown: impl Fn(&Name) -> bool,
    ) -> Result<Vec<(Term, bool)>, Overflow> {
        let rules = self.independence.get_or_init(|| {
            let barbs = Vec::from_iter(self.barbs.iter().map(|(_, query)| query));
            Independence::new(&self.engine, self.rules.iter().map(|rule| &rule.production), &barbs)
                .ok()
        });
        let Some(rules) = rules else { return Ok(Vec::new()) };
        self.load(term, |Loaded { mut machine, mut forest, symbols }| {
            let is_unknown =
                &|constant| symbols.spell(constant).is_none_or(|name| is_unknown(&name));
            let steps = machine.safe_steps(&mut forest, rules, is_unknown).map_err(|_| Overflow)?;
            Ok(steps
                .into_iter()
                .map(|(step, is_endless)| (self.read(&step.target, symbols), is_endless))
                .collect())
        })
    }

    /// One reduct, if there is any. `pick` chooses an index below the number that it is given.
    pub fn reduct(
        &self,
        term: &Term,
        pick: impl FnOnce(usize) -> usize,
    ) -> Result<Option<Step<Term>>, Overflow> {
        self.load(term, |Loaded { mut machine, mut forest, symbols }| {
            let step = machine.step(&mut forest, Box::new(pick)).map_err(|_| Overflow)?;
            Ok(step.map(|step| self.reduct_of(step, symbols)))
        })
    }

    /// Takes the first step found until there is none, or `may_step` refuses one after so many.
    pub fn finish(&self, term: &Term, may_step: &dyn Fn(u64) -> bool) -> crate::Finished<Term> {
        self.load(term, |Loaded { mut machine, forest, symbols }| {
            machine.finish(forest, may_step).map(|last| self.read(&last, symbols))
        })
    }

    fn reduct_of(&self, step: ambigraph_engine::Step, symbols: &Symbols) -> Step<Term> {
        let target = self.read(&step.target, symbols);
        Step { rule: self.rules[step.rule].name.clone(), matched: step.matched, target }
    }

    /// Whether its rule file says what an observer sees.
    pub fn has_barbs(&self) -> bool {
        !self.barbs.is_empty()
    }

    /// What `term` shows now, in order.
    pub fn barbs(&self, term: &Term) -> Vec<Barb> {
        self.load(term, |Loaded { mut machine, mut forest, symbols }| {
            self.shown(symbols, |query| machine.observe(&mut forest, query))
        })
    }

    pub(crate) fn shown(
        &self,
        symbols: &Symbols,
        mut observe: impl FnMut(&Query) -> Vec<u32>,
    ) -> Vec<Barb> {
        let mut barbs = Vec::new();
        for &(kind, ref query) in &self.barbs {
            let names = observe(query).into_iter().filter_map(|number| symbols.spell(number));
            barbs.extend(names.map(|name| Barb { kind, name }));
        }
        barbs.sort_unstable();
        barbs.dedup();
        barbs
    }
}

fn barb_queries(
    signature: &Signature,
    vocabulary: &Vocabulary,
    engine: &Engine,
    decl: &BarbDecl,
) -> Result<Vec<Query>, Diagnostic> {
    check_pattern(signature, &decl.pattern)?;
    let listed = decl.pattern.term.nodes().iter().any(|node| takes_list(&node.head));
    let patterns = (0..=if listed { ambigraph_syntax::MAX_LIST } else { 0 })
        .map(|length| expand(signature, &decl.pattern, length).term);
    let patterns =
        patterns.take_while(|term| term.nodes().iter().all(|node| vocabulary.has_type(&node.head)));
    patterns
        .map(|term| {
            let encoding = encode(vocabulary, &term, Mode::Rule { scoped: false });
            let observed = encoding.free.iter().find(|(name, _)| *name == decl.name.name);
            let missing = || {
                Diagnostic::new(
                    decl.name.span,
                    format!("the pattern has no free name `{}`", decl.name.name),
                )
            };
            let observed = observed.ok_or_else(missing)?.1;
            let conditions = name_conditions(&encoding, &decl.provisos)?;
            let pattern = Rooted { graph: encoding.graph, ..Rooted::default() };
            Ok(engine.at_root(&pattern, observed).unless(&conditions))
        })
        .collect()
}
