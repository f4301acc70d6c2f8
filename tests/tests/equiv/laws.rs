//! The default relation: the papers' laws, nested and nearly missed, and the traps of the method.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ambigraph_equiv::Relation::{Barbed, Strong};
use ambigraph_equiv::{Budget, Limit, Verdict, decide};

use crate::subject::{Subject, fixture};

/// Each case of `laws.jsonl` as `P ~ Q`, and whether it is equivalent.
pub(crate) fn cases() -> Vec<(String, bool)> {
    let read = |line| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let [left, right] = ["left", "right"].map(|side| case[side].as_str().unwrap());
        (format!("{left} ~ {right}"), case["verdict"] == "equivalent")
    };
    fixture("cases/laws.jsonl").lines().map(read).collect()
}

#[test]
fn every_case_is_decided_either_way_round() {
    let ambients = Subject::built_in("ambients");
    assert_eq!(cases().len(), 31);
    for (pair, is_equivalent) in cases() {
        let (left, right) = pair.split_once(" ~ ").unwrap();
        for pair in [pair.clone(), format!("{right} ~ {left}")] {
            if is_equivalent {
                ambients.proves(Barbed, &pair);
            } else {
                let found = ambients.refutes(Barbed, &pair);
                assert!(ambients.parse(&found.context).nodes().len() <= 8, "{}", found.context);
            }
        }
    }
}

#[test]
fn every_case_is_decided_inside_contexts() {
    let ambients = Subject::built_in("ambients");
    for context in
        ["g[(-) | open h] | h[in g]", "open g.(-)", "(z).((-) | z[])", "(new g)g[h[out g.(-)]]"]
    {
        for (pair, is_equivalent) in cases() {
            let (left, right) = pair.split_once(" ~ ").unwrap();
            let [left, right] = [left, right].map(|side| context.replace('-', side));
            let verdict = if is_equivalent { '=' } else { '/' };
            ambients.decides(Barbed, &format!("{verdict} {left} ~ {right}"));
        }
    }
}

#[test]
fn other_instances_are_proved() {
    Subject::built_in("ambients").decides(
        Barbed,
        "= (new n)n[!in a | !b[out b] | <c> | (x).x[]] ~ 0
         = (new n)(n[!<a>] | open n) ~ !<a>
         = (new n)(!n[] | !open n) ~ 0
         = out n.out n.out n ~ out n | out n | out n
         = !(x).<x> ~ 0
         = !(a[] | in b) ~ !a[] | !in b
         = a[in n.in n | b[(x).<x>]] | !c[in d] ~ a[in n | in n | b[]] | !c[in d]
         = (k).(new n)(n[] | open n.k[]) ~ (k).k[]
         = (k).(in k.in k) ~ (k).(in k | in k)
         = (y).(<y> | !(x).<y> | !(x).<b>) ~ (y).(<b> | !(x).<y> | !(x).<b>)
         = (new m, k)(m[open k.(x).x.open a] | (new w)w[open m.in z | k[out w.in m.<in w>]]) ~ 0
         = (new n)(n[] | open n.X) ~ X
         = (new n)n[X] ~ 0",
    );
}

#[test]
fn near_misses_are_refuted() {
    Subject::built_in("ambients").decides(
        Barbed,
        "/ (new n)n[<n> | (x).a[out x]] ~ 0
         / (new n)(n[in a] | open n.b[]) ~ in a | b[]
         / (new n)(n[] | n[a[]] | open n) ~ (new n)(n[] | a[])
         / (new n)n[b[out n] | open b] ~ b[]
         / (new m)m[in n.a[out m]] | n[] ~ n[a[]]
         / in n.in n.a[] ~ in n | in n.a[]
         / in a.out a.in a ~ in a
         / (x).(<x> | <x>) ~ 0
         / (x).<in x> ~ 0
         / !a[] ~ a[]
         / <in a> | !(x).<in a> ~ <in b> | !(x).<in a>
         / (new l)(in n.l[] | !open l.out n.in n.l[]) ~ (new l)(in n.out n.l[] | !open l.out n.in n.l[])
         / (new k)(m[open k.(x).x.q[]] | (new w)w[open m.p[out w] | k[out w.in m.<in w>]]) ~ (new w)w[q[] | p[out w]]",
    );
}

#[test]
fn a_variable_stands_for_every_process() {
    let ambients = Subject::built_in("ambients");
    assert!(ambients.refutes(Barbed, "X ~ 0").instance.contains_key("X"));
    // With `0` for the labels' variables, these would pass for equivalent.
    ambients.decides(Barbed, "/ (new n)<in n> ~ (new n)(<in n> | <in n>)\n / in a ~ 0");
    let verdict = ambients.decide(Barbed, &ambients.pair("(x).X ~ (y).X"), 5_000);
    assert!(!matches!(verdict, Verdict::Equivalent(_)));
}

#[test]
fn an_input_can_make_two_names_equal() {
    Subject::built_in("ambients").decides(
        Barbed,
        "= (new n)n[k[] | open a.b[out n]] ~ 0
         / (k).(new n)n[k[] | open a.b[out n]] ~ (k).0",
    );
}

#[test]
fn other_calculi_have_the_general_rules() {
    Subject::built_in("ccs").decides(
        Barbed,
        "= tau.a ~ a
         = a | b ~ a.b + b.a
         = a.(b + tau.c) + a.c ~ a.(b + tau.c)
         / tau.a + b ~ a + b
         / a.(b + c) ~ a.b + a.c",
    );
    let reason = Subject::built_in("ccs").refutes(Barbed, "a | 'a ~ a").reason;
    assert!(reason.contains("shows the barb a#2"), "{reason}");
    Subject::built_in("async-pi").decides(
        Barbed,
        "= a(x).a<x> ~ 0
         = (new c)(c<b> | c(x).x<x>) ~ b<b>
         / (new c)a<c> ~ a<b>",
    );
    Subject::built_in("safe-ambients").decides(
        Barbed,
        "= (new n)(n[open_ n.a[in_ a]] | open n) ~ a[in_ a]
         = n[] ~ 0
         / (new n)n[in k] ~ 0",
    );
}

#[test]
fn a_rule_that_inspects_or_copies_breaks_the_laws() {
    let with =
        |rule| Subject::new(&format!("box amb\nprefix act(name)\nrule r: {rule}\nbarb n: n[P]"));
    with("act n.P | n[] -> P").decides(Barbed, "/ (new k)k[] ~ 0");
    with("act n.P | n[Q] -> P").decides(Barbed, "= (new k)k[] ~ 0");
    let copying = with("act n.P | n[Q] -> P | Q | Q");
    copying.decides(Barbed, "= (new k)(act k | k[a[]]) ~ a[] | a[]\n / n[a[]] ~ n[]");
    copying.decides(Strong, "= act a.act a ~ act a.act a | (new k)act k");
}

#[test]
fn a_step_captures_no_name_of_a_variable() {
    let subject = Subject::new(
        "box amb\nprefix get(bind)\natom put(name)\nprefix l(name)\nprefix r(name, bind)
         rule get: get x.P | put a -> P{a/x}
         rule join: l k.P | r k x.Q -> get x.(P | Q)
         barb n: n[P]",
    );
    subject.proves(Barbed, "(new k)(l k.a[] | r k x.Y) ~ get x.(a[] | Y)");
    subject.refutes(Barbed, "(new k)(l k.x[] | r k x.x[]) ~ get x.(x[] | x[])");
    let open = subject.pair("(new k)(l k.X | r k x.x[]) ~ get x.(X | x[])");
    assert!(!matches!(subject.decide(Barbed, &open, 5_000), Verdict::Equivalent(_)));
}

#[test]
fn a_barb_of_several_operators_may_have_a_variable_beside_it() {
    let rules =
        "atom l(name)\natom r(name)\nprefix go()\nrule go: go.P -> P\nbarb n: l n | r n | P";
    Subject::new(rules).decides(Barbed, "/ l a ~ 0\n = (new a)l a ~ 0");
}

#[test]
fn unknown_names_the_limit() {
    let ambients = Subject::built_in("ambients");
    let verdict = ambients.decide(Barbed, &ambients.pair("in n.in n ~ in n | in n"), 3);
    assert!(matches!(verdict, Verdict::Unknown(Limit::Steps(3))), "{verdict:?}");
}

#[test]
fn another_thread_can_watch_a_search_and_cancel_it() {
    let ambients = Subject::built_in("ambients");
    let cancel = Arc::new(AtomicBool::new(false));
    let budget = Budget::steps(u64::MAX).cancelled_by(cancel.clone());
    let (meter, pair) = (budget.meter(), ambients.pair("in n.in n ~ in n | in n"));
    let watcher = std::thread::spawn(move || {
        while meter.load(Relaxed) == 0 {
            std::thread::yield_now();
        }
        cancel.store(true, Relaxed);
    });
    let is_cancelled = |pair: &[_; 2]| {
        let outcome = decide(&ambients.theory, Barbed, pair.each_ref(), &budget).unwrap();
        matches!(outcome.verdict, Verdict::Unknown(Limit::Cancelled))
    };
    assert!((0..10_000).any(|_| is_cancelled(&pair)));
    // This proof needs no search, but a proof counts only once the refuter has had its turn.
    assert!(is_cancelled(&ambients.pair("a[] ~ a[]")));
    watcher.join().unwrap();
}

#[test]
fn a_law_is_found_in_a_large_process() {
    let deep = |core| format!("{}{core}{}", "a[".repeat(2_000), "]".repeat(2_000));
    Subject::built_in("ambients").proves(Barbed, &format!("{} ~ {}", deep("(x).<x>"), deep("")));
}

/// The lines of `pairs.jsonl` that need a law for silent steps beside other transitions.
const UNDECIDED: [usize; 5] = [16, 32, 35, 36, 44];

#[test]
fn the_pairs_that_people_ask_about_are_decided() {
    for (line, number) in fixture("cases/pairs.jsonl").lines().zip(1..) {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = |name| case[name].as_str().unwrap();
        let subject = Subject::built_in(field("calculus"));
        let relation = serde_json::from_value(case["relation"].clone()).unwrap();
        let pair = subject.pair(&format!("{} ~ {}", field("left"), field("right")));
        let is_hard = UNDECIDED.contains(&number);
        match subject.decide(relation, &pair, if is_hard { 3000 } else { 400_000 }) {
            Verdict::Equivalent(_) => assert_eq!(field("verdict"), "equivalent", "line {number}"),
            Verdict::Different(_) => assert_eq!(field("verdict"), "different", "line {number}"),
            Verdict::Unknown(limit) => assert!(is_hard, "line {number}: {limit}"),
        }
    }
}
