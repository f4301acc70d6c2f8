//! Putting names, paths and processes in place of names and process variables.

use std::collections::BTreeMap;

use ambigraph_syntax::Name;

use super::tree::{Argument, Tag, Tree, concatenate, fresh};

/// A simultaneous substitution.
pub(super) type Substitution = BTreeMap<Name, Argument>;

impl Tree {
    /// A copy with new names for all that it binds.
    pub(super) fn refreshed(&self) -> Tree {
        fn rebind(tree: &mut Tree, renaming: &mut Substitution) {
            let inputs = tree.args.iter_mut().filter_map(|arg| match arg {
                Argument::Bind(name) => Some(name),
                _ => None,
            });
            for name in inputs.chain(&mut tree.private) {
                let new = fresh(name);
                renaming.insert(name.clone(), Argument::Name(new.clone()));
                *name = new;
            }
            tree.children_mut().for_each(|child| rebind(child, renaming));
        }
        let (mut copy, mut renaming) = (self.clone(), Substitution::new());
        rebind(&mut copy, &mut renaming);
        copy.substitute(&renaming);
        copy
    }

    /// Applies `substitution`. Nothing is captured, since no two binders share a name.
    pub(super) fn substitute(&mut self, substitution: &Substitution) {
        for arg in &mut self.args {
            match arg {
                Argument::Name(name) => match substitution.get(name) {
                    Some(Argument::Message(path)) => *arg = Argument::of(path.clone()),
                    Some(Argument::Process(process)) => {
                        *arg = Argument::Process(process.refreshed());
                    }
                    Some(other) => *arg = other.clone(),
                    None => {}
                },
                Argument::Bind(_) => {}
                Argument::Message(path) => substitute_all(path, &mut Vec::new(), substitution),
                Argument::Process(process) => process.substitute(substitution),
            }
        }
        substitute_all(&mut self.body, &mut self.private, substitution);
    }
}

/// The restrictions of the processes that are put in join `private`.
fn substitute_all(parts: &mut Vec<Tree>, private: &mut Vec<Name>, substitution: &Substitution) {
    for mut part in std::mem::take(parts) {
        part.substitute(substitution);
        match (&part.tag, part.args.as_mut_slice()) {
            (Tag::Exec, [Argument::Message(path)]) => {
                private.extend(part.private);
                parts.extend(concatenate(std::mem::take(path), part.body));
            }
            (Tag::Bound, [Argument::Process(process)]) => {
                private.append(&mut process.private);
                parts.append(&mut process.body);
            }
            _ => parts.push(part),
        }
    }
}
