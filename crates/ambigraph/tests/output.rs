//! Output files, closed pipes and colour.

mod support;

use std::{fs, process::Command};

use support::{Run, ambigraph, command, json};

const PROCESS: &str = "!(open a | a[]) | x_y'[é[]]";

fn labels_to(path: &std::path::Path) -> Run {
    ambigraph(&["labels", PROCESS, "-o", path.to_str().unwrap()])
}

#[test]
fn labels_are_written_as_json_and_aut() {
    let scratch = tempfile::tempdir().unwrap();
    let written = |name| {
        labels_to(&scratch.path().join(name)).exits(0);
        fs::read_to_string(scratch.path().join(name)).unwrap()
    };
    let listed = json(&["labels", PROCESS]);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&written("l.json")).unwrap(), listed);

    let aut = written("l.AUT");
    let (header, edges) = aut.split_once('\n').unwrap();
    let target =
        |edge: &str| edge.rsplit([',', ')']).nth(1).unwrap().trim().parse::<usize>().unwrap();
    let states = edges.lines().map(target).max().unwrap() + 1;
    assert_eq!(
        header,
        format!("des (0, {}, {states})", listed["transitions"].as_array().unwrap().len())
    );
    assert!(edges.lines().any(|edge| edge == "(0, \"-\", 0)"), "the silent step is a loop: {aut}");
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 2);
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_of_labels_compiles() {
    let scratch = tempfile::tempdir().unwrap();
    let process = format!("{PROCESS} | <дом> | <λ> | {}0", "in a_b.".repeat(300));
    ambigraph(&["labels", &process, "-o", scratch.path().join("l.tex").to_str().unwrap()]).exits(0);
    let mut latex = Command::new("pdflatex");
    latex.args(["-halt-on-error", "-interaction=nonstopmode", "l.tex"]).current_dir(scratch.path());
    let output = latex.output().unwrap();
    assert!(output.status.success(), "{}", output.stdout.escape_ascii());
}

#[test]
fn an_unwritable_output_is_refused_and_an_old_one_survives_a_failure() {
    let scratch = tempfile::tempdir().unwrap();
    labels_to(&scratch.path().join("missing/l.json")).refuses("cannot write");
    labels_to(&scratch.path().join("l.png")).refuses(".aut");
    fs::create_dir(scratch.path().join("folder.json")).unwrap();
    labels_to(&scratch.path().join("folder.json")).refuses("is a directory");

    let old = scratch.path().join("old.json");
    fs::write(&old, "old").unwrap();
    ambigraph(&["labels", "a[", "-o", old.to_str().unwrap()]).exits(2);
    assert_eq!(fs::read_to_string(old).unwrap(), "old");
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = tempfile::tempdir().unwrap();
    let [link, real, stream, full] =
        ["link.json", "real", "stream.aut", "full.json"].map(|name| scratch.path().join(name));
    symlink("real", &link).unwrap();
    labels_to(&link).exits(0);
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    labels_to(&link).exits(0);
    assert!(link.is_symlink() && fs::read_to_string(&real).unwrap().starts_with('{'));
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);

    symlink("/dev/stdout", &stream).unwrap();
    assert!(labels_to(&stream).exits(0).stdout.starts_with("des (0,"));
    symlink("/dev/full", &full).unwrap();
    labels_to(&full).refuses("no space left");
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_answer() {
    for (args, code) in [
        (&["labels", PROCESS][..], 0),
        (&["run", PROCESS, "--max-steps", "1000000000"], 0),
        (&["congruent", "a[]", "0"], 1),
        (&["completions", "bash"], 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::from(command(args).stdout(writer).output().unwrap());
        assert_eq!(run.exits(code).stderr, "");
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Run::from(command(&["labels", "a["]).stderr(writer).output().unwrap()).exits(2);
}

#[test]
fn a_pipe_gets_no_colour() {
    for args in [&["labels", PROCESS][..], &["labels", "a["], &["--help"]] {
        let run = ambigraph(args);
        assert!(!run.stdout.contains('\x1b') && !run.stderr.contains('\x1b'));
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs script, from util-linux"]
fn a_terminal_gets_colour_unless_it_is_refused() {
    let is_coloured = |no_color| {
        let mut script = Command::new("script");
        script.args(["-qec", "\"$AMBIGRAPH\" labels 'm[]'", "/dev/null"]);
        script.envs([
            ("AMBIGRAPH", env!("CARGO_BIN_EXE_ambigraph")),
            ("TERM", "xterm"),
            ("NO_COLOR", no_color),
        ]);
        Run::from(script.output().unwrap()).exits(0).stdout.contains('\x1b')
    };
    assert!(is_coloured("") && !is_coloured("1"));
}
