//! Which node a bound name stands for.

use std::collections::BTreeMap;

use ambigraph_graph::Node;
use ambigraph_syntax::Name;
use hashbrown::HashMap;

pub(super) struct Binder<'a> {
    pub(super) name: &'a Name,
    pub(super) node: Node,
    /// Whether an operator binds it, and not a restriction.
    pub(super) is_input: bool,
}

/// In each list the innermost binder is last.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub(super) binders: Vec<Binder<'a>>,
    by_name: HashMap<&'a Name, Vec<Node>>,
    /// The same for inputs alone, as only they bind in a variable. No list is empty.
    pub(super) inputs: BTreeMap<&'a Name, Vec<Node>>,
}

impl<'a> Scope<'a> {
    pub(super) fn get(&self, name: &Name) -> Option<Node> {
        self.by_name.get(name)?.last().copied()
    }

    pub(super) fn bind(&mut self, binder: Binder<'a>) {
        self.by_name.entry(binder.name).or_default().push(binder.node);
        if binder.is_input {
            self.inputs.entry(binder.name).or_default().push(binder.node);
        }
        self.binders.push(binder);
    }

    /// Ends all but the outermost `keep` binders.
    pub(super) fn unbind(&mut self, keep: usize) {
        for Binder { name, is_input, .. } in self.binders.drain(keep..) {
            self.by_name.get_mut(name).map(Vec::pop);
            if let Some(nodes) = self.inputs.get_mut(name).filter(|_| is_input) {
                nodes.pop();
                if nodes.is_empty() {
                    self.inputs.remove(name);
                }
            }
        }
    }
}
