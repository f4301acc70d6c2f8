//! A formula of Hennessy and Milner's logic that is true of one state, and false of another.
//!
//! `a.(b + c)` has a step to `b + c`, which `a.b + a.c` can answer with `b` or with `c`. `<c>true`
//! tells it from the first and `<b>true` from the second, so `<a>(<c>true and <b>true)` tells the two
//! apart (Cleaveland). Deeper formulas are tried only once all shallower ones have failed.
//!
//! None of this is trusted: the caller checks the formula on both sides.

use std::collections::HashMap;
use std::rc::Rc;
use std::time::Duration;

use ambigraph_calculus::Space;
use ambigraph_explore::{Bisimilarity, SILENT};
use ambigraph_syntax::formula::{MAX_DEPTH, pieces};
use itertools::Itertools;

use crate::kernel::finite::moves::{Bound, Known, Moves, Unfolding, Whole};
use crate::kernel::finite::partition::{Classes, Explored};
use crate::{Budget, Limit, Side};

/// The size and the depth of a first attempt, which needs no finite LTS.
const GLANCE: (u64, usize) = (2000, 8);
const KEPT_GLANCE: (u64, usize) = (200, 1);

/// It may take this long, or twice what the verdict took. An LTS that has no end takes all of that.
const PATIENCE: Duration = Duration::from_secs(1);

/// The most states where they keep their variables, as few of those LTSs end; and the most elsewhere.
const KEPT_STATES: u64 = 500;
const STATES: u64 = 2_000_000;

/// The most modalities of a formula that is still worth reading.
const MAX_SIZE: usize = 2000;

/// `<label>` before a conjunction if the left moves, and `[label]` before a disjunction if the right does.
#[derive(PartialEq)]
struct Modality {
    side: Side,
    label: u32,
    action: u32,
    operands: Vec<Rc<Modality>>,
    size: usize,
}

/// For each label of a state, an action that has it and all its targets.
type Options = Rc<[(u32, u32, Vec<u32>)]>;

/// Whether a formula holds of a state. It holds on to the formula, so that no other gets its address.
type Truths = HashMap<(*const Modality, u32), (Rc<Modality>, bool)>;

struct Search<'a, M> {
    moves: M,
    is_weak: bool,
    bound: Bound<'a>,
    options: HashMap<(u32, Known), Options>,
    /// The depth to which each pair has been tried, and its formula if that has one.
    tried: HashMap<[u32; 2], (usize, Option<Rc<Modality>>)>,
    /// What is known of formulas at other states. Where names are passed, it is not asked.
    truths: Option<Truths>,
}

/// A formula that is true of the first start of `space` and false of the second, if one is found
/// within `budget`. Its modalities may be weak.
pub fn distinguish(space: &Space, is_weak: bool, budget: &Budget) -> Option<String> {
    let keeps = space.keeps_variables();
    let found = budget.watched(budget.share_for(PATIENCE), |watch| {
        let unfolding = |(size, depth)| {
            let bound = Bound { size, watch };
            let (moves, starts) = Unfolding::new(space, bound);
            Search::new(moves, (is_weak, space.passes_names()), bound).apart(starts, depth)
        };
        // Where variables stay, a context may not see a difference in labels.
        let glance = if keeps { (!is_weak).then_some(KEPT_GLANCE) } else { Some(GLANCE) };
        if let Some(Ok(Some(found))) = glance.map(unfolding) {
            return Ok(Some(found));
        } else if space.passes_names() {
            return unfolding((STATES, MAX_DEPTH));
        }
        let bound = Bound { size: STATES, watch };
        let explored =
            Explored::new(space, if keeps { Bound { size: KEPT_STATES, watch } } else { bound })?;
        let classes = match is_weak {
            true => Classes::new(&explored.lts, Bisimilarity::Branching, watch)?.weakened(watch)?,
            false => Classes::new(&explored.lts, Bisimilarity::Strong, watch)?,
        };
        let starts = explored.starts.map(|state| classes.of[state as usize]);
        Search::new(Whole(&classes.lts, None), (is_weak, false), bound).apart(starts, MAX_DEPTH)
    });
    found.ok().flatten().map(|it| it.text(space, is_weak))
}

impl<'a, M: Moves> Search<'a, M> {
    fn new(moves: M, (is_weak, passes_names): (bool, bool), bound: Bound<'a>) -> Self {
        let truths = (!passes_names).then(HashMap::new);
        Search { moves, is_weak, bound, options: HashMap::new(), tried: HashMap::new(), truths }
    }

    fn options(&mut self, state: u32, known: &Known) -> Result<Options, Limit> {
        if let Some(options) = self.options.get(&(state, known.clone())) {
            return Ok(options.clone());
        }
        let before = if self.is_weak { self.moves.closure(vec![state])? } else { vec![state] };
        let (mut labels, mut options) = (Vec::new(), Vec::new());
        for &state in &before {
            labels.extend(self.moves.steps(state, known)?.iter().map(|it| (it.label, it.action)));
        }
        labels.extend(self.is_weak.then_some((SILENT, 0)));
        for (label, action) in labels.into_iter().unique_by(|it| it.0) {
            let targets = if self.is_weak && label == SILENT {
                before.clone()
            } else {
                let after = self.moves.after(&before, label, known)?;
                if self.is_weak { self.moves.closure(after)? } else { after }
            };
            options.push((label, action, targets));
        }
        Ok(self.options.entry((state, known.clone())).or_insert(options.into()).clone())
    }

    /// A shallowest formula for a pair, if it has one of at most this `depth`.
    fn apart(&mut self, pair: [u32; 2], depth: usize) -> Result<Option<Rc<Modality>>, Limit> {
        let (mut tried, mut found) = self.tried.get(&pair).cloned().unwrap_or_default();
        while pair[0] != pair[1] && found.is_none() && tried < depth {
            self.bound.admit(self.tried.len())?;
            (found, tried) = (self.attack(pair, tried)?, tried + 1);
            self.tried.insert(pair, (tried, found.clone()));
        }
        Ok(found.filter(|_| tried <= depth))
    }

    /// A formula from one step whose every answer is told apart within `depth`. The steps with the
    /// fewest answers come first.
    fn attack(&mut self, pair: [u32; 2], depth: usize) -> Result<Option<Rc<Modality>>, Limit> {
        let known = self.moves.known(&pair);
        let options = [self.options(pair[0], &known)?, self.options(pair[1], &known)?];
        let attacks = Side::BOTH.into_iter().flat_map(|side| {
            let [own, other] = side.first(options.each_ref());
            own.iter().map(move |it| (side, it, targets(other, it.0)))
        });
        for (side, &(label, action, ref own), answers) in
            attacks.sorted_by_key(|it| (it.2.len(), it.1.0 == SILENT))
        {
            'targets: for &target in own {
                let mut operands = Vec::new();
                for &answer in answers {
                    if !self.is_told(&operands, answer, side)? {
                        let Some(operand) = self.apart(side.first([target, answer]), depth)? else {
                            continue 'targets;
                        };
                        operands.extend((!operands.contains(&operand)).then_some(operand));
                    }
                }
                let size = operands.iter().fold(1, |sum: usize, it| sum.saturating_add(it.size));
                return if size > MAX_SIZE {
                    Err(Limit::States)
                } else {
                    Ok(Some(Modality { side, label, action, operands, size }.into()))
                };
            }
        }
        Ok(None)
    }

    /// Whether one of `operands` already fails an answer to the left, or holds of one to the right.
    fn is_told(
        &mut self,
        operands: &[Rc<Modality>],
        answer: u32,
        side: Side,
    ) -> Result<bool, Limit> {
        for operand in operands.iter().filter(|_| self.truths.is_some()).collect_vec() {
            if self.holds(operand, answer)? == (side == Side::Right) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn holds(&mut self, formula: &Rc<Modality>, state: u32) -> Result<bool, Limit> {
        let key = (Rc::as_ptr(formula), state);
        if let Some(&(_, truth)) = self.truths.as_ref().and_then(|it| it.get(&key)) {
            return Ok(truth);
        }
        let mut has_witness = false;
        for &target in targets(&self.options(state, &Known::default())?, formula.label) {
            has_witness = has_witness || !self.is_told(&formula.operands, target, formula.side)?;
        }
        let truth = has_witness == (formula.side == Side::Left);
        self.truths.iter_mut().for_each(|it| _ = it.insert(key, (formula.clone(), truth)));
        Ok(truth)
    }
}

fn targets(options: &Options, label: u32) -> &[u32] {
    options.iter().find(|it| it.0 == label).map_or(&[], |it| &it.2)
}

impl Modality {
    fn text(&self, space: &Space, is_weak: bool) -> String {
        let ([open, close], between, empty) = match self.side {
            Side::Left => (["<", ">"], " and ", "true"),
            Side::Right => (["[", "]"], " or ", "false"),
        };
        let label =
            space.action(self.action).filter(|_| self.label != SILENT).map_or("tau", |it| &it.text);
        let label = if pieces(label.trim_start_matches('\'')).len() == 1 {
            label.into()
        } else {
            format!("\"{label}\"")
        };
        let body = self.operands.iter().map(|it| it.text(space, is_weak)).join(between);
        let body = match self.operands.len() {
            0 => empty.into(),
            1 => body,
            _ => format!("({body})"),
        };
        let [open, close] = [open, close].map(|it| it.repeat(1 + usize::from(is_weak)));
        format!("{open}{label}{close}{body}")
    }
}
