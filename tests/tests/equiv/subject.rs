//! A calculus with its prover and its term semantics, and questions in its own syntax.

use std::collections::BTreeMap;

use ambigraph_equiv::{
    Budget, Certificate, Counterexample, Limit, Relation, Theory, Verdict, decide,
};
use ambigraph_semantics::generic::Witness;
use ambigraph_syntax::{Term, share_definitions};

use crate::oracle::{Observed, QUICK, THOROUGH, observe};
use crate::processes::LONGEST;

/// Enough for every pair that a test expects to be decided.
pub(crate) const AMPLE: u64 = 400_000;

/// Enough for the prover's first round, in which it would find a false proof.
const SHORT: u64 = 6_000;

pub(crate) struct Subject {
    pub(crate) theory: Theory,
    pub(crate) witness: Witness,
    pub(crate) rules: String,
    /// A built-in name, or the text of the rules.
    pub(crate) title: String,
}

pub(crate) fn rules(name: &str) -> &'static str {
    ambigraph_rules::BUILT_IN.iter().find(|(known, _)| *known == name).unwrap().1
}

pub(crate) fn fixture(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../fixtures/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Whether a context refutes the relation, rather than a play on labels.
pub(crate) fn has_contexts(relation: Relation) -> bool {
    matches!(relation, Relation::Barbed | Relation::Late | Relation::May)
}

impl Subject {
    pub(crate) fn new(rules: &str) -> Subject {
        let theory = Theory::new(rules).unwrap_or_else(|e| panic!("{}", e.render("rules", rules)));
        Subject {
            witness: Witness::new(theory.calculus().file()),
            theory,
            rules: rules.into(),
            title: rules.into(),
        }
    }

    pub(crate) fn built_in(name: &str) -> Subject {
        Subject { title: name.into(), ..Subject::new(rules(name)) }
    }

    pub(crate) fn parse(&self, text: &str) -> Term {
        let parsed = self.theory.calculus().parse(text);
        parsed.unwrap_or_else(|error| panic!("{}", error.render(&self.title, text)))
    }

    pub(crate) fn show(&self, term: &Term) -> String {
        self.theory.calculus().print(term)
    }

    /// The left sides of the rules, with short lists.
    pub(crate) fn lefts(&self) -> Vec<&Term> {
        let rules = self.theory.calculus().rules().iter();
        rules.filter(|rule| rule.length <= Some(LONGEST)).map(|rule| &rule.left).collect()
    }

    /// The two sides of `P ~ Q`.
    pub(crate) fn pair(&self, text: &str) -> [Term; 2] {
        let (left, right) = text.split_once(" ~ ").unwrap();
        share_definitions([left, right].map(|side| self.parse(side)).each_ref()).unwrap()
    }

    /// The verdict. Each proof must pass the product's own checks.
    #[track_caller]
    pub(crate) fn decide(&self, relation: Relation, pair: &[Term; 2], steps: u64) -> Verdict {
        let outcome = decide(&self.theory, relation, pair.each_ref(), &Budget::steps(steps));
        let outcome = outcome.unwrap();
        let question = self.question(relation, pair);
        let is_fault = matches!(outcome.verdict, Verdict::Unknown(Limit::Fault));
        assert!(!is_fault, "{question}: {}", outcome.notes.join("\n"));
        outcome.verdict
    }

    /// What the term semantics makes of a counterexample.
    pub(crate) fn replay(
        &self,
        relation: Relation,
        pair: &[Term; 2],
        found: &Counterexample,
    ) -> Observed {
        let values = found.instance.iter().map(|(x, value)| (x.as_str().into(), self.parse(value)));
        let values = values.collect();
        let pair = pair.each_ref().map(|side| side.instantiate(&values, &BTreeMap::new()));
        let within =
            |most| observe(&self.witness, relation, &self.parse(&found.context), &pair, most);
        match within(QUICK) {
            Observed::Open => within(THOROUGH),
            seen => seen,
        }
    }

    pub(crate) fn question(&self, relation: Relation, [left, right]: &[Term; 2]) -> String {
        format!("{}, {relation:?}: {} ~ {}", self.title, self.show(left), self.show(right))
    }

    #[track_caller]
    pub(crate) fn proves(&self, relation: Relation, pair: &str) -> Certificate {
        match self.decide(relation, &self.pair(pair), AMPLE) {
            Verdict::Equivalent(certificate) => certificate,
            other => panic!("{}, {relation:?}: {pair} gives {other:?}", self.title),
        }
    }

    /// The counterexample. Where that is a context, the term semantics must confirm it.
    #[track_caller]
    pub(crate) fn refutes(&self, relation: Relation, pair: &str) -> Counterexample {
        let (terms, title) = (self.pair(pair), &self.title);
        let found = match self.decide(relation, &terms, AMPLE) {
            Verdict::Different(counterexample) => counterexample,
            other => panic!("{title}, {relation:?}: {pair} gives {other:?}"),
        };
        if has_contexts(relation) {
            let seen = self.replay(relation, &terms, &found);
            assert_eq!(seen, Observed::Apart, "{title}: {pair} in {}", found.context);
        }
        found
    }

    /// Each line is `= P ~ Q`, to be proved, or `/ P ~ Q`, to be refuted.
    #[track_caller]
    pub(crate) fn decides(&self, relation: Relation, lines: &str) {
        for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
            match line.split_at(2) {
                ("= ", pair) => drop(self.proves(relation, pair)),
                ("/ ", pair) => drop(self.refutes(relation, pair)),
                _ => panic!("no verdict in `{line}`"),
            }
        }
    }

    /// `context` separates the pair on terms, and `equiv` does not call it equivalent.
    #[track_caller]
    pub(crate) fn doubts(&self, pair: &str, context: &str) {
        let terms = self.pair(pair);
        let seen = observe(&self.witness, Relation::Barbed, &self.parse(context), &terms, THOROUGH);
        assert_eq!(seen, Observed::Apart, "{pair} in {context}");
        let verdict = self.decide(Relation::Barbed, &terms, SHORT);
        assert!(!matches!(verdict, Verdict::Equivalent(_)), "{pair} is proved");
    }
}
