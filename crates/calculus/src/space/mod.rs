//! The state space of a process or a graph, as the explorer sees it.

mod naming;
mod reduced;
mod replay;
pub(crate) mod start;
mod texts;

use std::sync::Arc;

use ambigraph_engine::{Engine, Machine, Program, Query, Rooted, Stepper, Tables};
use ambigraph_explore::{Expander, Overflow, System};
use ambigraph_syntax::{Definitions, Diagnostic, Span};
use hashbrown::HashSet;

pub use self::naming::Namer;
pub use self::reduced::Reduction;
pub use self::replay::{Replayed, Taken};
pub use self::texts::Texts;
use crate::grammar::{NamedGraph, spell};
use crate::lts::{Labelling, Scratch};
use crate::symbols::Symbols;
use crate::{Barb, Calculus, Grammar, State};

/// The limits of [`Space::rehearse`]: in all, for one run, and in the bytes of all successors.
const REHEARSED_STEPS: usize = 2048;
const REHEARSED_DEPTH: usize = 128;
const REHEARSED_BYTES: usize = 1 << 19;

/// The rules of a space, and what its first state says about spellings.
pub(crate) enum Rules {
    Calculus(Arc<Calculus>, Symbols),
    Grammar(Arc<Grammar>, NamedGraph),
}

impl Rules {
    pub(crate) fn engine(&self) -> &Engine {
        match self {
            Rules::Calculus(calculus, _) => &calculus.engine,
            Rules::Grammar(grammar, _) => &grammar.engine,
        }
    }
}

/// The packed states that a start reaches: by reductions, or by labelled transitions.
pub struct Space {
    pub(crate) rules: Rules,
    pub(crate) program: Program,
    tables: Tables,
    /// How many templates and words every machine numbers alike.
    common: [usize; 2],
    /// Each start, and the same packed. An exploration begins at the first.
    starts: Vec<(Named, Vec<u8>)>,
    pub(crate) goal: Option<Goal>,
    pub(crate) labelling: Option<Labelling>,
    /// If each rule has its own transitions: for each, the first with its name.
    namesakes: Option<Vec<u32>>,
    reduction: Option<Reduction>,
}

/// Which states a search looks for.
pub(crate) enum Goal {
    /// Those that hold a pattern.
    Holds(Query),
    /// Those whose graph passes a test, for what a query cannot say. The query is the same until nodes are merged.
    Passes(Box<dyn Fn(&Rooted) -> bool + Send + Sync>, Query),
}

/// A state that remembers the user's order and private names, which a packed state forgets.
#[derive(Clone, Debug)]
pub struct Named(pub(crate) Rooted);

/// One thread's scratch space for a [`Space`].
pub struct SpaceExpander<'a> {
    pub(crate) stepper: Stepper<'a>,
    pub(crate) space: &'a Space,
    pub(crate) scratch: Scratch,
}

impl Space {
    /// Bytes that no state has, as they end within a number.
    pub const NO_STATE: &'static [u8] = &[0x80];

    pub(crate) fn new(
        rules: Rules,
        starts: &[Rooted],
        goal: Option<Goal>,
        labelling: Option<Labelling>,
    ) -> Result<Self, Diagnostic> {
        let mut program = match &rules {
            Rules::Calculus(it, symbols) => symbols.program(&it.vocabulary, it.reach),
            Rules::Grammar(..) => Program::default(),
        };
        if labelling.is_some() && rules.beside().is_some() {
            program = program.knowing_new_names();
        }
        let engine = rules.engine();
        let normalise = |start| {
            let mut machine = Machine::of(engine, &program);
            let forest = machine.load(start);
            let overflow = || Diagnostic::new(Span::default(), Overflow.to_string());
            (!forest.is_overgrown()).then(|| machine.unload(&forest)).ok_or_else(overflow)
        };
        let starts: Vec<_> = starts.iter().map(normalise).collect::<Result<_, _>>()?;
        let tables = Tables::new(engine, &program, &starts);
        let pack = |start| {
            let packed = Stepper::new(engine, &tables, &program).pack(&start).to_vec();
            (Named(start), packed)
        };
        let starts = starts.into_iter().map(pack).collect();
        Ok(Space {
            rules,
            program,
            common: tables.counts(),
            tables,
            starts,
            goal,
            labelling,
            namesakes: None,
            reduction: None,
        })
    }

    /// The same, with a transition for each source, rule and target if `by_rule` is set.
    pub fn by_rule(self, by_rule: bool) -> Space {
        let rules = 0..self.rule_count() as u32;
        let first = |rule| rules.clone().find(|&it| self.rule_name(it) == self.rule_name(rule));
        Space { namesakes: by_rule.then(|| rules.clone().filter_map(first).collect()), ..self }
    }

    /// A rule on lists counts once for each length.
    pub(crate) fn rule_count(&self) -> usize {
        match &self.rules {
            Rules::Calculus(calculus, _) => calculus.rules.len(),
            Rules::Grammar(grammar, _) => grammar.rules().len(),
        }
    }

    pub(crate) fn stepper(&self) -> Stepper<'_> {
        Stepper::new(self.rules.engine(), &self.tables, &self.program)
    }

    /// How many of its private names are stored as constants are, wherever a state identifies them.
    pub fn fixed_names(&self) -> usize {
        self.tables.fixed_names()
    }

    /// Before a search across machines: takes the same few runs on each, so that all number most of
    /// its templates and words alike, and can send states as they store them.
    pub fn rehearse(&mut self) {
        let (mut stepper, mut state) = (self.stepper(), self.initial().to_vec());
        let mut bytes = 0;
        for step in 1..REHEARSED_STEPS {
            let mut targets = Vec::new();
            _ = stepper.successors(&state, &mut |_, target| {
                targets.push(target.to_vec());
                bytes += target.len();
                bytes < REHEARSED_BYTES
            });
            if bytes >= REHEARSED_BYTES {
                break;
            }
            // The count of bytes varies enough to choose by.
            let choice = bytes.checked_rem(targets.len()).filter(|_| step % REHEARSED_DEPTH != 0);
            let next = choice.map(|at| targets.swap_remove((at + step) % targets.len()));
            state = next.unwrap_or_else(|| self.initial().to_vec());
            bytes += state.len();
        }
        drop(stepper);
        self.common = self.tables.counts();
    }

    /// The name of the reduction rule behind a number that [`Expander::successors`] gave.
    pub fn rule_name(&self, rule: u32) -> &str {
        let rule = self.action(rule).map_or(rule as usize, |action| action.rule);
        match &self.rules {
            Rules::Calculus(calculus, _) => &calculus.rules[rule].name,
            Rules::Grammar(grammar, _) => &grammar.rules()[rule].name,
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
        self.starts[0].0.clone()
    }

    /// One of its starts, packed.
    pub fn packed_start(&self, start: usize) -> &[u8] {
        &self.starts[start].1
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
}

impl System for Space {
    type Expander<'a> = SpaceExpander<'a>;

    fn initial(&self) -> &[u8] {
        self.packed_start(0)
    }

    fn common(&self) -> Vec<u8> {
        self.tables.contents(self.common)
    }

    fn expander(&self) -> SpaceExpander<'_> {
        SpaceExpander { stepper: self.stepper(), space: self, scratch: Scratch::default() }
    }
}

impl SpaceExpander<'_> {
    fn reductions(
        &mut self,
        state: &[u8],
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        if let Some(Reduction::Safe(rules)) = &self.space.reduction
            && let Some(steps) = self.stepper.ample(rules, state, self.space.goal.is_some())
        {
            _ = steps.iter().all(|(rule, target)| emit(*rule, target));
            return Ok(());
        }
        self.stepper.successors(state, emit).map_err(|_| Overflow)
    }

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
        if let Some(namesakes) = &self.space.namesakes {
            let mut seen = HashSet::new();
            return self.reductions(state, &mut |rule, target| {
                let rule = namesakes[rule as usize];
                !seen.insert((rule, target.to_vec())) || emit(rule, target)
            });
        }
        if self.space.is_labelled() {
            let known = self.known_names(state);
            return self.transitions(state, &known, &mut emit);
        }
        self.reductions(state, &mut emit)
    }

    fn is_labelled(&self) -> bool {
        self.space.is_labelled() || self.space.namesakes.is_some()
    }

    fn is_goal(&mut self, state: &[u8]) -> bool {
        self.space.goal.as_ref().is_some_and(|goal| match goal {
            Goal::Holds(query) => {
                let pinned = self.pinned_again(state);
                self.stepper.holds(pinned.as_deref().unwrap_or(state), query)
            }
            Goal::Passes(test, _) => test(&self.stepper.unpack(state)),
        })
    }

    fn export(&mut self, state: &[u8], wire: &mut Vec<u8>) {
        self.stepper.export(state, self.space.common, wire);
    }

    fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        self.stepper.import(wire, state);
    }
}
