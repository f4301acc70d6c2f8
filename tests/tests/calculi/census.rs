//! Counts what random cases exercise, so that a test cannot pass by missing a feature.

use std::collections::BTreeMap;

use ambigraph_syntax::{Head, Part, Signature, Term, Value};

use crate::subject::Subject;

#[derive(Debug, Default)]
pub(crate) struct Census(BTreeMap<&'static str, usize>);

impl Census {
    pub(crate) fn add(&mut self, what: &'static str, count: usize) {
        *self.0.entry(what).or_default() += count;
    }

    /// Counts the features of each part of `terms`.
    pub(crate) fn add_term<'a>(
        &mut self,
        subject: &Subject,
        terms: impl IntoIterator<Item = &'a Term>,
    ) {
        for part in terms.into_iter().flat_map(|term| term.process().descendants()) {
            for (feature, is_there) in features(subject.calculus.signature(), part) {
                self.add(feature, usize::from(is_there));
            }
        }
    }

    #[track_caller]
    pub(crate) fn assert_met(&self, features: &[&str], least: usize) {
        for feature in features {
            let count = self.0.get(feature).copied().unwrap_or(0);
            assert!(count >= least, "{feature} was met only {count} times: {self:#?}");
        }
    }
}

fn features(signature: &Signature, part: Part<'_>) -> [(&'static str, bool); 14] {
    let head = part.head();
    let (is_call, is_test) = (head.callee().is_some(), signature.is_test(head));
    let has_path = part.values().any(|value| matches!(value, Value::Message(_)));
    let has_process = part.values().any(|value| matches!(value, Value::Process(_)));
    let replaces = head.callee().is_some_and(|callee| {
        let free = callee.formals().zip(part.values()).skip(callee.params().len());
        free.into_iter().any(|(formal, value)| value != Value::Name(formal))
    });
    let holds = |outer: Head, inner: &dyn Fn(&Head) -> bool| {
        *head == outer && part.children().parts().any(|child| inner(child.head()))
    };
    let calls = |head: &Head| head.callee().is_some();
    [
        ("a call", is_call),
        ("a call with a path", is_call && has_path),
        ("a call with a process", is_call && has_process),
        ("a call with a free name replaced", replaces),
        ("a call as a summand", holds(Head::Sum, &calls)),
        ("a quoted call", holds(Head::Quote, &calls)),
        ("a test", is_test),
        ("a test as a summand", holds(Head::Sum, &|it| signature.is_test(it))),
        ("a test on a name variable", is_test && head.uses().any(|name| name.starts_with('?'))),
        ("a stuck test", is_test && has_path),
        ("a quote with a private name", holds(Head::Quote, &|it| matches!(it, Head::New(_)))),
        ("a process variable", matches!(head, Head::Bound(_))),
        ("a message on a prefix", signature.is_prefix(head) && has_path),
        ("a name as a summand", holds(Head::Sum, &|it| matches!(it, Head::Exec(_)))),
    ]
}
