//! An outside reader finds in a `.aut` file what the command says in JSON.
//!
//! `AMBIGRAPH` is the absolute path of the command to test.

use std::{env, fs, process::Command};

use merc_lts::{LTS, read_mcrl2_aut};
use serde_json::Value;

type Edge = (u64, String, u64);

/// Names and messages with commas, brackets, apostrophes and other scripts in them.
const AWKWARD: &str =
    "(new k, l)(k[in l] | l[]) | (x).x[] | <in a.out a> | a_b'[in ñé] | ñé[環境[]] | open a_b'";

/// The file that the command writes, and its report.
fn written(args: &[&str], extension: &str) -> (String, Value) {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("out").with_extension(extension);
    let mut command = Command::new(env::var_os("AMBIGRAPH").expect("AMBIGRAPH names the command"));
    let output = command.args(args).args(["--json", "-o"]).arg(&path).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 3)), "{output:?}");
    (fs::read_to_string(path).unwrap(), serde_json::from_slice(&output.stdout).unwrap())
}

/// The number of states and the sorted edges, as the reader finds them.
fn read(aut: &str) -> (u64, Vec<Edge>) {
    let lts = read_mcrl2_aut(aut.as_bytes()).unwrap();
    let mut edges = Vec::new();
    for state in lts.iter_states() {
        edges.extend(
            lts.outgoing_transitions(state)
                .map(|step| (*state as u64, lts.labels()[*step.label].clone(), *step.to as u64)),
        );
    }
    edges.sort();
    // The reader does not check the header itself.
    let header = aut.lines().next().unwrap();
    assert_eq!(header, format!("des (0, {}, {})", edges.len(), lts.num_of_states()));
    assert!(aut.lines().skip(1).all(|line| line.matches('"').count() == 2), "{aut}");
    (lts.num_of_states() as u64, edges)
}

fn listed_edges(args: &[&str]) -> Vec<Edge> {
    let space: Value = serde_json::from_str(&written(args, "json").0).unwrap();
    let edge = |edge: &Value| {
        let [source, target] = ["source", "target"].map(|end| edge[end].as_u64().unwrap());
        (source, edge["rule"].as_str().unwrap().to_owned(), target)
    };
    let mut edges: Vec<_> = space["transitions"].as_array().unwrap().iter().map(edge).collect();
    edges.sort();
    edges
}

#[test]
fn a_space_has_the_edges_of_its_json() {
    let ring = "a, b |- token(a), link(a, b), link(b, c), link(c, a)";
    for args in [&["explore", AWKWARD][..], &["explore", ring, "--calculus", "token-ring"]] {
        let (aut, report) = written(args, "aut");
        let (states, edges) = read(&aut);
        assert!(states > 2);
        assert_eq!(report["states"], states);
        assert_eq!(edges, listed_edges(args));
    }
    assert_eq!(read(&written(&["explore", "0"], "aut").0), (1, Vec::new()));
}

#[test]
fn a_space_that_was_cut_has_no_false_deadlock() {
    let args = ["explore", "!a[in a]", "--max-states", "20"];
    let (states, edges) = read(&written(&args, "aut").0);
    assert_eq!(states, 20);
    assert!((0..states).all(|state| edges.iter().any(|edge| edge.0 == state)));
    let steps = edges.into_iter().filter(|edge| edge.1 != "incomplete(max-states)");
    assert_eq!(steps.collect::<Vec<_>>(), listed_edges(&args));
}

#[test]
fn barbs_are_loops_and_steps_are_hidden() {
    let (_, edges) = read(&written(&["explore", "open a | a[b[]]", "--barbs"], "aut").0);
    let expected = [(0, "barb(a)", 0), (0, "τ", 1), (1, "barb(b)", 1)];
    assert_eq!(edges, expected.map(|(source, label, target)| (source, label.into(), target)));
}

#[test]
fn an_lts_has_its_labels_in_one_piece() {
    let args = ["lts", "a(x).tau.(new k)x<k, x>", "--calculus", "pi"];
    let mut labels: Vec<_> = read(&written(&args, "aut").0).1.into_iter().map(|it| it.1).collect();
    labels.sort();
    assert_eq!(labels, ["a(a)", "a(n1)", "a<new n1, a>", "n1<new n2, n1>", "τ", "τ"]);
    let (aut, report) = written(&["lts", AWKWARD, "--max-depth", "1"], "aut");
    let (states, edges) = read(&aut);
    assert!(aut.is_ascii() && report["states"] == states);
    assert!(edges.iter().any(|edge| edge.1 == "context(- | open %{f1}%{e9}.X1)"), "{aut}");
}

#[test]
fn labels_come_back_letter_for_letter() {
    let seal = ["labels", "x@up!(a, b).0 | n[y@up?{u, v}.0]", "--calculus", "seal"];
    let graph = ["labels", "a, b |- token(a)", "--calculus", "token-ring"];
    for args in [&["labels", AWKWARD][..], &seal, &graph] {
        let (aut, report) = written(args, "aut");
        let listed = report["transitions"].as_array().unwrap().iter();
        let mut listed: Vec<_> = listed.map(|step| step["label"].as_str().unwrap()).collect();
        listed.sort_unstable();
        assert!(!listed.is_empty());
        assert_eq!(read(&aut).1.iter().map(|edge| &edge.1).collect::<Vec<_>>(), listed);
    }
}
