//! Definitions that are paths, as in `let Route = in a.out a; Route.P`.
//!
//! A definition may come after its use, so `Route.P` is first read as the name `Route` and a prefix.

use hashbrown::{HashMap, HashSet};

use super::{Abbreviations, Definition};
use crate::{
    Arg, Diagnostic, Head, Kind, Name, Node, Signature, Span,
    diagnostic::quote,
    walk::{Scope, Visit, Walk},
};

impl Abbreviations {
    /// Turns each name that stands as a prefix, and is defined as a path, into a use of that path.
    pub(crate) fn resolve_paths(
        &self,
        signature: &Signature,
        nodes: &mut [Node],
        spans: &[Span],
    ) -> Result<(), Diagnostic> {
        if self.is_empty() {
            return Ok(());
        }
        let uses = self.possible_uses(signature, nodes);
        let paths = self.paths(signature, nodes, &uses);
        for (at, node) in nodes.iter_mut().enumerate() {
            match (&node.head, uses.get(&at)) {
                (Head::Var(..), Some(name)) if node.below > 0 && !paths.contains(name) => {
                    let message = format!("only a prefix has a continuation: {}", no_path(name));
                    return Err(Diagnostic::new(spans[at], message));
                }
                (Head::Exec(_) | Head::Op(..), Some(&name)) if paths.contains(name) => {
                    node.head = Head::Var(name.clone(), Vec::new());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The nodes that use a definition, or would if it were a path. A bound name hides a path.
    fn possible_uses(&self, signature: &Signature, nodes: &[Node]) -> HashMap<usize, &Name> {
        let (mut uses, mut bound, mut messages) = (HashMap::new(), Scope::default(), 0);
        for (_, params, body) in self.bodies(nodes.len()) {
            bound.enter(params.iter().map(|param| (param.clone(), ())));
            for visit in Walk::within(nodes, body) {
                match visit {
                    Visit::Enter(node) => {
                        messages += usize::from(nodes[node].head == Head::Message);
                        let as_prefix = name_as_prefix(signature, &nodes[node].head)
                            .filter(|name| messages == 0 && bound.get(name).is_none())
                            .and_then(|name| self.definitions.get_key_value(name))
                            .filter(|(_, definition)| definition.params.is_empty());
                        let used = self.used(&nodes[node]).map(|(name, ..)| name);
                        uses.extend(used.or(as_prefix.map(|(name, _)| name)).map(|n| (node, n)));
                    }
                    Visit::Body(node) => {
                        bound.enter(nodes[node].head.binders().map(|name| (name.clone(), ())));
                    }
                    Visit::Leave(node) => {
                        messages -= usize::from(nodes[node].head == Head::Message);
                        bound.leave();
                    }
                }
            }
            bound.leave();
        }
        uses
    }

    /// The definitions that are chains of prefixes and of other paths. None on a cycle is one.
    fn paths<'a>(
        &'a self,
        signature: &Signature,
        nodes: &[Node],
        uses: &HashMap<usize, &'a Name>,
    ) -> HashSet<&'a Name> {
        let (mut waits_for, mut users) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
        for (name, Definition { body, has_zero, .. }) in &self.definitions {
            let is_link = |at: usize| {
                let Node { head, below } = &nodes[at];
                at + below + 1 == body.end
                    && (uses.contains_key(&at) || is_step(signature, head))
                    && head.uses().all(|used| used != name)
            };
            if !has_zero && body.clone().all(is_link) {
                let parts = body.clone().filter_map(|at| uses.get(&at));
                parts.clone().for_each(|&part| users.entry(part).or_default().push(name));
                waits_for.insert(name, parts.count());
            }
        }
        let mut ready: Vec<_> = waits_for.extract_if(|_, n| *n == 0).map(|(n, _)| n).collect();
        let mut paths = HashSet::new();
        while let Some(path) = ready.pop() {
            paths.insert(path);
            for user in users.remove(path).unwrap_or_default() {
                if *waits_for.entry(user).and_modify(|n| *n -= 1).or_default() == 0 {
                    ready.push(user);
                }
            }
        }
        paths
    }

    /// Gives `step` each prefix of the path that is used at node `at`, with its names filled in.
    pub(super) fn follow_path(
        &self,
        nodes: &[Node],
        at: usize,
        scope: &mut Scope<Name>,
        mut step: impl FnMut(Head),
    ) {
        let mut stack = Vec::new();
        stack.push(at..at + 1);
        scope.enter([]);
        while let Some(rest) = stack.last_mut() {
            let meaning = |name: &Name| scope.get(name).unwrap_or(name).clone();
            let Some(node) = rest.next().map(|at| &nodes[at]) else {
                stack.pop();
                scope.leave();
                continue;
            };
            if let Some((_, Definition { params, body, .. }, args)) = self.used(node) {
                let args: Vec<_> = args.iter().map(meaning).collect();
                scope.enter(params.iter().cloned().zip(args));
                stack.push(body.clone());
            } else {
                step(node.head.rename(meaning, Name::clone));
            }
        }
    }
}

/// Why `name` cannot stand before a dot.
pub(crate) fn no_path(name: &str) -> String {
    format!("{} is defined, but not as a path, which is prefixes with no final `.0`", quote(name))
}

/// The `x` of `x.P`, be that a message to come or an action.
fn name_as_prefix<'a>(signature: &Signature, head: &'a Head) -> Option<&'a Name> {
    match head {
        Head::Exec(name) => Some(name),
        Head::Op(operator, _) if signature.operator(operator)?.is_action() => head.uses().next(),
        _ => None,
    }
}

fn is_step(signature: &Signature, head: &Head) -> bool {
    match head {
        Head::Op(_, args) => {
            signature.kind(head) == Some(Kind::Prefix)
                && args.iter().all(|arg| matches!(arg, Arg::Name(_)))
        }
        _ => matches!(head, Head::Exec(_) | Head::Sum),
    }
}
