//! The law of safe steps: what it proves, and that the checker takes no other step for one.

use ambigraph_equiv::{Certificate, Relation, Verdict};
use ambigraph_syntax::{Head, Term};
use ambigraph_tests::for_seeds;

use crate::extensions::{ADDITIONS, extended};
use crate::near_misses::{by_law, certificate, refuses, verifies};
use crate::processes::{Random, names};
use crate::sharing::COPYING;
use crate::soundness::Tally;
use crate::subject::{Subject, rules};

#[test]
fn it_proves_servers_forwarders_and_moves_beside_idle_neighbours() {
    for (calculus, pair) in [
        ("pi", "(new s)(!s(x, r).r<x> | (new r)s<a, r>.r(y).b<y>) ~ b<a>"),
        (
            "async-pi",
            "(new b, c)(!a(x).b<x> | !b(x).c<x> | !c(x).d<x> | b<v>) ~ (new b, c)(!a(x).b<x> | !b(x).c<x> | !c(x).d<x> | d<v>)",
        ),
        (
            "safe-ambients",
            "(new n)(m[in n.P] | n[in_ n.Q] | a[in b]) ~ (new n)(n[m[P] | Q] | a[in b])",
        ),
        ("ambients", "(new n)n[(new m)(open m.a[] | m[]) | b[in c]] ~ (new n)n[a[] | b[in c]]"),
    ] {
        let proof = Subject::built_in(calculus).proves(Relation::Barbed, pair).to_string();
        assert!(!proof.contains("shielded") && !proof.contains("Lemma"), "{proof}");
    }
}

#[test]
fn it_holds_for_the_weak_relations_only() {
    let (pair, from) = ("tau.a | b ~ a | b", "tau.a | b");
    let step = by_law("safe-step", ["-", from, "a | b"]);
    for (relation, holds) in
        [("barbed", true), ("may", true), ("strong", false), ("observation", false)]
    {
        assert_eq!(verifies(rules("ccs"), relation, pair, &step), holds, "{relation}");
    }
}

#[test]
fn each_way_to_disturb_a_step_counts() {
    let twice = format!("{}prefix twice() \n rule twice: twice.P + M -> P | P", rules("ccs"));
    for (rules, from, to, context) in [
        // The context takes part, on a free name or on one that it is sent.
        (rules("ccs"), "a.b | 'a", "b", "-"),
        (rules("pi"), "(new k)(a<k> | k<> | k().b<>)", "(new k)(a<k> | b<>)", "- | a(x).x().c<>"),
        // A rival is there, or is still to come.
        (rules("ccs"), "tau.a + b", "a", "-"),
        (rules("ccs"), "(new k)('k | k.a | c.k.b)", "(new k)(a | c.k.b)", "- | 'c"),
        // The step takes a barb away, or the context opens its host.
        (rules("ambients"), "(new k)(a[in k] | k[])", "(new k)k[a[]]", "-"),
        (
            rules("ambients"),
            "(new k)a[k[out a.b[out k]]]",
            "(new k)(a[] | k[b[out k]])",
            "- | open a",
        ),
        // Copies share the name, so one may take the other's partner.
        (&twice, "(new k)('k | k.k.a)", "(new k)k.a", "twice.-"),
    ] {
        let step = by_law("safe-step", ["-", from, to]);
        refuses(rules, &format!("{from} ~ {to}"), (context, &[]), &step);
    }
    // An input above may make two names one, and a variable may be given the name.
    let step =
        by_law("safe-step", ["a(x).-", "(new k)(k<> | k().b<> | x<k>)", "(new k)(b<> | x<k>)"]);
    let pair = "a(x).(new k)(k<> | k().b<> | x<k>) ~ a(x).(new k)(b<> | x<k>)";
    refuses(rules("pi"), pair, ("- | a<c> | c(y).y().d<>", &[]), &step);
    let (from, to) = ("(new k)(k<> | k().b<> | P{k/x})", "(new k)(b<> | P{k/x})");
    let step = by_law("safe-step", ["-", from, to]);
    refuses(rules("pi"), &format!("{from} ~ {to}"), ("-", &[("P", "x().d<>")]), &step);
}

#[test]
fn a_summand_or_a_test_that_an_instance_enables_counts() {
    let making = "prefix input(name, bind) = \"_(_)\" \n atom output(name, name) = \"_<_>\" \n prefix cmp(name, name)
        test match(name = name) = \"[_=_]\" \n barb a: a<b>
        rule comm: a(x).P | a<b> -> P{b/x} \n rule cmp: cmp a b.P -> [a=b]P";
    let (bio, heard) = (rules("bioambients"), "- | local c!{b} | p2c d?{z}.w[]");
    for (rules, [context, from, to], attack) in [
        (making, ["c(x).-", "cmp x a.b<b>", "0"], ("- | c<a>", &[][..])),
        (
            bio,
            [
                "local c?{x}.-",
                "(new n, k)n[local k!{a} + local x!{a}.c2p d!{d} | local k?{z} + local b?{z}]",
                "(new n)n[]",
            ],
            (heard, &[]),
        ),
        (
            bio,
            ["-", "(new n, k)n[local k!{a} + M{k/y} | local k?{z}]", "(new n)n[]"],
            (heard, &[("M", "local y!{a}.c2p d!{d}")]),
        ),
    ] {
        let [left, right] = [from, to].map(|it| context.replace('-', &format!("({it})")));
        refuses(
            rules,
            &format!("{left} ~ {right}"),
            attack,
            &by_law("safe-step", [context, from, to]),
        );
    }
    let from = "tau.a<> + [?x=b]tau.d<>";
    let step = by_law("safe-step", ["-", from, "a<>"]);
    assert!(!verifies(rules("pi"), "barbed", &format!("{from} ~ a<>"), &step));
}

#[test]
fn a_busy_or_unknown_neighbour_does_not_hide_a_step() {
    let killing = extended(
        "ambients",
        "box cell \n prefix kill(name) \n rule kill: kill n.P | cell n[Q] -> P",
    );
    let many = Vec::from_iter((0..20).map(|it| format!("b{it}[R{it}]"))).join(" | ");
    for (subject, beside) in [
        (&Subject::built_in("ambients"), "b[(new k)(k[] | !open k.(k[] | c[]))]"),
        (&Subject::built_in("ambients"), &many),
        (&killing, "b[R]"),
    ] {
        let pair = format!(
            "(new m, n)(m[in n.P{{m/y, n/z}}] | n[{beside}]) ~ (new m, n)n[m[P{{m/y, n/z}}] | {beside}]"
        );
        subject.proves(Relation::Barbed, &pair);
    }
}

/// Each step of a random process is claimed to be safe. Those that the checker accepts meet random contexts.
#[test]
fn soundness_of_safe_steps() {
    let shipped = [
        "ambients",
        "safe-ambients",
        "robust-ambients",
        "push-pull",
        "boxed-ambients",
        "bioambients",
        "ccs",
        "pi",
        "async-pi",
    ];
    let mut subjects = Vec::from(shipped.map(Subject::built_in));
    subjects.extend(ADDITIONS.map(|more| extended("ambients", more)));
    subjects.extend(COPYING.map(|(base, rules)| Subject::new(&format!("{base}{rules}"))));
    let (mut tally, mut rejected) = (Tally::default(), 0);
    for (subject, at) in subjects.iter().zip(0..) {
        let calculus = subject.theory.calculus();
        for_seeds(8, |seed| {
            let mut random = Random::new(calculus.signature(), seed + (at << 32));
            let mut private = names(&["a", "b", "c"]);
            private.retain(|_| random.chance(75));
            let body = random.lively(&subject.lefts());
            let from =
                private.into_iter().fold(body, |it, name| Term::node(Head::New(vec![name]), it));
            for reduct in calculus.reducts(&from).unwrap().into_iter().take(3) {
                let pair = [from.clone(), reduct.target];
                let [left, right] = pair.each_ref().map(|it| subject.show(it));
                let step = by_law("safe-step", ["-", &left, &right]);
                let proof: Certificate =
                    certificate(&subject.rules, "barbed", &format!("{left} ~ {right}"), &step);
                match proof.verify() {
                    Ok(_) => tally.judge(
                        subject,
                        &mut random,
                        Relation::Barbed,
                        &pair,
                        &Verdict::Equivalent(proof),
                    ),
                    Err(_) => rejected += 1,
                }
            }
        });
    }
    tally.report("safe steps", [15, 0]);
    assert!(rejected > 50 || std::env::var_os("SEED").is_some(), "{rejected}");
}
