//! The classes of a labelled system, against the definitions as greatest fixed points.

use std::collections::BTreeSet;

use ambigraph_explore::Bisimilarity::{self, Branching, Strong, Weak};
use ambigraph_explore::{Edge, Lts, Quotient, SILENT, Watch};
use ambigraph_random::{Rng, for_seeds, show};

/// For each state, its labels and targets.
struct System(Vec<Vec<(u32, u32)>>);

impl System {
    fn lts(&self) -> Lts {
        let edges = self.0.iter().zip(0..).flat_map(|(steps, source)| {
            steps.iter().map(move |&(rule, target)| Edge { source, rule, target })
        });
        Lts::new(self.0.len() as u32, edges, vec![SILENT, 1, 2], &Watch::default()).unwrap()
    }

    fn after(&self, state: u32, label: u32) -> impl Iterator<Item = u32> {
        self.0[state as usize].iter().filter(move |it| it.0 == label).map(|it| it.1)
    }

    fn later(&self, state: u32) -> BTreeSet<u32> {
        let (mut seen, mut waiting) = (BTreeSet::from([state]), vec![state]);
        while let Some(state) = waiting.pop() {
            waiting.extend(self.after(state, SILENT).filter(|&next| seen.insert(next)));
        }
        seen
    }

    fn by_definition(&self, relation: Bisimilarity) -> BTreeSet<(u32, u32)> {
        let states = 0..self.0.len() as u32;
        let later: Vec<_> = states.clone().map(|state| self.later(state)).collect();
        let later = |state: u32| later[state as usize].iter().copied();
        let mut related: BTreeSet<_> =
            states.clone().flat_map(|p| states.clone().map(move |q| (p, q))).collect();
        loop {
            let r = |p, q| related.contains(&(p, q));
            let simulates = |p: u32, q: u32| {
                self.0[p as usize].iter().all(|&(label, p1)| match relation {
                    Strong => self.after(q, label).any(|q1| r(p1, q1)),
                    Branching if label == SILENT && r(p1, q) => true,
                    Branching => {
                        later(q).any(|q1| r(p, q1) && self.after(q1, label).any(|q2| r(p1, q2)))
                    }
                    _ if label == SILENT => later(q).any(|q1| r(p1, q1)),
                    _ => later(q)
                        .flat_map(|q1| self.after(q1, label))
                        .flat_map(later)
                        .any(|q2| r(p1, q2)),
                })
            };
            let kept = related.iter().copied().filter(|&(p, q)| simulates(p, q) && simulates(q, p));
            let kept: BTreeSet<_> = kept.collect();
            if kept == related {
                return related;
            }
            related = kept;
        }
    }
}

#[test]
fn classes_are_those_of_the_definitions() {
    let mut all_three_differ = 0;
    for_seeds(2000, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (states, labels) = (rng.u32(1..16), [SILENT, SILENT, 1, rng.u32(..3)]);
        // Mostly forward steps, or nearly everything would be one cycle.
        let system = System(Vec::from_iter((0..states).map(|state| {
            let first = if rng.u8(..8) == 0 { 0 } else { state };
            (0..rng.u8(..4)).map(|_| (labels[rng.usize(..4)], rng.u32(first..states))).collect()
        })));
        show(|| format!("{:?}", system.0));
        let sizes = [Strong, Branching, Weak].map(|relation| {
            let quotient = Quotient::<()>::of(system.lts(), relation, &Watch::default()).unwrap();
            let class = |state: u32| quotient.class_of[state as usize];
            let pairs = (0..states * states).map(|pair| (pair / states, pair % states));
            let related = pairs.filter(|&(p, q)| class(p) == class(q)).collect();
            assert_eq!(system.by_definition(relation), related, "{relation:?}");
            quotient.representatives.len()
        });
        all_three_differ += usize::from(sizes[0] > sizes[1] && sizes[1] > sizes[2]);
    });
    assert!(all_three_differ > 20, "only {all_three_differ} systems tell the three apart");
}

#[test]
fn a_long_chain_is_split_in_time() {
    let length = 50_000;
    let chain = (1..length).map(|next| vec![(next % 2, next)]).chain([vec![]]);
    let lts = System(chain.collect()).lts();
    let last = |relation| lts.classes(relation, &Watch::default()).unwrap()[length as usize - 1];
    assert_eq!([Strong, Branching, Weak].map(last), [length - 1, length / 2, length / 2]);
}
