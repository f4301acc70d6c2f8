//! `--hosts`: one process of a run across machines.

use std::path::PathBuf;
use std::time::Duration;

use ambigraph_calculus::{Reading, Space};
use ambigraph_cluster::{Cluster, Error, Hosts, Totals};
use ambigraph_explore::{DEFAULT_MAX_STATES, Options};
use clap::{ValueHint, value_parser};

use super::report::{Report, Summary};
use super::terminal;
use crate::cli::{Failure, Outcome, Result, input::Source, output};

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Several machines, on a trusted network")]
pub(super) struct Args {
    /// A file with the host:port of each process, one on a line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "process")]
    #[arg(conflicts_with_all = ["output", "terminal", "traces", "reduce", "barbs"])]
    hosts: Option<PathBuf>,

    /// Which of them this one is, from 0; process 0 prints the results
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,

    /// Give up on a peer that has not come, or has been silent, for this long [default: 30]
    #[arg(long, value_name = "SECONDS", requires = "hosts")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    peer_timeout: Option<u32>,
}

impl Args {
    pub(super) fn is_wanted(&self) -> bool {
        self.hosts.is_some()
    }

    pub(super) fn warn_if_idle(&self) {
        let given = [
            ("--process", self.process.is_some()),
            ("--peer-timeout", self.peer_timeout.is_some()),
        ];
        if !self.is_wanted() {
            output::no_effect(&given, "without `--hosts`");
        }
    }
}

pub(super) fn run<R: Reading>(
    args: &super::Args,
    space: &'static Space<R>,
    goal: &str,
    mut options: Options,
) -> Result<Outcome> {
    let (path, process) =
        (args.cluster.hosts.clone().unwrap_or_default(), args.cluster.process.unwrap_or(0));
    let source = Source::file(&path, args.model.encoding)?;
    let hosts: Hosts = source
        .text
        .parse()
        .map_err(|error| Failure::input(format!("`{}`, {error}", source.origin)))?;
    options.max_states =
        args.limits.max_states.unwrap_or(DEFAULT_MAX_STATES * hosts.count() as u64);
    let rules = args.model.rules()?.text.replace("\r\n", "\n");
    let agreement = [
        ("model", &space.print(&space.start())[..]),
        ("rule file", &rules),
        ("pattern", goal),
        (
            "choice of `--keep-unused-names`",
            if args.model.keep_unused_names { "yes" } else { "no" },
        ),
    ];
    let timeout = Duration::from_secs(args.cluster.peer_timeout.unwrap_or(30).into());
    let cluster = Cluster { hosts: &hosts, process, timeout, agreement: &agreement };
    let totals = terminal::supervise(options, |options| {
        ambigraph_cluster::explore(space, options, &cluster)
    });
    let Totals { stop, states, transitions, terminal, bytes_sent, trace, .. } =
        totals.map_err(|error| match error {
            Error::Absent(..) | Error::Left(_) | Error::Silent(..) | Error::Interrupted(_) => {
                Failure::Limit(error.to_string())
            }
            _ => Failure::input(error),
        })?;

    let mut report = Report::new(Summary { stop, states, transitions, terminal }, args);
    if process > 0 {
        return Ok(report.outcome());
    }
    report.bytes_sent = Some(bytes_sent);
    report.trace =
        (stop == ambigraph_explore::Stop::Found).then(|| trace.iter().map(Vec::as_slice).collect());
    report.print(space, None)
}
