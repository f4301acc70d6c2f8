//! Processes as numbered normal forms, with their reductions, boxes and splits.
//!
//! The term semantics forgets how a private name is spelled. So a restriction that a formula may
//! look through is *opened* first: its `a` becomes a free name of its own, such as `a#3`. Every other
//! restriction of a random process is spelled [`PRIVATE`].

use std::collections::{BTreeMap, BTreeSet, HashMap};

use ambigraph_semantics::generic::{Tree, Witness};
use ambigraph_syntax::{Head, Name, Process, Term};
use itertools::Itertools;

pub(crate) const PRIVATE: &str = "k";

/// The most states, nodes in a state, private names in a state, and components to split.
const MAX_STATES: usize = 100;
const MAX_NODES: usize = 36;
const MAX_PRIVATE: usize = 3;
const MAX_PARTS: usize = 7;

/// The number of a state.
pub(crate) type Id = usize;
pub(crate) type States = BTreeSet<Id>;
pub(crate) type Names = BTreeSet<String>;

/// States, each with the rule, the label or the box that leads to it.
pub(crate) type Steps = Vec<(String, Id)>;

/// The states met so far. A method gives `None` where they become too many or too large.
pub(crate) struct Terms<'a> {
    pub(crate) witness: &'a Witness,
    trees: Vec<Tree>,
    names: Vec<Names>,
    ids: HashMap<String, Id>,
    reductions: HashMap<Id, Steps>,
    splits: HashMap<(Id, usize), Vec<(Id, Id)>>,
}

fn spelling(name: &str) -> &str {
    if name.starts_with('%') { PRIVATE } else { name.split('#').next().unwrap() }
}

/// `process` with every restriction opened that is in no replication.
pub(crate) fn opened(process: Process<'_>, count: &mut usize) -> Term {
    let parts = process.parts().map(|part| match part.head() {
        Head::New(names) => {
            *count += 1;
            let own = |name: &Name| (name.clone(), Term::name(format!("{name}#{count}").into()));
            let names = names.iter().map(own).collect();
            opened(part.body(), count).instantiate(&BTreeMap::new(), &names)
        }
        Head::Bang => part.process().to_term(),
        head => Term::node(head.clone(), opened(part.children(), count)),
    });
    parts.collect()
}

pub(crate) fn restricted(names: Vec<Name>, term: Term) -> Term {
    if names.is_empty() { term } else { Term::node(Head::New(names), term) }
}

impl<'a> Terms<'a> {
    pub(crate) fn new(witness: &'a Witness) -> Terms<'a> {
        let (trees, names, ids, reductions, splits) = Default::default();
        Terms { witness, trees, names, ids, reductions, splits }
    }

    pub(crate) fn read(&mut self, term: &Term) -> Option<Id> {
        self.add(self.witness.read(term).ok()?)
    }

    fn add(&mut self, tree: Tree) -> Option<Id> {
        let term = tree.to_term();
        (term.nodes().len() <= MAX_NODES && tree.private.len() <= MAX_PRIVATE).then_some(())?;
        let id = *self.ids.entry(tree.key()).or_insert(self.trees.len());
        if id == self.trees.len() {
            self.trees.push(tree);
            self.names.push(term.free_names().iter().map(|it| spelling(it).to_owned()).collect());
        }
        (id < MAX_STATES).then_some(id)
    }

    /// Some components as a state. Private names stay private in it.
    fn part(&mut self, private: &[Name], body: Vec<Tree>) -> Option<Id> {
        self.add(self.witness.normalise(Tree::process(private.to_vec(), body)))
    }

    pub(crate) fn term(&self, state: Id) -> Term {
        self.trees[state].to_term()
    }

    /// The same with its opened names restricted again.
    pub(crate) fn closed(&self, state: Id) -> Term {
        let term = self.term(state);
        restricted(term.free_names().into_iter().filter(|it| it.contains('#')).collect(), term)
    }

    /// The spellings of its free and opened names.
    pub(crate) fn names(&self, state: Id) -> Names {
        self.names[state].clone()
    }

    pub(crate) fn width(&self, state: Id) -> usize {
        self.trees[state].body.len()
    }

    /// Each reduct, with its rule.
    pub(crate) fn reductions(&mut self, state: Id) -> Option<Steps> {
        if !self.reductions.contains_key(&state) {
            let mut found = Vec::new();
            for (tree, rules) in self.witness.reducts(&self.trees[state]).into_values() {
                let target = self.add(tree)?;
                found.extend(rules.into_iter().map(|rule| (rule, target)));
            }
            self.reductions.insert(state, found);
        }
        Some(self.reductions[&state].clone())
    }

    pub(crate) fn reducts(&mut self, state: Id) -> Option<States> {
        Some(self.reductions(state)?.into_iter().map(|(_, target)| target).collect())
    }

    /// The name and the body of each `n[Q]` for which the state is `n[Q] | R`.
    pub(crate) fn boxes(&mut self, state: Id) -> Option<Steps> {
        let whole = self.unfolded(self.trees[state].clone(), 1);
        let mut found = Vec::new();
        for part in whole.body.into_iter().filter(Tree::runs) {
            let name = spelling(part.to_term().nodes()[0].head.uses().next()?).to_owned();
            found.push((name, self.part(&whole.private, part.body)?));
        }
        Some(found)
    }

    /// Each `Q` and `R` for which the state is `Q | R`, with up to `copies` of a replicated body.
    pub(crate) fn splits(&mut self, state: Id, copies: usize) -> Option<Vec<(Id, Id)>> {
        let copies = if self.replicates(state) { copies } else { 0 };
        if !self.splits.contains_key(&(state, copies)) {
            let Tree { private, body, .. } = self.unfolded(self.trees[state].clone(), copies);
            (body.len() <= MAX_PARTS).then_some(())?;
            let first_alike = body.iter().map(|it| body.iter().position(|other| other == it));
            let (first_alike, mut known) = (first_alike.flatten().collect_vec(), HashMap::new());
            let mut sides = Vec::new();
            for chosen in 0..1 << body.len() {
                let side = (0..body.len()).filter(|at| chosen >> at & 1 == 1);
                let side = side.map(|at| first_alike[at]).sorted().collect_vec();
                let parts = |side: &Vec<usize>| side.iter().map(|&at| body[at].clone()).collect();
                sides.push(
                    (*known.entry(side).or_insert_with_key(|it| self.part(&private, parts(it))))?,
                );
            }
            // Counting down gives the complement of what counting up gives.
            let pairs = sides.iter().copied().zip(sides.iter().copied().rev());
            self.splits.insert((state, copies), pairs.unique().collect());
        }
        Some(self.splits[&(state, copies)].clone())
    }

    /// Whether one of its components is a replication.
    pub(crate) fn replicates(&self, state: Id) -> bool {
        self.trees[state].body.iter().any(|part| replicated(part).is_some())
    }

    /// `process` with each `!P` as `P | … | P | !P`.
    fn unfolded(&self, mut process: Tree, copies: usize) -> Tree {
        for body in process.body.iter().filter_map(replicated).collect_vec() {
            for _ in 0..copies {
                let copy = self.unfolded(self.witness.read(&body).unwrap(), copies);
                process.private.extend(copy.private);
                process.body.extend(copy.body);
            }
        }
        process
    }
}

/// The `P` of `!P`.
fn replicated(part: &Tree) -> Option<Term> {
    let term = part.to_term();
    term.parts().find(|it| *it.head() == Head::Bang).map(|it| it.body().to_term())
}
