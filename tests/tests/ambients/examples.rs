//! The files in `fixtures/examples` do what their comments say.

use std::collections::BTreeSet;

use ambigraph_semantics::ambients::{Process, barbs};

use crate::support::*;

fn example(name: &str) -> Process {
    process(&read(&format!("fixtures/examples/{name}.amb")))
}

/// The examples that end in one state: their number of states, and that state.
const ENDINGS: [(&str, usize, &str); 9] = [
    ("running-example", 2, "(new n)m[n[] | out m]"),
    ("packet", 5, "m[] | n[hello[]]"),
    ("private-opening", 2, "done[]"),
    ("perfect-firewall", 3, "(new n)n[secret[]] | k[open n]"),
    ("lock", 8, "lock[] | ada-done[] | bob-done[]"),
    ("numerals", 5, "tick[] | tick[] | tick[] | done[] | !open succ.tick[]"),
    ("path-numerals", 8, "tick[] | tick[] | tick[] | tick[] | tick[] | done[] | !unit[tick[]]"),
    ("firewall", 6, "(new w)w[guest[hello[]]] | spy[in wall | open envelope.(way).way]"),
    (
        "server",
        64,
        "server[!open request | !(x).reply[out server.x.thanks[]]] | ada[thanks[]] | bob[thanks[]]",
    ),
];

/// Every state of an example, once the engine has agreed on their number.
fn states(name: &str) -> Vec<Process> {
    let (counts, states) = search(&example(name), STANDARD, 1000).expect(name);
    assert_eq!(explore(&example(name), STANDARD, 1, 1000), Some(counts), "{name}");
    states
}

fn terminal(states: Vec<Process>) -> Vec<Process> {
    states.into_iter().filter(|state| targets(state).is_empty()).collect()
}

fn shown(state: &Process, part: &str) -> Vec<String> {
    barbs(state).iter().map(ToString::to_string).filter(|name| name.contains(part)).collect()
}

#[test]
fn each_example_ends_as_it_says() {
    for (name, count, ending) in ENDINGS {
        let states = states(name);
        assert_eq!(states.len(), count, "{name}");
        assert_same_processes(&example(name), &terminal(states), &[process(ending)]);
    }
}

#[test]
fn the_lock_admits_one_worker_at_a_time() {
    let busy: BTreeSet<_> =
        states("lock").iter().map(|state| shown(state, "busy").join(" ")).collect();
    assert_eq!(Vec::from_iter(busy), ["", "ada-busy", "bob-busy"]);
}

#[test]
fn the_choice_takes_one_of_the_drinks_on_offer() {
    let endings = terminal(states("choice"));
    let drunk: BTreeSet<_> = endings.iter().map(|state| shown(state, "had").join(" ")).collect();
    assert_eq!(Vec::from_iter(drunk), ["had-coffee", "had-tea"]);
}

#[test]
fn copies_meet_without_end() {
    let start = example("copies-meet");
    assert_same_processes(&start, &targets(&start), &[process("n[in n | n[]] | !n[in n]")]);
    assert_eq!(explore(&start, STANDARD, 1, 100), None);
}

#[test]
fn every_example_is_tested() {
    let files = std::fs::read_dir(root().join("fixtures/examples")).unwrap();
    let files = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let found: BTreeSet<_> =
        files.filter_map(|file| Some(file.strip_suffix(".amb")?.to_owned())).collect();
    let tested = ENDINGS.map(|(name, ..)| name).into_iter().chain(["choice", "copies-meet"]);
    assert_eq!(found, tested.map(String::from).collect());
}

#[test]
fn the_page_on_the_papers_names_files_that_exist() {
    let page = read("docs/papers.md");
    let quoted = page
        .lines()
        .filter(|line| line.starts_with('|'))
        .flat_map(|row| row.split('`').skip(1).step_by(2));
    let paths = quoted.filter_map(|word| match word {
        _ if word.ends_with(".amb") => Some(format!("fixtures/examples/{word}")),
        _ => word.contains('/').then(|| word.to_owned()),
    });
    let (found, missing): (Vec<_>, Vec<_>) = paths.partition(|path| root().join(path).exists());
    assert!(missing.is_empty() && found.len() > 50, "missing: {missing:?}");
}
