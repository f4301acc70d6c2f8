//! `explore --partial-order`, against the whole search.

use ambigraph_bench::Family::*;

use crate::Result;
use crate::measure::{Model, Runner};
use crate::report::{Targets, figure, row, table};
use crate::sections::name;

/// What a search counted, and its seconds.
fn search(runner: &Runner, (family, size): Model, options: &[&str]) -> Result<([u64; 2], f64)> {
    let input = runner.file("model.amb", &family.process(size))?;
    let (cost, output) =
        runner.ours(&[&["explore", &input, "--json", "--threads=1"], options].concat())?;
    let summary: serde_json::Value = serde_json::from_str(&output)?;
    let count =
        |field: &str| summary[field].as_u64().ok_or_else(|| format!("no `{field}` in {output}"));
    Ok(([count("states")?, count("terminal")?], cost.seconds))
}

pub(crate) fn partial_order(runner: &mut Runner, targets: &mut Targets) -> Result<()> {
    table(
        "Partial order",
        &["Model", "States", "Reduced", "Reduction", "Seconds", "Over the whole search's"],
    );
    for model in [runner.model(Couriers, 50), runner.model(Firewalls, 20)] {
        let ([states, _], seconds) = search(runner, model, &["--partial-order"])?;
        row(&[
            name(model),
            String::new(),
            states.to_string(),
            String::new(),
            figure(seconds),
            String::new(),
        ]);
        targets.check(
            &format!("States of {}, with --partial-order", name(model)),
            states as f64,
            ..=999.0,
        );
    }
    let mut tenfold = 0;
    let interacting =
        [(Taxi, 4), (Routers, 4), (Mutex, 6), (Sessions, 3), (Virus, 10), (Election, 3)];
    for (family, size) in interacting.into_iter().chain([(Diners, 8), (Tangle, 5)]) {
        let model = runner.model(family, size);
        let ([all, ends], whole) = search(runner, model, &[])?;
        let ([some, kept], seconds) = search(runner, model, &["--partial-order"])?;
        if kept != ends {
            return Err(format!(
                "{} has {ends} terminal states, and {kept} when reduced",
                name(model)
            )
            .into());
        }
        let figures = [all as f64 / some as f64, seconds, seconds / whole].map(figure);
        row(&[&[name(model), all.to_string(), some.to_string()][..], &figures].concat());
        tenfold += u8::from(interacting.contains(&(family, size)) && all >= 10 * some);
        if some == all {
            let what = format!(
                "Time of {} with --partial-order, which skips nothing, over the search's",
                name(model)
            );
            targets.check(&what, seconds / whole, ..=1.5);
        }
    }
    targets.check(
        "Interacting models that --partial-order reduces 10 times",
        tenfold.into(),
        3.0..,
    );
    Ok(())
}
