//! `conflicts`, and `explore --partial-order`.

mod support;

use std::{fs, process::Command};

use serde_json::{Value, json};
use support::{ambigraph, json, replay};

fn couriers(count: usize) -> String {
    let packets = (0..count).map(|it| format!("p{it}[in s.out s.in t.out t] | "));
    String::from_iter(packets) + "s[] | t[]"
}

fn pairs(calculus: &str) -> Vec<Value> {
    json(&["conflicts", "--calculus", calculus])["pairs"].as_array().unwrap().clone()
}

#[test]
fn ambients_have_the_interferences_of_levi_and_sangiorgi() {
    let pairs = pairs("ambients");
    for (rules, source) in [
        (["in", "out"], "m1[n[in m.P | out m1.P1 | Q] | m[R1] | R]"),
        (["in", "open"], "n[in m.P | Q] | m[R] | open m.P1"),
    ] {
        let pair = pairs.iter().find(|it| it["source"] == source).unwrap();
        assert_eq!((&pair["rules"], &pair["joinable"]), (&json!(rules), &json!(false)));
    }
    // Two ambients that enter one host only read it.
    assert!(pairs.iter().all(|it| !it["source"].as_str().unwrap().contains("n1[in m.")));
}

#[test]
fn each_result_is_a_step_of_its_overlap() {
    for calculus in ["ambients", "ccs", "token-ring"] {
        for pair in pairs(calculus) {
            for side in 0..2 {
                let step =
                    json!([{ "rule": pair["rules"][side], "target": pair["targets"][side] }]);
                replay(pair["source"].as_str().unwrap(), &step, &["--calculus", calculus]);
            }
        }
    }
}

#[test]
fn what_is_not_analysed_is_named() {
    let seal = json(&["conflicts", "--calculus", "seal"]);
    assert_eq!(seal["complete"], false);
    assert!(!seal["notes"].as_array().unwrap().is_empty());
    let space =
        json(&["explore", "--calculus", "seal", "a!() | a?() | b!() | b?()", "--partial-order"]);
    assert_eq!(space["states"], 4);
    assert!(space["notes"].to_string().contains("scope"), "{space}");
}

#[test]
fn a_wrong_request_leaves_the_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pair.svg");
    let path = file.to_str().unwrap();
    fs::write(&file, "old").unwrap();
    ambigraph(&["conflicts", "-o", path]).refuses("--pair N");
    for number in ["0", "99"] {
        ambigraph(&["conflicts", "--pair", number, "-o", path]).refuses("there is no pair");
    }
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    ambigraph(&["conflicts", "--pair", "1", "-o", path]).exits(0);
    assert!(fs::read_to_string(&file).unwrap().contains("<svg"));
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_of_conflicts_compiles_and_fits_the_page() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("pairs.tex");
    let lists = ambigraph_rules::BUILT_IN.iter().map(|(name, _)| ["--calculus", name]);
    for options in lists.chain([["--pair", "7"]]) {
        ambigraph(&[&["conflicts", "-o", file.to_str().unwrap()], &options[..]].concat()).exits(0);
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-halt-on-error", "-interaction=nonstopmode", "pairs.tex"]);
        let run = pdflatex.current_dir(&folder).output().unwrap();
        let log = String::from_utf8_lossy(&run.stdout);
        assert!(run.status.success() && !log.contains("Overfull"), "{options:?}:\n{log}");
    }
}

#[test]
fn fifty_couriers_take_one_order() {
    let run = ambigraph(&["explore", &couriers(50), "--partial-order"]).exits(0);
    assert!(run.stdout.contains("reduced"), "{run:?}");
    let [one, two] =
        ["1", "2"].map(|it| json(&["explore", &couriers(50), "--partial-order", "--threads", it]));
    assert_eq!(
        [&one["states"], &one["terminal"], &one["partial_order"]],
        [&json!(201), &json!(1), &json!(true)]
    );
    assert_eq!(one, two);
}

#[test]
fn trial_runs_decide_whether_to_look_for_safe_steps() {
    let skips = |process: &str| {
        let run = ambigraph(&["explore", process, "--partial-order", "--max-states=500"]);
        !run.stdout.contains("every step was taken")
    };
    assert!(!skips("!open a | !a[b[]]") && !skips("!open a.(a[] | a[]) | a[] | c[in d] | d[]"));
    let prelude = format!("!k[] | {}", "open k.".repeat(100));
    assert!(skips(&couriers(2)) && skips(&format!("{prelude}({})", couriers(20))));
}

#[test]
fn a_pattern_is_found_if_any_order_has_it() {
    let process = couriers(6);
    let found = json(&["explore", &process, "--partial-order", "--find", "s[p4[]] | t[p1[]]"]);
    let last = replay(&process, &found["trace"], &[]);
    assert!(last.contains("p4[out s") && last.contains("p1[out t"), "{last}");
    ambigraph(&["explore", &process, "--partial-order", "--find", "s[t[]]"]).exits(1);
}

#[test]
fn an_option_whose_answer_could_change_is_refused() {
    for option in ["--reduce=weak", "--barbs", "--max-depth=3"] {
        ambigraph(&["explore", "a[]", "--partial-order", option]).refuses("cannot be used with");
    }
}
