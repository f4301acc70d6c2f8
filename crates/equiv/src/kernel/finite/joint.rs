//! The joint LTS of a pair, where a relation on it implies the one in question.

use std::collections::BTreeMap;

use ambigraph_calculus::Space;
use ambigraph_explore::{Bisimilarity, Options, SILENT, Watch};
use ambigraph_syntax::{Name, Term};

use crate::kernel::class::{has_open_lists, only_moves};
use crate::kernel::failure::{Limit, Rejection, require};
use crate::kernel::finite::bisimulation::Bisimulation;
use crate::kernel::finite::moves::{Bound, Known, Moves, Step, Unfolding, Whole};
use crate::kernel::finite::partition::{Classes, Explored};
use crate::kernel::finite::traces;
use crate::kernel::question::Question;
use crate::kernel::relation::{Relation, Side};
use crate::kernel::terms::{fill, is_ground};
use crate::kernel::theory::Theory;

/// The checker goes so many times as far as a certificate says, and at least so far. The size of a
/// game depends on the order of its moves, which another release may change.
const SLACK: u64 = 16;
const LEAST: u64 = 10_000;

pub(crate) struct Joint {
    pub space: Space,
    pub relation: Relation,
    /// What stands for the process variables, and the pair with that put in.
    pub instance: BTreeMap<Name, Term>,
    pub pair: [Term; 2],
    pub passes_names: bool,
}

/// What the classes say of the two starts.
pub(crate) enum Comparison {
    Related,
    /// Their classes differ.
    Apart,
    Trace(traces::Trace),
    /// They are weakly bisimilar, but this first silent step has no answer.
    Root(Side, Step),
}

impl Joint {
    /// There is none unless a context sees no more of a process than its labels and its barbs.
    pub(crate) fn new(
        theory: &Theory,
        Question { relation, pair, .. }: &Question,
    ) -> Option<Joint> {
        let (calculus, relation) = (&theory.calculus, *relation);
        let has_plain_barbs = || {
            theory.observer.is_none() && theory.file().barbs.iter().all(|it| it.provisos.is_empty())
        };
        let implies = match relation {
            Relation::Traces => true,
            Relation::Strong | Relation::Observation => only_moves(calculus),
            Relation::Barbed | Relation::May => only_moves(calculus) && has_plain_barbs(),
            Relation::Late | Relation::Action | Relation::Hoe => false,
        };
        if !implies
            || calculus.keeps_variables()
            || has_open_lists(calculus)
            || theory.distrust().is_some()
        {
            return None;
        }
        let instance =
            theory.handshake.as_ref().and_then(|it| it.generic_instance(pair.each_ref()));
        let instance = instance.unwrap_or_default();
        let pair = pair
            .each_ref()
            .map(|it| if instance.is_empty() { it.clone() } else { fill(it, &instance) });
        // In a handshake calculus the labels tell the barbs.
        let observed =
            matches!(relation, Relation::Barbed | Relation::May) && theory.handshake.is_none();
        let is_closed = pair.iter().all(is_ground);
        let space = is_closed.then(|| calculus.joint_lts(pair.each_ref(), observed))?.ok()?;
        Some(Joint { space, relation, instance, pair, passes_names: calculus.passes_names() })
    }

    /// Whether only the traces count. A barb is a last label.
    pub(crate) fn is_linear_time(&self) -> bool {
        matches!(self.relation, Relation::May | Relation::Traces)
    }

    /// Checks a certificate that gives this `size` for its `method`.
    pub(crate) fn check(
        &self,
        size: u64,
        method: fn(&Joint, Bound<'_>) -> Result<bool, Limit>,
    ) -> Result<(), Rejection> {
        let size = size.saturating_mul(SLACK).max(LEAST);
        let holds = Watch::over(&Options::default(), |watch| method(self, Bound { size, watch }))?;
        require(holds, || "the LTS does not relate the two".into())
    }

    /// Whether partition refinement relates the two. It cannot where names are passed.
    pub(crate) fn partition(&self, bound: Bound<'_>) -> Result<bool, Limit> {
        if self.passes_names {
            return Ok(false);
        }
        let (_, comparison) = self.compare(&Explored::new(&self.space, bound)?, bound)?;
        Ok(matches!(comparison, Comparison::Related))
    }

    /// Whether the defender wins the game.
    pub(crate) fn game(&self, bound: Bound<'_>) -> Result<bool, Limit> {
        let (moves, starts) = &mut Unfolding::new(&self.space, bound);
        if self.is_linear_time() {
            return Ok(traces::compare(moves, *starts, bound)?.is_ok());
        }
        let mut game = Bisimulation { moves, relation: self.relation, bound, positions: 0 };
        Ok(game.solve(*starts)?.is_won())
    }

    /// Compares the starts in the finest quotient that tells.
    pub(crate) fn compare(
        &self,
        explored: &Explored,
        bound: Bound<'_>,
    ) -> Result<(Classes, Comparison), Limit> {
        let is_strong = self.relation == Relation::Strong;
        let finest = if is_strong { Bisimilarity::Strong } else { Bisimilarity::Branching };
        let classes = Classes::new(&explored.lts, finest, bound.watch)?;
        let comparison = self.compare_in(explored, &classes, bound)?;
        if is_strong || self.is_linear_time() || matches!(comparison, Comparison::Related) {
            return Ok((classes, comparison));
        }
        let classes = classes.weakened(bound.watch)?;
        self.compare_in(explored, &classes, bound).map(|comparison| (classes, comparison))
    }

    fn compare_in(
        &self,
        explored: &Explored,
        classes: &Classes,
        bound: Bound<'_>,
    ) -> Result<Comparison, Limit> {
        let (class, none) = (|state: u32| classes.of[state as usize], &Known::default());
        let (quotient, pair) = (&mut Whole(&classes.lts, None), explored.starts.map(class));
        if pair[0] != pair[1] && self.is_linear_time() {
            // There can be far more sets than states.
            let trace = traces::compare(quotient, pair, Bound { size: u64::MAX, ..bound })?.err();
            return Ok(trace.map_or(Comparison::Related, Comparison::Trace));
        } else if pair[0] != pair[1] {
            return Ok(Comparison::Apart);
        }
        for side in Side::BOTH.into_iter().filter(|_| self.relation == Relation::Observation) {
            let ([own, other], whole) =
                (side.first(explored.starts), &mut Whole(&explored.lts, None));
            let first = whole.after(&[other], SILENT, none)?.into_iter().map(class).collect();
            let answers = quotient.closure(first)?;
            let is_lost = |it: &&Step| it.label == SILENT && !answers.contains(&class(it.target));
            if let Some(&step) = whole.steps(own, none)?.iter().find(is_lost) {
                return Ok(Comparison::Root(side, step));
            }
        }
        Ok(Comparison::Related)
    }
}
