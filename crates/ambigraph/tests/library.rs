//! The library gives what the command gives.

mod support;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use ambigraph::{
    Bisimilarity, Calculus, Detail, Drawing, ErrorKind, Format, Labels, Limit, Limits, Model,
    Process, Relation, StateSpace, Stop, Verdict, View,
};
use serde_json::json;

fn ambient(text: &str) -> Process {
    Calculus::built_in("ambients").unwrap().parse(text).unwrap()
}

#[test]
fn results_serialise_to_the_json_of_the_command() {
    let text = "(new n)(n[in m] | m[out m]) | open m.a[]";
    let (process, limits) = (ambient(text), Limits::default());
    let (model, space) = (process.model(), process.explore(&limits).unwrap());
    let search = process.find(&model.pattern("a[]").unwrap(), &limits).unwrap();
    let apart = process.equivalence(&ambient("0"), Relation::Barbed, &limits).unwrap();
    let ring = Model::built_in("token-ring").unwrap().parse("a |- token(a)").unwrap();
    for (ours, command) in [
        (json!(Labels::of(&process).unwrap()), &["labels", text][..]),
        (
            json!(Labels::of(&ring).unwrap()),
            &["labels", "--calculus", "token-ring", "a |- token(a)"],
        ),
        (json!(process.barbs(None, &limits).unwrap()), &["barbs", text]),
        (json!(process.compare(None).unwrap()), &["compare", text]),
        (json!(model.derive(&Detail::default()).unwrap()), &["derive"]),
        (json!(model.conflicts().unwrap()), &["conflicts"]),
        (json!(space.summary()), &["explore", text]),
        (
            json!(process.explore(&limits.clone().partial_order(true)).unwrap().summary()),
            &["explore", text, "--partial-order"],
        ),
        (json!(search.summary()), &["explore", text, "--find", "a[]"]),
        (
            json!(space.reduce(Bisimilarity::Weak).unwrap().summary()),
            &["explore", text, "--reduce", "weak"],
        ),
        (
            json!(process.check(&model.formulas("AG not has(a[])").unwrap(), &limits).unwrap()),
            &["check", text, "AG not has(a[])"],
        ),
        (json!(apart), &["equiv", text, "0"]),
    ] {
        assert_eq!(
            ours,
            support::ambigraph(&[command, &["--json"]].concat()).json(),
            "{command:?}"
        );
    }
}

#[test]
fn a_space_outlives_its_process_and_its_thread() {
    let explore = || ambient("open a | a[b[]]").explore(&Limits::default()).unwrap();
    let space: StateSpace<'static> = std::thread::spawn(explore).join().unwrap();
    assert_eq!(space.state(1).unwrap().to_string(), "b[]");
}

/// Limits whose first report of progress cancels the work.
fn impatient() -> Limits {
    let cancel = Arc::new(AtomicBool::new(false));
    let limits = Limits::default().timeout(Duration::from_secs(600)).cancel(cancel.clone());
    limits.progress(move |progress| cancel.store(progress.states > 0, Relaxed))
}

#[test]
fn long_work_reports_its_progress_and_can_be_cancelled() {
    let endless = ambient("!a[in a] | open b.c[]");
    let space = endless.explore(&impatient()).unwrap();
    assert_eq!(space.stop(), Stop::Interrupted);
    space.write(Format::Aut, Drawing::default(), &mut std::io::sink()).unwrap();
    assert_eq!(endless.barbs(None, &impatient()).unwrap().stopped.unwrap().0, Stop::Interrupted);
    let pair = [ambient("!a[in a.b[]]"), ambient("!a[in a.b[]] | a[a[b[]]]")];
    let answer = pair[0].equivalence(&pair[1], Relation::Barbed, &impatient()).unwrap();
    assert!(matches!(answer.verdict, Verdict::Unknown(Limit::Cancelled)), "{answer:?}");

    let cancel = Arc::new(AtomicBool::new(false));
    let space = ambient("open a | a[]").explore(&Limits::default().cancel(cancel.clone())).unwrap();
    cancel.store(true, Relaxed);
    assert_eq!(space.reduce(Bisimilarity::Weak).unwrap_err().kind(), ErrorKind::Stopped);
    let written = space.write(Format::Json, Drawing::default(), &mut std::io::sink());
    assert_eq!(written.unwrap_err().kind(), ErrorKind::Stopped);
}

/// The text of every source file below `folder`, without those of `except`.
fn sources(folder: &std::path::Path, except: &str) -> Vec<String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| match path.is_dir() {
        true => sources(&path, except),
        false => vec![std::fs::read_to_string(path).unwrap()],
    };
    paths.filter(|path| !path.ends_with(except)).flat_map(read).collect()
}

#[test]
fn the_command_is_a_client_and_the_library_leaves_the_terminal_to_it() {
    let source = support::root().join("crates/ambigraph/src");
    let (command, library) = (sources(&source.join("cli"), "none"), sources(&source, "cli"));
    assert!(command.len() > 20 && library.len() > 20);
    assert!(command.iter().all(|text| !text.contains("ambigraph_")));
    let code =
        library.iter().flat_map(|text| text.lines()).filter(|line| !line.trim().starts_with("//"));
    for line in code {
        let words =
            ["println!", "stdout", "stderr", "process::exit", "Box::leak", "signal", "clap"];
        assert!(!words.iter().any(|word| line.contains(word)), "{line}");
    }
}

#[test]
fn every_edge_of_a_space_is_a_reduction() {
    let process = ambient("(new k)(a[in k.out k] | b[in k] | k[open b])");
    let space = process.explore(&Limits::default().threads(2)).unwrap();
    assert_eq!((space.states(), space.transitions(), space.edges().count()), (9, 12, 12));
    assert!(space.state(0).unwrap().is_congruent(&process).unwrap() && space.state(9).is_none());
    for (source, rule, target) in space.edges() {
        let (reducts, target) =
            (space.state(source).unwrap().reducts().unwrap(), space.state(target).unwrap());
        assert!(
            reducts
                .iter()
                .any(|found| found.rule == rule && found.target.is_congruent(&target).unwrap())
        );
    }
    let shallow = process.explore(&Limits::default().max_depth(1)).unwrap();
    assert_eq!((shallow.states(), shallow.stop()), (3, Stop::MaxDepth));
}

#[test]
fn a_trace_keeps_the_private_names() {
    let process = ambient("(new key)(a[in key.out key] | key[])");
    let space = process.explore(&Limits::default()).unwrap();
    let trace = space.trace(space.terminal().next().unwrap()).unwrap();
    let steps: Vec<_> = trace.iter().map(|step| format!("{} {}", step.rule, step.target)).collect();
    assert_eq!(steps, ["in (new key)key[a[out key]]", "out (new key)(a[] | key[])"]);
    assert!(space.trace(0).unwrap().is_empty() && space.trace(3).is_none());
}

#[test]
fn errors_say_their_kind() {
    let other = Calculus::built_in("ccs").unwrap().parse("0").unwrap();
    assert_eq!(ambient("0").is_congruent(&other).unwrap_err().kind(), ErrorKind::Input);
    for name in ["lambda", "token-ring"] {
        assert_eq!(Calculus::built_in(name).unwrap_err().kind(), ErrorKind::Input);
    }
    assert_eq!(
        Calculus::from_rules("box amb\nrule r: a[] -> P").unwrap_err().position(),
        Some((2, 16))
    );
    let wide = ambient(&["a[]"; 1000].join(" | "));
    for view in [View::Graph, View::Boxes] {
        assert_eq!(wide.draw(view).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn processes_cross_threads() {
    let process = ambient("m[]");
    assert_eq!(std::thread::spawn(move || process.labels().unwrap()).join().unwrap().len(), 2);
}
