//! Formulas as plain trees, and their text.

use std::fmt;

use itertools::Itertools;

type Sub = Box<Formula>;

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Constant(bool),
    Not(Sub),
    And(Sub, Sub),
    Or(Sub, Sub),
    Implies(Sub, Sub),
    Nil,
    Ambient(String, Sub),
    Par(Sub, Sub),
    /// `somewhere` and `everywhere`.
    Place(Quantifier, Sub),
    /// `exists` and `forall`.
    Name(Quantifier, String, Sub),
    /// A pattern, and a spatial formula that says the same.
    Has(String, Sub),
    Terminal,
    Next(Quantifier, Sub),
    Finally(Quantifier, Sub),
    Globally(Quantifier, Sub),
    Until(Quantifier, Sub, Sub),
    Strong(Quantifier, Vec<Label>, Sub),
    Weak(Quantifier, Vec<Label>, Sub),
    Min(String, Sub),
    Max(String, Sub),
    Variable(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    Forall,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Any,
    Tau,
    Rule(&'static str),
    /// As `lts` writes it: `'a`, `a(b)` or `a<new b>`.
    Visible(String),
}

impl Quantifier {
    /// Whether some or all of `cases` are true.
    pub(crate) fn of(self, mut cases: impl Iterator<Item = bool>) -> bool {
        match self {
            Quantifier::Exists => cases.any(|it| it),
            Quantifier::Forall => cases.all(|it| it),
        }
    }

    fn pick<T>(self, exists: T, forall: T) -> T {
        if self == Quantifier::Exists { exists } else { forall }
    }
}

impl Formula {
    fn operands(&self) -> Vec<&Formula> {
        use Formula::*;
        match self {
            Constant(_) | Nil | Terminal | Variable(_) => vec![],
            And(a, b) | Or(a, b) | Implies(a, b) | Par(a, b) | Until(_, a, b) => vec![a, b],
            Not(a) | Ambient(_, a) | Place(_, a) | Name(_, _, a) | Has(_, a) => vec![a],
            Next(_, a) | Finally(_, a) | Globally(_, a) => vec![a],
            Strong(_, _, a) | Weak(_, _, a) | Min(_, a) | Max(_, a) => vec![a],
        }
    }

    /// This formula and all those in it.
    pub(crate) fn subformulas(&self) -> Vec<&Formula> {
        let below = self.operands().into_iter().flat_map(Formula::subformulas);
        std::iter::once(self).chain(below).collect()
    }

    /// Whether it speaks of one state alone.
    pub(crate) fn is_spatial(&self) -> bool {
        use Formula::*;
        !self.subformulas().iter().any(|it| {
            matches!(it, Next(..) | Finally(..) | Globally(..) | Until(..) | Terminal)
                || matches!(it, Strong(..) | Weak(..) | Min(..) | Max(..) | Variable(_))
        })
    }

    /// A number of alike components that a spatial formula cannot tell from any greater number.
    pub(crate) fn threshold(&self) -> usize {
        match self {
            Formula::Constant(_) => 0,
            Formula::Nil => 1,
            Formula::Ambient(..) => 2,
            Formula::Par(a, b) => a.threshold() + b.threshold(),
            Formula::Place(_, a) => a.threshold().max(1),
            _ => self.operands().into_iter().map(Formula::threshold).max().unwrap_or(0),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Formula::*;
        let list = |labels: &[Label]| labels.iter().join(", ");
        match self {
            Constant(value) => write!(f, "{value}"),
            Not(a) => write!(f, "not {a}"),
            And(a, b) => write!(f, "({a} and {b})"),
            Or(a, b) => write!(f, "({a} or {b})"),
            Implies(a, b) => write!(f, "({a} implies {b})"),
            Nil => write!(f, "0"),
            Ambient(name, a) => write!(f, "{name}[{a}]"),
            Par(a, b) => write!(f, "({a} | {b})"),
            Place(q, a) => write!(f, "{} {a}", q.pick("somewhere", "everywhere")),
            Name(q, x, a) => write!(f, "({} {x}. {a})", q.pick("exists", "forall")),
            Has(pattern, _) => write!(f, "has({pattern})"),
            Terminal => write!(f, "terminal"),
            Next(q, a) => write!(f, "{}X {a}", q.pick('E', 'A')),
            Finally(q, a) => write!(f, "{}F {a}", q.pick('E', 'A')),
            Globally(q, a) => write!(f, "{}G {a}", q.pick('E', 'A')),
            Until(q, a, b) => write!(f, "{}({a} U {b})", q.pick('E', 'A')),
            Strong(q, l, a) => write!(f, "{}{}{} {a}", q.pick('<', '['), list(l), q.pick('>', ']')),
            Weak(q, l, a) => {
                write!(f, "{}{}{} {a}", q.pick("<<", "[["), list(l), q.pick(">>", "]]"))
            }
            Min(x, a) => write!(f, "(min {x}. {a})"),
            Max(x, a) => write!(f, "(max {x}. {a})"),
            Variable(x) => write!(f, "{x}"),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::Any => write!(f, "-"),
            Label::Tau => write!(f, "tau"),
            Label::Rule(rule) => write!(f, "rule {rule}"),
            Label::Visible(text) => write!(f, "\"{text}\""),
        }
    }
}
