//! Runs over the loopback interface against one machine's search, under every limit.

#[path = "../../explore/tests/toy/mod.rs"]
mod toy;

use std::collections::HashSet;
use std::net::TcpListener;
use std::sync::Arc;
use std::time::Duration;

use ambigraph_cluster::{Cluster, Hosts, Totals};
use ambigraph_explore::{Options, Stop};
use ambigraph_random::{Rng, for_seeds};
use toy::Toy;

/// Each process has its own bytes for a state, as it has with the real engine.
fn spread(toy: &Toy, options: &Options, processes: usize) -> Vec<(Arc<Toy>, Totals)> {
    let ports: Vec<_> = (0..processes).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    let lines: String =
        ports.into_iter().map(|port| format!("{}\n", port.local_addr().unwrap())).collect();
    let hosts: &Hosts = &lines.parse().unwrap();
    let run = |process: usize| {
        let mut own = Toy::new(toy.successors.clone(), 1000 * process as u32);
        (own.goals, own.overflows) = (toy.goals.clone(), toy.overflows);
        let cluster = Cluster { hosts, process, timeout: Duration::from_secs(60), agreement: &[] };
        let own = Arc::new(own);
        (own.clone(), ambigraph_cluster::explore(&own, options, &cluster).unwrap())
    };
    std::thread::scope(|scope| {
        let running: Vec<_> =
            (0..processes).map(|process| scope.spawn(move || run(process))).collect();
        running.into_iter().map(|process| process.join().unwrap()).collect()
    })
}

#[test]
fn several_processes_find_what_one_finds() {
    let mut stops = HashSet::new();
    for_seeds(20, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let nodes = if seed < 5 { 150_000 } else { 300 };
        let mut toy = Toy::random(rng, nodes);
        let mut options = Options { threads: rng.usize(1..=2), ..Options::default() };
        match seed % 5 {
            0 => {}
            1 => options.max_states = rng.u64(1..u64::from(nodes / 2)),
            2 => options.max_depth = Some(rng.u64(..6)),
            3 => toy.overflows = Some(toy.successors[0][0]),
            _ => (options.find, toy.goals) = (true, vec![rng.u32(..nodes), rng.u32(..nodes)]),
        }
        let alone = ambigraph_explore::explore(&toy, &options);
        for (own, totals) in spread(&toy, &options, rng.usize(1..=3)) {
            assert_eq!(totals.stop, alone.stop(), "seed {seed}");
            stops.insert(totals.stop.name());
            match totals.stop {
                Stop::Complete | Stop::MaxDepth => assert_eq!(
                    (totals.states, totals.transitions, totals.terminal, totals.depth),
                    (
                        alone.states().into(),
                        alone.transitions(),
                        alone.terminal().len() as u64,
                        alone.depth()
                    ),
                    "seed {seed}"
                ),
                Stop::MaxStates => assert_eq!(totals.states, options.max_states, "seed {seed}"),
                Stop::Found => {
                    let path: Vec<_> = [0]
                        .into_iter()
                        .chain(totals.trace.iter().map(|state| own.node(state)))
                        .collect();
                    assert_eq!(path.len(), alone.path(alone.found().unwrap()).len(), "seed {seed}");
                    assert!(
                        path.windows(2)
                            .all(|step| toy.successors[step[0] as usize].contains(&step[1]))
                    );
                    assert!(toy.goals.contains(path.last().unwrap()), "seed {seed}");
                }
                _ => {}
            }
        }
    });
    assert_eq!(stops, HashSet::from(["complete", "found", "max-states", "max-depth", "overflow"]));
}
