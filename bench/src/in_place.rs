//! `run --final` on large graphs, against reading and printing them.

use crate::Result;
use crate::measure::Runner;
use crate::report::{Targets, figure, row, table};

const RULES: [&str; 2] = [
    "sort cell
     edge next(cell, cell), at(cell, cell)
     rule reverse: at(before, a), next(a, b) => next(a, before), at(a, b)",
    "sort node
     edge child(node, node), mark(node)
     rule spread: mark(a), child(a, b) => mark(a), child(a, b), mark(b) unless mark(b)",
];

/// A name, its rules, its first edge, and the parent of each node. Each further edge takes one step.
type Job = (&'static str, &'static str, &'static str, fn(usize) -> usize);

const JOBS: [Job; 3] = [
    ("reversing a list", RULES[0], "at(nil, n0)", |node| node - 1),
    ("marking a random tree", RULES[1], "mark(n0)", |node| {
        (node.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 20) % node
    }),
    ("marking a star", RULES[1], "mark(n0)", |_| 0),
];

pub(crate) fn in_place(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let columns = ["Job", "Edges", "`convert`, seconds", "`run --final`, seconds", "Ratio", "MiB"];
    table("Rewriting in place", &columns);
    for (job, rules, first, parent) in JOBS {
        let (edge, rules) =
            (if rules == RULES[0] { "next" } else { "child" }, runner.file("job.rules", rules)?);
        let mut times = Vec::new();
        for edges in if runner.quick { [100, 1000] } else { [100_000, 1_000_000] } {
            let tree = (1..=edges).map(|node| format!(",\n{edge}(n{}, n{node})", parent(node)));
            let graph = runner.file("job.graph", &(first.to_owned() + &String::from_iter(tree)))?;
            let (reading, _) = runner.ours(&["convert", "--calculus", &rules, &graph])?;
            let (cost, output) = runner.ours(&["run", "--final", "--calculus", &rules, &graph])?;
            if !output.ends_with(&format!("ended after {edges} steps\n")) {
                return Err(format!("{job} did not take {edges} steps").into());
            }
            let ratio = cost.seconds / reading.seconds;
            row(&[
                &[job.into(), edges.to_string()][..],
                &[reading.seconds, cost.seconds, ratio, cost.mib].map(figure),
            ]
            .concat());
            targets.check(
                &format!("Time of {job} of {edges} edges, over reading and printing"),
                ratio,
                ..=3.0,
            );
            times.push(cost.seconds / edges as f64);
        }
        targets.check(
            &format!("Growth of the time for each edge of {job}"),
            times[1] / times[0],
            ..=2.0,
        );
    }
    Ok(())
}
