//! Weak trace equivalence, by the subset construction: a position holds, for each side, all the
//! states that one sequence of labels leads to.

use std::collections::HashSet;

use ambigraph_explore::SILENT;
use itertools::Itertools;

use crate::kernel::failure::Limit;
use crate::kernel::finite::moves::{Bound, Known, Moves, Step};
use crate::kernel::relation::Side;

/// A shortest trace that only one side has, with the names that were known before each label.
pub(crate) struct Trace {
    pub side: Side,
    pub steps: Vec<(Step, Known)>,
}

struct Position {
    sets: [Vec<u32>; 2],
    /// The position before it, and the label between them.
    parent: Option<(usize, (Step, Known))>,
}

/// The number of positions, if the two have the same traces.
pub(crate) fn compare(
    moves: &mut impl Moves,
    pair: [u32; 2],
    bound: Bound<'_>,
) -> Result<Result<usize, Trace>, Limit> {
    let sets = [moves.closure(vec![pair[0]])?, moves.closure(vec![pair[1]])?];
    let (mut positions, mut seen) = (vec![Position { sets, parent: None }], HashSet::new());
    for at in 0.. {
        let Some(sets) = positions.get(at).map(|it| it.sets.clone()) else { break };
        let (known, mut steps) = (moves.known(&sets.concat()), Vec::new());
        for state in sets.concat() {
            steps.extend(moves.steps(state, &known)?.iter().filter(|it| it.label != SILENT));
        }
        for step in steps.into_iter().unique_by(|it: &Step| it.label) {
            bound.admit(positions.len())?;
            let mut after = |set: &[u32]| {
                let targets = moves.after(set, step.label, &known)?;
                Ok::<_, Limit>(moves.closure(targets)?.into_iter().sorted().collect_vec())
            };
            let (sets, parent) =
                ([after(&sets[0])?, after(&sets[1])?], (at, (step, known.clone())));
            if let Some(side) =
                Side::BOTH.into_iter().find(|it| sets[it.other() as usize].is_empty())
            {
                let back =
                    std::iter::successors(Some(&parent), |it| positions[it.0].parent.as_ref());
                let mut steps = back.map(|(_, step)| step.clone()).collect_vec();
                steps.reverse();
                return Ok(Err(Trace { side, steps }));
            }
            if sets[0] != sets[1] && seen.insert(sets.clone()) {
                positions.push(Position { sets, parent: Some(parent) });
            }
        }
    }
    Ok(Ok(positions.len()))
}
