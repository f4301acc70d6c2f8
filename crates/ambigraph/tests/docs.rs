//! The examples of the README and the manual are true.
//!
//! In a `console` block each `$ ` line is run by the shell, and the lines below it are all that it
//! prints, to either stream. `...` on a line of its own stands for any lines. A page's examples
//! share a scratch directory that mirrors the repository, and a block whose fence says `file=NAME`
//! is saved there first.
#![cfg(unix)]

mod support;

use std::{
    env, fs,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use support::{Run, root};

/// A command, and the lines that the page says it prints.
struct Example {
    command: String,
    expected: Vec<String>,
}

fn examples(block: &[&str]) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    for line in block {
        match (line.strip_prefix("$ "), examples.last_mut()) {
            (_, Some(last)) if last.command.ends_with('\\') => last.command += &format!("\n{line}"),
            (Some(command), _) => {
                examples.push(Example { command: command.into(), expected: Vec::new() })
            }
            (None, Some(last)) => last.expected.push(line.trim_end().into()),
            (None, None) => panic!("a console block starts with `$ `, not with `{line}`"),
        }
    }
    for example in &mut examples {
        while example.expected.pop_if(|line| line.is_empty()).is_some() {}
    }
    examples
}

fn matches(expected: &[String], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=actual.len()).any(|skip| matches(rest, &actual[skip..]))
        }
        Some((line, rest)) => actual.first() == Some(&line.as_str()) && matches(rest, &actual[1..]),
    }
}

/// Runs `command` where `$?` is `status` and `ambigraph` is the binary under test.
fn shell(command: &str, status: i32, directory: &Path) -> Run {
    let binary = Path::new(env!("CARGO_BIN_EXE_ambigraph"));
    let path = env::var_os("PATH").unwrap_or_default();
    let path = binary.parent().map(PathBuf::from).into_iter().chain(env::split_paths(&path));
    let command = command.replace("cargo run --release -- ", "ambigraph ");
    assert!(
        !command.starts_with("cargo"),
        "`{command}` belongs in an `sh` block, which is not run"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; (exit {status}); {command}")]);
    shell.env("PATH", env::join_paths(path).unwrap()).current_dir(directory).stdin(Stdio::null());
    shell.output().unwrap().into()
}

/// Runs the examples of one page, and gives how many there were and what went wrong.
fn check(page: &str) -> (usize, Vec<String>) {
    let scratch = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(root()).unwrap().map(Result::unwrap) {
        symlink(entry.path(), scratch.path().join(entry.file_name())).unwrap();
    }
    let (mut count, mut problems, mut status) = (0, Vec::new(), 0);
    let mut lines = page.lines();
    while let Some(fence) = lines.find_map(|line| line.strip_prefix("```")) {
        let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
        if let Some((_, name)) = fence.split_once("file=") {
            fs::write(scratch.path().join(name.trim()), block.join("\n") + "\n").unwrap();
        } else if fence.trim() == "console" {
            for Example { command, expected } in examples(&block) {
                let run = shell(&command, status, scratch.path());
                let actual: Vec<_> = run.stdout.trim_end().lines().map(str::trim_end).collect();
                // `...` must not hide a failure.
                let shows_error = expected.iter().any(|line| line.starts_with("error"));
                if !matches(&expected, &actual) || !matches!(run.code, 0 | 1 | 3) && !shows_error {
                    problems.push(format!("$ {command}\n{:.3000}(exit {})", run.stdout, run.code));
                }
                (count, status) = (count + 1, run.code);
            }
        }
    }
    (count, problems)
}

fn pages(directory: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).into_iter().flatten().map(|entry| entry.unwrap().path());
    let below = |path: PathBuf| if path.is_dir() { pages(&path) } else { vec![path] };
    entries
        .flat_map(below)
        .filter(|path| path.extension().is_some_and(|found| found == "md"))
        .collect()
}

#[test]
fn the_examples_print_what_the_pages_say() {
    let (mut total, mut report) = (0, String::new());
    let readme = Some(root().join("README.md")).filter(|path| path.exists());
    for page in pages(&root().join("docs")).into_iter().chain(readme) {
        let (count, problems) = check(&fs::read_to_string(&page).unwrap());
        total += count;
        for problem in problems {
            report += &format!(
                "\n{} differs from:\n{problem}\n",
                page.strip_prefix(root()).unwrap().display()
            );
        }
    }
    assert!(report.is_empty(), "{report}");
    assert!(total > 0, "no examples were found");
}

#[test]
fn a_wrong_example_is_noticed() {
    let problems = |block: &str| {
        check(&format!("```text file=p.amb\na[]\n```\n```console\n{block}\n```")).1.len()
    };
    assert_eq!(problems("$ ambigraph congruent p.amb 0\nnot congruent\n$ echo $?\n1"), 0);
    assert_eq!(problems("$ ambigraph congruent p.amb 0\ncongruent"), 1);
    assert_eq!(problems("$ ambigraph congruent p.amb 0"), 1);
    assert_eq!(problems("$ ambigraph congruent q.amb 0\n..."), 1);
}
