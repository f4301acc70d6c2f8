//! Deciding on the LTS. The kernel's own check is the search for a proof; where it fails, the
//! attacker's strategy gives the counterexample.

mod play;
mod tester;

use ambigraph_explore::{Expander, SILENT, System};

use self::play::Line;
use self::tester::Tester;
use super::Evidence;
use crate::kernel::certificate::Proof;
use crate::kernel::finite::bisimulation::Bisimulation;
use crate::kernel::finite::joint::{Comparison, Joint};
use crate::kernel::finite::moves::{Bound, Moves, Unfolding, Whole};
use crate::kernel::finite::partition::Explored;
use crate::kernel::finite::traces::{self, Trace};
use crate::{Budget, Counterexample, Limit, Relation, Theory};

/// The length of the walk that looks for growth, and the size that ends it early.
const WALK: usize = 48;
const WALK_BYTES: usize = 1 << 20;

/// The positions in the first turn of the traces, and of the game on pairs.
const FIRST_TURN: u64 = 3000;

pub(super) struct Finite<'a> {
    pub theory: &'a Theory,
    pub joint: Joint,
    pub budget: &'a Budget,
}

/// What the LTS says, and how many states or positions it took.
pub(super) struct Answer {
    /// There is none if the LTS tells the two apart, and no context was seen to.
    pub evidence: Option<Evidence>,
    pub size: u64,
}

/// How a game on the LTS ends.
enum End {
    /// The defender wins, in so many positions.
    Won(usize),
    /// It loses a play on labels, which counts as it is.
    Play(Line),
    /// It loses to a context, which has yet to be confirmed.
    Test(Tester),
    /// It loses, but that proves nothing.
    Moot,
}

impl Finite<'_> {
    /// Decides, if that takes at most `size` states and a `share` of the time that is left.
    pub(super) fn attempt(&self, size: u64, share: f64) -> Result<Option<Answer>, Limit> {
        let size = size.min(self.budget.left() / 4);
        let answer = self.budget.watched(share, |watch| {
            let bound = Bound { size, watch };
            match (!self.joint.passes_names).then(|| self.partition(bound)) {
                // The game may end even where the LTS does not.
                None | Some(Err(Limit::States)) => self.game(bound),
                Some(answer) => answer,
            }
        });
        match answer {
            Ok(answer) => Ok(Some(answer)),
            Err(Limit::Fault) => Err(Limit::Fault),
            Err(_) => self.budget.spend(0).map(|()| None),
        }
    }

    /// Whether states seem to grow without end. It follows the largest successors, and only guides
    /// the use of time.
    pub(super) fn is_growing(&self) -> bool {
        let mut expander = self.joint.space.expander();
        [0, 1].into_iter().any(|start| {
            let (mut state, mut sizes) =
                (self.joint.space.packed_start(start).to_vec(), Vec::new());
            while sizes.len() < WALK && self.budget.spend(1).is_ok() {
                let (mut largest, mut bytes) = (Vec::new(), 0);
                let outcome = expander.successors_while(&state, |_, target| {
                    if target.len() > largest.len() {
                        largest = target.to_vec();
                    }
                    bytes += target.len() + 64;
                    bytes < WALK_BYTES
                });
                if outcome.is_err() || largest.is_empty() || bytes >= WALK_BYTES {
                    return outcome.is_err() || bytes >= WALK_BYTES;
                }
                sizes.push(largest.len());
                state = largest;
            }
            let (early, late) = sizes.split_at(sizes.len() / 2);
            late.iter().max() > early.iter().max().map(|most| most + WALK / 4).as_ref()
        })
    }

    fn partition(&self, bound: Bound<'_>) -> Result<Answer, Limit> {
        let explored = Explored::new(&self.joint.space, bound)?;
        let (states, starts) = (u64::from(explored.states.states()) - 1, explored.starts);
        let (classes, comparison) = self.joint.compare(&explored, bound)?;
        let whole = &mut Whole(&explored.lts, Some(&classes.of));
        let bound = Bound { size: self.budget.left(), ..bound };
        let end = match comparison {
            Comparison::Related => End::Won(0),
            Comparison::Root(side, step) => End::Play(Line::root(side, step)),
            Comparison::Trace(trace) => self.by_trace(whole, starts, &trace)?,
            Comparison::Apart if self.joint.relation == Relation::Strong => {
                self.by_game(whole, starts, Relation::Strong, bound)?
            }
            // A tester needs only labels, so the smaller system will do.
            Comparison::Apart => {
                let starts = starts.map(|state| classes.of[state as usize]);
                self.by_game(&mut Whole(&classes.lts, None), starts, Relation::Barbed, bound)?
            }
        };
        let evidence =
            self.evidence(end, Proof::Partition { states }, |it| explored.states.state(it))?;
        Ok(Answer { evidence, size: states })
    }

    fn game(&self, bound: Bound<'_>) -> Result<Answer, Limit> {
        let (mut moves, starts) = Unfolding::new(&self.joint.space, bound);
        let end = if self.joint.is_linear_time() {
            match traces::compare(&mut moves, starts, bound)? {
                Ok(positions) => End::Won(positions),
                Err(trace) => self.by_trace(&mut moves, starts, &trace)?,
            }
        } else if self.joint.relation == Relation::Strong {
            self.by_game(&mut moves, starts, Relation::Strong, bound)?
        } else {
            self.by_turns(&mut moves, starts, bound)?
        };
        let size =
            moves.size().max(if let End::Won(positions) = end { positions } else { 0 }) as u64;
        let evidence = self.evidence(end, Proof::Game { positions: size }, |it| moves.state(it))?;
        Ok(Answer { evidence, size })
    }

    /// A missing trace refutes the weak relations too, and is often found far sooner than a lost
    /// game. So the two take turns with ever more positions, and share the steps that they derive.
    fn by_turns(
        &self,
        moves: &mut impl Moves,
        starts: [u32; 2],
        bound: Bound<'_>,
    ) -> Result<End, Limit> {
        let (relation, mut size) = (self.joint.relation, FIRST_TURN);
        loop {
            let turn = Bound { size: size.min(bound.size), ..bound };
            match traces::compare(moves, starts, turn) {
                Ok(Err(trace)) => return self.by_trace(moves, starts, &trace),
                Ok(Ok(_)) => return self.by_game(moves, starts, relation, bound),
                Err(_) => {}
            }
            match self.by_game(moves, starts, relation, turn) {
                Err(Limit::States) if size < bound.size => size = size.saturating_mul(8),
                end => return end,
            }
        }
    }

    fn by_game(
        &self,
        moves: &mut impl Moves,
        starts: [u32; 2],
        relation: Relation,
        bound: Bound<'_>,
    ) -> Result<End, Limit> {
        let mut game = Bisimulation { moves, relation, bound, positions: 0 };
        let solution = game.solve(starts)?;
        if solution.is_won() {
            return Ok(End::Won(game.positions));
        }
        let (line, tester) = (Line::longest(&solution), Tester::of_strategy(&solution));
        drop(solution);
        Ok(match (relation, line.first()) {
            (Relation::Strong, _) if self.theory.handshake.is_some() => End::Play(line),
            // Elsewhere, labels may differ in what no context can see.
            (Relation::Strong, _) => End::Moot,
            (Relation::Observation, Some((side, step))) if step.label == SILENT => {
                match self.by_game(moves, starts, Relation::Barbed, bound)? {
                    End::Won(_) => End::Play(Line::root(side, step)),
                    weakly_different => weakly_different,
                }
            }
            _ => tester.map_or(End::Moot, End::Test),
        })
    }

    fn by_trace(
        &self,
        moves: &mut impl Moves,
        starts: [u32; 2],
        trace: &Trace,
    ) -> Result<End, Limit> {
        Ok(match self.joint.relation {
            Relation::Traces => End::Play(Line::of_trace(moves, starts, trace)?),
            _ => End::Test(Tester::of_trace(trace)),
        })
    }

    /// `state` gives the bytes of the states that a play names.
    fn evidence<'s>(
        &self,
        end: End,
        proof: Proof,
        state: impl Fn(u32) -> &'s [u8],
    ) -> Result<Option<Evidence>, Limit> {
        let found = match end {
            End::Won(_) => return Ok(Some(Evidence::Proof(proof))),
            End::Play(line) => Some(line.counterexample(self, state)),
            End::Test(tester) => tester.confirm(self)?,
            End::Moot => None,
        };
        let instance = self.joint.instance.iter();
        let instance =
            instance.map(|(x, value)| (x.to_string(), self.theory.print(value))).collect();
        Ok(found.map(|found| Evidence::Counterexample(Counterexample { instance, ..found })))
    }
}
