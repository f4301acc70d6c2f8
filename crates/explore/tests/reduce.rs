//! Minimisation against the definitions, computed as greatest fixed points on pairs of states.

use std::collections::BTreeSet;

use ambigraph_explore::{Bisimilarity, Edge, Quotient, Stop, Watch, reduce};
use ambigraph_random::{Rng, for_seeds, show};

const RELATIONS: [Bisimilarity; 3] =
    [Bisimilarity::Strong, Bisimilarity::Branching, Bisimilarity::Weak];

struct Closed {
    barbs: Vec<BTreeSet<u8>>,
    next: Vec<Vec<usize>>,
}

impl Closed {
    fn reduce(&self, relation: Bisimilarity) -> Quotient<u8> {
        self.reduce_under(relation, &Watch::default()).unwrap()
    }

    fn reduce_under(&self, relation: Bisimilarity, watch: &Watch) -> Result<Quotient<u8>, Stop> {
        let edges = self.next.iter().zip(0..).flat_map(|(next, source)| {
            next.iter().map(move |&target| Edge { source, rule: 0, target: target as u32 })
        });
        reduce(self.barbs.iter().cloned(), edges, relation, watch)
    }

    fn reachable(&self, state: usize) -> BTreeSet<usize> {
        let (mut seen, mut waiting) = (BTreeSet::from([state]), vec![state]);
        while let Some(state) = waiting.pop() {
            waiting.extend(self.next[state].iter().filter(|&&next| seen.insert(next)));
        }
        seen
    }

    fn by_definition(&self, relation: Bisimilarity) -> BTreeSet<(usize, usize)> {
        let states = 0..self.next.len();
        let later: Vec<_> = states.clone().map(|state| self.reachable(state)).collect();
        let mut related: BTreeSet<_> =
            states.clone().flat_map(|p| states.clone().map(move |q| (p, q))).collect();
        loop {
            let r = |p: usize, q: usize| related.contains(&(p, q));
            let answers = |p: usize, q: usize| {
                let shows = |barb| match relation {
                    Bisimilarity::Strong => self.barbs[q].contains(barb),
                    Bisimilarity::Branching => {
                        later[q].iter().any(|&q1| r(p, q1) && self.barbs[q1].contains(barb))
                    }
                    _ => later[q].iter().any(|&q1| self.barbs[q1].contains(barb)),
                };
                let steps_to = |p1: usize, q: usize| self.next[q].iter().any(|&q1| r(p1, q1));
                let follows = |&p1: &usize| match relation {
                    Bisimilarity::Strong => steps_to(p1, q),
                    Bisimilarity::Branching => {
                        r(p1, q) || later[q].iter().any(|&q1| r(p, q1) && steps_to(p1, q1))
                    }
                    _ => later[q].iter().any(|&q1| r(p1, q1)),
                };
                self.barbs[p].iter().all(shows) && self.next[p].iter().all(follows)
            };
            let kept: BTreeSet<_> =
                related.iter().copied().filter(|&(p, q)| answers(p, q) && answers(q, p)).collect();
            if kept == related {
                return related;
            }
            related = kept;
        }
    }
}

fn random(rng: &mut Rng) -> Closed {
    let (states, rarity) = (rng.usize(1..16), rng.u8(2..8));
    let barbs = (0..states).map(|_| (0..2).filter(|_| rng.u8(..rarity) == 0).collect()).collect();
    // Mostly forward steps, or nearly everything would be one cycle.
    let next = (0..states).map(|state| {
        let targets = (0..rng.usize(..4))
            .map(|_| rng.usize(..states) + if rng.u8(..10) == 0 { 0 } else { state });
        targets.filter(|&target| target < states).collect()
    });
    Closed { barbs, next: next.collect() }
}

#[test]
fn classes_are_those_of_the_definitions_and_the_quotient_is_minimal() {
    let mut all_three_differ = 0;
    for_seeds(1500, |seed| {
        let system = random(&mut Rng::with_seed(seed));
        show(|| format!("steps {:?} and barbs {:?}", system.next, system.barbs));
        let sizes = RELATIONS.map(|relation| {
            let (quotient, expected) = (system.reduce(relation), system.by_definition(relation));
            let states = system.next.len();
            for (p, q) in (0..states * states).map(|pair| (pair / states, pair % states)) {
                let same = quotient.class_of[p] == quotient.class_of[q];
                assert_eq!(
                    same,
                    expected.contains(&(p, q)),
                    "seed {seed}, {relation:?}, states {p} and {q}"
                );
            }
            // Side by side with its quotient, each state is equivalent to its class.
            let shown = (0..quotient.representatives.len() as u32).map(|c| quotient.barbs(c));
            let mut both = Closed {
                barbs: system.barbs.iter().cloned().chain(shown).collect(),
                next: system.next.clone(),
            };
            both.next.resize(both.barbs.len(), Vec::new());
            quotient.edges.iter().for_each(|edge| {
                both.next[states + edge.source as usize].push(states + edge.target as usize)
            });
            let joint = both.reduce(relation).class_of;
            assert!(
                (0..states).all(|p| joint[p] == joint[states + quotient.class_of[p] as usize]),
                "seed {seed}"
            );
            quotient.representatives.len()
        });
        all_three_differ += usize::from(sizes[0] > sizes[1] && sizes[1] > sizes[2]);
    });
    assert!(
        all_three_differ > 20,
        "only {all_three_differ} systems tell the three relations apart"
    );
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let length = 50_000;
    let next = (1..length).map(|next| vec![next]).chain([vec![]]).collect();
    let chain = Closed { barbs: vec![BTreeSet::new(); length], next };
    assert_eq!(
        RELATIONS.map(|relation| chain.reduce(relation).representatives.len()),
        [length, 1, 1]
    );
}

#[test]
fn a_halt_gives_no_quotient() {
    let (system, watch) = (random(&mut Rng::with_seed(0)), Watch::default());
    watch.halt(Stop::MaxMemory);
    for relation in RELATIONS {
        assert_eq!(system.reduce_under(relation, &watch).err(), Some(Stop::MaxMemory));
    }
}
