//! Free names, contexts and instances.

mod support;

use std::collections::BTreeMap;

use ambigraph_syntax::{Name, Names, Term, Tree, print};
use support::{AMBIENTS, CCS, PI, calculus, term};

/// Capitalised keys are process variables, and the others are names.
fn instance(rules: &str, text: &str, bindings: &[(&str, &str)]) -> String {
    let signature = calculus(rules).signature;
    let bindings = bindings.iter().map(|&(key, value)| (Name::from(key), term(&signature, value)));
    let (processes, names): (BTreeMap<Name, Term>, _) =
        bindings.partition(|(key, _)| key.is_capitalised());
    let result = term(&signature, text).instantiate(&processes, &names);
    let printed = print(&signature, &result);
    assert_eq!(term(&signature, &printed), result, "{printed} is not in normal form");
    printed
}

#[test]
fn free_names() {
    let free = |rules, text| {
        let names = term(&calculus(rules).signature, text).free_names();
        names.iter().map(Name::as_str).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(free(AMBIENTS, "(new n)(n[in ?m] | (x).x.X{in x.a/y}) | (in b)[]"), "?m a b");
    assert_eq!(free(AMBIENTS, "(new n)n[] | n[]"), "n");
    assert_eq!(free(PI, "x(x).x<y>"), "x y");
}

#[test]
fn a_context_captures() {
    for (rules, context, process, filled) in [
        (AMBIENTS, "(new n)m[- | a[]] | b[]", "n[] | c[]", "(new n)m[n[] | c[] | a[]] | b[]"),
        (AMBIENTS, "in a.-", "0", "in a"),
        (CCS, "a.- + -", "b + c", "a.(b + c) + b + c"),
    ] {
        let signature = calculus(rules).signature;
        assert_eq!(
            term(&signature, context).plug(&term(&signature, process)),
            term(&signature, filled)
        );
    }
}

#[test]
fn a_tree_has_its_restrictions_as_far_out_as_they_go() {
    for (text, expected) in [
        ("a[(new k)k[]] | (new k)!(new j)in j.in k", "(new k, k1)(a[k[]] | !(new j)in j.in k1)"),
        (
            "x[] | (x).x[] | (y).(y[] | X) | (new y)y[]",
            "(new y1)(x[] | (x1).x1[] | (y).(y[] | X) | y1[])",
        ),
        ("(new k)<k> | (new unused)0", "(new k)<k>"),
    ] {
        let signature = calculus(AMBIENTS).signature;
        let tree = Tree::new(&signature, &term(&signature, text), &Names::new()).unwrap();
        assert_eq!(print(&signature, &tree.term()), expected);
    }
}

#[test]
fn messages_keep_the_order_of_their_arguments() {
    let rules = "prefix in(name)\ncapability in\nprefix go(name, name, name, name)";
    assert_eq!(
        instance(rules, "go x (in x) b x.in x", &[("x", "in a")]),
        "go (in a) (in (in a)) b (in a).in (in a)"
    );
}

#[test]
fn names_become_messages() {
    let path = [("x", "in a.out b")];
    assert_eq!(
        instance(AMBIENTS, "x.c[] | <x.x> | x[in x]", &path),
        "in a.out b.c[] | <in a.out b.in a.out b> | (in a.out b)[in (in a.out b)]"
    );
    assert_eq!(instance(AMBIENTS, "x.(a[] | b[]) | <x>", &[("x", "eps")]), "a[] | b[] | <eps>");
    assert_eq!(
        instance(AMBIENTS, "a[b[]] | (a).a[]", &[("a", "b"), ("b", "a")]),
        "b[a[]] | (a).a[]"
    );
}

#[test]
fn only_an_input_binds_in_what_replaces_a_variable() {
    assert_eq!(instance(AMBIENTS, "(new n)(X | n[])", &[("X", "n[]")]), "(new n_1)(n[] | n_1[])");
    assert_eq!(instance(AMBIENTS, "(x).X", &[("X", "x[]")]), "(x).x[]");
    assert_eq!(
        instance(AMBIENTS, "(x).(new x)(X | x[])", &[("X", "x[]")]),
        "(x).(new x_1)(x[] | x_1[])"
    );
    assert_eq!(
        instance(AMBIENTS, "(x).(X | ?y[])", &[("X", "x[]"), ("?y", "x")]),
        "(x_1).(x_1[] | x[])"
    );
    assert_eq!(instance(AMBIENTS, "(x).(X | ?y[])", &[("?y", "x")]), "(x_1).(X{x_1/x} | x[])");
}

#[test]
fn instantiation_is_simultaneous() {
    assert_eq!(
        instance(AMBIENTS, "X | Y | ?x[]", &[("X", "Y | ?x[]"), ("Y", "a[]"), ("?x", "b")]),
        "Y | ?x[] | a[] | b[]"
    );
}

#[test]
fn pending_substitutions_are_carried_out() {
    assert_eq!(instance(AMBIENTS, "X{in a/x}", &[("X", "x.(x).x.0")]), "in a.(x).x.0");
    assert_eq!(instance(AMBIENTS, "X{n/x}", &[("X", "(new n)x[n[]]")]), "(new n_1)n[n_1[]]");
    assert_eq!(instance(AMBIENTS, "(new n)X{n/x}", &[("X", "x[n[]]")]), "(new n_1)n_1[n[]]");
    assert_eq!(instance(AMBIENTS, "X{?m/x, x/y}", &[("X", "x[y[]]"), ("?m", "a")]), "a[x[]]");
    assert_eq!(
        instance(AMBIENTS, "X{a/x}", &[("X", "Y | (x).Y | Z{x/z}")]),
        "Y{a/x} | (x).Y | Z{a/z, a/x}"
    );
}

#[test]
fn sums_stay_flat() {
    assert_eq!(
        instance(CCS, "a.X + X + Y", &[("X", "b + c"), ("Y", "0")]),
        "a.(b.0 + c.0) + b.0 + c.0"
    );
}

#[test]
fn a_lone_prefix_as_an_argument_stays_a_process() {
    let signature = calculus(AMBIENTS).signature;
    let call = term(&signature, "let A(X) = (x).(X | A(x.0)); A(0)");
    let body = call.definitions().unwrap().get("A").unwrap().body();
    assert_eq!(print(&signature, &body), "(x).(X | A(x.0))");
    assert_eq!(term(&signature, "let F(X) = a[X]; (x).F(x.0)"), term(&signature, "(x).a[x.0]"));
}
