//! The operators that are defined by others. Runs are maximal, so they may end.

use super::{Formula::*, Formulas, Id, Steps, Variable};
use crate::Span;

/// Builds the subformulas of the operator at `span`.
pub(super) struct Builder<'a> {
    pub(super) formulas: &'a mut Formulas,
    pub(super) span: Span,
}

/// The labels of a modality, as they are listed.
#[derive(Default)]
pub(super) struct Listed {
    pub(super) has_tau: bool,
    pub(super) others: Vec<Steps>,
}

impl Builder<'_> {
    pub(super) fn add(&mut self, formula: super::Formula) -> Id {
        self.formulas.add(formula, self.span)
    }

    pub(super) fn not(&mut self, a: Id) -> Id {
        match self.formulas[a].formula {
            Not(inner) => inner,
            Truth(truth) => self.add(Truth(!truth)),
            _ => self.add(Not(a)),
        }
    }

    /// `not operator not A`.
    pub(super) fn dual(&mut self, a: Id, operator: impl FnOnce(&mut Self, Id) -> Id) -> Id {
        let negated = self.not(a);
        let applied = operator(self, negated);
        self.not(applied)
    }

    /// A variable whose binder is yet to come.
    pub(super) fn variable(&mut self) -> Variable {
        self.formulas.fixed_points.push(0);
        self.formulas.fixed_points.len() as Variable - 1
    }

    /// `min X. body`.
    pub(super) fn bind(&mut self, x: Variable, body: Id) -> Id {
        let binder = self.add(Least(body));
        self.formulas.nodes[binder as usize].recurs.retain(|it| it.variable != x);
        self.formulas.fixed_points[x as usize] = binder;
        binder
    }

    fn least(&mut self, body: impl FnOnce(&mut Self, Id) -> Id) -> Id {
        let x = self.variable();
        let again = self.add(Again(x));
        let body = body(self, again);
        self.bind(x, body)
    }

    /// `EX A`.
    pub(super) fn next(&mut self, a: Id) -> Id {
        self.add(Diamond(Steps::Silent, Some(a)))
    }

    /// `not terminal`.
    pub(super) fn goes_on(&mut self) -> Id {
        self.add(Diamond(Steps::Silent, None))
    }

    /// `E(A U B) = min X. B or (A and EX X)`, and `EF B` if there is no `A`.
    pub(super) fn some_until(&mut self, a: Option<Id>, b: Id) -> Id {
        self.least(|this, x| {
            let next = this.next(x);
            let later = a.map_or(next, |a| this.add(And(vec![a, next])));
            this.add(Or(vec![b, later]))
        })
    }

    /// `A(A U B) = min X. B or (A and not terminal and AX X)`, and `AF B` if there is no `A`.
    pub(super) fn all_until(&mut self, a: Option<Id>, b: Id) -> Id {
        self.least(|this, x| {
            let steps = [this.goes_on(), this.dual(x, Self::next)];
            let later = this.add(And(a.into_iter().chain(steps).collect()));
            this.add(Or(vec![b, later]))
        })
    }

    /// `<L>A`.
    pub(super) fn diamond(&mut self, Listed { has_tau, others }: Listed, a: Id) -> Id {
        let steps = has_tau.then_some(Steps::Silent).into_iter().chain(others);
        let each = Vec::from_iter(steps.map(|steps| self.add(Diamond(steps, Some(a)))));
        if let [only] = each[..] { only } else { self.add(Or(each)) }
    }

    /// `<<L>>A = EF <L>EF A`, or `EF (A or <L>EF A)` if `L` has `tau` (Milner).
    pub(super) fn weak_diamond(&mut self, Listed { has_tau, others }: Listed, a: Id) -> Id {
        let after = self.some_until(None, a);
        if others.is_empty() {
            return after;
        }
        let step = self.diamond(Listed { has_tau: false, others }, after);
        let now = if has_tau { self.add(Or(vec![a, step])) } else { step };
        self.some_until(None, now)
    }
}
