//! Deep and wide input works on a test thread's small stack, and the limits refuse.

mod support;

use std::collections::BTreeMap;

use ambigraph_syntax::{MAX_LIST, MAX_REPLICATION_DEPTH, Term, parse, print};
use support::{AMBIENTS, CCS, SEAL, calculus, term};

const DEEP: usize = 50_000;

fn nested(open: &str, middle: &str, close: &str) -> String {
    [open.repeat(DEEP), middle.into(), close.repeat(DEEP)].concat()
}

#[test]
fn deep_and_wide_terms_are_read_printed_and_instantiated() {
    let renaming = BTreeMap::from([("z".into(), Term::name("n".into()))]);
    for (rules, text) in [
        (AMBIENTS, nested("a[", "z[]", "]")),
        (AMBIENTS, nested("in a.", "z[]", "")),
        (AMBIENTS, nested("(new n)(n[] | ", "z[]", ")")),
        (AMBIENTS, nested("(n).", "z[]", "")),
        (AMBIENTS, nested("in (", "in z", ")")),
        (AMBIENTS, format!("<{}>", nested("in a.", "z", ""))),
        (AMBIENTS, nested("a[] | ", "z[]", " | a[]")),
        (CCS, nested("a.(b.0 + ", "z.0", ")")),
        (CCS, nested("a.0 + ", "z.0", " + a.0")),
    ] {
        let signature = calculus(rules).signature;
        let read = term(&signature, &text);
        assert!(print(&signature, &read) == text, "{text:.40}");
        let free = read.instantiate(&BTreeMap::new(), &renaming).free_names();
        assert!(free.contains("n") && !free.contains("z"), "{text:.40}");
    }
}

#[test]
fn deep_parentheses_and_long_chains_of_definitions() {
    let signature = calculus(AMBIENTS).signature;
    assert_eq!(term(&signature, &nested("(", "a[]", ")")).nodes().len(), 1);
    assert!(parse(&calculus(CCS).signature, &nested("a.(", "", "")).is_err());
    let chain: String = (0..DEEP).map(|i| format!("let A{i}(x) = x[A{}(x)];", i + 1)).collect();
    let text = format!("{chain} let A{DEEP}(x) = 0; A0(a)");
    assert!(term(&signature, &text) == term(&signature, &nested("a[", "", "]")));
}

#[test]
fn limits_refuse_just_past_their_value() {
    let refused = |rules, text: String| {
        parse(&calculus(rules).signature, &text)
            .is_err_and(|error| error.message.contains("too large"))
    };
    let bangs = |depth| "!".repeat(depth) + "0";
    assert!(!refused(AMBIENTS, bangs(MAX_REPLICATION_DEPTH)));
    assert!(refused(AMBIENTS, bangs(MAX_REPLICATION_DEPTH + 1)));
    let list = |length| format!("x!({})", vec!["a"; length].join(", "));
    assert!(!refused(SEAL, list(MAX_LIST)));
    assert!(refused(SEAL, list(MAX_LIST + 1)));
    let inputs: String = (0..1000).map(|i| format!("(x{i}).(x{i}).")).collect();
    let variables = |count| format!("{inputs}({}) | X", vec!["X"; count].join(" | "));
    assert!(!refused(AMBIENTS, variables(1000)));
    assert!(refused(AMBIENTS, variables(1001)));

    let doubling: String = (0..100).map(|i| format!("let A{} = A{i} | A{i};", i + 1)).collect();
    let long = "n".repeat(1 << 20);
    assert!(refused(AMBIENTS, format!("let A0 = (new {long})0; {doubling} A10")));
    // Even an expansion to nothing would take 2^100 steps.
    for seed in ["a[]", "0"] {
        assert!(!refused(AMBIENTS, format!("let A0 = {seed}; {doubling} A10")));
        assert!(refused(AMBIENTS, format!("let A0 = {seed}; {doubling} A100")));
    }
}

#[test]
fn calls_inside_the_arguments_of_calls_are_refused_past_the_limit() {
    let nested =
        |depth| format!("let A(P) = in a.A(P); {}0{}", "A(".repeat(depth), ")".repeat(depth));
    let signature = calculus(AMBIENTS).signature;
    assert!(parse(&signature, &nested(1000)).is_ok());
    assert!(parse(&signature, &nested(DEEP)).unwrap_err().message.contains("too large"));
}
