//! What the ambient tests share.

use std::{
    collections::{BTreeSet, HashMap},
    path::{Path, PathBuf},
    sync::{Arc, LazyLock},
};

use ambigraph_calculus::Calculus;
use ambigraph_explore::Options;
use ambigraph_semantics::ambients::{self, Congruence, Key, Process, Transition, limits};
use ambigraph_syntax::Term;

pub(crate) const STANDARD: Congruence = Congruence { keep_unused_names: false };
pub(crate) const KEEPING: Congruence = Congruence { keep_unused_names: true };

/// The graph engine for Mobile Ambients.
pub(crate) fn engine(by: Congruence) -> &'static Arc<Calculus> {
    static ENGINES: LazyLock<[Arc<Calculus>; 2]> = LazyLock::new(|| {
        [false, true]
            .map(|keep| Calculus::built_in("ambients").unwrap().keep_unused_names(keep).into())
    });
    &ENGINES[usize::from(by.keep_unused_names)]
}

/// Every fourth seed keeps unused names.
pub(crate) fn congruence_for(seed: u64) -> Congruence {
    Congruence { keep_unused_names: seed.is_multiple_of(4) }
}

/// Reads what the engine gave, by way of its text, which must parse back to the same process.
#[track_caller]
pub(crate) fn read_back(term: &Term) -> Process {
    let text = engine(STANDARD).print(term);
    let reread = engine(STANDARD).parse(&text).expect(&text);
    let [direct, parsed] = [term, &reread].map(|term| Process::from_target(term).expect(&text));
    assert_eq!(KEEPING.congruent(&direct, &parsed), Some(true), "{text} does not parse back");
    parsed
}

/// The engine's transitions, each after its rule.
pub(crate) fn derived(source: &Process, by: Congruence) -> Vec<(String, Transition)> {
    let found = engine(by).labels(&source.to_term()).unwrap().into_iter();
    found
        .map(|t| (t.rule, Transition { label: read_back(&t.label), target: read_back(&t.target) }))
        .collect()
}

/// The engine's state space, unless it has more than `max_states`.
pub(crate) fn explore(
    start: &Process,
    by: Congruence,
    threads: usize,
    max_states: u64,
) -> Option<Counts> {
    let space = engine(by).space(&start.to_term(), None).unwrap();
    let found =
        ambigraph_explore::explore(&space, &Options { threads, max_states, ..Options::default() });
    found.is_complete().then(|| Counts {
        states: found.states() as usize,
        transitions: found.transitions() as usize,
        terminal: found.terminal().len(),
    })
}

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
    assert_same(source, sides, |t| t.key(source, by), show);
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

/// Whether the engine's canonical form is complete for `process`, with unused names kept or not.
/// It then tells it from a stranger.
pub(crate) fn is_decided(process: &Process) -> bool {
    let other = process.clone() | self::process("(new s)s[s[open s.out s.in s]]");
    let decides = |by| engine(by).congruent(&process.to_term(), &other.to_term()).is_some();
    decides(STANDARD) && decides(KEEPING)
}

/// Asserts that the engine `found` what is `expected`: each thing once, and under a rule that gives
/// it. Where the engine does not decide congruence for a thing's `target`, it may list it twice.
#[track_caller]
pub(crate) fn assert_listed<T, R: AsRef<str>>(
    source: &Process,
    found: &[(String, T)],
    expected: &[(R, T)],
    key: impl Fn(&T) -> Key,
    show: impl Fn(&T) -> String,
    target: impl Fn(&T) -> Process,
) {
    let sides =
        [found.iter().map(|(_, t)| t).collect(), Vec::from_iter(expected.iter().map(|(_, t)| t))];
    assert_same(source, [&sides[0], &sides[1]], |t| key(t), |t| show(t));
    let named: Vec<_> = expected.iter().map(|(rule, t)| (rule.as_ref(), key(t))).collect();
    let mut seen = BTreeSet::new();
    for (rule, thing) in found {
        let key = key(thing);
        let misnamed =
            named.iter().all(|(_, k)| k.is_exact()) && !named.contains(&(rule, key.clone()));
        assert!(!misnamed, "from {source}\nnot by {rule}: {}", show(thing));
        let repeated = !seen.insert(key) && is_decided(&target(thing));
        assert!(!repeated, "from {source}\nlisted twice: {}", show(thing));
    }
}

/// [`assert_listed`] for the engine's transitions of `source`. Gives their rules.
#[track_caller]
pub(crate) fn assert_derived<R: AsRef<str>>(
    source: &Process,
    expected: &[(R, Transition)],
    by: Congruence,
) -> Vec<String> {
    let found = derived(source, by);
    assert_listed(source, &found, expected, |t| t.key(source, by), show, |t| t.target.clone());
    found.into_iter().map(|(rule, _)| rule).collect()
}

fn show(transition: &Transition) -> String {
    format!("{} --> {}", transition.label, transition.target)
}
