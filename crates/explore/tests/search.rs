//! The parallel search against a naive one, under every limit.

mod toy;

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};

use ambigraph_explore::{
    Edge, Expander, Options, Overflow, Progress, Search, Stop, System, Watch, explore,
};
use ambigraph_random::{Rng, for_seeds};
use toy::Toy;

/// Everything that an exploration tells, with states as the toy's nodes.
#[derive(Debug, PartialEq)]
struct Outcome {
    stop: Stop,
    nodes: Vec<u32>,
    parents: Vec<Option<u32>>,
    edges: Vec<Edge>,
    terminal: Vec<u32>,
    depth: u64,
}

fn parallel(toy: &Toy, options: &Options) -> Outcome {
    let space = explore(toy, options);
    let edges: Vec<_> = space.edges(toy).collect();
    assert_eq!(edges.len() as u64, space.transitions());
    for state in 0..space.open().start {
        let kept = |node: &u32| space.number(&toy.state(*node)).is_some();
        assert!(toy.successors[toy.node(space.state(state)) as usize].iter().all(kept));
    }
    for state in 0..space.states() {
        let steps = HashSet::<_>::from_iter(&toy.successors[toy.node(space.state(state)) as usize]);
        let listed = edges.partition_point(|edge| edge.source <= state)
            - edges.partition_point(|edge| edge.source < state);
        let overflows = toy.overflows == Some(toy.node(space.state(state)));
        assert_eq!(space.lacks_steps(&mut &*toy, state), listed < steps.len() || overflows);
    }
    Outcome {
        stop: space.stop(),
        nodes: (0..space.states()).map(|state| toy.node(space.state(state))).collect(),
        parents: (0..space.states()).map(|state| space.parent(state)).collect(),
        edges,
        terminal: space.terminal().to_vec(),
        depth: space.depth(),
    }
}

fn naive(toy: &Toy, options: &Options) -> Outcome {
    let is_goal = |node| options.find && toy.goals.contains(&node);
    let (mut nodes, mut parents, mut depths) = (vec![0], vec![None], vec![0]);
    let mut numbers = HashMap::from([(0, 0)]);
    let mut stop = if is_goal(0) { Stop::Found } else { Stop::Complete };
    let mut expanded = 0;
    while stop == Stop::Complete && expanded < nodes.len() {
        let source = expanded;
        if toy.overflows == Some(nodes[source]) {
            stop = Stop::Overflow;
            break;
        }
        expanded += 1;
        for &target in &toy.successors[nodes[source] as usize] {
            if numbers.contains_key(&target) || stop != Stop::Complete {
            } else if options.max_depth == Some(depths[source]) {
                stop = Stop::MaxDepth;
                expanded = depths.partition_point(|&depth| depth < depths[source]);
            } else if nodes.len() as u64 == options.max_states {
                stop = Stop::MaxStates;
            } else {
                numbers.insert(target, nodes.len() as u32);
                nodes.push(target);
                parents.push(Some(source as u32));
                depths.push(depths[source] + 1);
                stop = if is_goal(target) { Stop::Found } else { stop };
            }
        }
    }
    let (mut edges, mut terminal, mut pairs) = (Vec::new(), Vec::new(), HashSet::new());
    for (&node, source) in nodes[..expanded].iter().zip(0..) {
        let successors = &toy.successors[node as usize];
        terminal.extend(successors.is_empty().then_some(source));
        let mut lost = HashSet::new();
        for (target, rule) in successors.iter().zip(0..) {
            // `edges` gives up on a state after so many targets that were not kept.
            if !numbers.contains_key(target) && lost.insert(target) && lost.len() == 32 {
                break;
            }
            let target = numbers.get(target).filter(|&&target| pairs.insert((source, target)));
            edges.extend(target.map(|&target| Edge { source, rule, target }));
        }
    }
    Outcome { stop, nodes, parents, edges, terminal, depth: depths[depths.len() - 1] }
}

#[test]
fn any_number_of_threads_gives_what_a_naive_search_gives() {
    let mut stops = HashSet::new();
    for_seeds(160, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let nodes = [3, 40, 600, 12_000][seed as usize % 4];
        let mut toy = Toy::random(rng, nodes);
        toy.goals = (0..rng.usize(..3)).map(|_| rng.u32(..nodes)).collect();
        toy.overflows = (rng.u8(..4) == 0).then(|| rng.u32(..nodes));
        let options = Options {
            max_states: if rng.u8(..3) == 0 { rng.u64(1..=nodes.into()) } else { u64::MAX },
            max_depth: (rng.u8(..4) == 0).then(|| rng.u64(..12)),
            find: rng.bool(),
            ..Options::default()
        };
        let expected = naive(&toy, &options);
        for threads in [1, 2, 5] {
            assert!(
                parallel(&toy, &Options { threads, ..options }) == expected,
                "seed {seed}, {threads} threads"
            );
        }
        stops.insert(expected.stop.name());
    });
    assert_eq!(stops, HashSet::from(["complete", "found", "max-states", "max-depth", "overflow"]));
}

#[test]
fn a_search_goes_on_from_where_it_was_left() {
    for (seed, threads, max_states) in [(0, 1, u64::MAX), (1, 3, u64::MAX), (2, 2, 700)] {
        let toy = Toy::random(&mut Rng::with_seed(seed), 5000);
        let (options, watch) =
            (Options { threads, max_states, ..Options::default() }, Watch::default());
        let whole = naive(&toy, &options);
        let (mut search, mut nodes) =
            (Search::new(&toy, &options, &watch), whole.nodes.iter().zip(0..));
        for divisor in (1..400).cycle() {
            let found = search.find(|_, state| toy.node(state).is_multiple_of(divisor));
            assert_eq!(
                found,
                nodes.find(|(node, _)| node.is_multiple_of(divisor)).map(|(_, at)| at)
            );
            if found.is_none() {
                break;
            }
        }
        let space = search.finish();
        assert_eq!(space.stop(), whole.stop);
        assert!(space.edges(&toy).eq(whole.edges));
    }
}

#[test]
fn a_search_taken_in_steps_leaves_the_rest_open() {
    let (toy, watch) = (Toy::new(vec![vec![1, 2, 1], vec![0], vec![]], 0), Watch::default());
    for (steps, stop, open) in [(2, Stop::Interrupted, 2..3), (9, Stop::Complete, 3..3)] {
        let mut search = Search::new(&toy, &Options { threads: 1, ..Options::default() }, &watch);
        let widths = std::iter::from_fn(|| search.step()).take(steps).map(|next| next.len());
        assert!(widths.eq([2, 1, 0].into_iter().take(steps)));
        let space = search.finish();
        assert_eq!((space.stop(), space.open()), (stop, open));
    }
}

#[test]
fn a_limit_that_cuts_nothing_off_leaves_the_space_complete() {
    let cycle = Toy::new(vec![vec![1], vec![2], vec![0]], 0);
    let stop = |max_states, depth| {
        explore(&cycle, &Options { max_states, max_depth: Some(depth), ..Options::default() })
            .stop()
    };
    assert_eq!(
        [stop(3, 2), stop(2, 2), stop(3, 1)],
        [Stop::Complete, Stop::MaxStates, Stop::MaxDepth]
    );
}

#[test]
fn a_cut_does_not_depend_on_how_often_a_lost_target_repeats() {
    for repeats in [1, 100] {
        let first = [vec![1], vec![2; repeats], vec![0]].concat();
        let toy = Toy::new(vec![first, vec![], vec![]], 0);
        let cut = parallel(&toy, &Options { max_states: 2, ..Options::default() });
        assert_eq!(Vec::from_iter(cut.edges.iter().map(|edge| edge.target)), [1, 0]);
    }
}

#[test]
fn a_few_very_wide_states_change_no_result() {
    let rng = &mut Rng::with_seed(0);
    let mut toy = Toy::random(rng, 40_000);
    for _ in 0..30 {
        toy.successors[rng.usize(..40_000)] = (0..30_000).map(|_| rng.u32(..40_000)).collect();
    }
    let expected = naive(&toy, &Options::default());
    assert!(expected.edges.len() > 500_000);
    for threads in [1, 3] {
        assert!(parallel(&toy, &Options { threads, ..Options::default() }) == expected);
    }
}

#[test]
fn a_long_chain_has_a_long_trace() {
    let mut chain = Toy::new((1..=100_000).map(|next| vec![next]).chain([vec![]]).collect(), 9);
    chain.goals = vec![100_000];
    let space = explore(&chain, &Options { find: true, ..Options::default() });
    assert!(space.path(space.found().unwrap()).into_iter().eq(0..=100_000));
}

/// An endless binary tree.
struct Tree;

impl System for Tree {
    type Expander<'a> = Tree;

    fn initial(&self) -> &[u8] {
        &[]
    }

    fn expander(&self) -> Tree {
        Tree
    }
}

impl Expander for Tree {
    fn successors_while(
        &mut self,
        state: &[u8],
        mut emit: impl FnMut(u32, &[u8]) -> bool,
    ) -> Result<(), Overflow> {
        (0..2).for_each(|turn| _ = emit(0, &[state, &[turn; 40]].concat()));
        Ok(())
    }

    fn is_goal(&mut self, _: &[u8]) -> bool {
        false
    }

    fn export(&mut self, state: &[u8], wire: &mut Vec<u8>) {
        wire.extend(state);
    }

    fn import(&mut self, wire: &[u8], state: &mut Vec<u8>) {
        state.extend(wire);
    }
}

#[test]
fn memory_and_interrupts_leave_a_consistent_part() {
    let interrupt = AtomicBool::new(false);
    let progress = |_: Progress| interrupt.store(true, Ordering::Relaxed);
    let interrupted =
        Options { interrupt: Some(&interrupt), progress: Some(&progress), ..Options::default() };
    let starved = Options { max_memory: Some(60 << 20), ..Options::default() };
    for (options, stop) in [(starved, Stop::MaxMemory), (interrupted, Stop::Interrupted)] {
        let space = explore(&Tree, &options);
        assert_eq!(space.stop(), stop);
        assert_eq!(space.transitions(), 2 * u64::from(space.open().start));
        assert_eq!(space.transitions(), u64::from(space.states()) - 1);
        assert!(space.terminal().is_empty());
    }
}
