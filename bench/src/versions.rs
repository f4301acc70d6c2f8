//! Two builds of ambigraph against each other, on every model.

use ambigraph_bench::Family::{self, Couriers};
use ambigraph_bench::Shape;
use clap::ValueEnum;

use crate::Result;
use crate::measure::{Cost, Exploration, Runner};
use crate::report::{Targets, figure, row, table};
use crate::sections::{COMMANDS, name, same_counts};

/// The most time that this build may take, as a multiple of the other's.
const SLOWEST: f64 = 1.1;

/// A case that has had this long, and two runs of each build, is run again only if it seems slow.
const ENOUGH_SECONDS: f64 = 3.0;

pub(crate) fn versions(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let builds = runner.both()?;
    let columns = ["Case", "This, s", "Other, s", "Time ratio", "CPU ratio", "Memory ratio"];
    table("Against another build", &columns);
    let mut worst = (0.0, String::new());
    let mut compare = |case: String, run: &mut dyn FnMut(&Runner) -> Result<Cost>| -> Result<()> {
        let [this, other] = least(&builds, runner.repeat, run)?;
        let ratio = this.seconds / other.seconds;
        let (cpu, memory) = (this.cpu_seconds / other.cpu_seconds, this.mib / other.mib);
        let figures = [this.seconds, other.seconds, ratio, cpu, memory].map(figure);
        row(&[std::slice::from_ref(&case), &figures].concat());
        if ratio > worst.0 {
            worst = (ratio, case);
        }
        Ok(())
    };
    for &family in Family::value_variants() {
        let (model, mut first) = (runner.model(family, family.size()), None);
        let mut cost = |run: Exploration| {
            same_counts(model, first.get_or_insert(run), &run).map(|()| run.cost)
        };
        for (threads, words) in [(1, "1 thread"), (2, "2 threads")] {
            let case = format!("{}, {words}", name(model));
            compare(case, &mut |build| cost(build.explore_anew(model, threads)?))?;
        }
        if family == Couriers {
            let case = format!("{}, 2 processes", name(model));
            compare(case, &mut |build| cost(build.spread(model, 2)?))?;
        }
    }
    let edges = if runner.quick { 100 } else { 100_000 };
    for &shape in Shape::value_variants() {
        for command in COMMANDS {
            let case = format!("{}, {command}", shape.name());
            compare(case, &mut |build| Ok(build.large(command, shape, edges)?.0))?;
        }
    }
    targets.check(&format!("Time over the other build's, worst: {}", worst.1), worst.0, ..=SLOWEST);
    Ok(())
}

pub(crate) fn labelling(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let (vertices, mut counts) = (if runner.quick { 4 } else { 8 }, Vec::new());
    let [this, other] = least(&runner.both()?, runner.repeat, &mut |build| {
        let run = build.grow(vertices)?;
        counts.push((run.states, run.transitions));
        Ok(run.cost)
    })?;
    if counts.iter().any(|it| *it != counts[0]) {
        return Err(format!("growing-graph: states and transitions are {counts:?}").into());
    }
    table("Canonical labelling", &["Vertices", "Transitions", "This, s", "Other, s"]);
    row(&[
        vertices.to_string(),
        counts[0].1.to_string(),
        figure(this.seconds),
        figure(other.seconds),
    ]);
    targets.check(
        "Speed-up over the other build on growing-graph",
        other.seconds / this.seconds,
        3.0..,
    );
    Ok(())
}

/// The least cost of each build, since a busy machine only ever adds time. They take turns, and
/// turns to go first, so that a slow spell falls on both.
fn least(
    builds: &[Runner; 2],
    repeat: usize,
    run: &mut dyn FnMut(&Runner) -> Result<Cost>,
) -> Result<[Cost; 2]> {
    let mut least = [run(&builds[0])?, run(&builds[1])?];
    let mut spent = least[0].seconds + least[1].seconds;
    for round in 1..repeat {
        if round > 1 && spent > ENOUGH_SECONDS && least[0].seconds <= SLOWEST * least[1].seconds {
            break;
        }
        for build in [round % 2, 1 - round % 2] {
            let cost = run(&builds[build])?;
            spent += cost.seconds;
            least[build] = Cost {
                seconds: cost.seconds.min(least[build].seconds),
                cpu_seconds: cost.cpu_seconds.min(least[build].cpu_seconds),
                mib: cost.mib.min(least[build].mib),
            };
        }
    }
    Ok(least)
}
