//! Recursive pairs: what the manual argues, and soundness on random definitions.

use ambigraph_equiv::{Relation, Verdict};
use ambigraph_random::Rng;
use ambigraph_syntax::share_definitions;
use ambigraph_tests::for_seeds;

use crate::processes::Random;
use crate::soundness::{STEPS, Tally};
use crate::subject::{Subject, rules};

const TWICE: &str = "prefix twice() \n rule twice: twice.P -> P | P";

/// One copy never shows `a`, and two that share `k` do.
const KEYED: &str = "(new k)(k[] | open k.open k.a[])";

/// A calculus, the prefixes of its definitions, and what a definition may stand in.
const FAMILIES: [(&str, &[&str], &[&str]); 7] = [
    ("ccs", &["a", "'a", "x", "'x", "b", "tau"], &["_", "(new a)(_ | 'a)", "(new b)_", "_ + 0"]),
    (
        "ambients",
        &["in a", "out a", "in x", "open x", "open b"],
        &["_", "c[_]", "(new c)c[_]", "(new a)a[c[_]]"],
    ),
    ("async-pi", &["a(x)", "x(y)", "b(x)", "(new x)a(y)"], &["_", "(new a)(_ | a<b>)", "(new b)_"]),
    (
        "boxed-ambients",
        &["(x)", "<x>", "<in a>^up", "in x", "(x)^a", "<b>^x"],
        &["_", "c[_]", "(new c)c[_]"],
    ),
    (
        "bioambients",
        &["enter a", "accept x", "local a!{x}", "c2p a?{x}"],
        &["_", "c[_]", "(new a)c[_]"],
    ),
    ("pi", &["a(x)", "x<b>", "[x=a]tau", "[x!=b]a<>", "(new x)a<x>"], &["_", "(new a)(_ | a<b>)"]),
    ("ho-pi", &["a(Y)", "x<b<0>>", "a<0>", "tau"], &["_", "(new a)(_ | a<0>)"]),
];

/// Two cycles of prefixes, as `A` and `B`. The second is the first unrolled, and perhaps changed.
fn definitions(rng: &mut Rng, prefixes: &[&str], has_choice: bool) -> String {
    let pick = |rng: &mut Rng| prefixes[rng.usize(..prefixes.len())];
    let cycle: Vec<_> = (0..rng.usize(1..=2)).map(|_| pick(rng)).collect();
    let mut unrolled = cycle.repeat(rng.usize(1..=2));
    let at = rng.usize(..unrolled.len());
    match rng.u8(..5) {
        0 => unrolled[at] = pick(rng),
        1 => unrolled.insert(at, pick(rng)),
        _ => {}
    }
    let exit = if has_choice && rng.bool() { format!(" + {}.0", pick(rng)) } else { String::new() };
    let last = if rng.u8(..5) == 0 { "b" } else { "x" };
    let (first, second) = (cycle.join("."), unrolled.join("."));
    format!("let A(x) = {first}.A(x){exit}; let B(x) = {second}.B({last}){exit};")
}

#[test]
fn soundness() {
    let mut tally = Tally::default();
    for ((name, prefixes, contexts), at) in FAMILIES.into_iter().zip(0..) {
        let subject = Subject::built_in(name);
        let signature = subject.theory.calculus().signature();
        for_seeds(10, |seed| {
            let mut random = Random::new(signature, seed + (at << 32));
            let lets = definitions(&mut random.rng, prefixes, signature.choice);
            let context = random.pick(contexts);
            let sides = ["A(a)", "B(a)"]
                .map(|call| subject.parse(&(lets.clone() + &context.replace('_', call))));
            let pair = share_definitions(sides.each_ref()).unwrap();
            let relation =
                random.pick(&[Relation::Barbed, Relation::Barbed, Relation::May, Relation::Strong]);
            let verdict = subject.decide(relation, &pair, STEPS);
            tally.judge(&subject, &mut random, relation, &pair, &verdict);
        });
    }
    tally.report("recursive definitions", [15, 5]);
}

#[test]
fn lemmas_relate_recursive_processes() {
    Subject::built_in("ccs").decides(
        Relation::Barbed,
        "= let A = a.A; A ~ let A = a.a.A; A
         = let X1 = a.X1; X1 ~ let X2 = a.tau.X2; X2
         = let C = a.'b.C; let D = b.c.D; (new b)(C | D) ~ let S = a.T; let T = c.S + a.c.T; S
         / let A = a.A; A ~ let A = a.b.A; A
         / let A = a.A; A ~ A",
    );
}

#[test]
fn no_law_looks_past_a_call() {
    let ambients = Subject::built_in("ambients");
    ambients.doubts("let Leave = out n.Leave; (new n)n[a[open k.Leave | k[]]] ~ 0", "-");
    ambients.doubts("let Show = open k.(a[] | Show); (new k)(open k.Show | k[] | k[]) ~ 0", "-");
}

#[test]
fn a_call_is_not_its_body_where_a_rule_can_tell() {
    let copying = Subject::new(&format!("{}{TWICE}", rules("ambients")));
    let (own, given) = (format!("let A = {KEYED} | open z.A;"), "let A(P) = P | open z.A(P);");
    copying.doubts(&format!("{own} A ~ {own} {KEYED} | open z.A"), "twice.-");
    copying.doubts(&format!("{given} A({KEYED}) ~ {given} {KEYED} | open z.A({KEYED})"), "twice.-");

    let (seal, unused) = (Subject::built_in("seal"), "let A(x) = a!().A(c);");
    let exit = |inside| format!("{unused} y[(new b)(v[d!().{inside}] | e@up!{{v}})] | e@y?{{w}}");
    let [call, body] = ["A(b)", "a!().A(c)"].map(exit);
    seal.doubts(&format!("{call} ~ {body}"), "-");
    assert_eq!(seal.theory.calculus().congruent(&seal.parse(&call), &seal.parse(&body)), None);
    seal.proves(Relation::Barbed, &format!("{call} ~ {call}"));
}

#[test]
fn a_counterexample_is_a_process_that_could_be_written() {
    for (name, pair) in [("bioambients", "X + X ~ X"), ("pi", "[?x=a]b<> + [?x!=a]b<> ~ b<>")] {
        let subject = Subject::built_in(name);
        let verdict = subject.decide(Relation::Barbed, &subject.pair(pair), STEPS);
        assert!(!matches!(verdict, Verdict::Different(_)), "{pair}: {verdict:?}");
    }
}

#[test]
fn contexts_send_processes_and_meet_conditions() {
    Subject::built_in("ho-pi").decides(Relation::Barbed, "/ a(X).X ~ a(X).0 \n / a<b<0>> ~ a<0>");
    Subject::built_in("pi").decides(Relation::Barbed, "/ a(x).[x=b]c<> ~ a(x).0 \n = [a=b]c<> ~ 0");
    // Only an ambient `a` could tell these apart, and neither jumps in one.
    let rules = "box amb \n prefix jump(name) \n prefix leap(name)
        rule jump: n[jump m.P | Q] -> m[P | Q] if n != m
        rule leap: n[leap m.P | Q] -> m[P | Q] if n != m";
    let subject = Subject::new(rules);
    let verdict = subject.decide(Relation::Strong, &subject.pair("jump a ~ leap a"), STEPS);
    assert!(!matches!(verdict, Verdict::Different(_)), "{verdict:?}");
}
