//! Calls. A formal name that has no edge below the call stands for itself.

use ambigraph_graph::{Edge, EdgeType, Node};
use ambigraph_syntax::{Arg, Definition, Head, Name};
use hashbrown::HashMap;

use super::{Decoder, Task};

/// For each formal name, the type of its edge and the place below that.
type Given = HashMap<Name, (EdgeType, Node)>;

impl Decoder<'_> {
    /// The definition that a call names, and what it gives.
    pub(super) fn given(&self, call: Edge) -> Option<(Definition, Given)> {
        let (_, below, names) = self.split(call);
        let pending = self.hanging[below?.index()].iter().map(|&edge| self.split(edge));
        let given =
            pending.filter_map(|(ty, place, formal)| Some((self.name(formal[0]), (ty, place?))));
        Some((self.definitions?.get(&self.name(names[0]))?, given.collect()))
    }

    /// Notes the names that calls imply. A formal name that nothing uses is not a free name.
    pub(super) fn survey_calls(&mut self) {
        for call in std::mem::take(&mut self.calls) {
            let Some((callee, given)) = self.given(call) else { continue };
            self.implied.extend(callee.formals().filter(|it| !given.contains_key(*it)).cloned());
            for formal in given.keys() {
                let is_idle = |nodes: &Vec<Node>| self.uses[nodes[0].index()].is_empty();
                if self.visible.get(formal).is_some_and(is_idle) {
                    self.visible.remove(formal);
                }
            }
        }
        self.taken.extend(self.implied.iter().cloned());
    }

    pub(super) fn call(&mut self, callee: Definition, given: &Given) {
        let argument = |formal: &Name| match given.get(formal) {
            None => (Arg::Name(formal.clone()), None),
            Some(&(ty, place)) if ty == self.vocabulary.pending_process => {
                (Arg::Message, Some(Task::Quote(place)))
            }
            Some(&(_, place)) => match self.single_name(place) {
                Some(name) => (Arg::Name(self.name(name)), None),
                None => (Arg::Message, Some(Task::Message(place))),
            },
        };
        let (args, regions): (Vec<_>, Vec<_>) = callee.formals().map(argument).unzip();
        self.out.open(Head::Call(callee, args));
        self.tasks.push(Task::Close);
        self.tasks.extend(regions.into_iter().rev().flatten());
    }
}
