//! The reduction relation (Fig. 2), in both dialects.

use super::process::{Action, Location, Name, Part, Process, Verb};

/// Where the channel between a parent and its child lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// It is shared by the two.
    Shared,
    /// It is located in one of them.
    Located,
}

impl Dialect {
    /// `synch_y(η1, η2)` of Definition 1: an action at `parent` meets one at `child` in seal `y`.
    pub fn synch(self, y: &Name, parent: &Location, child: &Location) -> bool {
        let names_child = parent.child() == Some(y);
        match self {
            Dialect::Shared => names_child && *child == Location::Up,
            Dialect::Located => {
                (names_child && *child == Location::Local)
                    || (*parent == Location::Local && *child == Location::Up)
            }
        }
    }

    /// `∃η'. synch(η', child)`: the location at which a parent meets `child` in the seal `y`.
    pub fn partner(self, y: &Name, child: &Location) -> Option<Location> {
        let parents = [Location::Local, Location::Down(y.clone())];
        parents.into_iter().find(|parent| self.synch(y, parent, child))
    }
}

/// One reduction step.
#[derive(Clone, Debug)]
pub struct Reduct {
    /// The rule of Fig. 2: `write` or `move`, then `-local`, `-in` or `-out`.
    pub rule: &'static str,
    /// What the process becomes.
    pub target: Process,
}

/// Every way in which `process` reduces. Congruent targets may repeat.
pub fn reducts(dialect: Dialect, process: &Process) -> Vec<Reduct> {
    let mut found = Vec::new();
    let mut add = |rule, target| found.push(Reduct { rule, target });
    let here = Soup::of(process);
    for first in &here.prefixes {
        for second in here.prefixes.iter().filter(|second| second.meets_locally(first)) {
            local(&here, first, second, &mut add);
        }
    }
    for (index, y, body) in here.seals() {
        let inside = Soup::of(body);
        for parent in &here.prefixes {
            // A name private to `y` is unlike all outside it, which gives `x ∉ z` for free.
            let meets = |child: &&Ready| {
                parent.action.channel == child.action.channel
                    && dialect.synch(y, &parent.action.at, &child.action.at)
            };
            for child in inside.prefixes.iter().filter(meets) {
                let boundary = Boundary { here: &here, parent, index, y, inside: &inside, child };
                boundary.cross(&mut add);
            }
        }
        for step in reducts(dialect, body) {
            add(step.rule, here.without(&[], &[index]).par(step.target.sealed(y.clone())));
        }
    }
    found
}

/// The first and fourth rules.
fn local(here: &Soup, giver: &Ready, taker: &Ready, add: &mut impl FnMut(&'static str, Process)) {
    let given = &giver.action.names;
    match (giver.action.verb, taker.action.verb) {
        (Verb::Output, Verb::Input) if given.len() == taker.action.names.len() => {
            let rest = here.without(&[giver, taker], &[]);
            add("write-local", rest.par(giver.rest.clone()).par(taker.reading(given)));
        }
        (Verb::Send, Verb::Receive) => {
            for (moved, _, body) in here.seals().filter(|(_, v, _)| **v == given[0]) {
                let rest = here.without(&[giver, taker], &[moved]);
                add("move-local", rest.par(giver.rest.clone()).par(taker.receiving(body)));
            }
        }
        _ => {}
    }
}

/// An action of a parent and one inside its child `y`, on the same channel.
struct Boundary<'a> {
    here: &'a Soup<'a>,
    parent: &'a Ready,
    index: usize,
    y: &'a Name,
    inside: &'a Soup<'a>,
    child: &'a Ready,
}

impl Boundary<'_> {
    /// The second, third, fifth and sixth rules.
    fn cross(&self, add: &mut impl FnMut(&'static str, Process)) {
        let Boundary { here, parent, index, y, inside, child } = *self;
        let (outer, inner) = (&parent.action.names, &child.action.names);
        match (parent.action.verb, child.action.verb) {
            (Verb::Output, Verb::Input) if outer.len() == inner.len() => {
                let body = inside.without(&[child], &[]).par(child.reading(outer));
                let rest = here.without(&[parent], &[index]).par(parent.rest.clone());
                add("write-in", rest.par(body.sealed(y.clone())));
            }
            (Verb::Input, Verb::Output) if outer.len() == inner.len() => {
                let mut body = inside.without(&[child], &[]).par(child.rest.clone());
                let sent = body.private.extract_if(.., |name| inner.contains(name));
                let rest = here.without(&[parent], &[index]).restrict(sent);
                add("write-out", rest.par(parent.reading(inner)).par(body.sealed(y.clone())));
            }
            (Verb::Send, Verb::Receive) => {
                let named = here.seals().filter(|(other, v, _)| *other != index && **v == outer[0]);
                for (moved, _, r) in named {
                    let body = inside.without(&[child], &[]).par(child.receiving(r));
                    let rest = here.without(&[parent], &[index, moved]).par(parent.rest.clone());
                    add("move-in", rest.par(body.sealed(y.clone())));
                }
            }
            (Verb::Receive, Verb::Send) => {
                for (moved, _, r) in inside.seals().filter(|(_, v, _)| **v == inner[0]) {
                    if inside.process.private.iter().any(|z| r.knows(z)) {
                        continue;
                    }
                    let body = inside.without(&[child], &[moved]).par(child.rest.clone());
                    let rest = here.without(&[parent], &[index]).par(parent.receiving(r));
                    add("move-out", rest.par(body.sealed(y.clone())));
                }
            }
            _ => {}
        }
    }
}

/// A prefix that can fire: a part of the process, or a new copy of a replicated one.
struct Ready {
    /// The part that firing uses up.
    part: Option<usize>,
    /// The names private to a new copy.
    private: Vec<Name>,
    action: Action,
    rest: Process,
}

impl Ready {
    fn meets_locally(&self, other: &Ready) -> bool {
        self.action.channel == other.action.channel
            && self.action.at == Location::Local
            && other.action.at == Location::Local
    }

    /// What an input becomes: `P{names/u}`.
    fn reading(&self, names: &[Name]) -> Process {
        self.rest.substitute(names, &self.action.names)
    }

    /// What a receive becomes: `P | u1[body] | ... | un[body]`.
    fn receiving(&self, body: &Process) -> Process {
        let copies = self.action.names.iter().map(|u| body.copy().sealed(u.clone()));
        copies.fold(self.rest.clone(), Process::par)
    }
}

/// The top level of a process. One copy of each replication is enough: the two prefixes of a
/// redex are never alike.
struct Soup<'a> {
    process: &'a Process,
    prefixes: Vec<Ready>,
}

impl<'a> Soup<'a> {
    fn of(process: &'a Process) -> Soup<'a> {
        let ready = process.parts.iter().enumerate().filter_map(|(index, part)| {
            let (part, Process { private, mut parts }) = match part {
                Part::Prefix(..) => (Some(index), part.clone().into()),
                Part::Bang(body) => (None, body.copy()),
                _ => return None,
            };
            let Part::Prefix(action, rest) = parts.pop()? else { return None };
            Some(Ready { part, private, action, rest: rest.into() })
        });
        Soup { process, prefixes: ready.collect() }
    }

    fn seals(&self) -> impl Iterator<Item = (usize, &'a Name, &'a Process)> {
        self.process.parts.iter().enumerate().filter_map(|(index, part)| match part {
            Part::Seal(name, body) => Some((index, name, body)),
            _ => None,
        })
    }

    /// What a redex of these prefixes and seals leaves untouched.
    fn without(&self, fired: &[&Ready], seals: &[usize]) -> Process {
        let used = |index| seals.contains(&index) || fired.iter().any(|f| f.part == Some(index));
        let kept = self.process.parts.iter().enumerate().filter(|(index, _)| !used(*index));
        let private = self.process.private.iter().chain(fired.iter().flat_map(|f| &f.private));
        Process {
            private: private.cloned().collect(),
            parts: kept.map(|(_, part)| part.clone()).collect(),
        }
    }
}
