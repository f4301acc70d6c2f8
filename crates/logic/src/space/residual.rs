//! What is left of a formula once the shape of a state has been looked at.

use ambigraph_syntax::formula::Id;

use crate::Doubt;
use crate::question::Env;

/// A Boolean combination, with no negation, of what is still to be shown.
#[derive(Clone, Debug)]
pub(crate) enum Residual<Leaf = Box<Obligation>> {
    Known(bool),
    Unknown(Doubt),
    Leaf(Leaf),
    /// A conjunction if the flag is set, and else a disjunction.
    Junction(bool, Vec<Residual<Leaf>>),
}

/// A temporal subformula, or its negation, at a part of the state.
#[derive(Clone, Debug)]
pub(crate) struct Obligation {
    pub(crate) formula: Id,
    pub(crate) is_positive: bool,
    pub(crate) env: Env,
    /// The part as a state of its own, unless it is the whole.
    pub(crate) part: Option<Vec<u8>>,
}

impl Residual {
    /// By De Morgan's laws.
    #[inline]
    pub(crate) fn negated(self) -> Residual {
        match self {
            Residual::Known(truth) => Residual::Known(!truth),
            Residual::Unknown(doubt) => Residual::Unknown(doubt),
            Residual::Leaf(mut leaf) => {
                leaf.is_positive ^= true;
                Residual::Leaf(leaf)
            }
            Residual::Junction(is_all, all) => {
                Residual::Junction(!is_all, all.into_iter().map(Residual::negated).collect())
            }
        }
    }
}

impl<Leaf> Residual<Leaf> {
    #[inline]
    pub(crate) fn is(&self, truth: bool) -> bool {
        matches!(*self, Residual::Known(own) if own == truth)
    }

    /// Whether it is known to be `goal`, given which leaves are.
    pub(crate) fn is_surely(&self, goal: bool, leaf: &impl Fn(&Leaf) -> bool) -> bool {
        match self {
            Residual::Known(truth) => *truth == goal,
            Residual::Unknown(_) => false,
            Residual::Leaf(it) => leaf(it),
            Residual::Junction(is_all, all) if *is_all == goal => {
                all.iter().all(|it| it.is_surely(goal, leaf))
            }
            Residual::Junction(_, all) => all.iter().any(|it| it.is_surely(goal, leaf)),
        }
    }

    pub(crate) fn each(&self, visit: &mut impl FnMut(&Leaf)) {
        match self {
            Residual::Leaf(it) => visit(it),
            Residual::Junction(_, all) => all.iter().for_each(|it| it.each(visit)),
            Residual::Known(_) | Residual::Unknown(_) => {}
        }
    }

    /// The same with other leaves. `doubt` hears of what is unknown.
    pub(crate) fn map<Other>(
        &self,
        leaf: &mut impl FnMut(&Leaf) -> Result<Other, Doubt>,
        doubt: &mut Option<Doubt>,
    ) -> Residual<Other> {
        match self {
            Residual::Known(truth) => Residual::Known(*truth),
            Residual::Unknown(own) => Residual::Unknown(*doubt.get_or_insert(*own)),
            Residual::Leaf(it) => leaf(it)
                .map_or_else(|own| Residual::Unknown(*doubt.get_or_insert(own)), Residual::Leaf),
            Residual::Junction(is_all, all) => {
                Residual::Junction(*is_all, all.iter().map(|it| it.map(leaf, doubt)).collect())
            }
        }
    }
}

/// A conjunction or a disjunction that is being collected.
pub(super) struct Junction {
    is_all: bool,
    is_decided: bool,
    doubt: Option<Doubt>,
    open: Vec<Residual>,
}

impl Junction {
    #[inline]
    pub(super) fn new(is_all: bool) -> Junction {
        Junction { is_all, is_decided: false, doubt: None, open: Vec::new() }
    }

    /// Adds an operand, and says whether later ones can still matter.
    #[inline]
    pub(super) fn add(&mut self, operand: Residual) -> bool {
        match operand {
            Residual::Known(truth) => self.is_decided |= truth != self.is_all,
            Residual::Unknown(doubt) => _ = self.doubt.get_or_insert(doubt),
            open => self.open.push(open),
        }
        !self.is_decided
    }

    #[inline]
    pub(super) fn finish(mut self) -> Residual {
        if self.is_decided || self.open.is_empty() && self.doubt.is_none() {
            return Residual::Known(self.is_all != self.is_decided);
        }
        self.open.extend(self.doubt.map(Residual::Unknown));
        if self.open.len() == 1 {
            self.open.swap_remove(0)
        } else {
            Residual::Junction(self.is_all, self.open)
        }
    }
}
