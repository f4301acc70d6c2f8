//! The commands on plain graph grammars.

mod support;

use serde_json::{Value, json};
use support::{ambigraph, json, with_stdin};

const RING: &str = "fixtures/grammars/ring.graph";

/// Runs a command with a rule file that has this text.
fn with_rules(rules: &str, args: &[&str]) -> support::Run {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("mine.rules");
    std::fs::write(&path, rules).unwrap();
    ambigraph(&[args, &["--calculus", path.to_str().unwrap()]].concat())
}

fn column<'a>(rows: &'a Value, field: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[field].as_str().unwrap()).collect()
}

#[test]
fn a_step_keeps_the_users_names_and_heeds_unless() {
    let found = json(&["step", "--calculus", "token-ring", RING]);
    let expected = [
        "a |- link(a, b), link(b, c), link(c, a), token(b)",
        "a |- token(a), link(a, b), link(c, a)",
        "a |- token(a), link(a, b), link(b, c)",
    ];
    assert_eq!(column(&found["reducts"], "target"), expected);
}

#[test]
fn nodes_are_created_deleted_and_merged() {
    let rules = "sort s\nedge on(s)\nedge same(s, s)\n\
        rule drop: on(a) => 0\nrule merge: same(a, b) => a = b, on(a), c";
    let targets = |graph| {
        let found = with_rules(rules, &["step", graph, "--json"]).exits(0).json();
        column(&found["reducts"], "target").join("; ")
    };
    assert_eq!(targets("on(x)"), "0");
    assert_eq!(targets("on(x), on(x)"), "", "an edge would dangle");
    assert_eq!(targets("x |- on(x)"), "", "the interface stays");
    assert_eq!(targets("x, c |- same(x, c)"), "x, c |- on(x), c1, x = c");

    let hidden = with_rules(rules, &["labels", "x |- on(x)", "--json"]).exits(0).json();
    assert_eq!(
        hidden["transitions"],
        json!([{"rule": "drop", "label": "x |- 0 -|", "target": "0"}])
    );
}

#[test]
fn a_label_shows_what_a_larger_context_must_not_have() {
    let labels = |args: &[&str]| {
        let found = json(&[&["labels", "--calculus", "token-ring"], args].concat());
        column(&found["transitions"], "label").join("; ")
    };
    assert_eq!(labels(&["a |- link(a, b)"]), "a |- token(a) -| a; - unless token(a)");
    assert_eq!(labels(&["link(a, b)"]), "-");
    assert_eq!(labels(&["a, b |- token(a)"]), "a, b |- link(a, ?x) -| a, b, ?x");
    assert!(labels(&["a, b |- token(a)", "--instances"]).contains("a, b |- link(a, b) -| a, b"));
}

#[test]
fn a_condition_is_dropped_where_another_match_needs_none() {
    let rules = "sort s\nedge on(s), off(s)\nrule r: a, b => a, b, on(a) unless off(b)";
    let found = with_rules(rules, &["labels", "i, j |- k", "--json"]).exits(0).json();
    let rows = found["transitions"].as_array().unwrap().iter();
    let labels: Vec<_> = rows.filter(|row| row["target"] == "i, j |- on(i), k").collect();
    assert_eq!(labels, [&json!({"rule": "r", "label": "-", "target": "i, j |- on(i), k"})]);
}

#[test]
fn a_run_of_philosophers_ends_in_their_deadlock() {
    let found = json(&["run", "--calculus", "philosophers", "fixtures/grammars/table.graph"]);
    let end = found["final"].as_str().unwrap();
    let deadlock = "waiting(v, w), waiting(w, x), waiting(x, y), waiting(y, z), waiting(z, v)";
    ambigraph(&["congruent", "--calculus", "philosophers", end, deadlock]).exits(0);
    ambigraph(&["congruent", "--calculus", "philosophers", end, &format!("v |- {deadlock}")])
        .exits(1);
}

#[test]
fn json_serves_wherever_the_notation_does() {
    let graph = json(&["convert", "--calculus", "token-ring", RING]);
    let rules = json(&["convert", "--calculus", "token-ring"]);
    assert_eq!((&graph["format"], &rules["format"]), (&json!(1), &json!(1)));
    let expected = ambigraph(&["labels", "--calculus", "token-ring", RING]).exits(0);
    assert_eq!(with_rules(&rules.to_string(), &["labels", RING]), expected);
    assert_eq!(
        with_stdin(&["labels", "--calculus", "token-ring", "-"], graph.to_string()),
        expected
    );
}

#[test]
fn bad_input_gets_a_caret() {
    let step = |graph| ambigraph(&["step", "--calculus", "token-ring", graph]);
    step("a |- link(a)").refuses("takes 2 nodes").refuses("^");
    step(r#"{"format": 9}"#).refuses("only format 1").refuses("^");
    step("missing.graph").refuses("no such file");
    with_rules("sort s, t\nedge e(s, t)\nrule r: e(a, a) => a", &["step", "0"]).refuses(":3:14");
    let flag = "sort s\nedge lit()\nedge on(s)\nrule r: on(a) => a";
    with_rules(flag, &["step", "lit"]).refuses("write `lit()`");
    let node = with_rules(flag, &["step", "on(lit)", "--json"]).exits(0).json();
    assert_eq!(column(&node["reducts"], "target"), ["lit: s"]);
    ambigraph(&["convert"]).refuses("needs a graph grammar");
}

#[test]
fn by_rule_keeps_each_rule_between_two_states() {
    let twins = [
        ("sort s; edge on(s); rule one: on(a) => a; rule two: on(a) => a", "on(x), on(y)"),
        ("prefix tick(); rule one: tick.P -> P; rule two: tick.P -> P", "tick.0 | tick.0"),
    ];
    for (rules, start) in twins {
        let count = |more: &[&str]| {
            with_rules(rules, &[&["explore", start, "--json"], more].concat()).json()["transitions"]
                .clone()
        };
        assert_eq!([count(&[]), count(&["--by-rule"])], [2, 4]);
        let file = with_rules(rules, &["explore", start, "--by-rule", "-o", "/dev/stdout"])
            .exits(0)
            .stdout;
        assert_eq!(
            file,
            "des (0, 4, 3)\n(0, \"one\", 1)\n(0, \"two\", 1)\n(1, \"one\", 2)\n(1, \"two\", 2)\n"
        );
    }
}

#[test]
fn what_needs_labels_names_the_feature_that_it_cannot_have() {
    for (rest, feature) in [
        ("option non-injective; rule r: on(a) => a", "`r` is `non-injective`"),
        ("rule r [delete-dangling]: on(a) => 0", "`r` has `delete-dangling`"),
        ("option edge-sets", "`edge-sets`"),
        ("option node-identity", "`node-identity`"),
        ("sort t < s", "subsorts"),
        ("rule q: on(a) => 0; rule r [priority 1]: on(a) => a", "`r` has a priority"),
        ("rule r: a => 0 unless (b unless on(b))", "nested `unless`"),
        ("rule r: ?x(a) => a", "wildcard"),
    ] {
        let rules = format!("sort s; edge on(s); {rest}");
        for command in [
            &["labels", "on(x)"][..],
            &["lts", "on(x)"],
            &["derive"],
            &["equiv", "on(x)", "on(y)", "--relation", "strong"],
            &["check", "on(x)", "<->true"],
        ] {
            with_rules(&rules, command).refuses(feature);
        }
        with_rules(&rules, &["check", "on(x)", "has(on(y)) or EX true"]).exits(0);
    }
    with_rules(
        "option delete-dangling; sort s; edge on(s); rule r [priority 2]: on(a) => a",
        &["labels", "on(x)"],
    )
    .exits(0);
}

#[test]
fn final_prints_the_last_state_and_counts_the_steps() {
    let rules = "sort s; edge next(s, s), at(s); rule go: at(a), next(a, b) => at(b)";
    let list =
        String::from_iter((0..1500).map(|at| format!("next(n{at}, n{}), ", at + 1))) + "at(n0)";
    let run =
        |more: &[&str]| with_rules(rules, &[&["run", "--final", "--json", &list], more].concat());
    assert_eq!(
        run(&[]).exits(0).json(),
        json!({"final": "at(n1500)", "complete": true, "count": 1500})
    );
    assert_eq!(run(&["--max-steps", "1500"]).exits(0).json()["complete"], true);
    let cut = run(&["--max-steps", "1499"]).exits(3).json();
    assert_eq!(
        (&cut["final"], &cut["count"]),
        (&json!("next(n1499, n1500), at(n1499)"), &json!(1499))
    );
    assert_eq!(
        json(&["run", "--final", "open a.open b | a[b[c[]]]"]),
        json!({"final": "c[]", "complete": true, "count": 2})
    );
}
