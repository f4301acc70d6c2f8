//! The refuter: it plays the attacker's side of the game on instances of labels, composes the
//! labels of each play into one context, and asks the [`Observer`] whether that separates.
//!
//! Only the observer is trusted. Plays are ordered by how near the top they bring a difference.

mod closed;
mod moves;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use ambigraph_calculus::Key;
use ambigraph_syntax::{Head, Kind, Names, Term, fresh};
use itertools::Itertools;

pub(crate) use self::closed::{Finding, Observer};
use self::moves::Extension;
pub(crate) use self::moves::Moves;
use crate::kernel::terms::{fill, free_names, spellings, variables};
use crate::search::reach::Reach;
use crate::search::shape::Outline;
use crate::{Limit, MAX_NODES, Side};

/// What a level of depth in the difference costs, what a move does, and what an unused prefix does.
const DEPTH_PRICE: usize = 3;
const MOVE_PRICE: usize = 2;
const PREFIX_PRICE: usize = 4;

/// What it costs to play on from a context in which neither process takes part.
const BYSTANDER_PRICE: usize = 12;

/// A context with slots, and a state that each side reaches inside it.
struct Position {
    context: Term,
    states: [Term; 2],
    /// What the moves so far cost.
    price: usize,
}

pub(crate) struct Attacker<'a> {
    observer: Observer<'a>,
    pair: [&'a Term; 2],
    known: Names,
    /// The spellings that a new name must not have.
    avoid: Names,
    /// Which contexts the relation has.
    admits: fn(&Term) -> bool,
    /// The positions found, until each is played from.
    positions: Vec<Option<Position>>,
    /// Their numbers in two orders, which take turns. The second also rewards using up prefixes,
    /// for differences that come to light only after many steps.
    waiting: [BinaryHeap<Reverse<(usize, usize)>>; 2],
    seen: HashSet<[Key; 2]>,
    tested: HashSet<Key>,
}

impl<'a> Attacker<'a> {
    pub(crate) fn new(
        observer: Observer<'a>,
        pair: [&'a Term; 2],
        avoid: &Names,
        admits: fn(&Term) -> bool,
    ) -> Self {
        let (positions, waiting, seen, tested) = Default::default();
        Attacker {
            observer,
            pair,
            known: free_names(pair),
            avoid: avoid | &spellings(pair),
            admits,
            positions,
            waiting,
            seen,
            tested,
        }
    }

    /// A small context that separates the pair.
    pub(crate) fn search(&mut self) -> Result<Option<Term>, Limit> {
        let start =
            Position { context: Term::hole(), states: self.pair.map(Term::clone), price: 0 };
        for context in self.moves(&start).bystanding()? {
            let states = start.states.each_ref().map(|state| context.plug(state));
            let position = Position { context, states, price: 0 };
            if let Some(context) = self.test(&position)? {
                return Ok(Some(context));
            }
            self.play(&start, Side::Left, BYSTANDER_PRICE, &Extension::Around(position.context))?;
        }
        if let Some(doubled) = self.doubled(&start)? {
            self.wait(doubled, 0);
        }
        self.wait(start, 0);
        for turn in 0.. {
            let mut numbers = std::iter::from_fn(|| self.waiting[turn % 2].pop());
            let Some(position) = numbers.find_map(|Reverse((_, at))| self.positions[at].take())
            else {
                break;
            };
            if let Some(context) = self.test(&position)? {
                return Ok(Some(context));
            }
            for side in Side::BOTH {
                let state = &position.states[side as usize];
                if state.nodes().len() <= MAX_NODES {
                    // Each slot has labels of its own, and they cost more in a larger state.
                    self.observer
                        .budget
                        .spend(variables(state).len() * state.nodes().len() / 32)?;
                    for (price, extension) in self.moves(&position).from(state)? {
                        self.play(&position, side, price, &extension)?;
                    }
                }
            }
        }
        Ok(None)
    }

    /// Two copies of each side that share their private names, if a context can make those.
    fn doubled(&self, start: &Position) -> Result<Option<Position>, Limit> {
        let (theory, mut moves) = (self.observer.theory, self.moves(start));
        let copy = fresh("Copy", &mut moves.taken);
        let found = theory.sharing.as_ref().map(|_| moves.doubling(&copy)).transpose()?;
        let Some([context, state]) = found.flatten() else { return Ok(None) };
        let [left, right] = self.pair.map(|side| {
            let mut tree = theory.tree(side)?;
            let shared = Head::New(std::mem::take(&mut tree.private));
            Ok::<_, Limit>(Term::node(shared, fill(&state, &[(copy.clone(), tree.term())].into())))
        });
        Ok(Some(Position { context, states: [left?, right?], price: 0 }))
    }

    fn wait(&mut self, position: Position, depth: usize) {
        let signature = self.observer.theory.signature();
        let is_prefix = |head: &&Head| signature.kind(head).is_some_and(|kind| kind != Kind::Box);
        let prefixes = position.states.iter().flat_map(Term::heads).filter(is_prefix).count();
        let cost = DEPTH_PRICE * depth + position.price;
        for (waiting, cost) in self.waiting.iter_mut().zip([cost, cost + PREFIX_PRICE * prefixes]) {
            waiting.push(Reverse((cost, self.positions.len())));
        }
        self.positions.push(Some(position));
    }

    fn moves(&self, Position { context, states, .. }: &Position) -> Moves<'_> {
        let mut taken = &spellings(states.iter().chain([context])) | &self.avoid;
        taken.insert("X".into());
        Moves { theory: self.observer.theory, known: &self.known, taken }
    }

    /// Tries the position's context with its slots empty, and with a signal in each.
    fn test(&mut self, position: &Position) -> Result<Option<Term>, Limit> {
        let moves = self.moves(position);
        let signals = [moves.signals(&position.states[0])?, moves.signals(&position.states[1])?];
        let signalling = signals.iter().flatten().map(|signal| signal.apply(&position.context));
        for context in [position.context.clone()].into_iter().chain(signalling) {
            let empty = variables(&context).into_iter().map(|slot| (slot, Term::nil()));
            let context = fill(&context, &empty.collect());
            if self.tested.insert(self.observer.theory.key(&context)) && self.separates(&context)? {
                return Ok(Some(context));
            }
        }
        Ok(None)
    }

    fn separates(&self, context: &Term) -> Result<bool, Limit> {
        if !(self.admits)(context) {
            return Ok(false);
        }
        let finding = self.observer.observe(context, self.pair)?;
        if matches!(finding, Finding::Open) {
            self.observer.budget.cut_short();
        }
        Ok(finding.apart().is_some())
    }

    /// One side takes each step that `extension` makes possible, and the other answers.
    fn play(
        &mut self,
        from: &Position,
        side: Side,
        price: usize,
        extension: &Extension,
    ) -> Result<(), Limit> {
        let Observer { theory, budget, .. } = self.observer;
        budget.spend(2)?;
        let [before, other] = side.first(from.states.each_ref());
        let (own, other) = (extension.apply(before), extension.apply(other));
        let is_silent = *extension == Extension::Around(Term::hole());
        let mut targets =
            theory.calculus.reducts(&own)?.into_iter().map(|r| r.target).collect_vec();
        if !is_silent {
            let old = theory.calculus.reducts(before)?.into_iter();
            let old: HashSet<Key> = old.map(|r| theory.key(&extension.apply(&r.target))).collect();
            budget.spend(targets.len() + old.len())?;
            targets.retain(|target| !old.contains(&theory.key(target)));
            if targets.is_empty() {
                targets.push(own);
            }
        }
        let price = from.price + price + if is_silent { 1 } else { MOVE_PRICE };
        for target in targets {
            let Some((depth, answer)) = self.answer(&target, other.clone())? else { continue };
            let states = side.first([target, answer]);
            if self.seen.insert(states.each_ref().map(|state| theory.key(state))) {
                let position = Position { context: extension.apply(&from.context), states, price };
                self.wait(position, depth);
            }
        }
        Ok(())
    }

    /// The reduct of `start` that differs from `target` as deep down as possible, and that depth.
    /// There is none when the defender can become `target` itself.
    fn answer(&self, target: &Term, start: Term) -> Result<Option<(usize, Term)>, Limit> {
        let Observer { theory, budget, states, .. } = self.observer;
        let (key, wanted) = (theory.key(target), Outline::read(theory, target)?);
        let difference =
            |term: &Term| Ok::<_, Limit>(Outline::read(theory, term)?.difference(&wanted));
        let mut reach =
            Reach::new((theory, budget), start, states / 32, |term| Ok(difference(term)?.size));
        let mut answers = Vec::new();
        while let Some(at) = reach.next()? {
            if reach.states[at].key == key {
                return Ok(None);
            }
            let difference = difference(&reach.states[at].term)?;
            answers.push((difference.depth, difference.size, at));
        }
        // Where only the private names differ, a difference may lie at any depth.
        let best =
            answers.into_iter().min_by_key(|&(depth, size, _)| (size > 0, Reverse(depth), size));
        Ok(best.map(|(depth, _, at)| (depth.unwrap_or(1), reach.states.swap_remove(at).term)))
    }

    /// Drops parts and boxes from a separating context for as long as it separates.
    pub(crate) fn shrink(&self, context: &mut Term) -> Result<(), Limit> {
        let theory = self.observer.theory;
        'smaller: loop {
            let tree = theory.tree(context)?;
            for path in tree.paths() {
                let Some((&last, owner)) = path.split_last() else { continue };
                let part = tree.at(&path);
                let holds_hole = part.nodes().any(|node| node.head == Head::Hole);
                if tree.at(owner).head == Head::Sum || part.head == Head::Hole {
                    continue;
                }
                let mut smaller = tree.clone();
                let kept = if holds_hole && part.head != Head::Sum { &part.body[..] } else { &[] };
                smaller.at_mut(owner).body.splice(last..=last, kept.iter().cloned());
                if holds_hole != kept.is_empty() && self.separates(&smaller.term())? {
                    *context = smaller.term();
                    continue 'smaller;
                }
            }
            return Ok(());
        }
    }
}
