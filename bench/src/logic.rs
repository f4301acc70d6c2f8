//! `check`, against the plain search of the same model.

use ambigraph_bench::Family::Mutex;

use crate::Result;
use crate::measure::Runner;
use crate::report::{Targets, figure, row, table};
use crate::sections::name;

/// Each is true, so that the whole space is needed. The last is what it may cost, in time and in memory.
const PROPERTIES: [(&str, &str, f64); 5] = [
    ("never two in the room", "AG not has(room[?x[] | ?y[]])", 2.0),
    (
        "the same, with quantifiers",
        "AG not exists x. exists y. somewhere (room[x[true] | y[true] | true] | true)",
        2.0,
    ),
    ("a client can always get in", "AG EF has(room[c0[]])", 4.0),
    ("a client always leaves", "AG (has(room[c0[]]) implies AF not has(room[c0[]]))", 4.0),
    ("the room is used for ever", "max X. min Y. (has(room[?x[]]) and AX X) or AX Y", 4.0),
];

pub(crate) fn logic(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let model = runner.model(Mutex, 6);
    let columns =
        ["Property", "Threads", "Seconds", "Over the search's", "MiB", "Over the search's"];
    table(&format!("Checking {}", name(model)), &columns);
    for (property, formula, most) in PROPERTIES {
        for threads in [1, 2] {
            // The two follow each other, so that a slow spell of the machine falls on both.
            let (search, (cost, states)) =
                (runner.explore_anew(model, threads)?, runner.check(model, formula, threads)?);
            if states != search.states {
                return Err(format!(
                    "`{formula}` met {states} states, and the search {}",
                    search.states
                )
                .into());
            }
            let (time, memory) = (cost.seconds / search.cost.seconds, cost.mib / search.cost.mib);
            row(&[
                &[property.into(), threads.to_string()][..],
                &[cost.seconds, time, cost.mib, memory].map(figure),
            ]
            .concat());
            let what = format!(
                "Time or memory to check that {property}, threads: {threads}, over the search's"
            );
            targets.check(&what, time.max(memory), ..=most);
        }
    }
    Ok(())
}
