//! What is done with a space once it is found, against the search itself.

use ambigraph_bench::Family::{Couriers, Routers};

use crate::Result;
use crate::measure::Runner;
use crate::report::{Targets, figure, row, table};
use crate::sections::name;

const MIB: f64 = (1 << 20) as f64;

pub(crate) fn outputs(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    let columns = ["Model", "Option", "Seconds", "Over the search's", "MiB", "Over the search's"];
    table("Reducing and writing, 1 thread", &columns);
    for family in [Couriers, Routers] {
        let model = runner.model(family, family.size());
        let search = runner.explore(model, 1)?;
        let measure = |option: &str, shown: &str| -> Result<_> {
            let cost = runner.explore_as(model, str::to_owned, &["--threads=1", option])?.cost;
            let (time, memory) = (cost.seconds / search.cost.seconds, cost.mib / search.cost.mib);
            let figures = [cost.seconds, time, cost.mib, memory].map(figure);
            row(&[&[name(model), shown.to_owned()][..], &figures].concat());
            Ok((time, cost.mib))
        };
        let mut most = 0.0;
        for relation in ["strong", "branching", "weak"] {
            let option = format!("--reduce={relation}");
            most = measure(&option, &option)?.1.max(most);
        }
        let allowed = 5.0 * search.cost.mib + 16.0 * search.transitions as f64 / MIB;
        let what = "over 5 times the search's and 16 bytes a transition";
        targets.check(
            &format!("Memory of --reduce on {}, {what}", name(model)),
            most / allowed,
            ..=1.0,
        );
        for file in ["space.json", "space.dot"] {
            let (time, _) = measure(&format!("-o{}", runner.file(file, "")?), file)?;
            // The search is part of that run.
            targets.check(
                &format!("Writing {file} of {}, over the search", name(model)),
                time - 1.0,
                ..=10.0,
            );
        }
    }
    Ok(())
}
