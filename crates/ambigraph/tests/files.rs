//! Output files that are standard output, and those that a signal or `ulimit -f` cuts short.
#![cfg(target_os = "linux")]

mod support;

use std::fs::{self, File};
use std::os::unix::{fs::symlink, process::ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use ambigraph_bench::Family::Couriers;
use support::{Run, ambigraph, command, limited};

/// Each command that writes a file, up to its path, with its first format.
const WRITERS: [(&[&str], &str); 5] = [
    (&["explore", "open a | a[]", "-o"], "aut"),
    (&["labels", "a[]", "--json", "-o"], "aut"),
    (&["derive", "-o"], "tex"),
    (&["draw", "a[]", "--boxes", "-o"], "svg"),
    (&["equiv", "(new n)n[]", "0", "--certificate"], "json"),
];

fn ending_in<'a>(args: &[&'a str], path: &'a Path) -> Vec<&'a str> {
    [args, &[path.to_str().unwrap()]].concat()
}

#[test]
fn standard_output_by_any_name_holds_the_data_alone() {
    for (args, format) in WRITERS {
        let folder = tempfile::tempdir().unwrap();
        let [plain, link, redirected] =
            ["plain", "link", "out"].map(|name| folder.path().join(name).with_extension(format));
        let results = ambigraph(&ending_in(args, &plain)).exits(0).stdout;
        let data = fs::read_to_string(plain).unwrap();
        symlink("/dev/stdout", &link).unwrap();
        let devices = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].map(Path::new);
        for name in devices.into_iter().chain([&*link]) {
            let piped = ambigraph(&ending_in(args, name)).exits(0);
            assert_eq!((&piped.stdout, &piped.stderr), (&data, &results), "{args:?} {name:?}");
        }
        for name in devices.into_iter().chain([&*link, &redirected]) {
            let file = File::create(&redirected).unwrap();
            let run = Run::from(command(&ending_in(args, name)).stdout(file).output().unwrap());
            assert_eq!(run.exits(0).stderr, results);
            assert_eq!(fs::read_to_string(&redirected).unwrap(), data, "{args:?} {name:?}");
        }
    }
    let discarded = command(&["explore", "0", "-o", "/dev/null"]).stdout(Stdio::null()).output();
    assert_eq!(Run::from(discarded.unwrap()).exits(0).stderr, "");
}

#[test]
fn a_limit_on_file_size_is_an_error_and_leaves_nothing() {
    for (args, format) in WRITERS {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out").with_extension(format);
        limited("-f 0", &ending_in(args, &path)).refuses("file too large");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0, "{args:?}");
    }
}

/// An exploration that is in the middle of replacing `path`. `signals` is an option of `env`.
fn writing(path: &Path, signals: &str) -> Child {
    fs::write(path, "old").unwrap();
    let mut env = Command::new("env");
    env.args([signals, env!("CARGO_BIN_EXE_ambigraph"), "explore", &Couriers.process(6), "-o"]);
    let mut child = env.arg(path).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let is_begun = |file: fs::DirEntry| file.metadata().is_ok_and(|file| file.len() > 3);
    while !fs::read_dir(path.parent().unwrap()).unwrap().flatten().any(is_begun) {
        assert!(child.try_wait().unwrap().is_none(), "it ended by itself");
        std::thread::yield_now();
    }
    child
}

fn send(signal: i32, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_signal_leaves_the_old_file_and_no_other() {
    use libc::{SIGALRM, SIGHUP, SIGINT, SIGRTMIN, SIGTERM, SIGUSR1};
    for signal in [SIGTERM, SIGHUP, SIGINT, SIGUSR1, SIGALRM, SIGRTMIN()] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("space.json");
        let mut child = writing(&path, "--default-signal");
        send(signal, &child);
        let status = child.wait().unwrap();
        let in_a_shell = status.code().or(status.signal().map(|signal| 128 + signal));
        assert_eq!(in_a_shell, Some(if signal == SIGINT { 3 } else { 128 + signal }));
        assert_eq!(fs::read_to_string(path).unwrap(), "old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1, "signal {signal}");
    }
}

#[test]
fn a_signal_that_nohup_turned_off_stays_off() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("space.json");
    let mut child = writing(&path, "--ignore-signal=HUP");
    send(libc::SIGHUP, &child);
    assert!(child.wait().unwrap().success());
    assert!(fs::read_to_string(path).unwrap().ends_with("]}\n"));
}
