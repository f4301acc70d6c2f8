//! The reduction state space of a process or a graph, as the explorer sees it.

use std::borrow::Cow;
use std::sync::Arc;

use ambigraph_engine::{Engine, Machine, Program, Query, Rooted, Stepper, Templates};
use ambigraph_explore::{Expander, Overflow, System};
use ambigraph_syntax::{Definitions, Diagnostic, Head, Span, Term, share_definitions};

use crate::encode::{Mode, encode, encode_with};
use crate::grammar::{NamedGraph, spell};
use crate::rule::{MAX_SIDE, reach};
use crate::symbols::Symbols;
use crate::{Barb, Calculus, Grammar, State};

/// The most nodes of a pattern whose calls are unfolded. The search recurses on them.
const MAX_UNFOLDED: usize = 1024;

/// The rules of a space, and what its first state says about spellings.
pub(crate) enum Rules {
    Calculus(Arc<Calculus>, Symbols),
    Grammar(Arc<Grammar>, NamedGraph),
}

impl Rules {
    fn engine(&self) -> &Engine {
        match self {
            Rules::Calculus(calculus, _) => &calculus.engine,
            Rules::Grammar(grammar, _) => &grammar.engine,
        }
    }
}

/// The packed states that one start reaches.
pub struct Space {
    rules: Rules,
    program: Program,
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
    space: &'a Space,
}

impl Space {
    pub(crate) fn new(
        rules: Rules,
        start: &Rooted,
        goal: Option<Goal>,
    ) -> Result<Self, Diagnostic> {
        let program = match &rules {
            Rules::Calculus(it, symbols) => symbols.program(&it.vocabulary, it.reach),
            Rules::Grammar(..) => Program::default(),
        };
        let (templates, mut machine) =
            (Templates::default(), Machine::of(rules.engine(), &program));
        let forest = machine.load(start);
        if forest.is_overgrown() {
            return Err(Diagnostic::new(Span::default(), Overflow.to_string()));
        }
        let start = Named(machine.unload(&forest));
        drop(machine);
        let initial = Stepper::of(rules.engine(), &templates, &program).pack(&start.0).to_vec();
        Ok(Space { rules, program, common: templates.count(), templates, start, initial, goal })
    }

    fn stepper(&self) -> Stepper<'_> {
        Stepper::of(self.rules.engine(), &self.templates, &self.program)
    }

    /// The name of a rule that [`Expander::successors`] gave.
    pub fn rule_name(&self, rule: u32) -> &str {
        match &self.rules {
            Rules::Calculus(calculus, _) => &calculus.rules[rule as usize].name,
            Rules::Grammar(grammar, _) => &grammar.rules()[rule as usize].name,
        }
    }

    /// What a packed state shows. A graph shows nothing.
    pub fn barbs(&self, state: &[u8]) -> Vec<Barb> {
        self.expander().barbs(state)
    }

    /// The recursive definitions that its states may call.
    pub fn definitions(&self) -> Option<&Arc<Definitions>> {
        if let Rules::Calculus(_, symbols) = &self.rules {
            symbols.definitions.as_ref()
        } else {
            None
        }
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
    pub fn read(&self, Named(graph): &Named) -> State {
        match &self.rules {
            Rules::Calculus(calculus, symbols) => {
                State::Term(calculus.clone(), calculus.read(graph, symbols))
            }
            Rules::Grammar(grammar, start) => State::Graph(grammar.clone(), spell(start, graph)),
        }
    }

    /// Offers `accept` each distinct successor of `from`, until it takes one: the rule, the state,
    /// and the state packed.
    pub fn find_successor<T>(
        &self,
        from: &Named,
        mut accept: impl FnMut(u32, Named, &[u8]) -> Option<T>,
    ) -> Result<Option<T>, Overflow> {
        let (mut machine, mut stepper) =
            (Machine::of(self.rules.engine(), &self.program), self.stepper());
        let mut forest = machine.load(&from.0);
        let found = machine.find_step(
            &mut forest,
            |ambigraph_engine::Step { rule, target: mut graph, .. }| {
                if let Rules::Grammar(grammar, start) = &self.rules {
                    grammar.number_created(start, &mut graph);
                }
                let packed = stepper.pack(&graph);
                accept(rule as u32, Named(graph), packed)
            },
        );
        found.map_err(|_| Overflow)
    }

    /// The rules and targets from the start through some packed states, in the start's own names.
    /// It ends early if one of them is no successor of the last.
    pub fn trace(
        &self,
        path: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> impl Iterator<Item = (String, State)> {
        let mut current = self.start();
        path.into_iter().map_while(move |next| {
            let rule;
            (rule, current) = self.follow(&current, next.as_ref())?;
            Some((self.rule_name(rule).into(), self.read(&current)))
        })
    }

    /// The step from `from` to the packed state `to`: its rule, and `to` in the names of `from`.
    fn follow(&self, from: &Named, to: &[u8]) -> Option<(u32, Named)> {
        let found = self
            .find_successor(from, |rule, state, packed| (packed == to).then_some((rule, state)));
        found.ok().flatten().or_else(|| {
            // Where replicated bodies overlap, the user's order may absorb other copies.
            let (mut rule, mut stepper) = (None, self.stepper());
            let source = stepper.pack(&from.0).to_vec();
            stepper
                .successors(&source, &mut |by, target| {
                    rule = rule.or((target == to).then_some(by));
                    rule.is_none()
                })
                .ok()?;
            Some((rule?, self.unpack(to)))
        })
    }
}

impl System for Space {
    type Expander<'a> = SpaceExpander<'a>;

    fn initial(&self) -> &[u8] {
        &self.initial
    }

    fn expander(&self) -> SpaceExpander<'_> {
        SpaceExpander { stepper: self.stepper(), space: self }
    }
}

impl SpaceExpander<'_> {
    /// As [`Space::barbs`].
    pub fn barbs(&mut self, state: &[u8]) -> Vec<Barb> {
        let Rules::Calculus(calculus, symbols) = &self.space.rules else { return Vec::new() };
        calculus.shown(symbols, |query| self.stepper.observe(state, query))
    }
}

impl Expander for SpaceExpander<'_> {
    fn successors_while(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        self.stepper.successors(state, &mut emit).map_err(|_| Overflow)
    }

    fn is_goal(&mut self, state: &[u8]) -> bool {
        self.space.goal.as_ref().is_some_and(|goal| match goal {
            Goal::Holds(query) => self.stepper.holds(state, query),
            Goal::Passes(test) => test(&self.stepper.unpack(state)),
        })
    }

    fn export(&mut self, state: &[u8], wire: &mut Vec<u8>) {
        self.stepper.export(state, self.space.common, wire);
    }

    fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        self.stepper.import(wire, state);
    }
}

impl Calculus {
    /// The state space of `term`, with the states that hold `find`, running, as its goals.
    ///
    /// In the pattern, `?x` is any name, and any other name is the free or private name that the
    /// process spells so. Those private names then keep their identity, so states that differ only
    /// by swapping them count apart.
    pub fn space(self: &Arc<Self>, term: &Term, find: Option<&Term>) -> Result<Space, Diagnostic> {
        let (mut term, mut pattern) = (Cow::Borrowed(term), None);
        if let Some(find) = find {
            check_goal(find)?;
            let mut find = find.clone();
            if find.definitions().is_some() {
                let [shared, shared_find] = share_definitions([&term, &find])?;
                (term, find) = (Cow::Owned(shared), shared_find);
            }
            pattern = Some(self.unfold_pattern(&find)?);
        }
        let terms = Vec::from_iter([&*term].into_iter().chain(pattern.iter().map(|(it, _)| it)));
        let mut symbols = Symbols::of(&terms);
        if let Some(definitions) = &symbols.definitions {
            let encodings = terms.iter().map(|term| encode(&self.vocabulary, term, Mode::Process));
            let replaced = encodings.flat_map(|encoding| encoding.replaced);
            symbols.replaced = Some(replaced.chain(definitions.replaced().cloned()).collect());
        }
        let encode = |term, mode, symbols: &Symbols| {
            encode_with(&self.vocabulary, term, mode, symbols.replaced.as_ref())
        };
        symbols.pinned = pattern.iter().flat_map(|(pattern, _)| pattern.free_names()).collect();
        let start = symbols.root(encode(&term, Mode::Process, &symbols));
        let goal = pattern.as_ref().map(|(pattern, reach)| {
            let mut encoding = encode(pattern, Mode::Rule { scoped: false }, &symbols);
            encoding.free.retain(|(name, _)| !name.starts_with('?') || symbols.contains(name));
            Goal::Holds(self.engine.anywhere(&symbols.root(encoding)).reaching(*reach))
        });
        Space::new(Rules::Calculus(self.clone(), symbols), &start, goal)
    }

    /// `pattern` with its calls unfolded as deep as its operators go, and that depth.
    fn unfold_pattern(&self, pattern: &Term) -> Result<(Term, u32), Diagnostic> {
        let unfold = |pattern, depth| {
            let small =
                self.unfolded_to(pattern, depth).ok().filter(|it| it.nodes().len() <= MAX_UNFOLDED);
            let reason = format!(
                "a pattern may have at most {MAX_UNFOLDED} parts once its calls are unfolded"
            );
            small.ok_or_else(|| Diagnostic::new(Span::default(), reason))
        };
        let depth = reach(self.signature(), &*unfold(pattern, 0)?, false).max(self.reach);
        Ok((unfold(pattern, depth)?.into_owned(), depth))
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
