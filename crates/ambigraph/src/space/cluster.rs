//! One exploration across several machines.

use std::sync::Arc;
use std::time::Duration;

use ambigraph_calculus as inner;
use ambigraph_cluster::{Error as Failure, Hosts, Totals};
use ambigraph_explore::{DEFAULT_MAX_STATES, Options};

use crate::{Counts, Error, Limits, Pattern, Process, Source, Stop, Summary, Trace};

/// The place of this program among several that explore together, on a trusted network.
#[derive(Clone, Debug)]
#[must_use]
pub struct Cluster {
    hosts: Hosts,
    process: usize,
    timeout: Duration,
}

impl Cluster {
    /// `hosts` has the `host:port` of each program, one on a line. This one is `process`, from 0.
    pub fn new(hosts: &Source, process: usize) -> Result<Cluster, Error> {
        let unreadable = |error| Error::input(format!("`{}`, {error}", hosts.origin()));
        let hosts = hosts.text().parse().map_err(unreadable)?;
        Ok(Cluster { hosts, process, timeout: Duration::from_secs(30) })
    }

    /// Gives up on a peer that has not come, or has been silent, for this long. The default is 30 s.
    pub fn timeout(self, timeout: Duration) -> Cluster {
        Cluster { timeout, ..self }
    }

    /// Explores a share of the states of `start`, or searches it, and gives the totals of all.
    ///
    /// If a peer fails in mid-run, the threads that wait for it cannot be called back. They keep
    /// their states until the program ends.
    pub fn explore(
        &self,
        start: &Process,
        find: Option<&Pattern>,
        limits: &Limits,
    ) -> Result<Summary, Error> {
        let (mut system, model) = (start.reductions(find, limits)?, start.model().clone());
        system.rehearse();
        let system = Arc::new(system);
        let (mut goal, mut keeps) = (find.map(|it| it.source.text().trim().to_owned()), false);
        let mut state = system.read(&system.start()).to_string();
        if let inner::Model::Calculus(calculus) = &model.inner {
            keeps = calculus.keeps_unused_names();
            state.extend(system.definitions().map(|it| it.print(calculus.signature())));
            if let Some(inner::Pattern::Term(pattern)) = find.map(|it| &it.inner) {
                goal = Some(calculus.print(pattern));
            }
        }
        let agreement = [
            ("model", &state[..]),
            ("rule file", &model.rules().replace("\r\n", "\n")),
            ("pattern", &goal.unwrap_or_default()),
            ("choice of `--keep-unused-names`", if keeps { "yes" } else { "no" }),
            ("choice of `--by-rule`", if limits.by_rule { "yes" } else { "no" }),
            ("choice of `--partial-order`", if limits.partial_order { "yes" } else { "no" }),
        ];
        let &Cluster { ref hosts, process, timeout } = self;
        let cluster = ambigraph_cluster::Cluster { hosts, process, timeout, agreement: &agreement };
        let max_states = limits.max_states.unwrap_or(DEFAULT_MAX_STATES * hosts.count() as u64);
        let totals = limits.with_options(|options| {
            let options = Options { max_states, find: find.is_some(), ..options };
            ambigraph_cluster::explore(&system, &options, &cluster)
        });
        let Totals { stop, states, transitions, terminal, bytes_sent, trace: path, .. } = totals
            .map_err(|error| match error {
                Failure::Absent(..) | Failure::Left(_) | Failure::Silent(..) => Error::limit(error),
                Failure::Interrupted(_) => Error::limit(error),
                _ => Error::input(error),
            })?;
        let counts = Counts { states, transitions, terminal };
        let mut summary = Summary::new(stop, counts, find.is_some()).of(&system);
        summary.bytes_sent = Some(bytes_sent);
        summary.trace = (summary.stop == Stop::Found).then_some(Trace { model, system, path });
        Ok(summary)
    }
}
