//! Hardening, Section 4.1: `P > (νp̃)⟨P'⟩P''` singles out a top-level subprocess.

use crate::ambients::{Concretion, Name, Process, replacing};

/// Every `C` with `P > C`. Paths are flat, so (Harden ε) and (Harden .) have nothing left to do.
pub fn hardenings(process: &Process) -> Vec<Concretion> {
    harden(&process.refreshed())
}

/// The bound names of `process` must be distinct.
pub(super) fn harden(process: &Process) -> Vec<Concretion> {
    match process {
        // (Harden Action), (Harden Amb), (Harden Input), (Harden Output)
        Process::Action(..) if process.as_action().is_some() => {
            vec![Concretion::of(process.clone())]
        }
        Process::Amb(..) if process.as_ambient().is_some() => vec![Concretion::of(process.clone())],
        Process::Input(..) | Process::Output(_) => vec![Concretion::of(process.clone())],
        // (Harden Par 1), (Harden Par 2)
        Process::Par(parts) => {
            let each = parts.iter().enumerate().flat_map(|(i, part)| {
                let beside = move |c: Concretion| c.map_residue(|r| replacing(parts, &[(i, r)]));
                harden(part).into_iter().map(beside)
            });
            each.collect()
        }
        // (Harden Repl)
        Process::Bang(body) => {
            let keep = |c: &Concretion| c.map_residue(|residue| residue.clone() | process.clone());
            hardenings(body).iter().map(keep).collect()
        }
        // (Harden Res)
        Process::New(n, body) => harden(body).into_iter().map(|c| restrict(n, c)).collect(),
        _ => Vec::new(),
    }
}

/// "Restricting a concretion": `n` goes to the residue, into an ambient, or around both halves.
fn restrict(n: &Name, c: Concretion) -> Concretion {
    if !c.prime.mentions(n) {
        return c.map_residue(|residue| Process::restrict(n, residue.clone()));
    }
    match c.prime.as_ambient() {
        Some((m, body)) if m != n && !c.residue.mentions(n) => {
            Concretion { prime: Process::amb(m, Process::restrict(n, body.clone())), ..c }
        }
        _ => c.sharing(n),
    }
}
