//! A user's own rule file: what is wrong with it, and every command on it.

mod support;

use std::fs;

use support::ambigraph;

const OPERATORS: &str =
    "box amb\nprefix act(name)\nprefix get(name, bind) = \"_?(_)\"\nbox wall scope\nreplication\n";

/// A last line, the text that the caret must point at, and the reason.
const WRONG: &[(&str, &str, &str)] = &[
    ("rule r: n[jump m.P] -> P", "jump", "no operator `jump`"),
    ("rule r: act n m.P -> P", "m.P", "act"),
    ("rule r: act.P -> P", ".P", "expected a name"),
    ("rule r: act P.Q -> Q", "act P", "where a name belongs"),
    ("rule r: n[P] -> n[Q]", "Q", "on the right alone"),
    ("rule r: n[P] -> m[P]", "m[P]", "`m` is on the right alone"),
    ("rule r: n[P] | m[P] -> P", "P] ->", "cannot test that two processes are equal"),
    ("rule r: n[P | Q] -> P", "Q", "cannot split"),
    ("rule r: (new n)n[P] -> P", "(new", "a restriction cannot be matched"),
    ("rule r: !act n.P -> P", "!", "a replication cannot be matched"),
    ("rule r: n[P] -> act n.(P)", "P)", "cannot make it wait"),
    ("rule r: act n.(m[P] | Q) -> P | act n.(Q)", "Q)", "cannot part them"),
    ("rule r: act n.P | Q -> P", "Q", "the whole context"),
    ("rule r: n?(x).P -> n[P]", "P]", "`x` would escape"),
    ("rule r: act n.P -> P{n/x}", "P{", "does not bind it"),
    ("rule r: P -> P", "P -> P", "no operator"),
    ("rule r: act n.P + M -> P", "+", "choice"),
    ("rule r: n[P] -> P unless P knows n", "n\n", "`scope` box"),
    ("rule r: wall n[act m | P] -> act m.(P) | P", "P) |", "write that later"),
    ("rule r: n[P]", "\n", "`->`"),
    ("prefix act(name)", "act", "twice"),
    ("prefix put(channel)", "channel", "expected `name`"),
    ("atom put(name) = \"_!_\"", "\"_!", "one `_` for each parameter"),
    ("barb m: n[P]", "m:", "no free name `m`"),
    ("name Lost of nothing", "nothing", "not declared"),
    ("format 1", "format", "before all other declarations"),
];

#[test]
fn a_wrong_rule_file_gets_the_line_a_caret_and_the_reason() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("wrong.rules");
    for (line, culprit, reason) in WRONG {
        fs::write(&path, format!("{OPERATORS}{line}\n")).unwrap();
        let run = ambigraph(&["derive", "--calculus", path.to_str().unwrap()]).refuses(reason);
        let column = format!("{line}\n").rfind(culprit).unwrap();
        let excerpt = format!("  6 | {line}\n    | {:column$}^", "");
        assert!(
            run.stderr.contains("wrong.rules:6:") && run.stderr.contains(&excerpt),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn two_derived_rules_cannot_share_a_name() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let names = "name Meet of r: act n.P\nname Meet of r: n[Q]";
    fs::write(&file, format!("{OPERATORS}rule r: act n.P | n[Q] -> P\n{names}")).unwrap();
    ambigraph(&["derive", "--calculus", file.path().to_str().unwrap()])
        .refuses(":8:6: two derived");
}

#[test]
fn every_command_works_on_a_rule_file() {
    let directory = tempfile::tempdir().unwrap();
    let [rules, picture] = ["cells.rules", "cells.svg"].map(|name| directory.path().join(name));
    fs::write(&rules, "box cell\nprefix fuse(name)\nrule fuse: n[fuse m.P | Q] | m[R] -> n[P | Q | R]\nbarb n: n[P]").unwrap();
    let process = "a[fuse b] | b[c[]]";
    let commands: &[(&[&str], i32, &str)] = &[
        (&["labels", process], 0, "FuseTau"),
        (&["step", process], 0, "a[c[]]"),
        (&["run", process], 0, "a[c[]]"),
        (&["congruent", process, "b[c[]] | a[fuse b.0]"], 0, "congruent"),
        (&["derive"], 0, "FuseCellRes"),
        (&["explore", process, "--json"], 0, r#""states":2"#),
        (&["barbs", process], 0, "2 barbs"),
        (&["equiv", process, "a[c[]]"], 1, "different"),
        (&["draw", process, "-o", picture.to_str().unwrap()], 0, ""),
    ];
    for (args, code, expected) in commands {
        let run =
            ambigraph(&[*args, &["--calculus", rules.to_str().unwrap()]].concat()).exits(*code);
        assert!(run.stdout.contains(expected), "{args:?}: {}", run.stdout);
    }
    assert!(fs::read_to_string(picture).unwrap().contains(">fuse<"));
}
