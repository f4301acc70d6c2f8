//! The memory limit, in the search and after it.
#![cfg(target_os = "linux")]

mod support;

use std::fs;

use serde_json::json;
use support::{Run, ambigraph, limited};

/// Independent choices: 3ⁿ states, each with barbs of its own.
fn choices(count: usize) -> String {
    let choice = |i| format!("open a{i}.b{i}[] | open a{i}.c{i}[] | a{i}[]");
    Vec::from_iter((0..count).map(choice)).join(" | ")
}

/// The same with a long wait that no step touches. It is packed once, but spelled in every state.
fn laden_choices(count: usize) -> String {
    format!("{} | {}0", choices(count), "in x.".repeat(2000))
}

fn explore(args: &[&str]) -> Run {
    ambigraph(&[&["explore", "--json"], args].concat())
}

fn explore_under(ulimit: &str, args: &[&str]) -> Run {
    limited(ulimit, &[&["explore", "--json"], args].concat())
}

#[test]
fn reducing_fits_in_little_more_than_the_search() {
    for relation in ["strong", "branching", "weak"] {
        let args = [&choices(10), "--reduce", relation, "--max-memory=60M", "--threads=1"];
        assert_eq!(explore(&args).exits(0).json()["states"], 59_049);
    }
}

#[test]
fn a_quotient_that_does_not_fit_leaves_the_counts() {
    // Each of the 2¹⁴ states shows 2,000 barbs, through one item that is packed once.
    let barbs = Vec::from_iter((0..2000).map(|i| format!("x{i}[]"))).join(" | ");
    let steps = Vec::from_iter((0..14).map(|i| format!("open a{i} | a{i}[]"))).join(" | ");
    let model = format!("{steps} | !({barbs})");
    for (ulimit, relation) in [("-v 150000", "strong"), ("-d 90000", "weak")] {
        let report = explore_under(ulimit, &[&model, "--reduce", relation]).exits(3).json();
        assert_eq!(
            [&report["states"], &report["complete"], &report["stopped"], &report["unfinished"]],
            [&json!(1 << 14), &json!(false), &json!("max-memory"), &json!("reducing")]
        );
    }
}

#[test]
fn a_file_that_does_not_fit_leaves_the_counts_and_the_old_file() {
    for name in ["space.json", "space.dot", "space.html"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, "old").unwrap();
        let args = [&laden_choices(8), "--max-memory=40M", "-o", path.to_str().unwrap()];
        let run = explore(&[&args[..], &["--threads=2"]].concat()).exits(3);
        let report = run.json();
        assert_eq!([&report["states"], &report["unfinished"]], [&json!(6561), &json!("writing")]);
        assert!(run.stderr.contains(name), "{run:?}");
        assert_eq!(fs::read_to_string(path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn a_list_of_terminal_states_that_is_cut_says_so() {
    let args = ["explore", &laden_choices(8), "--max-memory=40M", "--threads=2", "--terminal"];
    assert!(ambigraph(&args).exits(3).stdout.contains("limit was reached while listing"));
    let report = ambigraph(&[&args[..], &["--json"]].concat()).exits(3).json();
    assert_eq!([&report["terminal"], &report["complete"]], [&json!(256), &json!(false)]);
}

#[test]
fn what_was_found_within_the_limit_is_still_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("space.aut");
    let args = [&choices(20), "--max-memory=25M", "--threads=1", "-o", path.to_str().unwrap()];
    assert_eq!(explore(&args).exits(3).json()["stopped"], "max-memory");
    assert!(fs::read_to_string(path).unwrap().contains("incomplete(max-memory)"));
}

#[test]
fn ulimit_is_heeded_whatever_the_options_ask() {
    for ulimit in ["-v 100000", "-v 200000", "-d 60000"] {
        let report = explore_under(ulimit, &[&choices(20), "--threads=64", "--max-memory=10G"]);
        assert_eq!(report.exits(3).json()["stopped"], "max-memory");
    }
}

#[test]
fn only_a_few_wide_states_are_expanded_at_once() {
    let chain = Vec::from_iter((0..500).map(|i| format!("a{i}[in a{}]", i + 1))).join(" | ");
    // Each state has nearly 500 successors, of 2 KB each.
    for (limit, reason) in [("--max-states=510", "max-states"), ("--max-depth=1", "max-depth")] {
        let args = [&chain, limit, "--max-memory=80M", "--threads=2"];
        assert_eq!(explore(&args).exits(3).json()["stopped"], reason);
    }
}
