//! Harnesses (Section 4.3), and how a process interacts with one (Theorem 3).

use super::{Act, hardenings, lts::exercise, transitions};
use crate::ambients::{Capability, Concretion, Label, Process, Transition, Variables};

/// `H ::= - | (νn)H | P | H | H | Q | n[H]`.
#[derive(Clone, Debug)]
pub struct Harness(Process);

impl Harness {
    /// The context as a harness, if it has one hole, and that hole runs.
    pub fn new(context: Process) -> Option<Harness> {
        fn runs(context: &Process) -> bool {
            let passes = matches!(context, Process::Par(_) | Process::New(..))
                || context.as_ambient().is_some();
            *context == Process::Hole || (passes && context.children().iter().any(runs))
        }
        let holes = context.subterms().filter(|term| **term == Process::Hole).count();
        (holes == 1 && runs(&context)).then_some(Harness(context))
    }

    /// `H{P}`. Unlike a context, a harness captures no name.
    pub fn fill(&self, process: &Process) -> Process {
        self.0.fill(process)
    }
}

/// The clauses (Act Inter) of Theorem 3 that hold of `process`. Each label is the least harness `H`
/// of its clause, with variables for its parts, and each target is the `R` with `H{P} → R`.
pub fn interactions(process: &Process) -> Vec<Transition> {
    let variables = Variables::avoiding(process);
    let visible = transitions(process).into_iter().filter(|(_, act, _)| *act != Act::Tau);
    let mut found: Vec<_> = visible.map(|(_, act, p)| of_transition(&act, p, &variables)).collect();
    found.extend(hardenings(process).iter().flat_map(|c| of_concretion(c, &variables)));
    found
}

/// (Act Proc), (Inter In), (Inter Out) and (Inter Open), for `P --act--> P'`.
pub(crate) fn of_transition(act: &Act, p1: Process, variables: &Variables) -> Transition {
    let (amb, m, r1, r2) = (Process::amb, &variables.x, variables.first(), variables.second());
    let (label, target) = match act {
        Act::Tau => (Label::Tau, p1),
        Act::Can(Capability::In, n) => (Label::In(n.clone()), amb(n, amb(m, p1 | r1) | r2)),
        Act::Can(Capability::Out, n) => (Label::Out(n.clone()), amb(m, p1 | r1) | amb(n, r2)),
        Act::Can(Capability::Open, n) => (Label::Open(n.clone()), p1 | r1),
    };
    label.to(target, variables)
}

/// (Inter Input), (Inter Output) and the four cases of (Inter Amb), for `P > C`.
pub(crate) fn of_concretion(c: &Concretion, variables: &Variables) -> Vec<Transition> {
    let (amb, r1, r2) = (Process::amb, || variables.first(), || variables.second());
    let mut found = Vec::new();
    if let Some((n, q)) = c.prime.as_ambient() {
        for (m, q1) in exercise(q, Capability::In) {
            found.push((Label::InAmb(m.clone()), c.close(|_, p1| p1 | amb(&m, amb(n, q1) | r2()))));
        }
        for (m, q1) in exercise(q, Capability::Out) {
            found
                .push((Label::OutAmb(m.clone()), c.close(|_, p1| amb(n, q1) | amb(&m, p1 | r2()))));
        }
        let entered = amb(n, q.clone() | amb(&variables.x, r1() | r2()));
        found.push((Label::CoIn(n.clone()), c.close(|_, p1| entered | p1)));
        found.push((Label::CoOpen(n.clone()), c.close(|_, p1| q.clone() | p1) | r1()));
    } else if let Process::Input(x, p1) = &c.prime {
        found.push((Label::Input, c.close(|_, p2| p1.substitute(x, &(&variables.x).into()) | p2)));
    } else if let Process::Output(message) = &c.prime {
        found.push((Label::Output, c.close(|_, p1| p1 | variables.receiving(message.clone()))));
    }
    found.retain(|(label, _)| label.name().is_none_or(|n| !c.private.contains(n)));
    found.into_iter().map(|(label, target)| label.to(target, variables)).collect()
}
