//! Which private names stop being private when a rule copies a process.
//!
//! A restriction moves out of every prefix and of every box but a `scope`, so copies share it.
//! With the rule `twice.P -> P | P`:
//!
//! ```text
//! twice.(new k)(k[] | open k.open k.a[])  →  (new k)(k[] | open k.open k.a[] | k[] | open k.open k.a[])
//! ```
//!
//! One copy never shows `a`, and two do. Sharing matters only for a name that some rule can come
//! to *compare*, by having it twice on its left side. Any other name might as well differ at each
//! of its uses.

use std::collections::BTreeSet;

use ambigraph_syntax::{Arg, CalculusFile, Head, Name, Names, Part, Process, RuleDecl, Term};

use crate::kernel::terms::above_variables;

/// A use of a name: an operator, and which of its arguments.
type Slot = (Name, usize);

/// What one name of a rule's left side, or of a barb, does.
#[derive(Clone)]
struct Flow {
    /// Where it is matched. With two slots, it is compared.
    from: Vec<Slot>,
    /// Where the right side puts it.
    to: Option<Vec<Slot>>,
}

/// What is known of a calculus in which copies can come to share a private name.
#[derive(Clone)]
pub(crate) struct Sharing {
    /// A rule that copies a process.
    pub rule: Name,
    /// The most operators in one redex or barb, and so the most copies that can meet in it.
    pub parties: usize,
    flows: Vec<Flow>,
}

impl Sharing {
    /// There is none unless a rule copies a process, running or waiting, and names are compared.
    pub(crate) fn of(file: &CalculusFile) -> Option<Sharing> {
        let rule = file.rules.iter().find(|rule| !repeated(&rule.right.term).is_empty())?;
        let nothing = Term::nil();
        let rules = file.rules.iter().map(|rule| (&rule.left.term, &rule.right.term));
        let barbs = file.barbs.iter().map(|barb| (&barb.pattern.term, &nothing));
        let (mut flows, mut parties) = (Vec::new(), 1);
        for (left, right) in rules.chain(barbs) {
            parties = parties.max(left.heads().filter(|head| matches!(head, Head::Op(..))).count());
            flows.extend(left.free_names().iter().map(|name| Flow {
                from: slots(left.process(), name).unwrap_or_default(),
                to: slots(right.process(), name),
            }));
        }
        let compares = flows.iter().any(|flow| flow.from.len() > 1);
        compares.then(|| Sharing { rule: rule.name.name.clone(), parties, flows })
    }

    /// Whether a rule can come to compare `name`, all of whose uses are in `scope`.
    pub(crate) fn compares(&self, scope: Process<'_>, name: &Name) -> bool {
        let Some(mut reached) = slots(scope, name).map(BTreeSet::from_iter) else { return true };
        loop {
            let before = reached.len();
            for Flow { from, to } in &self.flows {
                if from.iter().all(|slot| reached.contains(slot)) {
                    let ([_], Some(to)) = (&from[..], to) else { return true };
                    reached.extend(to.iter().cloned());
                }
            }
            if reached.len() == before {
                return false;
            }
        }
    }

    /// A private name of `process` that can be compared.
    pub(crate) fn private(&self, process: Process<'_>) -> Option<Name> {
        process.descendants().find_map(|part| match part.head() {
            Head::New(names) => names.iter().find(|name| self.compares(part.body(), name)).cloned(),
            _ => None,
        })
    }

    /// Such a name that is private to a replicated body. A spare copy of that body is absorbed,
    /// and then not shared, so a context can tell it from a process that only behaves like it.
    pub(crate) fn replicated(&self, term: &Term) -> Option<Name> {
        let mut replications = term.process().descendants().filter(|p| *p.head() == Head::Bang);
        replications.find_map(|part| self.private(part.body()))
    }
}

/// Whether a rule makes a replication with such a name. If the left side binds that name, as in
/// `serve x.P -> !(new x)P`, a variable may use it anywhere.
pub(crate) fn replicates(sharing: &Sharing, rule: &RuleDecl) -> bool {
    let bound: Names = rule.left.term.heads().flat_map(Head::inputs).cloned().collect();
    let rebinds = |part: Part<'_>| matches!(part.head(), Head::New(names) if names.iter().any(|name| bound.contains(name)));
    let parts = rule.right.term.process().descendants();
    parts.filter(|part| *part.head() == Head::Bang).any(|part| {
        sharing.private(part.body()).is_some() || part.body().descendants().any(rebinds)
    })
}

/// Where `name` is used. There is no bound on that if it is a message, which may go anywhere.
fn slots(process: Process<'_>, name: &Name) -> Option<Vec<Slot>> {
    let mut slots = Vec::new();
    for node in process.nodes() {
        match &node.head {
            Head::Exec(sent) if sent == name => return None,
            Head::Op(op, args) => {
                let is_it = |at: &usize| matches!(&args[*at], Arg::Name(used) if used == name);
                slots.extend((0..args.len()).filter(is_it).map(|at| (op.clone(), at)));
            }
            _ => {}
        }
    }
    Some(slots)
}

/// The process variables that stand in `term` twice, or under `!`.
pub(crate) fn repeated(term: &Term) -> Names {
    let mut seen = Names::new();
    let again = above_variables(term)
        .filter(|(name, above)| !seen.insert(Name::clone(name)) || above.contains(&&Head::Bang));
    again.map(|(name, _)| name.clone()).collect()
}
