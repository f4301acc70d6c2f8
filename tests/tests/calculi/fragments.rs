//! The memo rewrites fragments of large boxes, and must give just the steps of the whole state.

use std::sync::Arc;

use ambigraph_calculus::Calculus;
use ambigraph_random::{Rng, show};
use ambigraph_syntax::{Head, Kind, Name, Part, Replication, Term};
use ambigraph_tests::for_seeds;

use crate::census::Census;
use crate::features::{MESSAGES, PROCESSES, TESTS};
use crate::processes::{Random, names};
use crate::random_rules::rule_file_with;
use crate::stored::term;
use crate::subject::Subject;

/// `term` with some parts doubled or replicated, and with more in its boxes.
fn crowded(random: &mut Random<'_>, term: &Term, scope: &[Name]) -> Term {
    let signature = random.signature;
    let part = |part: Part<'_>| {
        let is_box = |name| signature.operator(name).is_some_and(|it| it.kind == Kind::Box);
        let part = match part.head() {
            Head::Op(name, _) if is_box(name) => {
                let body = crowded(random, &part.body().to_term(), scope);
                Term::node(part.head().clone(), body.par(random.noise(scope, 1)))
            }
            Head::New(_) => return part.process().to_term(),
            _ => part.process().to_term(),
        };
        match random.rng.u32(..100) {
            85.. => part.clone().par(part),
            81.. if signature.replication == Replication::Any => Term::node(Head::Bang, part),
            _ => part,
        }
    };
    term.parts().map(part).collect()
}

/// Redexes over few names, in boxes that are mostly too large to be one word.
pub(crate) fn crowd(subject: &Subject, random: &mut Random<'_>, scope: &[Name]) -> Term {
    let (lefts, mut process) = (subject.lefts(), Term::nil());
    random.rich = random.chance(60);
    for _ in 0..random.rng.usize(2..=3) {
        let (left, loss) = (random.pick(&lefts), random.pick(&[0, 0, 25]));
        let redex = random.redex(left, scope, loss);
        process = process.par(crowded(random, &redex, scope));
        while let Some(op) =
            random.operator(|it| it.kind == Kind::Box).filter(|_| random.chance(25))
        {
            process = Term::node(random.head(op, &mut scope.to_vec(), "v").0, process);
        }
    }
    process
}

/// Checks one such process. Every other one has private names, which may be fixed.
fn check(subject: &Subject, seed: u64, census: &mut Census) {
    let (mut random, scope) = (subject.random(seed), names(&["a", "b", "c"]));
    let mut process = crowd(subject, &mut random, &scope);
    if seed % 2 == 1 {
        process = Term::node(Head::New(scope), process);
    }
    let process = subject.parse(&subject.typed(&mut random, &process));
    let (space, walked) = subject.check_stored(&process, 6);
    let is_large = |part: Part<'_>| {
        let Head::Op(name, _) = part.head() else { return false };
        let is_box = random.signature.operator(name).is_some_and(|it| it.kind == Kind::Box);
        is_box && part.body().parts().count() >= 3
    };
    for (state, steps) in walked {
        if term(&space, &state).process().descendants().any(is_large) {
            census.add("a step by a large box", steps.len());
            census.add("that with fixed names", steps.len() * space.fixed_names().min(1));
        }
    }
}

#[test]
fn large_boxes_step_as_terms_do_in_the_shipped_calculi() {
    for name in [
        "ambients",
        "safe-ambients",
        "robust-ambients",
        "boxed-ambients",
        "bioambients",
        "push-pull",
    ] {
        let (subject, mut census) = (Subject::built_in(name), Census::default());
        for_seeds(60, |seed| check(&subject, seed, &mut census));
        census.assert_met(&["a step by a large box"], 100);
        census.assert_met(&["that with fixed names"], 20);
    }
}

/// A random rule file, unless a rule may not do what it drew.
fn random_rules(seed: u64) -> Option<String> {
    let features = [&[][..], &[], TESTS, MESSAGES, PROCESSES][seed as usize % 5];
    let more = [&[("box amb", 100)], features].concat();
    let rules = rule_file_with(&mut Rng::with_seed(seed), &more, seed.is_multiple_of(4));
    show(|| &rules);
    Calculus::from_rules(&rules).is_ok().then_some(rules)
}

#[test]
fn large_boxes_step_as_terms_do_under_random_rules() {
    let mut census = Census::default();
    for_seeds(200, |seed| {
        let Some(rules) = random_rules(seed) else { return };
        let mut subject = Subject::new(rules.clone(), &rules);
        (subject.recursive, subject.paths) = (seed % 3 == 0, true);
        (0..2).for_each(|case| check(&subject, 2 * seed + case, &mut census));
    });
    census.assert_met(&["a step by a large box", "that with fixed names"], 200);
}

/// Offers are remembered item by item. Where unused names are kept, no box is looked into.
#[test]
fn labelled_steps_and_kept_names_follow_the_plain_path() {
    let mut census = Census::default();
    for_seeds(200, |seed| {
        let Some(rules) = random_rules(seed) else { return };
        let (subject, scope) = (Subject::new(rules.clone(), &rules), names(&["a", "b", "c"]));
        let process = crowd(&subject, &mut subject.random(seed), &scope);
        let process = subject.reparsed(&Term::node(Head::New(scope[1..].to_vec()), process));
        show(|| subject.show(&process));
        let (what, spaces) = if subject.calculus.keeps_variables() {
            let keeping = Arc::new(Calculus::from_rules(&rules).unwrap().keep_unused_names(true));
            ("a step that keeps names", [(); 2].map(|()| keeping.space(&process, None).unwrap()))
        } else {
            ("a transition", [(); 2].map(|()| subject.calculus.lts(&process, None).unwrap()))
        };
        census.add(what, subject.walk(&spaces, 0, 4).iter().map(|it| it.1.len()).sum());
    });
    census.assert_met(&["a step that keeps names", "a transition"], 100);
}

/// Checks each of `processes`, which must step, alone and inside boxes.
fn check_all(subject: &Subject, processes: &[&str]) {
    for process in processes {
        for text in [process.to_string(), format!("w[w[{process}]]"), format!("w[{process}] | v[]")]
        {
            let (_, walked) = subject.check_stored(&subject.parse(&text), 25);
            assert!(!walked[0].1.is_empty(), "{text} has no step");
        }
    }
}

#[test]
fn twins_meet_each_other_and_third_parties() {
    let ambients = [
        "n[in n | a[] | b[] | c[]] | n[in n | a[] | b[] | c[]] | n[in n | a[] | b[] | c[]]",
        "n[in m | in m | a[] | b[]] | n[in m | in m | a[] | b[]] | m[] | m[]",
        "m[n[out m | a[] | b[]] | n[out m | a[] | b[]]] | m[n[out m | a[] | b[]] | n[out m | a[] | b[]]]",
        "(new k)(open k | k[a[]] | n[in n.k[]]) | (new k)(open k | k[a[]] | n[in n.k[]])",
    ];
    check_all(&Subject::built_in("ambients"), &ambients);
    let safe = [
        "n[in n | in_ n | a[] | b[]] | n[in n | in_ n | a[] | b[]]",
        "m[n[out m | a[] | b[] | c[]] | out_ m | out_ m | !out_ m.a[]]",
        "m[(new k)(k[out m] | out_ m.k[]) | a[] | b[]]",
        "m[!(n[out m] | out_ m) | a[] | b[] | c[]]",
    ];
    check_all(&Subject::built_in("safe-ambients"), &safe);
}

#[test]
fn a_box_that_changes_may_become_a_spare_copy() {
    let processes = [
        "n[open a | a[] | b[] | c[] | d[]] | !n[b[] | c[] | d[]]",
        "n[in m | a[] | b[] | c[]] | m[!n[a[] | b[] | c[]] | d[] | e[]]",
        "open n | n[a[] | b[] | c[]] | !a[]",
        "open n | n[!a[] | b[] | c[]] | a[]",
        "m[n[out m] | a[] | b[]] | !m[a[] | b[]]",
        "open a.b[] | a[] | c[] | !(b[] | c[])",
        "open a.b[] | a[!b[] | c[] | d[]]",
    ];
    check_all(&Subject::built_in("ambients"), &processes);
}

#[test]
fn boxes_shrink_to_words_and_states_to_nothing() {
    let deep = format!("{}open a | a[]{}", "n[".repeat(70), "]".repeat(70));
    let processes =
        ["open a | a[]", "open a | a[b[]]", "open a | a[open b | b[open c | c[]]]", &deep];
    check_all(&Subject::built_in("ambients"), &processes);
}

#[test]
fn rules_may_do_more_to_a_body_than_move_it() {
    let rules = [
        "act n.P | n[Q] -> P",
        "act n.P | n[Q] -> P | n[Q] | n[Q]",
        "act n.P | n[Q] -> P | n[Q] | act n.Q",
        "act n.P | n[Q] -> P | n[Q] | !Q",
        "act n.P | n[Q] -> P | n[Q] | pack<Q>",
        "act n.P | n[Q] -> P | wall n[Q]",
        "act n.P | n[Q] -> (new k)(act k.P | k[Q])",
        "act n.P | n[] -> P",
        "n[act m.P] -> P",
        "n[m[Q]] -> m[Q]",
        "n[act m.P | act k.Q | act l.R | S] -> n[P | Q | R | S]",
    ];
    let process = "act a.b[] | a[] | c[act d] | a[b[] | c[] | d[]] | e[act b | act c | act d | f[]] | g[a[b[] | c[] | d[]]]";
    for rule in rules {
        let declarations = "box amb\nbox wall scope\nprefix act(name)\nreplication\n";
        let rules = format!("{declarations}atom pack(process) = \"pack<_>\"\nrule r: {rule}\n");
        check_all(&Subject::new(rules.clone(), &rules), &[process]);
    }
}
