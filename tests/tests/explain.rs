//! Every label of the compiled path has its diagram on the textbook path.

use ambigraph_calculus::{Calculus, Explanation, Image};
use ambigraph_graph::Graph;
use ambigraph_syntax::Term;
use ambigraph_tests::{Generator, for_seeds};

/// Each transition's rule and target, with its explanation.
fn explained(calculus: &Calculus, process: &str) -> Vec<(String, Term, Explanation)> {
    let term = calculus.parse(process).unwrap();
    let explain = |transition: ambigraph_calculus::Transition| {
        let explanation = calculus.explain(&term, &transition);
        let explanation = explanation.unwrap_or_else(|| panic!("{} of {process}", transition.rule));
        assert_eq!(calculus.key(&explanation.process), calculus.key(&term), "{process}");
        (transition.rule, transition.target, explanation)
    };
    calculus.labels(&term).unwrap().into_iter().map(explain).collect()
}

/// The free names that the matched edges touch, or that lie just below them.
fn names_near_the_match(explanation: &Explanation) -> Vec<&str> {
    let (step, source) = (explanation.step(), &explanation.source.graph);
    let below = |edge: &_| {
        step.d_g.nodes[2..].contains(source.graph.tentacles(*edge).last().unwrap())
            || source
                .graph
                .tentacles(*edge)
                .get(1)
                .is_some_and(|place| step.d_g.nodes[2..].contains(place))
    };
    let near: Vec<_> =
        source.graph.edges().filter(below).flat_map(|e| source.graph.tentacles(e)).collect();
    let names = source.interface[2..].iter().filter(|(_, node)| near.contains(&node));
    names.map(|(name, _)| name.as_str()).collect()
}

#[test]
fn every_label_has_a_diagram_and_a_silent_one_ends_in_its_target() {
    let ambients = Calculus::built_in("ambients").unwrap();
    let (mut coalesced, mut unfolded, mut silent) = (0, 0, 0);
    for_seeds(150, |seed| {
        let process = Generator::full(seed).small().to_string();
        for (rule, target, explanation) in explained(&ambients, &process) {
            coalesced += usize::from(explanation.production.name.ends_with("-c"));
            unfolded += usize::from(explanation.process != ambients.parse(&process).unwrap());
            if rule.ends_with("Tau") && explanation.production.effects.is_empty() {
                let result = ambients.decode(&explanation.step().transition(|_| unreachable!()).1);
                assert_eq!(ambients.key(&result), ambients.key(&target), "{rule} of {process}");
                silent += 1;
            }
        }
    });
    assert!(coalesced > 0 && unfolded > 0 && silent > 20, "{coalesced} {unfolded} {silent}");
}

/// Bonchi, Gadducci and Monreale's Figs. 20 to 22, by the edges of `D`, `F` and `H`.
#[test]
fn the_running_example_gives_the_figures_of_the_paper() {
    let ambients = Calculus::built_in("ambients").unwrap();
    let edges = |graph: &Graph| {
        let mut names: Vec<_> =
            graph.edges().map(|e| ambients.types().edge_name(graph.edge_type(e))).collect();
        names.sort_unstable();
        names.join(" ")
    };
    let all = explained(&ambients, "(new n)(n[in m] | m[out m])");
    for (rule, d, f, h, variables) in [
        ("InTau", "amb amb go in", "", "amb amb go out", ""),
        ("InAmb", "amb go in", "amb", "amb amb amb go out", "X1"),
        ("CoIn", "amb go", "amb in", "amb amb amb go in out", "?x X1 X2"),
    ] {
        let (.., explanation) = all.iter().find(|(other, ..)| other == rule).unwrap();
        let step = explanation.step();
        assert_eq!([&step.d, &step.f, &step.h].map(edges), [d, f, h], "{rule}");
        let mut names: Vec<_> =
            explanation.borrowed.iter().map(|(_, name)| name.as_str()).collect();
        names.sort_unstable();
        assert_eq!(names.join(" "), variables, "{rule}");
    }
}

#[test]
fn steps_that_differ_only_by_an_effect_get_their_own_matches() {
    let ambients = Calculus::built_in("ambients").unwrap();
    let all = explained(&ambients, "(x).x[] | <a> | <b>");
    let silent: Vec<_> = all.iter().filter(|(rule, ..)| rule == "CommTau").collect();
    assert_eq!(silent.len(), 2);
    for (_, target, explanation) in silent {
        let received = if ambients.print(target).contains("a[]") { "a" } else { "b" };
        assert_eq!(names_near_the_match(explanation), [received]);
    }
}

#[test]
fn only_the_copies_that_a_step_uses_are_unfolded() {
    let ambients = Calculus::built_in("ambients").unwrap();
    for (process, unfolded) in [
        ("!a[in a] | !b[]", "a[in a] | a[in a] | !a[in a] | !b[]"),
        (
            "!!c[!open a | a[]]",
            "c[open a | !open a | a[]] | !c[!open a | a[]] | !!c[!open a | a[]]",
        ),
    ] {
        let all = explained(&ambients, process);
        let (.., explanation) = all.iter().find(|(rule, ..)| rule.ends_with("Tau")).unwrap();
        assert_eq!(ambients.print(&explanation.process), unfolded);
    }
}

#[test]
fn other_calculi_have_diagrams_too() {
    let [seal, located, ccs, pi] = [
        include_str!("../../rules/seal.rules"),
        include_str!("../../rules/located-seal.rules"),
        include_str!("../../rules/ccs.rules"),
        include_str!("../../rules/async-pi.rules"),
    ];
    for (rules, process) in [
        (seal, "(new c)(c!{y} | c?{y, z}) | y[(new x)(x!() | x?().done[])]"),
        (seal, "c!{y} | c?{} | y[a!()] | y[b!()] | !c!(c, c, d) | c?(u, v, w).u!()"),
        (located, "x@n?(u).u!() | n[(new k)x!(k)]"),
        (ccs, "a.b + c + a.d | 'a + 'c"),
        (pi, "!a(x).x<x> | a<b> | (new k)a<k> | a<a>"),
    ] {
        let all = explained(&Calculus::from_rules(rules).unwrap(), process);
        assert!(all.iter().any(|(.., found)| found.step().f.edge_count() == 0), "{process}");
    }
}

#[test]
fn a_reduct_tells_which_edges_it_matched_and_in_which_copies() {
    let ambients = Calculus::built_in("ambients").unwrap();
    let term = ambients.parse("open c | !(b[] | !c[])").unwrap();
    let [reduct] = &ambients.reducts(&term).unwrap()[..] else { panic!("one reduct") };
    let numbers = |image: &Image| (image.edge.0, image.copy);
    let edges: Vec<_> = reduct.matched.edges.iter().map(|(_, image)| numbers(image)).collect();
    assert_eq!(edges, [(1, None), (5, Some(1))]);
    let copies: Vec<_> = reduct.matched.copies.iter().map(numbers).collect();
    assert_eq!(copies, [(2, None), (4, Some(0))]);
}
