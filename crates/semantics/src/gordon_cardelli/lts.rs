//! The labelled transition system of Section 4.2.

use std::fmt;

use super::hardening::harden;
use crate::ambients::{Capability, Concretion, Name, Process};

/// `α ::= τ | in n | out n | open n`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Act {
    /// A step of the process alone.
    Tau,
    /// A capability at the top level.
    Can(Capability, Name),
}

impl fmt::Display for Act {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Act::Tau => f.write_str("τ"),
            Act::Can(capability, n) => write!(f, "{} {n}", capability.keyword()),
        }
    }
}

/// Every `α` and `Q` with `P --α--> Q`, after the name of the last rule used.
pub fn transitions(process: &Process) -> Vec<(&'static str, Act, Process)> {
    let process = process.refreshed();
    let silent = silent(&process).into_iter().map(|(rule, q)| (rule, Act::Tau, q));
    let visible = Capability::ALL.into_iter().flat_map(|capability| {
        let found = exercise(&process, capability).into_iter();
        found.map(move |(n, q)| ("Trans Cap", Act::Can(capability, n), q))
    });
    silent.chain(visible).collect()
}

/// (Trans Cap), for one capability.
pub(super) fn exercise(process: &Process, capability: Capability) -> Vec<(Name, Process)> {
    let each = harden(process).into_iter().filter_map(|c| {
        let (_, n, then) = c.prime.as_action().filter(|action| action.0 == capability)?;
        (!c.private.contains(n)).then(|| (n.clone(), c.close(|_, residue| then.clone() | residue)))
    });
    each.collect()
}

/// The hardenings to `(νp̃)⟨n[Q]⟩R`, each after its `n` and `Q`.
fn ambients(process: &Process) -> Vec<(Name, Process, Concretion)> {
    let each = harden(process).into_iter().filter_map(|c| {
        let (n, q) = c.prime.as_ambient()?;
        Some((n.clone(), q.clone(), c))
    });
    each.collect()
}

fn silent(process: &Process) -> Vec<(&'static str, Process)> {
    let amb = Process::amb;
    let mut found = Vec::new();
    for c in harden(process) {
        let mut conclude = |rule, q| found.push((rule, Process::restrict_all(&c.private, q)));
        if let Some((n, q)) = c.prime.as_ambient() {
            for (_, q1) in silent(q) {
                conclude("Trans Amb", amb(n, q1) | c.residue.clone());
            }
            let entries = exercise(q, Capability::In);
            let hosts = if entries.is_empty() { Vec::new() } else { ambients(&c.residue) };
            for (m, q1) in &entries {
                for (_, r1, host) in hosts.iter().filter(|(name, ..)| name == m) {
                    let entered = amb(m, amb(n, q1.clone()) | r1.clone());
                    conclude("Trans In", host.close(|_, r2| entered | r2));
                }
            }
            for (m, r, child) in ambients(q) {
                for (_, r1) in exercise(&r, Capability::Out).into_iter().filter(|(k, _)| k == n) {
                    let apart = child.close(|_, q1| amb(&m, r1) | amb(n, q1));
                    conclude("Trans Out", apart | c.residue.clone());
                }
            }
            for (_, p2) in
                exercise(&c.residue, Capability::Open).into_iter().filter(|(k, _)| k == n)
            {
                conclude("Trans Open", q.clone() | p2);
            }
        } else if let Process::Output(message) = &c.prime {
            // The printed rule also keeps the first residue, which would copy the input.
            for input in harden(&c.residue) {
                if let Process::Input(x, p2) = &input.prime {
                    conclude("Trans I/O", input.close(|_, p3| p2.substitute(x, message) | p3));
                }
            }
        }
    }
    found
}
