//! The whole LTS of a pair, and its classes. Refinement finds them, and is not trusted.

use ambigraph_calculus::{Space, SpaceExpander};
use ambigraph_explore::{
    Bisimilarity, Expander, Lts, Options, Overflow, SILENT, Search, StateSpace, System, Watch,
};
use itertools::Itertools;

use crate::kernel::failure::Limit;
use crate::kernel::finite::moves::Bound;

/// From this bound on, the search uses all cores.
const MANY_STATES: u64 = 5000;

/// Every state that either side reaches.
pub(crate) struct Explored {
    pub states: StateSpace,
    pub lts: Lts,
    pub starts: [u32; 2],
}

/// An LTS with one state for each class, and the class of each explored state.
pub(crate) struct Classes {
    pub lts: Lts,
    pub of: Vec<u32>,
}

/// A space with a further first state, which leads to both starts.
struct Both<'a>(&'a Space);

struct BothExpander<'a>(&'a Space, SpaceExpander<'a>);

impl System for Both<'_> {
    type Expander<'a>
        = BothExpander<'a>
    where
        Self: 'a;

    fn initial(&self) -> &[u8] {
        Space::NO_STATE
    }

    fn expander(&self) -> BothExpander<'_> {
        BothExpander(self.0, self.0.expander())
    }
}

impl Expander for BothExpander<'_> {
    fn successors_while(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        if state != Space::NO_STATE {
            return self.1.successors_while(state, emit);
        }
        [0, 1].into_iter().all(|start| emit(0, self.0.packed_start(start)));
        Ok(())
    }

    fn is_labelled(&self) -> bool {
        true
    }
}

impl Explored {
    pub(crate) fn new(space: &Space, Bound { size, watch }: Bound<'_>) -> Result<Explored, Limit> {
        let (both, threads) = (Both(space), usize::from(size < MANY_STATES));
        let max_states = size.saturating_add(1);
        let options = Options { threads, max_states, keep_edges: true, ..Options::default() };
        let states = Search::new(&both, &options, watch).exhaust();
        let start = |at| states.number(space.packed_start(at)).filter(|_| states.is_complete());
        let starts = [start(0).ok_or(Limit::States)?, start(1).ok_or(Limit::States)?];
        let lts = Lts::new(states.states(), states.edges(&both), space.labels(), watch)?;
        Ok(Explored { states, lts, starts })
    }
}

impl Classes {
    /// Those of strong or of branching bisimilarity.
    pub(crate) fn new(lts: &Lts, relation: Bisimilarity, watch: &Watch) -> Result<Classes, Limit> {
        let of = lts.classes(relation, watch)?;
        require_stable(lts, &of, relation != Bisimilarity::Strong, watch)?;
        Ok(Classes { lts: lts.quotient(&of, relation, watch)?, of })
    }

    /// From those of branching bisimilarity, those of weak bisimilarity. That is strong
    /// bisimilarity of the weak steps.
    pub(crate) fn weakened(self, watch: &Watch) -> Result<Classes, Limit> {
        let saturated = self.lts.saturated(watch)?;
        let coarser = saturated.classes(Bisimilarity::Strong, watch)?;
        require_stable(&saturated, &coarser, false, watch)?;
        let lts = self.lts.quotient(&coarser, Bisimilarity::Weak, watch)?;
        Ok(Classes { lts, of: self.of.iter().map(|&class| coarser[class as usize]).collect() })
    }
}

/// Checks that the classes form a bisimulation: if a member has a step to some class, all have, with
/// that label. If it is `branching`, they may first take silent steps within their own class.
fn require_stable(
    lts: &Lts,
    class_of: &[u32],
    branching: bool,
    watch: &Watch,
) -> Result<(), Limit> {
    let class = |state: u32| class_of[state as usize];
    let (mut sizes, mut inert, mut steps) = (vec![0; class_of.len()], Vec::new(), Vec::new());
    for source in 0..lts.states() {
        sizes[class(source) as usize] += 1;
        for (label, target) in lts.steps(source) {
            match branching && label == SILENT && class(source) == class(target) {
                true => inert.push((target, source)),
                false => steps.push(((class(source), label, class(target)), source)),
            }
        }
    }
    inert.sort_unstable();
    steps.sort_unstable();
    // For each state, the last kind of step that it was seen to have.
    let mut has = vec![None; class_of.len()];
    for (kind, alike) in steps.chunk_by(|a, b| a.0 == b.0).enumerate() {
        watch.check()?;
        let (mut waiting, mut count) = (alike.iter().map(|&(_, source)| source).collect_vec(), 0);
        while let Some(state) = waiting.pop() {
            if has[state as usize].replace(kind) != Some(kind) {
                count += 1;
                let before = inert[inert.partition_point(|it| it.0 < state)..].iter();
                waiting.extend(before.take_while(|it| it.0 == state).map(|it| it.1));
            }
        }
        if count != sizes[alike[0].0.0 as usize] {
            return Err(Limit::Fault);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ambigraph_explore::Edge;

    use super::*;

    #[test]
    fn classes_that_are_no_bisimulation_are_a_fault() {
        // `tau.a`, `a` and `0`.
        let (edges, watch) = ([(0, 0, 1), (1, 1, 2)].into_iter(), &Watch::default());
        let edges = edges.map(|(source, rule, target)| Edge { source, rule, target });
        let lts = &Lts::new(3, edges, vec![SILENT, 1], watch).unwrap();
        assert_eq!(require_stable(lts, &[0, 0, 1], true, watch), Ok(()));
        assert_eq!(require_stable(lts, &[0, 0, 1], false, watch), Err(Limit::Fault));
        assert_eq!(require_stable(lts, &[0, 1, 1], true, watch), Err(Limit::Fault));
    }
}
