//! Three families for Spin, each with a state vector that is designed for it.
//!
//! One Promela process has a `d_step` for each reduction, so Spin stores the same states as we do.

use std::fmt::Write;

use crate::Family;

/// What the shared array `v` must hold for a step, and how the step changes it.
type Step = [String; 2];

impl Family {
    /// The model of size `k`, which is at least 3, if this family has one in Promela.
    pub fn promela(self, k: usize) -> Option<String> {
        let (array, threads): (_, Vec<_>) = match self {
            // A packet's place follows from its counter.
            Family::Couriers => (String::new(), vec![vec![Step::default(); 4]; k]),
            Family::Diners => (format!("bool v[{k}];"), (0..k).map(|i| meals(i, k)).collect()),
            Family::Tangle => {
                let visits = (0..k).flat_map(|i| [1, 2].map(|ahead| visit(i, (i + ahead) % k)));
                (format!("byte v[{k}];"), visits.collect())
            }
            _ => return None,
        };
        let mut text =
            format!("{array}\nbyte at[{}];\nactive proctype all() {{ do\n", threads.len());
        for (i, steps) in threads.iter().enumerate() {
            for (at, [guard, change]) in steps.iter().enumerate() {
                writeln!(text, ":: d_step {{ at[{i}] == {at} {guard} -> {change} at[{i}]++ }}")
                    .ok()?;
            }
        }
        Some(text + "od }\n")
    }
}

/// `v` says which forks are taken. Both are back as soon as the second has been.
fn meals(left: usize, k: usize) -> Vec<Step> {
    let take = |(fork, held)| [format!("&& !v[{fork}]"), format!("v[{left}] = {held};")];
    [(left, 1), ((left + 1) % k, 0)].repeat(2).into_iter().map(take).collect()
}

/// `v` gives each ambient's parent, counted from 1, or 0 at the top.
fn visit(guest: usize, host: usize) -> Vec<Step> {
    let (beside, inside) = (format!("v[{host}]"), (host + 1).to_string());
    let go = |from, to| [format!("&& v[{guest}] == {from}"), format!("v[{guest}] = {to};")];
    vec![go(&beside, &inside), go(&inside, &beside)]
}
