//! Soundness on random pairs that keep their process variables, and in random calculi whose labels
//! forget theirs. A proof is held against random instances, in random contexts.

use std::collections::BTreeMap;

use ambigraph_equiv::{Relation, Verdict};
use ambigraph_tests::for_seeds;

use crate::pairs::{mutated, pair, schemas};
use crate::processes::{Random, names};
use crate::soundness::{STEPS, Tally};
use crate::subject::{Subject, rules};

/// Operators and rules that keep CCS's labels beside the process, and change what they mean.
const ADDITIONS: [&str; 8] = [
    "prefix drop(name) \n rule drop: drop a.P + M | 'a.Q + N -> P",
    "atom flag(name) \n barb a: flag a",
    "atom token(name) \n rule take: a.P + M | token a -> P",
    "prefix join(name, name) \n rule join: join a b.P + M | 'a.Q + N | 'b.R + L -> P | Q | R",
    "prefix other(name) \n rule other: other a.P + M | 'b.Q + N -> P | Q if a != b",
    "prefix get(name, bind) = \"get _(_)\" \n atom put(name, name) \n rule get: get a(x).P + M | put a b -> P{b/x}",
    "prefix twice() \n rule twice: twice.P + M -> P | P",
    "box cell scope \n prefix leave() \n rule leave: n[leave.P + M | Q] -> P | n[Q]",
];

/// What each proof rests on, as its JSON spells that.
#[derive(Default)]
struct Census(BTreeMap<&'static str, usize>);

impl Census {
    fn add(&mut self, verdict: &Verdict) {
        let Verdict::Equivalent(proof) = verdict else { return };
        let (json, shown) = (proof.to_json(), proof.to_string());
        let is_open = |line: &str| line.contains("is matched by") && line.contains(['P', 'Q', 'R']);
        let rules = ["partition", "game", "mute-box", "isolated-step"].into_iter();
        let rules = rules.filter(|rule| json.contains(&format!("\"{rule}\"")));
        for rule in rules.chain(shown.lines().any(is_open).then_some("a lemma with a variable")) {
            *self.0.entry(rule).or_default() += 1;
        }
    }
}

#[test]
fn soundness_with_variables() {
    let (mut tally, mut census) = (Tally::default(), Census::default());
    for (name, at) in ["ccs", "pi", "async-pi", "ambients", "safe-ambients"].into_iter().zip(0..) {
        let subject = Subject::built_in(name);
        for_seeds(32, |seed| {
            let mut random = Random::new(subject.theory.calculus().signature(), seed + (at << 32));
            let mut pair = subject.pair(random.pick(schemas(name)));
            if random.chance(40) {
                let side = random.rng.usize(..2);
                pair[side] = mutated(&subject, &mut random, &pair[side]);
            }
            let relation = random.pick(&[Relation::Barbed, Relation::Barbed, Relation::May]);
            let verdict = subject.decide(relation, &pair, STEPS);
            census.add(&verdict);
            // A summand stays one under this prefix, and `x` is what an input of the pair binds.
            let mut value = |variable: &str| {
                let noise = subject.show(&random.noise(&names(&["a", "b", "x"]), 2));
                let guard = if subject.theory.calculus().signature().choice { "tau." } else { "" };
                (variable.into(), subject.parse(&format!("{guard}({noise})")))
            };
            let mut values = BTreeMap::from(["P", "Q", "R"].map(&mut value));
            if let Verdict::Different(found) = &verdict {
                values
                    .extend(found.instance.iter().map(|(x, it)| (x[..].into(), subject.parse(it))));
            }
            let instance = pair.each_ref().map(|side| side.instantiate(&values, &BTreeMap::new()));
            tally.judge(&subject, &mut random, relation, &instance, &verdict);
        });
    }
    tally.report("pairs with variables", [25, 10]);
    assert!(census.0.len() == 5 || std::env::var_os("SEED").is_some(), "{:?}", census.0);
}

#[test]
fn soundness_beside_ccs() {
    let mut tally = Tally::default();
    for (added, at) in ADDITIONS.into_iter().zip(0..) {
        let subject =
            Subject { title: "ccs".into(), ..Subject::new(&format!("{}{added}", rules("ccs"))) };
        for_seeds(10, |seed| {
            let mut random = Random::new(subject.theory.calculus().signature(), seed + (at << 32));
            let (pair, relation) =
                (pair(&subject, &mut random), random.pick(&[Relation::Barbed, Relation::May]));
            let verdict = subject.decide(relation, &pair, STEPS);
            tally.judge(&subject, &mut random, relation, &pair, &verdict);
        });
    }
    tally.report("extensions of CCS", [20, 10]);
}
