//! `explore --hosts`, with real processes on the loopback interface.

mod support;

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::net::TcpStream;
use std::process::Child;
use std::sync::Mutex;
use std::time::Duration;

use ambigraph_bench::{Family, loopback_hosts};
use clap::ValueEnum;
use serde_json::Value;
use support::{Run, ambigraph, replay};
use tempfile::NamedTempFile;

/// A hosts file.
struct Hosts(NamedTempFile);

/// A process that does not outlive a failed test.
struct Process(Option<Child>);

impl Hosts {
    fn new(processes: usize) -> Hosts {
        // A port is free until its process starts, so another test could be given it too.
        static GIVEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        let lines = std::iter::repeat_with(|| loopback_hosts(1).unwrap());
        let lines = lines.filter(|line| GIVEN.lock().unwrap().insert(line.clone()));
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(lines.take(processes).collect::<String>().as_bytes()).unwrap();
        Hosts(file)
    }

    fn start(&self, process: usize, args: &[&str]) -> Process {
        let place = [
            "explore",
            "--json",
            "--hosts",
            self.0.path().to_str().unwrap(),
            "--process",
            &process.to_string(),
        ];
        Process(Some(support::command(&[&place, args].concat()).spawn().unwrap()))
    }

    /// A connection to a process, if it is listening for its peers.
    fn call(&self, process: usize) -> Option<TcpStream> {
        TcpStream::connect(fs::read_to_string(&self.0).unwrap().lines().nth(process).unwrap()).ok()
    }

    /// Starts three processes on a space that they cannot finish, and waits until they have met.
    fn start_endless(&self, timeout: &str) -> [Process; 3] {
        let args = [
            &Family::Couriers.process(30),
            "--threads=1",
            "--max-memory=2G",
            "--peer-timeout",
            timeout,
        ];
        let waiting = [0, 1].map(|process| self.start(process, &args));
        wait_until(|| self.call(0).is_some() && self.call(1).is_some());
        let last = self.start(2, &args);
        wait_until(|| self.call(0).is_none() && self.call(1).is_none());
        let [first, second] = waiting;
        [first, second, last]
    }
}

impl Process {
    fn finish(mut self) -> Run {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }

    /// It prints no totals, and one line of error that holds `reason`.
    #[track_caller]
    fn fails(self, code: i32, reason: &str) {
        let run = self.finish().exits(code);
        assert!(
            run.stdout.is_empty() && run.stderr.lines().count() == 1 && run.stderr.contains(reason),
            "{run:?}"
        );
    }

    #[cfg(unix)]
    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.0.as_ref().unwrap().id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            _ = child.kill().and_then(|()| child.wait());
        }
    }
}

fn wait_until(condition: impl Fn() -> bool) {
    let met = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        condition()
    });
    assert!(met, "waited a minute in vain");
}

/// What process 0 prints. The others print nothing, and all exit with `code`.
fn spread(processes: usize, args: &[&str], code: i32) -> Value {
    let hosts = Hosts::new(processes);
    let running: Vec<_> = (0..processes).map(|process| hosts.start(process, args)).collect();
    let runs: Vec<_> = running.into_iter().map(|process| process.finish().exits(code)).collect();
    assert!(
        runs.iter().all(|run| run.stderr.is_empty())
            && runs[1..].iter().all(|run| run.stdout.is_empty()),
        "{runs:?}"
    );
    runs[0].json()
}

fn same_as_alone(args: &[&str], code: i32) {
    let alone = ambigraph(&[&["explore", "--json"], args].concat()).exits(code).json();
    assert!(alone["states"].as_u64() > Some(4), "{args:?} is too small to spread");
    for (processes, threads) in [(2, "--threads=2"), (3, "--threads=1")] {
        let together = spread(processes, &[args, &[threads]].concat(), code);
        for (field, value) in alone.as_object().unwrap() {
            assert_eq!(&together[field], value, "{field} of {args:?} in {processes} processes");
        }
        assert!(together["bytes_per_transition"].as_f64() > Some(0.0));
    }
}

#[test]
fn every_family_has_one_machines_counts() {
    for family in Family::value_variants() {
        same_as_alone(&[&family.process(4.min(family.size() - 2))], 0);
    }
}

/// Substitution makes waiting parts that no process had at the start, and each meets them in its own order.
#[test]
fn replication_and_messages_have_one_machines_counts() {
    same_as_alone(
        &["<a> | <b> | <c> | <in a.out a> | !(x).(y).(new k)(k[x.y.<k>] | open k) | a[] | b[]"],
        0,
    );
    same_as_alone(&["!open t.(new n)(n[] | open n.!in n) | t[] | t[] | t[]"], 0);
    same_as_alone(&["!a[in a]", "--max-depth=6"], 3);
}

#[test]
fn seal_and_grammars_have_one_machines_counts() {
    let copies = "s[k!(a).0 | k?(u).u!().0 | a?().0] | x!{s}.0 | x?{t, v}.0 | y!{t}.0 | y?{w, w}.0";
    for calculus in ["seal", "located-seal"] {
        same_as_alone(&[copies, "--calculus", calculus], 0);
    }
    same_as_alone(&["fixtures/grammars/table.graph", "--calculus", "philosophers"], 0);
    same_as_alone(&["fixtures/grammars/six-vertices.graph", "--calculus", "growing-graph"], 0);
}

#[test]
fn limits_and_find_work_across_processes() {
    let model = Family::Firewalls.process(3);
    let cut = spread(2, &[&model, "--max-states=50"], 3);
    assert_eq!((cut["states"].as_u64(), cut["stopped"].as_str()), (Some(50), Some("max-states")));
    assert_eq!(spread(2, &[&model, "--max-states=343"], 0)["complete"], true);
    assert_eq!(
        spread(2, &[&Family::Couriers.process(30), "--max-memory=30M"], 3)["stopped"],
        "max-memory"
    );
    assert_eq!(spread(2, &[&model, "--find", "w0[q1[]]"], 1)["found"], false);

    let found = spread(3, &[&model, "--find", "w0[q0[]] | w2[q2[]]"], 0);
    assert_eq!(found["trace"].as_array().unwrap().len(), 12);
    replay(&model, &found["trace"], &[]);
}

#[test]
fn processes_that_differ_all_say_why() {
    let rules = NamedTempFile::new().unwrap();
    fs::write(&rules, "box amb\nprefix open(name)\nrule open: open n.P | n[Q] -> P").unwrap();
    let model = "a[] | open a";
    for (odd, reason) in [
        (&["b[] | open b", "--threads=1"][..], "different model"),
        (
            &[model, "--threads=1", "--calculus", rules.path().to_str().unwrap()],
            "different rule file",
        ),
        (&[model, "--threads=1", "--find", "a[]"], "different pattern"),
        (&[model, "--threads=1", "--max-depth=3"], "depth limit"),
        (&[model, "--threads=2"], "number of threads"),
    ] {
        let hosts = Hosts::new(3);
        let usual = [model, "--threads=1"];
        for process in [hosts.start(0, &usual), hosts.start(1, odd), hosts.start(2, &usual)] {
            process.fails(2, reason);
        }
    }
}

#[test]
fn a_peer_that_never_comes_is_named() {
    for (present, absent) in [(0, "process 1"), (1, "process 0")] {
        Hosts::new(2).start(present, &["a[]", "--peer-timeout=1"]).fails(3, absent);
    }
}

#[test]
fn a_killed_peer_ends_the_others() {
    let hosts = Hosts::new(3);
    let [first, second, third] = hosts.start_endless("30");
    drop(second);
    first.fails(3, "left before");
    third.fails(3, "left before");
}

/// A machine that loses power closes no connection.
#[cfg(unix)]
#[test]
fn a_frozen_peer_ends_the_others() {
    let hosts = Hosts::new(3);
    let [first, second, third] = hosts.start_endless("5");
    second.signal("STOP");
    let errors = [first, third].map(|process| process.finish().exits(3));
    assert!(
        errors.iter().all(|run| run.stdout.is_empty() && run.stderr.lines().count() == 1),
        "{errors:?}"
    );
    assert!(errors.iter().any(|run| run.stderr.contains("silent for 5 s")), "{errors:?}");
}

#[cfg(unix)]
#[test]
fn an_interrupt_of_one_process_stops_them_all() {
    let hosts = Hosts::new(3);
    let processes = hosts.start_endless("30");
    processes[1].signal("INT");
    let [first, ..] = processes.map(|process| process.finish().exits(3));
    assert_eq!(first.json()["stopped"], "interrupted");
}

#[test]
fn a_stray_caller_is_ignored() {
    let hosts = Hosts::new(2);
    let first = hosts.start(0, &["a[] | open a"]);
    wait_until(|| hosts.call(0).is_some());
    let _silent = hosts.call(0).unwrap();
    hosts.call(0).unwrap().write_all(b"GET / HTTP/1.0\r\n\r\n").unwrap();
    hosts.start(1, &["a[] | open a"]).finish().exits(0);
    assert_eq!(first.finish().exits(0).json()["states"], 2);
}

#[test]
fn what_cannot_be_honoured_is_refused_at_the_start() {
    let hosts = Hosts::new(2);
    for option in ["--terminal", "--reduce=weak", "--output=space.aut"] {
        hosts.start(0, &["a[]", option]).finish().refuses("cannot be used with");
    }
    hosts.start(2, &["a[]"]).fails(2, "there is no process 2");
    let _first = hosts.start(0, &["a[]"]);
    wait_until(|| hosts.call(0).is_some());
    hosts.start(0, &["a[]"]).fails(2, "cannot listen");
    fs::write(&hosts.0, "127.0.0.1\n").unwrap();
    hosts.start(0, &["a[]"]).fails(2, "line 1: expected host:port");
}
