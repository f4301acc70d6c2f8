//! The Seal calculus: the graph engine against the term semantics, and the paper's claims.

mod examples;
mod labels;
mod random;
mod theorems;

use std::collections::{BTreeSet, HashMap};

use std::sync::Arc;

use ambigraph_calculus::Calculus;
use ambigraph_explore::{Options, explore};
use ambigraph_semantics::seal::{Dialect, Key, Name, Process, reducts};
use ambigraph_syntax::Term;

/// One dialect, on graphs and on terms.
struct Seal {
    dialect: Dialect,
    calculus: Arc<Calculus>,
}

/// The states that a process reaches under the term semantics, and the successors of each.
struct Reached {
    states: Vec<Process>,
    next: Vec<BTreeSet<usize>>,
}

impl Seal {
    fn new(dialect: Dialect) -> Seal {
        let name = if dialect == Dialect::Shared { "seal" } else { "located-seal" };
        Seal { dialect, calculus: Calculus::built_in(name).expect("it is built in").into() }
    }

    fn both() -> [Seal; 2] {
        [Dialect::Shared, Dialect::Located].map(Seal::new)
    }

    fn term(&self, text: &str) -> Term {
        self.calculus.parse(text).unwrap_or_else(|error| panic!("{}", error.render("test", text)))
    }

    fn process(&self, text: &str) -> Process {
        read(&self.term(text))
    }

    fn print(&self, process: &Process) -> String {
        self.calculus.print(&process.to_term())
    }

    fn successors(&self, process: &Process) -> BTreeSet<Key> {
        reducts(self.dialect, process).iter().map(|step| step.target.key()).collect()
    }

    /// None if there are more than `limit` states, or they grow large.
    fn reach(&self, start: &Process, limit: usize) -> Option<Reached> {
        let (mut states, mut next) = (vec![start.clone()], Vec::new());
        let mut numbers = HashMap::from([(start.key(), 0)]);
        while let Some(state) = states.get(next.len()) {
            let mut targets = BTreeSet::new();
            for step in reducts(self.dialect, state) {
                if states.len() > limit || step.target.size() > 2 * start.size() + 20 {
                    return None;
                }
                targets.insert(*numbers.entry(step.target.key()).or_insert_with(|| {
                    states.push(step.target.tidy());
                    states.len() - 1
                }));
            }
            next.push(targets);
        }
        Some(Reached { states, next })
    }

    /// The engine's counts of states, transitions and terminal states.
    fn counts(&self, text: &str) -> (usize, usize, usize) {
        let system = self.calculus.space(&self.term(text), None).expect("it is small");
        let mut options = Options::default();
        (options.threads, options.max_states) = (1, 10_000);
        let space = explore(&system, &options);
        (space.states() as usize, space.transitions() as usize, space.terminal().len())
    }
}

impl Reached {
    fn counts(&self) -> (usize, usize, usize) {
        let terminal = self.next.iter().filter(|targets| targets.is_empty()).count();
        (self.states.len(), self.next.iter().map(BTreeSet::len).sum(), terminal)
    }

    /// The weak barbs of each state.
    fn weak_barbs(&self) -> Vec<BTreeSet<Name>> {
        let mut barbs: Vec<_> = self.states.iter().map(Process::barbs).collect();
        loop {
            let before = barbs.clone();
            for (state, targets) in self.next.iter().enumerate().rev() {
                let later: Vec<Name> = targets.iter().flat_map(|t| barbs[*t].clone()).collect();
                barbs[state].extend(later);
            }
            if barbs == before {
                return barbs;
            }
        }
    }

    fn may_show(&self, name: &str) -> bool {
        self.weak_barbs()[0].contains(&Name::free(name))
    }
}

fn read(term: &Term) -> Process {
    Process::from_target(term).expect("the term is Seal, and small")
}
