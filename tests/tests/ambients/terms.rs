//! The witness itself: congruence, substitution and reduction on terms.

use ambigraph_semantics::ambients::{Process, Refusal, signature};
use ambigraph_tests::{Generator, for_seeds};

use crate::support::*;

#[test]
fn the_axioms_keep_the_key() {
    for_seeds(400, |seed| {
        let by = congruence_for(seed);
        let mut generator = Generator::full(seed);
        let p = generator.any();
        let q = generator.rewrite_by(&p, by);
        assert_ne!(by.congruent(&p, &q), Some(false), "{p}\n{q}");
    });
}

#[test]
fn congruence_is_decided_on_hard_pairs() {
    let pairs = [
        ("(new n)in a.n[]", "in a.(new m)m[]", Some(true)),
        ("(new n)(x).n[x[]]", "(y).(new x)x[y[]]", Some(true)),
        ("(new n)!n[]", "!(new n)n[]", Some(false)),
        ("!a[] | !a[]", "!a[]", Some(false)),
        ("!!a[] | !a[] | a[]", "!!a[]", Some(true)),
        ("!(new n)0 | eps.a[]", "a[]", Some(true)),
        ("!(a[] | a[]) | a[]", "!(a[] | a[])", Some(false)),
        ("!(a[] | b[]) | !(b[] | c[]) | a[]", "!(a[] | b[]) | !(b[] | c[]) | c[]", Some(true)),
        ("!(a[] | b[]) | !(b[] | c[]) | a[]", "!(a[] | b[]) | !(b[] | c[]) | b[]", Some(false)),
        ("(new k)(!(k[] | a[]) | k[]) | a[]", "(new k)!(k[] | a[])", Some(true)),
        (
            "!(new n)(!n[] | n[n[]]) | (new m)(m[] | m[m[]] | !m[])",
            "!(new n)(!n[] | n[n[]])",
            Some(true),
        ),
        ("!(new n)!(n[] | a[])", "!(new n)!(n[] | b[])", None),
        (
            "(new a, b, c, d, e, f)(a[in b] | b[in c] | c[in d] | d[in e] | e[in f] | f[in a])",
            "(new a, b, c, d, e, f)(a[in b] | b[in c] | c[in a] | d[in e] | e[in f] | f[in d])",
            Some(false),
        ),
    ];
    for (p, q, expected) in pairs {
        assert_eq!(STANDARD.congruent(&process(p), &process(q)), expected, "{p}\n{q}");
    }
    assert_eq!(KEEPING.congruent(&process("(new n)0"), &process("0")), Some(false));
    assert_eq!(KEEPING.congruent(&process("(new n)0 | a[]"), &process("a[(new n)0]")), Some(true));
}

#[test]
fn substitution_never_captures() {
    for (source, target) in [
        ("<n> | (x).(new n)(x[] | open n)", "(new n_1)(n[] | open n_1)"),
        ("<y> | (x).(y).x[y[]]", "(y_1).y[y_1[]]"),
        ("<in a.out b> | (x).x.x[]", "in a.out b.(in a.out b)[]"),
        ("<a> | (x).X1", "X1{a/x}"),
    ] {
        let reducts: Vec<String> =
            targets(&process(source)).iter().map(Process::to_string).collect();
        assert_eq!(reducts, [target]);
    }
}

#[test]
fn reduction_respects_congruence() {
    for_seeds(100, |seed| {
        let mut generator = Generator::full(seed);
        let p = generator.process();
        assert_same_processes(&p, &targets(&p), &targets(&generator.rewrite(&p)));
    });
}

#[test]
fn searching_on_terms_gives_the_recorded_counts() {
    for case in cases("spaces.jsonl").iter().chain(&cases("spaces-full.jsonl")) {
        let found = search(&process(case["process"].as_str().unwrap()), STANDARD, 10_000);
        assert_eq!(found.map(|(counts, _)| counts), Some(Counts::recorded(case)), "{case}");
    }
}

#[test]
fn large_processes_are_refused() {
    let long_path = "in a.".repeat(100);
    for text in [
        format!("{}0", "in a.".repeat(50_000)),
        format!("{}0", "a[] | ".repeat(100_000)),
        format!("{}0", "a[in a] | ".repeat(300)),
        format!("<{long_path}in a> | (x).{}0", "x.".repeat(100)),
    ] {
        let term = ambigraph_syntax::parse(signature(), &text).unwrap().term;
        assert!(matches!(Process::from_term(&term), Err(Refusal::TooLarge { .. })));
    }
}
