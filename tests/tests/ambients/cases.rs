//! The engine against the answers in `fixtures/cases`, which another program computed on terms.

use ambigraph_semantics::ambients::Transition;

use crate::support::*;

#[test]
fn transitions_are_the_recorded_ones() {
    for case in cases("labels.jsonl") {
        let field = |value: &serde_json::Value, name: &str| process(value[name].as_str().unwrap());
        let expected = case["transitions"].as_array().unwrap().iter().map(|t| {
            let transition = Transition { label: field(t, "label"), target: field(t, "target") };
            (t["rule"].as_str().unwrap(), transition)
        });
        assert_derived(&field(&case, "process"), &expected.collect::<Vec<_>>(), STANDARD);
    }
}

#[test]
fn state_spaces_are_the_recorded_ones_on_any_number_of_threads() {
    for case in ["spaces.jsonl", "spaces-full.jsonl"].into_iter().flat_map(cases) {
        let start = process(case["process"].as_str().unwrap());
        for threads in [1, 2, 5] {
            let found = explore(&start, STANDARD, threads, 100_000);
            assert_eq!(found, Some(Counts::recorded(&case)), "{case} on {threads} threads");
        }
    }
}
