//! The two LTSs that Bonchi, Gadducci and Monreale read off their minimal transitions, in *RPO
//! Semantics for Mobile Ambients*. Both cover the finite, communication-free calculus.

mod d;
mod s;

pub use d::d;
pub use s::s;

use crate::ambients::{Name, Process, Transition};

/// A transition and the name of its rule. Congruent ones may repeat in a list.
pub type Derivation = (&'static str, Transition);

/// `A` and `Q` with `process ≡ (νA)Q`, where `Q` has restrictions under prefixes only.
fn prenex(process: &Process) -> (Vec<Name>, Process) {
    let mut private = Vec::new();
    let body = extrude(&process.refreshed(), &mut private);
    (private, body)
}

fn extrude(process: &Process, private: &mut Vec<Name>) -> Process {
    match process {
        Process::Par(parts) => parts.iter().map(|part| extrude(part, private)).collect(),
        Process::Amb(name, body) => Process::Amb(name.clone(), extrude(body, private).into()),
        Process::New(name, body) => {
            private.push(name.clone());
            extrude(body, private)
        }
        _ => process.clone(),
    }
}

fn parts(process: &Process) -> &[Process] {
    if let Process::Par(parts) = process { parts } else { std::slice::from_ref(process) }
}
