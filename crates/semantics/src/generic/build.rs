//! Writing out a term whose names and variables have values.

use std::collections::BTreeSet;

use ambigraph_syntax::{Head, Name, Param, Part, Process, Signature, Value};

use super::{
    Bindings,
    substitution::Substitution,
    tree::{Argument, Tag, Tree, concatenate, fresh, message},
};

/// `term` under `bindings`. What has no value stands for itself.
pub(super) fn build(signature: &Signature, term: Process<'_>, bindings: &Bindings) -> Tree {
    let bindings = &mut bindings.clone();
    for part in term.descendants() {
        let Head::Var(_, receivers) = part.head() else { continue };
        for (receiver, sent) in receivers.iter().zip(part.arguments().map(Part::value)) {
            // The names in a process that is sent leave their scopes only if a copy takes them out.
            let Value::Message(sent) = sent else { continue };
            for name in carried(sent, bindings) {
                bindings.extrude(name, receiver);
            }
        }
    }
    let mut builder = Build { signature, bindings, binders: Vec::new(), used: BTreeSet::new() };
    let mut whole = Tree::process(bindings.floating.clone(), Vec::new());
    builder.parts(term, &mut whole);
    // A discarded variable leaves its restrictions behind: other parts may use the names.
    let discarded = bindings.processes.iter().filter(|(name, _)| !builder.used.contains(*name));
    whole.private.extend(discarded.flat_map(|(_, value)| value.private.clone()));
    whole
}

/// The names that a substitution sends along with `sent`.
fn carried(sent: Process<'_>, bindings: &Bindings) -> Vec<Name> {
    let mut names = Vec::new();
    for head in sent.nodes().iter().map(|node| &node.head) {
        names.extend(head.uses().filter_map(|name| bindings.names.get(name)).cloned());
        if let Some(value) = head.variable().and_then(|name| bindings.processes.get(name)) {
            value.each_use(&mut |name| {
                names.extend((!value.private.contains(name)).then(|| name.clone()));
            });
        }
    }
    names
}

struct Build<'a> {
    signature: &'a Signature,
    bindings: &'a Bindings,
    /// The term's binders round the current place, innermost last.
    binders: Vec<Binder>,
    /// The variables already written once. Each further use is a copy.
    used: BTreeSet<Name>,
}

struct Binder {
    written: Name,
    actual: Name,
    /// An input binds its name in the variables below it, and a restriction does not.
    captures: bool,
}

impl Build<'_> {
    fn parts(&mut self, term: Process<'_>, into: &mut Tree) {
        for part in term.parts() {
            let outer = self.binders.len();
            self.part(part, into);
            self.binders.truncate(outer);
        }
    }

    fn part(&mut self, part: Part<'_>, into: &mut Tree) {
        let (tag, args) = match part.head() {
            Head::New(names) => return self.restriction(names, part.body(), into),
            Head::Var(name, pending) => return self.variable(name, pending, part, into),
            Head::Exec(name) => {
                let mut rest = Tree::default();
                self.parts(part.body(), &mut rest);
                into.private.extend(rest.private);
                return into.body.extend(concatenate(self.name(name), rest.body));
            }
            Head::Call(callee, _) => (Tag::Call(callee.clone()), self.arguments(&[], part)),
            Head::Bound(name) => (Tag::Bound, vec![Argument::of(self.name(name))]),
            Head::Message | Head::Quote => return self.parts(part.body(), into),
            Head::Op(name, _) => {
                let declared = self.signature.operator(name);
                let (kind, scope) =
                    (declared.map(|op| op.kind), declared.is_some_and(|op| op.scope));
                let params = declared.map_or(&[][..], |op| &op.params);
                (Tag::Op { name: name.clone(), kind, scope }, self.arguments(params, part))
            }
            Head::Bang => (Tag::Bang, Vec::new()),
            Head::Sum => (Tag::Sum, Vec::new()),
            Head::Hole => (Tag::Hole, Vec::new()),
        };
        let mut tree = Tree { tag, args, ..Tree::default() };
        self.parts(part.body(), &mut tree);
        if !tree.is_scope() {
            into.private.append(&mut tree.private);
        }
        into.body.push(tree);
    }

    fn arguments(&mut self, params: &[Param], part: Part<'_>) -> Vec<Argument> {
        let mut inputs = Vec::new();
        let mut args = Vec::new();
        for (position, value) in part.values().enumerate() {
            args.push(match value {
                Value::Name(name) => Argument::of(self.name(name)),
                Value::Message(path) if params.get(position) == Some(&Param::Message) => {
                    Argument::Message(self.message(path))
                }
                Value::Message(path) => Argument::of(self.message(path)),
                Value::Process(quoted) => Argument::Process(self.process(quoted)),
                Value::Bind(name) => {
                    let actual = fresh("?");
                    inputs.push(Binder {
                        written: name.clone(),
                        actual: actual.clone(),
                        captures: true,
                    });
                    Argument::Bind(actual)
                }
            });
        }
        self.binders.extend(inputs);
        args
    }

    fn process(&mut self, term: Process<'_>) -> Tree {
        let mut built = Tree::default();
        self.parts(term, &mut built);
        built
    }

    fn message(&mut self, path: Process<'_>) -> Vec<Tree> {
        self.process(path).body
    }

    /// The message that a name, or a message variable, stands for.
    fn name(&self, name: &Name) -> Vec<Tree> {
        let bound = self.binders.iter().rfind(|binder| binder.written == *name);
        match (bound, self.bindings.processes.get(name)) {
            (Some(binder), _) => message(&binder.actual),
            (None, Some(path)) => path.body.clone(),
            (None, None) => message(self.bindings.name(name)),
        }
    }

    fn restriction(&mut self, names: &[Name], body: Process<'_>, into: &mut Tree) {
        let mut inner = Tree::default();
        let mut is_copy = false;
        for name in names {
            if let Some(set) = self.bindings.sets.get(name) {
                inner.private.extend_from_slice(set);
                is_copy |= !self.used.insert(name.clone());
            } else {
                let actual = fresh(name);
                inner.private.push(actual.clone());
                // As in `serve x.P -> !(new x)P`, a rule may bind again what its left side bound.
                let captures = self.bindings.inputs.contains_key(name);
                self.binders.push(Binder { written: name.clone(), actual, captures });
            }
        }
        self.parts(body, &mut inner);
        splice(if is_copy { inner.refreshed() } else { inner }, into);
    }

    fn variable(&mut self, name: &Name, pending: &[Name], part: Part<'_>, into: &mut Tree) {
        let inputs = self.binders.iter().filter(|binder| binder.captures);
        let mut written: Substitution = inputs
            .map(|binder| (binder.written.clone(), Argument::Message(message(&binder.actual))))
            .collect();
        for (replaced, value) in pending.iter().zip(part.arguments().map(Part::value)) {
            written.insert(replaced.clone(), self.replacement(value));
        }
        let Some(value) = self.bindings.processes.get(name) else {
            let tag = Tag::Var(name.clone(), written.keys().cloned().collect());
            let args = written.into_values().collect();
            return into.body.push(Tree { tag, args, ..Tree::default() });
        };
        let mut value =
            if self.used.insert(name.clone()) { value.clone() } else { value.refreshed() };
        let of_left = written.into_iter().filter_map(|(replaced, path)| {
            Some((self.bindings.inputs.get(&replaced)?.clone(), path))
        });
        value.substitute(&of_left.collect());
        if value.tag == Tag::Sum && into.tag != Tag::Sum {
            into.body.push(value);
        } else {
            splice(value, into);
        }
    }

    /// The `R` of `Q{R/X}`, or the `M` of `Q{M/x}`.
    fn replacement(&mut self, value: Value<'_>) -> Argument {
        match value {
            Value::Process(quoted) => Argument::Process(self.process(quoted)),
            Value::Message(path) => Argument::Message(self.message(path)),
            Value::Name(name) | Value::Bind(name) => Argument::Message(self.name(name)),
        }
    }
}

fn splice(process: Tree, into: &mut Tree) {
    into.private.extend(process.private);
    into.body.extend(process.body);
}
