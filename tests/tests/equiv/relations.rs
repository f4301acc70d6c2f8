//! The relations other than the default.

use ambigraph_calculus::Grammar;
use ambigraph_equiv::Relation::{Action, Barbed, Late, May, Strong};
use ambigraph_equiv::{Budget, Verdict, decide, decide_graphs};
use ambigraph_semantics::ambients::Process;
use ambigraph_semantics::merro_zappa_nardelli::check_system;
use ambigraph_syntax::Head;

use crate::laws::cases;
use crate::subject::{Subject, rules};

#[test]
fn strong_bisimilarity_sees_silent_steps_and_private_moves() {
    let ambients = Subject::built_in("ambients");
    assert_eq!(ambients.refutes(Strong, "(new n)n[in k] ~ 0").context, "- | k[]");
    ambients.decides(
        Strong,
        "= (new n)n[] ~ 0
         = in n.in n ~ in n | in n
         = !a[] | !a[] ~ !a[]
         / (x).<x> ~ 0
         / (new n)(n[] | open n) ~ 0
         / a[b[]] ~ a[]",
    );
    Subject::built_in("ccs").decides(Strong, "= a | b ~ a.b + b.a\n / tau.a ~ a");
}

/// `one k` has the label `- | two ?x`, whose instance for `k` is the label of `same k`.
#[test]
fn a_general_label_answers_its_instances() {
    let subject = Subject::new(
        "prefix one(name)\nprefix same(name)\nprefix two(name)\nchoice
         rule any: one n.P + M | two m.Q + N -> P | Q
         rule same: same n.P + M | two n.Q + N -> P | Q",
    );
    let pair = subject.pair("one k.(new n)same n + same k ~ one k");
    assert!(!matches!(subject.decide(Strong, &pair, 5_000), Verdict::Different(_)));
    subject.decides(Strong, "/ same k ~ one k");
}

#[test]
fn late_bisimilarity_decides_the_cases_that_are_systems() {
    let (ambients, mut systems) = (Subject::built_in("ambients"), 0);
    for (pair, is_equivalent) in cases() {
        let terms = ambients.pair(&pair);
        if terms.iter().all(|term| check_system(&Process::from_term(term).unwrap()).is_ok()) {
            systems += 1;
            ambients.decides(Late, &format!("{} {pair}", if is_equivalent { '=' } else { '/' }));
        } else {
            assert!(decide(&ambients.theory, Late, terms.each_ref(), &Budget::steps(1)).is_err());
        }
    }
    assert!(systems >= 12, "{systems}");
}

/// Gordon and Cardelli's Examples 1 to 4, and the `out p` of their Section 4.3.
#[test]
fn may_testing_gives_a_harness_and_a_name() {
    let ambients = Subject::built_in("ambients");
    for pair in ["m[] ~ n[]", "open m ~ open n", "out p ~ 0"] {
        let found = ambients.refutes(May, pair);
        assert!(found.barb.is_some(), "{pair}");
        let context = ambients.parse(&found.context);
        for part in context.process().descendants() {
            let has_hole = part.children().nodes().iter().any(|node| node.head == Head::Hole);
            assert!(!has_hole || matches!(part.head(), Head::Op(op, _) if &**op == "amb"));
        }
    }
    ambients.decides(
        May,
        "= (new n)(n[] | open n.a[in b]) ~ a[in b]
         = (new n)n[in a | b[out a] | <c>] ~ 0",
    );
    let choice = "(new o)(o[] | open o.a[] | open o) ~ a[]";
    ambients.proves(May, choice);
    ambients.refutes(Barbed, choice);
}

#[test]
fn action_bisimilarity_is_strong_and_looks_into_ambients() {
    Subject::built_in("ambients").decides(
        Action,
        "= (new n)n[] ~ 0
         = in n.in n ~ in n | in n
         = !in a | !in a ~ !in a
         = a[(new n)in n] ~ a[]
         / (new n)n[in k] ~ 0
         / (new n)(n[] | open n) ~ 0
         / a[b[]] ~ a[]",
    );
}

#[test]
fn graphs_are_compared_on_their_borrowed_contexts() {
    let verdict = |name, pair: [&str; 2]| {
        let grammar = Grammar::from_rules(rules(name)).unwrap();
        let pair = pair.map(|text| grammar.parse(text).unwrap());
        let outcome =
            decide_graphs((&grammar, rules(name)), pair.each_ref(), &Budget::steps(5_000));
        outcome.ok().map(|outcome| match outcome.verdict {
            Verdict::Equivalent(_) => true,
            Verdict::Different(_) => false,
            Verdict::Unknown(limit) => panic!("{pair:?}: {limit}"),
        })
    };
    assert_eq!(verdict("philosophers", ["a |- free(a), free(b)", "a |- free(a)"]), Some(true));
    assert_eq!(verdict("philosophers", ["a |- free(a)", "a |- "]), Some(false));
    assert_eq!(verdict("token-ring", ["a |- link(a, b)", "a |- link(a, c)"]), Some(true));
    assert_eq!(verdict("token-ring", ["a |- token(a)", "a |- "]), Some(false));
    // A part that is cut off is garbage only if it has no step.
    assert_eq!(verdict("token-ring", ["a |- link(a, b), token(c)", "a |- link(a, b)"]), Some(true));
    assert_eq!(verdict("token-ring", ["a |- link(b, c)", "a |- "]), Some(false));
    assert_eq!(verdict("token-ring", ["a |- link(b, c), token(d)", "a |- link(b, c)"]), Some(true));
    // `join` can link any vertex to a borrowed one.
    assert_eq!(verdict("growing-graph", ["a |- a, b", "a |- a"]), Some(false));
    assert_eq!(verdict("token-ring", ["a |- token(a)", "b |- token(b)"]), None);
}
