//! `explore` on one machine: counts, limits, searches, files and minimisation.

mod support;

use std::fs;

use ambigraph_bench::Family::{self, *};
use serde_json::{Value, json};
use support::{ambigraph, json, replay};

/// Two agents with private names, of which only one gets to open `door`.
const RACE: &str =
    "(new alice, bob)(alice[in room.open door.won[]] | bob[in room]) | room[] | open room";

fn counts(report: &Value) -> [u64; 3] {
    ["states", "transitions", "terminal"].map(|field| report[field].as_u64().unwrap())
}

/// What `explore -o` writes, with the exit code that it must have.
fn written(args: &[&str], extension: &str, code: i32) -> String {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join(format!("space.{extension}"));
    ambigraph(&[&["explore", "-o", path.to_str().unwrap()], args].concat()).exits(code);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);
    fs::read_to_string(path).unwrap()
}

#[test]
fn the_families_have_their_counts_on_any_number_of_threads() {
    let cases: [(Family, usize, [u64; 3]); 17] = [
        (Taxi, 2, [554, 991, 7]),
        (HiddenTaxi, 2, [554, 991, 7]),
        (Routers, 2, [1657, 3880, 1]),
        (HiddenRouters, 2, [1657, 3880, 1]),
        (Mutex, 2, [150, 335, 0]),
        (HiddenMutex, 2, [150, 335, 0]),
        (Sessions, 1, [84, 165, 1]),
        (Virus, 3, [382, 923, 18]),
        (Election, 3, [241, 360, 18]),
        (Couriers, 3, [125, 300, 1]),
        (Clones, 3, [165, 360, 1]),
        (Firewalls, 2, [49, 84, 1]),
        (Tangle, 4, [14_580, 29_180, 1007]),
        (Diners, 3, [125, 240, 9]),
        (Secrets, 3, [165, 360, 1]),
        (Ring, 4, [165, 396, 7]),
        (Tickets, 3, [125, 300, 1]),
    ];
    for (family, size, expected) in cases {
        for threads in ["1", "2", "5"] {
            let report = json(&["explore", &family.process(size), "--threads", threads]);
            assert_eq!(
                (counts(&report), &report["complete"]),
                (expected, &json!(true)),
                "{family:?}"
            );
        }
    }
}

#[test]
fn files_do_not_depend_on_the_threads_even_when_cut() {
    for model in [Ring.process(5), Tickets.process(4)] {
        for (limit, code) in
            [("--max-states=9999", 0), ("--max-states=333", 3), ("--max-depth=5", 3)]
        {
            let [one, many] = ["1", "4"]
                .map(|threads| written(&[&model, limit, "--threads", threads], "json", code));
            assert!(one == many, "{model} {limit}");
        }
    }
}

#[test]
fn a_limit_is_reported_only_if_it_cuts_something_off() {
    let model = Couriers.process(3);
    let run = |limit, code| ambigraph(&["explore", &model, "--json", limit]).exits(code).json();
    assert_eq!(run("--max-states=125", 0)["stopped"], "complete");
    assert_eq!(run("--max-depth=12", 0)["stopped"], "complete");
    for (limit, reason, states) in
        [("--max-states=124", "max-states", 124), ("--max-depth=2", "max-depth", 10)]
    {
        let report = run(limit, 3);
        assert_eq!(
            [&report["stopped"], &report["states"], &report["complete"]],
            [&json!(reason), &json!(states), &json!(false)]
        );
    }
    let endless = ambigraph(&["explore", "!a[in a]", "--max-states", "200"]).exits(3);
    assert!(endless.stdout.contains("incomplete"), "{endless:?}");
    assert_eq!(counts(&json(&["explore", "!(open a | a[])"]))[0], 1);
    let starved =
        ambigraph(&["explore", &Couriers.process(30), "--max-memory", "25M", "--json"]).exits(3);
    assert_eq!(starved.json()["stopped"], "max-memory");
    assert_eq!(starved.stderr, "", "no progress line without a terminal");
}

/// Sends a signal to an exploration that cannot finish, once that is under way.
#[cfg(target_os = "linux")]
fn signalled(signal: &str, output: &std::path::Path) -> support::Run {
    let args = ["explore", &Couriers.process(30), "--json", "--threads=1", "-o"];
    let mut child = support::command(&args).arg(output).spawn().unwrap();
    // Beside the main thread, one waits for Ctrl-C, and one watches a running search.
    while fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() < 3 {
        assert!(child.try_wait().unwrap().is_none(), "it ended by itself");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let kill = format!("kill -{signal} {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child.wait_with_output().unwrap().into()
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_exploration_leaves_nothing_behind() {
    let directory = tempfile::tempdir().unwrap();
    signalled("KILL", &directory.path().join("space.aut")).exits(-1);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_leaves_a_whole_file_marked_incomplete() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("space.aut");
    let report = signalled("INT", &path).exits(3).json();
    assert_eq!(report["stopped"], "interrupted");
    let aut = fs::read_to_string(path).unwrap();
    assert!(aut.starts_with(&format!(
        "des (0, {}, {})\n",
        aut.lines().count() - 1,
        report["states"]
    )));
    assert!(aut.contains("\"incomplete(interrupted)\""));
}

#[test]
fn find_gives_a_shortest_run_in_the_users_names() {
    let couriers = Couriers.process(4);
    for (model, pattern, steps, last) in [
        (&couriers[..], "s1[p0[] | p3[]]", 6, "s1["),
        (&couriers, "p2[]", 0, "p2["),
        (RACE, "room[bob[]]", 1, "room[bob[]]"),
        (&Firewalls.process(2), "w1[q1[]]", 6, "w1["),
    ] {
        let report = json(&["explore", model, "--find", pattern]);
        assert_eq!(
            (&report["found"], report["trace"].as_array().unwrap().len()),
            (&json!(true), steps),
            "{pattern}"
        );
        assert!(replay(model, &report["trace"], &[]).contains(last), "{report}");
    }
    // What waits under a prefix is not active.
    assert_eq!(
        ambigraph(&["explore", RACE, "--find", "won[]", "--json"]).exits(1).json()["found"],
        false
    );
    let cut =
        ambigraph(&["explore", &couriers, "--find", "s1[p0[]]", "--max-depth", "2", "--json"])
            .exits(3);
    assert_eq!(cut.json()["complete"], false);
    ambigraph(&["explore", RACE, "--find", "room["]).refuses("<pattern>:1:");
}

#[test]
fn a_pattern_that_is_probably_a_slip_gets_a_warning() {
    let warning =
        |pattern, code| ambigraph(&["explore", RACE, "--find", pattern]).exits(code).stderr;
    assert!(warning("room[alcie[]]", 1).contains("`alcie`, and the process has no such name"));
    assert!(warning("alice", 1).contains("a box is `alice[]`"));
    assert_eq!(warning("room[alice[] | ?other[]]", 0), "");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs script, from util-linux"]
fn a_terminal_shows_progress_until_ctrl_c() {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::process::{Command, Stdio};

    let mut script = Command::new("script");
    script.args(["-qec", "exec \"$AMBIGRAPH\" explore \"$MODEL\" --threads 1", "/dev/null"]);
    script.env("AMBIGRAPH", env!("CARGO_BIN_EXE_ambigraph")).env("MODEL", Couriers.process(30));
    script.env("TERM", "xterm").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = script.spawn().unwrap();
    let (mut screen, mut progress) = (BufReader::new(child.stdout.take().unwrap()), Vec::new());
    screen.read_until(b'B', &mut progress).unwrap();
    let (mut keyboard, mut rest) = (child.stdin.take().unwrap(), String::new());
    keyboard.write_all(b"\x03").unwrap();
    screen.read_to_string(&mut rest).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let progress = String::from_utf8(progress).unwrap();
    assert!(progress.contains(" states/s, ") && progress.ends_with(" MiB"), "{progress}");
    assert!(rest.contains("incomplete: interrupted"), "{rest}");
}

#[test]
fn terminal_states_are_stuck_and_their_traces_lead_to_them() {
    let report = json(&["explore", RACE, "--terminal", "--traces"]);
    let ends = report["terminal_states"].as_array().unwrap();
    assert_eq!(ends.len(), 4);
    for end in ends {
        let process = replay(RACE, &end["trace"], &[]);
        assert_eq!(end["process"], process);
        assert!(process.contains("alice[") && process.contains("bob["), "{process}");
        assert_eq!(json(&["step", &process])["reducts"], json!([]));
    }
}

#[test]
fn a_grammar_is_explored_and_searched_like_a_calculus() {
    let ring = "a, b, c |- token(a), link(a, b), link(b, c), link(c, a)";
    let rules = ["--calculus", "token-ring"];
    let explore = |args: &[&str]| ambigraph(&[&["explore", ring, "--json"], args, &rules].concat());
    let found = explore(&["--find", "token(c)"]).exits(0).json();
    assert_eq!(found["trace"].as_array().unwrap().len(), 2);
    assert!(replay(ring, &found["trace"], &rules).contains("token(c)"));
    explore(&["--find", "token(x), token(y)"]).exits(1);
    explore(&["--find", "coin(x)"]).refuses("coin");
    explore(&["--reduce", "weak"]).refuses("needs barbs");

    // The graphs on four vertices, up to isomorphism.
    let empty = "a, b, c, d";
    assert_eq!(json(&["explore", empty, "--calculus", "growing-graph"])["states"], 11);
}

#[test]
fn the_three_formats_hold_the_same_space() {
    let space: Value = serde_json::from_str(&written(&[RACE], "json", 0)).unwrap();
    let (states, edges) =
        (space["states"].as_array().unwrap(), space["transitions"].as_array().unwrap());
    assert_eq!(
        (&space["version"], &space["complete"], states.len(), edges.len()),
        (&json!(1), &json!(true), 8, 8)
    );
    let (aut, dot) = (written(&[RACE], "aut", 0), written(&[RACE], "dot", 0));
    assert!(aut.starts_with("des (0, 8, 8)\n"));
    assert_eq!((aut.lines().count(), dot.matches("->").count()), (9, 8));
    for edge in edges {
        let (source, rule, target) = (&edge["source"], &edge["rule"], &edge["target"]);
        assert!(aut.contains(&format!("({source}, {rule}, {target})\n")));
        assert!(dot.contains(&format!("{source} -> {target} [label={rule}]")), "{dot}");
        let [from, to] = [source, target]
            .map(|id| states[id.as_u64().unwrap() as usize]["process"].as_str().unwrap());
        let reducts = json(&["step", from]);
        let mut reducts = reducts["reducts"]
            .as_array()
            .unwrap()
            .iter()
            .map(|reduct| reduct["target"].as_str().unwrap());
        assert!(reducts.any(|reduct| ambigraph(&["congruent", reduct, to]).code == 0), "{edge}");
        assert!(to.contains("alice["), "{to}");
    }
    for format in ["aut", "dot", "json"] {
        assert!(written(&[RACE, "--max-states", "2"], format, 3).contains(if format == "json" {
            "\"complete\":false"
        } else {
            "incomplete"
        }));
    }
}

#[test]
fn a_state_is_drawn_as_lacking_steps_only_if_it_does() {
    for (format, mark) in [("svg", "not drawn"), ("dot", "dashed"), ("html", "\"complete\":false")]
    {
        let is_marked = |model| written(&[model, "--find", "b[]"], format, 0).contains(mark);
        assert!(!is_marked("open a.b[] | a[]"), "{format}");
        assert!(is_marked("open a.(b[] | open b) | a[]"), "{format}");
    }
}

#[test]
fn reduction_observes_barbs() {
    // The choice between b and c is made at once, or after two silent steps.
    let model = "(new t, u)(t[] | open t.(u[] | open u.(t[] | open t.b[] | open t.c[])))";
    for (relation, expected) in
        [("strong", [5, 4, 2]), ("branching", [3, 2, 2]), ("weak", [3, 2, 2])]
    {
        let report = json(&["explore", model, "--reduce", relation]);
        assert_eq!(
            (counts(&report), counts(&report["unreduced"])),
            (expected, [5, 4, 2]),
            "{relation}"
        );
    }
    let expected = |[first, second]: [char; 2]| {
        let steps = "des (0, 4, 3)\n(0, \"tau\", 1)\n(0, \"tau\", 2)";
        format!("{steps}\n(1, \"barb({first})\", 1)\n(2, \"barb({second})\", 2)\n")
    };
    let aut = written(&[model, "--reduce", "weak", "--barbs"], "aut", 0);
    assert!([['b', 'c'], ['c', 'b']].map(expected).contains(&aut), "{aut}");
    let cut = ambigraph(&["explore", model, "--reduce", "weak", "--max-states", "2"]).exits(3);
    assert!(cut.stdout.starts_with("2 states") && cut.stderr.contains("cannot reduce"), "{cut:?}");

    let rules = tempfile::NamedTempFile::new().unwrap();
    fs::write(&rules, "prefix tick()\nrule tick: tick.P -> P").unwrap();
    let rules = rules.path().to_str().unwrap();
    ambigraph(&["explore", "tick.0", "--calculus", rules, "--reduce", "strong"])
        .refuses("needs barbs");
}

#[test]
fn bad_options_are_refused_before_any_work() {
    let endless = |args: &[&str]| ambigraph(&[&["explore", "!a[in a]"], args].concat());
    endless(&["-o", "space.txt"]).refuses("must end in");
    endless(&["-o", "no/such/folder/space.aut"]).refuses("cannot write");
    endless(&["-o", "space.html", "--barbs"]).refuses("a page shows the space itself");
    endless(&["--threads", "0"]).refuses("--threads");
    endless(&["--max-memory", "lots"]).refuses("500M");
    endless(&["--find", "a[]", "--reduce", "weak"]).refuses("cannot be used with");
}
