//! Random rule files with tests, conditions on names, messages, or processes as arguments. Half of
//! them run processes with recursive definitions.

use std::collections::BTreeSet;

use ambigraph_calculus::{Calculus, Transition};
use ambigraph_random::{Rng, show};
use ambigraph_syntax::{Head, Proviso, Term};
use ambigraph_tests::for_seeds;

use crate::{census::Census, random_rules::rule_file_with, subject::Subject};

/// Declarations, each with the chance in a hundred that a rule file has it.
type Declarations = &'static [(&'static str, u32)];

pub(crate) const TESTS: Declarations = &[
    (r#"test same(name = name) = "[_=_]""#, 85),
    (r#"test other(name != name) = "[_!=_]""#, 70),
    (r#"prefix get(name, bind) = "get _(_)""#, 100),
    (r#"prefix pick(name, name, bind) = "pick _[_|_]""#, 30),
    ("choice", 30),
];

pub(crate) const MESSAGES: Declarations = &[
    ("capability act", 100),
    (r#"prefix get(name, bind) = "get _(_)""#, 100),
    (r#"prefix put(name, message) = "put _<_>""#, 70),
    (r#"prefix swap(message, bind, name) = "swap<_>(_)_""#, 40),
    (r#"atom pair(message, name, message) = "pair<_>_<_>""#, 50),
    (r#"test same(name = name) = "[_=_]""#, 25),
    ("box wall scope", 20),
    ("choice", 30),
];

pub(crate) const PROCESSES: Declarations = &[
    (r#"prefix recv(name, bind process) = "recv _(_)""#, 100),
    (r#"prefix send(name, process) = "send _<_>""#, 70),
    (r#"atom pack(name, process) = "pack _<_>""#, 50),
    (r#"prefix trade(name, bind process, process) = "trade _(_)<_>""#, 25),
    (r#"atom both(process, process) = "both<_><_>""#, 15),
    ("box wall scope", 15),
];

/// Runs `check` on some seeds for each of some calculi.
fn survey(
    (more, conditions): (Declarations, bool),
    [calculi, cases]: [u64; 2],
    check: fn(&Subject, u64, &mut Census),
) -> Census {
    let mut census = Census::default();
    for_seeds(calculi, |seed| {
        let rules = rule_file_with(&mut Rng::with_seed(seed), more, conditions);
        show(|| &rules);
        // The generator does not know all that a rule may not do.
        if Calculus::from_rules(&rules).is_err() {
            return census.add("a file that is refused", 1);
        }
        census.add("a file", 1);
        let mut subject = Subject::new(rules.clone(), &rules);
        (subject.recursive, subject.paths) = (seed % 2 == 1, true);
        (0..cases).for_each(|case| check(&subject, seed * cases + case, &mut census));
    });
    census.assert_met(&["a file"], calculi as usize * 9 / 10);
    census
}

fn steps(feature: (Declarations, bool)) -> Census {
    let census = survey(feature, [150, 6], |subject, seed, census| {
        subject.check_steps_and_space(&subject.process(seed), seed % 3 == 0, census);
    });
    census.assert_met(&["a step", "a state", "a barb", "a call"], 200);
    census
}

fn labels(feature: (Declarations, bool)) -> Census {
    let census = survey(feature, [70, 4], Subject::check_labels);
    census.assert_met(&["a label", "a call"], 100);
    census.assert_met(&["a context that lends"], 20);
    census
}

/// The witness tries every order of alike private names.
fn is_crowded(term: &Term) -> bool {
    let restrictions = term.heads().filter(|head| matches!(head, Head::New(_)));
    restrictions.flat_map(Head::binders).count() > 8
}

/// Each label costs the witness a key, and all the reducts of the process in its context.
pub(crate) fn are_too_many(labels: &[Transition]) -> bool {
    labels.len() > 20 || labels.iter().any(|label| is_crowded(&label.target))
}

impl Subject {
    /// Checks the reducts and barbs of `process`, and its state space if asked.
    pub(crate) fn check_steps_and_space(&self, process: &Term, space: bool, census: &mut Census) {
        let reducts = self.calculus.reducts(process).unwrap();
        if reducts.iter().any(|reduct| is_crowded(&reduct.target)) {
            return;
        }
        census.add("a step", self.check_reducts(process));
        self.check_barbs(process);
        census.add("a barb", self.calculus.barbs(process).len());
        if space {
            census.add("a state", self.check_space(process).unwrap_or(0));
        }
        census.add_term(self, reducts.iter().map(|reduct| &reduct.target));
    }

    /// Checks the labels of a random process against contexts, and against the derived rules.
    pub(crate) fn check_labels(&self, seed: u64, census: &mut Census) {
        census.add("a context that lends", self.check_random_cut(seed));
        let process = self.process(seed);
        let labels = self.labels(&process);
        if are_too_many(&labels) {
            return;
        }
        self.check_derived_rules(&process, &mut BTreeSet::new());
        census.add("a label", self.check_sound(&process));
        census.add_term(self, labels.iter().map(|label| &label.target));
        for proviso in labels.iter().flat_map(|label| &label.provisos) {
            let is_free = matches!(proviso, Proviso::Free(_));
            census.add(if is_free { "`free` in a label" } else { "`!=` in a label" }, 1);
        }
    }
}

#[test]
fn steps_with_tests() {
    steps((TESTS, false)).assert_met(&["a test", "a test as a summand"], 10);
}

#[test]
fn steps_with_conditions() {
    steps((&[], true));
}

#[test]
fn steps_with_messages() {
    let features = ["a message on a prefix", "a name as a summand", "a stuck test"];
    steps((MESSAGES, false)).assert_met(&features, 3);
}

#[test]
fn steps_with_processes() {
    let features = ["a process variable", "a quote with a private name", "a quoted call"];
    steps((PROCESSES, false)).assert_met(&features, 20);
}

#[test]
fn labels_with_tests() {
    labels((TESTS, false)).assert_met(&["a test on a name variable"], 10);
}

#[test]
fn labels_with_conditions() {
    labels((&[], true)).assert_met(&["`free` in a label", "`!=` in a label"], 30);
}

#[test]
fn labels_with_messages() {
    labels((MESSAGES, false)).assert_met(&["a message on a prefix"], 30);
}

#[test]
fn labels_with_processes() {
    labels((PROCESSES, false))
        .assert_met(&["a process variable", "a quote with a private name"], 10);
}
