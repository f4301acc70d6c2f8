//! Random formulas with a fixed outline, which chance alone would seldom give.

use crate::{
    formula::{Formula, Formula::*, Label, Quantifier::Exists},
    random::{Random, Scope, beside_anything},
};

impl Random<'_> {
    /// An operator of CTL that asks if a spatial `goal` is reached or avoided.
    pub(crate) fn path(&mut self, goal: Formula) -> Formula {
        let (q, goal) = (self.quantifier(), goal.into());
        match self.rng.usize(..5) {
            0 | 1 => Finally(q, goal),
            2 | 3 => Globally(q, Not(goal).into()),
            _ => Until(q, Not(self.spatial().into()).into(), goal),
        }
    }

    /// Fixed points in a row, around modalities that lead to their variables.
    pub(crate) fn alternating(&mut self) -> Formula {
        let variables = (0..self.rng.usize(2..=3)).map(|at| (format!("X{at}"), true)).collect();
        let (scope, first) = (Scope { variables, ..Scope::default() }, self.rng.usize(..2));
        let mut body = self.modality(&scope, 0);
        for _ in 0..self.rng.usize(1..=3) {
            let depth = self.rng.usize(..3) / 2;
            let other = self.modality(&scope, depth).into();
            body = if self.rng.bool() { And(body.into(), other) } else { Or(body.into(), other) };
        }
        for (at, (x, _)) in scope.variables.into_iter().enumerate().rev() {
            body = if (first + at) % 2 == 0 { Min(x, body.into()) } else { Max(x, body.into()) };
        }
        body
    }

    /// Quantifiers, around operators of time or actions that use their variables.
    pub(crate) fn quantified(&mut self) -> Formula {
        let names = ["x", "y"][..self.rng.usize(1..=2)].to_vec();
        let (scope, depth) = (Scope { names, ..Scope::default() }, self.rng.usize(1..=3));
        let body = *self.formula(&scope, depth);
        scope.names.iter().fold(body, |a, &x| Name(self.quantifier(), x.to_owned(), a.into()))
    }

    /// Any formula on at most two components, beside any on the rest. So two copies of a
    /// replication stand for any number, though the operands are temporal.
    pub(crate) fn narrow(&mut self) -> Formula {
        let some = || Box::new(Not(Nil.into()));
        let mut wider = Par(some(), some());
        if self.rng.bool() {
            wider = Par(wider.into(), some());
        }
        let [a, b] = [2, self.rng.usize(..=2)].map(|it| self.formula(&Scope::default(), it));
        Par(And(Not(wider.into()).into(), a).into(), b)
    }

    /// A composition of operands that count boxes.
    pub(crate) fn counting(&mut self) -> Formula {
        let depth = self.rng.usize(1..=2);
        let mut all = self.counter(depth);
        for _ in 0..1 + self.rng.usize(..4) / 3 {
            all = Par(all.into(), self.counter(1).into());
        }
        all
    }

    fn counter(&mut self, depth: usize) -> Formula {
        let name = self.rng.choice(["a", "b"]).unwrap();
        let one = Ambient(name.to_owned(), Constant(true).into());
        let sub = |this: &mut Self| Box::new(this.counter(depth - 1));
        match self.rng.usize(..if depth == 0 { 6 } else { 14 }) {
            0..=2 => one,
            3 => Constant(true),
            4 => beside_anything(one),
            5 => Nil,
            6 | 7 => Not(sub(self)),
            8 => Place(self.quantifier(), sub(self)),
            9 => Place(Exists, one.into()),
            10 => And(sub(self), sub(self)),
            11 => Or(sub(self), sub(self)),
            // The `or` keeps the pair one operand.
            _ => Or(Par(one.clone().into(), one.into()).into(), sub(self)),
        }
    }

    /// Steps of pi in a row, with quantifiers between them. The last one uses a name.
    pub(crate) fn dialogue(&mut self, names: &[&'static str], steps: usize) -> Formula {
        if names.len() < 2 && self.rng.usize(..4) == 0 {
            let x = ["x", "y"][names.len()];
            let rest = self.dialogue(&[names, &[x]].concat(), steps);
            return Name(self.quantifier(), x.to_owned(), rest.into());
        }
        let name = self.rng.choice(names).copied().unwrap_or("d");
        let last = [format!("{name}<a>"), format!("{name}<{name}>"), format!("a<{name}>")];
        let label = match self.rng.usize(..8) {
            _ if steps == 0 => Label::Visible(self.rng.choice(last).unwrap()),
            0 => Label::Visible(format!("a({name})")),
            1 => Label::Visible(format!("a<new {name}>")),
            _ => Label::Any,
        };
        let rest = if steps == 0 { Constant(true) } else { self.dialogue(names, steps - 1) };
        let quantifier = if steps == 0 || self.rng.bool() { Exists } else { self.quantifier() };
        Strong(quantifier, vec![label], rest.into())
    }
}
