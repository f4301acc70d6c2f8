//! Definitions that are paths, as in `let Route = in a.out a; Route.P`.
//!
//! A definition may come after its use, so `Route.P` is first read as the name `Route` and a prefix.

use hashbrown::{HashMap, HashSet};

use super::{Abbreviation, Abbreviations};
use crate::{
    Arg, Diagnostic, Head, Kind, Name, Node, Process, Signature, Span,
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
        for at in 0..nodes.len() {
            let goes_on = || !Process::of(nodes).descendant(at).body().is_nil();
            match (&nodes[at].head, uses.get(&at)) {
                (Head::Var(..), Some(name)) if goes_on() && !paths.contains(name) => {
                    let message = format!("only a prefix has a continuation: {}", no_path(name));
                    return Err(Diagnostic::new(spans[at], message));
                }
                (Head::Exec(_) | Head::Op(..), Some(&name)) if paths.contains(name) => {
                    nodes[at].head = Head::Var(name.clone(), Vec::new());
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
                        let used = self.used(&nodes[node].head).map(|(name, _)| name);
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
        for (name, Abbreviation { body, has_zero, .. }) in &self.definitions {
            let is_link = |at: usize| {
                let Node { head, below } = &nodes[at];
                at + below + 1 == body.end
                    && (uses.contains_key(&at) || is_step(signature, head))
                    && head.uses().all(|used| used != name)
            };
            let next = |&at: &usize| {
                let rest = Process::of(nodes).descendant(at).body().nodes().first();
                nodes.element_offset(rest?)
            };
            let mut links = std::iter::successors(body.clone().next(), next);
            if !has_zero && links.all(is_link) {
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
