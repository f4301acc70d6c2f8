//! Contexts as labels: Bonchi, Gadducci and Monreale, Section 8.

use ambigraph_syntax::Name as Spelling;

use super::{Capability, Congruence, Key, Message, Name, Process, Substitution};

/// `P --C[-]--> Q`: in the context `C`, the process reduces to `Q`.
#[derive(Clone, Debug)]
pub struct Transition {
    /// `C[-]`, which may have variables.
    pub label: Process,
    /// `Q`, with the same variables.
    pub target: Process,
}

impl Transition {
    /// A key for the transitions of `source`, up to congruence and the names of the label's
    /// variables. It is the key of a generic instance, in which each variable is a marker.
    pub fn key(&self, source: &Process, congruence: Congruence) -> Key {
        // No user can spell a name that starts with a digit.
        let marker = |kind: &str, i: usize| Name::from(format!("{i}{kind}"));
        let mut names = Substitution::default();
        let borrowed = &self.label.free_names() - &source.free_names();
        for (i, x) in borrowed.iter().filter(|x| x.spelling().starts_with('?')).enumerate() {
            names = names.name(x, &marker("name", i));
        }
        let pair = Process::amb(&marker("label", 0), self.label.clone())
            | Process::amb(&marker("target", 0), self.target.clone());
        let variables = self.label.subterms().filter_map(|term| match term {
            Process::Variable(variable, inputs) => Some((variable, inputs)),
            _ => None,
        });
        // A label of this calculus has at most two process variables.
        let [first, second] = [0, 1].map(|swap| {
            let mut instance = names.clone();
            for (i, (variable, inputs)) in variables.clone().enumerate() {
                let uses =
                    inputs.iter().map(|(x, _)| Process::Output((&Name::from(x.clone())).into()));
                let generic = Process::amb(&marker("process", i ^ swap), uses.collect());
                instance = instance.process(variable.clone(), generic);
            }
            congruence.key(&instance.apply(&pair))
        });
        first.min(second)
    }
}

/// The variables that a label may use.
#[derive(Clone, Debug)]
pub struct Variables {
    /// The name variable `x`.
    pub x: Name,
    /// The process variable `X1`.
    pub x1: Spelling,
    /// The process variable `X2`.
    pub x2: Spelling,
}

impl Variables {
    /// Variables that `process` does not use.
    pub fn avoiding(process: &Process) -> Variables {
        let taken = process.process_variables();
        let unused = |after: usize| {
            let number = (after + 1..).find(|i| !taken.contains(format!("X{i}").as_str()));
            number.unwrap_or_default()
        };
        let mut x = String::from("?x");
        while process.mentions(&x.as_str().into()) {
            x.push('\'');
        }
        let [x1, x2] = [unused(0), unused(unused(0))].map(|i| format!("X{i}").into());
        Variables { x: x.into(), x1, x2 }
    }

    /// `X1`, as a process.
    pub fn first(&self) -> Process {
        Process::variable(self.x1.clone())
    }

    /// `X2`, as a process.
    pub fn second(&self) -> Process {
        Process::variable(self.x2.clone())
    }

    /// `X1{M/x}`, for the `x` that [`Label::Output`] binds.
    pub(crate) fn receiving(&self, message: Message) -> Process {
        Process::Variable(self.x1.clone(), vec![(RECEIVER.into(), message)])
    }
}

const RECEIVER: &str = "x";

/// The contexts of Table 5, and the two that communication adds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    /// `-`.
    Tau,
    /// `x[- | X1] | m[X2]`.
    In(Name),
    /// `- | m[X2]`.
    InAmb(Name),
    /// `- | x[in m.X1 | X2]`.
    CoIn(Name),
    /// `m[x[- | X1] | X2]`.
    Out(Name),
    /// `m[- | X2]`.
    OutAmb(Name),
    /// `- | n[X1]`.
    Open(Name),
    /// `- | open n.X1`.
    CoOpen(Name),
    /// `- | <x>`.
    Input,
    /// `- | (x).X1`.
    Output,
}

impl Label {
    /// The name that the process must share with the context.
    pub fn name(&self) -> Option<&Name> {
        use Label::*;
        match self {
            In(m) | InAmb(m) | CoIn(m) | Out(m) | OutAmb(m) | Open(m) | CoOpen(m) => Some(m),
            Tau | Input | Output => None,
        }
    }

    /// The context.
    pub fn context(&self, variables: &Variables) -> Process {
        let (x, x1, x2) = (&variables.x, variables.first(), variables.second());
        let (amb, hole) = (Process::amb, Process::Hole);
        match self {
            Label::Tau => hole,
            Label::In(m) => amb(x, hole | x1) | amb(m, x2),
            Label::InAmb(m) => hole | amb(m, x2),
            Label::CoIn(m) => hole | amb(x, Process::action(Capability::In, m, x1) | x2),
            Label::Out(m) => amb(m, amb(x, hole | x1) | x2),
            Label::OutAmb(m) => amb(m, hole | x2),
            Label::Open(n) => hole | amb(n, x1),
            Label::CoOpen(n) => hole | Process::action(Capability::Open, n, x1),
            Label::Input => hole | Process::Output(x.into()),
            Label::Output => {
                let bound = Name::from(RECEIVER);
                let then = variables.receiving((&bound).into());
                hole | Process::Input(bound, then.into())
            }
        }
    }

    /// The transition with this label.
    pub fn to(&self, target: Process, variables: &Variables) -> Transition {
        Transition { label: self.context(variables), target }
    }
}
