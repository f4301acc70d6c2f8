//! Congruence is isomorphism (Proposition 5.1), with petgraph to say what is isomorphic.

use ambigraph_calculus::Calculus;
use ambigraph_random::Rng;
use ambigraph_syntax::Term;
use ambigraph_tests::{Generator, for_seeds};

use crate::ambients;

/// Whether two processes are congruent, having checked that all three tests say the same.
fn congruent(calculus: &Calculus, p: &Term, q: &Term) -> bool {
    let [g, h] = [p, q].map(|term| calculus.encode(term));
    let (same, pair) =
        (calculus.key(p) == calculus.key(q), [p, q].map(|term| calculus.print(term)));
    let [x, y] = [&g, &h].map(|graph| graph.to_petgraph());
    let isomorphic = petgraph::algo::is_isomorphic_matching(&x, &y, |a, b| a == b, |(), ()| true);
    assert_eq!(same, isomorphic, "{pair:?}");
    assert_eq!(same, g.canonical() == h.canonical(), "{pair:?}");
    same
}

/// Private names in rings of the given sizes, each with the next in `shape`, in a random order.
fn rings(calculus: &Calculus, rng: &mut Rng, shape: &str, sizes: &[usize]) -> Term {
    let mut names: Vec<_> = (0..sizes.iter().sum()).map(|at| format!("k{at}")).collect();
    rng.shuffle(&mut names);
    let (mut parts, mut rest) = (Vec::new(), &names[..]);
    for &size in sizes {
        let ring = rest.split_off(..size).unwrap();
        let link = |at: usize| shape.replace('A', &ring[at]).replace('B', &ring[(at + 1) % size]);
        parts.extend((0..size).map(link));
    }
    rng.shuffle(&mut parts);
    calculus.parse(&format!("(new {})({})", names.join(", "), parts.join(" | "))).unwrap()
}

#[test]
fn runs_that_meet_have_equal_keys() {
    let (calculus, mut verdicts) = (ambients(), [0, 0]);
    for_seeds(150, |seed| {
        let start = calculus.parse(&Generator::core(seed).process().to_string()).unwrap();
        let step =
            |term: &Term| calculus.reducts(term).unwrap().into_iter().map(|step| step.target);
        let second: Vec<_> = step(&start).take(2).flat_map(|term| step(&term).take(2)).collect();
        for (at, p) in second.iter().enumerate() {
            second[..at]
                .iter()
                .for_each(|q| verdicts[usize::from(congruent(&calculus, p, q))] += 1);
        }
    });
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn rings_of_private_names_are_told_apart() {
    let calculus = ambients();
    let splits: [&[usize]; 4] = [&[6], &[3, 3], &[2, 4], &[2, 2, 2]];
    for_seeds(48, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let shape = ["A[in B]", "A[B[]]", "open A.out B"][seed as usize / 16 % 3];
        let [ours, theirs] = [seed % 4, seed / 4 % 4].map(|at| splits[at as usize]);
        let [p, q] = [ours, theirs].map(|sizes| rings(&calculus, rng, shape, sizes));
        assert_eq!(congruent(&calculus, &p, &q), ours == theirs);

        // These are beyond petgraph's search.
        let ten_and_a_six = [[3; 10].as_slice(), &[6]].concat();
        let [twelve, again, other] = [&[3; 12], &[3; 12], &ten_and_a_six[..]]
            .map(|sizes| calculus.key(&rings(&calculus, rng, shape, sizes)));
        assert!(twelve == again && twelve != other);
    });
}
