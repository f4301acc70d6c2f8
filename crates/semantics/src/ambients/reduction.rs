//! Reduction and barbs: Gordon and Cardelli, Sections 2 and 3, which extend Bonchi, Gadducci and
//! Monreale's Table 3.

use std::collections::BTreeSet;

use super::{Capability, Name, Process, process::replacing};

/// One way to write a process as `(νA)(prime | rest)`.
struct Split {
    /// `A`, whose names occur nowhere else.
    private: Vec<Name>,
    /// A process that is no composition, restriction or replication.
    prime: Process,
    rest: Process,
}

impl Split {
    /// `(νA)(process | rest)`.
    fn around(&self, process: Process) -> Process {
        Process::restrict_all(&self.private, process | self.rest.clone())
    }
}

/// The ways to single out a `wanted` prime. The bound names of `process` must be distinct.
fn splits(process: &Process, wanted: &dyn Fn(&Process) -> bool) -> Vec<Split> {
    match process {
        Process::Par(parts) => {
            let each = parts.iter().enumerate().flat_map(|(i, part)| {
                let beside = move |s: Split| Split { rest: replacing(parts, &[(i, &s.rest)]), ..s };
                splits(part, wanted).into_iter().map(beside)
            });
            each.collect()
        }
        Process::New(name, body) => {
            let mut found = splits(body, wanted);
            found.iter_mut().for_each(|split| split.private.insert(0, name.clone()));
            found
        }
        Process::Bang(body) => {
            let copy = splits(&body.refreshed(), wanted).into_iter();
            copy.map(|split| Split { rest: split.rest | process.clone(), ..split }).collect()
        }
        prime if wanted(prime) => {
            vec![Split { private: Vec::new(), prime: prime.clone(), rest: Process::NIL }]
        }
        _ => Vec::new(),
    }
}

/// Each `n`, `P` and `(νA)(- | rest)` such that `process ≡ (νA)(n[P] | rest)`, for any `n` or one.
fn ambients(process: &Process, name: Option<&Name>) -> Vec<(Name, Process, Split)> {
    let wanted = |p: &Process| p.as_ambient().is_some_and(|(n, _)| name.is_none_or(|m| m == n));
    let found = splits(process, &wanted).into_iter().filter_map(|split| {
        let (name, body) = split.prime.as_ambient()?;
        Some((name.clone(), body.clone(), split))
    });
    found.collect()
}

/// Each `n` and `Q` such that `process ≡ (νA)(M n.P | rest)`, `n ∉ A` and `Q = (νA)(P | rest)`.
fn actions(process: &Process, capability: Capability) -> Vec<(Name, Process)> {
    let wanted = |p: &Process| p.as_action().is_some_and(|(c, ..)| c == capability);
    let found = splits(process, &wanted).into_iter().filter_map(|split| {
        let (_, name, then) = split.prime.as_action()?;
        (!split.private.contains(name)).then(|| (name.clone(), split.around(then.clone())))
    });
    found.collect()
}

/// The axiom behind a reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Axiom {
    /// `n[in m.P | Q] | m[R] → m[n[P | Q] | R]`.
    In,
    /// `m[n[out m.P | Q] | R] → n[P | Q] | m[R]`.
    Out,
    /// `open n.P | n[Q] → P | Q`.
    Open,
    /// `(x).P | <M> → P{x ← M}`.
    Comm,
}

/// One reduction.
#[derive(Clone, Debug)]
pub struct Reduct {
    /// Its axiom.
    pub axiom: Axiom,
    /// Its result.
    pub target: Process,
}

/// Every `Q` with `P → Q`, up to congruence. Congruent ones may repeat.
pub fn reducts(process: &Process) -> Vec<Reduct> {
    reduce(&process.refreshed())
}

fn reduce(process: &Process) -> Vec<Reduct> {
    let amb = Process::amb;
    let mut found = Vec::new();
    for first in splits(process, &|_| true) {
        // Both partners lie in the scope of both sets of private names.
        let mut with = |axiom, second: &Split, result| {
            let target = Process::restrict_all(&first.private, second.around(result));
            found.push(Reduct { axiom, target });
        };
        let alone = Split { private: Vec::new(), prime: Process::NIL, rest: first.rest.clone() };
        if let Some((n, body)) = first.prime.as_ambient() {
            for inner in reduce(body) {
                with(inner.axiom, &alone, amb(n, inner.target));
            }
            for (m, moved) in actions(body, Capability::In) {
                for (_, r, host) in ambients(&first.rest, Some(&m)) {
                    with(Axiom::In, &host, amb(&m, amb(n, moved.clone()) | r));
                }
            }
            for (k, inside, child) in ambients(body, None) {
                for (_, moved) in actions(&inside, Capability::Out).iter().filter(|(m, _)| m == n) {
                    let apart = amb(&k, moved.clone()) | amb(n, child.rest.clone());
                    with(Axiom::Out, &alone, Process::restrict_all(&child.private, apart));
                }
            }
        } else if let Some((Capability::Open, n, p)) = first.prime.as_action() {
            for (_, q, opened) in ambients(&first.rest, Some(n)) {
                with(Axiom::Open, &opened, p.clone() | q);
            }
        } else if let Process::Input(x, p) = &first.prime {
            for output in splits(&first.rest, &|p| matches!(p, Process::Output(_))) {
                with(Axiom::Comm, &output, p.substitute(x, output.prime.messages()[0]));
            }
        }
    }
    found
}

/// The names `n` with `P ↓ n`: `P ≡ (νA)(n[Q] | R)` and `n ∉ A`.
pub fn barbs(process: &Process) -> BTreeSet<Name> {
    let public =
        |(name, _, split): (Name, _, Split)| (!split.private.contains(&name)).then_some(name);
    ambients(&process.refreshed(), None).into_iter().filter_map(public).collect()
}
