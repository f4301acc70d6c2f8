//! What the ambient tests share.

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
};

use ambigraph_semantics::ambients::{self, Congruence, Key, Process, Transition, limits};

pub(crate) const STANDARD: Congruence = Congruence { keep_unused_names: false };
pub(crate) const KEEPING: Congruence = Congruence { keep_unused_names: true };

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub(crate) fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).expect(path)
}

pub(crate) fn cases(file: &str) -> Vec<serde_json::Value> {
    let text = read(&format!("fixtures/cases/{file}"));
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub(crate) fn process(text: &str) -> Process {
    let parsed = ambigraph_syntax::parse(ambients::signature(), text).expect(text);
    Process::from_term(&parsed.term).expect(text)
}

/// The congruence classes of some processes, unless one has an inexact key.
pub(crate) fn classes(processes: impl IntoIterator<Item = Process>) -> Option<BTreeSet<Key>> {
    processes.into_iter().map(|p| Some(STANDARD.key(&p)).filter(Key::is_exact)).collect()
}

pub(crate) fn targets(process: &Process) -> Vec<Process> {
    ambients::reducts(process).into_iter().map(|reduct| reduct.target).collect()
}

/// Asserts that two lists have the same things up to `key`, and names one that differs.
#[track_caller]
pub(crate) fn assert_same<T>(
    source: &Process,
    [left, right]: [&[T]; 2],
    key: impl Fn(&T) -> Key,
    show: impl Fn(&T) -> String,
) {
    let keys = [left, right].map(|side| side.iter().map(&key).collect::<Vec<_>>());
    if !keys.iter().flatten().all(Key::is_exact) {
        return;
    }
    for (side, name, own, other) in [(left, "left", 0, 1), (right, "right", 1, 0)] {
        for (item, key) in side.iter().zip(&keys[own]) {
            assert!(keys[other].contains(key), "from {source}\nonly on the {name}: {}", show(item));
        }
    }
}

#[track_caller]
pub(crate) fn assert_same_processes(source: &Process, left: &[Process], right: &[Process]) {
    assert_same(source, [left, right], |p| STANDARD.key(p), Process::to_string);
}

#[track_caller]
pub(crate) fn assert_same_transitions(source: &Process, sides: [&[Transition]; 2], by: Congruence) {
    assert_same(source, sides, |t| t.key(source, by), |t| format!("{} --> {}", t.label, t.target));
}

/// The size of a state space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) states: usize,
    pub(crate) transitions: usize,
    pub(crate) terminal: usize,
}

impl Counts {
    pub(crate) fn recorded(case: &serde_json::Value) -> Counts {
        let count = |field: &str| case[field].as_u64().unwrap() as usize;
        Counts {
            states: count("states"),
            transitions: count("transitions"),
            terminal: count("terminal"),
        }
    }
}

/// Searches on terms. Gives up past `max_states`, or at a state that is large or has no exact key.
pub(crate) fn search(
    start: &Process,
    by: Congruence,
    max_states: usize,
) -> Option<(Counts, Vec<Process>)> {
    let mut numbers = HashMap::from([(by.key(start), 0)]);
    let (mut states, mut counts) = (vec![start.clone()], Counts::default());
    while let Some(state) = states.get(counts.states) {
        limits::check(state).ok()?;
        let mut successors = BTreeSet::new();
        for target in targets(state) {
            let key = Some(by.key(&target)).filter(Key::is_exact)?;
            successors.insert(*numbers.entry(key).or_insert_with(|| {
                states.push(target);
                states.len() - 1
            }));
            if states.len() > max_states {
                return None;
            }
        }
        counts.states += 1;
        counts.transitions += successors.len();
        counts.terminal += usize::from(successors.is_empty());
    }
    Some((counts, states))
}
