//! No verdict is wrong: random contexts fail to separate a proved pair under the term semantics,
//! and the term semantics agrees that each reported context separates.
//!
//! `SEEDS=40 cargo test -p ambigraph-tests --test equiv soundness -- --nocapture` runs at length.

use ambigraph_equiv::{Relation, Verdict};
use ambigraph_tests::for_seeds;

use crate::contexts::context;
use crate::oracle::{Observed, observe};
use crate::pairs::pair;
use crate::processes::Random;
use crate::random_rules::rule_file;
use crate::subject::Subject;

const STEPS: u64 = 2_000;
const CONTEXTS: usize = 12;

#[derive(Debug, Default)]
struct Tally {
    /// Congruent pairs, which test nothing.
    congruent: usize,
    equivalent: usize,
    different: usize,
    unknown: usize,
    /// The contexts in which both spaces of a proved pair were explored in full.
    contexts: usize,
    /// The refuted pairs that the random contexts separate too, which shows their strength.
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
        let mut trials = (0..CONTEXTS).map(|_| {
            let context = context(subject, &mut random, &pair);
            (observe(&subject.witness, relation, &context, &pair), context)
        });
        match verdict {
            Verdict::Equivalent(proof) => {
                self.equivalent += 1;
                for (seen, context) in trials {
                    let (question, context) =
                        (subject.question(relation, &pair), subject.show(&context));
                    assert_ne!(seen, Observed::Apart, "{question}\nin {context}\n{proof}");
                    self.contexts += usize::from(seen == Observed::Alike);
                }
            }
            Verdict::Different(_) => {
                self.different += 1;
                self.caught += usize::from(trials.any(|(seen, _)| seen == Observed::Apart));
            }
            Verdict::Unknown(_) => {
                eprintln!("unknown: {}", subject.question(relation, &pair));
                self.unknown += 1;
            }
        }
    }

    fn report(&self, title: &str) {
        eprintln!("{title}: {self:?}");
        let is_replay = std::env::var_os("SEED").is_some();
        assert!(is_replay || self.contexts > 0 && self.caught > 0, "{title} tests too little");
    }
}

/// Checks `count` pairs in each of `calculi`.
fn run(calculi: &[&str], relations: &[Relation], count: u64) {
    let mut tally = Tally::default();
    for subject in calculi.iter().map(|name| Subject::built_in(name)) {
        for_seeds(count, |seed| tally.check(&subject, relations, seed));
    }
    tally.report(&calculi.join(", "));
}

/// Strong bisimilarity implies the default relation, so the same contexts test it.
const MOSTLY_BARBED: [Relation; 5] =
    [Relation::Barbed, Relation::Barbed, Relation::Barbed, Relation::May, Relation::Strong];

#[test]
fn ambients() {
    run(&["ambients"], &MOSTLY_BARBED, 60);
}

#[test]
fn seal() {
    run(&["seal"], &[&MOSTLY_BARBED[1..], &[Relation::Hoe; 2]].concat(), 16);
}

#[test]
fn located_seal() {
    run(&["located-seal"], &MOSTLY_BARBED, 6);
}

#[test]
fn other_shipped_calculi() {
    run(&["ccs", "async-pi", "safe-ambients", "robust-ambients", "push-pull"], &MOSTLY_BARBED, 8);
}

/// Rules that copy, discard and inspect: each calculus must get only the proof rules that it allows.
#[test]
fn random_calculi() {
    // Strong bisimilarity is no congruence where a rule needs a place to be empty.
    let (mut tally, relations) = (Tally::default(), [Relation::Barbed, Relation::May]);
    for_seeds(12, |seed| {
        let rules = rule_file(seed);
        let barb = match rules.contains("box amb") {
            true if seed % 3 == 0 => "n[P]",
            _ if rules.contains("choice") => "act n.P + M",
            true if seed % 3 == 1 => "n[act m.P | Q]",
            _ => "act n.P",
        };
        let subject = Subject::new(&format!("{rules}barb n: {barb}\n"));
        (0..3).for_each(|at| tally.check(&subject, &relations, 3 * seed + at));
    });
    tally.report("random calculi");
}
