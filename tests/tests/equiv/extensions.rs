//! A law holds in every calculus whose rules meet its conditions, and is used in no other.

use ambigraph_equiv::Relation::{self, Action, Barbed, Hoe, Late, Strong};
use ambigraph_equiv::{Budget, Certificate, Verdict, decide};

use crate::subject::{Subject, rules};

const TICK: &str = "prefix tick()\nrule tick: tick.P -> P";
const BURST: &str = "prefix burst()\nrule burst: n[burst.P | Q] -> P | Q";
const KILL: &str = "prefix kill()\nrule kill: kill.P | n[Q] -> P | Q";
const CELL: &str = "box cell\nprefix pop()\nrule pop: cell n[pop.P | Q] -> P | Q";
const PASS: &str = "atom put(name)\nprefix get(bind)\nrule pass: put n | get x.P -> P{n/x}";
const MAKE: &str = "prefix make(name)\ncapability make\nrule make: make n.P -> n[] | P";
const SHOUT: &str = "atom shout(message)\nprefix hear(bind)\nrule r: shout M | hear x.P -> P{M/x}";
const FLIP: &str = "atom flip()\nrule flip: in n.P | flip -> out n.P";
const NEST: &str = "prefix nest(name)\nrule nest: nest n.P -> P | n[P]";
pub(crate) const DEEP: &str = "barb m: n[m[P] | Q]";

/// The rules that the random test adds to `ambients`.
pub(crate) const ADDITIONS: [&str; 8] = [TICK, BURST, KILL, CELL, PASS, MAKE, FLIP, NEST];

/// Operators that no rule matches.
pub(crate) const UNUSED: &str = "prefix tick()\natom mark(name)\nbox cell";

/// Each law, and a pair that is proved by it.
const LAWS: [(&str, &str); 4] = [
    ("dead capability", "(new n)(open n.a[] | out n) ~ 0"),
    ("perfect firewall", "(new n)n[!in a.b[]] ~ 0"),
    ("secret process", "(new n)(!n[in n.out n] | open n) ~ 0"),
    ("shielded step", "(new n)n[(new m)(open m.a[] | m[]) | b[in c]] ~ (new n)n[a[] | b[in c]]"),
];

/// A built-in calculus with more declarations. It keeps its title, and so its random schemas.
pub(crate) fn extended(name: &str, more: &str) -> Subject {
    Subject { title: name.into(), ..Subject::new(&format!("{}\n{more}\n", rules(name))) }
}

/// `ambients` without the lines that hold one of `words`.
pub(crate) fn ambients_without(words: &[&str], more: &str) -> Subject {
    let kept = rules("ambients").lines().filter(|line| !words.iter().any(|w| line.contains(w)));
    let text = kept.chain([more]).collect::<Vec<_>>().join("\n");
    Subject { title: "ambients".into(), ..Subject::new(&text) }
}

pub(crate) const MESSAGES: [&str; 4] = ["capability", "input", "output", "comm"];

/// Which of [`LAWS`] the checker accepts under the rules of `subject`.
fn laws(subject: &Subject) -> [bool; 4] {
    let names = ["dead-capability", "perfect-firewall", "secret", "shielded-step"];
    let empty = subject.proves(Barbed, "0 ~ 0");
    std::array::from_fn(|law| {
        let (left, right) = LAWS[law].1.split_once(" ~ ").unwrap();
        let mut json = serde_json::json!(empty);
        (json["left"], json["right"]) = (left.into(), right.into());
        json["proof"]["left"] = serde_json::json!([
            { "context": "-", "from": left, "to": right, "by": { "law": names[law] } }
        ]);
        Certificate::from_json(&json.to_string()).unwrap().verify().is_ok()
    })
}

fn is_refused(subject: &Subject, relation: Relation, pair: &str) -> bool {
    decide(&subject.theory, relation, subject.pair(pair).each_ref(), &Budget::steps(1)).is_err()
}

#[test]
fn what_matches_no_ambient_and_no_capability_leaves_all_laws() {
    let additions = ["", "prefix tick()", UNUSED, TICK, CELL, PASS, MAKE, SHOUT];
    let subjects = additions.iter().map(|more| extended("ambients", more));
    let fewer = [&MESSAGES[..], &["rule open", "of open"]].map(|words| ambients_without(words, ""));
    for (at, subject) in subjects.chain(fewer).enumerate() {
        // The pair for the shielded step needs `open`.
        assert_eq!(laws(&subject), [true, true, true, at != 9], "calculus {at}");
        let proof = subject.proves(Barbed, LAWS[1].1).to_string();
        assert!(proof.contains(LAWS[1].0), "{proof}");
    }
}

#[test]
fn a_rule_or_barb_that_matches_an_ambient_leaves_only_dead_capabilities() {
    for (more, pair, context) in [
        (BURST, "(new n)n[burst.a[]] ~ 0", "-"),
        (KILL, "(new n)n[a[]] ~ 0", "- | kill"),
        (DEEP, "(new n)n[a[]] ~ 0", "-"),
        ("barb m: m[n[P] | Q]", "(new n)n[] ~ 0", "a[-]"),
        ("box cell\nrule eat: cell m[P] | n[Q] -> P | Q", "(new n)n[a[]] ~ 0", "- | cell c[]"),
    ] {
        let subject = extended("ambients", more);
        assert_eq!(laws(&subject), [true, false, false, false], "{more}");
        subject.doubts(pair, context);
    }
}

#[test]
fn a_rule_or_barb_that_matches_a_capability_leaves_none() {
    let any_parent = "rule leave: m[n[out k.P | Q] | R] -> n[P | Q] | m[R]";
    for (subject, pair, context) in [
        (extended("ambients", FLIP), "(new n)n[a[in n | flip]] ~ 0", "-"),
        (extended("ambients", "barb m: m[in n.P | Q]"), "(new n)in n ~ 0", "a[-]"),
        (ambients_without(&["rule out", "of out"], any_parent), "(new n)n[a[out b]] ~ 0", "-"),
    ] {
        assert_eq!(laws(&subject), [false; 4], "{pair}");
        subject.doubts(pair, context);
    }
}

#[test]
fn a_rule_that_copies_or_inspects_leaves_none() {
    for (more, pair, context) in [
        (NEST, "(new k)(k[] | in k) ~ 0", "nest a.-"),
        (
            "prefix drop(name)\nrule drop: drop n.P | n[] -> P",
            "(new k)k[] ~ 0",
            "a[-] | drop a.b[]",
        ),
    ] {
        let subject = extended("ambients", more);
        assert_eq!(laws(&subject), [false; 4], "{more}");
        subject.doubts(pair, context);
    }
}

#[test]
fn a_law_does_not_apply_to_a_name_that_another_operator_uses() {
    for (more, pair, context) in [
        (PASS, "(new n)n[put n | get x.a[out x]] ~ 0", "-"),
        (PASS, "(new n)(put n | open n.a[]) ~ (new n)put n", "- | get x.x[]"),
        (PASS, "(new n)put n ~ 0", "- | get x.a[]"),
        (MAKE, "(new n)(make n | open n.a[]) ~ (new n)make n", "-"),
        (MAKE, "(new n)(<make n> | open n.a[]) ~ (new n)<make n>", "- | (x).x.0"),
        (SHOUT, "shout in a ~ 0", "- | hear x.b[]"),
    ] {
        extended("ambients", more).doubts(pair, context);
    }
}

#[test]
fn a_name_in_a_capability_may_show_once_a_rule_can_take_it_out() {
    // The right side has no end, so only its names could say that it never shows `a`.
    let (endless, pair) =
        ("!(new k)(k[] | open k.b[])", ["a[]", "(new k)(k[] | open k.(in a | turn))"]);
    let subject = extended("ambients", "atom turn()\nrule turn: in n.P | turn -> n[P]");
    let pair = pair.map(|side| subject.parse(&format!("{side} | {endless}")));
    if let Verdict::Different(found) = subject.decide(Barbed, &pair, 6_000) {
        assert_ne!(found.context, "-", "{found}");
    }
    let subject = extended("ambients", "atom turn()");
    assert!(
        matches!(subject.decide(Barbed, &pair, 40_000), Verdict::Different(f) if f.context == "-")
    );
}

#[test]
fn late_and_action_need_the_processes_of_ambients_to_behave_as_they_do_there() {
    let (pair, ticking) = ("(new n)n[] ~ 0", extended("ambients", TICK));
    for relation in [Late, Action] {
        ticking.decides(relation, &format!("= {pair}\n / a[] ~ b[]"));
        assert!(is_refused(&ticking, relation, "a[tick] ~ a[]"));
        for more in [DEEP, NEST, "rule melt: n[P] | n[Q] -> n[P | Q]"] {
            assert!(is_refused(&extended("ambients", more), relation, pair), "{more}");
        }
        assert!(is_refused(&ambients_without(&["rule open", "of open"], ""), relation, pair));
    }
}

#[test]
fn seal_keeps_its_laws_beside_operators_that_no_rule_matches() {
    let seal = extended("seal", UNUSED);
    for relation in [Barbed, Hoe] {
        seal.decides(relation, "= (new x)x[a!()] ~ 0\n = a!().a!() ~ a!() | a!()\n / a!() ~ b!()");
    }
    seal.decides(Barbed, "= (new x)x[tick.a[]] ~ 0\n / (new k)(k!() | k?().(tick | a[])) ~ 0");
    seal.proves(Strong, "cell c[a!().a!()] ~ cell c[a!() | a!()]");
    assert!(is_refused(&seal, Hoe, "tick ~ 0"));
    extended("located-seal", UNUSED).proves(Barbed, "(new x)x[a!(b)] ~ 0");
    for more in [BURST, DEEP] {
        let seal = extended("seal", more);
        seal.doubts(
            if more == BURST { "(new x)x[burst.a[]] ~ 0" } else { "(new x)x[a[]] ~ 0" },
            "-",
        );
        assert!(is_refused(&seal, Hoe, "0 ~ 0"));
    }
}

/// The conditions read only the operators that a left side names.
#[test]
fn no_rule_matches_an_operator_through_a_message() {
    let is_read = |left: &str| {
        let text = format!("{}\nrule r: {left} -> P\n", rules("ambients"));
        ambigraph_equiv::Theory::new(&text).is_ok()
    };
    assert!(is_read("<M> | n[P]"));
    assert!(!["<M> | M.P", "<M> | M[P]", "<M.P>"].into_iter().any(is_read));
}
