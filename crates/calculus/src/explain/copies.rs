//! Writing out the copies of replicated bodies that a match uses, by `!P ≡ P | !P`.

use std::ops::Range;

use ambigraph_syntax::{Builder, Term};

/// The index of a node in a term, and the copy in which it is meant.
pub(super) type Occurrence = (usize, Option<usize>);

enum Task {
    Parts(Range<usize>, Option<usize>),
    Open(Occurrence),
    Close,
}

/// `term` with a copy before each of `replications`, and where each node of that comes from.
pub(super) fn unfold(term: &Term, replications: &[Occurrence]) -> (Term, Vec<Occurrence>) {
    let children = |index: usize| index + 1..index + 1 + term.nodes()[index].below;
    let (mut unfolded, mut occurrences) = (Builder::default(), Vec::new());
    let mut tasks = vec![Task::Parts(0..term.nodes().len(), None)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Parts(parts, _) if parts.is_empty() => {}
            Task::Parts(Range { start, end }, copy) => {
                tasks.push(Task::Parts(children(start).end..end, copy));
                tasks.push(Task::Open((start, copy)));
                let copies = (0..replications.len()).filter(|&k| replications[k] == (start, copy));
                tasks.extend(copies.rev().map(|k| Task::Parts(children(start), Some(k))));
            }
            Task::Open((index, copy)) => {
                unfolded.open(term.nodes()[index].head.clone());
                occurrences.push((index, copy));
                tasks.extend([Task::Close, Task::Parts(children(index), copy)]);
            }
            Task::Close => unfolded.close(),
        }
    }
    (unfolded.finish(), occurrences)
}
