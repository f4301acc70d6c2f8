//! The syntax of Gordon and Cardelli, Section 2, with the variables of Bonchi, Gadducci and
//! Monreale, Definition 2.1.

use std::{
    collections::BTreeSet,
    fmt,
    ops::BitOr,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

use ambigraph_syntax::Name as Spelling;

/// A name or a name variable. A [fresh](Name::fresh) one differs from all others, however it is
/// spelled.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    serial: u64,
    spelling: Spelling,
}

impl Name {
    /// A name that occurs nowhere yet, spelled like this one.
    pub fn fresh(&self) -> Name {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Name { serial: NEXT.fetch_add(1, Ordering::Relaxed), spelling: self.spelling.clone() }
    }

    /// How the user wrote it.
    pub fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    /// The spelling, unless the name was made fresh.
    pub(super) fn constant(&self) -> Option<&Spelling> {
        (self.serial == 0).then_some(&self.spelling)
    }

    /// The name of the `level`th binder in a canonical form. No user can spell it.
    pub(super) fn level(level: usize) -> Name {
        Name { serial: level as u64, spelling: "".into() }
    }
}

impl<S: Into<Spelling>> From<S> for Name {
    fn from(spelling: S) -> Name {
        Name { serial: 0, spelling: spelling.into() }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.spelling.fmt(f)
    }
}

/// What an action does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Capability {
    /// Enter a sibling.
    In,
    /// Leave the parent.
    Out,
    /// Dissolve a boundary.
    Open,
}

impl Capability {
    /// All three.
    pub const ALL: [Capability; 3] = [Capability::In, Capability::Out, Capability::Open];

    /// `in`, `out` or `open`.
    pub fn keyword(self) -> &'static str {
        match self {
            Capability::In => "in",
            Capability::Out => "out",
            Capability::Open => "open",
        }
    }
}

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    /// `n` or `x`.
    Name(Name),
    /// `in M`, `out M` or `open M`.
    Can(Capability, Message),
}

/// An expression, as a flat path: `ε` is empty, and `(M.M').M''` is `M.(M'.M'')`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Message(pub Vec<Step>);

impl Message {
    /// The name that this message is, if it is one.
    pub fn as_name(&self) -> Option<&Name> {
        match self.0.as_slice() {
            [Step::Name(name)] => Some(name),
            _ => None,
        }
    }

    /// Every occurrence of a name, from left to right.
    pub fn names(&self) -> Vec<&Name> {
        let names = self.0.iter().flat_map(|step| match step {
            Step::Name(name) => vec![name],
            Step::Can(_, message) => message.names(),
        });
        names.collect()
    }
}

impl From<&Name> for Message {
    fn from(name: &Name) -> Message {
        Message(vec![Step::Name(name.clone())])
    }
}

/// A process or a context. `==` compares spellings and order: see [`super::Congruence`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Process {
    /// `P | Q | ...`. With no parts it is `0`.
    Par(Vec<Process>),
    /// `(νn)P`.
    New(Name, Arc<Process>),
    /// `M[P]`.
    Amb(Message, Arc<Process>),
    /// `M.P`, where `M` is one step. [`Process::path`] takes any message.
    Action(Message, Arc<Process>),
    /// `!P`.
    Bang(Arc<Process>),
    /// `(x).P`.
    Input(Name, Arc<Process>),
    /// `<M>`.
    Output(Message),
    /// A process variable and its pending substitution, `X{M/x}`.
    Variable(Spelling, Vec<(Spelling, Message)>),
    /// `-`.
    Hole,
}

impl Process {
    /// `0`.
    pub const NIL: Process = Process::Par(Vec::new());

    /// `n[P]`.
    pub fn amb(name: &Name, body: Process) -> Process {
        Process::Amb(name.into(), body.into())
    }

    /// `in n.P`, `out n.P` or `open n.P`.
    pub fn action(capability: Capability, name: &Name, then: Process) -> Process {
        Process::Action(Message(vec![Step::Can(capability, name.into())]), then.into())
    }

    /// `M.P`, by `ε.P ≡ P` and `(M.M').P ≡ M.M'.P`.
    pub fn path(message: Message, then: Process) -> Process {
        let prefix = |then: Process, step| Process::Action(Message(vec![step]), then.into());
        message.0.into_iter().rfold(then, prefix)
    }

    /// `(νn)P`.
    pub fn restrict(name: &Name, body: Process) -> Process {
        Process::New(name.clone(), body.into())
    }

    /// `(νn₁)...(νnₖ)P`.
    pub fn restrict_all(names: &[Name], body: Process) -> Process {
        names.iter().rfold(body, |body, name| Process::restrict(name, body))
    }

    /// `X`.
    pub fn variable(name: impl Into<Spelling>) -> Process {
        Process::Variable(name.into(), Vec::new())
    }

    /// `n` and `P`, if this is `n[P]`. An ambient such as `(in n)[P]` does not run, and is none.
    pub fn as_ambient(&self) -> Option<(&Name, &Process)> {
        let Process::Amb(message, body) = self else { return None };
        Some((message.as_name()?, body))
    }

    /// The capability, `n` and `P`, if this is an action that can fire.
    pub fn as_action(&self) -> Option<(Capability, &Name, &Process)> {
        let Process::Action(message, then) = self else { return None };
        let [Step::Can(capability, target)] = message.0.as_slice() else { return None };
        Some((*capability, target.as_name()?, then))
    }

    /// The immediate subprocesses.
    pub fn children(&self) -> &[Process] {
        use Process::*;
        match self {
            Par(parts) => parts,
            New(_, body) | Amb(_, body) | Action(_, body) | Bang(body) | Input(_, body) => {
                std::slice::from_ref(body)
            }
            Output(_) | Variable(..) | Hole => &[],
        }
    }

    /// This process and all below it, outermost first.
    pub fn subterms(&self) -> impl Iterator<Item = &Process> + Clone {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(next.children().iter().rev());
            Some(next)
        })
    }

    /// The messages that the outermost operator mentions.
    pub fn messages(&self) -> Vec<&Message> {
        match self {
            Process::Amb(m, _) | Process::Action(m, _) | Process::Output(m) => vec![m],
            Process::Variable(_, pending) => pending.iter().map(|(_, m)| m).collect(),
            _ => Vec::new(),
        }
    }

    /// `fn(P)`, with the name variables.
    pub fn free_names(&self) -> BTreeSet<Name> {
        let mut names: BTreeSet<Name> = self.children().iter().flat_map(Self::free_names).collect();
        if let Process::New(bound, _) | Process::Input(bound, _) = self {
            names.remove(bound);
        }
        names.extend(self.messages().into_iter().flat_map(Message::names).cloned());
        names
    }

    /// Whether `n ∈ fn(P)`.
    pub fn mentions(&self, name: &Name) -> bool {
        if matches!(self, Process::New(bound, _) | Process::Input(bound, _) if bound == name) {
            return false;
        }
        self.messages().iter().any(|message| message.names().contains(&name))
            || self.children().iter().any(|child| child.mentions(name))
    }

    /// `pv(P)`.
    pub fn process_variables(&self) -> BTreeSet<Spelling> {
        let variables = self.subterms().filter_map(|term| match term {
            Process::Variable(name, _) => Some(name.clone()),
            _ => None,
        });
        variables.collect()
    }
}

/// Parallel composition, without nested compositions or `0`s.
impl FromIterator<Process> for Process {
    fn from_iter<I: IntoIterator<Item = Process>>(processes: I) -> Process {
        let mut parts = Vec::new();
        for process in processes {
            match process {
                Process::Par(more) => parts.extend(more),
                part => parts.push(part),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Process::Par(parts) }
    }
}

impl BitOr for Process {
    type Output = Process;
    fn bitor(self, other: Process) -> Process {
        [self, other].into_iter().collect()
    }
}

/// The composition of `parts`, with those at the given positions replaced.
pub(crate) fn replacing(parts: &[Process], changes: &[(usize, &Process)]) -> Process {
    let part = |i| changes.iter().find(|(at, _)| *at == i).map_or(&parts[i], |(_, new)| *new);
    (0..parts.len()).map(part).cloned().collect()
}
