//! True verdicts that would mislead come with a note, and others do not.

use ambigraph_equiv::Relation::{self, Barbed, May};
use ambigraph_equiv::{Budget, Verdict, decide};

use crate::sharing::OPEN;
use crate::subject::Subject;

#[track_caller]
fn notes(subject: &Subject, relation: Relation, pair: &str) -> String {
    let terms = subject.pair(pair);
    let outcome = decide(&subject.theory, relation, terms.each_ref(), &Budget::steps(100_000));
    let outcome = outcome.unwrap();
    assert!(matches!(outcome.verdict, Verdict::Equivalent(_)), "{pair}");
    outcome.notes.join("\n")
}

#[test]
fn a_pair_that_a_sum_would_separate_is_marked() {
    let ccs = Subject::built_in("ccs");
    for (pair, side) in [
        ("tau.a ~ a", "left"),
        ("0 ~ tau", "right"),
        ("tau.(a + tau.b) ~ a + tau.b", "left"),
        ("(new c)(c.a | 'c) ~ a", "left"),
    ] {
        assert!(notes(&ccs, Barbed, pair).contains(&format!("step of the {side}")), "{pair}");
    }
    for pair in ["b.tau.a ~ b.a", "tau.a + a ~ tau.tau.a", "a | b ~ a.b + b.a", "tau.a ~ tau.a"] {
        assert_eq!(notes(&ccs, Barbed, pair), "", "{pair}");
    }
    assert_eq!(notes(&ccs, May, "tau.a ~ a"), "");
}

#[test]
fn a_variable_under_a_restriction_is_marked() {
    let ambients = Subject::built_in("ambients");
    assert!(notes(&ambients, Barbed, "(new a)P ~ P").ends_with("write P{a/x}."));
    assert!(notes(&ambients, Barbed, "0 ~ (new x)x[Q]").ends_with("write Q{x/x1}."));
    for pair in ["(new n)in n.P{n/z} ~ 0", "P | (new n)n[] ~ P"] {
        assert_eq!(notes(&ambients, Barbed, pair), "", "{pair}");
    }
}

#[test]
fn the_contexts_that_absorb_a_copy_are_said_to_be_left_out() {
    let twice = format!("{OPEN}prefix twice()\nrule twice: twice.P -> P | P\n");
    assert_eq!(notes(&Subject::new(&twice), Barbed, "(new k)k[] ~ 0"), "");
    let replicating = Subject::new(&format!("{twice}replication\n"));
    assert!(notes(&replicating, Barbed, "(new k)k[] ~ 0").contains("are left out"));
}
