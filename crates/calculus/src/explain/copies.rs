//! Writing out copies of replicated bodies, by `!P ≡ P | !P`, for a span to match.

use std::collections::BTreeSet;

use ambigraph_syntax::{Builder, Head, Process, Signature, Term};

use super::freeze::{Fate, is_transparent, rebuild};

/// Nested replications multiply their copies, so unfolding stops at this many nodes.
const MAX_NODES: usize = 20_000;

/// A term with copies before each replication that runs.
pub(super) struct Unfolding {
    pub(super) term: Term,
    /// The first node of each copy, and the node after its last.
    copies: Vec<(usize, usize)>,
}

enum Task<'a> {
    Parts(Process<'a>),
    Verbatim(Process<'a>),
    Close,
    /// A copy of this body starts here.
    Copy(Process<'a>),
    /// The copy that started at this node ends here.
    Copied(usize),
}

impl Unfolding {
    pub(super) fn new(signature: &Signature, term: &Term, count: usize) -> Unfolding {
        let (mut built, mut length) = (Builder::default(), 0);
        let mut copies = Vec::new();
        let mut tasks = vec![Task::Parts(term.process())];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Parts(process) => {
                    let Some((part, rest)) = process.split_first() else { continue };
                    tasks.push(Task::Parts(rest));
                    if is_transparent(signature, part.head()) && part.messages().next().is_none() {
                        built.open(part.head().clone());
                        length += 1;
                        tasks.extend([Task::Close, Task::Parts(part.body())]);
                    } else {
                        tasks.push(Task::Verbatim(part.process()));
                        if *part.head() == Head::Bang && length < MAX_NODES {
                            tasks.extend((0..count).map(|_| Task::Copy(part.body())));
                        }
                    }
                }
                Task::Verbatim(process) => {
                    built.extend(process);
                    length += process.nodes().len();
                }
                Task::Close => built.close(),
                Task::Copy(body) => tasks.extend([Task::Copied(length), Task::Parts(body)]),
                Task::Copied(start) => copies.push((start, length)),
            }
        }
        Unfolding { term: built.finish(), copies }
    }

    /// The term with only the copies that hold one of the nodes in `used`.
    pub(super) fn keep(&self, used: &BTreeSet<usize>) -> Term {
        let mut spare = vec![false; self.term.nodes().len()];
        for &(start, end) in &self.copies {
            if used.range(start..end).next().is_none() {
                spare[start..end].fill(true);
            }
        }
        rebuild(&self.term, |index| if spare[index] { Fate::Dropped } else { Fate::Kept })
    }
}
