//! For each side condition of deciding on the LTS, of lemmas with variables, and of the laws in
//! calculi with tests: a false claim that only this condition stops.
//!
//! The search may refute a pair before it tries a proof, so these go straight to the checker.

use ambigraph_equiv::{Budget, Certificate, Relation, Verdict, decide};
use serde_json::{Value, json};

use crate::oracle::{Observed, THOROUGH, observe};
use crate::subject::{Subject, rules};

/// `pair` is told apart by `context`, with `values` for its variables, and `proof` is rejected.
#[track_caller]
pub(crate) fn refuses(
    rules: &str,
    pair: &str,
    (context, values): (&str, &[(&str, &str)]),
    proof: &Value,
) {
    let subject = Subject::new(rules);
    let values = values.iter().map(|&(x, value)| (x.into(), subject.parse(value))).collect();
    let instance = subject.pair(pair).map(|side| side.instantiate(&values, &Default::default()));
    let seen =
        observe(&subject.witness, Relation::Barbed, &subject.parse(context), &instance, THOROUGH);
    assert_eq!(seen, Observed::Apart, "{pair} in {context}");
    assert!(!verifies(rules, "barbed", pair, proof), "{pair} is proved by {proof}");
}

pub(crate) fn verifies(rules: &str, relation: &str, pair: &str, proof: &Value) -> bool {
    certificate(rules, relation, pair, proof).verify().is_ok()
}

pub(crate) fn certificate(rules: &str, relation: &str, pair: &str, proof: &Value) -> Certificate {
    let (left, right) = pair.split_once(" ~ ").unwrap();
    let (definitions, right) =
        right.rsplit_once(';').map_or((None, right), |it| (Some(format!("{};", it.0)), it.1));
    let certificate = json!({
        "format": "ambigraph-certificate", "version": 1, "rules": rules,
        "relation": relation, "left": left, "right": right, "proof": proof,
        "definitions": definitions,
    });
    Certificate::from_json(&certificate.to_string()).unwrap()
}

fn on_the_lts() -> [Value; 2] {
    [json!({ "method": "partition", "states": 9 }), json!({ "method": "game", "positions": 9 })]
}

pub(crate) fn by_law(law: &str, [context, from, to]: [&str; 3]) -> Value {
    let step = json!({ "context": context, "from": from, "to": to, "by": { "law": law } });
    json!({ "method": "equations", "lemmas": [], "left": [step], "right": [] })
}

#[test]
fn these_proofs_hold_where_their_conditions_do() {
    for proof in on_the_lts() {
        assert!(verifies(rules("ccs"), "barbed", "tau.a.P ~ a.P", &proof));
        assert!(verifies(rules("ccs"), "traces", "a.(b + c) ~ a.b + a.c", &proof));
    }
    let step = by_law("isolated-step", ["a(x).-", "tau.[c=b]d<>", "0"]);
    assert!(verifies(rules("pi"), "barbed", "a(x).tau.[c=b]d<> ~ a(x).0", &step));
    let mute = by_law("mute-box", ["-", "n[a[R]]", "0"]);
    assert!(verifies(rules("safe-ambients"), "barbed", "n[a[R]] ~ 0", &mute));
}

#[test]
fn a_context_must_see_no_more_than_labels_and_barbs() {
    let flags = "atom flag(name) \n atom mark(name) \n atom both(name, name) \n";
    let lists = "prefix send(name, names) = \"_<_>\" \n prefix eat(name) \n prefix nibble(name)
        rule eat: eat a.P + M | a<b*>.Q + N -> P | Q
        rule none: nibble a.P + M | a<>.Q + N -> P | Q
        rule one: nibble a.P + M | a<b>.Q + N -> P | Q
        rule two: nibble a.P + M | a<b, c>.Q + N -> P | Q";
    for (added, pair, context) in [
        (
            "prefix twice() \n rule twice: twice.P + M -> P | P",
            "(new k)('k | k.k.a) ~ 0",
            "twice.-",
        ),
        ("prefix peek() \n rule peek: peek.(tau.P + N) + M -> P", "tau.a ~ a", "peek.-"),
        (&format!("{flags} barb n: flag n"), "flag a ~ 0", "-"),
        (&format!("{flags} barb n: flag n | mark n"), "flag a ~ 0", "- | mark a"),
        (&format!("{flags} barb n: both n h if h free"), "both a b ~ both a c", "(new b)-"),
        (lists, "eat a ~ nibble a", "- | a<b, b, b>.c"),
    ] {
        let rules = format!("{}{added}", rules("ccs"));
        on_the_lts().iter().for_each(|proof| refuses(&rules, pair, (context, &[]), proof));
    }
}

#[test]
fn a_label_says_what_becomes_of_the_context() {
    let rules = "prefix take(name) \n prefix drop(name) \n prefix give(name) \n barb a: give a.P
        rule take: take a.P | give a.Q -> P | Q \n rule drop: drop a.P | give a.Q -> P";
    for proof in on_the_lts() {
        refuses(rules, "take a ~ drop a", ("- | give a.give b", &[]), &proof);
    }
}

#[test]
fn a_variable_that_stays_in_a_state_may_act() {
    let boxing = "box amb \n prefix up() \n prefix down() \n prefix go() \n barb n: n[P]
        rule up: up.P | go.Q -> P | Q \n rule down: down.P | go.Q -> P | (new n)n[Q]";
    for proof in on_the_lts() {
        refuses(boxing, "up ~ down", ("- | go.a[]", &[]), &proof);
        refuses(rules("async-pi"), "P ~ 0", ("-", &[("P", "a<b>")]), &proof);
    }
}

#[test]
fn a_bound_name_of_a_rule_is_not_its_free_namesake() {
    let operators =
        "prefix get(name, bind) \n atom put(name, name) \n atom sig(name) \n barb a: sig a";
    for (rule, pair) in [
        ("get a a.P | put a b -> P{b/a}", "put a b ~ put c b"),
        ("get a b.P | put a b -> P{b/b}", "put a b ~ put a c"),
    ] {
        // `- | get a z.sig z` tells both pairs apart.
        let rules = format!("{operators} \n rule r: {rule}");
        assert!(on_the_lts().iter().all(|proof| !verifies(&rules, "barbed", pair, proof)));
    }
}

#[test]
fn a_barb_that_no_label_tells_is_observed() {
    let rules = rules("pi").replace(
        "a(x*).P + M | a<b*>.Q + N -> P{b*/x*}",
        "a(x, y*).P + M | a<b, c*>.Q + N -> P{b/x, c*/y*}",
    );
    let kept = rules.lines().filter(|line| !line.starts_with("barb") && !line.starts_with("name"));
    let rules = Vec::from_iter(kept.chain(["barb a: a<b*, c*>.P + M"])).join("\n");
    on_the_lts().iter().for_each(|proof| refuses(&rules, "a<> ~ 0", ("-", &[]), proof));
}

#[test]
fn a_variable_that_a_call_would_seem_to_capture_is_refused() {
    let (pi, lets) = (Subject::built_in("pi"), "let A(X) = a(x).X + b<>.A(X);");
    let pair = pi.pair(&format!("{lets} A(P) ~ {lets} a(x).P + b<>.A(P)"));
    assert_eq!(pi.theory.calculus().congruent(&pair[0], &pair[1]), None);
    assert!(decide(&pi.theory, Relation::Barbed, pair.each_ref(), &Budget::steps(100)).is_err());
}

#[test]
fn names_and_variables_are_those_of_both_sides() {
    for (pair, context, value) in [
        ("a(x).[x=b]c<> ~ a(x).0", "- | a<b>", "0"),
        ("a(x).0 ~ a(x).[x=b]c<>", "- | a<b>", "0"),
        ("a(x).[x!=a]c<> ~ a(x).0", "- | a<b>", "0"),
        ("a<b> ~ a<c>", "- | a(x).x<>", "0"),
        ("(new k)a<k>.k() ~ (new k)a<k>", "- | a(x).x<>.c<>", "0"),
        ("a().P ~ a().Q", "- | a<>", "c<>"),
        ("a(x).P ~ a(y).P", "- | a<b>", "x<>"),
        ("P{a/x} ~ P{b/x}", "-", "x<>"),
    ] {
        for proof in on_the_lts() {
            refuses(rules("pi"), pair, (context, &[("P", value), ("Q", "0")]), &proof);
        }
    }
}

#[test]
fn observation_counts_the_first_silent_step() {
    let step = by_law("isolated-step", ["- | b", "tau.a", "a"]);
    assert!(verifies(rules("ccs"), "barbed", "tau.a | b ~ a | b", &step));
    for proof in on_the_lts().iter().chain([&step]) {
        assert!(verifies(rules("ccs"), "barbed", "tau.a | b ~ a | b", proof));
        assert!(!verifies(rules("ccs"), "observation", "tau.a | b ~ a | b", proof));
    }
    let step = by_law("isolated-step", ["-", "tau.a", "a"]);
    for proof in on_the_lts().iter().chain([&step]) {
        assert!(!verifies(rules("ccs"), "observation", "tau.a ~ a", proof));
    }
}

#[test]
fn a_variable_of_a_lemma_waits_and_is_never_captured() {
    let pair = |left, right| json!({ "left": left, "right": right, "barbs": [], "answers": [] });
    let is_nil = |from| {
        let step = json!({ "context": "-", "from": from, "to": "0", "by": { "lemma": 1 } });
        let lemmas = json!([[pair(from, "0"), pair("0", from)]]);
        json!({ "method": "equations", "lemmas": lemmas, "left": [step], "right": [] })
    };
    refuses(rules("ambients"), "P ~ 0", ("-", &[("P", "a[]")]), &is_nil("P"));
    let peeking = "atom flag(name) \n prefix peek() \n barb a: flag a
        rule peek: peek.(flag a | P) -> flag a";
    refuses(peeking, "peek.P ~ 0", ("-", &[("P", "flag a")]), &is_nil("peek.P"));
    assert!(!verifies(peeking, "strong", "peek.P ~ 0", &is_nil("peek.P")));

    let wrapping = format!("{}prefix wrap() \n rule wrap: wrap.P -> (x).P", rules("ambients"));
    let subject = Subject::new(&wrapping);
    subject.doubts("wrap.x[] ~ (x).x[]", "- | <b>");
    let verdict = subject.decide(Relation::Barbed, &subject.pair("wrap.P ~ (x).P"), 6000);
    assert!(!matches!(verdict, Verdict::Equivalent(_)));
}

#[test]
fn a_test_hides_nothing_from_a_law() {
    let step = by_law("isolated-step", ["a(x).-", "tau.[x=b]d<>", "0"]);
    refuses(rules("pi"), "a(x).tau.[x=b]d<> ~ a(x).0", ("- | a<b>", &[]), &step);
    let step = by_law("inert", ["a(x).-", "(new c)c<>", "[x=b]d<>"]);
    refuses(rules("pi"), "a(x).(new c)c<> ~ a(x).[x=b]d<>", ("- | a<b>", &[]), &step);
    let step = by_law("inert", ["c(x).-", "0", "A(x)"]);
    refuses(rules("pi"), "c(x).0 ~ let A(x) = [x=a]b<>.A(x); c(x).A(x)", ("- | c<a>", &[]), &step);
    let step = by_law("inert", ["-", "[a=a]P", "0"]);
    refuses(rules("pi"), "[a=a]P ~ 0", ("-", &[("P", "d<>")]), &step);
}

#[test]
fn a_mute_box_holds_only_boxes_for_ever() {
    let safe = rules("safe-ambients");
    let bursting = format!("{safe}prefix burst() \n rule burst: n[burst.P | Q] -> P | Q");
    for (rules, from, context, value) in [
        (rules("ambients"), "n[a[R]]", "-", "0"),
        (safe, "n[R]", "- | open n.c[open_ c]", "open_ n"),
        (safe, "n[open_ n | a[R]]", "- | open n.c[open_ c]", "0"),
        (&bursting, "n[a[R]]", "- | open n.c[open_ c]", "burst.open_ n"),
    ] {
        let step = by_law("mute-box", ["-", from, "0"]);
        refuses(rules, &format!("{from} ~ 0"), (context, &[("R", value)]), &step);
    }
}
