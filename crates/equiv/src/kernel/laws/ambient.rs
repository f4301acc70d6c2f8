//! Garbage in Mobile Ambients.
//!
//! A message may carry a name, which Merro and Zappa Nardelli's may not. So a private name counts
//! as unknown outside only when it never stands alone in a message: no process can take a name
//! out of a capability.

use ambigraph_syntax::{Arg, Head, Name, Names, Param, Signature, Term, Tree, fresh};

use crate::kernel::conditions::{CAPABILITIES, MOBILITY, is_among};
use crate::kernel::terms::{Received, spellings};

/// Whether a part can never act, whatever its unknown names become: `n.P`, `(in n)[P]` or
/// `in (out n).P`.
pub(crate) fn is_stuck(signature: &Signature, part: &Tree, received: &Received) -> bool {
    match &part.head {
        Head::Exec(name) => !received.is_unknown(name),
        Head::Op(op, args) if args[..] == [Arg::Message] => {
            signature.operator(op).is_some_and(|op| op.params == [Param::Name])
                && part.messages.iter().all(is_never_a_name)
        }
        _ => false,
    }
}

/// A path of unknowns may shrink to a name, as `x.y` does when `x` is `eps`. But `x.x` cannot,
/// nor can a path with a capability in it.
fn is_never_a_name(message: &Tree) -> bool {
    let path: Vec<_> = message.nodes().skip(1).map(|step| &step.head).collect();
    path.is_empty()
        || path.iter().any(|head| matches!(head, Head::Op(..)))
        || matches!(path[..], [first, second] if first == second)
}

/// Whether `name` is used by these operators alone. It then stands alone in no message.
fn is_only_in(tree: &Tree, name: &Name, operators: &[&str]) -> bool {
    let mut users = tree.nodes().filter(|node| node.head.uses().any(|used| used == name));
    users.all(|node| is_among(&node.head, operators))
}

/// Whether the process consists of private ambients whose names only ambients, `in` and
/// `open` use. Nothing can leave them, so nothing outside learns to enter or open them.
pub(super) fn is_firewall(root: &Tree) -> bool {
    fn walled(root: &Tree, part: &Tree) -> bool {
        match part.unary() {
            Some(("amb", name)) => {
                root.nodes().any(|owner| owner.private.contains(name))
                    && is_only_in(root, name, &["amb", "in", "open"])
            }
            _ => part.head == Head::Bang && part.body.iter().all(|part| walled(root, part)),
        }
    }
    root.body.iter().all(|part| walled(root, part))
}

/// Whether a process has no means to meet a context: no free name, no variable, and no operator
/// but ambients and capabilities.
pub(super) fn is_secret(process: &Term) -> bool {
    let is_mute = |head: &Head| match head {
        Head::Op(..) => is_among(head, &MOBILITY),
        head => !matches!(head, Head::Var(..) | Head::Hole),
    };
    process.heads().all(is_mute) && process.free_names().is_empty()
}

/// A capability is dead if its name is private, and is used by capabilities alone. It never
/// fires, so an action that starts with it is `0`, and in a message it may give way to any other
/// dead capability. Each becomes `in` on a name of its own.
pub(super) fn without_dead_capabilities(mut root: Tree) -> Option<Term> {
    let dead = root.private.iter().filter(|name| is_only_in(&root, name, &CAPABILITIES));
    let dead: Vec<_> = dead.cloned().collect();
    if dead.is_empty() {
        return None;
    }
    let mut sweep = Sweep { taken: spellings([&root.term()]), dead };
    let added = sweep.below(&mut root, false);
    root.private.extend(added);
    Some(root.term())
}

struct Sweep {
    dead: Vec<Name>,
    taken: Names,
}

impl Sweep {
    /// Clears what lies below `node`, and returns the new names that remain to be restricted.
    fn below(&mut self, node: &mut Tree, in_message: bool) -> Vec<Name> {
        let mut added = Vec::new();
        for message in &mut node.messages {
            added.extend(self.below(message, true));
        }
        for mut part in std::mem::take(&mut node.body) {
            match part.unary().filter(|(_, name)| self.dead.contains(name)) {
                None => added.extend(self.below(&mut part, in_message)),
                Some(_) if !in_message => continue,
                Some((_, old)) => {
                    let name = fresh(old, &mut self.taken);
                    part = Tree::leaf(Head::Op("in".into(), vec![Arg::Name(name.clone())]));
                    added.push(name);
                }
            }
            node.body.push(part);
        }
        if node.head == Head::Bang {
            node.private.append(&mut added);
        }
        added
    }
}
