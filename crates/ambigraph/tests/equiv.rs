//! `equiv` and `verify`, as a user runs them.

mod support;

use std::fs;

use serde_json::{Value, json};
use support::{Run, ambigraph, with_stdin};

/// The time limit is generous, so that no verdict depends on the machine.
fn equiv(args: &[&str]) -> Run {
    ambigraph(&[&["equiv", "--timeout", "600"], args].concat())
}

#[test]
fn each_verdict_has_its_exit_code_and_its_evidence() {
    let proved = equiv(&["(new n)n[in k]", "0", "--json"]).exits(0).json();
    assert_eq!((&proved["verdict"], &proved["context"]), (&json!("equivalent"), &Value::Null));
    assert_eq!(proved["certificate"]["version"], 1);

    let refuted = equiv(&["(new n)n[in k]", "0", "--relation", "strong", "--json"]).exits(1).json();
    assert_eq!(
        (&refuted["verdict"], &refuted["context"]),
        (&json!("different"), &json!("- | k[]"))
    );

    let open = ambigraph(&["equiv", "in a.in a", "in a | in a", "--timeout", "1e-9", "--json"]);
    let open = open.exits(3).json();
    assert_eq!(open["verdict"], "unknown");
    assert!(open["limit"].as_str().unwrap().contains("time limit"));
}

#[test]
fn the_run_of_a_counterexample_can_be_replayed() {
    let found = equiv(&["in a.in b", "in a | in b", "--json"]).exits(1).json();
    let (mut state, run) = (&found["start"], found["run"].as_array().unwrap());
    assert!(!run.is_empty());
    for step in run {
        let reducts = support::json(&["step", state.as_str().unwrap()]);
        state = &step["target"];
        let is_next = |reduct: &Value| {
            let pair = [&reduct["target"], state].map(|term| term.as_str().unwrap());
            ambigraph(&["congruent", pair[0], pair[1]]).code == 0
        };
        assert!(reducts["reducts"].as_array().unwrap().iter().any(is_next), "{found}");
    }
}

#[test]
fn a_certificate_is_saved_and_checked_again() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("proof.json");
    let file = path.to_str().unwrap();
    let refuted = equiv(&["a[]", "0", "--certificate", file]).exits(1);
    assert!(refuted.stderr.contains("no certificate was written") && !path.exists());

    equiv(&["in n.in n", "in n | in n", "--certificate", file]).exits(0);
    let checked = support::json(&["verify", file]);
    assert_eq!((&checked["valid"], &checked["calculus"]), (&json!(true), &json!("ambients")));

    let mut proof: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    proof["proof"]["lemmas"][0].as_array_mut().unwrap().pop();
    let rejected = with_stdin(&["verify", "-"], proof.to_string()).exits(1);
    assert!(rejected.stdout.starts_with("invalid: lemma 1"), "{}", rejected.stdout);
    with_stdin(&["verify", "-"], "{\"format\":").refuses("line 1 column 10");
}

#[test]
fn an_unsound_certificate_is_sent_back_to_equiv() {
    let rejected = ambigraph(&["verify", "fixtures/certificates/unsound-law-1.json"]).exits(1);
    assert!(rejected.stdout.contains("by isolated step"), "{}", rejected.stdout);
    assert!(rejected.stdout.contains("run `ambigraph equiv` again"), "{}", rejected.stdout);
}

#[test]
fn an_option_without_effect_gets_a_warning() {
    let kept = equiv(&["(new n)0", "0", "--keep-unused-names"]).exits(0);
    assert!(kept.stderr.contains("`--keep-unused-names` has no effect"), "{}", kept.stderr);
}

#[test]
fn seal_has_hoe_bisimilarity() {
    let hoe = |calculus, left| equiv(&["--calculus", calculus, "--relation", "hoe", left, "0"]);
    assert!(hoe("seal", "fixtures/seal/firewall.seal").exits(0).stdout.contains("firewall"));
    hoe("seal", "a!()").exits(1);
    hoe("located-seal", "0").refuses("shared channels only");
    hoe("ambients", "0").refuses("--calculus seal");
}

#[test]
fn a_question_without_meaning_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    let rules = directory.path().join("blind.rules");
    fs::write(&rules, "prefix tick()\nrule tick: tick.P -> P\n").unwrap();
    let blind = ["--calculus", rules.to_str().unwrap(), "tick", "0"];
    equiv(&blind).refuses("declares no barb");
    equiv(&[&blind[..], &["--relation", "strong"]].concat()).exits(1);

    equiv(&["a[-]", "0"]).refuses("makes this a context");
    equiv(&["a[", "0"]).refuses("1:");
    equiv(&["in a", "0", "--relation", "late"]).refuses("covers systems");
    equiv(&["<a>", "0", "--relation", "action"]).refuses("<a>");
    equiv(&["--calculus", "ccs", "a", "b", "--relation", "late"]).refuses("`ambients` only");
    equiv(&["--calculus", "token-ring", "token(a)", "token(b)"]).refuses("--relation strong");
    ambigraph(&["equiv", "0", "0", "--timeout", "0"]).refuses("positive number");
}
