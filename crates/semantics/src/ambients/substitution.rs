//! Substitution. It renames every binder that it passes, so it never captures.

use std::collections::BTreeMap;

use ambigraph_syntax::Name as Spelling;

use super::{Message, Name, Process, Step};

/// A simultaneous substitution.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    /// Messages for free names and name variables.
    pub names: BTreeMap<Name, Message>,
    /// Processes for process variables. A variable's pending substitution is carried out.
    pub processes: BTreeMap<Spelling, Process>,
    /// A process for the hole.
    pub hole: Option<Process>,
}

impl Substitution {
    /// Adds `{n/x}`.
    pub fn name(mut self, x: &Name, n: &Name) -> Substitution {
        self.names.insert(x.clone(), n.into());
        self
    }

    /// Adds `{P/X}`.
    pub fn process(mut self, variable: impl Into<Spelling>, process: Process) -> Substitution {
        self.processes.insert(variable.into(), process);
        self
    }

    /// `Pσ`.
    pub fn apply(&self, process: &Process) -> Process {
        self.walk(process, &mut self.names.clone(), &|binder, _| binder.fresh())
    }

    /// `names` has this substitution's names and the new names of the binders passed so far.
    /// `rename` is given a binder, and a test of whether a new name for it would capture.
    fn walk(
        &self,
        process: &Process,
        names: &mut BTreeMap<Name, Message>,
        rename: &impl Fn(&Name, &dyn Fn(&Name) -> bool) -> Name,
    ) -> Process {
        match process {
            Process::Par(parts) => parts.iter().map(|p| self.walk(p, names, rename)).collect(),
            Process::New(bound, body) | Process::Input(bound, body) => {
                let captures = |new: &Name| {
                    let image = |free: &Name| Message::from(free).substitute(names);
                    process.free_names().iter().any(|free| image(free).names().contains(&new))
                };
                let new = rename(bound, &captures);
                let shadowed = names.insert(bound.clone(), Message::from(&new));
                let body = self.walk(body, names, rename).into();
                match shadowed {
                    Some(message) => names.insert(bound.clone(), message),
                    None => names.remove(bound),
                };
                match process {
                    Process::New(..) => Process::New(new, body),
                    _ => Process::Input(new, body),
                }
            }
            Process::Amb(name, body) => {
                Process::Amb(name.substitute(names), self.walk(body, names, rename).into())
            }
            Process::Action(step, then) => {
                Process::path(step.substitute(names), self.walk(then, names, rename))
            }
            Process::Bang(body) => Process::Bang(self.walk(body, names, rename).into()),
            Process::Output(message) => Process::Output(message.substitute(names)),
            Process::Variable(variable, pending) => {
                let pending = pending.iter().map(|(x, m)| (x.clone(), m.substitute(names)));
                let Some(value) = self.processes.get(variable) else {
                    return Process::Variable(variable.clone(), pending.collect());
                };
                let names = pending.map(|(x, m)| (Name::from(x), m)).collect();
                Substitution { names, ..Substitution::default() }.apply(value)
            }
            Process::Hole => self.hole.clone().unwrap_or(Process::Hole),
        }
    }
}

impl Message {
    pub(super) fn substitute(&self, names: &BTreeMap<Name, Message>) -> Message {
        let steps = self.0.iter().flat_map(|step| match step {
            Step::Name(name) => names.get(name).map_or_else(|| vec![step.clone()], |m| m.0.clone()),
            Step::Can(capability, target) => vec![Step::Can(*capability, target.substitute(names))],
        });
        Message(steps.collect())
    }
}

impl Process {
    /// `P{x ← M}`.
    pub fn substitute(&self, x: &Name, message: &Message) -> Process {
        let names = BTreeMap::from([(x.clone(), message.clone())]);
        Substitution { names, ..Substitution::default() }.apply(self)
    }

    /// This context with `process` in its hole. No name of `process` is captured.
    pub fn fill(&self, process: &Process) -> Process {
        Substitution { hole: Some(process.clone()), ..Substitution::default() }.apply(self)
    }

    /// An α-variant whose bound names occur nowhere else. On it, the side conditions that keep
    /// bound names apart hold by themselves.
    pub fn refreshed(&self) -> Process {
        Substitution::default().apply(self)
    }

    /// An α-variant whose bound names are told apart by spelling alone. A name keeps its spelling
    /// unless that would capture.
    pub fn readable(&self) -> Process {
        Substitution::default().walk(self, &mut BTreeMap::new(), &|binder, captures| {
            let mut name = Name::from(binder.spelling().clone());
            let mut suffix = 0;
            while captures(&name) {
                suffix += 1;
                name = Name::from(format!("{}_{suffix}", binder.spelling()));
            }
            name
        })
    }
}
