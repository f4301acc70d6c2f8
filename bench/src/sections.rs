//! What is measured, and what is asked of it.

use ambigraph_bench::Family::*;
use ambigraph_bench::{Shape, System};
use clap::ValueEnum;

use crate::Result;
use crate::measure::{Exploration, Model, Runner};
use crate::report::{Targets, figure, row, table};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Section {
    /// Five families against Maude, on one thread and on two
    Maude,
    /// Three families against Spin's compiled verifier, on one thread
    Spin,
    /// Six models whose agents interact, with open and with private names, and election against Maude
    Protocols,
    /// Those and couriers inside four more ambients
    Wrapped,
    /// Two threads against one, on couriers 9
    Threads,
    /// Memory and time on couriers 10
    Large,
    /// Private names that can be swapped: secrets against clones, and ring against Maude
    Symmetry,
    /// A replicated server with messages, against couriers
    Replication,
    /// Models whose parts are less independent, against couriers; these have no target
    Coupling,
    /// labels, step and congruent, from 10,000 to 100,000 edges
    Growth,
    /// lts, equiv and verify, on the scheduler and the buffer
    Open,
    /// --reduce, and writing .json and .dot, against the search
    Outputs,
    /// check, against the search, on mutex 6
    Logic,
    /// run --final on a million edges, against reading and printing them
    InPlace,
    /// --partial-order, against the whole search
    PartialOrder,
    /// Two processes against one, on couriers 10
    Cluster,
    /// Every model, by this build and by that of --against in turn
    Versions,
    /// growing-graph on 8 vertices, against a build of commit 3a3dc05 given by --against
    Labelling,
}

/// What is run on large processes.
pub(crate) const COMMANDS: [&str; 3] = ["labels", "step", "congruent"];

impl Section {
    pub(crate) fn run(self, runner: &mut Runner, targets: &mut Targets) -> Result<()> {
        let section = match self {
            Section::Maude => maude,
            Section::Spin => spin,
            Section::Protocols => protocols,
            Section::Wrapped => wrapped,
            Section::Outputs => crate::outputs::outputs,
            Section::Logic => crate::logic::logic,
            Section::InPlace => crate::in_place::in_place,
            Section::PartialOrder => crate::partial_order::partial_order,
            Section::Labelling => crate::versions::labelling,
            Section::Threads => threads,
            Section::Large => large,
            Section::Symmetry => symmetry,
            Section::Replication => replication,
            Section::Coupling => coupling,
            Section::Growth => growth,
            Section::Open => open,
            Section::Cluster => cluster,
            Section::Versions => crate::versions::versions,
        };
        section(runner, targets)
    }
}

fn maude(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let columns = [
        "Model",
        "States",
        "Maude, s",
        "1 thread, s",
        "Speed-up",
        "2 threads, s",
        "Speed-up",
        "Maude, MiB",
        "2 threads, MiB",
        "Share",
    ];
    table("Against Maude", &columns);
    let (mut single, mut double) = (Vec::new(), Vec::new());
    for (family, size) in [(Couriers, 8), (Clones, 13), (Firewalls, 6), (Tangle, 5), (Diners, 7)] {
        let model = runner.model(family, size);
        let ((maude, states), one, two) =
            (runner.maude(model)?, runner.explore(model, 1)?, runner.explore(model, 2)?);
        same_counts(model, &one, &two)?;
        same_states(model, ("Maude", states), &one)?;
        let (one, two) = (one.cost, two.cost);
        let (by_one, by_two, share) =
            (maude.seconds / one.seconds, maude.seconds / two.seconds, two.mib / maude.mib);
        let figures =
            [maude.seconds, one.seconds, by_one, two.seconds, by_two, maude.mib, two.mib, share]
                .map(figure);
        row(&[&[name(model), states.to_string()][..], &figures].concat());
        single.push(by_one);
        double.push(by_two);
        if family == Couriers {
            targets.check(
                &format!("Memory on {}, as a share of Maude's", name(model)),
                share,
                ..=0.1,
            );
        }
    }
    println!("\nMaude keeps the edges too; ambigraph computes them again when it writes them.");
    targets.check("Speed-up over Maude, 1 thread, geometric mean", mean(&single), 3.0..);
    targets.check("Speed-up over Maude, 2 threads, geometric mean", mean(&double), 5.0..);
    targets.check(
        "Speed-up over Maude, 2 threads, least",
        double.into_iter().fold(f64::MAX, f64::min),
        2.0..,
    );
    Ok(())
}

fn spin(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let columns =
        ["Model", "States", "Spin, s", "1 thread, s", "Speed-up", "Spin, MiB", "1 thread, MiB"];
    table("Against Spin", &columns);
    let mut ratios = Vec::new();
    for (family, size) in [(Couriers, 9), (Diners, 8), (Tangle, 5)] {
        let model = runner.model(family, size);
        let ((spin, states), run) = (runner.spin(model)?, runner.explore(model, 1)?);
        same_states(model, ("Spin", states), &run)?;
        let ratio = spin.seconds / run.cost.seconds;
        let figures = [spin.seconds, run.cost.seconds, ratio, spin.mib, run.cost.mib].map(figure);
        row(&[&[name(model), states.to_string()][..], &figures].concat());
        ratios.push(ratio);
    }
    targets.check("Speed-up over Spin, 1 thread, geometric mean", mean(&ratios), 1.0..);
    Ok(())
}

fn protocols(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let families =
        [Taxi, HiddenTaxi, Routers, HiddenRouters, Mutex, HiddenMutex, Sessions, Virus, Election];
    let runs = families.map(|family| (runner.model(family, family.size()), 1));
    let done = explorations("Agents that interact", runner, runs)?;
    for (open, hidden) in [(0, 1), (2, 3), (4, 5)] {
        same_counts(runs[hidden].0, &done[open], &done[hidden])?;
        let what = format!("Time of {} over {}", name(runs[hidden].0), name(runs[open].0));
        targets.check(&what, done[hidden].cost.seconds / done[open].cost.seconds, ..=1.5);
    }
    let ([.., (election, _)], [.., run]) = (runs, done);
    let (maude, states) = runner.maude(election)?;
    let what = format!("Speed-up over Maude, 1 thread, on {}", name(election));
    targets.check(&what, maude.seconds / run.cost.seconds, 8.0..);
    same_states(election, ("Maude", states), &run)
}

fn wrapped(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    table("Inside four ambients, 1 thread", &["Model", "Alone, s", "Inside, s", "Ratio"]);
    let mut worst = 0.0;
    for family in [Couriers, Taxi, HiddenTaxi, Routers, Mutex, Sessions, Virus, Election] {
        let model = runner.model(family, family.size());
        let alone = runner.explore_anew(model, 1)?;
        let inside =
            runner.explore_as(model, |it| format!("w0[w1[w2[w3[{it}]]]]"), &["--threads=1"])?;
        same_counts(model, &alone, &inside)?;
        let [alone, inside] = [alone, inside].map(|run| run.cost.seconds);
        row(&[&[name(model)][..], &[alone, inside, inside / alone].map(figure)].concat());
        worst = f64::max(worst, inside / alone);
    }
    targets.check("Time inside four ambients over alone, worst", worst, ..=1.5);
    Ok(())
}

fn threads(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let model = runner.model(Couriers, 9);
    let [one, two] = explorations("Threads", runner, [(model, 1), (model, 2)])?;
    targets.check(
        &format!("Speed-up of 2 threads over 1 on {}", name(model)),
        one.cost.seconds / two.cost.seconds,
        1.7..,
    );
    same_counts(model, &one, &two)
}

fn large(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let (small, large) = (runner.model(Couriers, 8), runner.model(Couriers, 10));
    let [base, run] = explorations("A large space", runner, [(small, 2), (large, 2)])?;
    let bytes = run.cost.mib * f64::from(1 << 20) / run.states as f64;
    targets.check(&format!("Bytes a state of {}, all told", name(large)), bytes, ..=32.0);
    let slowdown = run.nanoseconds_per_transition() / base.nanoseconds_per_transition();
    targets.check(
        &format!("Time per transition, {} over {}", name(large), name(small)),
        slowdown,
        ..=2.0,
    );
    Ok(())
}

fn symmetry(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let [clones, secrets, ring] =
        [(Clones, 13), (Secrets, 13), (Ring, 8)].map(|(family, size)| runner.model(family, size));
    let [public, private, table] =
        explorations("Symmetry", runner, [(clones, 2), (secrets, 2), (ring, 2)])?;
    let (maude, states) = runner.maude(ring)?;
    println!(
        "\nMaude has no private names: it counts {states} states of {} in {} s.",
        name(ring),
        figure(maude.seconds)
    );
    let slowdown = private.cost.seconds / public.cost.seconds;
    targets.check(&format!("Time of {} over {}", name(secrets), name(clones)), slowdown, ..=4.0);
    targets.check(
        &format!("Time of {} over Maude's", name(ring)),
        table.cost.seconds / maude.seconds,
        ..=1.0,
    );
    same_counts(secrets, &public, &private)
}

fn replication(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let (couriers, tickets) = (runner.model(Couriers, 8), runner.model(Tickets, 8));
    let [base, run] =
        explorations("Replication and messages", runner, [(couriers, 2), (tickets, 2)])?;
    let slowdown = run.nanoseconds_per_transition() / base.nanoseconds_per_transition();
    targets.check(
        &format!("Time per transition, {} over {}", name(tickets), name(couriers)),
        slowdown,
        ..=3.0,
    );
    same_counts(tickets, &base, &run)
}

fn coupling(runner: &mut Runner, _: &mut Targets) -> Result<()> {
    let runs = [Couriers, Enclosed, Kiosk, Hidden].map(|family| (runner.model(family, 8), 2));
    let done = explorations("Coupled parts", runner, runs)?;
    runs.iter().zip(&done).try_for_each(|(&(model, _), run)| same_counts(model, &done[0], run))
}

fn growth(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let sizes = if runner.quick { [10, 100] } else { [10_000, 100_000] };
    let [small, large] = sizes.map(|edges| format!("{edges} edges, s"));
    table(
        "Large processes",
        &["Shape", "Command", &small, &large, "MiB", "Growth of time per byte read and written"],
    );
    let (mut steepest, mut peak) = (0.0, 0.0);
    for &shape in Shape::value_variants() {
        for command in COMMANDS {
            let measure = |edges| -> Result<_> {
                let (cost, bytes) = runner.large(command, shape, edges)?;
                Ok((cost, cost.seconds / bytes as f64))
            };
            let ((small, before), (large, after)) = (measure(sizes[0])?, measure(sizes[1])?);
            let figures = [small.seconds, large.seconds, large.mib, after / before].map(figure);
            row(&[&[shape.name(), command.into()][..], &figures].concat());
            (steepest, peak) = (f64::max(steepest, after / before), f64::max(peak, large.mib));
        }
    }
    targets.check("Growth of time per byte for ten times the edges, worst", steepest, ..=2.0);
    targets.check(&format!("MiB for a process of {} edges, worst", sizes[1]), peak, ..=2048.0);
    Ok(())
}

fn open(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let columns =
        ["System", "States", "Transitions", "lts, s", "equiv, s", "verify, s", "equiv, MiB"];
    table("Open systems", &columns);
    for (system, size) in [(System::Scheduler, 12), (System::Buffer, 16)] {
        let size = if runner.quick { 3 } else { size };
        let (name, (lts, [equiv, verify])) =
            (format!("{} {size}", system.name()), runner.open(system, size)?);
        let figures = [lts.cost.seconds, equiv.seconds, verify.seconds, equiv.mib].map(figure);
        row(&[&[name.clone(), lts.states.to_string(), lts.transitions.to_string()][..], &figures]
            .concat());
        targets.check(
            &format!("Time of equiv over lts on {name}"),
            equiv.seconds / lts.cost.seconds,
            ..=2.0,
        );
        targets.check(
            &format!("Time of verify over lts on {name}"),
            verify.seconds / lts.cost.seconds,
            ..=1.5,
        );
    }
    let (couriers, size) = (runner.model(Couriers, 8), if runner.quick { 3 } else { 14 });
    let [lts, base] = [runner.lts(System::Scheduler, size)?, runner.explore(couriers, 2)?];
    let [ours, theirs] = [lts, base].map(|run| run.nanoseconds_per_transition());
    println!("\nlts takes {} ns for a transition of scheduler {size}.", figure(ours));
    let what = format!("Time per transition, lts on scheduler {size} over {}", name(couriers));
    targets.check(&what, ours / theirs, ..=3.0);
    Ok(())
}

fn cluster(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let model = runner.model(Couriers, 10);
    let [alone] = explorations("Several processes", runner, [(model, 2)])?;
    let spread = runner.spread(model, 2)?;
    exploration_row(model, "1 in each of 2 processes", &spread);
    println!(
        "\nThe processes sent {} bytes for each transition.",
        figure(spread.bytes_sent as f64 / spread.transitions as f64)
    );
    targets.check(
        "Memory of each of 2 processes, as a share of one's",
        spread.cost.mib / alone.cost.mib,
        ..=0.6,
    );
    targets.check(
        "Time of 2 processes over one with 2 threads",
        spread.cost.seconds / alone.cost.seconds,
        ..=2.0,
    );
    same_counts(model, &alone, &spread)
}

/// Explores some models, each with a number of threads, and prints a table of them.
fn explorations<const N: usize>(
    title: &str,
    runner: &mut Runner,
    runs: [(Model, usize); N],
) -> Result<[Exploration; N]> {
    table(
        title,
        &["Model", "Threads", "States", "Transitions", "Seconds", "ns per transition", "MiB"],
    );
    let mut done = Vec::new();
    for (model, threads) in runs {
        let run = runner.explore(model, threads)?;
        exploration_row(model, &threads.to_string(), &run);
        done.push(run);
    }
    Ok(std::array::from_fn(|index| done[index]))
}

fn exploration_row(model: Model, threads: &str, run: &Exploration) {
    let figures = [run.cost.seconds, run.nanoseconds_per_transition(), run.cost.mib].map(figure);
    row(&[
        &[name(model), threads.into(), run.states.to_string(), run.transitions.to_string()][..],
        &figures,
    ]
    .concat());
}

/// The geometric mean.
fn mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

fn same_states(model: Model, (peer, states): (&str, u64), run: &Exploration) -> Result<()> {
    let (model, ours) = (name(model), run.states);
    if states == ours {
        Ok(())
    } else {
        Err(format!("{model}: {peer} counts {states} states, and ambigraph {ours}").into())
    }
}

pub(crate) fn same_counts(model: Model, a: &Exploration, b: &Exploration) -> Result<()> {
    let [a, b] = [a, b].map(|run| (run.states, run.transitions));
    if a == b {
        Ok(())
    } else {
        Err(format!("{}: states and transitions are {b:?}, not {a:?}", name(model)).into())
    }
}

pub(crate) fn name((family, size): Model) -> String {
    format!("{} {size}", family.name())
}
