//! The library gives what the command gives.

mod support;

use ambigraph::{Calculus, ErrorKind, Limits, Process, Stop, View};
use serde_json::json;

fn ambient(text: &str) -> Process {
    Calculus::built_in("ambients").unwrap().parse(text).unwrap()
}

#[test]
fn labels_are_those_of_the_command() {
    let text = "(new n)(n[in m] | m[<n>]) | (x).x[]";
    let transitions = ambient(text).labels().unwrap().into_iter();
    let rows = transitions.map(
        |t| json!({ "rule": t.rule, "label": t.label.to_string(), "target": t.target.to_string() }),
    );
    assert_eq!(
        rows.collect::<serde_json::Value>(),
        support::json(&["labels", text])["transitions"]
    );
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
