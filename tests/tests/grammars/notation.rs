//! Reading and writing graphs and grammars.

use ambigraph_calculus::{Grammar, grammar::Listing};
use ambigraph_random::Rng;
use ambigraph_syntax::Diagnostic;
use ambigraph_tests::for_seeds;

use crate::{random, steps::textbook_reducts};

#[test]
fn what_is_written_reads_back() {
    for_seeds(300, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let grammar = random::grammar(rng);
        let graph = random::graph(rng, &grammar, seed as usize % 3, true);
        let case = random::case(seed, &grammar, &graph);
        for text in [grammar.to_rules(), grammar.to_json().to_string()] {
            let again =
                Grammar::from_rules(&text).unwrap_or_else(|error| panic!("{error}: {case}"));
            let reducts = [&again, &grammar].map(|rules| textbook_reducts(rules, &graph.graph));
            assert_eq!(reducts[0], reducts[1], "{case}");
        }
        let reducts = grammar.reducts(&graph).unwrap().into_iter().map(|step| step.target);
        let transitions = grammar.transitions(&graph, Listing::General).unwrap();
        for target in reducts.chain(transitions.into_iter().map(|step| step.target)) {
            for text in [grammar.print(&target), grammar.graph_to_json(&target).to_string()] {
                let again = grammar.parse(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
                assert_eq!(again.graph.canonical(), target.graph.canonical(), "{text} from {case}");
            }
        }
    });
}

/// Checks that `read` refuses the text where `^` stands in it, for the given reason.
fn refuses<T>(read: impl Fn(&str) -> Result<T, Diagnostic>, marked: &str, reason: &str) {
    let error = read(&marked.replace('^', "")).err().unwrap_or_else(|| panic!("accepted {marked}"));
    assert_eq!(Some(error.span.start), marked.find('^'), "{error} in {marked}");
    assert!(error.message.contains(reason), "{error} in {marked}");
}

const TYPES: &str = "sort s\nsort t\nedge tag(s, t)\n";

#[test]
fn a_wrong_grammar_gets_the_place_and_the_reason() {
    for (rest, reason) in [
        ("sort ^s", "declared twice"),
        ("edge ^tag(s)", "declared twice"),
        ("edge mark(^u)", "sort `u`"),
        ("rule r: ^tug(a, b) => a", "edge `tug`"),
        ("rule r: tag(a, b) => ^tag(a)", "2 nodes"),
        ("rule r: tag(a, b) => tag(^b, a)", "has the sort `s` here, but `t` elsewhere"),
        ("rule r: tag(a, b) => a = ^b", "has the sort"),
        ("rule r: tag(a, b) => a unless tag(^b, c)", "has the sort"),
        ("rule r: tag(a, b) => ^c", "write it, as in `c: s`"),
        ("rule r: tag(a, b) => a unless ^a", "forbids every match"),
        ("rule r: tag(a, b) => a\nrule ^r: tag(a, b) => b", "declared twice"),
        ("rule r: tag(a, b), ^a = c => a", "only on the right"),
        ("option ^fast", "unknown option `fast`; there are `non-injective`"),
        ("option non-injective, ^injective", "undoes"),
        ("rule r [^edge-sets]: 0 => 0", "whole grammar"),
        ("rule r [priority ^99999999999]: 0 => 0", "whole number"),
        ("rule r [priority 1, ^priority 2]: 0 => 0", "twice"),
        ("sort u < ^v", "unknown sort `v`"),
        ("sort u < ^v, v < u", "below itself"),
        ("sort u < s\nrule r: a: s => ^a: u", "has the sort `u` here, but `s` elsewhere"),
        (
            "sort u < s; edge e(u)\nrule r: a: s, e(^a) => 0",
            "has the sort `u` here, but `s` elsewhere",
        ),
        ("rule r: tag(a, b) => ^a != b", "on the right"),
        ("rule r: tag(a, b), a != ^a => 0", "itself"),
        ("rule r: tag(a, b) => ^?x(a, b)", "not on the left"),
        ("rule r: tag(a, b) => tag(a, b) unless ?x(a, b), ^?x(a)", "2 nodes"),
        ("rule r: a: s, ?x[^tag](a) => 0", "takes 2 nodes"),
        ("rule r: a: s, b: t, ?x(a, b) => ^?x[tag](a, b)", "only where it first stands"),
        ("rule r: a: s, b: t, ?x(a, b) => ^?x(b, a)", "may be `tag`"),
        ("rule r: tag(a, b) => a unless ^(tag(a, c)", "never closed"),
        ("rule r: tag(a, b) => a unless (tag(a, c) unless^)", "a graph"),
    ] {
        refuses(Grammar::from_rules, &format!("{TYPES}{rest}"), reason);
    }
}

#[test]
fn a_wrong_graph_gets_the_place_and_the_reason() {
    let grammar = Grammar::from_rules(TYPES).unwrap();
    for (text, reason) in [
        ("a, ^a |- tag(a, b)", "twice"),
        ("^?x(a, b)", "only a rule"),
        ("tag(a, b), ^a != b", "only a rule"),
        ("^c |- tag(a, b)", "no edge gives `c` a sort"),
        (r#"{"format": ^2, "vertices": []}"#, "only format 1"),
        (r#"{"nodes": []^}"#, "missing field `format`"),
        (r#"{"format": 1, "vertices^": []}"#, "unknown field"),
        (r#"{"format": 1, "nodes": [{"name": ^"a b", "sort": "s"}]}"#, "expected a name"),
        (r#"{"format": 1, "interface": [^7]}"#, "expected a name"),
        ("{\"format\": 1,\n\"edges\": [{\"type\": ^\"tag\", \"nodes\": []}]}", "takes 2 nodes"),
    ] {
        refuses(|text| grammar.parse(text), text, reason);
    }
}
