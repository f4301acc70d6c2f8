//! A process with its restrictions moved outwards, and its compositions flattened.

use std::collections::BTreeSet;

use ambigraph_syntax::Name as Spelling;

use crate::ambients::{Message, Name, Process};

/// `(νA)(P₁ | ... | Pₖ)`: a whole process or a replicated body, which no restriction leaves.
#[derive(Default)]
pub(super) struct Region {
    /// The names of `A` that occur.
    pub(super) private: BTreeSet<Name>,
    /// How many others are kept.
    pub(super) unused: usize,
    pub(super) parts: Vec<Part>,
}

/// An operator other than composition and restriction.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operator {
    Amb,
    Action,
    Bang,
    Input,
    Output,
    Variable(Spelling, Vec<Spelling>),
    Hole,
}

/// One operator and what lies below it.
pub(super) struct Part {
    pub(super) operator: Operator,
    pub(super) messages: Vec<Message>,
    /// An input's variable.
    pub(super) variable: Option<Name>,
    /// Only the body of a replication has private names of its own.
    pub(super) body: Region,
    pub(super) free: BTreeSet<Name>,
    /// The deepest nesting of replications. Unfolding does not change it.
    pub(super) height: usize,
}

impl Region {
    /// The bound names of `process` must be distinct.
    pub(super) fn new(process: &Process, keep_unused: bool) -> Region {
        let mut names = Vec::new();
        let parts = flatten(process, &mut names, keep_unused);
        let used = |name: &&Name| parts.iter().any(|part| part.free.contains(name));
        let private: BTreeSet<Name> = names.iter().filter(used).cloned().collect();
        Region { unused: if keep_unused { names.len() - private.len() } else { 0 }, private, parts }
    }
}

fn flatten(process: &Process, names: &mut Vec<Name>, keep_unused: bool) -> Vec<Part> {
    let mut below = || -> Vec<Part> {
        process.children().iter().flat_map(|child| flatten(child, names, keep_unused)).collect()
    };
    let (operator, variable) = match process {
        Process::Par(_) => return below(),
        Process::New(name, _) => {
            let parts = below();
            names.push(name.clone());
            return parts;
        }
        Process::Amb(..) => (Operator::Amb, None),
        Process::Action(..) => (Operator::Action, None),
        Process::Bang(_) => (Operator::Bang, None),
        Process::Input(x, _) => (Operator::Input, Some(x.clone())),
        Process::Output(_) => (Operator::Output, None),
        Process::Variable(name, pending) => {
            let domain = pending.iter().map(|(x, _)| x.clone()).collect();
            (Operator::Variable(name.clone(), domain), None)
        }
        Process::Hole => (Operator::Hole, None),
    };
    let body = match process {
        Process::Bang(body) => Region::new(body, keep_unused),
        _ => Region { parts: below(), ..Region::default() },
    };
    let replicated = operator == Operator::Bang;
    if replicated && body.parts.is_empty() && body.unused == 0 {
        return Vec::new();
    }
    let messages: Vec<Message> = process.messages().into_iter().cloned().collect();
    let inside = body.parts.iter().flat_map(|part| &part.free);
    let inside = inside.filter(|n| !body.private.contains(n) && variable.as_ref() != Some(n));
    let free = inside.chain(messages.iter().flat_map(Message::names)).cloned().collect();
    let height = body.parts.iter().map(|part| part.height).max().unwrap_or(0);
    vec![Part {
        operator,
        messages,
        variable,
        body,
        free,
        height: height + usize::from(replicated),
    }]
}

impl Part {
    pub(super) fn is_replication(&self) -> bool {
        self.operator == Operator::Bang
    }

    /// Whether a restriction of `name` around this part cannot move inside it.
    pub(super) fn pins(&self, name: &Name) -> bool {
        self.is_replication() || self.messages.iter().any(|m| m.names().contains(&name))
    }

    /// Whether this is a replication that uses a name of `private`, and unfolds to a molecule that
    /// uses none. The scope of that name then does not hold all the copies.
    pub(super) fn leaks(&self, private: &BTreeSet<Name>) -> bool {
        let uses = |part: &&Part| !part.free.is_disjoint(private);
        if !self.is_replication() || !uses(&self) {
            return false;
        }
        let parts: Vec<&Part> = self.body.parts.iter().collect();
        parts.iter().any(|part| part.leaks(private))
            || molecules(&parts, &self.body.private).iter().any(|parts| !parts.iter().any(uses))
    }
}

/// The groups of parts that the names of `private` connect.
pub(super) fn molecules<'a>(parts: &[&'a Part], private: &BTreeSet<Name>) -> Vec<Vec<&'a Part>> {
    let mut alone = Vec::new();
    let mut groups: Vec<(BTreeSet<&Name>, Vec<&Part>)> = Vec::new();
    for &part in parts {
        let mut names: BTreeSet<&Name> = part.free.intersection(private).collect();
        let mut members = vec![part];
        if names.is_empty() {
            alone.push(members);
            continue;
        }
        let joined: Vec<_> =
            groups.extract_if(.., |(other, _)| !other.is_disjoint(&names)).collect();
        for (other, more) in joined {
            names.extend(other);
            members.extend(more);
        }
        groups.push((names, members));
    }
    alone.into_iter().chain(groups.into_iter().map(|(_, members)| members)).collect()
}
