//! No verdict is wrong: random contexts fail to separate a proved pair under the term semantics,
//! and the term semantics agrees that each reported context separates.
//!
//! `SEEDS=40 cargo test -p ambigraph-tests --test equiv soundness -- --nocapture` runs at length.

use ambigraph_equiv::{Relation, Verdict};
use ambigraph_syntax::Term;
use ambigraph_tests::for_seeds;

use crate::contexts::context;
use crate::extensions::{ADDITIONS, DEEP, MESSAGES, UNUSED, ambients_without, extended};
use crate::oracle::{Observed, QUICK, observe};
use crate::pairs::pair;
use crate::processes::Random;
use crate::random_rules::rule_file;
use crate::sharing::COPYING;
use crate::subject::{Subject, has_contexts};

pub(crate) const STEPS: u64 = 2_000;
const CONTEXTS: usize = 24;

/// A proof counts as tested if the oracle came to an end in this many of its contexts.
const ENOUGH: usize = CONTEXTS / 4;

#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// Congruent pairs, which test nothing.
    congruent: usize,
    /// Proved pairs that were alike in enough contexts, each explored in full.
    tested: usize,
    /// Refuted pairs whose context the term semantics confirms.
    confirmed: usize,
    /// Verdicts on which the oracle gave up. They are no evidence.
    open: usize,
    /// Pairs that a play on labels refutes.
    played: usize,
    unknown: usize,
    /// The confirmed pairs that the random contexts separate too, which shows their strength.
    caught: usize,
}

impl Tally {
    fn check(&mut self, subject: &Subject, relations: &[Relation], seed: u64) {
        let mut random = Random::new(subject.theory.calculus().signature(), seed);
        let (pair, relation) = (pair(subject, &mut random), random.pick(relations));
        if subject.theory.calculus().congruent(&pair[0], &pair[1]) == Some(true) {
            self.congruent += 1;
            return;
        }
        let verdict = subject.decide(relation, &pair, STEPS);
        self.judge(subject, &mut random, relation, &pair, &verdict);
    }

    /// Holds a verdict against the term semantics.
    pub(crate) fn judge(
        &mut self,
        subject: &Subject,
        random: &mut Random<'_>,
        relation: Relation,
        pair: &[Term; 2],
        verdict: &Verdict,
    ) {
        let question = subject.question(relation, pair);
        let mut trials = (0..CONTEXTS).map(|_| {
            let context = context(subject, random, pair);
            (observe(&subject.witness, relation, &context, pair, QUICK), context)
        });
        let count = match verdict {
            Verdict::Equivalent(proof) => {
                let explored = trials.filter(|(seen, context)| {
                    let context = subject.show(context);
                    assert_ne!(*seen, Observed::Apart, "{question}\nin {context}\n{proof}");
                    *seen == Observed::Alike
                });
                if explored.count() >= ENOUGH { &mut self.tested } else { &mut self.open }
            }
            Verdict::Different(_) if !has_contexts(relation) => &mut self.played,
            Verdict::Different(found) => match subject.replay(relation, pair, found) {
                Observed::Alike => panic!("{question} are alike in {}", found.context),
                Observed::Open => &mut self.open,
                Observed::Apart => {
                    self.caught += usize::from(trials.any(|(seen, _)| seen == Observed::Apart));
                    &mut self.confirmed
                }
            },
            Verdict::Unknown(_) => &mut self.unknown,
        };
        *count += 1;
    }

    /// Fails unless so many proofs were tested and so many refuted pairs caught, the random
    /// contexts caught most of those, and the oracle gave up on few verdicts.
    pub(crate) fn report(&self, title: &str, [tested, caught]: [usize; 2]) {
        eprintln!("{title}: {self:?}");
        let is_enough = self.tested >= tested
            && self.caught >= caught
            && self.caught >= self.confirmed / 2
            && 4 * self.open <= self.tested + self.confirmed;
        assert!(is_enough || std::env::var_os("SEED").is_some(), "{title} tests too little");
    }
}

/// Checks `count` pairs in each of `subjects`.
fn run(title: &str, subjects: &[Subject], relations: &[Relation], count: u64, floors: [usize; 2]) {
    let mut tally = Tally::default();
    for (subject, at) in subjects.iter().zip(0..) {
        for_seeds(count, |seed| tally.check(subject, relations, seed + (at << 32)));
    }
    tally.report(title, floors);
}

/// Strong bisimilarity implies the default relation, so the same contexts test it.
const MOSTLY_BARBED: [Relation; 5] =
    [Relation::Barbed, Relation::Barbed, Relation::Barbed, Relation::May, Relation::Strong];

#[test]
fn ambients() {
    run("ambients", &[Subject::built_in("ambients")], &MOSTLY_BARBED, 60, [18, 8]);
}

/// Some of these keep the laws of ambients, and some break them.
#[test]
fn extended_ambients() {
    let mut subjects = Vec::from(ADDITIONS.map(|more| extended("ambients", more)));
    subjects.push(ambients_without(&MESSAGES, ""));
    run("extended ambients", &subjects, &MOSTLY_BARBED, 10, [15, 12]);
}

/// No label shows this barb, so strong bisimilarity does not respect it.
#[test]
fn extended_barbs() {
    let relations = [Relation::Barbed, Relation::May];
    run("a deeper barb", &[extended("ambients", DEEP)], &relations, 12, [1, 1]);
}

#[test]
fn extended_seal() {
    let subjects = ["seal", "located-seal"].map(|name| extended(name, UNUSED));
    run("extended seal", &subjects, &MOSTLY_BARBED, 10, [2, 1]);
}

#[test]
fn seal() {
    let relations = [&MOSTLY_BARBED[1..], &[Relation::Hoe; 2]].concat();
    run("seal", &[Subject::built_in("seal")], &relations, 40, [11, 3]);
}

#[test]
fn located_seal() {
    run("located-seal", &[Subject::built_in("located-seal")], &MOSTLY_BARBED, 16, [4, 2]);
}

#[test]
fn other_shipped_calculi() {
    let names = ["ccs", "async-pi", "safe-ambients", "robust-ambients", "push-pull"];
    run("the other five", &names.map(Subject::built_in), &MOSTLY_BARBED, 10, [14, 10]);
}

/// Messages on prefixes, and boxes with choice, have lemmas. The other two have only contexts.
#[test]
fn calculi_with_richer_prefixes() {
    let names = ["boxed-ambients", "bioambients", "pi", "ho-pi"];
    run("richer prefixes", &names.map(Subject::built_in), &MOSTLY_BARBED, 10, [3, 8]);
}

#[test]
fn copying_calculi() {
    let subjects = COPYING.map(|(base, rules)| Subject::new(&format!("{base}{rules}")));
    run("copying calculi", &subjects, &MOSTLY_BARBED, 24, [10, 50]);
}

/// Rules that copy, discard and inspect: each calculus must get only the proof rules that it allows.
#[test]
fn random_calculi() {
    // Strong bisimilarity is no congruence where a rule needs a place to be empty.
    let (mut tally, relations) = (Tally::default(), [Relation::Barbed, Relation::May]);
    for_seeds(20, |seed| {
        let rules = rule_file(seed);
        let barb = match rules.contains("box amb") {
            true if seed % 3 == 0 => "n[P]",
            _ if rules.contains("choice") => "act n.P + M",
            true if seed % 3 == 1 => "n[act m.P | Q]",
            _ => "act n.P",
        };
        let copier = match (seed % 2, rules.contains("choice")) {
            (0, _) => "",
            (_, true) => "prefix twice()\nrule twice: twice.P + M -> P | P\n",
            (_, false) => "prefix twice()\nrule twice: twice.P -> P | P\n",
        };
        let subject = Subject::new(&format!("{rules}{copier}barb n: {barb}\n"));
        (0..3).for_each(|at| tally.check(&subject, &relations, 3 * seed + at));
    });
    tally.report("random calculi", [5, 16]);
}
