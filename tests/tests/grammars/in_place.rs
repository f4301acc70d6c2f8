//! Rewriting in place, against the definition.

use ambigraph_calculus::{End, Grammar};
use ambigraph_random::Rng;
use ambigraph_tests::for_seeds;

use crate::random;
use crate::relaxed::{case, textbook};

/// A run with a limit of one more step must go on by a step of the definition, and end only where that has none.
#[test]
fn every_step_is_one_of_the_definition_and_none_is_missed() {
    let (mut steps, mut ends, mut idle) = (0, 0, 0);
    for_seeds(4000, |seed| {
        let (grammar, start) = case(&mut Rng::with_seed(seed), 4);
        let mut graph = start.clone();
        for limit in 1..10 {
            let case = || format!("step {limit} of {}", random::case(seed, &grammar, &start));
            let (run, expected) =
                (grammar.finish(&start, &|steps| steps < limit), textbook(&grammar, &graph));
            let mut targets = expected.iter().map(|(_, target)| target);
            if run.steps < limit {
                assert_eq!(
                    run.end,
                    if expected.is_empty() { End::Terminal } else { End::Idle },
                    "{}",
                    case()
                );
                assert!(targets.all(|target| *target == grammar.key(&graph)), "{}", case());
                (ends, idle) =
                    (ends + usize::from(limit > 2), idle + usize::from(run.end == End::Idle));
                break;
            }
            let key = grammar.key(&run.last);
            assert!(targets.any(|target| *target == key), "{}", case());
            (graph, steps) = (run.last, steps + 1);
            if graph.names.len() > 8 {
                break;
            }
        }
    });
    assert!(steps > 5000 && ends > 300 && idle > 100, "{steps} steps, {ends} ends, {idle} idle");
}

fn finish(rules: &str, graph: &str, limit: u64) -> (String, u64, End) {
    let types = "sort s; edge link(s, s), next(s, s), mark(s), seen(s), goal(s), flag()";
    let grammar = Grammar::from_rules(&format!("{types}\n{rules}")).unwrap();
    let run = grammar.finish(&grammar.parse(graph).unwrap(), &|steps| steps < limit);
    (grammar.print(&run.last), run.steps, run.end)
}

/// In each, `late` is searched in vain before the one step of `early` frees it.
#[test]
fn a_match_is_found_again_whatever_frees_it() {
    for (late, early, graph) in [
        ("goal(a) => a unless mark(a)", "mark(a) => a", "goal(x), mark(x)"),
        ("goal(a) => a unless flag()", "flag() => 0", "goal(x), flag()"),
        (
            "goal(a) => a unless link(a, b), next(c, b), mark(c)",
            "mark(a) => a",
            "goal(x), link(x, y), next(z, y), mark(z)",
        ),
        (
            "goal(a) => a unless (link(a, b) unless seen(b))",
            "mark(a) => seen(a)",
            "goal(x), link(x, y), mark(y)",
        ),
        (
            "goal(a) => a unless (a unless (link(a, b) unless mark(b)))",
            "mark(a) => a",
            "goal(x), link(x, y), mark(y)",
        ),
        ("goal(a) => a unless b", "mark(a) => 0", "goal(x), mark(y)"),
        ("goal(a) => 0", "link(a, b) => a, b", "goal(x), link(y, x)"),
        ("goal(a), mark(a) => a", "link(a, b) => a = b", "goal(x), link(x, y), mark(y)"),
        ("goal(a) => a unless ?x[link, next](a, b)", "next(a, b) => a, b", "goal(x), next(x, y)"),
    ] {
        let (last, steps, end) =
            finish(&format!("rule late [priority 1]: {late}\nrule early: {early}"), graph, 9);
        assert!((steps, end) == (2, End::Terminal) && !last.contains("goal"), "{late}: {last}");
    }
}

#[test]
fn a_long_run_clears_away_what_it_removed() {
    let (ring, pass) = (
        "link(a, b), link(b, c), link(c, a)",
        "rule pass: mark(a), link(a, b) => link(a, b), mark(b)",
    );
    assert_eq!(
        finish(pass, &format!("mark(a), {ring}"), 30_001),
        (format!("{ring}, mark(b)"), 30_001, End::Halted)
    );
    let renew = "option node-identity\nrule renew: mark(a) => mark(b)";
    assert_eq!(finish(renew, "mark(a), seen(_2)", 30_000).0, "seen(_2), mark(_3)");
}

#[test]
fn a_step_that_changes_nothing_is_put_off_but_keeps_its_priority() {
    let rules = "rule see [priority N]: mark(a) => mark(a)\nrule clear: mark(a) => a";
    assert_eq!(finish(&rules.replace('N', "0"), "mark(x)", 9), ("x".into(), 1, End::Terminal));
    assert_eq!(finish(&rules.replace('N', "1"), "mark(x)", 9), ("mark(x)".into(), 0, End::Idle));
}
