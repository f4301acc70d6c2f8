//! Pre-actions (Table IV) and τ-actions (Table V), with those of communication (Table X).

use std::fmt;

use super::system::check_process;
use crate::ambients::{Capability, Concretion, Name, Process, Refusal, replacing};

/// `π`: what a process could do if it had a partner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PreAction {
    /// `in_n`, `out_n` or `open_n`.
    Can(Capability, Name),
    /// `enter_n`: the prime is an ambient that would enter `n`.
    Enter(Name),
    /// `exit_n`: the prime is an ambient that would leave `n`.
    Exit(Name),
    /// `amb_n`: the prime is the contents of `n`.
    Amb(Name),
    /// `(E)` for every `E` at once: the outcome has this variable where `E` goes.
    Input(Name),
    /// `⟨-⟩`: the prime is the output.
    Output,
}

/// `O ::= P | K`.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// `P`.
    Process(Process),
    /// `K`.
    Concretion(Concretion),
}

/// Every `π` and `O` with `P --π--> O`. Unlike actions, they are defined for any of their processes.
pub fn pre_actions(process: &Process) -> Result<Vec<(PreAction, Outcome)>, Refusal> {
    check_process(process)?;
    Ok(moves(&process.refreshed()).pre)
}

#[derive(Default)]
pub(super) struct Moves {
    pub(super) pre: Vec<(PreAction, Outcome)>,
    pub(super) silent: Vec<Process>,
}

/// The bound names of `process` must be distinct.
pub(super) fn moves(process: &Process) -> Moves {
    let only = |action, outcome| Moves { pre: vec![(action, outcome)], silent: Vec::new() };
    if let Some((capability, n, p)) = process.as_action() {
        return only(PreAction::Can(capability, n.clone()), Outcome::Process(p.clone())); // (π Pfx)
    }
    if let Some((n, p)) = process.as_ambient() {
        return ambient(n, p);
    }
    match process {
        Process::Input(x, p) => only(PreAction::Input(x.clone()), Outcome::Process((**p).clone())),
        Process::Output(_) => {
            only(PreAction::Output, Outcome::Concretion(Concretion::of(process.clone())))
        }
        // (π Repl Pfx)
        Process::Bang(prefix) => moves(&prefix.refreshed()).within(|p| p.clone() | process.clone()),
        Process::New(n, p) => restriction(n, moves(p)),
        Process::Par(parts) => composition(parts),
        _ => Moves::default(),
    }
}

impl Moves {
    /// Puts each process, and each concretion's residue, in a context.
    fn within(&self, context: impl Fn(&Process) -> Process) -> Moves {
        let pre = self.pre.iter().map(|(action, outcome)| {
            let outcome = match outcome {
                Outcome::Process(p) => Outcome::Process(context(p)),
                Outcome::Concretion(k) => Outcome::Concretion(k.map_residue(&context)),
            };
            (action.clone(), outcome)
        });
        Moves { pre: pre.collect(), silent: self.silent.iter().map(&context).collect() }
    }
}

/// (π Enter), (π Exit), (π Amb), (τ Exit) and (τ Amb).
fn ambient(n: &Name, p: &Process) -> Moves {
    let concretion = |prime| Outcome::Concretion(Concretion::of(prime));
    let inner = moves(p);
    let mut silent: Vec<Process> = inner.silent.into_iter().map(|q| Process::amb(n, q)).collect();
    let mut pre = vec![(PreAction::Amb(n.clone()), concretion(p.clone()))];
    for step in inner.pre {
        match step {
            (PreAction::Can(Capability::In, m), Outcome::Process(p1)) => {
                pre.push((PreAction::Enter(m), concretion(Process::amb(n, p1))));
            }
            (PreAction::Can(Capability::Out, m), Outcome::Process(p1)) => {
                pre.push((PreAction::Exit(m), concretion(Process::amb(n, p1))));
            }
            (PreAction::Exit(m), Outcome::Concretion(k)) if m == *n => {
                silent.push(k.close(|leaver, p2| leaver | Process::amb(n, p2)));
            }
            _ => {}
        }
    }
    Moves { pre, silent }
}

/// (π Res) and (τ Res). A concretion shares `r` if its prime uses it.
fn restriction(r: &Name, inner: Moves) -> Moves {
    let restrict = |p: &Process| Process::restrict(r, p.clone());
    let public = inner.pre.into_iter().filter(|(action, _)| action.name() != Some(r));
    let pre = public.map(|(action, outcome)| {
        let outcome = match outcome {
            Outcome::Process(p) => Outcome::Process(restrict(&p)),
            Outcome::Concretion(k) if k.prime.mentions(r) => Outcome::Concretion(k.sharing(r)),
            Outcome::Concretion(k) => Outcome::Concretion(k.map_residue(restrict)),
        };
        (action, outcome)
    });
    Moves { pre: pre.collect(), silent: inner.silent.iter().map(restrict).collect() }
}

/// (τ Enter), (τ Open), (τ Comm), (π Par) and (τ Par).
fn composition(parts: &[Process]) -> Moves {
    let own: Vec<Moves> = parts.iter().map(moves).collect();
    let offers = || own.iter().enumerate().flat_map(|(i, m)| m.pre.iter().map(move |o| (i, o)));
    let mut all = Moves::default();
    for (j, (passive, outcome)) in offers() {
        let Outcome::Concretion(k) = outcome else { continue };
        for (i, offer) in offers().filter(|(i, _)| *i != j) {
            let result = match (offer, passive) {
                ((PreAction::Enter(m), Outcome::Concretion(mover)), PreAction::Amb(n))
                    if m == n =>
                {
                    mover.close(|p1, p2| k.close(|q1, q2| Process::amb(n, p1 | q1) | p2 | q2))
                }
                (
                    (PreAction::Can(Capability::Open, m), Outcome::Process(p1)),
                    PreAction::Amb(n),
                ) if m == n => p1.clone() | k.close(|q1, q2| q1 | q2),
                ((PreAction::Input(x), Outcome::Process(q1)), PreAction::Output) => {
                    k.close(|output, p1| p1 | q1.substitute(x, output.messages()[0]))
                }
                _ => continue,
            };
            all.silent.push(replacing(parts, &[(i, &result), (j, &Process::NIL)]));
        }
    }
    for (i, moves) in own.iter().enumerate() {
        let lifted = moves.within(|p| replacing(parts, &[(i, p)]));
        all.pre.extend(lifted.pre);
        all.silent.extend(lifted.silent);
    }
    all
}

impl PreAction {
    /// `fn(π)`.
    fn name(&self) -> Option<&Name> {
        use PreAction::*;
        match self {
            Can(_, n) | Enter(n) | Exit(n) | Amb(n) => Some(n),
            Input(_) | Output => None,
        }
    }
}

impl fmt::Display for PreAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            PreAction::Can(capability, n) => write!(f, "{}_{n}", capability.keyword()),
            PreAction::Enter(n) => write!(f, "enter_{n}"),
            PreAction::Exit(n) => write!(f, "exit_{n}"),
            PreAction::Amb(n) => write!(f, "amb_{n}"),
            PreAction::Input(x) => write!(f, "({x})"),
            PreAction::Output => f.write_str("⟨-⟩"),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Process(p) => p.fmt(f),
            Outcome::Concretion(k) => k.fmt(f),
        }
    }
}
