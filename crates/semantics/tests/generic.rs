//! The witness for any rule file, on cases worked out on paper.

use std::collections::BTreeSet;

use ambigraph_semantics::generic::{MAX_DEPTH, TooDeep, Tree, Witness};
use ambigraph_syntax::{CalculusFile, RuleFile, parse, parse_rule_file};

const PLAIN: &str = r#"
    box amb
    box seal scope
    prefix act(name)
    prefix get(name, bind) = "_?(_)"
    prefix all(name, binds) = "_??(_)"
    atom put(name, names) = "_!(_)"
    replication
    capability act
    atom say(message) = "<_>"
"#;

const PI: &str = r#"
    box amb
    prefix get(name, bind) = "_(_)"
    prefix put(name, name) = "_<_>"
    test same(name = name) = "[_=_]"
    test other(name != name) = "[_!=_]"
    choice
"#;

const HIGHER_ORDER: &str = r#"
    box amb
    box seal scope
    prefix act(name)
    prefix get(name, bind process) = "_(_)"
    atom put(name, process) = "_<_>"
"#;

fn file(operators: &str, rules: &str) -> CalculusFile {
    match parse_rule_file(&format!("{operators}\n{rules}")).unwrap() {
        RuleFile::Calculus(file) => file,
        RuleFile::Grammar(_) => panic!("these are rules on terms"),
    }
}

fn read(file: &CalculusFile, text: &str) -> Tree {
    Witness::new(file).read(&parse(&file.signature, text).unwrap().term).unwrap()
}

fn congruent(a: &str, b: &str) -> bool {
    congruent_in(PLAIN, a, b)
}

fn congruent_in(operators: &str, a: &str, b: &str) -> bool {
    let file = file(operators, "");
    read(&file, a).key() == read(&file, b).key()
}

#[track_caller]
fn reduces(rule: &str, process: &str, targets: &[&str]) {
    reduces_in(PLAIN, rule, process, targets);
}

#[track_caller]
fn reduces_in(operators: &str, rule: &str, process: &str, targets: &[&str]) {
    let file = file(operators, &format!("rule r: {rule}"));
    let found: BTreeSet<_> =
        Witness::new(&file).reducts(&read(&file, process)).into_keys().collect();
    assert_eq!(found, targets.iter().map(|target| read(&file, target).key()).collect());
}

#[test]
fn a_restriction_passes_boxes_and_prefixes_but_no_scope() {
    assert!(congruent("a[act b.(new k)k[]] | (new j)0", "(new n)a[act b.n[]]"));
    assert!(!congruent("seal a[(new k)k[]]", "(new k)seal a[k[]]"));
    assert!(!congruent("!(new k)k[]", "(new k)!k[]"));
    assert!(!congruent("(new k)(k[] | k[])", "(new k)k[] | (new k)k[]"));
}

#[test]
fn rings_of_private_names_are_told_apart() {
    let ring = "(new a, b, c, d, e, f)(a!(b) | b!(c) | c!(d) | d!(e) | e!(f) | f!(a))";
    assert!(congruent(
        ring,
        "(new a, b, c, d, e, f)(a!(c) | c!(e) | e!(b) | b!(d) | d!(f) | f!(a))"
    ));
    assert!(!congruent(
        ring,
        "(new a, b, c, d, e, f)(a!(b) | b!(c) | c!(a) | d!(e) | e!(f) | f!(d))"
    ));
}

#[test]
fn spare_copies_are_absorbed() {
    assert!(congruent("(new j)j[] | !(new k)k[] | !0", "!(new k)k[]"));
    assert!(congruent("a[] | !!a[]", "!!a[]"));
    assert!(!congruent("(new j)(j[] | act j) | !(new k)k[]", "(new j)act j | !(new k)k[]"));
    assert!(!congruent("!a[] | !a[]", "!a[]"));
}

#[test]
fn a_rule_runs_in_boxes_and_not_under_prefixes() {
    reduces("act n.P -> P", "a[act b] | a?(x).act x", &["a[] | a?(x).act x"]);
    reduces("n[] -> 0", "a[b[]]", &["a[]"]);
    reduces("n[P] | n[Q] -> n[P | Q]", "!a[act b]", &["a[act b | act b] | !a[act b]"]);
}

#[test]
fn a_copy_shares_outer_names_and_has_its_own_inner_ones() {
    reduces("n[P] -> P | P", "a[(new k)act k]", &["(new k)(act k | act k)"]);
    reduces("seal n[P] -> P | P", "seal a[(new k)act k]", &["(new k)act k | (new k)act k"]);
    reduces("act n.P -> (new k)k[P]", "act a.k[]", &["(new j)j[k[]]"]);
}

#[test]
fn substitution_captures_nothing_and_carries_paths() {
    reduces("c?(x).P | c!(v) -> P{v/x}", "a?(x).(new b)x!(b) | a!(b)", &["(new k)b!(k)"]);
    reduces("c?(x).P | <M> -> P{M/x}", "a?(x).x.x[] | <act b>", &["act b.(act b)[]"]);
    reduces(
        "c??(xs*).P | c!(vs*) -> P{vs*/xs*}",
        "a??(x, y).y!(x) | a!(b) | a!(b, c)",
        &["c!(b) | a!(b)"],
    );
    reduces("c!(vs*) | n[P] -> vs*[P]", "a!(b, c) | d[act e]", &["b[act e] | c[act e]"]);
}

#[test]
fn a_name_leaves_its_scope_only_when_it_is_carried_out() {
    let process = "seal a[(new k, j)(b!(k) | k[j[]])]";
    reduces(
        "seal n[c!(v) | P] -> seal n[P] | c!(v)",
        process,
        &["(new k)(seal a[(new j)k[j[]]] | b!(k))"],
    );
    let ignored = "seal a[(new k)(b!(k) | k[])] | b?(x).0";
    reduces("seal n[c!(v) | P] | c?(x).Q -> seal n[P] | Q{v/x}", ignored, &["(new k)seal a[k[]]"]);
    let guarded = "seal n[m[Q] | P] -> seal n[P] | Q unless Q knows n";
    reduces(guarded, "seal a[(new k)(b[act k] | c[act d])]", &["seal a[(new k)b[act k]] | act d"]);
}

#[test]
fn a_call_that_runs_is_its_body_with_new_private_names() {
    let with = |process: &str| format!("let A(n) = (new k)act n.(k[] | A(k)); {process}");
    let twice = "(new i, j)(act a.(i[] | A(i)) | b[act a.(j[] | A(j))])";
    assert!(congruent(&with("A(a) | b[A(a)]"), &with(twice)));
    assert!(!congruent(&with("act b.A(a)"), &with("(new k)act b.act a.(k[] | A(k))")));
}

#[test]
fn a_rule_that_looks_under_a_prefix_sees_through_a_call() {
    let with = |process: &str| format!("let A = act a.A; {process}");
    reduces("act n.act m.P -> n[m[P]]", &with("act b.A"), &[&with("b[a[A]]")]);
}

#[test]
fn a_test_waits_for_an_input_and_for_nothing_else() {
    assert!(congruent_in(
        PI,
        "(new k)a(x).([k!=a]x<k> + [k=a]x<a> + [x!=x]a<a>)",
        "a(x).(new k)x<k>"
    ));
    assert!(congruent_in(PI, "[?y=a]b<b> + [a=b]c<c>", "[?y=a]b<b>"));
    assert!(!congruent_in(PI, "a(x).[x=b]b<b>", "a(x).0"));
    let comm = "a(x).P + M | a<b>.Q + N -> P{b/x} | Q";
    reduces_in(PI, comm, "a(x).([x=b]x<x> + [x!=b]d<x>) | a<b> + a<c>", &["b<b>", "d<c>"]);
    reduces_in(PI, comm, "[?y=a](a(x).0 | a<b>)", &[]);
}

#[test]
fn a_condition_on_names_holds_a_rule_back() {
    let rule = "n[act m.P] -> P if n != m, m free";
    reduces(rule, "(new k)(a[act a] | a[act k] | k[act a])", &["(new k)(a[act a] | a[act k])"]);
}

#[test]
fn each_copy_of_a_sent_process_has_its_own_private_names() {
    let copies = |rule, process, target| reduces_in(HIGHER_ORDER, rule, process, &[target]);
    let (own, shared) = ("(new j)j[] | (new k)k[]", "(new k)(k[] | k[])");
    copies("a<R> | a(X).Q -> Q{R/X}", "a<(new k)k[]> | a(X).(X | X)", own);
    copies("a<R> | a(X).Q -> Q{R/X}", "(new k)a<k[]> | a(X).(X | X)", shared);
    copies("a[R] | a(X).Q -> Q{R/X}", "a[(new k)k[]] | a(X).(X | X)", shared);
    copies("seal a[R] | a(X).Q -> Q{R/X}", "seal a[(new k)k[]] | a(X).(X | X)", own);
    copies("a<act n | R> -> n[] | a<R>", "a<(new k)(act k | k[])>", "(new k)(k[] | a<k[]>)");
}

#[test]
fn a_term_that_is_too_deep_is_refused() {
    let file = file(PLAIN, "");
    let term = parse(&file.signature, &("act a.".repeat(MAX_DEPTH + 1) + "0")).unwrap().term;
    assert_eq!(Witness::new(&file).read(&term), Err(TooDeep));
}
