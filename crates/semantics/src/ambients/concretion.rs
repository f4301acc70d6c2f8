//! Concretions, which three of the papers use. Each restricts one in its own way.

use std::fmt;

use super::{Name, Process};

/// `(νp̃)⟨P⟩Q`: a process cut in two, and the private names that the halves may share.
#[derive(Clone, Debug)]
pub struct Concretion {
    /// `p̃`, whose names occur nowhere else.
    pub private: Vec<Name>,
    /// `P`, the half that is singled out.
    pub prime: Process,
    /// `Q`, the half that stays behind.
    pub residue: Process,
}

impl Concretion {
    /// `(ν)⟨P⟩0`.
    pub(crate) fn of(prime: Process) -> Concretion {
        Concretion { private: Vec::new(), prime, residue: Process::NIL }
    }

    /// `(νp̃)f(P, Q)`.
    pub fn close(&self, f: impl FnOnce(Process, Process) -> Process) -> Process {
        Process::restrict_all(&self.private, f(self.prime.clone(), self.residue.clone()))
    }

    /// `(νp̃)⟨P⟩f(Q)`.
    pub(crate) fn map_residue(&self, f: impl FnOnce(&Process) -> Process) -> Concretion {
        let (private, prime) = (self.private.clone(), self.prime.clone());
        Concretion { private, prime, residue: f(&self.residue) }
    }

    /// `(νn, p̃)⟨P⟩Q`.
    pub(crate) fn sharing(mut self, name: &Name) -> Concretion {
        self.private.insert(0, name.clone());
        self
    }

    /// A process that is congruent to another concretion's exactly when the concretions are.
    pub fn packed(&self) -> Process {
        let half = |name: &str, half| Process::amb(&name.into(), half);
        self.close(|prime, residue| half("⟨", prime) | half("⟩", residue))
    }

    /// Renames the bound names as `rename` does those of a process.
    pub(crate) fn renamed(&self, rename: fn(&Process) -> Process) -> Concretion {
        let packed = rename(&self.packed());
        let (mut inside, mut private) = (&packed, Vec::new());
        while let Process::New(name, body) = inside {
            private.push(name.clone());
            inside = body;
        }
        let half = |i: usize| inside.children()[i].children()[0].clone();
        Concretion { private, prime: half(0), residue: half(1) }
    }
}

impl fmt::Display for Concretion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Concretion { private, prime, residue } = self.renamed(Process::readable);
        let private: Vec<String> = private.iter().map(Name::to_string).collect();
        write!(f, "(ν{})⟨{prime}⟩", private.join(", "))?;
        match &residue {
            Process::Par(parts) if !parts.is_empty() => write!(f, "({residue})"),
            _ => write!(f, "{residue}"),
        }
    }
}
