//! Satisfaction, one definition at a time: Cardelli and Gordon's for space, paths for CTL, and
//! Knaster-Tarski iteration for fixed points.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    formula::{Formula, Label, Quantifier, Quantifier::*},
    labels::{names_in, pieces, visible},
    runs::{closure, filter},
    terms::{Id, Names, PRIVATE, States, Steps, Terms},
};

/// The most subformulas to evaluate.
const EFFORT: usize = 10_000;

/// The value of each name variable.
type Values = BTreeMap<String, String>;

/// A fixed point so far: the states at which its variable is read, and those where it holds.
struct Approximation {
    variable: String,
    domain: States,
    holds: States,
}

/// A checker. Its methods give `None` where a case is too large for it.
pub(crate) struct Naive<'a> {
    pub(crate) terms: Terms<'a>,
    pub(crate) is_ccs: bool,
    /// The names in the formula.
    mentioned: Names,
    /// The free names of the process. No private name becomes one under `-`.
    spelled: Names,
    approximations: Vec<Approximation>,
    /// The steps that `visible` has given.
    steps: BTreeMap<(Id, [Names; 2]), Steps>,
    effort: usize,
}

impl<'a> Naive<'a> {
    pub(crate) fn new(
        terms: Terms<'a>,
        is_ccs: bool,
        mentioned: Names,
        spelled: Names,
    ) -> Naive<'a> {
        let (approximations, steps, effort) = Default::default();
        Naive { terms, is_ccs, mentioned, spelled, approximations, steps, effort }
    }

    pub(crate) fn holds(&mut self, formula: &Formula, state: Id) -> Option<bool> {
        Some(!self.sat(formula, &[state].into(), &Values::new())?.is_empty())
    }

    /// The length of a shortest run to `goal` through `before`, if there is one within `limit`.
    pub(crate) fn distance(
        &mut self,
        start: Id,
        before: &Formula,
        goal: &Formula,
        limit: usize,
    ) -> Option<usize> {
        let (mut level, env) = (States::from([start]), Values::new());
        for steps in 0..=limit {
            if !self.sat(goal, &level, &env)?.is_empty() {
                return Some(steps);
            }
            for state in self.sat(before, &std::mem::take(&mut level), &env)? {
                level.extend(self.terms.reducts(state)?);
            }
        }
        None
    }

    /// Those of `states` that satisfy `formula`.
    pub(crate) fn sat(
        &mut self,
        formula: &Formula,
        states: &States,
        env: &Values,
    ) -> Option<States> {
        use Formula::*;
        self.effort += 1;
        (self.effort < EFFORT).then_some(())?;
        Some(match formula {
            Constant(value) => filter(states, |_| Some(*value))?,
            Not(a) => states - &self.sat(a, states, env)?,
            And(a, b) => &self.sat(a, states, env)? & &self.sat(b, states, env)?,
            Or(a, b) => &self.sat(a, states, env)? | &self.sat(b, states, env)?,
            Implies(a, b) => &(states - &self.sat(a, states, env)?) | &self.sat(b, states, env)?,

            Nil => filter(states, |p| Some(self.terms.width(p) == 0))?,
            Ambient(name, a) => self.modal(Exists, a, states, env, |this, p| {
                let is_lone = this.terms.width(p) == 1 && !this.terms.replicates(p);
                let name = env.get(name).unwrap_or(name);
                let boxes = this.terms.boxes(p)?.into_iter();
                Some(boxes.filter(|it| is_lone && it.0 == *name).map(|it| it.1).collect())
            })?,
            Par(a, b) => {
                let copies = a.threshold().max(b.threshold());
                let splits = states.iter().map(|&p| Some((p, self.terms.splits(p, copies)?)));
                let splits: BTreeMap<_, _> = splits.collect::<Option<_>>()?;
                let sides = splits.values().flatten().map(|(q, _)| *q).collect();
                let (a, b) = (self.sat(a, &sides, env)?, self.sat(b, &sides, env)?);
                let fits = |(q, r): &(Id, Id)| a.contains(q) && b.contains(r);
                filter(states, |p| Some(splits[&p].iter().any(fits)))?
            }
            Place(q, a) => self.modal(*q, a, states, env, |this, p| {
                closure([p].into(), |p| Some(this.terms.boxes(p)?.iter().map(|it| it.1).collect()))
            })?,
            Name(q, x, a) => {
                let ranges = BTreeMap::from_iter(states.iter().map(|&p| (p, self.range(p, env))));
                let mut by_name = BTreeMap::new();
                for name in BTreeSet::from_iter(ranges.values().flatten()) {
                    let asking = filter(states, |p| Some(ranges[&p].contains(name)))?;
                    let mut env = env.clone();
                    env.insert(x.clone(), name.clone());
                    by_name.insert(name, self.sat(a, &asking, &env)?);
                }
                filter(states, |p| Some(q.of(ranges[&p].iter().map(|n| by_name[n].contains(&p)))))?
            }
            Has(_, meaning) => self.sat(meaning, states, env)?,

            Terminal => filter(states, |p| Some(self.terms.reducts(p)?.is_empty()))?,
            Next(q, a) => self.modal(*q, a, states, env, |this, p| this.terms.reducts(p))?,
            Finally(Exists, a) => {
                self.modal(Exists, a, states, env, |this, p| this.terms.future(p))?
            }
            Globally(Forall, a) => {
                self.modal(Forall, a, states, env, |this, p| this.terms.future(p))?
            }
            Globally(Exists, a) => {
                let a = self.ahead(a, states, env)?;
                filter(states, |p| self.terms.can_stay(p, &|it| a.contains(&it)))?
            }
            Finally(Forall, a) => {
                let a = self.ahead(a, states, env)?;
                filter(states, |p| Some(!self.terms.can_stay(p, &|it| !a.contains(&it))?))?
            }
            Until(q, a, b) => {
                let (a, b) = (self.ahead(a, states, env)?, self.ahead(b, states, env)?);
                let waits = |p: Id| a.contains(&p) && !b.contains(&p);
                filter(states, |p| {
                    let stops = self.terms.through(p, &waits)?.into_iter().filter(|&it| !waits(it));
                    let arrives = q.of(stops.map(|it| b.contains(&it)));
                    Some(arrives && (*q == Exists || !self.terms.can_stay(p, &waits)?))
                })?
            }

            Strong(q, l, a) => self.modal(*q, a, states, env, |this, p| this.after(p, l, env))?,
            Weak(q, l, a) => self.modal(*q, a, states, env, |this, p| {
                let mut middle = States::new();
                middle.extend((l.contains(&Label::Tau) || l.contains(&Label::Any)).then_some(p));
                for before in this.terms.future(p)? {
                    middle.extend(this.after(before, l, env)?);
                }
                closure(middle, |p| this.terms.reducts(p))
            })?,
            Min(x, a) => self.fixed_point(false, x, a, states, env)?,
            Max(x, a) => self.fixed_point(true, x, a, states, env)?,
            Variable(x) => {
                let own = self.approximations.iter_mut().rfind(|it| it.variable == *x).unwrap();
                own.domain.extend(states);
                states & &own.holds
            }
        })
    }

    /// Those of `states` of which some or all `related` states satisfy `a`.
    fn modal(
        &mut self,
        quantifier: Quantifier,
        a: &Formula,
        states: &States,
        env: &Values,
        related: impl Fn(&mut Self, Id) -> Option<States>,
    ) -> Option<States> {
        let related = states.iter().map(|&p| Some((p, related(self, p)?)));
        let related: BTreeMap<_, _> = related.collect::<Option<_>>()?;
        let a = self.sat(a, &related.values().flatten().copied().collect(), env)?;
        filter(states, |p| Some(quantifier.of(related[&p].iter().map(|it| a.contains(it)))))
    }

    /// Iterates from no state or from all, and starts again when the variable is read at a new one.
    fn fixed_point(
        &mut self,
        is_greatest: bool,
        variable: &str,
        body: &Formula,
        states: &States,
        env: &Values,
    ) -> Option<States> {
        let first = |domain: &States| if is_greatest { domain.clone() } else { States::new() };
        let (mut domain, mut holds) = (states.clone(), first(states));
        loop {
            let variable = variable.to_owned();
            self.approximations.push(Approximation { variable, domain: domain.clone(), holds });
            let next = self.sat(body, &domain, env);
            let (last, next) = (self.approximations.pop()?, next?);
            if last.domain != domain {
                (holds, domain) = (first(&last.domain), last.domain);
            } else if last.holds != next {
                holds = next;
            } else {
                return Some(states & &next);
            }
        }
    }

    /// The states that satisfy `a` in the future of `states`.
    fn ahead(&mut self, a: &Formula, states: &States, env: &Values) -> Option<States> {
        let future = closure(states.clone(), |p| self.terms.reducts(p))?;
        self.sat(a, &future, env)
    }

    /// The targets of the steps that have one of `labels`.
    fn after(&mut self, state: Id, labels: &[Label], env: &Values) -> Option<States> {
        let mut steps = Vec::new();
        for label in labels {
            let reductions = self.terms.reductions(state)?.into_iter();
            match label {
                Label::Tau => steps.extend(reductions),
                Label::Rule(rule) => steps.extend(reductions.filter(|it| it.0 == *rule)),
                Label::Visible(text) => {
                    let value = |it: String| env.get(&it).cloned().unwrap_or(it);
                    let text = String::from_iter(pieces(text).into_iter().map(value));
                    steps.extend(self.labelled(state, &text)?);
                }
                Label::Any => {
                    // A label has at most two names beside its channel.
                    let fresh = BTreeSet::from_iter(self.fresh(state, env).take(2));
                    let given = &self.range(state, env) | &fresh;
                    let sendable = &given - &self.spelled;
                    steps.extend(reductions);
                    steps.extend(self.visible(state, [given, sendable])?);
                }
            }
        }
        Some(steps.into_iter().map(|(_, target)| target).collect())
    }

    /// The visible steps that have just this label.
    pub(crate) fn labelled(&mut self, state: Id, label: &str) -> Option<Steps> {
        let steps = self.visible(state, [names_in(label), names_in(label)])?;
        Some(steps.into_iter().filter(|(text, _)| text == label).collect())
    }

    fn visible(&mut self, state: Id, names: [Names; 2]) -> Option<Steps> {
        let key = (state, if self.is_ccs { Default::default() } else { names });
        if !self.steps.contains_key(&key) {
            let steps = visible(&mut self.terms, self.is_ccs, state, key.1.each_ref())?;
            self.steps.insert(key.clone(), steps);
        }
        Some(self.steps[&key].clone())
    }

    /// The names that the state or the formula knows, and one that stands for all the others.
    fn range(&self, state: Id, env: &Values) -> Names {
        let mut names = &self.terms.names(state) | &self.mentioned;
        names.extend(env.values().cloned().chain([PRIVATE.to_owned()]));
        names.extend(self.fresh(state, env).next());
        names
    }

    fn fresh(&self, state: Id, env: &Values) -> impl Iterator<Item = String> + use<> {
        let mut known = self.terms.names(state);
        known.extend(env.values().cloned());
        (0..).map(|at| format!("f{at}")).filter(move |it| !known.contains(it))
    }
}
