//! `action` on random pairs. It implies the default relation (Hausmann, Mossakowski and Schröder,
//! Remark 27), so contexts test its proofs. Without `!` it is also decided here, by recursion.

use ambigraph_equiv::{Relation, Verdict};
use ambigraph_semantics::ambients::{Concretion, Name, Process, Substitution};
use ambigraph_semantics::hausmann::observe;
use ambigraph_syntax::Head;
use ambigraph_tests::for_seeds;
use itertools::Itertools;

use crate::pairs::pair;
use crate::processes::Random;
use crate::soundness::Tally;
use crate::subject::{Subject, rules};

/// Definition 19, as it stands. It ends because each move uses up an operator.
fn bisimilar(p: &Process, q: &Process) -> bool {
    let (p, q) = (observe(p).unwrap(), observe(q).unwrap());
    fn covers<T>(own: &[T], other: &[T], related: impl Fn(&T, &T) -> bool) -> bool {
        let table = own.iter().map(|a| other.iter().map(|b| related(a, b)).collect_vec());
        let table = table.collect_vec();
        table.iter().all(|row| row.contains(&true))
            && (0..other.len()).all(|at| table.iter().any(|row| row[at]))
    }
    p.next.keys().eq(q.next.keys())
        && p.harden.keys().eq(q.harden.keys())
        && p.next.iter().all(|(act, own)| covers(own, &q.next[act], bisimilar))
        && p.harden.iter().all(|(act, own)| covers(own, &q.harden[act], halves_are_bisimilar))
}

fn halves_are_bisimilar(c: &Concretion, d: &Concretion) -> bool {
    let matches = |order: Vec<&Name>| {
        let pairs = d.private.iter().zip(order);
        let rename = pairs.fold(Substitution::default(), |all, (old, new)| all.name(old, new));
        bisimilar(&c.prime, &rename.apply(&d.prime))
            && bisimilar(&c.residue, &rename.apply(&d.residue))
    };
    c.private.len() == d.private.len()
        && c.private.iter().permutations(c.private.len()).any(matches)
}

#[test]
fn action_bisimilarity_agrees_with_its_definition() {
    let (core, _) = rules("ambients").split_once("capability in").unwrap();
    let pure = Subject { title: "pure ambients".into(), ..Subject::new(core) };
    let (ambients, mut tally, mut decided) =
        (Subject::built_in("ambients"), Tally::default(), [0; 2]);
    for_seeds(150, |seed| {
        let mut random = Random::new(pure.theory.calculus().signature(), seed);
        let pair = pair(&pure, &mut random);
        if ambients.theory.calculus().congruent(&pair[0], &pair[1]) == Some(true) {
            return;
        }
        let verdict = ambients.decide(Relation::Action, &pair, 2_000);
        tally.judge(&pure, &mut random, Relation::Action, &pair, &verdict);
        let mut nodes = pair.iter().flat_map(|side| side.nodes());
        let is_small = nodes.clone().count() <= 20 && nodes.all(|node| node.head != Head::Bang);
        if is_small && !matches!(verdict, Verdict::Unknown(_)) {
            let [p, q] = pair.each_ref().map(|side| Process::from_term(side).unwrap());
            let is_proved = matches!(verdict, Verdict::Equivalent(_));
            assert_eq!(is_proved, bisimilar(&p, &q), "{}", pure.question(Relation::Action, &pair));
            decided[usize::from(is_proved)] += 1;
        }
    });
    eprintln!("action: {decided:?} different and equivalent by the definition");
    tally.report("action", [15, 0]);
    assert!(decided[0] >= 50 && decided[1] >= 10 || std::env::var_os("SEED").is_some());
}
