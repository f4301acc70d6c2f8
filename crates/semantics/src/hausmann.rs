//! Hausmann, Mossakowski and Schröder, *A Coalgebraic Approach to the Semantics of the Ambient
//! Calculus*: the GSOS LTS with labelled hardening (Figs. 3 to 5), as a coalgebra (Section 3.2).
//!
//! GSOS means that what an operator does follows from what its arguments do. So each operator
//! below is a function on [`Observation`]s, as in the corecursive definitions of Figs. 6 to 11.
//!
//! Two rules for `!P` are mended so that `τ` is reduction. (enter!) keeps `!P`, as Fig. 9 does, and
//! a rule (open!) lets one copy open another.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
};

use crate::ambients::{Capability, Concretion, Name, Process, Refusal, fragment, replacing};
pub use crate::gordon_cardelli::Act;

/// `β`, a hardening label.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum HAct {
    /// `enter n`: the prime is an ambient that would enter `n`.
    Enter(Name),
    /// `enter n`, overlined: the prime is the contents of `n`, which can be entered.
    CoEnter(Name),
    /// `exit n`: the prime is an ambient that would leave `n`.
    Exit(Name),
    /// `open n`, overlined: the prime is the contents of `n`, which can be opened.
    CoOpen(Name),
}

/// `⟨next, harden, names⟩(P)`. By Lemma 18, these are the transitions, the hardenings and the
/// free names of `P`. Congruent entries may repeat, and no list is empty.
#[derive(Clone, Debug, Default)]
pub struct Observation {
    /// The `P'` with `P --α--> P'`.
    pub next: BTreeMap<Act, Vec<Process>>,
    /// The `C` with `P --β--> C`, one for each α-equivalence class.
    pub harden: BTreeMap<HAct, Vec<Concretion>>,
    /// `fn(P)`.
    pub names: BTreeSet<Name>,
}

/// The coalgebra's structure map.
pub fn observe(process: &Process) -> Result<Observation, Refusal> {
    let covered = "Hausmann, Mossakowski and Schröder's LTS covers processes without messages";
    fragment::refuse(covered, process.subterms(), fragment::communicates)?;
    Ok(behaviour(&process.refreshed()))
}

fn behaviour(process: &Process) -> Observation {
    let mut own = Observation::default();
    if let Some((capability, n, p)) = process.as_action() {
        own.step(Act::Can(capability, n.clone()), p.clone()); // (pre), Fig. 7
        own.names = &p.free_names() | &BTreeSet::from([n.clone()]);
        return own;
    }
    if let Some((n, p)) = process.as_ambient() {
        return ambient(n, p, behaviour(p));
    }
    match process {
        // Figs. 6 and 8
        Process::Par(parts) => {
            let each: Vec<Observation> = parts.iter().map(behaviour).collect();
            for (i, p) in each.iter().enumerate() {
                own.include(p, |p1| replacing(parts, &[(i, p1)]));
                for (j, q) in each.iter().enumerate().filter(|(j, _)| *j != i) {
                    for result in meet(p, q) {
                        own.step(Act::Tau, replacing(parts, &[(i, &result), (j, &Process::NIL)]));
                    }
                }
            }
        }
        // Figs. 5 and 9
        Process::Bang(p) => {
            let copy = behaviour(&p.refreshed());
            own.include(&copy, |p1| p1.clone() | process.clone());
            let mut other = copy.clone();
            other.harden.values_mut().flatten().for_each(|c| *c = c.renamed(Process::refreshed));
            for result in meet(&copy, &other) {
                own.step(Act::Tau, result | process.clone());
            }
        }
        Process::New(n, p) => return restriction(n, behaviour(p)),
        _ => own.names = process.free_names(),
    }
    own
}

impl Observation {
    fn step(&mut self, act: Act, target: Process) {
        self.next.entry(act).or_default().push(target);
    }

    fn hardens(&mut self, label: HAct, concretion: Concretion) {
        self.harden.entry(label).or_default().push(concretion);
    }

    /// (|₁), (|₂), (|h₁), (|h₂), (!) and (!h): an argument acts, and `context` adds the bystanders.
    fn include(&mut self, argument: &Observation, context: impl Fn(&Process) -> Process) {
        for (act, targets) in &argument.next {
            targets.iter().for_each(|p| self.step(act.clone(), context(p)));
        }
        for (label, concretions) in &argument.harden {
            concretions.iter().for_each(|c| self.hardens(label.clone(), c.map_residue(&context)));
        }
        self.names.extend(argument.names.iter().cloned());
    }
}

/// (enter₁) and (open₁): the results of `P | Q` in which `P` is the active side.
fn meet(p: &Observation, q: &Observation) -> Vec<Process> {
    let mut results = Vec::new();
    for (label, concretions) in &q.harden {
        for d in concretions {
            match label {
                HAct::CoEnter(n) => {
                    for c in p.harden.get(&HAct::Enter(n.clone())).into_iter().flatten() {
                        let enter = |p1, p2| d.close(|q1, q2| Process::amb(n, q1 | p1) | p2 | q2);
                        results.push(c.close(enter));
                    }
                }
                HAct::CoOpen(n) => {
                    for p1 in
                        p.next.get(&Act::Can(Capability::Open, n.clone())).into_iter().flatten()
                    {
                        results.push(d.close(|q1, q2| p1.clone() | q1 | q2));
                    }
                }
                _ => {}
            }
        }
    }
    results
}

/// Fig. 10: (amb), (exit), and the four axioms of hardening.
fn ambient(n: &Name, p: &Process, inner: Observation) -> Observation {
    let mut own = Observation { names: inner.names, ..Observation::default() };
    own.names.insert(n.clone());
    for (act, targets) in inner.next {
        for moved in targets.into_iter().map(|p1| Process::amb(n, p1)) {
            match act.clone() {
                Act::Tau => own.step(Act::Tau, moved),
                Act::Can(Capability::In, m) => own.hardens(HAct::Enter(m), Concretion::of(moved)),
                Act::Can(Capability::Out, m) => own.hardens(HAct::Exit(m), Concretion::of(moved)),
                Act::Can(Capability::Open, _) => {}
            }
        }
    }
    for c in inner.harden.get(&HAct::Exit(n.clone())).into_iter().flatten() {
        own.step(Act::Tau, c.close(|p1, p2| Process::amb(n, p2) | p1));
    }
    own.hardens(HAct::CoEnter(n.clone()), Concretion::of(p.clone()));
    own.hardens(HAct::CoOpen(n.clone()), Concretion::of(p.clone()));
    own
}

/// Fig. 11: (ν) and (νh). In a concretion, `n` goes to the half that uses it, or around both.
fn restriction(n: &Name, mut inner: Observation) -> Observation {
    let restrict = |p: &mut Process| *p = Process::restrict(n, p.clone());
    inner.next.retain(|act, _| !matches!(act, Act::Can(_, m) if m == n));
    inner.next.values_mut().flatten().for_each(restrict);
    inner.harden.retain(|label, _| label.name() != n);
    for c in inner.harden.values_mut().flatten() {
        if !c.prime.mentions(n) {
            restrict(&mut c.residue);
        } else if !c.residue.mentions(n) {
            restrict(&mut c.prime);
        } else {
            c.private.insert(0, n.clone());
        }
    }
    inner.names.remove(n);
    inner
}

impl HAct {
    /// `fn(β)`.
    pub fn name(&self) -> &Name {
        let (HAct::Enter(n) | HAct::CoEnter(n) | HAct::Exit(n) | HAct::CoOpen(n)) = self;
        n
    }
}

impl fmt::Display for HAct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self {
            HAct::Enter(_) => "enter",
            HAct::CoEnter(_) => "co-enter",
            HAct::Exit(_) => "exit",
            HAct::CoOpen(_) => "co-open",
        };
        write!(f, "{kind} {}", self.name())
    }
}
