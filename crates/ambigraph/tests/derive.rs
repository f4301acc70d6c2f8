//! `derive`, in each of its formats.

mod support;

use std::{fs, path::Path, process::Command};

use serde_json::{Value, json};
use support::{ambigraph, json};

/// Every word that a user can choose holds something that LaTeX would act on or has no font for.
const AWKWARD: &str = r#"
    box né_1
    prefix go_2(name, name) = "_%&^~\$_"
    prefix λ(name)
    prefix 走()
    rule my_rule: α[x_1'%&^~\$жук.P | Q] | λ α.R -> 走.R | жук[P | Q]
    name end_document of my_rule
"#;

fn names(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|item| item["name"].as_str().unwrap()).collect()
}

fn rule_file(directory: &Path, text: &str) -> String {
    let path = directory.join("calculus.rules");
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn ambients_have_13_minimal_transitions_10_rules_and_27_sos_rules() {
    let derived = json(&["derive"]);
    assert_eq!(
        ["minimal_transitions", "rules", "sos"].map(|key| names(&derived[key]).len()),
        [13, 10, 27]
    );
    assert_eq!(names(&derived["coalesced"]["spans"]), ["p_in-c", "p_out-c"]);
    assert_eq!(names(&derived["extra"]["rules"]), ["CommTau", "Input", "Output"]);
    let open = json!({
        "name": "Open",
        "source": "(new A)(open n.P1 | P2)",
        "label": "- | n[X1]",
        "target": "(new A)(P1 | X1 | P2)",
        "conditions": ["n ∉ A"],
        "minimal_transitions": ["D_open_1"],
    });
    assert_eq!(derived["rules"][8], open);
}

#[test]
fn pruned_matches_come_on_request_with_their_reasons() {
    assert_eq!(json(&["derive"]).get("pruned"), None);
    let pruned = json(&["derive", "--pruned"])["pruned"].clone();
    // The process would hold `n[…]` but not the `in m` inside it.
    let hollow = pruned
        .as_array()
        .unwrap()
        .iter()
        .find(|p| p["span"] == "p_in" && p["match"] == "go(a), amb(a, p; Q, n)");
    assert_eq!(
        hollow.unwrap()["reason"],
        "p and Q are on its boundary, but only one can be the root"
    );
    // Even the largest built-in rules are listed in full.
    assert_eq!(json(&["derive", "--pruned", "--calculus", "located-seal"])["complete"], true);
}

#[test]
fn rules_without_names_get_readable_ones() {
    let directory = tempfile::tempdir().unwrap();
    let file = rule_file(
        directory.path(),
        "box amb\nprefix pull(name)\nrule pull: m[pull n.P | R] | n[Q] -> m[P | n[Q] | R]",
    );
    assert_eq!(
        names(&json(&["derive", "--calculus", &file])["rules"]),
        ["PullTau", "Pull", "PullAmb", "CoPull"]
    );
}

#[test]
fn alike_parts_give_one_rule() {
    let directory = tempfile::tempdir().unwrap();
    let rules = |right: &str| {
        let text = format!("box amb\nrule merge: n[P] | n[Q] -> {right}");
        json(&["derive", "--calculus", &rule_file(directory.path(), &text)])["rules"].clone()
    };
    let symmetric = rules("n[P | Q]");
    assert_eq!(names(&symmetric), ["MergeTau", "Merge"]);
    assert_eq!(symmetric[1]["minimal_transitions"], json!(["D_merge_1", "D_merge_2"]));
    assert_eq!(names(&rules("n[P] | Q")), ["MergeTau", "Merge", "CoMerge"]);
}

#[test]
fn a_span_keeps_the_users_words_apart_from_its_own() {
    let directory = tempfile::tempdir().unwrap();
    let file = rule_file(directory.path(), "prefix go(name, name)\nrule r: go a p.P -> P");
    let left = &json(&["derive", "--calculus", &file])["spans"][0]["left"];
    assert_eq!(left, "go'(a1), go(a1, p1; a2, P, a, p)");
}

#[test]
fn labels_say_when_they_stop_at_a_length() {
    let bound = |process| json(&["labels", "--calculus", "seal", process])["list_bound"].clone();
    assert_eq!([bound("x!{y}"), bound("x!(a, b, c)")], [json!(2), Value::Null]);
}

#[test]
fn rules_with_lists_are_shown_once() {
    let derived = json(&["derive", "--calculus", "seal"]);
    assert_eq!((&derived["lists"], names(&derived["spans"]).len()), (&json!("schematic"), 6));
    assert_eq!(derived["rules"][0]["target"], "(new A)C[P1 | P2{v*/u*}]");
}

#[test]
fn a_list_that_is_cut_short_says_so() {
    let directory = tempfile::tempdir().unwrap();
    let (params, names): (Vec<_>, Vec<_>) = (0..20).map(|n| ("name", format!("n{n}"))).unzip();
    let rules = format!(
        "atom wide({})\nprefix tick()\nrule r: tick.P | wide {} -> P",
        params.join(", "),
        names.join(" ")
    );
    let run = ambigraph(&["derive", "--json", "--calculus", &rule_file(directory.path(), &rules)])
        .exits(3);
    assert!(run.stderr.contains("not all are listed"));
    assert_eq!(
        (&run.json()["complete"], run.json()["rules"].as_array().unwrap().len()),
        (&json!(false), 3)
    );
}

#[test]
fn a_grammar_keeps_its_conditions_in_every_format() {
    let directory = tempfile::tempdir().unwrap();
    let file = rule_file(
        directory.path(),
        "sort s\nedge link(s, s)\nedge token(s)\nrule cut: link(a, b) => a, b unless token(a)",
    );
    assert_eq!(json(&["derive", "--calculus", &file])["rules"][0]["unless"], json!(["token(a)"]));
    for (flags, condition) in
        [(&[][..], "unless token(a)"), (&["--latex"], r"unless $\textsf{token} ( a )$")]
    {
        let run = ambigraph(&[&["derive", "--only", "rules", "--calculus", &file], flags].concat())
            .exits(0);
        assert!(run.stdout.contains(condition), "{}", run.stdout);
    }
}

#[test]
fn a_file_gets_the_format_of_its_extension() {
    let directory = tempfile::tempdir().unwrap();
    for (name, flag) in [("rules.tex", "--latex"), ("rules.json", "--json")] {
        let path = directory.path().join(name);
        ambigraph(&["derive", "-o", path.to_str().unwrap()]).exits(0);
        assert_eq!(fs::read_to_string(path).unwrap(), ambigraph(&["derive", flag]).stdout);
    }
    ambigraph(&["derive", "-o", "rules.pdf"]).refuses(".tex");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles_and_fits_the_page() {
    let directory = tempfile::tempdir().unwrap();
    let awkward = rule_file(directory.path(), AWKWARD);
    let built_in = ambigraph_rules::BUILT_IN.iter().map(|(name, _)| *name);
    for calculus in built_in.chain([awkward.as_str()]) {
        let document = ambigraph(&["derive", "--latex", "--calculus", calculus]).exits(0).stdout;
        fs::write(directory.path().join("rules.tex"), document).unwrap();
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-halt-on-error", "-interaction=nonstopmode", "rules.tex"]);
        let run = pdflatex.current_dir(directory.path()).output().unwrap();
        let log = String::from_utf8_lossy(&run.stdout);
        assert!(run.status.success() && !log.contains("Overfull"), "{calculus}:\n{log}");
    }
}
