//! `labels`, `step`, `run`, `congruent`, `calculi` and `completions`, and the help of all commands.

mod support;

use std::{collections::BTreeSet, fs};

use serde_json::{Value, json};
use support::{ambigraph, json};

fn column<'a>(rows: &'a Value, key: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap()).collect()
}

#[test]
fn labels_of_the_running_example() {
    let process = "(new n)(n[in m] | m[out m])";
    let listed = json(&["labels", process]);
    assert_eq!(listed["process"], process);
    let rules = column(&listed["transitions"], "rule");
    assert_eq!(rules.len(), 5);
    assert_eq!(
        BTreeSet::from_iter(rules),
        BTreeSet::from(["CoIn", "CoOpen", "InAmb", "InTau", "OutAmb"])
    );

    let table = ambigraph(&["labels", process]).exits(0).stdout;
    let rows: Vec<_> = table.lines().skip(3).collect();
    let start = table.lines().nth(2).unwrap().find("target").unwrap();
    assert_eq!(
        rows.iter().map(|row| &row[start..]).collect::<Vec<_>>(),
        column(&listed["transitions"], "target")
    );
}

#[test]
fn every_printed_label_and_target_is_an_input() {
    let listed = json(&["labels", "<A> | (x).x.x[] | (new n)n[in m] | open k"]);
    let texts = ["label", "target"].map(|key| column(&listed["transitions"], key)).concat();
    for text in texts.into_iter().filter(|text| *text != "-") {
        assert_eq!(json(&["step", text])["process"], text);
    }
}

#[test]
fn step_lists_distinct_reducts() {
    let stepped = json(&["step", "open a | a[b[]] | a[b[]]"]);
    assert_eq!(column(&stepped["reducts"], "rule"), ["open"]);
    ambigraph(&["congruent", column(&stepped["reducts"], "target")[0], "a[b[]] | b[]"]).exits(0);
    assert_eq!(ambigraph(&["step", "0"]).stdout, "0 has no reducts\n");
}

#[test]
fn a_run_follows_its_seed() {
    let end = |seed: u32| {
        json(&["run", "open a | a[b[]] | a[c[]]", "--seed", &seed.to_string()])["final"].to_string()
    };
    let ends: Vec<_> = (0..8).map(end).collect();
    assert_eq!(ends, (0..8).map(end).collect::<Vec<_>>());
    assert_eq!(BTreeSet::from_iter(ends).len(), 2);
}

#[test]
fn a_run_is_complete_only_if_it_ends() {
    let process = "open a.open b | a[] | b[]";
    let whole = json(&["run", process, "--max-steps", "2"]);
    assert_eq!((&whole["final"], &whole["complete"]), (&json!("0"), &json!(true)));
    let cut = ambigraph(&["run", process, "--max-steps", "1", "--json"]).exits(3).json();
    assert_eq!(
        cut,
        json!({ "steps": [whole["steps"][0]], "final": whole["steps"][0]["target"], "complete": false })
    );
    assert!(ambigraph(&["run", "!(open a | a[])"]).exits(3).stdout.contains("incomplete"));
}

#[test]
fn congruent_answers_with_its_exit_code() {
    for (args, code, answer) in [
        (&["(new n)a[n[]] | b[]", "b[] | a[(new m)m[]]"][..], 0, json!(true)),
        (&["a[]", "b[]"], 1, json!(false)),
        (&["(new n)0", "0"], 0, json!(true)),
        (&["(new n)0", "0", "--keep-unused-names"], 1, json!(false)),
        (&["- | a[X1]", "a[X1] | -"], 0, json!(true)),
    ] {
        let run = ambigraph(&[&["congruent", "--json"], args].concat()).exits(code);
        assert_eq!(run.json(), json!({ "congruent": answer }));
    }
    let servers = "!(a[] | b[]) | !(b[] | c[])";
    let run = ambigraph(&["congruent", &format!("{servers} | a[]"), &format!("{servers} | c[]")]);
    assert!(matches!(run.code, 0 | 3), "a wrong no: {run:?}");
}

#[test]
fn a_printed_rule_file_works_like_the_built_in_one() {
    let listed = json(&["calculi"]);
    assert!(column(&listed["calculi"], "name").contains(&"ambients"));
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("mine.rules");
    for row in listed["calculi"].as_array().unwrap().iter().filter(|row| row["kind"] == "calculus")
    {
        let name = row["name"].as_str().unwrap();
        fs::write(&path, ambigraph(&["calculi", name]).exits(0).stdout).unwrap();
        json(&["step", "0", "--calculus", path.to_str().unwrap()]);
    }
    fs::write(&path, ambigraph(&["calculi", "ambients"]).stdout.replace("CoOpen", "Mine")).unwrap();
    let own = json(&["labels", "m[]", "--calculus", path.to_str().unwrap()]);
    assert!(column(&own["transitions"], "rule").contains(&"Mine"));
    ambigraph(&["calculi", "lambda"]).refuses("no calculus `lambda`");
}

#[test]
fn every_command_has_an_example_and_is_completed_and_in_the_manual() {
    let help = ambigraph(&["--help"]).exits(0).stdout;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.contains(&"labels"));
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| ambigraph(&["completions", shell]).exits(0).stdout);
    let manual = std::fs::read_to_string(support::root().join("docs/commands.md")).unwrap();
    for command in commands {
        assert!(manual.contains(&format!("\n| `{command}")), "the manual lacks {command}");
        let help = ambigraph(&[command, "--help"]).exits(0).stdout;
        let (_, example) =
            help.split_once("Example").unwrap_or_else(|| panic!("{command} has no example"));
        assert!(example.contains(&format!("ambigraph {command}")), "{help}");
        assert!(scripts.iter().all(|script| script.contains(command)));
    }
    assert_eq!(
        ambigraph(&["--version"]).stdout,
        format!("ambigraph {}\n", env!("CARGO_PKG_VERSION"))
    );
    ambigraph(&["labels"]).refuses("Usage");
}
