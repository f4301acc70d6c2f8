//! The open system as a system: a [`Space`] whose steps are labelled transitions.
//!
//! Section 11 of Bonchi, Gadducci and Monreale notes that a label's variables land in one of two
//! ways, and the derived rules say which:
//!
//! ```text
//! a.P     --( - | 'a.X1 + X2 )-->  P | X1        beside the target: forget them (beside.rs)
//! n[in m] --( - | m[X1] )-->       m[n[] | X1]   inside it: the state keeps them (kept.rs)
//! ```
//!
//! Either way the silent steps are the reductions, and come from the same code.

mod action;
mod attacker;
mod beside;
mod kept;
pub(crate) mod short;

use std::sync::Arc;

use ambigraph_engine::{Machine, Offer, PINNED, Rooted, Supply};
use ambigraph_explore::{Overflow, System};
use ambigraph_syntax::{Diagnostic, Head, Name, Term};
use hashbrown::HashMap;

pub use self::action::Action;
use self::action::{Actions, Distinct};
pub(crate) use self::action::{Context, Draft};
pub use self::attacker::{Attacker, Heard, Partner};
pub(crate) use self::beside::Beside;
use crate::grammar::Listing;
use crate::space::Rules;
use crate::symbols::Symbols;
use crate::{Barb, Calculus, Named, Space, SpaceExpander, State};

/// The kinds of name that labels bring. Each pinned private name adds a stem, for when it is sent.
#[derive(Clone, Copy)]
enum Stem {
    Name,
    Variable,
    Binder,
    NameVariable,
    ProcessBinder,
}

const STEMS: [&str; 5] = ["n", "X", "x", "?x", "Y"];

/// What makes a [`Space`] labelled.
pub(crate) struct Labelling {
    actions: Actions,
    /// The pattern's names: the free ones, which a context may give, and the private ones.
    wanted: Vec<u32>,
    pinned: Vec<u32>,
    /// The start that each barb is a step to, if barbs are observed.
    sink: Option<usize>,
}

/// What one thread remembers of the actions.
#[derive(Default)]
pub(crate) struct Scratch {
    offers: HashMap<Offer, u32>,
    barbs: HashMap<Barb, u32>,
    distinct: Distinct,
}

impl Labelling {
    pub(crate) fn new(rules: usize) -> Labelling {
        Labelling {
            actions: Actions::new(rules),
            wanted: Vec::new(),
            pinned: Vec::new(),
            sink: None,
        }
    }

    fn new_name(&self, symbols: &Symbols, pin: Option<u32>, nth: u32) -> u32 {
        let pinned = self.pinned.iter().position(|&name| Some(name) == pin);
        symbols.generated(pinned.map_or(Stem::Name as usize, |at| STEMS.len() + at), nth)
    }
}

fn hearer(symbols: &Symbols) -> [u32; 2] {
    [Stem::Variable, Stem::Binder].map(|stem| symbols.generated(stem as usize, 0))
}

impl Calculus {
    /// As [`Calculus::space`], for its labelled transitions.
    pub fn lts(self: &Arc<Self>, term: &Term, find: Option<&Term>) -> Result<Space, Diagnostic> {
        self.lts_from(&[term], find, None)
    }

    /// One LTS with two starts, which share their definitions. If barbs are `observed`, each is a
    /// step to `0`.
    pub fn joint_lts(
        self: &Arc<Self>,
        pair: [&Term; 2],
        observed: bool,
    ) -> Result<Space, Diagnostic> {
        self.lts_from(&[pair[0], pair[1], &Term::nil()], None, observed.then_some(2))
    }

    fn lts_from(
        self: &Arc<Self>,
        terms: &[&Term],
        find: Option<&Term>,
        sink: Option<usize>,
    ) -> Result<Space, Diagnostic> {
        let (mut symbols, starts, goal) = self.starts(terms, find, self.passes_names())?;
        let mut labelling = Labelling { sink, ..Labelling::new(self.rules.len()) };
        STEMS.iter().for_each(|stem| symbols.reserve(stem));
        let bodies = symbols.definitions.iter().flat_map(|table| table.iter());
        let bodies = Vec::from_iter(bodies.filter(|_| find.is_some()).map(|it| it.body().clone()));
        let restricts = |name: &Name| {
            let mut heads = bodies.iter().chain(terms.iter().copied()).flat_map(Term::heads);
            heads.any(
                |it| matches!(it, Head::New(all) if all.iter().any(|it| it.untagged() == &**name)),
            )
        };
        for name in &symbols.pinned.clone() {
            if !restricts(name) {
                labelling.wanted.extend(symbols.get(name));
            } else if self.passes_names() {
                labelling.pinned.extend(symbols.get(name));
                symbols.reserve(if name.starts_with('`') { STEMS[0] } else { name });
            }
        }
        Space::new(Rules::Calculus(self.clone(), symbols), &starts, goal, Some(labelling))
    }
}

impl Rules {
    /// The calculus, if the variables of its labels land beside their targets.
    pub(crate) fn beside(&self) -> Option<(&Calculus, &Beside, &Symbols)> {
        let Rules::Calculus(calculus, symbols) = self else { return None };
        Some((calculus, calculus.beside()?, symbols))
    }
}

impl Space {
    /// Whether its steps are labelled transitions.
    pub fn is_labelled(&self) -> bool {
        self.labelling.is_some()
    }

    /// The action behind a number that [`Expander::successors`](ambigraph_explore::Expander::successors)
    /// gave, if the space is labelled.
    pub fn action(&self, number: u32) -> Option<&Action> {
        Some(self.labelling.as_ref()?.actions.get(number))
    }

    /// The [label](Action::label) of each action so far.
    pub fn labels(&self) -> Vec<u32> {
        self.labelling.iter().flat_map(|it| it.actions.labels()).collect()
    }

    /// The spelling of a name that [`SpaceExpander::known_names`] gave.
    pub fn spell(&self, name: u32) -> Option<Name> {
        self.rules.beside()?.2.spell(name)
    }

    /// The visible steps of a state that keeps its variables. A search also tries their instances.
    fn kept_steps(&self, state: &Rooted) -> Result<Vec<(Draft, Rooted)>, Overflow> {
        let wanted = self.labelling.as_ref().map_or(&[][..], |it| &it.wanted);
        let listing = if self.goal.is_some() { Listing::Instances } else { Listing::General };
        match &self.rules {
            Rules::Calculus(it, symbols) => it.kept_steps((symbols, &self.program), state, wanted),
            Rules::Grammar(grammar, start) => grammar.visible_steps(start, state, listing),
        }
    }

    /// Whether a variable in `state` could do what no later label does: it is a name, or has heard
    /// something, or stands inside the process.
    pub fn has_idle_variable(&self, state: &[u8]) -> bool {
        let State::Term(calculus, term) = self.read(&self.unpack(state)) else { return false };
        let mut variables = term.occurrences(|head| head.variable().is_some());
        let is_inside = |above: Vec<&Head>| above.iter().any(|it| !matches!(it, Head::New(_)));
        calculus.keeps_variables()
            && (term.free_names().iter().any(|name| name.starts_with('?'))
                || variables.any(|(part, above)| !part.children().is_nil() || is_inside(above)))
    }

    /// As [`Space::find_successor`], for the visible steps.
    pub(crate) fn find_visible<T>(
        &self,
        Named(from): &Named,
        mut accept: impl FnMut(u32, Named, &[u8]) -> Option<T>,
    ) -> Result<Option<T>, Overflow> {
        let Some(labelling) = &self.labelling else { return Ok(None) };
        let (mut expander, mut found) = (self.expander(), None);
        let packed = expander.stepper.pack(from).to_vec();
        let known = expander.known_names(&packed);
        let mut offer = |draft, target: Rooted| {
            let packed = expander.stepper.pack(&target);
            found = accept(labelling.actions.number(draft), Named(target), packed);
            found.is_none()
        };
        if let Some((calculus, beside, symbols)) = self.rules.beside() {
            let mut machine = Machine::of(&calculus.engine, &self.program);
            let mut forest = machine.load(from);
            let new = &|pin, nth| labelling.new_name(symbols, pin, nth);
            let supply = Supply { known: &known, new, hearer: hearer(symbols) };
            let emit = &mut |it: &Offer, target| offer(beside.draft(calculus, symbols, it), target);
            machine.offers(&mut forest, (&beside.offers, supply), emit).map_err(|_| Overflow)?;
        } else {
            self.kept_steps(from)?.into_iter().all(|(draft, to)| offer(draft, to));
        }
        Ok(found)
    }
}

impl SpaceExpander<'_> {
    /// The names that a context may give to `state`, beside a new one: its own and the pattern's.
    pub fn known_names(&mut self, state: &[u8]) -> Vec<u32> {
        let passes = self.space.rules.beside().is_some_and(|(it, ..)| it.passes_names());
        let Some(labelling) = self.space.labelling.as_ref().filter(|_| passes) else {
            return Vec::new();
        };
        let mut names = [&self.stepper.free_names(state)[..], &labelling.wanted].concat();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Calls `emit` with the action and the target of each transition, once, until it gives `false`.
    /// The silent ones come first. `known` must include the state's [own](SpaceExpander::known_names).
    pub fn transitions(
        &mut self,
        state: &[u8],
        known: &[u32],
        emit: &mut dyn FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        let space = self.space;
        let Some(labelling @ Labelling { actions, sink, .. }) = &space.labelling else {
            return Ok(());
        };
        let shown = sink.map_or_else(Vec::new, |_| self.barbs(state));
        let SpaceExpander { stepper, scratch: Scratch { offers, barbs, distinct }, .. } = self;
        distinct.clear();
        let mut is_wanted = true;
        let mut emit = |action: u32, target: &[u8]| {
            if is_wanted && distinct.insert(actions.get(action).label, target) {
                is_wanted = emit(action, target);
            }
            is_wanted
        };
        stepper.successors(state, &mut emit).map_err(|_| Overflow)?;
        for (barb, sink) in shown.into_iter().zip(sink.iter().cycle()) {
            let action = barbs.entry(barb).or_insert_with_key(|it| actions.number(Draft::barb(it)));
            emit(*action, space.packed_start(*sink));
        }
        let Some((calculus, beside, symbols)) = space.rules.beside() else {
            let steps = space.kept_steps(&stepper.unpack(state))?;
            steps.into_iter().all(|(draft, to)| emit(actions.number(draft), stepper.pack(&to)));
            return Ok(());
        };
        let new = &|pin, nth| labelling.new_name(symbols, pin, nth);
        let supply = Supply { known, new, hearer: hearer(symbols) };
        let visible = stepper.offers(state, (&beside.offers, supply), &mut |offer, target| {
            let action = offers.get(offer).copied().unwrap_or_else(|| {
                let action = actions.number(beside.draft(calculus, symbols, offer));
                *offers.entry(offer.clone()).or_insert(action)
            });
            emit(action, target)
        });
        visible.map_err(|_| Overflow)
    }

    /// `state` with each pinned name that has been sent out private again, if there is one. In the
    /// closed system it is still the private name that the pattern means.
    pub(crate) fn pinned_again(&mut self, state: &[u8]) -> Option<Vec<u8>> {
        let pinned = &self.space.labelling.as_ref().filter(|it| !it.pinned.is_empty())?.pinned;
        let symbols = self.space.rules.beside()?.2;
        let mut graph = self.stepper.unpack(state);
        let before = graph.constants.len();
        graph.constants.retain(|&(number, node)| {
            let at = symbols.stem_of(number).and_then(|(stem, _)| stem.checked_sub(STEMS.len()));
            at.inspect(|&at| graph.hints[node.index()] = pinned[at] | PINNED).is_none()
        });
        (graph.constants.len() < before).then(|| self.stepper.pack(&graph).to_vec())
    }
}
