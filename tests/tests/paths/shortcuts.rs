//! The shortcuts of the compiled path change no step: templates, the memo of items, the index of
//! wide places, and skipping by automorphisms.

use std::collections::BTreeSet;
use std::sync::Arc;

use ambigraph_calculus::{Calculus, Texts};
use ambigraph_explore::{Expander, System};
use ambigraph_syntax::Term;
use ambigraph_tests::{Generator, for_seeds};

/// A random process, alone and beside enough idle parts to be indexed and searched for symmetry.
/// `None` if the normal forms of its successors may depend on the order of its parts.
fn narrow_and_wide(calculus: &Calculus, seed: u64) -> Option<[Term; 3]> {
    let idle: Vec<_> = (0..130).map(|i| format!("(new z{i})idle[z{i}[]]")).collect();
    let (text, idle) = (Generator::full(seed).any().to_string(), idle.join(" | "));
    let terms = [&text, &format!("{text} | {idle}"), &idle].map(|t| calculus.parse(t).unwrap());
    is_decided(calculus, &terms[0]).then_some(terms)
}

fn is_decided(calculus: &Calculus, term: &Term) -> bool {
    let other = [term.clone(), calculus.parse("(new z)z[z[z[z[z[]]]]]").unwrap()];
    calculus.congruent(term, &other.into_iter().collect()).is_some()
}

#[test]
fn idle_neighbours_change_no_reduct() {
    let (calculus, mut compared) = (Calculus::built_in("ambients").unwrap(), 0);
    for_seeds(200, |seed| {
        let Some([narrow, wide, idle]) = narrow_and_wide(&calculus, seed) else { return };
        let targets = |term| calculus.reducts(term).unwrap().into_iter().map(|step| step.target);
        if targets(&narrow).all(|target| is_decided(&calculus, &target)) {
            let widen = |target| [target, idle.clone()].into_iter().collect::<Term>();
            let expected: BTreeSet<_> = targets(&narrow).map(|t| calculus.key(&widen(t))).collect();
            let found: BTreeSet<_> = targets(&wide).map(|t| calculus.key(&t)).collect();
            assert!(found == expected, "{}", calculus.print(&narrow));
            compared += found.len();
        }
    });
    assert!(compared > 200, "{compared}");
}

/// Steps on packed states are those on whole, unfolded graphs, in an order that does not depend on
/// what the thread met before.
#[test]
fn packed_steps_are_the_plain_steps() {
    let (calculus, mut compared) = (Arc::new(Calculus::built_in("ambients").unwrap()), 0);
    for_seeds(150, |seed| {
        let Some([narrow, wide, _]) = narrow_and_wide(&calculus, seed) else { return };
        for (term, states) in [(narrow, 12), (wide, 2)] {
            let space = calculus.space(&term, None).unwrap();
            let (mut warm, mut queue) = (space.expander(), vec![space.initial().to_vec()]);
            for at in 0..states {
                let Some(state) = queue.get(at).cloned() else { break };
                let [mut found, mut cold] = [Vec::new(), Vec::new()];
                warm.successors(&state, |_, target| found.push(target.to_vec())).unwrap();
                space.expander().successors(&state, |_, t| cold.push(t.to_vec())).unwrap();
                [&mut found, &mut cold].into_iter().for_each(Vec::dedup);
                let named = space.unpack(&state);
                assert!(found == cold, "{}", space.read(&named));

                let plain = ambigraph_tests::named_successors(&space, &named);
                if plain
                    .iter()
                    .all(|(_, target, _)| is_decided(&calculus, space.read(target).term().unwrap()))
                {
                    let plain: BTreeSet<_> = plain.into_iter().map(|(.., bytes)| bytes).collect();
                    assert!(plain == found.iter().cloned().collect(), "{}", space.read(&named));
                    compared += plain.len();
                    queue.extend(plain);
                }
            }
        }
    });
    assert!(compared > 1000, "{compared}");
}

/// Naming by outline and printing from pieces give the successors and the texts of the plain path.
#[test]
fn states_are_named_and_printed_as_on_the_plain_path() {
    let (calculus, mut compared) = (Arc::new(Calculus::built_in("ambients").unwrap()), 0);
    for_seeds(300, |seed| {
        let mut generator = Generator::full(seed);
        let text = format!("{} | {}", generator.any(), generator.process());
        let space = calculus.space(&calculus.parse(&text).unwrap(), None).unwrap();
        let (mut namer, mut texts) = (space.namer(), Texts::default());
        let mut queue = vec![space.start()];
        for at in 0..12 {
            let Some(state) = queue.get(at).cloned() else { break };
            let mut plain = ambigraph_tests::named_successors(&space, &state);
            plain.sort_by_key(|(.., bytes)| bytes.clone());
            plain.dedup_by_key(|(.., bytes)| bytes.clone());
            // Results that are not asked for must not be taken for those that are.
            plain.truncate(1 + at % 4);
            let targets = Vec::from_iter(plain.iter().map(|(.., bytes)| &bytes[..]));
            let mut found = vec![None; targets.len()];
            namer.successors(&state, &targets, || false, |at, it| found[at] = Some(it));
            for ((_, expected, _), found) in plain.iter().zip(found) {
                let (expected, found) = (space.read(expected).to_string(), found.unwrap());
                // The second time, its pieces are known.
                assert_eq!([(); 2].map(|()| texts.of(&space, &found)), [&expected[..]; 2]);
                queue.push(found);
                compared += 1;
            }
        }
    });
    assert!(compared > 2000, "{compared}");
}

/// Outer boxes are left out of a step only where none can take part in it, or become small.
#[test]
fn steps_inside_many_boxes_are_the_plain_steps() {
    let ambients = include_str!("../../../rules/ambients.rules");
    let merging = format!("{ambients}\nrule merge: n[n[P] | Q] -> n[P | Q]");
    let dropping = format!("{ambients}\nrule drop: m[n[open n.P | Q] | R] -> 0");
    let calculi =
        [ambients, &merging, &dropping].map(|it| Arc::new(Calculus::from_rules(it).unwrap()));
    let mut compared = 0;
    for_seeds(300, |seed| {
        let (calculus, mut generator) = (&calculi[seed as usize % 3], Generator::core(seed));
        let mut text = generator.process().to_string();
        for depth in 0..[5, 6, 7, 9, 12, 70][seed as usize / 3 % 6] {
            let name = if (seed + depth) % 11 < 2 || depth < 2 {
                generator.name().to_string()
            } else {
                format!("w{depth}")
            };
            text = format!("{name}[{text}]");
        }
        text += ["", "", "", " | open w4", " | w[]"][seed as usize % 5];
        let space = calculus.space(&calculus.parse(&text).unwrap(), None).unwrap();
        let (mut expander, mut queue) = (space.expander(), vec![space.initial().to_vec()]);
        for at in 0..8 {
            let Some(state) = queue.get(at).cloned() else { break };
            let mut found = BTreeSet::new();
            expander.successors(&state, |_, target| _ = found.insert(target.to_vec())).unwrap();
            let plain = ambigraph_tests::named_successors(&space, &space.unpack(&state));
            assert!(found == plain.into_iter().map(|(.., bytes)| bytes).collect(), "{text}");
            compared += found.len();
            queue.extend(found);
        }
    });
    assert!(compared > 1000, "{compared}");
}
