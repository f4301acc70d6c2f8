//! Private names that a state identifies are stored as constants are. That must change no count.

use std::collections::BTreeSet;

use ambigraph_calculus::Space;
use ambigraph_explore::{Expander, System};
use ambigraph_random::{Rng, show};
use ambigraph_syntax::{Head, Term, share_definitions};
use ambigraph_tests::for_seeds;
use itertools::Itertools;

use crate::census::Census;
use crate::fragments::crowd;
use crate::processes::names;
use crate::stored::{Stored, steps, term};
use crate::subject::Subject;

/// Agents of the π-calculus that call each other over four private names and a free one. They
/// permute their parameters and pass names, so witnesses come, go and contradict each other.
fn protocol(rng: &mut Rng) -> String {
    let name = |rng: &mut Rng, more: &[&'static str]| {
        *rng.choice(["k", "l", "k", "l", "m", "o", "c"].iter().chain(more).collect_vec()).unwrap()
    };
    let branch = |rng: &mut Rng, mut own: Vec<&'static str>| {
        let channel = name(rng, &own);
        let prefix = match rng.u32(..6) {
            0 | 1 => format!("{channel}()"),
            2 | 3 => format!("{channel}<>"),
            4 => format!("{channel}<{}>", name(rng, &own)),
            _ => {
                own.extend(["y"; 4]);
                format!("{channel}(y)")
            }
        };
        let [a, b] = [(); 2].map(|()| name(rng, &own));
        let call = format!("A{}({a})", rng.u32(..3));
        let rest = match rng.u32(..12) {
            0..6 => call,
            6 => format!("{b}<>.{call}"),
            7 => format!("({b}<> | {call})"),
            8 => format!("[{a}={b}]{call}"),
            9 => format!("(new z)(z<>.{b}() | z().A0(z))"),
            10 => format!("{a}<>.{b}()"),
            _ => "0".to_owned(),
        };
        format!("{prefix}.{rest}")
    };
    let mut text = String::new();
    for agent in 0..3 {
        let body = (0..rng.u32(1..=2)).map(|_| branch(rng, vec!["x"; 3])).join(" + ");
        text += &format!("let A{agent}(x) = {body};\n");
    }
    let part = |_| match rng.u32(..10) {
        0..5 => format!("A{}({})", rng.u32(..3), name(rng, &[])),
        5..9 => branch(rng, Vec::new()),
        _ => format!("!(new z){}", branch(rng, vec!["z"; 7])),
    };
    text += &format!("(new k, l, m, o)({})", (0..6).map(part).join(" | "));
    show(|| &text);
    text
}

/// The private names of a state, and whether one that is not fixed ties parallel parts together.
/// The wire shows that, unless the state goes as it is stored: it starts with the count of items.
fn ties(space: &Space, state: &[u8]) -> Option<(usize, bool)> {
    let (mut wire, term) = (Vec::new(), term(space, state));
    space.expander().export(state, &mut wire);
    let top = term.parts().exactly_one().ok().filter(|it| matches!(it.head(), Head::New(_)))?;
    let is_tied = || usize::from(wire[1]) < top.body().parts().count();
    (wire[0] != 0).then(|| (top.head().binders().count(), is_tied()))
}

#[test]
fn protocols_step_as_terms_do_while_names_lose_and_regain_their_witnesses() {
    let (subject, mut census) = (Subject::built_in("pi"), Census::default());
    for_seeds(500, |seed| {
        let process = subject.parse(&protocol(&mut Rng::with_seed(seed)));
        let (space, walked) = subject.check_stored(&process, 10);
        for (from, steps) in walked.iter().filter(|_| space.fixed_names() > 0) {
            census.add("a step with fixed names", steps.len());
            let Some((names, was_tied)) = ties(&space, from) else { continue };
            let alike =
                steps.iter().filter_map(|it| ties(&space, &it.1)).filter(|it| it.0 == names);
            let changes = alike.filter(|it| it.1 != was_tied).count();
            census.add(if was_tied { "a name regained" } else { "a name lost" }, changes);
        }
    });
    census.assert_met(&["a step with fixed names"], 1000);
    census.assert_met(&["a name lost", "a name regained"], 20);
}

#[test]
fn restricted_processes_step_as_terms_do_in_any_calculus() {
    let scoped = "box amb\nbox wall scope\nprefix act(name)\nprefix go(name)\nreplication\n\
        rule copy: act n.P | wall n[Q] -> P | wall n[Q] | wall n[Q]\n\
        rule leave: wall n[go m.P | Q] -> P | wall n[Q]\n\
        rule enter: go n.P | wall n[Q] -> wall n[P | Q]\n";
    let shipped = ["ccs", "pi", "async-pi", "ho-pi"].map(Subject::built_in);
    for mut subject in shipped.into_iter().chain([Subject::new(scoped.to_owned(), scoped)]) {
        let mut census = Census::default();
        for_seeds(80, |seed| {
            subject.recursive = seed % 3 == 0;
            let (mut random, scope) = (subject.random(seed), names(&["a", "b", "c"]));
            let mut process = crowd(&subject, &mut random, &scope);
            process = Term::node(Head::New(scope), process);
            let mut text = subject.typed(&mut random, &process);
            // A name that a scope owns is copied with it, and may leave it.
            if subject.calculus.signature().operator("wall").is_some() && !subject.recursive {
                text = format!("wall w[{text}] | act w");
            }
            let (space, walked) = subject.check_stored(&subject.parse(&text), 6);
            census.add("a state with fixed names", walked.len() * space.fixed_names().min(1));
        });
        census.assert_met(&["a state with fixed names"], 40);
    }
}

/// For each depth, how many states are new, and their steps and goals.
fn levels(space: &Space, starts: usize) -> Vec<[usize; 3]> {
    let mut level = BTreeSet::from_iter((0..starts).map(|it| space.packed_start(it).to_vec()));
    let (mut expander, mut seen, mut counts) = (space.expander(), level.clone(), Vec::new());
    while !level.is_empty() && seen.len() < 40 && counts.len() < 8 {
        let goals = level.iter().filter(|it| expander.is_goal(it)).count();
        let label = |by| space.action(by).map_or(by, |it| it.label);
        let distinct = |state: &Stored| {
            let all = steps(&mut expander, state).into_iter();
            BTreeSet::from_iter(all.map(|(by, to)| (label(by), to)))
        };
        let targets = Vec::from_iter(level.iter().flat_map(distinct).map(|(_, to)| to));
        counts.push([level.len(), targets.len(), goals]);
        level = targets.into_iter().filter(|it| seen.insert(it.clone())).collect();
    }
    counts
}

/// The terms know no pins and no labels. But beside many idle molecules no name is fixed, so that
/// space is the measure.
#[test]
fn pins_labels_and_second_starts_count_as_with_no_fixed_name() {
    let (subject, mut census) = (Subject::built_in("pi"), Census::default());
    let (calculus, find) = (&subject.calculus, subject.parse("k<>.P | l().Q"));
    for_seeds(160, |seed| {
        let text = protocol(&mut Rng::with_seed(seed));
        // The second start has the same names in other roles.
        let (definitions, start) = text.rsplit_once('\n').unwrap();
        let swapped = start.replace('k', "#").replace('l', "k").replace('#', "l");
        let make = |idle: &str| {
            let one = subject.parse(&format!("{definitions}\n{start}{idle}"));
            let two = subject.parse(&format!("{definitions}\n{swapped}{idle}"));
            let [one, two] = share_definitions([&one, &two]).unwrap();
            match seed % 4 {
                0 => ("a pinned state", calculus.space(&one, Some(&find)).unwrap()),
                1 => ("a labelled state", calculus.lts(&one, None).unwrap()),
                2 => ("a pinned, labelled state", calculus.lts(&one, Some(&find)).unwrap()),
                _ => ("a state of two starts", calculus.joint_lts([&one, &two], false).unwrap()),
            }
        };
        let ((what, space), starts) = (make(""), if seed % 4 == 3 { 2 } else { 1 });
        if space.fixed_names() > 0 {
            let (_, unfixed) = make(&" | (new i)i(p, q)".repeat(40));
            assert_eq!(unfixed.fixed_names(), 0);
            assert_eq!(levels(&space, starts), levels(&unfixed, starts));
            census.add(what, subject.walk(&[space, make("").1], starts - 1, 5).len());
        }
    });
    let kinds = ["a pinned state", "a labelled state", "a pinned, labelled state"];
    census.assert_met(&kinds, 40);
    census.assert_met(&["a state of two starts"], 40);
}

/// Checks the reductions and the LTS of a process, which must have fixed names.
fn check(calculus: &str, text: &str) {
    let subject = Subject::built_in(calculus);
    let process = subject.parse(text);
    assert!(subject.check_stored(&process, 60).0.fixed_names() > 0, "{text} fixes no name");
    subject.walk(&[(); 2].map(|()| subject.calculus.lts(&process, None).unwrap()), 0, 15);
}

#[test]
fn names_may_become_symmetric_or_change_roles() {
    check("ccs", "(new k, l)(a.k.l | 'a.'k.'l | b.l.l.k | 'b | tau.k.l + tau.l.k)");
    check("ccs", "(new k, l)(tau.k + a.k.l | tau.l + b.k.l | tau.'k + c.k.l | tau.'l + d.k.l)");
    check(
        "pi",
        "(new k, l)(c<k, l> + c<l, k> | c(x, y).(x().y<> | x<>.y()) | k().l<>.a<> | k<>.l().a<>)",
    );
    check("pi", "(new k)(k().a<> | k<>.b<> | k().d<> | k<>.e<> | (new z)c<z> | c(x).x().a<>)");
}

/// The survey cannot foresee what a message makes of an edge, so `x().y<>` comes to claim `k` of `l`.
#[test]
fn witnesses_may_contradict_each_other() {
    let witnesses = "k().a<> + tau | k<>.l<>.b<> + tau | l().b<>.b<>";
    for sent in ["l", "z"] {
        check(
            "pi",
            &format!("(new k, l, z)({witnesses} | c<{sent}, a> | c(x, y).(x().y<> + tau))"),
        );
    }
}

/// After the step on `c`, each of `k` and `l` is only the clue to the other.
#[test]
fn names_do_not_identify_each_other_in_a_circle() {
    check("ccs", "(new c, d, k, l, m, o)(c.k.'l | d.m.'o | 'k.l.a | 'm.o.a | 'c.'d | b.c.d)");
}

/// Each link of a chain is identified by the one before, and there are more than can be fixed.
#[test]
fn a_chain_of_equal_cells_is_identified_link_by_link() {
    for length in [4, 70] {
        let links = (0..=length).map(|at| format!("k{at}")).join(", ");
        let cells = (0..length).map(|at| format!("Cell(k{at}, k{})", at + 1)).join(" | ");
        let cell = "let Cell(i, o) = i.'o.Cell(i, o) + stop;";
        check("ccs", &format!("{cell} (new {links})({cells} | 'k0.'k0.'k0 | k{length}.a | 'stop)"));
    }
}

#[test]
fn a_fixed_name_may_be_sent_out() {
    check("pi", "(new k, l)(c<k>.k().l<> | k<>.l() | k().l().a<>)");
}

#[test]
fn a_fixed_name_may_be_that_of_a_spare_copy() {
    // The copy is not spare while another item knows its name.
    check("pi", "(new k)(tau.k<>.a<> | tau.k().b<> | k().c<> | tau.!(new z)z<>.a<>)");
    check("pi", "(new k)(tau.(k<>.a<> | !(new z)z<>.a<>) | k().b<> | k().c<>)");
    check("pi", "(new k)(k<>.a<> | tau + k().b<> | tau + k().c<> | tau.!(new z)z<>.a<>)");
    // The survey misses this replication, so the copy is a witness.
    check("pi", "(new k)(k<>.a<> | tau + k().b<> | c<a> | c(x).!(new z)z<>.x<>)");
    check("ambients", "(new k)(open k.k[a[]] | k[!(new z)z[a[]]] | open b.open k)");
}

/// Both steps give one state, as `k<>` is a spare copy. But a fragment cannot tell that no other item
/// has `k`, and the template of `a()` hides the copy afterwards.
#[test]
fn a_step_may_put_a_spare_copy_with_a_fixed_name_below_a_prefix() {
    check("pi", "(new k)(k<k> | k(x).a().(x<> | !(new z)z<>) + k(x).a().!(new z)z<>)");
}

/// No name is fixed here. The copy is in a template before the last other use of `k` goes.
#[test]
fn a_waiting_copy_may_become_spare_later() {
    let subject = Subject::built_in("pi");
    let process = subject.parse("tau.(new k)(tau + k() | a().(k<> | !(new z)z<>))");
    assert_eq!(subject.calculus.space(&process, None).unwrap().fixed_names(), 0);
    subject.check_stored(&process, 5);
}
