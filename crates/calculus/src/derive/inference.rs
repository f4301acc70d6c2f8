//! Derived rules as they are written on paper: premises, a line, a conclusion.

use std::fmt;

use ambigraph_syntax::{Signature, Term, print};

use super::{LtsRule, Replacement, SideCondition, SosRule, lts::PRIVATE};

/// A statement about processes, whose terms are printed in the calculus's own notation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    /// A source, a label and a target.
    Step([String; 3]),
    /// Two sides, and the sign between them: `≡`, `∈`, `∉`, `≠` or `=`.
    Relation(String, char, String),
}

/// One rule, ready to be laid out.
#[derive(Clone, Debug)]
pub struct Inference {
    /// Its name, followed by the length of its lists if they are written out.
    pub name: String,
    /// The premises about processes.
    pub premises: Vec<Formula>,
    /// The side conditions.
    pub conditions: Vec<Formula>,
    /// The source, the label and the target of the conclusion.
    pub conclusion: [String; 3],
}

impl Inference {
    /// All that stands above the line.
    pub fn above(&self) -> impl Iterator<Item = &Formula> {
        self.premises.iter().chain(&self.conditions)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Step([source, label, target]) => {
                write!(f, "{source}  --( {label} )-->  {target}")
            }
            Formula::Relation(left, sign, right) => write!(f, "{left} {sign} {right}"),
        }
    }
}

impl SideCondition {
    /// The condition, about the process written `source`.
    fn formula(&self, source: &str) -> Formula {
        let apart =
            |value, set: &str| Formula::Relation(format!("fn({value}) ∩ {set}"), '=', "∅".into());
        match self {
            SideCondition::Free(name) => Formula::Relation(name.to_string(), '∉', PRIVATE.into()),
            SideCondition::Visible(name) => {
                Formula::Relation(name.to_string(), '∈', format!("fn({source})"))
            }
            SideCondition::Differ(a, name) => {
                let sign = if name.ends_with('*') { '∉' } else { '≠' };
                Formula::Relation(a.to_string(), sign, name.to_string())
            }
            SideCondition::Apart(value) => apart(value, PRIVATE),
            SideCondition::ApartFromBox(value, name) => apart(value, &format!("private({name})")),
        }
    }
}

impl LtsRule {
    /// The source and the target in full: for a silent rule, inside `(new A)C[…]`.
    pub fn ends(&self, signature: &Signature) -> [String; 2] {
        [&self.source, &self.target].map(|term| match print(signature, term) {
            text if self.is_silent() => format!("(new {PRIVATE})C[{text}]"),
            text => text,
        })
    }

    /// The rule, written out.
    pub fn inference(&self, signature: &Signature) -> Inference {
        let [source, target] = self.ends(signature);
        Inference {
            name: titled(&self.name, self.length),
            premises: vec![Formula::Relation("P".into(), '≡', source)],
            conditions: self.conditions.iter().map(|c| c.formula("P")).collect(),
            conclusion: ["P".into(), print(signature, &self.label), target],
        }
    }
}

impl SosRule {
    /// The rule, written out.
    pub fn inference(&self, signature: &Signature) -> Inference {
        let show = |term: &Term| print(signature, term);
        let pairs = self.substitution.iter().map(|pair| match pair {
            Replacement::Name(variable, name) => format!("{name}/{variable}"),
            Replacement::Process(variable, process) => format!("{}/{variable}", show(process)),
        });
        let mut target = show(&self.target);
        if !self.substitution.is_empty() {
            target += &format!("{{{}}}", pairs.collect::<Vec<_>>().join(", "));
        }
        let free: Vec<_> = self.free.iter().map(|name| format!("{name} free")).collect();
        let label = |label: &Term| match &free[..] {
            [] => show(label),
            _ => format!("{} if {}", show(label), free.join(", ")),
        };
        let step =
            |p: &super::Premise| Formula::Step([show(&p.source), label(&p.label), "P'".into()]);
        Inference {
            name: titled(&self.name, self.length),
            premises: self.premise.iter().map(step).collect(),
            conditions: self.conditions.iter().map(|c| c.formula(&show(&self.source))).collect(),
            conclusion: [show(&self.source), label(&self.label), target],
        }
    }
}

fn titled(name: &str, length: Option<usize>) -> String {
    length.map_or_else(|| name.to_owned(), |length| format!("{name}/{length}"))
}
