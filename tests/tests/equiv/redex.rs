//! Instances of a calculus's own patterns, with one chosen process in them.

use std::collections::BTreeMap;

use ambigraph_syntax::{Edit, Head, Name, Term};

use crate::processes::Random;
use crate::subject::Subject;

/// `pattern` with `name` for all its names, `inside` for one of its process variables, and as
/// little as possible for the others. There is none if the pattern has no place for a process.
pub(crate) fn around(
    random: &mut Random<'_>,
    pattern: &Term,
    name: &Name,
    inside: Term,
) -> Option<Term> {
    let (mut least, places) = variables(pattern, name);
    least.insert(random.rng.choice(places)?, inside);
    Some(instance(pattern, &least, name))
}

/// `pattern` with `name` for all its names, and nothing in it.
pub(crate) fn bare(pattern: &Term, name: &Name) -> Term {
    instance(pattern, &variables(pattern, name).0, name)
}

/// A process that shows the barb `name`.
pub(crate) fn signal(subject: &Subject, name: &str) -> Term {
    let pattern = &subject.theory.calculus().file().barbs[0].pattern.term;
    let single = |name: &Name| name.trim_end_matches('*').into();
    bare(&pattern.edit(|_, head| Edit::Keep(head.rename(single, single))), &name.into())
}

fn instance(pattern: &Term, processes: &BTreeMap<Name, Term>, name: &Name) -> Term {
    let names = pattern.free_names().into_iter().map(|old| (old, Term::name(name.clone())));
    // Names come first, so that those of `processes` stay as they are.
    pattern.instantiate(&BTreeMap::new(), &names.collect()).instantiate(processes, &BTreeMap::new())
}

/// The least value of each variable, and those that stand for the body of an operator.
fn variables(pattern: &Term, name: &Name) -> (BTreeMap<Name, Term>, Vec<Name>) {
    let (mut least, mut places) = (BTreeMap::new(), Vec::new());
    for owner in pattern.process().descendants() {
        for part in owner.children().parts() {
            let Head::Var(variable, _) = part.head() else { continue };
            let is_message = *owner.head() == Head::Message;
            let value = if is_message { Term::name(name.clone()) } else { Term::nil() };
            least.insert(variable.clone(), value);
            places.extend(matches!(owner.head(), Head::Op(..)).then(|| variable.clone()));
        }
    }
    (least, places)
}
