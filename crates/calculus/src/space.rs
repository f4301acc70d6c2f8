//! The reduction state space of a process or a graph, as the explorer sees it.

use ambigraph_engine::{Engine, Machine, PINNED, Query, Rooted, Stepper, Templates};
use ambigraph_explore::{Expander, Overflow, System};
use ambigraph_syntax::{Diagnostic, Head, Span, Term};

use crate::encode::{Mode, encode};
use crate::rule::MAX_SIDE;
use crate::symbols::Symbols;
use crate::{Barb, Calculus};

/// How the engine's graphs are read back as a model's own states.
pub trait Reading: Sync {
    /// A process, or a graph with its interface.
    type State;

    /// The state that `graph` stands for.
    fn read(&self, graph: &Rooted) -> Self::State;

    /// The state as the user would write it.
    fn print(&self, state: &Self::State) -> String;

    /// The name of a rule.
    fn rule_name(&self, rule: usize) -> &str;

    /// Fixes the spellings of the nodes that a step has just created.
    fn spell_created(&self, _graph: &mut Rooted) {}
}

/// The packed states that one start reaches.
pub struct Space<'a, R = Terms<'a>> {
    engine: &'a Engine,
    reading: R,
    templates: Templates,
    /// How many templates the start needs. Every machine numbers those alike.
    common: usize,
    start: Named,
    initial: Vec<u8>,
    goal: Option<Goal>,
}

/// Which states a search looks for.
pub(crate) enum Goal {
    /// Those that hold a pattern.
    Holds(Query),
    /// Those whose graph passes a test, for what a query cannot say.
    Passes(Box<dyn Fn(&Rooted) -> bool + Send + Sync>),
}

/// A state that remembers the user's order and private names, which a packed state forgets.
#[derive(Clone, Debug)]
pub struct Named(Rooted);

/// One thread's scratch space for a [`Space`].
pub struct SpaceExpander<'a> {
    stepper: Stepper<'a>,
    common: usize,
    goal: Option<&'a Goal>,
}

impl<'a, R: Reading> Space<'a, R> {
    pub(crate) fn new(engine: &'a Engine, reading: R, start: &Rooted, goal: Option<Goal>) -> Self {
        let (templates, mut machine) = (Templates::default(), Machine::new(engine));
        let forest = machine.load(start);
        let start = machine.unload(&forest);
        let initial = Stepper::new(engine, &templates).pack(&start).to_vec();
        Space {
            engine,
            reading,
            common: templates.count(),
            templates,
            start: Named(start),
            initial,
            goal,
        }
    }

    fn stepper(&self) -> Stepper<'_> {
        Stepper::new(self.engine, &self.templates)
    }

    /// The name of a rule that [`Expander::successors`] gave.
    pub fn rule_name(&self, rule: u32) -> &str {
        self.reading.rule_name(rule as usize)
    }

    /// The first state.
    pub fn start(&self) -> Named {
        self.start.clone()
    }

    /// A packed state, with invented private names.
    pub fn unpack(&self, state: &[u8]) -> Named {
        Named(self.stepper().unpack(state))
    }

    /// The process or graph of a state.
    pub fn read(&self, state: &Named) -> R::State {
        self.reading.read(&state.0)
    }

    /// A state as the user would write it.
    pub fn print(&self, state: &Named) -> String {
        self.reading.print(&self.read(state))
    }

    /// Each distinct successor of `from`: the rule, the state, and the state packed.
    pub fn named_successors(&self, from: &Named) -> Result<Vec<(u32, Named, Vec<u8>)>, Overflow> {
        let (mut machine, mut stepper) = (Machine::new(self.engine), self.stepper());
        let mut forest = machine.load(&from.0);
        let steps = machine.steps(&mut forest).map_err(|_| Overflow)?.into_iter();
        Ok(steps.map(|step| self.successor(&mut stepper, step.rule, step.target)).collect())
    }

    /// What `accept` gives for the first of those successors that it takes. No other is kept.
    pub fn find_successor<T>(
        &self,
        from: &Named,
        mut accept: impl FnMut(u32, Named, Vec<u8>) -> Option<T>,
    ) -> Result<Option<T>, Overflow> {
        let (mut machine, mut stepper) = (Machine::new(self.engine), self.stepper());
        let mut forest = machine.load(&from.0);
        let found = machine.find_step(&mut forest, |step| {
            let (rule, state, packed) = self.successor(&mut stepper, step.rule, step.target);
            accept(rule, state, packed)
        });
        found.map_err(|_| Overflow)
    }

    fn successor(
        &self,
        stepper: &mut Stepper<'_>,
        rule: usize,
        mut graph: Rooted,
    ) -> (u32, Named, Vec<u8>) {
        self.reading.spell_created(&mut graph);
        let packed = stepper.pack(&graph).to_vec();
        (rule as u32, Named(graph), packed)
    }

    /// The step from `from` to the packed state `to`: its rule, and `to` in the names of `from`.
    pub fn follow(&self, from: &Named, to: &[u8]) -> Option<(u32, Named)> {
        let found = self
            .find_successor(from, |rule, state, packed| (packed == to).then_some((rule, state)));
        found.ok().flatten().or_else(|| {
            // Where replicated bodies overlap, the user's order may absorb other copies.
            let (mut rule, mut stepper) = (None, self.stepper());
            let source = stepper.pack(&from.0).to_vec();
            stepper
                .successors(&source, |by, target| {
                    rule = rule.or((target == to).then_some(by));
                    rule.is_none()
                })
                .ok()?;
            Some((rule?, self.unpack(to)))
        })
    }
}

impl<R: Reading> System for Space<'_, R> {
    type Expander<'a>
        = SpaceExpander<'a>
    where
        Self: 'a;

    fn initial(&self) -> &[u8] {
        &self.initial
    }

    fn expander(&self) -> SpaceExpander<'_> {
        SpaceExpander { stepper: self.stepper(), common: self.common, goal: self.goal.as_ref() }
    }
}

impl Expander for SpaceExpander<'_> {
    fn successors_while(
        &mut self,
        state: &[u8],
        emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        self.stepper.successors(state, emit).map_err(|_| Overflow)
    }

    fn is_goal(&mut self, state: &[u8]) -> bool {
        self.goal.is_some_and(|goal| match goal {
            Goal::Holds(query) => self.stepper.holds(state, query),
            Goal::Passes(test) => test(&self.stepper.unpack(state)),
        })
    }

    fn export(&mut self, state: &[u8], wire: &mut Vec<u8>) {
        self.stepper.export(state, self.common, wire);
    }

    fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        self.stepper.import(wire, state);
    }
}

/// Reads states as the processes of a calculus.
pub struct Terms<'a> {
    calculus: &'a Calculus,
    symbols: Symbols,
}

impl Reading for Terms<'_> {
    type State = Term;

    fn read(&self, graph: &Rooted) -> Term {
        self.calculus.read(graph, |number| self.symbols.name(number).cloned())
    }

    fn print(&self, state: &Term) -> String {
        self.calculus.print(state)
    }

    fn rule_name(&self, rule: usize) -> &str {
        &self.calculus.rules[rule].name
    }
}

impl Space<'_> {
    /// What a packed state shows.
    pub fn barbs(&self, state: &[u8]) -> Vec<Barb> {
        let (Terms { calculus, symbols }, mut stepper) = (&self.reading, self.stepper());
        calculus.shown(symbols, |query| stepper.observe(state, query))
    }
}

impl Calculus {
    /// The state space of `term`, with the states that hold `find`, running, as its goals.
    ///
    /// In the pattern, `?x` is any name, and any other name is the free or private name that the
    /// process spells so. Those private names then keep their identity, so states that differ only
    /// by swapping them count apart.
    pub fn space(&self, term: &Term, find: Option<&Term>) -> Result<Space<'_>, Diagnostic> {
        let (mut symbols, encoding) =
            (Symbols::default(), encode(&self.vocabulary, term, Mode::Process));
        let restricted: Vec<_> = encoding.restricted.iter().map(|&(_, node)| node).collect();
        let mut start = symbols.root(encoding);
        let mut goal = None;
        if let Some(pattern) = find {
            check_goal(pattern)?;
            let mut encoding = encode(&self.vocabulary, pattern, Mode::Rule { scoped: false });
            encoding.free.retain(|(name, _)| !name.starts_with('?') || symbols.contains(name));
            let pattern = symbols.root(encoding);
            for node in restricted {
                let hint = &mut start.hints[node.index()];
                if pattern.constants.iter().any(|(number, _)| number == hint) {
                    *hint |= PINNED;
                }
            }
            goal = Some(Goal::Holds(self.engine.anywhere(&pattern)));
        }
        Ok(Space::new(&self.engine, Terms { calculus: self, symbols }, &start, goal))
    }
}

fn check_goal(pattern: &Term) -> Result<(), Diagnostic> {
    let has = |test: fn(&Head) -> bool| pattern.nodes().iter().any(|node| test(&node.head));
    let reason = if pattern.nodes().len() > MAX_SIDE {
        format!("a pattern may have at most {MAX_SIDE} parts")
    } else if has(|head| matches!(head, Head::New(_))) {
        "a pattern has no restriction: write a private name as the process does, or `?x` for any name".to_owned()
    } else if has(|head| matches!(head, Head::Bang | Head::Hole)) {
        "a pattern has no `!` and no hole: it is matched wherever it runs, in copies too".to_owned()
    } else {
        return Ok(());
    };
    Err(Diagnostic::new(Span::default(), reason))
}
