//! A lost play on labels, for a person to follow.

use std::collections::HashSet;

use ambigraph_explore::SILENT;
use ambigraph_syntax::Term;
use itertools::Itertools;

use super::{Finite, Tester};
use crate::kernel::finite::bisimulation::{Bisimulation, Node};
use crate::kernel::finite::moves::{Moves, Step};
use crate::kernel::finite::traces::Trace;
use crate::kernel::game::Solution;
use crate::{Counterexample, Limit, Move, Side};

/// Steps of either side, in the order in which they are taken.
pub(super) struct Line {
    steps: Vec<(Side, Step)>,
    ending: Ending,
}

enum Ending {
    /// Attacks and answers alternate, and the last attack has no answer.
    Stuck,
    /// The other side lacks the trace, which this would test.
    Trace(Tester),
    /// The one step is silent and first, and no answer that takes a step will do.
    Root,
}

impl Line {
    pub(super) fn root(side: Side, step: Step) -> Line {
        Line { steps: vec![(side, step)], ending: Ending::Root }
    }

    /// The play in which the defender holds out longest.
    pub(super) fn longest<M: Moves>(solution: &Solution<Bisimulation<'_, M>>) -> Line {
        let (mut steps, mut next) = (Vec::new(), Some(0));
        while let Some(at) = next {
            let best = solution.refutations(at).max_by_key(|&(.., when)| when);
            if let Node::Attack { side, step, .. } = *solution.node(at) {
                steps.push((side, step));
                steps.extend(best.map(|(&target, ..)| (side.other(), Step { target, ..step })));
            }
            next = best.map(|(_, node, _)| node);
        }
        Line { steps, ending: Ending::Stuck }
    }

    /// A shortest run with the labels of `trace`.
    pub(super) fn of_trace(
        moves: &mut impl Moves,
        starts: [u32; 2],
        trace: &Trace,
    ) -> Result<Line, Limit> {
        // Each state that is reached, with the number of labels before it, its parent and its step.
        let mut reached = vec![((starts[trace.side as usize], 0), None)];
        let (mut seen, mut at) = (HashSet::new(), 0);
        while let Some(&((state, done), _)) = reached.get(at)
            && let Some((wanted, known)) = trace.steps.get(done)
        {
            let steps = moves.steps(state, known)?;
            for &step in steps.iter().filter(|it| [SILENT, wanted.label].contains(&it.label)) {
                let next = (step.target, done + usize::from(step.label != SILENT));
                reached.extend(seen.insert(next).then_some((next, Some((at, step)))));
            }
            at += 1;
        }
        let last = reached.get(at).ok_or(Limit::Fault)?.1;
        let back = std::iter::successors(last, |&(parent, _)| reached[parent].1);
        let mut steps = back.map(|(_, step)| (trace.side, step)).collect_vec();
        steps.reverse();
        Ok(Line { steps, ending: Ending::Trace(Tester::of_trace(trace)) })
    }

    pub(super) fn first(&self) -> Option<(Side, Step)> {
        self.steps.first().copied()
    }

    pub(super) fn counterexample<'s>(
        &self,
        finite: &Finite<'_>,
        state: impl Fn(u32) -> &'s [u8],
    ) -> Counterexample {
        let Finite { theory, joint, .. } = finite;
        let (space, state) = (&joint.space, &state);
        let text = |step: &Step| space.action(step.action).map_or("tau", |it| &it.text).to_owned();
        // Where a step needs a name of the other side, the user's own names end there.
        let mut named = Side::BOTH.map(|side| {
            let own = self.steps.iter().filter(move |it| it.0 == side);
            space.trace(side as usize, own.map(|(_, step)| state(step.target))).fuse()
        });
        let run = self.steps.iter().map(|&(side, step)| {
            let target = named[side as usize].next().map(|(_, target)| target);
            let target = target.unwrap_or_else(|| space.read(&space.unpack(state(step.target))));
            Move { side, rule: text(&step), target: target.to_string() }
        });
        let run = run.collect_vec();
        let [side, last] = [run.first(), run.last()].map(|it| it.map_or(Side::Left, |it| it.side));
        let (other, mut context) = (last.other(), Term::hole());
        let reason = match &self.ending {
            Ending::Stuck => {
                let attacks = self.steps.iter().step_by(2).rev();
                let partners = attacks.filter_map(|(_, it)| space.action(it.action)?.partner());
                context = context.par(partners.fold(Term::nil(), |rest, it| it.then(rest)));
                let others = if run.len() > 1 { " Every other answer loses as well." } else { "" };
                format!("The {other} has no transition with this label.{others}")
            }
            Ending::Trace(tester) => {
                context = theory
                    .handshake
                    .as_ref()
                    .and_then(|_| tester.context(finite))
                    .unwrap_or(context);
                let caveat = if theory.handshake.is_some() {
                    ""
                } else {
                    " In this calculus, it may be that no context sees that."
                };
                let labels = self.steps.iter().filter(|it| it.1.label != SILENT);
                format!(
                    "The {other} does not have the trace {}.{caveat}",
                    labels.map(|it| text(&it.1)).join(", ")
                )
            }
            Ending::Root => format!(
                "This first step must be answered by at least one silent step, and the {other} has \
                 none that leads to a weakly bisimilar state. Only a sum would tell, and \
                 just prefixes can be summed."
            ),
        };
        let (context, start) = (theory.print(&context), theory.print(&joint.pair[side as usize]));
        Counterexample {
            context,
            instance: Default::default(),
            side,
            start,
            run,
            barb: None,
            reason,
        }
    }
}
