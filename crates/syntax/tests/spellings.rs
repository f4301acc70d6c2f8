//! Every way to write a process, and the one way that it is printed.

mod support;

use ambigraph_syntax::Head;
use support::{AMBIENTS, CCS, DEFAULTS, PI, SEAL, assert_reads, calculus, term};

fn assert_clean(rules: &str, texts: &[&str]) {
    assert_reads(rules, &texts.iter().map(|&text| (text, text)).collect::<Vec<_>>());
}

#[test]
fn clean_text_is_printed_as_it_is() {
    assert_clean(
        AMBIENTS,
        &[
            "0",
            "(new n)(n[in m] | m[out m])",
            "(new n)a[] | b[]",
            "(new n, m)0",
            "in a.(b[] | c[])",
            "!(open a | a[])",
            "!!0",
            "(x).0",
            "(x).x.0",
            "<in a.out b.c>",
            "<eps>",
            "(in a)[b[]]",
            "in (in (eps)).a[]",
            "- | ?x[in m.X1 | X2]",
            "(x).X1",
            "X1{in a.b/x, c/y}",
            "A[B] | <C>",
            "A.0",
            "(A).A.B",
            "k'[k''[a-b[_[]]]]",
            "домик[中[]]",
            "(new ?x)?x.0",
            "open_[eps.open_.0]",
        ],
    );
    assert_clean(
        CCS,
        &["a.0 + 'b.(c.0 | d.0) | tau.0", "a.(b.0 + c.0)", "!(a.0 + b.0)", "A.0 + X", "in.'out'.0"],
    );
    assert_clean(PI, &["(new c)(c<a> | c(x).x<x>)", "A<B> | A(B).0", "?x(y).X1{?x/y}"]);
    assert_clean(
        DEFAULTS,
        &["a[cell c[b[tick.swap a c]]] | msg a", "get a(x, y).in_ x", "say a swap c d.tick"],
    );
}

#[test]
fn all_twelve_seal_actions() {
    let text = "x!(a, b) | x?(u, v).0 | x@up!(a) | x@up?().0 | x@n!() | x@n?(u).0 | \
                x!{y} | x?{u, v} | x@up!{y} | x@up?{} | x@n!{y} | ?x@?n?{u}";
    assert_clean(SEAL, &[text, "y[(new x)!x?().done[]]"]);
    let all = term(&calculus(SEAL).signature, text);
    let operators = all.parts().filter_map(|part| match part.head() {
        Head::Op(name, _) => Some(name),
        _ => None,
    });
    assert_eq!(operators.collect::<std::collections::BTreeSet<_>>().len(), 12);
}

#[test]
fn other_spellings_give_the_same_term() {
    assert_reads(
        AMBIENTS,
        &[
            ("(νn)n[]", "(new n)n[]"),
            ("(ν n)n[]", "(new n)n[]"),
            ("(nu n) n[0]", "(new n)n[]"),
            ("(new n m)n[]", "(new n, m)n[]"),
            ("ν(n, m)n[]", "(new n, m)n[]"),
            ("(ν(n, m)).n[]", "(new n, m)n[]"),
            ("new n.n[] | a[]", "(new n)n[] | a[]"),
            ("(new n.n[] | a[])", "(new n)n[] | a[]"),
            ("νn.νm.0", "(new n)(new m)0"),
            ("⟨a⟩ ∣ <> ∣ <ε> ∣ 𝟎 ∣ ()", "<a> | <eps> | <eps>"),
            ("\u{feff}in\u{a0}a.0\r\n|\rb[]", "in a | b[]"),
            ("a[] // one\r| b[] # two\n| /* three\n */ c[]", "a[] | b[] | c[]"),
            ("cafe\u{301}[]", "caf\u{e9}[]"),
            ("a[]|-", "a[] | -"),
            ("x", "x.0"),
            ("(X)", "X"),
        ],
    );
}

#[test]
fn messages_are_normalised() {
    assert_reads(
        AMBIENTS,
        &[
            ("eps.a[]", "a[]"),
            ("eps", "0"),
            ("(n)[a[]]", "n[a[]]"),
            ("(eps.(n).eps)[]", "n[]"),
            ("in (n).a[]", "in n.a[]"),
            ("<eps.in a.eps.(out b.c)>", "<in a.out b.c>"),
            ("(in a.out b).c[]", "in a.out b.c[]"),
            ("(eps)[]", "(eps)[]"),
        ],
    );
    assert_reads(
        DEFAULTS,
        &[("swap (tick) (a)", "swap (tick) a"), ("swap (a) (tick)", "swap a (tick)")],
    );
}

#[test]
fn with_choice_every_prefix_stands_in_one_flat_sum() {
    assert_reads(
        CCS,
        &[("(a + (b + 0)) + 'c", "a.0 + b.0 + 'c.0"), ("let A = a + b; A + c", "a.0 + b.0 + c.0")],
    );
    let term = term(&calculus(CCS).signature, "a.b");
    let sums: Vec<_> = term.nodes().iter().map(|node| node.head == Head::Sum).collect();
    assert_eq!(sums, [true, false, true, false]);
}

#[test]
fn abbreviations_expand_as_on_paper() {
    assert_reads(
        AMBIENTS,
        &[
            ("let A = n[]; (new n)(A | open n)", "(new n)(n[] | open n)"),
            ("let A(x) = (new n)(x[] | n[]); A(n)", "(new n_1)(n[] | n_1[])"),
            (
                "let A(x) = (new n)(x[] | n[]); (new n)A(n) | n_1[]",
                "(new n)(new n_2)(n[] | n_2[]) | n_1[]",
            ),
            ("let A(x) = (y).(x[] | y[]); A(y)", "(y_1).(y[] | y_1[])"),
            ("let A(x) = (new n)n[] | x[]; A(n)", "(new n)n[] | n[]"),
            ("let A(x) = (new x)x[]; A(a)", "(new x)x[]"),
            ("let A(a, b) = a[b[<a>]]; A(b, a)", "b[a[<b>]]"),
            ("let B(x) = (new n)(A | x[]); let A = n[]; B(n)", "(new n_1)(n_1[] | n[])"),
            ("let A = a[] | b[]; in c.A | A[]", "in c.(a[] | b[]) | A[]"),
        ],
    );
    assert_reads(PI, &[("let A(c) = c<c>; A(d) | A(d).0", "d<d> | A(d).0")]);
}
