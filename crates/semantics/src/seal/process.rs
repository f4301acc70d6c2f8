//! The syntax of Seal (Fig. 1), with each restriction at the top of its scope.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::atomic::{AtomicU64, Ordering},
};

use ambigraph_syntax::Name as Spelling;

/// A name. No two binders in a process bind the same one, so substitution never captures.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    /// 0 for a name that is known by its spelling alone.
    serial: u64,
    spelling: Spelling,
}

impl Name {
    /// The free name with this spelling.
    pub fn free(spelling: impl Into<Spelling>) -> Name {
        Name { serial: 0, spelling: spelling.into() }
    }

    /// A name unlike every other, to be printed as `spelling` where that is unambiguous.
    pub fn fresh(spelling: impl Into<Spelling>) -> Name {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Name { serial: NEXT.fetch_add(1, Ordering::Relaxed), spelling: spelling.into() }
    }

    /// Whether this name was made by [`Name::fresh`].
    pub fn is_fresh(&self) -> bool {
        self.serial != 0
    }

    /// How it is written.
    pub fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    pub(super) fn serial(&self) -> u64 {
        self.serial
    }
}

/// The location η of a channel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// `*`.
    Local,
    /// `↑`.
    Up,
    /// A child seal.
    Down(Name),
}

/// What an action does with its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    /// `x!(a, b)`.
    Output,
    /// `x?(u, v)`, which binds its names.
    Input,
    /// `x!{y}`: sends the one seal that it names.
    Send,
    /// `x?{u, v}`: starts a copy of the received seal under each name. It binds nothing.
    Receive,
}

/// An action α.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// The channel.
    pub channel: Name,
    /// Where the channel is.
    pub at: Location,
    /// What the action does.
    pub verb: Verb,
    /// Its arguments.
    pub names: Vec<Name>,
}

/// One component of a parallel composition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// `α.P`. The restrictions of `P` have passed through the prefix.
    Prefix(Action, Vec<Part>),
    /// `!α.(new k)P`. The body has one part, a prefix whose action has no name private to the body.
    Bang(Process),
    /// `n[P]`.
    Seal(Name, Process),
    /// `X{a/u}`: a process variable that does nothing, with its pending substitution.
    Variable(Spelling, Vec<(Spelling, Name)>),
    /// The hole of a context. In the target of a transition, the seal body that is received.
    Hole,
}

/// `(new private)(parts)`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Process {
    /// The names restricted here, which are all [fresh](Name::fresh).
    pub private: Vec<Name>,
    /// The parallel components.
    pub parts: Vec<Part>,
}

impl Location {
    /// The child's name, if this is a child.
    pub fn child(&self) -> Option<&Name> {
        match self {
            Location::Down(child) => Some(child),
            _ => None,
        }
    }
}

impl Action {
    /// Every name in the action, bound or not.
    pub fn mentions(&self) -> impl Iterator<Item = &Name> {
        [&self.channel].into_iter().chain(self.at.child()).chain(&self.names)
    }

    fn map(&self, f: &impl Fn(&Name) -> Name) -> Action {
        Action {
            channel: f(&self.channel),
            at: self.at.child().map_or_else(|| self.at.clone(), |child| Location::Down(f(child))),
            verb: self.verb,
            names: self.names.iter().map(f).collect(),
        }
    }
}

impl Part {
    /// The parts directly below this one.
    pub fn children(&self) -> &[Part] {
        match self {
            Part::Prefix(_, rest) => rest,
            Part::Bang(body) | Part::Seal(_, body) => &body.parts,
            Part::Variable(..) | Part::Hole => &[],
        }
    }

    /// The names that this part mentions, apart from those in its children.
    pub fn mentions(&self) -> Vec<&Name> {
        match self {
            Part::Prefix(action, _) => action.mentions().collect(),
            Part::Seal(name, _) => vec![name],
            Part::Variable(_, pending) => pending.iter().map(|(_, name)| name).collect(),
            Part::Bang(_) | Part::Hole => Vec::new(),
        }
    }

    /// This part and all below it, outermost first.
    pub fn descendants(&self) -> impl Iterator<Item = &Part> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            stack.extend(part.children().iter().rev());
            Some(part)
        })
    }

    /// Whether `name` occurs in this part.
    pub fn knows(&self, name: &Name) -> bool {
        self.descendants().any(|part| part.mentions().contains(&name))
    }

    fn binders(&self) -> &[Name] {
        match self {
            Part::Prefix(action, _) if action.verb == Verb::Input => &action.names,
            Part::Bang(body) | Part::Seal(_, body) => &body.private,
            _ => &[],
        }
    }

    fn map(&self, f: &impl Fn(&Name) -> Name) -> Part {
        match self {
            Part::Prefix(action, rest) => {
                Part::Prefix(action.map(f), rest.iter().map(|part| part.map(f)).collect())
            }
            Part::Bang(body) => Part::Bang(body.map(f)),
            Part::Seal(name, body) => Part::Seal(f(name), body.map(f)),
            Part::Variable(variable, pending) => Part::Variable(
                variable.clone(),
                pending.iter().map(|(from, to)| (from.clone(), f(to))).collect(),
            ),
            Part::Hole => Part::Hole,
        }
    }
}

impl From<Part> for Process {
    fn from(part: Part) -> Process {
        Process::from(vec![part])
    }
}

impl From<Vec<Part>> for Process {
    fn from(parts: Vec<Part>) -> Process {
        Process { private: Vec::new(), parts }
    }
}

impl Process {
    /// `self | other`.
    pub fn par(mut self, other: Process) -> Process {
        self.private.extend(other.private);
        self.parts.extend(other.parts);
        self
    }

    /// `(new names)self`.
    pub fn restrict(mut self, names: impl IntoIterator<Item = Name>) -> Process {
        self.private.extend(names);
        self
    }

    /// `action.self`.
    pub fn after(self, action: Action) -> Process {
        Process { private: self.private, parts: vec![Part::Prefix(action, self.parts)] }
    }

    /// `name[self]`.
    pub fn sealed(self, name: Name) -> Process {
        Part::Seal(name, self).into()
    }

    /// Every part at any depth, outermost first.
    pub fn descendants(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().flat_map(Part::descendants)
    }

    /// The number of parts at any depth.
    pub fn size(&self) -> usize {
        self.descendants().count()
    }

    /// Whether `name` occurs in this process.
    pub fn knows(&self, name: &Name) -> bool {
        self.parts.iter().any(|part| part.knows(name))
    }

    /// The free names, in the order of their first occurrences.
    pub fn free_names(&self) -> Vec<Name> {
        let mut seen: BTreeSet<&Name> = self.binders().collect();
        let names = self.descendants().flat_map(Part::mentions);
        names.filter(|name| seen.insert(name)).cloned().collect()
    }

    /// The names `n` with `self ↓ n` (Definition 4).
    pub fn barbs(&self) -> BTreeSet<Name> {
        let seals = self.parts.iter().filter_map(|part| match part {
            Part::Seal(name, _) if !self.private.contains(name) => Some(name.clone()),
            _ => None,
        });
        seals.collect()
    }

    /// `self{to/from}`, simultaneously.
    pub fn substitute(&self, to: &[Name], from: &[Name]) -> Process {
        let table: BTreeMap<&Name, &Name> = from.iter().zip(to).collect();
        self.map(&|name| table.get(name).copied().unwrap_or(name).clone())
    }

    /// A copy with bound names of its own, which may therefore stand beside the original.
    pub fn copy(&self) -> Process {
        let from: Vec<Name> = self.binders().cloned().collect();
        let to: Vec<Name> = from.iter().map(|name| Name::fresh(name.spelling.clone())).collect();
        self.substitute(&to, &from)
    }

    /// Puts a copy of `body` in each hole. Nothing is captured.
    pub fn fill(&self, body: &Process) -> Process {
        self.replace(&mut |part| (*part == Part::Hole).then(|| body.copy()))
    }

    /// Replaces each outermost part for which `with` has a process.
    pub fn replace(&self, with: &mut impl FnMut(&Part) -> Option<Process>) -> Process {
        replace_in(&self.parts, with).restrict(self.private.iter().cloned())
    }

    fn binders(&self) -> impl Iterator<Item = &Name> {
        self.private.iter().chain(self.descendants().flat_map(Part::binders))
    }

    fn map(&self, f: &impl Fn(&Name) -> Name) -> Process {
        Process {
            private: self.private.iter().map(f).collect(),
            parts: self.parts.iter().map(|part| part.map(f)).collect(),
        }
    }
}

fn replace_in(parts: &[Part], with: &mut impl FnMut(&Part) -> Option<Process>) -> Process {
    let replaced = parts.iter().map(|part| {
        with(part).unwrap_or_else(|| match part {
            Part::Prefix(action, rest) => replace_in(rest, with).after(action.clone()),
            Part::Bang(body) => Part::Bang(body.replace(with)).into(),
            Part::Seal(name, body) => body.replace(with).sealed(name.clone()),
            Part::Variable(..) | Part::Hole => part.clone().into(),
        })
    });
    replaced.fold(Process::default(), Process::par)
}
