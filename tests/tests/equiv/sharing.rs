//! Copies of a process share its private names, so where a rule copies, privacy proves less.

use ambigraph_equiv::Relation::{Barbed, May, Strong};
use ambigraph_equiv::Verdict;

use crate::subject::Subject;

pub(crate) const OPEN: &str =
    "box amb\nprefix open(name)\nrule open: open n.P | n[Q] -> P | Q\nbarb n: n[P]\n";
const CCS: &str = "prefix get(name)\nprefix put(name)\nchoice\nbarb a: put a.P + M\n\
                   rule sync: get a.P + M | put a.Q + N -> P | Q\n";
const PI: &str = "prefix get(name, bind) = \"_(_)\"\natom put(name, name) = \"_<_>\"\n\
                  rule comm: a(x).P | a<b> -> P{b/x}\nbarb a: a<b>\n";

const CLONE: &str = "prefix clone(name)\nrule clone: clone n.P | n[Q] -> P | n[Q] | n[Q]\n";
const TWICE: &str = "prefix twice()\nrule twice: twice.P -> P | P\n";
const SERVE: &str = "prefix serve()\nreplication\nrule serve: serve.P -> !P\n";
const ECHO: &str = "prefix echo(name)\nrule echo: echo n.P | n[Q] -> P | Q | open n.Q\n";
const SPAWN: &str = "prefix spawn()\nrule spawn: spawn.P -> (new k)(k[] | open k.open k.P)\n";

/// Calculi in two halves, of which the second copies.
pub(crate) const COPYING: [(&str, &str); 6] = [
    (OPEN, CLONE),
    (OPEN, TWICE),
    (OPEN, SERVE),
    (OPEN, ECHO),
    (CCS, "prefix twice()\nrule twice: twice.P + M -> P | P\n"),
    (PI, TWICE),
];

/// One copy never shows `a`, and two do.
const SCARCE: &str = "(new k)(k[] | open k.open k.a[])";

fn subject(parts: &[&str]) -> Subject {
    Subject::new(&parts.concat())
}

#[test]
fn a_name_that_copies_share_is_not_private() {
    subject(&[OPEN]).proves(Barbed, &format!("{SCARCE} ~ 0"));
    for copier in [CLONE, TWICE, SERVE, ECHO] {
        for relation in [Barbed, May] {
            subject(&[OPEN, copier]).refutes(relation, &format!("{SCARCE} ~ 0"));
        }
    }
    subject(&[OPEN, TWICE]).refutes(Barbed, &format!("b[{SCARCE}] ~ b[]"));
    subject(&[OPEN, CLONE]).refutes(Barbed, &format!("open b.{SCARCE} ~ open b"));
    let [.., (ccs, twice), _] = COPYING;
    subject(&[ccs, twice]).decides(Barbed, "/ (new k)(put k + get k.put a) ~ 0");
    subject(&[PI, TWICE]).decides(Barbed, "/ (new k)(k<k> | k(x).k(y).a<a>) ~ 0");
}

#[test]
fn nor_is_it_under_strong_bisimilarity() {
    let [.., (ccs, twice), _] = COPYING;
    let (subject, stuck) = (subject(&[ccs, twice]), "(new k)(put k + get k.put a)");
    subject.refutes(Strong, &format!("twice.{stuck} ~ twice"));
    let verdict = subject.decide(Strong, &subject.pair(&format!("{stuck} ~ 0")), 10_000);
    assert!(matches!(verdict, Verdict::Unknown(_)), "{verdict:?}");
}

/// In the first pair, two copies of the left may choose different summands, and so different names.
#[test]
fn nor_in_a_lemma() {
    let [.., (ccs, twice), _] = COPYING;
    let once = "get b.(new k)(put k + get k.put a)";
    for pair in
        [&format!("{once} + {once} ~ {once}"), "(new k)(put k + get k.put a + get c) ~ get c"]
    {
        subject(&[ccs]).proves(Barbed, pair);
        subject(&[ccs, twice]).refutes(Barbed, pair);
    }
}

#[test]
fn nor_if_a_rule_creates_it() {
    subject(&[OPEN, SPAWN]).proves(Barbed, "spawn.a[] ~ 0");
    subject(&[OPEN, SPAWN, CLONE]).refutes(Barbed, "spawn.a[] ~ 0");
    // Copies made before the step create a name each.
    subject(&[OPEN, SPAWN, TWICE]).refutes(Barbed, &format!("spawn.a[] ~ {SCARCE}"));
}

#[test]
fn nor_if_a_variable_has_it() {
    let twice = subject(&[OPEN, TWICE]);
    let pair = twice.pair("(new n)(n[] | open n.twice.X) ~ X | X");
    assert!(!matches!(twice.decide(Barbed, &pair, 10_000), Verdict::Equivalent(_)));
    twice.refutes(Barbed, &format!("(new n)(n[] | open n.twice.{SCARCE}) ~ {SCARCE} | {SCARCE}"));
}

/// Each copy receives a name of its own, and the step of two copies puts both names in one bag.
#[test]
fn copies_below_an_input_may_differ() {
    let rules = "box bag()\nprefix l(name)\nprefix r(name)\nprefix test(name, name)
        rule join: l k.P | r k.Q -> bag[P | Q]
        rule test: test a b.P | bag[a<c> | b<d> | S] -> P\n";
    let pair = "e(y).c(x).(new k)(l k.x<x> | r k.x<x>) ~ e(y).c(x).bag[x<x> | x<x>]";
    subject(&[PI, rules]).proves(Barbed, pair);
    let context = "twice.- | e<e> | e<e> | c<a> | c<b> | test a b.ok<ok>";
    subject(&[PI, TWICE, rules]).doubts(pair, context);
}

#[test]
fn a_rule_may_make_the_replication_that_absorbs_a_copy() {
    let rules = "replication\nprefix go()\nprefix serve(bind)
        rule serve: serve x.P | go.Q -> twice.(Q | !(new x)P)\n";
    let context = "t[] | serve x.(x[] | open t.open x.open x.a[]) \
                   | go.(new k)(k[] | open t.open k.open k.(a[] | -))";
    subject(&[OPEN, TWICE, rules]).doubts("(new j)j[] ~ 0", context);
}

/// With `0` for the garbage, the first part is a spare copy, and is absorbed before it is copied.
#[test]
fn a_law_may_not_make_a_spare_copy() {
    let subject = subject(&[OPEN, TWICE, "replication\n"]);
    let side = |garbage| format!("twice.((new k)(k[] | open k.open k.a[{garbage}]) | !{SCARCE})");
    let pair = subject.pair(&format!("{} ~ {}", side("(new g)g[]"), side("0")));
    assert!(!matches!(subject.decide(Barbed, &pair, 10_000), Verdict::Equivalent(_)));
}

#[test]
fn what_does_not_rest_on_privacy_is_still_proved() {
    for copier in [CLONE, TWICE, SERVE] {
        subject(&[OPEN, copier]).decides(
            Barbed,
            "= (new k)k[] ~ 0
             = (new k)open k.a[] ~ 0
             = open a.open a ~ open a | open a
             = (new k)(k[] | open k.a[]) ~ a[]
             = (new k)(k[] | open k.X) ~ X
             = (new k)(k[] | open k.open k.open b.open b) ~ (new k)(k[] | open k.open k.(open b | open b))",
        );
    }
    // Here two copies of `j` could enter the same `k`.
    let entering = "prefix in(name)\nrule in: n[in m.P | Q] | m[R] -> m[n[P | Q] | R]\n";
    let pair = "(new k, j)(j[in k.open j.a[]] | k[]) ~ (new k, j)k[j[open j.a[]]]";
    subject(&[OPEN, entering]).proves(Barbed, pair);
    let copying = subject(&[OPEN, entering, TWICE]);
    assert!(!matches!(copying.decide(Barbed, &copying.pair(pair), 5_000), Verdict::Equivalent(_)));
}
