//! The commands of the last release give the exit codes and the JSON that they gave.
//!
//! `fixtures/released/commands.jsonl` has one on each line. `files` beside it has what users could
//! have stored with that release: processes, rule files, graphs and certificates.

mod support;

use std::fs;

use serde_json::{Value, json};
use support::{Run, command, root};

/// Fields may be added and lists reordered, but what was there must stay.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| keeps(old, new)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().all(|old| new.iter().any(|new| keeps(old, new)))
        }
        _ => old == new,
    }
}

#[test]
fn released_commands_work_as_they_did() {
    let released = root().join("fixtures/released");
    let cases = fs::read_to_string(released.join("commands.jsonl")).unwrap();
    let change = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let args: Vec<String> = serde_json::from_value(case["args"].clone()).unwrap();
        let output = command(&args).arg("--json").current_dir(released.join("files")).output();
        let run = Run::from(output.unwrap());
        let is_kept = serde_json::from_str(&run.stdout).is_ok_and(|new| keeps(&case["json"], &new));
        (!is_kept || case["exit"] != run.code).then(|| format!("{line:.1000}\nis now {run:?}"))
    };
    let changes: Vec<_> = cases.lines().filter_map(change).collect();
    assert!(changes.is_empty(), "{}", changes.join("\n\n"));
    assert!(cases.lines().count() >= 174, "a released case is never dropped");
}

#[test]
fn a_lost_or_changed_value_is_noticed() {
    let old = json!({ "steps": [{ "rule": "in" }, { "rule": "out" }] });
    let is_kept = |steps| keeps(&old, &json!({ "steps": steps, "more": 1 }));
    assert!(is_kept(json!([{ "rule": "out", "more": 1 }, { "rule": "in" }])));
    assert!(!is_kept(json!([{ "rule": "in" }, { "rule": "in" }])));
    assert!(!is_kept(json!([{ "rule": "in" }, { "name": "out" }])));
    assert!(!is_kept(json!([{ "rule": "in" }, { "rule": "out" }, { "rule": "open" }])));
}
