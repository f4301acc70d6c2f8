//! Small cases of the full calculus, each worked out from the reduction rules.

use std::collections::BTreeSet;

use std::sync::Arc;

use ambigraph_calculus::Calculus;
use ambigraph_explore::{Expander, System};

fn ambients() -> Arc<Calculus> {
    Calculus::built_in("ambients").expect("the built-in rules load").into()
}

fn reducts(text: &str) -> Vec<String> {
    let calculus = ambients();
    let reducts = calculus.reducts(&calculus.parse(text).unwrap()).unwrap();
    reducts.iter().map(|reduct| calculus.print(&reduct.target)).collect()
}

fn labels(text: &str) -> Vec<String> {
    let calculus = ambients();
    let labels = calculus.labels(&calculus.parse(text).unwrap()).unwrap();
    let print = |term| calculus.print(term);
    labels
        .iter()
        .map(|t| format!("{}: {} => {}", t.rule, print(&t.label), print(&t.target)))
        .collect()
}

fn congruent(left: &str, right: &str) -> Option<bool> {
    let calculus = ambients();
    calculus.congruent(&calculus.parse(left).unwrap(), &calculus.parse(right).unwrap())
}

/// The number of states, each of which must also survive the trip between machines.
fn states(text: &str) -> usize {
    let calculus = ambients();
    let term = calculus.parse(text).unwrap();
    let [space, remote] = [(); 2].map(|()| calculus.space(&term, None).unwrap());
    let (mut here, mut there) = (space.expander(), remote.expander());
    let mut pending = vec![space.initial().to_vec()];
    let mut seen = BTreeSet::from_iter(pending.clone());
    while let Some(state) = pending.pop() {
        let (mut wire, mut imported, mut back) = (Vec::new(), Vec::new(), Vec::new());
        here.export(&state, &mut wire);
        there.import(&wire, &mut imported);
        there.export(&imported, &mut back);
        assert_eq!(wire, back);
        let add = |_, target: &[u8]| {
            pending.extend(seen.insert(target.to_vec()).then(|| target.to_vec()))
        };
        here.successors(&state, add).unwrap();
    }
    seen.len()
}

#[test]
fn the_running_example_has_five_transitions() {
    assert_eq!(
        labels("(new n)(n[in m] | m[out m])"),
        [
            "InTau: - => (new n)m[n[] | out m]",
            "InAmb: - | m[X1] => (new n)(m[out m] | m[n[] | X1])",
            "CoIn: - | ?x[in m.X1 | X2] => (new n)(n[in m] | m[out m | ?x[X1 | X2]])",
            "OutAmb: m[- | X1] => (new n)(m[] | m[n[in m] | X1])",
            "CoOpen: - | open m.X1 => (new n)(n[in m] | out m | X1)",
        ]
    );
}

#[test]
fn messages_are_borrowed_too() {
    assert_eq!(labels("<a>"), ["Output: - | (x).X1 => X1{a/x}"]);
    assert_eq!(labels("(y).y[]"), ["Input: - | <?x> => ?x[]"]);
    assert_eq!(reducts("<a> | (x).X1"), ["X1{a/x}"]);
}

#[test]
fn a_path_is_spliced_or_gets_stuck() {
    assert_eq!(reducts("<in a.out a> | (x).b[x.c[]]"), ["b[in a.out a.c[]]"]);
    assert_eq!(
        reducts("<in a> | (x).(x[open b | b[]] | in x)"),
        ["(in a)[open b | b[]] | in (in a)"]
    );
    assert_eq!(reducts("(in a)[open b | b[]]"), [""; 0]);
    assert_eq!(reducts("<eps> | (x).(x.n)[x.c[]]"), ["n[c[]]"]);
}

#[test]
fn a_private_name_keeps_its_spelling_unless_it_would_capture() {
    assert_eq!(reducts("<n> | (x).(new n)(x[] | open n)"), ["(new n)open n | n[]"]);
    assert_eq!(reducts("<n> | (x).(new n)x[open n]"), ["(new n1)n[open n1]"]);
}

#[test]
fn replication_unfolds_on_demand() {
    assert_eq!(reducts("!a[in a]"), ["!a[in a] | a[a[] | in a]"]);
    assert_eq!(reducts("!(new n)n[in n]"), [""; 0]);
    assert_eq!(states("!(open a | a[])"), 1);
    assert_eq!(states("!open c | !(open c | c[])"), 1);
    assert_eq!(states("!(open c | c[]) | !(k[] | open c | c[])"), 1);
    assert_eq!(states("!(x).0 | !(<c> | (x).0 | <c>)"), 2);
    assert_eq!(states("!!!!!!!!!!!!(open a | a[])"), 1);
    assert_eq!(states("!open t.(new n)(n[] | open n) | t[] | t[]"), 6);
    assert_eq!(states("<a> | <b> | !(x).open k.x[in x] | k[]"), 8);
}

#[test]
fn spare_copies_are_absorbed() {
    for (left, right, expected) in [
        ("a[] | !!a[] | !a[]", "!!a[]", Some(true)),
        ("in k.(!0 | !(a[] | b[]) | b[] | a[])", "in k.!(a[] | b[])", Some(true)),
        ("(new m)m[in m] | !(new n)n[in n]", "!(new n)n[in n]", Some(true)),
        ("(new m)(m[] | open m | !(new n)n[])", "(new m)open m | !(new n)n[]", Some(false)),
        ("!(new m)(m[] | !(new n)n[])", "!((new m)m[] | !(new n)n[])", Some(true)),
        ("(new m)!(m[] | !(new n)n[])", "!!(new n)n[]", Some(false)),
        ("(x).(x[] | !(new n)n[])", "(x).!(new n)n[]", Some(false)),
        ("(new n)!n[]", "!(new n)n[]", Some(false)),
        ("!a[] | !(a[] | b[]) | b[]", "!a[] | !(a[] | b[])", Some(true)),
        ("!a[] | !(a[] | b[]) | b[b[]]", "!a[] | !(a[] | b[])", Some(false)),
        ("!a[] | !a[]", "!a[]", Some(false)),
        ("a[] | !(a[] | b[]) | !(b[] | c[])", "c[] | !(a[] | b[]) | !(b[] | c[])", None),
    ] {
        assert_eq!(congruent(left, right), expected, "{left} against {right}");
    }
}

#[test]
fn a_symmetric_continuation_has_one_spelling() {
    let body = |a, b| format!("open k.open s.({a}[] | {b}[])");
    let text = format!("(new a, b)(k[] | {} | {} | a[in z] | b[])", body("a", "b"), body("b", "a"));
    assert_eq!(states(&text), 2);
    assert_eq!(states("(new a, b)open k.(c[<in a>] | open c | c[<in b>] | d[]) | k[]"), 3);
    let marked = "(new a, b)(open a | k[] | open k.open s.(c[a[]] | c[b[]]) | open k.open s.(c[b[]] | c[a[]]))";
    assert_eq!(states(marked), 2);
}

#[test]
fn alike_agents_around_a_private_hub_step_once() {
    let agents = vec!["(new p)p[in s]"; 3000].join(" | ");
    assert_eq!(reducts(&format!("(new s)(s[] | {agents})")).len(), 1);
    let agents = vec!["(new p)p[in s]"; 40].join(" | ");
    assert_eq!(states(&format!("(new s)(s[] | {agents})")), 41);
}

#[test]
fn a_state_limit_does_not_wait_for_all_steps_of_a_wide_state() {
    let agents: Vec<_> = (0..2000).map(|i| format!("p{i}[in s]")).collect();
    let calculus = ambients();
    let term = calculus.parse(&format!("s[] | {}", agents.join(" | "))).unwrap();
    let (space, mut calls) = (calculus.space(&term, None).unwrap(), 0);
    let until_third = |_, _: &[u8]| {
        calls += 1;
        calls < 3
    };
    space.expander().successors_while(space.initial(), until_third).unwrap();
    assert_eq!(calls, 3);
}

#[test]
fn a_list_of_steps_that_would_fill_the_memory_is_refused() {
    let agents: Vec<_> = (0..5000).map(|i| format!("p{i}[in s]")).collect();
    let calculus = ambients();
    let term = calculus.parse(&format!("s[] | {}", agents.join(" | "))).unwrap();
    assert!(calculus.reducts(&term).is_err() && calculus.labels(&term).is_err());
    assert!(calculus.reduct(&term, |_| 0).unwrap().is_some());
}

#[test]
fn a_wide_replicated_body_is_searched_by_name() {
    let parts: Vec<_> = (0..200).map(|i| format!("a{i}[] | open b{i}")).collect();
    let reducts = reducts(&format!("!({} | open a7 | c[in a9]) | b3[]", parts.join(" | ")));
    // A partner from a second copy leaves a whole copy over, which is absorbed.
    assert_eq!(reducts.len(), 3);
}

#[test]
fn a_copy_is_absorbed_after_another_deeper_down() {
    let body = "(new k)open k.(k[] | k[] | x[])";
    let server = format!("!{}", body.replace("x[]", "n[]"));
    let late = format!("<n> | (x).({body} | a[b[!x[] | n[]]]) | {server}");
    let (calculus, end) = (ambients(), format!("a[b[!n[]]] | {server}"));
    let space = calculus.space(&calculus.parse(&late).unwrap(), None).unwrap();
    let mut targets = Vec::new();
    let print = |state: &[u8]| space.read(&space.unpack(state)).to_string();
    space.expander().successors(space.initial(), |_, state| targets.push(print(state))).unwrap();
    assert_eq!(targets.len(), 1);
    assert_eq!(targets[0].matches("open").count(), 1, "{targets:?}");
    assert_eq!(congruent(&targets[0], &end), Some(true));
}

#[test]
fn unused_names_can_be_kept() {
    let calculus = Calculus::built_in("ambients").unwrap().keep_unused_names(true);
    let key = |text| calculus.key(&calculus.parse(text).unwrap());
    assert_ne!(key("(new n)0"), key("0"));
    assert_ne!(key("in a.!b[(new c)0]"), key("in a.!b[]"));
    assert_eq!(key("c[(new n)n[] | !(new n)n[]]"), key("c[!(new n)n[]]"));
    assert_eq!(key("open c.(in c | c[] | !(in c | c[]))"), key("open c.!(in c | c[])"));
}
