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
mod visible;

use std::sync::Arc;

use ambigraph_engine::{Offer, PINNED};
use ambigraph_explore::Overflow;
use ambigraph_syntax::{Diagnostic, Head, Name, Names, Term};
use hashbrown::HashMap;

pub use self::action::Action;
use self::action::{Actions, Distinct};
pub(crate) use self::action::{Context, Draft};
pub use self::attacker::{Attacker, Heard, Partner};
pub(crate) use self::beside::Beside;
pub use self::visible::Offering;
use crate::space::Rules;
use crate::space::start::{Interest, Starts, restricted_names};
use crate::symbols::Symbols;
use crate::{Barb, Calculus, Space, SpaceExpander, State};

/// The kinds of name that labels bring. Each pinned private name adds a stem, for when it is sent.
#[derive(Clone, Copy)]
pub(crate) enum Stem {
    Name,
    Variable,
    Binder,
    NameVariable,
    ProcessBinder,
}

pub(crate) const STEMS: [&str; 5] = ["n", "X", "x", "?x", "Y"];

/// What makes a [`Space`] labelled.
pub(crate) struct Labelling {
    actions: Actions,
    /// The pattern's names: the free ones, which a context may give, and the private ones.
    pub(crate) offering: Offering,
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
    /// One for a search that has a pattern, or has none.
    pub(crate) fn new(rules: usize, has_pattern: bool) -> Labelling {
        let offering = Offering { has_instances: has_pattern, ..Offering::default() };
        Labelling { actions: Actions::new(rules), offering, pinned: Vec::new(), sink: None }
    }

    /// The pinned name that `name` was until it was sent out.
    pub(crate) fn former(&self, symbols: &Symbols, name: u32) -> Option<u32> {
        self.pinned.get(symbols.stem_of(name)?.0.checked_sub(STEMS.len())?).copied()
    }

    fn new_name(&self, symbols: &Symbols, pin: Option<u32>, nth: u32) -> u32 {
        let pinned = self.pinned.iter().position(|&name| Some(name) == pin);
        symbols.generated(pinned.map_or(Stem::Name as usize, |at| STEMS.len() + at), nth)
    }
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
        let mut starts = self.starts(terms, &Interest::in_pattern(find), self.passes_names())?;
        let restricted = find.map_or_else(Names::new, |_| restricted_names(terms[0]));
        let labelling = Labelling { sink, ..self.labelling(&mut starts, &restricted) };
        let goal = starts.goal(self);
        Space::new(
            Rules::Calculus(self.clone(), starts.symbols),
            &starts.graphs,
            goal,
            Some(labelling),
        )
    }

    /// Reserves the names that labels bring. `restricted` has the spellings of the private names.
    pub(crate) fn labelling(
        &self,
        Starts { symbols, sought, .. }: &mut Starts,
        restricted: &Names,
    ) -> Labelling {
        let mut labelling = Labelling::new(self.rules.len(), !sought.is_empty());
        STEMS.iter().for_each(|stem| symbols.reserve(stem));
        for name in &symbols.pinned.clone() {
            if !restricted.contains(name) {
                labelling.offering.given.extend(symbols.get(name));
            } else if self.passes_names() {
                labelling.pinned.extend(symbols.get(name));
                symbols.reserve(if name.starts_with('`') { STEMS[0] } else { name });
            }
        }
        labelling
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

    /// Whether its states keep the variables of labels, so that there is seldom an end to them.
    pub fn keeps_variables(&self) -> bool {
        self.is_labelled() && self.rules.beside().is_none()
    }

    /// Whether they do not, and a context can give or hear a name.
    pub fn passes_names(&self) -> bool {
        self.rules.beside().is_some_and(|(it, ..)| it.passes_names())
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

    /// The spelling of one of a calculus's names.
    pub fn spell(&self, name: u32) -> Option<Name> {
        if let Rules::Calculus(_, symbols) = &self.rules { symbols.spell(name) } else { None }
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
}

impl SpaceExpander<'_> {
    /// The names that a context may give to `state`, beside a new one: its own and the pattern's.
    pub fn known_names(&mut self, state: &[u8]) -> Vec<u32> {
        self.space
            .labelling
            .as_ref()
            .map_or_else(Vec::new, |it| self.known_beside(state, &it.offering))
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
        let Some(Labelling { actions, sink, offering, .. }) = &space.labelling else {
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
        space.visible((stepper, offers), state, (known, offering), &mut emit)
    }

    /// `state` with each pinned name that has been sent out private again, if there is one. In the
    /// closed system it is still the private name that the pattern means.
    pub(crate) fn pinned_again(&mut self, state: &[u8]) -> Option<Vec<u8>> {
        let labelling = self.space.labelling.as_ref().filter(|it| !it.pinned.is_empty())?;
        let symbols = self.space.rules.beside()?.2;
        let mut graph = self.stepper.unpack(state);
        let before = graph.constants.len();
        graph.constants.retain(|&(number, node)| {
            let former = labelling.former(symbols, number);
            former.inspect(|&name| graph.hints[node.index()] = name | PINNED).is_none()
        });
        (graph.constants.len() < before).then(|| self.stepper.pack(&graph).to_vec())
    }
}
