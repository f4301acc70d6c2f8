//! Matching a left side against a process, up to structural congruence.

use std::collections::BTreeMap;

use ambigraph_syntax::{Head, Name, Part, Process, Proviso, Value};

use super::tree::{Argument, Tag, Tree, is_bound};

/// The values that a match gives to the words of a rule.
#[derive(Clone, Debug, Default)]
pub struct Bindings {
    /// The value of each name.
    pub names: BTreeMap<Name, Name>,
    /// The value of each variable. The body of a `scope` box brings the box's private names along.
    pub processes: BTreeMap<Name, Tree>,
    /// The names for which `A` stands in `(new A)`.
    pub sets: BTreeMap<Name, Vec<Name>>,
    /// The value of each name that the pattern binds.
    pub(super) inputs: BTreeMap<Name, Name>,
    /// The private names of each `scope` box, under the box's name in the pattern.
    scopes: BTreeMap<Option<Name>, Vec<Name>>,
    /// The variables of the `scope` boxes round the place being matched, outermost first.
    around: Vec<Name>,
    /// What `around` was at each variable and each binder of the pattern.
    homes: BTreeMap<Name, Vec<Name>>,
    /// Restrictions that the match brought to light, and that move outwards.
    pub(super) floating: Vec<Name>,
    /// The private names of `scope` boxes that have no variable to follow. They leave the redex.
    orphans: Vec<Name>,
    /// Whether a place with no variable may hold more than the pattern shows, as in a barb.
    lenient: bool,
}

impl Bindings {
    pub(super) fn lenient() -> Bindings {
        Bindings { lenient: true, ..Bindings::default() }
    }

    /// The value of `name`, which is itself if it has none.
    pub fn name<'a>(&'a self, name: &'a Name) -> &'a Name {
        self.names.get(name).unwrap_or(name)
    }

    /// Whether the value of `variable` uses a name that is private to the box `scope`, or one of
    /// the set `scope`.
    pub fn knows(&self, variable: &Name, scope: &Name) -> bool {
        let names = self.scopes.get(&Some(scope.clone())).or_else(|| self.sets.get(scope));
        names.zip(self.processes.get(variable)).is_some_and(|(names, value)| value.uses_any(names))
    }

    /// Whether the value of `name` is private to a `scope` box that was matched.
    pub fn is_enclosed(&self, name: &Name) -> bool {
        self.scopes.values().any(|private| private.contains(self.name(name)))
    }

    /// Whether the values of its names meet `proviso`.
    pub fn meet(&self, proviso: &Proviso) -> bool {
        match proviso {
            Proviso::Differ(one, other) => self.name(one) != self.name(other),
            Proviso::Free(name) => !is_bound(self.name(name)),
        }
    }

    /// Scope extrusion: widens the restriction of `name` until it covers the binder `receiver`.
    pub(super) fn extrude(&mut self, name: Name, receiver: &Name) -> Option<()> {
        let wanted = self.homes.get(receiver)?;
        let (owner, value) =
            self.processes.iter_mut().find(|(_, value)| value.private.contains(&name))?;
        value.private.retain(|other| *other != name);
        let shared =
            self.homes.get(owner).into_iter().flatten().rfind(|scope| wanted.contains(scope));
        let names = match shared.and_then(|scope| self.processes.get_mut(scope)) {
            Some(value) => &mut value.private,
            None => self.sets.values_mut().next().unwrap_or(&mut self.floating),
        };
        names.push(name);
        Some(())
    }

    /// Every way to take the components of `pattern` out of the body of `place`, each with what
    /// is left. A variable at the top of the pattern is passed over.
    pub fn take(self, pattern: Process<'_>, place: &Tree) -> Vec<(Bindings, Tree)> {
        let mut found = self.components(pattern, place);
        for (bindings, rest) in &mut found {
            rest.private.append(&mut bindings.orphans);
        }
        found
    }

    fn components(self, pattern: Process<'_>, place: &Tree) -> Vec<(Bindings, Tree)> {
        let mut found = vec![(self, place.clone())];
        for part in pattern.parts().filter(|part| !matches!(part.head(), Head::Var(..))) {
            let mut next = Vec::new();
            for (bindings, place) in &found {
                for (component, rest) in place.split(&|tree| same_head(part, tree)) {
                    let matches = bindings.clone().component(part, &component);
                    next.extend(matches.into_iter().map(|bindings| (bindings, rest.clone())));
                }
            }
            found = next;
        }
        for (bindings, rest) in &mut found {
            rest.private.append(&mut bindings.floating);
        }
        found
    }

    /// Every way in which `tree` is `pattern`.
    fn component(self, pattern: Part<'_>, tree: &Tree) -> Vec<Bindings> {
        let exec = match pattern.head() {
            Head::Exec(name) | Head::Bound(name) => Some(Value::Name(name)),
            _ => None,
        };
        let values: Vec<_> = pattern.values().chain(exec).collect();
        if values.len() != tree.args.len() {
            return Vec::new();
        }
        let mut found = vec![self];
        for (value, arg) in values.iter().zip(&tree.args) {
            found = found.into_iter().flat_map(|bindings| bindings.argument(*value, arg)).collect();
        }
        let name = match values.first() {
            Some(Value::Name(name)) => Some(*name),
            _ => None,
        };
        found.into_iter().flat_map(|bindings| bindings.body(pattern.body(), tree, name)).collect()
    }

    fn argument(mut self, pattern: Value<'_>, arg: &Argument) -> Vec<Bindings> {
        match (pattern, arg) {
            (Value::Name(name), Argument::Name(actual)) => {
                // A name that the pattern binds is no value for one that it leaves free.
                let escapes = self.inputs.iter().any(|(x, bound)| bound == actual && x != name);
                let value = self.names.entry(name.clone()).or_insert_with(|| actual.clone());
                if value == actual && !escapes { vec![self] } else { Vec::new() }
            }
            (Value::Bind(name), Argument::Bind(actual)) => {
                self.names.insert(name.clone(), actual.clone());
                self.inputs.insert(name.clone(), actual.clone());
                self.homes.insert(name.clone(), self.around.clone());
                vec![self]
            }
            (Value::Message(pattern), Argument::Message(path)) => {
                self.body(pattern, &Tree::process(Vec::new(), path.clone()), None)
            }
            (Value::Process(pattern), Argument::Process(quoted)) => {
                self.body(pattern, quoted, None)
            }
            _ => Vec::new(),
        }
    }

    /// Every way in which the body of `place` is `pattern`, with nothing left over.
    fn body(mut self, pattern: Process<'_>, place: &Tree, name: Option<&Name>) -> Vec<Bindings> {
        let variable = variable_of(pattern);
        let around = self.around.len();
        self.around.extend(variable.filter(|_| place.is_scope()).cloned());
        let outer = std::mem::take(&mut self.floating);
        let mut found = Vec::new();
        for (mut bindings, mut rest) in self.components(pattern, place) {
            bindings.floating = outer.clone();
            bindings
                .homes
                .extend(variable.map(|variable| (variable.clone(), bindings.around.clone())));
            bindings.around.truncate(around);
            if place.is_scope() {
                bindings.scopes.entry(name.cloned()).or_default().extend(rest.private.clone());
            }
            if !place.is_scope() {
                bindings.floating.append(&mut rest.private);
            } else if variable.is_none() {
                bindings.orphans.append(&mut rest.private);
            }
            if let Some(variable) = variable {
                let mut value = Tree::process(rest.private, rest.body);
                if place.tag == Tag::Sum {
                    value.tag = Tag::Sum;
                }
                bindings.processes.insert(variable.clone(), value);
            } else if !rest.body.is_empty() && !bindings.lenient {
                continue;
            }
            found.push(bindings);
        }
        found
    }
}

impl Tree {
    /// Every way to write the body as `component | rest` for a `wanted` component, unfolding
    /// `!P` to `P | !P` where that yields one. The rest is this node with what remains.
    pub fn split(&self, wanted: &dyn Fn(&Tree) -> bool) -> Vec<(Tree, Tree)> {
        let mut found = Vec::new();
        for (position, part) in self.body.iter().enumerate() {
            if part.tag == Tag::Bang {
                for (component, copy) in part.refreshed().split(wanted) {
                    let mut rest = self.clone();
                    rest.private.extend(copy.private);
                    rest.body.extend(copy.body);
                    found.push((component, rest));
                }
            } else if wanted(part) && !self.body[..position].contains(part) {
                let mut rest = self.clone();
                found.push((rest.body.remove(position), rest));
            }
        }
        found
    }
}

/// The variable that takes the rest of a place.
pub fn variable_of(pattern: Process<'_>) -> Option<&Name> {
    pattern.parts().find_map(|part| match part.head() {
        Head::Var(variable, _) => Some(variable),
        _ => None,
    })
}

fn same_head(pattern: Part<'_>, tree: &Tree) -> bool {
    match (pattern.head(), &tree.tag) {
        (Head::Op(operator, _), Tag::Op { name, .. }) => operator == name,
        (Head::Sum, Tag::Sum) | (Head::Exec(_), Tag::Exec) | (Head::Hole, Tag::Hole) => true,
        (Head::Bound(_), Tag::Bound) => true,
        _ => false,
    }
}
