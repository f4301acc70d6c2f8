//! What the shape of a calculus's rules lets a context do, and so which general proof rules hold.

use ambigraph_calculus::Calculus;
use ambigraph_syntax::{CalculusFile, Head, Kind, Part, Process, RuleDecl, Signature, Term};

use crate::kernel::sharing::{Sharing, repeated, replicates};
use crate::kernel::terms::{above_variables, variables};

/// What a context can do to the process in its hole, besides reacting with it. Each class has the
/// proof rules of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    /// It can test which names the process mentions, or a rule's `if` asks about names; or it can
    /// hold the process as a message; or the derived LTS bounds an arity; or it can copy a process
    /// in a calculus with scopes, lists or tests.
    Scoped,
    /// It can test that a place is empty, look under a prefix or into a message, or test that two
    /// processes are congruent (see [`Sharing::replicated`]).
    Inspecting,
    /// It can copy the process while that runs.
    Copying,
    /// It can move or discard the process, and copy it only while it waits.
    Linear,
}

pub(crate) fn class(
    calculus: &Calculus,
    observer: Option<&Calculus>,
    sharing: Option<&Sharing>,
) -> Class {
    let (file, signature) = (calculus.file(), calculus.signature());
    let is_scoped = file.rules.iter().any(|rule| !rule.unless.is_empty() || !rule.provisos.is_empty())
        || file.barbs.iter().any(|barb| !barb.provisos.is_empty())
        || signature.has_processes()
        || signature.has_messages() && (signature.choice || signature.has_tests())
        // What copies share is worked out for plain calculi only.
        || !is_plain(signature) && duplicates(calculus)
        || [calculus].into_iter().chain(observer).any(has_open_lists);
    if is_scoped { Class::Scoped } else { handling(file, sharing) }
}

/// Whether a calculus has no scope, no list and no test.
pub(crate) fn is_plain(signature: &Signature) -> bool {
    !signature.has_tests()
        && !signature.operators.iter().any(|op| op.scope || op.params.iter().any(|it| it.is_list()))
}

/// Whether some label borrows a list whose length the process leaves open.
pub(crate) fn has_open_lists(calculus: &Calculus) -> bool {
    calculus.rules().iter().any(|rule| rule.length.is_some())
        && calculus.minimal().iter().any(|minimal| minimal.open)
}

/// Whether a rule copies a process, running or waiting, for some length of its lists.
fn duplicates(calculus: &Calculus) -> bool {
    calculus.rules().iter().any(|rule| !repeated(&rule.right).is_empty())
}

/// Whether a context can only react with a process, and move or discard it whole.
pub(crate) fn only_moves(calculus: &Calculus) -> bool {
    !duplicates(calculus) && handling(calculus.file(), None) == Class::Linear
}

/// The class, by what the rules do with their process variables.
fn handling(file: &CalculusFile, sharing: Option<&Sharing>) -> Class {
    let signature = &file.signature;
    let redexes = file.rules.iter().map(|rule| &rule.left);
    let mut patterns = redexes.chain(file.barbs.iter().map(|barb| &barb.pattern));
    if patterns.any(|pattern| inspects(signature, &pattern.term))
        || sharing.is_some_and(|sharing| file.rules.iter().any(|rule| replicates(sharing, rule)))
    {
        Class::Inspecting
    } else if file.rules.iter().any(|rule| copies(signature, rule)) {
        Class::Copying
    } else {
        Class::Linear
    }
}

/// Whether a pattern has a box without a variable, or more than a variable under a prefix or in a
/// message, or one variable twice.
fn inspects(signature: &Signature, pattern: &Term) -> bool {
    let is_variable = |head: &Head| matches!(head, Head::Var(..));
    let only_variable = |p: Process<'_>| matches!(p.nodes(), [node] if is_variable(&node.head));
    let is_open = |part: Part<'_>| match signature.kind(part.head()) {
        Some(Kind::Box) => part.body().parts().any(|part| is_variable(part.head())),
        Some(Kind::Prefix) => only_variable(part.body()),
        Some(Kind::Atom) => true,
        Some(Kind::Test(_)) => false,
        None => matches!(part.head(), Head::Var(..) | Head::Sum | Head::Message),
    };
    !pattern.process().descendants().all(|part| is_open(part) && part.messages().all(only_variable))
        || pattern.heads().filter(|head| is_variable(head)).count() != variables(pattern).len()
}

/// Whether the nodes above a place are restrictions and boxes alone, so that it runs.
pub(crate) fn is_static(signature: &Signature, above: &[&Head]) -> bool {
    above.iter().all(|head| matches!(head, Head::New(_)) || signature.kind(head) == Some(Kind::Box))
}

/// Whether a process that runs on the left stands twice on the right, or not in a running place.
fn copies(signature: &Signature, rule: &RuleDecl) -> bool {
    let running = |term| above_variables(term).filter(|(_, above)| is_static(signature, above));
    running(&rule.left.term).any(|(name, _)| {
        let uses = rule.right.term.heads().filter(|head| head.variable() == Some(name)).count();
        uses > usize::from(running(&rule.right.term).any(|(other, _)| other == name))
    })
}
