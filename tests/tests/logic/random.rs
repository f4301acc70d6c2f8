//! Random closed formulas, in which each variable of a fixed point is under an even number of `not`.

use ambigraph_random::Rng;

use crate::{
    formula::{Formula, Formula::*, Label, Quantifier},
    processes::Family,
};

/// The names in formulas. No process has the last.
pub(crate) const NAMES: [&str; 4] = ["a", "b", "c", "d"];

/// What a subformula may use.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    /// The variables of quantifiers.
    pub(crate) names: Vec<&'static str>,
    /// Those of fixed points, each with whether it is under an even number of `not`.
    pub(crate) variables: Vec<(String, bool)>,
    pub(crate) is_spatial: bool,
}

impl Scope {
    fn negated(&self) -> Scope {
        let variables = self.variables.iter().map(|(x, is_even)| (x.clone(), !is_even)).collect();
        Scope { variables, ..self.clone() }
    }
}

pub(crate) struct Random<'a> {
    pub(crate) rng: &'a mut Rng,
    pub(crate) family: Family,
}

pub(crate) fn beside_anything(formula: Formula) -> Formula {
    Par(formula.into(), Constant(true).into())
}

impl Random<'_> {
    pub(crate) fn any(&mut self) -> Formula {
        let depth = self.rng.usize(2..=4);
        *self.formula(&Scope::default(), depth)
    }

    /// One that speaks of a single state.
    pub(crate) fn spatial(&mut self) -> Formula {
        let depth = self.rng.usize(1..=3);
        *self.formula(&Scope { is_spatial: true, ..Scope::default() }, depth)
    }

    fn has_boxes(&self) -> bool {
        matches!(self.family, Family::Ambients | Family::Replicated)
    }

    pub(crate) fn formula(&mut self, scope: &Scope, depth: usize) -> Box<Formula> {
        let Some(depth) = depth.checked_sub(1) else { return self.atom(scope).into() };
        let sub = |this: &mut Self| this.formula(scope, depth);
        let (spatial, temporal) = if self.has_boxes() { (8, 6) } else { (2, 12) };
        let kinds = 5 + spatial + if scope.is_spatial { 0 } else { temporal };
        Box::new(match self.rng.usize(..kinds) {
            0 | 1 => Not(self.formula(&scope.negated(), depth)),
            2 => And(sub(self), sub(self)),
            3 => Or(sub(self), sub(self)),
            4 => Implies(self.formula(&scope.negated(), depth), sub(self)),
            kind if kind < 5 + spatial => self.space(scope, depth),
            _ => self.time(scope, depth),
        })
    }

    fn space(&mut self, scope: &Scope, depth: usize) -> Formula {
        match self.rng.usize(..if self.has_boxes() { 9 } else { 3 }) {
            0 | 1 => {
                let x = self.rng.choice(["x", "y"]).unwrap();
                let scope = Scope { names: [&scope.names[..], &[x]].concat(), ..scope.clone() };
                Name(self.quantifier(), x.to_owned(), self.formula(&scope, depth))
            }
            2..=4 => {
                // Only for spatial operands do a few copies of a replication stand for any number.
                let mut scope = scope.clone();
                scope.is_spatial |= self.family != Family::Ambients;
                let [a, b] = [(); 2].map(|()| self.rng.usize(..=depth));
                Par(self.formula(&scope, a), self.formula(&scope, b))
            }
            5 => Ambient(self.name(scope), self.formula(scope, depth)),
            6 => beside_anything(Ambient(self.name(scope), self.formula(scope, depth))),
            _ => Place(self.quantifier(), self.formula(scope, depth)),
        }
    }

    fn time(&mut self, scope: &Scope, depth: usize) -> Formula {
        let q = self.quantifier();
        match self.rng.usize(..if self.has_boxes() { 9 } else { 16 }) {
            0 => Next(q, self.formula(scope, depth)),
            1 | 2 => Finally(q, self.formula(scope, depth)),
            3 => Globally(q, self.formula(scope, depth)),
            4 => Until(q, self.formula(scope, depth), self.formula(scope, depth)),
            5 | 6 | 9 => {
                let (x, mut scope) = (format!("X{}", scope.variables.len()), scope.clone());
                scope.variables.push((x.clone(), true));
                let body = self.formula(&scope, depth + 1);
                if self.rng.bool() { Min(x, body) } else { Max(x, body) }
            }
            _ => self.modality(scope, depth),
        }
    }

    pub(crate) fn modality(&mut self, scope: &Scope, depth: usize) -> Formula {
        let labels = match self.rng.usize(..6) {
            // The visible labels of ambients are contexts, which the naive checker does not know.
            0 | 1 if !self.has_boxes() => vec![Label::Any],
            2 => vec![self.label(scope), self.label(scope)],
            _ => vec![self.label(scope)],
        };
        let (q, a) = (self.quantifier(), self.formula(scope, depth));
        if self.rng.usize(..4) == 0 { Weak(q, labels, a) } else { Strong(q, labels, a) }
    }

    pub(crate) fn label(&mut self, scope: &Scope) -> Label {
        let rules: &[_] = match self.family {
            Family::Ccs => &["sync", "tau"],
            Family::Pi => &["comm", "tau"],
            _ => &["in", "out", "open"],
        };
        let (channel, m) = (self.name(scope), self.name(scope));
        let new = if self.rng.bool() { "d".to_owned() } else { self.name(scope) };
        Label::Visible(match (self.family, self.rng.usize(..12)) {
            (_, 0 | 1) => return Label::Tau,
            (Family::Ambients | Family::Replicated, _) | (_, 2) => {
                return Label::Rule(self.rng.choice(rules).unwrap());
            }
            (Family::Ccs, 3..=7) => channel,
            (Family::Ccs, _) => format!("'{channel}"),
            (Family::Pi, 3 | 4) => format!("{channel}({m})"),
            (Family::Pi, 5) => format!("{channel}({new})"),
            (Family::Pi, 6) => format!("{channel}({m}, {new})"),
            (Family::Pi, 7 | 8) => format!("{channel}<{m}>"),
            (Family::Pi, 9) => format!("{channel}<{new}>"),
            _ => format!("{channel}<new {new}>"),
        })
    }

    pub(crate) fn atom(&mut self, scope: &Scope) -> Formula {
        let usable: Vec<_> = scope.variables.iter().filter(|(_, is_even)| *is_even).collect();
        if !scope.is_spatial && !usable.is_empty() && self.rng.usize(..6) > 0 {
            return Variable(self.rng.choice(usable).unwrap().0.clone());
        }
        let (n, m) = (self.name(scope), self.name(scope));
        let any = |name: &str| Ambient(name.to_owned(), Constant(true).into());
        let somewhere = |a| Place(Quantifier::Exists, beside_anything(a).into()).into();
        match self.rng.usize(..if self.has_boxes() { 12 } else { 6 }) {
            0 => Constant(self.rng.bool()),
            1 => Nil,
            2 if !scope.is_spatial => Terminal,
            3..=5 if !scope.is_spatial && !self.has_boxes() => {
                Strong(Quantifier::Exists, vec![self.label(scope)], Constant(true).into())
            }
            2 | 3 => Par(Not(Nil.into()).into(), Not(Nil.into()).into()),
            _ if !self.has_boxes() => Nil,
            4 => Ambient(n, Nil.into()),
            5 | 6 => any(&n),
            7 | 8 => beside_anything(any(&n)),
            // A spelling that a pattern has twice is one name, but in `n[] | n[]` it may be two.
            kind if kind == 9 || n == m => Has(format!("{n}[]"), somewhere(any(&n))),
            10 => Has(format!("{n}[] | {m}[]"), somewhere(Par(any(&n).into(), any(&m).into()))),
            _ => Has(format!("{n}[{m}[]]"), somewhere(Ambient(n, beside_anything(any(&m)).into()))),
        }
    }

    pub(crate) fn name(&mut self, scope: &Scope) -> String {
        let variable = self.rng.choice(&scope.names).filter(|_| self.rng.usize(..4) > 0);
        let known = if self.has_boxes() { 3 } else { 2 };
        let count = if self.rng.usize(..6) == 0 { NAMES.len() } else { known };
        variable.copied().unwrap_or(NAMES[self.rng.usize(..count)]).to_owned()
    }

    pub(crate) fn quantifier(&mut self) -> Quantifier {
        if self.rng.bool() { Quantifier::Exists } else { Quantifier::Forall }
    }
}
