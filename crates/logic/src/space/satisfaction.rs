//! Satisfaction, with one case for each operator.

use std::ops::Range;

use ambigraph_calculus::{Item, Places, Probe};
use ambigraph_syntax::formula::{Formula, Id, Node, Piece, Variable};
use hashbrown::HashMap;
use smallvec::SmallVec;

use super::itemwise::Memo;
use super::residual::{Junction, Obligation, Residual};
use crate::question::Env;
use crate::{Doubt, Question};

/// How many splits, places and names are tried for one subformula at one state, and how many more
/// for each byte of the state.
const EFFORT: usize = 1 << 22;
const EFFORT_PER_BYTE: usize = 16;

/// What a part that becomes a state of its own counts for.
const PART_EFFORT: usize = 32;

/// An item in a part. A replication has given so many copies to the rest of the state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub(super) id: u32,
    pub(super) is_replication: bool,
    pub(super) copies: u32,
}

/// A process that a subformula is asked of.
#[derive(Clone)]
pub(super) enum Part {
    Whole,
    /// A run of the stack.
    Items(Range<usize>),
}

type Names = SmallVec<[u32; 8]>;

/// The names that could make the body of a quantifier differ from what it is for a fresh one.
#[derive(Clone, Default)]
struct Relevant {
    /// Whether the variable has its fresh value.
    is_fresh: bool,
    is_any: bool,
    compared: Names,
}

/// One thread's scratch space.
pub(crate) struct Evaluator<'a> {
    pub(super) question: &'a Question,
    pub(crate) probe: Probe<'a>,
    pub(super) state: Vec<u8>,
    is_open: bool,
    /// The names that labels have brought into the state, once they are needed.
    brought: Option<Vec<u32>>,
    /// The place of each replication's copies.
    copies: HashMap<(u32, u32), u32>,
    pub(super) stack: Vec<Slot>,
    /// The places that a `somewhere` has yet to visit, and whether each is a box's.
    waiting: Vec<(u32, bool)>,
    values: Vec<u32>,
    relevant: Vec<Relevant>,
    effort: usize,
    pub(super) memo: Memo,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(question: &'a Question) -> Evaluator<'a> {
        let (probe, count) = (question.subject.probe(), question.formulas.quantifiers);
        let (values, relevant) = (vec![0; count], vec![Relevant::default(); count]);
        let (state, is_open, brought, copies, stack, waiting, effort, memo) = Default::default();
        Evaluator {
            question,
            probe,
            state,
            is_open,
            brought,
            copies,
            stack,
            waiting,
            values,
            relevant,
            effort,
            memo,
        }
    }

    /// What is left of `formula` at `state`. Several formulas in a row open their state once.
    pub(crate) fn residual(&mut self, state: &[u8], formula: Id, env: &Env) -> Residual {
        if self.state != state {
            state.clone_into(&mut self.state);
            (self.is_open, self.brought) = (false, None);
        }
        env.iter().for_each(|&(variable, name)| self.values[variable as usize] = name);
        self.effort = 0;
        self.satisfies(formula, &Part::Whole)
    }

    /// The same for one item of the state, with an effort of its own.
    pub(super) fn alone(&mut self, formula: Id, item: Range<usize>) -> Residual {
        let (item, effort) = (self.state[item].to_vec(), std::mem::take(&mut self.effort));
        let whole = std::mem::replace(&mut self.state, item);
        (self.is_open, self.brought) = (false, None);
        let residual = self.satisfies(formula, &Part::Whole);
        (self.state, self.is_open, self.brought, self.effort) = (whole, false, None, effort);
        residual
    }

    /// Counts some work, and says whether it is still within the limit.
    #[inline]
    pub(super) fn spend(&mut self, effort: usize) -> bool {
        self.effort += effort;
        self.effort <= EFFORT + EFFORT_PER_BYTE * self.state.len()
    }

    pub(super) fn satisfies(&mut self, id: Id, part: &Part) -> Residual {
        let (Node { formula, names, .. }, height) = (&self.question.formulas[id], self.stack.len());
        // A variable that has its fresh value must meet each name that it is compared to.
        if self.question.is_itemwise[id as usize]
            && matches!(part, Part::Whole)
            && names.iter().all(|&it| !self.relevant[it as usize].is_fresh)
            && let Some(residual) =
                self.by_items(id, names.iter().map(|&it| self.values[it as usize]).collect())
        {
            return residual;
        }
        let residual = match *formula {
            Formula::Truth(truth) => Residual::Known(truth),
            Formula::Not(a) => self.satisfies(a, part).negated(),
            Formula::And(ref all) | Formula::Or(ref all) => {
                let mut junction = Junction::new(matches!(formula, Formula::And(_)));
                all.iter().all(|&a| junction.add(self.satisfies(a, part)));
                junction.finish()
            }
            Formula::Void => Residual::Known(self.items(part).is_empty()),
            Formula::Location(ref name, a) => self.location((id, name.as_ref()), a, part),
            Formula::Composition(ref all) => self.composition(id, all.len(), part),
            Formula::Somewhere(a) => self.somewhere(a, part),
            Formula::Exists(variable, a) => self.exists((id, variable), a, part),
            Formula::Has(pattern) => self.has(pattern, part),
            Formula::Diamond(..) | Formula::Least(_) | Formula::Again(_) => {
                self.obligation(id, part)
            }
        };
        self.stack.truncate(height);
        residual
    }

    /// The run of the stack that has the items of `part`.
    #[inline]
    pub(super) fn items(&mut self, part: &Part) -> Range<usize> {
        if let Part::Items(items) = part {
            return items.clone();
        }
        if !std::mem::replace(&mut self.is_open, true) {
            self.probe.open(&self.state);
            self.copies.clear();
        }
        self.push(Places::ROOT)
    }

    /// Puts the items at a place on the stack.
    #[inline]
    pub(super) fn push(&mut self, place: u32) -> Range<usize> {
        let start = self.stack.len();
        for (id, item) in self.probe.items(place) {
            self.stack.push(Slot { id, is_replication: item == Item::Replication, copies: 0 });
        }
        start..self.stack.len()
    }

    /// The place of a replication's `nth` copy.
    pub(super) fn copy(&mut self, replication: u32, nth: u32) -> u32 {
        *self.copies.entry((replication, nth)).or_insert_with(|| self.probe.copy(replication))
    }

    /// `P ⊨ n[A]` if `P ≡ n[P']` and `P' ⊨ A`.
    #[inline]
    fn location(&mut self, (id, name): (Id, Option<&Piece>), a: Id, part: &Part) -> Residual {
        let items = self.items(part);
        let [Slot { id: only, .. }] = self.stack[items] else { return Residual::Known(false) };
        let Item::Box(own) = self.probe.places().item(only) else { return Residual::Known(false) };
        let spellings = [own, own.and_then(|it| self.probe.former(it))];
        let is_named = match name {
            None => true,
            Some(Piece::Spelled(_)) => spellings.contains(&self.question.boxes[id as usize]),
            Some(&Piece::Bound(variable)) => {
                let Relevant { is_fresh, compared, .. } = &mut self.relevant[variable as usize];
                compared.extend(spellings.into_iter().flatten().filter(|_| *is_fresh));
                spellings.contains(&Some(self.values[variable as usize]))
            }
        };
        if !is_named {
            return Residual::Known(false);
        }
        let body = self.push(only);
        self.satisfies(a, &Part::Items(body))
    }

    /// `P ⊨ somewhere A` if `P ↓* P'` and `P' ⊨ A`, where `n[P'] | Q ↓ P'`. One copy of a replicated
    /// body stands for all.
    fn somewhere(&mut self, a: Id, part: &Part) -> Residual {
        let (mut any, before, height) =
            (Junction::new(false), self.waiting.len(), self.stack.len());
        let mut goes_on = any.add(self.satisfies(a, part));
        let mut items = self.items(part);
        while goes_on {
            for at in items {
                match self.stack[at] {
                    Slot { id, is_replication: true, copies }
                        if self.probe.places().may_have_box(id) =>
                    {
                        let copy = self.copy(id, copies);
                        self.waiting.push((copy, false));
                    }
                    Slot { id, .. } if matches!(self.probe.places().item(id), Item::Box(_)) => {
                        self.waiting.push((id, true))
                    }
                    _ => {}
                }
            }
            self.stack.truncate(height);
            let Some((place, is_box)) =
                self.waiting.drain(before.max(self.waiting.len().saturating_sub(1))..).next()
            else {
                break;
            };
            items = self.push(place);
            goes_on = match self.spend(1) {
                true => !is_box || any.add(self.satisfies(a, &Part::Items(items.clone()))),
                false => !any.add(Residual::Unknown(Doubt::Effort)),
            };
        }
        self.waiting.truncate(before);
        any.finish()
    }

    /// `P ⊨ exists x. A` if `P ⊨ A{n/x}` for some name `n`.
    ///
    /// A fresh name is tried first. With a name that it was never compared to, every test would
    /// come out the same, so only the others are tried after it.
    fn exists(&mut self, (id, variable): (Id, Variable), a: Id, part: &Part) -> Residual {
        let mut taken = Names::from_iter(
            self.question.formulas[id].names.iter().map(|&it| self.values[it as usize]),
        );
        taken
            .extend_from_slice(self.brought.get_or_insert_with(|| self.probe.brought(&self.state)));
        let (at, mut any) = (variable as usize, Junction::new(false));
        self.values[at] = self.probe.fresh_name(|name| taken.contains(&name));
        self.relevant[at] = Relevant { is_fresh: true, ..Relevant::default() };
        let mut goes_on = any.add(self.satisfies(a, part));
        let Relevant { is_any, compared: mut names, .. } = std::mem::take(&mut self.relevant[at]);
        if is_any {
            names.extend(self.question.subject.names().iter().copied().chain(taken));
        }
        names.sort_unstable();
        names.dedup();
        while goes_on && let Some(name) = names.pop() {
            self.values[at] = name;
            goes_on = match self.spend(1) {
                true => any.add(self.satisfies(a, part)),
                false => !any.add(Residual::Unknown(Doubt::Effort)),
            };
        }
        any.finish()
    }

    /// The test of `--find`. If it fails with any name for a variable, then that variable is irrelevant.
    fn has(&mut self, pattern: usize, part: &Part) -> Residual {
        let (bound, packed) = (&self.question.formulas.patterns[pattern].bound, self.pack(part));
        let Evaluator { probe, state, values, relevant, .. } = self;
        let (state, variables) =
            (packed.as_ref().unwrap_or(state), || bound.iter().map(|it| it.1 as usize));
        let is_vague = |at: usize| relevant[at].is_fresh || values[at] == Places::ANONYMOUS;
        let vague: SmallVec<[_; 4]> =
            variables().map(|at| (!is_vague(at)).then_some(values[at])).collect();
        let holds = probe.holds(state, pattern, &vague);
        if !holds || !vague.contains(&None) {
            return Residual::Known(holds);
        }
        variables().for_each(|at| relevant[at].is_any = true);
        if variables().any(|at| values[at] == Places::ANONYMOUS) {
            return Residual::Unknown(Doubt::Anonymous);
        }
        Residual::Known(probe.holds(
            state,
            pattern,
            &Vec::from_iter(variables().map(|at| Some(values[at]))),
        ))
    }

    /// A temporal operator runs its part alone. Any name may matter to that.
    fn obligation(&mut self, formula: Id, part: &Part) -> Residual {
        let names = &self.question.formulas[formula].names;
        names.iter().for_each(|&it| self.relevant[it as usize].is_any = true);
        let env = names.iter().map(|&it| (it, self.values[it as usize])).collect();
        self.spend(PART_EFFORT);
        Residual::Leaf(Box::new(Obligation {
            formula,
            is_positive: true,
            env,
            part: self.pack(part),
        }))
    }

    fn pack(&mut self, part: &Part) -> Option<Vec<u8>> {
        let Part::Items(items) = part else { return None };
        self.spend(items.len());
        Some(self.probe.pack(&Vec::from_iter(self.stack[items.clone()].iter().map(|it| it.id))))
    }
}
